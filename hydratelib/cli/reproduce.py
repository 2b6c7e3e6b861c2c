"""hydratelib reproduce"""

import ast
from argparse import Namespace
from pathlib import Path

from ..runner import NotebookError, reproduce
from . import tell


def _value(text: str) -> object:
    """A Python literal such as 50 or [0, 1, 3]; anything else is text."""
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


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
