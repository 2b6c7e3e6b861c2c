"""hydratelib water

examples:
  hydratelib water --gas "CH4=0.9;C3H8=0.1" --pressure "70 bar" --temperature 4C --temperature 20C
  hydratelib water --gas "CH4=0.9;C3H8=0.1" --pressure "70 bar" --water-in-gas "4 lb/MMscf"
"""

from argparse import ArgumentParser, Namespace

import numpy as np
import pandas as pd

from hydratekit.questions.water import water_content
from hydratekit.reader import STANDARDS, water_columns
from hydratelib.calls.boundary import equilibrium
from hydratelib.cli import tell
from hydratelib.core.status import Reason

from .options import add_feed_options, add_file_options, feed, quantity, water_in_gas, write_result


def add_arguments(parser: ArgumentParser) -> None:
    add_feed_options(parser, needs_gas=True, joint_only=True)
    parser.add_argument("--pressure", action="append", required=True, metavar="P", help='"70 bar"; may be repeated')
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument("--temperature", action="append", metavar="T", help="gives the water at saturation; likewise")
    text = f"in ppm, mg/Sm3 or lb/MMscf: gives the temperature of the first hydrate; likewise. {STANDARDS}"
    either.add_argument("--water-in-gas", action="append", metavar="AMOUNT", help=text)
    add_file_options(parser)


def run(options: Namespace) -> int:
    given = feed(options) | {"model": options.model}
    p = np.array([[quantity(options, "--pressure", text, "p")] for text in options.pressure])
    if options.temperature:
        T = [quantity(options, "--temperature", text, "T") for text in options.temperature]
        wet = water_content(T=T, p=p, **given)
        table, notes = wet.to_frame(), wet.notes
    else:
        y = np.array([water_in_gas(text, options) for text in options.water_in_gas])
        dried = equilibrium(p=p, water_in_gas=y, **given)
        found = dried.to_frame()[["p_MPa", "T_K", "T_low_K", "T_high_K", "structure", "phases", "status"]]
        table, notes = pd.concat([pd.DataFrame(water_columns(np.tile(y, len(p)))), found], axis=1), dried.notes
    write_result(table, options, digits=5)
    tell(*notes, STANDARDS)
    return int((Reason.NO_SATURATION.of(table["status"]) | Reason.NO_EQUILIBRIUM.of(table["status"])).any())
