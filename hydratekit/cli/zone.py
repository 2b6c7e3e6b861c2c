"""hydratelib zone

examples:
  hydratelib zone cast.cnv --gradient "35 K/km" --plot zone.png
  hydratelib zone cast.csv --gas "CH4=0.98;C2H6=0.02" --gradient "55 K/km" --profile profile.csv
  hydratelib zone borehole.csv --land --gradient "25 K/km"
  hydratelib zone sites.csv > thickness.csv
"""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hydratekit.figures.seabed import sites_figure, zone_figure
from hydratekit.questions.doubts import doubted
from hydratekit.questions.layers import SEA_WATER
from hydratekit.questions.site_table import zones_of
from hydratekit.questions.zone import stability_zone
from hydratekit.reader import Cast, Overrides, SiteTable, measure, read_depths
from hydratelib.cli import tell
from hydratelib.core.errors import InputError
from hydratelib.core.status import Reason
from hydratelib.core.writing import to_csv, writable, write_whole

from .options import FOR_A_FILE, add_file_options, doubts, feed, gas_label, plot_file, quantity, refuse, save_plot

_ASSUMED = "40 K/km"
_DEPTHS = ("top", "base", "top_low", "top_high", "base_low", "base_high", "seabed", "thickness")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a cast, a borehole's log, or a table with a row a site")
    parser.add_argument("--gas", help='a name (CH4), mole fractions as "CH4=0.98;C2H6=0.02", or a file')
    parser.add_argument("--gradient", help=f"the geothermal gradient (the file's, or {_ASSUMED}); a bare number is K/m")
    parser.add_argument("--aqueous", help='for a cast without salinity: "seawater=0.022", or "seawater=0" for a lake')
    parser.add_argument("--pore-water", help="the same for the pores, if they differ from the water at the seabed")
    parser.add_argument("--seabed", metavar="DEPTH", help='where it is, such as "2400 m", if not at the deepest row')
    parser.add_argument("--land", action="store_true", help="a borehole on land, with hydrostatic fresh water or ice")
    parser.add_argument("--latitude", type=latitude, help="in degrees, for gravity (that of the file, or 45)")
    parser.add_argument("--model", help="a file from fit, or a paper's model for fresh water")
    parser.add_argument("--plot", help="a .png, .pdf or .svg file (zone.png, or the next free name; none for sites)")
    parser.add_argument("--profile", help="a CSV file for T and the boundary at each depth")
    add_file_options(parser)


def latitude(text: str) -> float:
    return float(text.replace(",", "."))  # no latitude runs to thousands


def gradient(text: str) -> float:
    """In K/m, from such as "35 °C/km", "35 mK/m" or "1.9 F/100 ft"."""
    return measure("--gradient", text, "gradient", bare="K/m")


def run(options: Namespace) -> int:
    plot, profile = plot_file(options), options.profile and writable(options.profile)
    files = [os.path.realpath(name) for name in (options.file, options.gas, plot, profile) if name]
    if len(set(files)) < len(files):
        raise InputError("--plot, --profile: that would overwrite an input or the other output. Give another name.")
    if options.land and options.seabed:
        raise InputError("--land, --seabed: land has no seabed. Give one of the two.")
    options.column = Overrides.of(options.column, options.ignore)  # each may be of the cast or of a gas analysis
    known = {"knows_gas": bool(options.gas), "knows_water": options.aqueous is not None or bool(options.pore_water)}
    options.gas = options.gas or "CH4"
    chosen = feed(options)
    seabed = quantity(options, "--seabed", options.seabed, "depth", bare="m") if options.seabed else None
    reading = {name: getattr(options, name) for name in FOR_A_FILE}
    found = read_depths(options.file, **reading, **known, seabed=seabed, land=options.land)
    tell(*found.notes)
    given = {"gas": chosen["gas"], "model": options.model}
    if options.aqueous is not None:
        given["aqueous"] = chosen["aqueous"] or {}
    if options.pore_water:
        given["pore_water"] = chosen["pore_water"] or {}
    if options.latitude is not None:
        given["latitude"] = options.latitude
    if options.gradient:
        given["gradient"] = quantity(options, "--gradient", options.gradient, "gradient", bare="K/m")
    if isinstance(found, SiteTable):
        return _sites(options, found, given, plot)
    return _cast(options, found, given, plot, profile)


def _with_defaults(cast: Cast, given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `stability_zone`. Says what had to be assumed."""
    if "aqueous" in given and cast.salinity is not None:
        raise InputError("--aqueous: the cast gives the salinity. Leave it out, or --ignore that column.")
    if "aqueous" not in given and cast.salinity is None and not cast.land:
        tell('The cast gives no salinity, so 35 is assumed. For a lake, add --aqueous "seawater=0".')
    if "gradient" not in given and cast.gradient is None:
        tell(f"Below the last row there is an assumed gradient of {_ASSUMED}. Give the local one with --gradient.")
    stated = {"gradient": cast.gradient or gradient(_ASSUMED), "seabed": cast.deeper_seabed}
    return stated | cast.arguments() | given


def _cast(options: Namespace, cast: Cast, given: dict[str, Any], plot: Path, profile: Any) -> int:
    given = _with_defaults(cast, given)
    zone = stability_zone(**given)
    title = f"{options.file.name}: {gas_label(options):.60}, {1e3 * given['gradient']:.3g} K/km"
    save_plot(plot, zone_figure(zone, title, doubtful=bool(doubts(options) or cast.doubts)))
    if profile:
        write_whole(profile, to_csv(zone.to_frame().round(4)))
    row = {f"{name}_m": round(getattr(zone, name), 1) for name in _DEPTHS}
    row |= {"gradient_K_per_km": round(1e3 * given["gradient"], 3), "layers": len(zone.layers)}
    sys.stdout.write(to_csv(pd.DataFrame([row | {"status": doubted(zone.status, [*cast.doubts, *doubts(options)])}])))
    tell(*(note for note in zone.notes if note != SEA_WATER))  # the reader has said so, with the option
    if given["seabed"] is None and not cast.land:
        tell(f"The seabed is taken at the deepest row, {zone.seabed:.0f} m.")
    tell(f"The plot is in {plot}.")
    return 0


def _sites(options: Namespace, table: SiteTable, given: dict[str, Any], plot: Path) -> int:
    refuse(options, ("profile",), "is for a cast, and this is a table of sites")
    result, solved = zones_of(table, given, gradient(_ASSUMED), doubts(options))
    if options.plot and solved:
        save_plot(plot, sites_figure(solved, f"{options.file.name}: {gas_label(options):.60}"))
    sys.stdout.write(to_csv(result))
    tell(*result.attrs["notes"])
    return int(np.any(Reason.INVALID.of(result["status"])))
