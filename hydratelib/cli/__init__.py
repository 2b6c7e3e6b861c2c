"""The command line. Results go to standard output; progress, notes and errors to standard error.

The exit status is 0 on success, 1 if some rows or a notebook failed, and 2 for input that cannot be used.
"""

import os
import re
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from hydratelib import __version__, _kit
from hydratelib.calls.models import get_model
from hydratelib.composition.names import knowing
from hydratelib.core.errors import InputError

_kit.forward(__name__)

# Each is a module with `add_arguments` and `run`, whose docstring ends in its examples.
COMMANDS = {
    "predict": "Where hydrate forms, for each row of a file or for one point, as CSV.",
    "curve": "The phase boundary as CSV and as a plot, with its band and quadruple points.",
    "water": "The water that a gas holds, or where a dried gas drops hydrate, as CSV.",
    "inject": "The flow of inhibitor that keeps a line free of hydrate, as CSV.",
    "zone": "The hydrate stability zone of a cast, as CSV and as a diagram.",
    "fit": "Fit parameters to a file, print them as CSV, and save them for --model.",
    "reproduce": "Run the notebooks, and write their figures, tables and scorecard.",
}
EXAMPLES = """examples:
  hydratelib predict points.csv > results.csv
  hydratelib curve --gas "CH4=0.9;C3H8=0.1" --plot boundary.png > boundary.csv
  hydratelib water --gas CH4 --pressure "70 bar" --temperature 4C
  hydratelib zone cast.cnv --gradient "35 K/km" --plot zone.png
  hydratelib fit lattice cells.csv --out lattice.json
  hydratelib reproduce --out figures"""

_STYLE: dict[str, Any] = {"formatter_class": RawDescriptionHelpFormatter, "allow_abbrev": False}


def command_module(name: str) -> ModuleType:
    return _kit.module("cli.reproduce" if name == "reproduce" else f"kit.cli.{name}")


def build_parser(argv: Sequence[str] = tuple(COMMANDS)) -> ArgumentParser:
    """Only the commands that `argv` names are imported, so that --help and --version answer at once."""
    parser = ArgumentParser("hydratelib", description="Gas-hydrate equilibria.", epilog=EXAMPLES, **_STYLE)
    parser.add_argument("--version", action="version", version=f"hydratelib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, text in COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, **_STYLE)
        command._negative_number_matcher = re.compile(r"-[\d.]")  # so that -5C is a value
        if name in argv:
            module = command_module(name)
            command.epilog = (module.__doc__ or "").partition("\n\n")[2]
            module.add_arguments(command)
    return parser


def tell(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    argv = sys.argv[1:] if argv is None else argv
    options = build_parser(argv).parse_args(argv)
    try:
        model = getattr(options, "model", None)
        with knowing(get_model(model).own_species() if model else ()):  # so that files and options may name them
            status = command_module(options.command).run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # as in `hydratelib predict big.csv | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        tell(f"error: {error}")
        return 2
    except MemoryError:
        tell("error: there is not enough memory. Split the file, or ask for fewer points.")
        return 2
    except KeyboardInterrupt:
        tell("Stopped.")
        return 130
