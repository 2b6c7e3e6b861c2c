"""A file cut into headings and data rows, with a record of what is wrong in each row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError

from .cells import MAX_ROWS, Grid, too_long
from .header import UNITS, Heading, classify, unit_key
from .numbers import BLANKS, GROUPED, decimal_marks, split_number

V = TypeVar("V")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÜ/0]+[!?])|#{3,}")  # a failed cell, not a comment


@dataclass
class Sheet:
    cells: pd.DataFrame  # text, indexed by the row's number in the file
    headings: dict[str, Heading]
    header_row: int
    preamble: list[str]  # the cells above the header
    notes: list[str]
    marks: str = ""  # the decimal marks in use
    problems: dict[int, str] = field(default_factory=dict)

    def columns(self, *roles: str) -> list[str]:
        return [name for name, heading in self.headings.items() if heading.role in roles]

    def refuse(self, column: str, message: str, row: object = None) -> InputError:
        return InputError(f"row {row or self.header_row}, column {column!r}: {message}")

    def blame(self, rows: "pd.Index[int]", column: str, message: str) -> None:
        """Record a fault of single rows. The first fault of a row is the one reported."""
        for row in rows:
            self.problems.setdefault(row, f"row {row}, column {column!r}: {message}")

    def convert(self, texts: pd.Series, parse: Callable[[str], V], blank: V) -> pd.Series:
        """Parse each distinct text of a column once. A text that fails is blamed and becomes `blank`."""
        values, faults = {}, {}
        for text in texts.unique():
            try:
                values[text] = blank if text.lower() in BLANKS else parse(text)
            except InputError as error:
                values[text], faults[text] = blank, re.sub(r"^(gas|aqueous|promoter): ", "", str(error))
        for row, text in texts[texts.isin(faults)].items():
            self.blame(pd.Index([row]), str(texts.name), faults[text])
        return texts.map(values)

    def shares(self, column: str) -> pd.Series:
        """A column of fractions or ratios; a blank is zero. The heading or the cell may say per cent."""
        percent = "percent" in self.headings[column].unit

        def parse(text: str) -> float:
            value, rest = split_number(text, "," if "," in text else ".")
            if rest not in ("", "%") or value < 0:
                raise InputError(f"{text!r:.40} is not a share. Give a plain number, zero or more.")
            return value / 100 if percent or rest else value

        return self.convert(self.cells[column], parse, 0.0).astype(float)


def cut(grid: Grid, decimal: str | None, meanings: dict[str, str]) -> Sheet:
    """Find the headings, with their units row if any, and the data rows below them."""
    number, names = grid.rows[grid.header]
    names = [re.sub(r"^#\s*(?=\S)", "", names[0]), *names[1:]]
    body = grid.rows[grid.header + 1 :]
    if body and (joined := _with_units(names, body[0][1], grid.aligned)):
        names, body = joined, body[1:]
    if absent := sorted(set(meanings) - set(names)):
        raise InputError(f"has no column {absent[0]!r}. Choose from {', '.join(names)}.")
    headings = [classify(meanings.get(name, name)) for name in names]
    first = next((i for i, heading in enumerate(headings) if heading.role in UNITS), 0)

    def is_data(cells: list[str]) -> bool:
        if cells[0].startswith(("#", "//")) and not _SPREADSHEET_ERROR.fullmatch(
            cells[0]
        ):  # a comment, unless it is a label such as "#3" in a full row
            return not headings[0].role and len(cells) >= len(names) and bool(re.match(r"-?\d", cells[first]))
        return cells != names and not re.fullmatch(r"[-=_# ]{3,}", "".join(cells))

    body = [row for row in body if is_data(row[1])]
    if not body:
        raise InputError(f"has no rows of data below its header in row {number}. Add the points.")
    if len(body) > MAX_ROWS:
        raise too_long()
    lengths = np.array([len(row) for _, row in body])
    width, short = max(len(names), lengths.max()), lengths < len(names)
    rows = [row + [""] * (width - len(row)) for _, row in body]
    cells = pd.DataFrame(rows, pd.Index([number for number, _ in body], name="row"), dtype=object)
    long = (cells.iloc[:, len(names) :] != "").any(axis=1)
    names += [""] * (cells.shape[1] - len(names))
    kept: dict[str, int] = {}
    for i, name in enumerate(names):
        if name or (cells[i] != "").any():
            kept[f"{name} (column {i + 1})" if name in kept else name or f"column {i + 1}"] = i
    sheet = Sheet(
        cells[list(kept.values())].set_axis(list(kept), axis=1),
        {name: classify(meanings.get(names[i], names[i])) for name, i in kept.items()},
        number,
        [cell for _, row in grid.rows[: grid.header] for cell in row if cell],
        grid.notes,
    )
    last = list(kept)[-1]
    sheet.blame(cells.index[long], last, "more cells than headings. Quote any text or number that holds the delimiter.")
    if grid.aligned:
        sheet.blame(cells.index[short], last, "fewer cells than headings. Write - for an empty cell.")

    def texts(*roles: str) -> list[str]:
        return list(pd.unique(np.ravel(sheet.cells[sheet.columns(*roles)].to_numpy())))

    sheet.marks = decimal + GROUPED if decimal else decimal_marks(texts("T", "a", "component", "solute"), texts("p"))
    return sheet


def _with_units(names: list[str], below: list[str], aligned: bool) -> list[str] | None:
    """The headings joined to the row below them, if that row holds their units."""
    if aligned and len(below) != len(names):
        return None
    units = [unit.strip("#()[] ") for unit in [*below, *[""] * len(names)]]
    pairs = [(classify(name), unit) for name, unit in zip(names, units, strict=False)]
    pairs = [(heading, unit) for heading, unit in pairs if heading.role in ("T", "p")]
    if any(re.search(r"\d", unit) for _, unit in pairs) or not any(
        unit_key(unit) in UNITS[heading.role] or (unit and not heading.unit) for heading, unit in pairs
    ):
        return None

    def join(name: str, unit: str) -> str:
        heading = classify(name)
        same = heading.role in UNITS and heading.unit == unit_key(unit)
        if same or unit in BLANKS or heading.role in ("gas", "aqueous", "promoter"):
            return name
        if heading.role in UNITS and heading.unit:
            raise InputError(f"column {name!r} has {unit!r} in the units row. Keep one unit.")
        return f"{name} ({unit})"

    return [join(name, unit) for name, unit in zip(names, units, strict=False)]
