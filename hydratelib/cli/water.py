"""hydratelib water

examples:
  hydratelib water --gas "CH4=0.9;C3H8=0.1" --pressure "70 bar" --temperature 4C --temperature 20C
  hydratelib water --gas "CH4=0.9;C3H8=0.1" --pressure "70 bar" --water-in-gas "4 lb/MMscf"
"""

import sys
from argparse import ArgumentParser, Namespace

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError
from hydratelib.core.status import Reason
from hydratelib.core.writing import significant, to_csv
from hydratelib.questions.boundary import equilibrium
from hydratelib.questions.water import water_content
from hydratelib.reader import STANDARDS, is_file, water_columns, water_fraction

from . import tell
from .options import FOR_A_FILE, add_file_options, feed, measure, refuse, with_doubts


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--gas", required=True, help='a name, mole fractions as "CH4=0.9;C3H8=0.1", or a file')
    parser.add_argument("--aqueous", help='mass fractions of the solution: "NaCl=0.035;MEG=0.2"')
    parser.add_argument("--model", help="a file from fit guest, in place of the joint model")
    parser.add_argument("--pressure", action="append", required=True, metavar="P", help='"70 bar"; may be repeated')
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument("--temperature", action="append", metavar="T", help="gives the water at saturation; likewise")
    text = f"in ppm, mg/Sm3 or lb/MMscf: gives the temperature of the first hydrate; likewise. {STANDARDS}"
    either.add_argument("--water-in-gas", action="append", metavar="AMOUNT", help=text)
    add_file_options(parser)


def run(options: Namespace) -> int:
    if not is_file(options.gas):
        refuse(options, FOR_A_FILE, "is for the file of a gas analysis")
    given = feed(options) | {"model": options.model}
    p = np.array([[measure("--pressure", text, "p")] for text in options.pressure])
    if options.temperature:
        wet = water_content(T=[measure("--temperature", text, "T") for text in options.temperature], p=p, **given)
        table, notes = wet.to_frame(), wet.notes
    else:
        try:
            y = np.array([water_fraction(text) for text in options.water_in_gas])
        except InputError as error:
            raise InputError(f"--water-in-gas: {error}") from None
        dried = equilibrium(p=p, water_in_gas=y, **given)
        found = dried.to_frame()[["p_MPa", "T_K", "T_low_K", "T_high_K", "structure", "phases", "status"]]
        table, notes = pd.concat([pd.DataFrame(water_columns(np.tile(y, len(p)))), found], axis=1), dried.notes
    numeric = table.select_dtypes("float")
    table[numeric.columns] = numeric.map(significant, digits=5)
    sys.stdout.write(to_csv(with_doubts(table, options)))
    tell(*notes, STANDARDS)
    return int((Reason.NO_SATURATION.of(table["status"]) | Reason.NO_EQUILIBRIUM.of(table["status"])).any())
