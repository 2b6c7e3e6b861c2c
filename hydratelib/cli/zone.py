"""hydratelib zone

examples:
  hydratelib zone cast.cnv --gradient "35 K/km" --plot zone.png
  hydratelib zone cast.csv --gas "CH4=0.98;C2H6=0.02" --gradient "55 K/km" --profile profile.csv
"""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from hydratelib.compendium.seabed import zone_figure
from hydratelib.core.errors import InputError
from hydratelib.core.writing import to_csv, writable, write_whole
from hydratelib.questions.zone import stability_zone
from hydratelib.reader.cast import Cast, read_cast
from hydratelib.reader.cast_headings import LENGTHS
from hydratelib.reader.numbers import split_number
from hydratelib.reader.overrides import Overrides

from . import tell
from .options import FOR_A_FILE, add_file_options, feed, gas_label, plot_file, save_plot

_ASSUMED = "40 K/km"
_DEGREES = {"k": 1.0, "c": 1.0, "mk": 1e-3, "f": 5 / 9}
_DEPTHS = ("top", "base", "top_low", "top_high", "base_low", "base_high", "seabed", "thickness")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a table or a Sea-Bird .cnv file that reaches the seabed")
    parser.add_argument("--gas", default="CH4", help='a name (CH4), mole fractions as "CH4=0.98;C2H6=0.02", or a file')
    parser.add_argument("--gradient", help=f"the geothermal gradient ({_ASSUMED}); a bare number is in K/m")
    parser.add_argument("--aqueous", help='for a cast without salinity: "seawater=0.022", or "seawater=0" for a lake')
    parser.add_argument("--latitude", type=float, help="in degrees, for gravity (that of the file, or 45)")
    parser.add_argument("--model", help="a file from fit, or a paper's model for fresh water")
    parser.add_argument("--plot", help="a .png, .pdf or .svg file (zone.png, or the next free name)")
    parser.add_argument("--profile", help="a CSV file for T and the boundary at each depth")
    add_file_options(parser)


def gradient(text: str) -> float:
    """In K/m, from such as "35 °C/km", "35 mK/m" or "1.9 F/100 ft"."""
    try:
        value, unit = split_number(text, ".")
    except InputError as error:
        raise InputError(f"--gradient: {error}") from None
    match = re.fullmatch(r"(?:°|deg)?(\w+)/(1|100|1000)?([a-z]+)", unit.casefold().replace(" ", "") or "k/m")
    if not match or match[1] not in _DEGREES or match[3] not in LENGTHS:
        raise InputError(f'--gradient: {unit!r} is not a known unit. Write it like "{_ASSUMED}" or "0.04 K/m".')
    return value * _DEGREES[match[1]] / (int(match[2] or 1) * LENGTHS[match[3]])


def _arguments(options: Namespace, chosen: dict[str, Any], cast: Cast) -> dict[str, Any]:
    """Of `stability_zone`. Says what had to be assumed."""
    given = cast.arguments() | {"gas": chosen["gas"], "gradient": gradient(options.gradient or _ASSUMED)}
    if options.aqueous is not None:
        if cast.salinity is not None:
            raise InputError("--aqueous: the cast gives the salinity. Leave it out, or --ignore that column.")
        given["aqueous"] = chosen["aqueous"] or {}
    elif cast.salinity is None:
        tell('The cast gives no salinity, so 35 is assumed. For a lake, add --aqueous "seawater=0".')
    if options.latitude is not None:
        given["latitude"] = options.latitude
    if not options.gradient:
        tell(f"The base rests on an assumed gradient of {_ASSUMED}. Give the local one with --gradient.")
    return given


def run(options: Namespace) -> int:
    plot, profile = plot_file(options), options.profile and writable(options.profile)
    files = [os.path.realpath(name) for name in (options.file, options.gas, plot, profile) if name]
    if len(set(files)) < len(files):
        raise InputError("--plot, --profile: that would overwrite an input or the other output. Give another name.")
    options.column = Overrides.of(options.column, options.ignore)  # each may be of the cast or of a gas analysis
    chosen, reading = feed(options), {name: getattr(options, name) for name in FOR_A_FILE}
    cast = read_cast(options.file, **reading, needs_water=options.aqueous is None)
    tell(*cast.notes)
    given = _arguments(options, chosen, cast)
    zone = stability_zone(**given, model=options.model)

    title = f"{options.file.name}: {gas_label(options):.60}, {1e3 * given['gradient']:.3g} K/km"
    save_plot(plot, zone_figure(zone, title))
    if profile:
        write_whole(profile, to_csv(zone.to_frame().round(4)))
    row = {f"{name}_m": round(getattr(zone, name), 1) for name in _DEPTHS}
    row |= {"gradient_K_per_km": round(1e3 * given["gradient"], 3), "layers": len(zone.layers), "status": zone.status}
    sys.stdout.write(to_csv(pd.DataFrame([row])))
    tell(*zone.notes, f"The seabed is taken at the deepest row, {zone.seabed:.0f} m. The plot is in {plot}.")
    return 0
