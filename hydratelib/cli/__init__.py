"""The command line. Results go to standard output; progress, notes and errors to standard error.

The exit status is 0 on success, 1 if some rows or a notebook failed, and 2 for input that cannot be used.
"""

import os
import sys
from collections.abc import Sequence

from hydratelib import _kit
from hydratelib.calls.models import get_model
from hydratelib.composition.names import knowing
from hydratelib.core.errors import InputError

from .parser import build_parser, command_module

_kit.forward(__name__)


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
