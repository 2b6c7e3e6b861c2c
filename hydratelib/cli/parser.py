"""The commands, their options and their help."""

import argparse
import re
from pathlib import Path
from typing import Any

from .. import __version__

EXAMPLES = {
    "predict": """
  hydratelib predict points.csv > results.csv
  hydratelib predict measured.xlsx --gas CO2
  hydratelib predict --gas "CH4=0.9;C3H8=0.1" --pressure "50 bar"
  hydratelib predict --gas CH4 --pressure "100 bar" --temperature "4 C" --inhibitor MEG""",
    "curve": """
  hydratelib curve --gas "CH4=0.9;C3H8=0.1" --plot boundary.png > boundary.csv
  hydratelib curve --gas CO2 --aqueous "NaCl=0.035" --from "5 bar" --to "500 bar" --plot co2.pdf""",
    "fit": """
  hydratelib fit lattice cells.csv --out lattice.json
  hydratelib fit reference measured.xlsx --gas CO2 --out reference.json
  hydratelib fit guest measured.xlsx --gas CO2 --out co2.json
  hydratelib predict --gas CO2 --pressure "3 MPa" --model co2.json""",
    "reproduce": """
  hydratelib reproduce --out figures
  hydratelib reproduce 03 -p p_max_MPa 50
  hydratelib reproduce 06 -p data measured.xlsx -p gas CO2""",
}


def _command(commands: Any, name: str, text: str) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=text, description=text, epilog="examples:" + EXAMPLES[name],
        formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False,
    )  # fmt: skip
    parser._negative_number_matcher = re.compile(r"-[\d.]")  # so that -5C is a value
    return parser


def _feed_options(parser: argparse.ArgumentParser, needs_gas: bool = False) -> None:
    parser.add_argument("--gas", required=needs_gas, help='a name, or mole fractions: "CH4=0.9;C3H8=0.1"')
    parser.add_argument("--aqueous", help='mass fractions of the solution: "NaCl=0.035;MEG=0.2"')
    parser.add_argument("--promoter", help="a liquid promoter in excess: MCH")
    parser.add_argument("--model", help="joint (default), khan, klauda_sandler, lattice_distortion, or a file from fit")


def _file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a file that leaves it open")
    group.add_argument("--sheet", help="the sheet of a workbook")
    group.add_argument("--encoding", help="such as cp1251")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")


def build_parser() -> argparse.ArgumentParser:
    first_examples = "".join(f"\n{text.splitlines()[1]}" for text in EXAMPLES.values())
    parser = argparse.ArgumentParser(
        "hydratelib", description="Gas-hydrate equilibria.", epilog="examples:" + first_examples,
        formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False,
    )  # fmt: skip
    parser.add_argument("--version", action="version", version=f"hydratelib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    predict = _command(commands, "predict", "Where hydrate forms, for each row of a file or for one point, as CSV.")
    predict.add_argument("file", nargs="?", help="CSV, text or Excel, with T, p or both")
    _feed_options(predict)
    predict.add_argument("--pressure", help='with its unit: "50 bar"')
    predict.add_argument("--temperature", help='with its unit: "4 C"')
    predict.add_argument("--inhibitor", help="with T and p: find the dose of MEG, methanol, ethanol or a salt")
    _file_options(predict)

    curve = _command(commands, "curve", "The phase boundary as CSV and as a plot, with its band and quadruple points.")
    _feed_options(curve, needs_gas=True)
    curve.add_argument("--from", dest="low", default="0.1 MPa", metavar="P", help="the lowest pressure (0.1 MPa)")
    curve.add_argument("--to", dest="high", default="100 MPa", metavar="P", help="the highest pressure (100 MPa)")
    curve.add_argument("--points", type=int, default=200, help="how many (200)")
    curve.add_argument("--plot", type=Path, help="a .png, .pdf or .svg file (curve.png, or the next free name)")

    fit = _command(commands, "fit", "Fit parameters to a file, print them as CSV, and save them for --model.")
    fit.add_argument(
        "kind",
        choices=["lattice", "reference", "guest"],
        help="Vinš's correlation, Zhang's Δμ0 and Δh0, or one guest of the joint model",
    )
    fit.add_argument("file", help="CSV, text or Excel")
    fit.add_argument("--out", type=Path, help="the parameter file to write, as JSON")
    _feed_options(fit)
    fit.add_argument("--guest", help="the guest to fit, if the file holds several")
    fit.add_argument(
        "--structure", choices=["sI", "sII"], help="lattice, reference: by default the file's or the guest's own"
    )
    fit.add_argument("--constants", help="reference: klauda_sandler (default), ballard_sloan, munck or lee_holder")
    _file_options(fit)

    reproduce = _command(commands, "reproduce", "Run the notebooks, and write their figures, tables and scorecard.")
    reproduce.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="numbers such as 03; by default all")
    reproduce.add_argument("--out", type=Path, metavar="DIR", help="by default figures/, or results/ with -p")
    reproduce.add_argument(
        "-p",
        dest="values",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter of the notebook",
    )
    return parser
