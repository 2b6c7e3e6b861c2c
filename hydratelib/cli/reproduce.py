"""hydratelib reproduce

examples:
  hydratelib reproduce --out figures
  hydratelib reproduce 03 -p p_max_MPa 50
  hydratelib reproduce 06 -p data measured.xlsx -p gas CO2
"""

import ast
import time
from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from hydratelib.compendium.runner import TIMEOUT, NotebookError, Outcome, reproduce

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
    text = "set a parameter of the notebook"
    parser.add_argument("-p", dest="values", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help=text)
    text = f"the time that one cell may take; by default {TIMEOUT}, and 0 for no limit"
    parser.add_argument("--timeout", type=int, default=TIMEOUT, metavar="SECONDS", help=text)


def _plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def _listed(verb: str, files: list[str]) -> str:
    """A few files by name, and many by folder."""
    counts = Counter(file.partition("/")[0] for file in files)
    names = files if len(files) <= 6 else [name if name in files else f"{n} in {name}/" for name, n in counts.items()]
    return f"{verb} {len(files)} {_plural('file', len(files))}: {', '.join(names)}."


def summary(outcome: Outcome, seconds: float) -> list[str]:
    """What ran and what changed."""
    numbers = [name.partition("_")[0] for name in outcome.ran]
    lines = [f"Ran {_plural('notebook', len(numbers))} {', '.join(numbers)} in {seconds:.0f} s."]
    changes = {"Wrote": outcome.written, "Removed": outcome.removed}
    lines += [_listed(verb, files) for verb, files in changes.items() if files]
    if len(lines) == 1:
        lines.append(f"Nothing changed: all {outcome.kept} stored files agree with this run.")
    elif outcome.kept:
        lines.append(f"Kept {outcome.kept} that agree with this run.")
    return lines


def run(options: Namespace) -> int:
    values = {name: _value(text) for name, text in options.values}
    out = options.out or Path("results" if values else "figures")
    start = time.perf_counter()
    try:
        outcome = reproduce(out, options.notebooks, values, timeout=options.timeout)
    except NotebookError as error:
        tell(f"error: {error}", f"Nothing in {out} has changed.")
        return 1
    tell("", *summary(outcome, time.perf_counter() - start), "The findings, figures and tables are in:")
    print(out / "README.md")
    return 0
