"""The first three stages together: a file as pages, each a table of text cells under classified columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError

from .classify import classify
from .column import AMOUNTS, Column, Role
from .ledger import Ledger
from .limits import MAX_COLUMNS, MAX_ROWS, PREAMBLE, check_spread, too_long
from .load import DELIMITERS, Grid, Row, cell_at, load, split
from .locate import Block, Finder, Remark, Score
from .numbers import BARE, BLANKS, DOUBT, decimal_marks, marks_of
from .overrides import Names, Overrides
from .units import UNITS

Format = Callable[[str], Block | None]  # a named format: its table, if the text is of that format
HIGHEST = {Role.P: 3e9, Role.DEPTH: 12e3, Role.SEABED: 12e3}  # in SI: no hydrate or sea goes beyond
_FIRST_NUMBER = re.compile(r"[~≈>]? ?([-+]?\d*[.,]?\d+(?:[eE][-+]?\d\d?)?)")
_ROUND_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d00")


@dataclass(frozen=True)
class Options:
    """What the user says about a file."""

    overrides: Overrides = field(default_factory=Overrides)
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    @classmethod
    def of(
        cls,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | None = None,
        column: Any = None,
        ignore: Names = None,
    ) -> "Options":
        if decimal not in (None, ".", ","):
            raise InputError(f"decimal: give '.' or ',', not {decimal!r}.")
        return cls(Overrides.of(column, ignore), encoding, decimal, sheet)


@dataclass(frozen=True, eq=False)
class Page:
    """One table. Only its ledger changes; the stage resolve makes a new page with other columns."""

    cells: pd.DataFrame  # text, by the column's name and the row's number in the file
    columns: tuple[Column, ...]
    header_row: int
    remarks: list[Remark]  # but for those that the user ignores
    ignored: list[int]  # the rows that the user ignores
    delimiter: str
    decimal: str | None
    facts: dict[str, Any]
    ledger: Ledger
    marks: str = ""  # the decimal marks in use

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def unused(self) -> list[Column]:
        """The filled columns that were not read, and that no option names."""
        left = [column for column in self.columns if column.name not in self.ledger.used and not column.given]
        return [column for column in left if self.distinct(column)]

    def changed(self, *columns: Column) -> "Page":
        """With these in place of the columns of the same name."""
        new = {column.name: column for column in columns}
        return replace(self, columns=tuple(new.get(column.name, column) for column in self.columns))

    def texts(self, column: Column) -> pd.Series:
        """A column's cells, each followed by its unit if those have a column of their own."""
        texts = self.cells[column.name]
        if not column.units_in:
            return texts
        units = self.cells[column.units_in]
        return texts.where(~texts.str.contains(r"\d") | units.str.lower().isin(BLANKS), texts + " " + units)

    def distinct(self, column: Column) -> list[str]:
        return [text for text in self.cells[column.name].unique() if text.lower() not in BLANKS]

    def where(self, column: Column, test: Callable[[str], Any]) -> np.ndarray:
        """The mask of the rows whose cell passes a test, which is put to each distinct text once."""
        places, texts = pd.factorize(self.cells[column.name])
        return np.array([bool(test(text)) for text in texts.tolist()], bool)[places]

    def rows(self, mask: Any) -> list[int]:
        return self.cells.index[np.asarray(mask, bool)].tolist()

    def refusal(self, column: Column, message: str, mask: Any = None) -> InputError:
        """The error for a column, at the first row of a mask or else at the header."""
        row = self.header_row if mask is None else self.rows(mask)[0]
        return InputError(f"row {row}, column {column.name!r}: {message}")

    def reject(self, mask: Any, name: str, message: str) -> None:
        self.ledger.reject(self.rows(mask), name, message)

    def parse(self, column: Column, parse: Callable[[str], Any], blank: Any) -> tuple[np.ndarray, list[Any]]:
        """Each row's place among the column's distinct values, and those. A text that fails is a bad row."""
        places, texts = pd.factorize(self.texts(column))
        values, faults = [], {}
        for place, text in enumerate(texts.tolist()):
            try:
                values.append(blank if text.lower() in BLANKS else parse(text))
            except InputError as error:
                values.append(blank)
                faults[place] = str(error).removeprefix("aqueous: ").removeprefix("gas: ")
        failed = np.isin(places, list(faults))
        for row, place in zip(self.rows(failed), places[failed], strict=True):
            self.ledger.reject([row], column.name, faults[place])
        return places, values

    def convert(self, column: Column, parse: Callable[[str], Any], blank: Any) -> pd.Series:
        places, values = self.parse(column, parse, blank)
        kind = float if isinstance(blank, float) else object
        return pd.Series(np.array(values, kind)[places], self.cells.index, name=column.name, dtype=kind)

    def rough(self, column: Column) -> np.ndarray:
        """A look at a column that is not understood: the first number of each cell, or else zero."""
        places, texts = pd.factorize(self.cells[column.name])
        found = (_FIRST_NUMBER.match(text[:40]) for text in texts.tolist())
        return np.array([float(match[1].replace(",", ".")) if match else 0.0 for match in found])[places]

    def account(self) -> str:
        passed = {remark.row for remark in self.remarks if remark.row and remark.row not in self.cells.index}
        return self.ledger.account([column.name for column in self.columns], [*passed, *self.ignored])

    def notes(self, file: str) -> list[str]:
        return [f"{file}: {note}" for note in dict.fromkeys([self.account(), *self.ledger.notes])]


def pages(path: Path, options: Options, anchors: tuple[Role, ...], formats: Sequence[Format] = ()) -> list[Page]:
    """The tables of a file in which one of the `anchors` heads numbers; none if there is no such header."""
    content, notes = load(path, options.encoding, options.sheet)
    finder, overrides = Finder(anchors, options.overrides), options.overrides
    if isinstance(content, str) and (named := next(filter(None, (parse(content) for parse in formats)), None)):
        ignored = overrides.ignored_rows([row[0] for row in named.rows] + [each.row for each in named.remarks])
        rows, remarks = _without(named.rows, ignored), [each for each in named.remarks if each.row not in ignored]
        blocks = [replace(named, rows=rows, remarks=remarks)]
    else:
        grid, header, ignored = choose_grid(content, finder.find, overrides)
        if not grid:
            return []
        blocks, notes = finder.blocks(grid, header), notes + grid.notes
        blocks[0].remarks += _sheet_remarks(content, grid)
    if sum(len(block.rows) for block in blocks) > MAX_ROWS:
        raise too_long()
    found = [_page(block, options) for block in blocks]
    found[0].ignored.extend(ignored)
    found[0].ledger.notes.extend(notes)
    return found


def _without(rows: list[Row], ignored: set[int]) -> list[Row]:
    return [row for row in rows if row[0] not in ignored] if ignored else rows


def choose_grid(
    content: str | list[Grid],
    find: Callable[[list[Row]], tuple[Score, int]],
    overrides: Overrides,
    delimiters: Sequence[str] = DELIMITERS,
) -> tuple[Grid | None, int, set[int]]:
    """The sheet, or the way to split the text, that `find` scores highest; its header; and the rows to ignore."""

    def top(rows: Any) -> list[Row]:
        return list(islice((row for row in rows if not overrides.ignored_rows([row[0]])), PREAMBLE))

    if isinstance(content, str):
        scores = {}
        for mark in delimiters:
            score, header = scores[mark] = find(rows := top(split(content[:1_000_000], mark)))
            counts = [len(cells) for _, cells in rows[max(header, 0) :][:2]]
            if mark in "\t;|" and score[0] and counts[0] > 1 and counts.count(counts[0]) == 2:
                delimiters = [other for other in delimiters if other.strip(" ")]  # spaces are then inside the cells
        mark = max(delimiters, key=lambda mark: scores[mark][0])
        tables = [(Grid(list(split(content, mark, True)), mark), scores[mark][1])] if scores[mark][0][0] else []
    else:
        tables = [(grid, found[1]) for grid in content if (found := find(top(grid.rows)))[0][0]]
        tables = [table for table in tables if not table[0].hidden] or tables
    if len(tables) > 1:
        names = ", ".join(grid.sheet for grid, _ in tables)
        raise InputError(f"has tables on the sheets {names}. Name one with --sheet or sheet=.")
    if not tables:
        return None, 0, set()
    grid, header = tables[0]
    ignored = overrides.ignored_rows(number for number, _ in grid.rows)
    return replace(grid, rows=_without(grid.rows, ignored)), header, ignored


def _sheet_remarks(content: str | list[Grid], grid: Grid) -> list[Remark]:
    """The name of the sheet, and what the other sheets say."""
    if isinstance(content, str):
        return []
    others = [each for each in content if each.sheet != grid.sheet and not each.hidden]
    said = [Remark(0, cells, each.sheet) for each in others for _, cells in each.rows[:PREAMBLE]]
    return [Remark(0, [grid.sheet], grid.sheet), *said]


def _page(block: Block, options: Options) -> Page:
    """The block's cells under their headings. A column with cells and no heading is called by its number."""
    if not block.rows:
        raise InputError("has no rows of data below its header.")
    index, width = pd.Index([number for number, _ in block.rows], name="row"), len(block.names)
    lengths = np.array([len(row) for _, row in block.rows])
    places = {place for place, name in enumerate(block.names) if name}
    if len(places) < max(width, lengths.max()):
        places.update(place for _, row in block.rows for place, cell in enumerate(row) if cell)
    if len(places) > MAX_COLUMNS:
        raise InputError(f"has more than {MAX_COLUMNS} columns, which is the limit. Keep those that matter.")
    check_spread(len(places) * len(index), int(lengths.sum()))
    columns: dict[str, Column] = {}
    for place in sorted(places):
        column = _column(block, place, options.overrides, columns)
        columns[column.name] = column
    cells = {name: [cell_at(row, column.place) for _, row in block.rows] for name, column in columns.items()}
    remarks = [remark for remark in block.remarks if not _is_ignored(remark, options.overrides)]
    page = Page(
        pd.DataFrame(cells, index, dtype=object), tuple(columns.values()), block.header_row, remarks, [],
        block.delimiter, options.decimal, block.facts | {"lengths": lengths}, Ledger(),
    )  # fmt: skip
    last = page.columns[-1].name
    if block.delimiter:
        beyond = [column.name for column in page.columns if column.place >= width and not column.given]
        long = (page.cells[beyond] != "").any(axis=1)
        page.reject(long, last, "more cells than headings. Quote any text or number that holds the delimiter.")
    if block.delimiter in (" ", "  "):
        page.reject(lengths < width, last, "fewer cells than headings. Write - for an empty cell.")
    return with_marks(page)


def _is_ignored(remark: Remark, overrides: Overrides) -> bool:
    names = [remark.text, *remark.cells[:1], f"sheet {remark.sheet}"]
    return not remark.text or overrides.said(*filter(None, names)) is not None


def _column(block: Block, place: int, overrides: Overrides, before: dict[str, Column]) -> Column:
    """What the user says that it holds, or else the format, or else its heading."""
    heading, own, beside = cell_at(block.names, place), cell_at(block.own_names, place), cell_at(block.names, place + 1)
    numbered = f"{heading} (column {place + 1})"
    name = numbered if heading in before else heading or f"column {place + 1}"
    said = overrides.said(numbered, *overrides.place_names(place))
    said = overrides.said(heading, own) if said is None else said
    meaning = block.meanings.get(place, heading) if said is None else said
    column = replace(classify(meaning), heading=meaning)
    if said and (not column.role or (column.vague and column.role in UNITS)):
        raise InputError(
            f"--column: {said!r}, given for {name!r}, is not understood either. "
            "Write a quantity or a known component and its unit, such as p (bar) or MEG (wt %)."
        )
    if column.role in (Role.SOLUTE, Role.AQUEOUS, Role.COMPONENT) and said is None and BARE.fullmatch(beside):
        raise InputError(f"row {block.header_row}: {name!r} has its value beside it. Put it in every row under it.")
    return replace(column, name=name, place=place, given=said is not None, vague=column.vague and not said)


def with_marks(page: Page) -> Page:
    """With the decimal marks that the numbers show. Where commas do not part the cells, 5.400 kPa may be 5400."""
    if page.decimal:
        return replace(page, marks=marks_of(page.decimal))
    small: list[str] = []
    large: list[str] = []
    doubt = rounded = False
    for column in page.having(*map(Role, UNITS), Role.WATER_IN_GAS, *AMOUNTS):
        texts = page.texts(column).unique().tolist()
        size = UNITS.get(column.role, {}).get(column.unit, (1, 0))[0]
        for text in texts:
            (large if _may_be_thousands(text, column, size) else small).append(text)
        if column.role in HIGHEST or column.share.trace:
            doubt |= size <= (2e5 if page.delimiter == ";" else 1e4) and any("." in text for text in texts)
        rounded |= column.share.trace and page.delimiter == "," and any(map(_ROUND_THOUSANDS.fullmatch, texts))
    if shown := decimal_marks(small, large):
        return replace(page, marks=shown)
    if rounded:
        return replace(page, marks=".")
    return replace(page, marks=DOUBT if doubt and page.delimiter not in ("", ",") else "")


def _may_be_thousands(text: str, column: Column, size: float) -> bool:
    if column.role not in HIGHEST:
        return column.share.trace or "pp" in text or "mg" in text
    whole = text.partition(",")[0]  # 54,250 bar cannot be in the thousands
    could_group = whole != text and whole.isdecimal() and len(whole) < 4
    return not (could_group and 1e3 * int(whole) * size > HIGHEST[column.role])
