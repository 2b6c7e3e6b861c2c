"""hydratelib reproduce

examples:
  hydratelib reproduce --out figures
  hydratelib reproduce 03 -p p_max_MPa 50
  hydratelib reproduce 06 -p data measured.xlsx -p gas CO2
"""

import ast
from argparse import ArgumentParser, Namespace
from pathlib import Path

from hydratelib.compendium.runner import NotebookError, reproduce

from . import tell


def _value(text: str) -> object:
    """A Python literal such as 50 or [0, 1, 3]; anything else is text."""
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="numbers such as 03; by default all")
    parser.add_argument("--out", type=Path, metavar="DIR", help="by default figures/, or results/ with -p")
    parser.add_argument(
        "-p",
        dest="values",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter of the notebook",
    )


def run(options: Namespace) -> int:
    values = {name: _value(text) for name, text in options.values}
    out = options.out or Path("results" if values else "figures")
    try:
        reproduce(out, options.notebooks, values)
    except NotebookError as error:
        tell(f"error: {error}", f"Nothing in {out} has changed.")
        return 1
    print(out / "README.md")
    return 0
