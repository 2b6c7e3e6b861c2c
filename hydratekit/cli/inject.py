"""hydratelib inject

examples:
  hydratelib inject --gas "CH4=0.9;C3H8=0.1" --inhibitor methanol --pressure "90 bar" --temperature 4C \\
      --gas-flow "30 MMscfd" --water-flow "20 bbl/d"
  hydratelib inject --gas gravity=0.65 --inhibitor MEG --purity 80% --pressure "90 bar" --temperature 4C \\
      --gas-flow "1e6 Sm3/d" --saturated-at 40C "110 bar"
"""

import unicodedata
from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np
from scipy import constants as si

from hydratekit.joint.errors import about
from hydratekit.joint.solution import specific_volume
from hydratekit.questions.injection import injection_rate
from hydratekit.reader import MOLAR_VOLUMES, STANDARDS, marks_of, split_number
from hydratelib.cli import tell
from hydratelib.composition import make_feed
from hydratelib.core.errors import InputError

from .options import add_feed_options, add_file_options, feed, margin, number, quantity, write_result

_TIMES = {"/s": 1, "/h": 3600, "/hr": 3600, "/d": 86400, "/day": 86400}
_GAS = {"mol": 1, "kmol": 1e3} | {name.lower(): 1 / volume for name, volume in MOLAR_VOLUMES.items()}
_GAS |= {"mscf": 1e3 * _GAS["scf"], "mmscf": 1e6 * _GAS["scf"]}
_WATER_VOLUMES = {"m3": 1, "l": si.liter, "bbl": si.barrel, "gal": si.gallon}
_WATER_MASSES = {"kg": 1, "t": si.metric_ton, "lb": si.pound}
_MOST_GAS, _MOST_WATER = 1.3e4, 500.0  # in mol/s and kg/s: few lines carry 1000 MMscfd or 270,000 bbl/d
_GALLON = "A gallon is the US one, 3.785 L, and a barrel is 42 of them."


def add_arguments(parser: ArgumentParser) -> None:
    add_feed_options(parser, needs_gas=True, joint_only=True)
    parser.add_argument("--inhibitor", required=True, help="methanol, ethanol or MEG")
    parser.add_argument("--pressure", required=True, metavar="P", help='in the line, such as "90 bar"')
    parser.add_argument("--temperature", required=True, metavar="T", help="the coldest in the line, such as 4C")
    parser.add_argument("--gas-flow", required=True, metavar="FLOW", help=f"in MMscfd, Sm3/d or kmol/h. {STANDARDS}")
    text = f"the free water, with --aqueous in it, in bbl/d, gal/d, m3/d or kg/h. {_GALLON}"
    parser.add_argument("--water-flow", metavar="FLOW", help=text)
    text = "where the gas was saturated; the water that it drops adds to --water-flow"
    parser.add_argument("--saturated-at", nargs=2, metavar=("T", "P"), help=text)
    parser.add_argument("--purity", default="1", help="of the injected liquid, by mass, as 0.8 or 80%%")
    parser.add_argument("--margin", help='how far above the boundary to stay, such as "3 K" or "5 F"')
    add_file_options(parser)


def _quantity(options: Namespace, option: str, units: dict[str, float], example: str, most: float = 0) -> float:
    text = getattr(options, option[2:].replace("-", "_"))

    def parse(decimal: str | None) -> float:
        with about(option):
            value, unit = split_number(text, marks_of(decimal, "."))
        key = unicodedata.normalize("NFKC", unit).casefold().replace(" ", "").replace("^", "")
        key = key.replace("scfd", "scf/d").replace("bpd", "bbl/d")
        if key not in units:
            raise InputError(f'{option}: {text!r} has no unit that is known here. Write it like "{example}".')
        return value * units[key]

    return number(options, option, text, parse, most)


def _rates(amounts: dict[str, float]) -> dict[str, float]:
    return {unit + per: size / seconds for unit, size in amounts.items() for per, seconds in _TIMES.items()}


def run(options: Namespace) -> int:
    if not options.water_flow and not options.saturated_at:
        raise InputError("--water-flow, --saturated-at: give the free water, or where the gas was saturated, or both.")
    given: dict[str, Any] = feed(options) | {
        "T": quantity(options, "--temperature", options.temperature, "T"),
        "p": quantity(options, "--pressure", options.pressure, "p"),
        "gas_flow": _quantity(options, "--gas-flow", _rates(_GAS), "30 MMscfd", _MOST_GAS),
        "purity": _quantity(options, "--purity", {"": 1, "%": 0.01, "wt%": 0.01}, "80%"),
        "margin": margin(options),
    }
    if options.water_flow:
        brine, _ = make_feed("CH4", given["aqueous"])
        density = 1 / np.squeeze(specific_volume(brine.solutes, brine.w))
        units = _WATER_MASSES | {unit: size * density for unit, size in _WATER_VOLUMES.items()}
        given["water_flow"] = _quantity(options, "--water-flow", _rates(units), "20 bbl/d", _MOST_WATER)
    if options.saturated_at:
        T, p = options.saturated_at
        given["saturated_at"] = quantity(options, "--saturated-at", T, "T"), quantity(options, "--saturated-at", p, "p")
    pump = injection_rate(inhibitor=options.inhibitor, model=options.model, **given)
    write_result(pump.to_frame(), options, digits=4)
    tell(*pump.notes, f"{STANDARDS} {_GALLON}", "Design for rate_high, which covers the warm end of the 95 % interval.")
    return int(np.isnan(pump.rate))
