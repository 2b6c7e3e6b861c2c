"""hydratelib reproduce

examples:
  hydratelib reproduce --out figures
  hydratelib reproduce 03 -p p_max_MPa 50
  hydratelib reproduce 01 -p alpha_factors 1,0,0
  hydratelib reproduce 06 -p data measured.xlsx -p gas CO2
"""

import re
import time
from argparse import ArgumentParser, Namespace
from collections import ChainMap, Counter
from pathlib import Path
from typing import Any

from hydratelib.compendium.parameters import defaults, typed
from hydratelib.compendium.runner import NOTEBOOKS, TIMEOUT, NotebookError, Outcome, reproduce, select, with_audit
from hydratelib.core.errors import InputError

from . import tell


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="numbers such as 03; by default all")
    parser.add_argument("--out", type=Path, metavar="DIR", help="by default figures/, or results/ with -p")
    text = "set a parameter of the notebook; a list is 1,0,0 or [a, b]"
    parser.add_argument("-p", dest="sets", nargs="+", action="append", default=[], metavar=("NAME", "VALUE"), help=text)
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
    numbers = [name.partition("_")[0] for name in outcome.ran]
    lines = [f"Ran {_plural('notebook', len(numbers))} {', '.join(numbers)} in {seconds:.0f} s."]
    changes = {"Wrote": outcome.written, "Removed": outcome.removed}
    lines += [_listed(verb, files) for verb, files in changes.items() if files]
    if len(lines) == 1:
        lines.append(f"Nothing changed: all {outcome.kept} stored files agree with this run.")
    elif outcome.kept:
        lines.append(f"Kept {outcome.kept} that agree with this run.")
    return lines


def asked(options: Namespace) -> tuple[list[str], dict[str, Any]]:
    """The notebooks and the parameters. A value may run over several words, unless the notebook is named after it."""
    names, texts = list(options.notebooks), []
    for words in options.sets:
        end = len(words) if names else 1 if "=" in words[0] else 2
        names += words[end:]
        if not (match := re.fullmatch(r"([^\s=]+)\s*[=\s]\s*(.*)", " ".join(words[:end]), re.DOTALL)):
            raise InputError(f"-p {words[0]}: give a name and a value, as in -p p_max_MPa 50.")
        texts.append(match.groups())
    parts = [part for notebook in select(names, NOTEBOOKS) for part in with_audit(notebook)] if texts else []
    known = ChainMap(*map(defaults, parts))
    values = {name: typed(name, text, known.get(name)) for name, text in texts}
    for name in ("column", "ignore"):  # these add up, as --column and --ignore do
        if len(repeated := [text for key, text in texts if key == name]) > 1:
            values[name] = repeated
    return names, values


def run(options: Namespace) -> int:
    names, values = asked(options)
    out = (options.out or Path("results" if values else "figures")).expanduser()
    start = time.perf_counter()
    try:
        outcome = reproduce(out, names, values, timeout=options.timeout)
    except NotebookError as error:
        tell(f"error: {error}", f"Nothing in {out} has changed.")
        return 1
    tell("", *summary(outcome, time.perf_counter() - start), "The findings, figures and tables are in:")
    print(out / "README.md")
    return 0
