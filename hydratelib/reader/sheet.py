"""One table cut into headings and cells, with a record of what is wrong in each row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError

from .amounts import Blame, Part
from .cells import Grid
from .header import Heading
from .layout import Block, Remark
from .limits import MAX_COLUMNS, check_spread
from .numbers import BLANKS, DOUBT, GROUPED, SPREADSHEET_ERROR, amount, decimal_marks, is_number
from .units import UNITS, Share, is_unit

AMOUNTS = ("component", "solute", "ratio", "water", "total", "amount")
HIGHEST_PRESSURE = 3e9  # Pa, above that of any hydrate in equilibrium with water
_SUM = re.compile(r"(?i)(?:(?:grand |sub)?totals?|sum|Σ):?")
_SPREAD = re.compile(r"(?i)(?:st(?:andard|d)?\.? ?(?:dev(?:iation)?|err(?:or)?)\.?|variance):?")


@dataclass
class Sheet:
    cells: pd.DataFrame  # text, indexed by the row's number in the file
    headings: dict[str, Heading]
    header_row: int
    remarks: list[Remark]
    said: set[str]  # the columns whose meaning the user gave
    marks: str = ""  # the decimal marks in use
    units: dict[str, str] = field(default_factory=dict)  # for a column, the one that holds its units
    read_as: dict[str, str] = field(default_factory=dict)  # for the account; the other columns are passed over
    notes: list[str] = field(default_factory=list)
    problems: dict[int, str] = field(default_factory=dict)

    def columns(self, *roles: str) -> list[str]:
        return [name for name, heading in self.headings.items() if heading.role in roles]

    def recast(self, column: str, role: str = "") -> None:
        """The cells or the other columns show that a heading means something else."""
        self.headings[column] = replace(self.headings[column], role=role, loose=False)

    def texts(self, column: str) -> pd.Series:
        """A column's cells, each followed by its unit if those have a column of their own."""
        texts = self.cells[column]
        if column not in self.units:
            return texts
        units = self.cells[self.units[column]]
        return texts.where(~texts.str.contains(r"\d") | units.str.lower().isin(BLANKS), texts + " " + units).rename(
            column
        )

    def distinct(self, column: str) -> list[str]:
        return [text for text in self.cells[column].unique() if text.lower() not in BLANKS]

    def refuse(self, column: str, message: str, row: object = None) -> InputError:
        return InputError(f"row {row or self.header_row}, column {column!r}: {message}")

    def blame(self, rows: Any, column: str, message: str) -> None:
        """Record a fault of the rows in a mask. The first fault of a row is the one reported."""
        for row in self.cells.index[np.asarray(rows, bool)]:
            self.problems.setdefault(row, f"row {row}, column {column!r}: {message}")

    def blamer(self, column: str) -> Blame:
        return lambda rows, message: self.blame(rows, column, message)

    def parse(self, column: str, parse: Callable[[str], Any], blank: Any) -> tuple[np.ndarray, list[Any]]:
        """Each row's place among the column's distinct values, and those. A text that fails is blamed and is blank."""
        places, texts = pd.factorize(self.texts(column))
        values, faults = [], {}
        for place, text in enumerate(texts.tolist()):
            try:
                values.append(blank if text.lower() in BLANKS else parse(text))
            except InputError as error:
                values.append(blank)
                faults[place] = re.sub(r"^(gas|aqueous|promoter): ", "", str(error))
        failed = np.isin(places, list(faults))
        for row, place in zip(self.cells.index[failed], places[failed], strict=True):
            self.problems.setdefault(row, f"row {row}, column {column!r}: {faults[place]}")
        return places, values

    def convert(self, column: str, parse: Callable[[str], Any], blank: Any) -> pd.Series:
        places, values = self.parse(column, parse, blank)
        kind = float if isinstance(blank, float) else object
        return pd.Series(np.array(values, kind)[places], self.cells.index, name=column, dtype=kind)

    def parts(self, column: str, species: str, share: Share | None = None) -> list[Part]:
        """A column of amounts, a part for each unit in it. A blank is zero."""
        unit = self.headings[column].share if share is None else share
        places, amounts = self.parse(column, lambda text: amount(text, unit, self.marks), None)
        parts = []
        for own, kind in dict.fromkeys((item.share, item.kind) for item in amounts if item) or [(unit, "")]:
            mine = [item is not None and item.share == own and item.kind == kind for item in amounts]
            values = [
                (1.0 if kind == "balance" else item.value) if keep else 0.0
                for item, keep in zip(amounts, mine, strict=True)
            ]
            parts.append(Part(species, own, np.array(values)[places], kind))
        return parts

    def numbers(self, column: str) -> pd.Series:
        """A rough look at a column that is not understood: the first number of each cell, or else zero."""
        places, texts = pd.factorize(self.cells[column])
        found = (re.match(r"[~≈>]? ?([-+]?\d*[.,]?\d+(?:[eE][-+]?\d\d?)?)", text[:40]) for text in texts.tolist())
        values = [float(match[1].replace(",", ".")) if match else 0.0 for match in found]
        return pd.Series(np.array(values)[places], self.cells.index)

    def holds_something(self, column: str) -> pd.Series:
        """The rows in which a column has more than a blank, a zero or a limit of detection."""

        def something(text: str) -> bool:
            try:
                found = amount(text, Share(), ".")
            except InputError:
                return text.lower() not in (*BLANKS, "no", "false")
            return found.kind == "balance" or (found.value > 0 and not found.kind)

        texts = self.cells[column]
        return texts.isin([text for text in texts.unique() if something(text)])


def cut(block: Block, grid: Grid, decimal: str | None) -> Sheet:
    """The block's cells under their headings. A column with cells and no heading is called by its number."""
    index, width = pd.Index([number for number, _ in block.rows], name="row"), len(block.names)
    lengths = np.array([len(row) for _, row in block.rows])
    places = {place for place, name in enumerate(block.names) if name}
    for _, row in block.rows if len(places) < max(width, lengths.max()) else ():
        places.update(place for place, cell in enumerate(row) if cell)
    if len(places) > MAX_COLUMNS:
        raise InputError(f"has more than {MAX_COLUMNS} columns, which is the limit. Keep those that matter.")
    check_spread(len(places) * len(index), int(lengths.sum()))
    kept: dict[str, int] = {}
    for place in sorted(places):
        name = block.names[place] if place < width else ""
        kept[f"{name} (column {place + 1})" if name in kept else name or f"column {place + 1}"] = place
    columns = {name: [row[at] if at < len(row) else "" for _, row in block.rows] for name, at in kept.items()}
    sheet = Sheet(
        pd.DataFrame(columns, index, dtype=object),
        {name: block.headings[place] if place < width else Heading() for name, place in kept.items()},
        block.header_row,
        block.remarks,
        {name for name, place in kept.items() if place < width and block.said[place]},
    )
    last = list(kept)[-1]
    if grid.delimiter:
        long = (sheet.cells[[name for name, place in kept.items() if place >= width]] != "").any(axis=1)
        sheet.blame(long, last, "more cells than headings. Quote any text or number that holds the delimiter.")
    if grid.aligned:
        sheet.blame(lengths < width, last, "fewer cells than headings. Write - for an empty cell.")
    elif grid.delimiter:
        _blame_short(sheet, kept, lengths)
    _attach_units(sheet)
    _blame_statistics(sheet)
    sheet.marks = decimal + GROUPED if decimal else _marks(sheet, grid.delimiter)
    return sheet


def _blame_short(sheet: Sheet, places: dict[str, int], lengths: np.ndarray) -> None:
    """A row may leave out its last cells, but not before an inhibitor that every other row has: it was cut off."""
    for column in sheet.columns("solute", "aqueous", "amount", "promoter"):
        short = lengths <= places[column]
        if short[-1] and short.sum() == 1 < len(short) - 1 and sheet.holds_something(column)[~short].all():
            sheet.blame(short, column, "the row ends before this column. Complete it, with 0 if there is none.")


def _blame_statistics(sheet: Sheet) -> None:
    """Sums and spreads at the foot of a table are no points. A stream that is only named Total is one."""
    foot = sheet.cells.tail(8)
    for column in sheet.columns(""):
        for row, label in zip(foot.index, foot[column], strict=True):
            if _SUM.fullmatch(label):
                values = [sheet.numbers(name) for name in sheet.columns("T", "p")]
                above = [(own[own.index < row], own[row]) for own in values]
                statistic = any(len(parts) > 1 and np.isclose(parts.sum(), whole, 1e-3) for parts, whole in above)
            else:
                statistic = bool(_SPREAD.fullmatch(label))
            if statistic:
                sheet.blame(sheet.cells.index == row, column, f"{label!r} is a statistic and no point. Remove the row.")


def _attach_units(sheet: Sheet) -> None:
    """A column of units belongs to the numbers at its left."""
    names = list(sheet.headings)
    for before, column in pairwise(names):
        heading = sheet.headings[before]
        numeric = heading.role in (*UNITS, *AMOUNTS, "water_in_gas") or (
            heading.role == "aqueous" and any(map(is_number, sheet.distinct(before)))
        )
        if sheet.headings[column].role == "unit" and numeric:
            units = [text for text in sheet.distinct(column) if not SPREADSHEET_ERROR.fullmatch(text)]
            if any(map(is_unit, units)) or not (heading.unit or heading.share.scale or heading.role == "component"):
                sheet.units[before] = column


def _marks(sheet: Sheet, delimiter: str) -> str:
    """The decimal marks that the numbers show. Where commas do not part the cells, 5.400 kPa may be 5400."""
    small: list[str] = []
    large: list[str] = []
    doubt = False
    for column in sheet.columns("T", "p", "a", "water_in_gas", *AMOUNTS):
        heading, texts = sheet.headings[column], sheet.texts(column).unique().tolist()
        if heading.role in ("p", "water_in_gas") or heading.share.trace:
            size = UNITS["p"].get(heading.unit, (1, 0))[0]
            for text in texts:  # 54,250 bar cannot be in the thousands
                whole = re.match(r"\d{1,3}(?=,)", text)
                (small if whole and 1e3 * int(whole[0]) * size > HIGHEST_PRESSURE else large).append(text)
            doubt |= size <= (2e5 if delimiter == ";" else 1e4) and any("." in text for text in texts)
        else:
            for text in texts:
                (large if "pp" in text or "mg" in text else small).append(text)
    traces = (
        text
        for column in sheet.columns(*AMOUNTS)
        if sheet.headings[column].share.trace
        for text in sheet.distinct(column)
    )
    rounded = delimiter == "," and any(re.fullmatch(r"[1-9]\d{0,2},\d00", text) for text in traces)  # "35,000" ppm
    return decimal_marks(small, large) or "." * rounded or DOUBT * (doubt and delimiter not in ("", ","))
