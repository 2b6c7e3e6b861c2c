"""A laboratory's report of a gas: components down the rows, and a column of amounts for each sample.

outline finds the list of components, columns the samples beside it, and rows the gas of one sample.
"""

import re
from dataclasses import dataclass, field
from os import PathLike
from os.path import expanduser, isfile
from pathlib import Path

from hydratelib.composition.names import recognise
from hydratelib.core.errors import InputError, name_rows

from ..column import Role
from ..ledger import reading
from ..numbers import is_number
from ..overrides import Overrides
from ..units import share_name
from ..workbook import NoSuchSheet
from .columns import Sample, samples_of
from .outline import NoAnalysis, Report, load_report, outline
from .rows import Reading

__all__ = ["Analysis", "NoAnalysis", "gas_from_file", "is_analysis", "is_file"]


@dataclass
class Analysis:
    name: str
    samples: dict[str, str]  # the clean gas of each column
    account: str
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # what could change the answer. They are among the notes too.

    def only(self) -> str:
        if len(set(self.samples.values())) > 1:
            first = next(iter(self.samples))
            names = ", ".join(map(repr, list(self.samples)[:20]))
            raise InputError(f'{self.name}: holds the samples {names}. Choose one, as in "{self.name}#{first}".')
        return next(iter(self.samples.values()))


def is_file(gas: object) -> bool:
    """Whether what was given as a gas is a path. A known name goes before a file that happens to bear it."""
    if not isinstance(gas, str):
        return isinstance(gas, PathLike)
    ending = re.search(r"(?i)\.(?:csv|tsv|txt|dat|xlsx?|xlsm|ods|pdf)(?:#.*)?$", gas)
    return not recognise(gas) and bool(ending or isfile(_parts(gas)[0]) or gas.startswith("/dev/"))


def _parts(path: str | PathLike[str]) -> tuple[Path, str]:
    """The file, and the name behind its #."""
    text = expanduser(path)
    if "#" not in text or isfile(text):
        return Path(text), ""
    file, _, choice = text.partition("#") if isfile(text.partition("#")[0]) else text.rpartition("#")
    return Path(file), choice


def gas_from_file(
    path: str | PathLike[str],
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    overrides: Overrides | None = None,
    alone: bool = True,
) -> Analysis:
    """The gases of a report. `FILE#NAME` chooses one sample, or one sheet.

    Unless it is the command's only file, which `alone` says, `overrides` may name columns of the other.
    """
    (file, choice), overrides = _parts(path), overrides or Overrides()
    overrides = overrides if alone else overrides.for_second_file(file.name)
    with reading(file.name):
        try:
            grid = load_report(file, encoding, choice or sheet, overrides)
            choice = "" if grid.sheet == choice else choice
        except NoSuchSheet:
            if not choice:
                raise
            grid = load_report(file, encoding, sheet, overrides)
        report = outline(grid, decimal, overrides)
        has_state = any(line.what.has_unit and line.what.role in (Role.T, Role.P) for line in report.lines)
        if alone and report.turned and has_state:
            raise NoAnalysis("is a table of points, and no gas analysis.")
        readings = [Reading(report, sample) for sample in samples_of(report, choice)]
        samples = {each.sample.name: each.gas() for each in readings}
        if alone:
            overrides.check(cell for line in report.lines for cell in line.cells if cell and not is_number(cell))
    notes = dict.fromkeys([*grid.notes, *(note for each in readings for note in each.notes)])
    used = {number for each in readings for number in each.used}
    account = _account(report, [each.sample for each in readings], used)
    doubts = [f"{file.name}, {text}" for text in dict.fromkeys(text for each in readings for text in each.doubts)]
    said = [*(f"{file.name} {note}" for note in notes), *(f"{doubt}." for doubt in doubts)]
    return Analysis(file.name, samples, f"{file.name}: {account}", said, doubts)


def is_analysis(path: Path, encoding: str | None, sheet: str | None) -> bool:
    try:
        report = outline(load_report(path, encoding, sheet, Overrides()), None, Overrides())
        if report.turned and any(line.what.role in (Role.T, Role.P) for line in report.lines):
            return False
        return any(sample.whole for sample in samples_of(report, ""))
    except InputError:
        return False


def _account(report: Report, samples: list[Sample], used: set[int]) -> str:
    """How the samples were read, and which columns and rows were passed over."""
    word = "column" if report.turned else "row"
    places = {report.names, report.units, *(at for sample in samples for at in (sample.place, *sample.traces))}
    passed = [repr(text) for at, text in enumerate(report.headings) if text and at not in places]
    if others := [line.number for line in report.lines if line.number not in used]:
        passed.append(name_rows(others).replace("row", word))
    read = []
    for sample in samples[:12]:
        unit = share_name(sample.share)
        how = f" in {unit}" if sample.share.basis and sample.share.scale else f" by {sample.share.basis or 'mole'}"
        read.append(f"{sample.name!r} as a gas{how if report.units is None else ', in the unit of each row'}")
    if len(samples) > 12:
        read.append(f"{len(samples) - 12} more")
    return f"read {'; '.join(read)}, from {len(used)} {word}s. Passed over: {', '.join(passed) or 'nothing'}."
