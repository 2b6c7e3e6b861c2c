"""The stage locate: which rows of a grid are headers, which are data, and which are titles or notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile, zip_longest
from typing import Any, NamedTuple

from hydratelib.core.errors import InputError

from .classify import classify
from .column import Column, Role
from .join import join_above, join_below
from .limits import MAX_COLUMNS, MAX_TABLES
from .load import Grid, Row, cell_at, is_comment, is_next
from .numbers import BARE, SPREADSHEET_ERROR, is_number, is_reading
from .overrides import Overrides

Score = tuple[float, ...]  # the first numbers count most; a first of zero means that there is no table
NO_HEADER = -1  # the position of the header, where the user names the columns by place and the file has none


class Remark(NamedTuple):
    """A row that is no data: a title, a comment or a footnote. Or the name of the sheet, or a text on another."""

    row: int  # zero if it is no row of this sheet
    cells: list[str]
    sheet: str = ""

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(filter(None, self.cells)))

    @property
    def where(self) -> str:
        """As a message and --ignore name it."""
        return f"row {self.row}" if self.row else f"sheet {self.sheet}"


@dataclass
class Block:
    """One table of a file. A named format makes its own."""

    header_row: int
    names: list[str]  # as the file has them
    rows: list[Row] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    delimiter: str = ""  # none in a workbook
    meanings: dict[int, str] = field(default_factory=dict)  # by place: the heading that a format's code stands for
    facts: dict[str, Any] = field(default_factory=dict)  # what else a format's header states
    own_names: list[str] = field(default_factory=list)  # before other rows of the header were joined to them


def _names(cells: list[str]) -> list[str]:
    """Without the mark that makes a header a comment."""
    bare = cells[0].lstrip("#%*/! ")
    is_mark = cells[0].startswith("#") or (cells[0].startswith(tuple("%*/!")) and classify(bare).has_unit)
    return [bare if bare and is_mark else cells[0], *cells[1:]]


def _filled(cells: list[str]) -> int:
    """The length without the empty cells at the end."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 0)


def _unsplit(cells: list[str]) -> bool:
    """Whether a cell holds what may be the true delimiter."""
    return any(mark in cell for cell in cells for mark in ",;\t|")


@dataclass(frozen=True)
class Finder:
    """Finds the tables in which one of the `anchors` heads a column of numbers."""

    anchors: tuple[Role, ...]
    overrides: Overrides

    def columns(self, names: list[str]) -> list[Column]:
        meanings = (self.overrides.meaning(name, *self.overrides.place_names(at)) for at, name in enumerate(names))
        return [Column() if not text or BARE.fullmatch(text) else classify(text) for text in meanings]

    def as_header(self, cells: list[str]) -> list[Column]:
        """The row's columns, if it can be a header. "Pressure (bar), 50" cannot, nor a title merged across columns."""
        texts = [cell for cell in cells if cell]
        merged = len(texts) > 1 and len(set(texts)) == 1 and not classify(texts[0]).has_unit
        several = len(cells) == 1 and any(mark in cells[0] for mark in (";", "\t", "|", "),", "],"))
        if len(texts) > MAX_COLUMNS or merged or several:
            return []
        columns = self.columns(_names(cells[: _filled(cells)] or [""]))
        first = next((at for at, column in enumerate(columns) if column.role in self.anchors), None)
        return [] if first is None or any(map(is_reading, cells[first : first + 2])) else columns

    def is_sure(self, columns: list[Column]) -> bool:
        """Whether these are more than words of a title, such as "Pressure log"."""
        return any(each.role in self.anchors and (each.plain or (each.unit and not each.vague)) for each in columns)

    def has_reading(self, cells: list[str], columns: list[Column]) -> bool:
        for cell, column in zip(cells, columns, strict=False):
            if column.role in self.anchors and (BARE.fullmatch(cell) or is_reading(cell)):
                return True
            if column.role in self.anchors and column.species and is_number(cell):  # an amount has many units
                return True
        return False

    def find(self, rows: list[Row]) -> tuple[Score, int]:
        """The position of the first header that has numbers under an anchor, and how good it is."""
        candidates: dict[int, list[Column]] = {}
        found: list[tuple[Score, int]] = [((0,), 0)]
        unsplit = sum(_unsplit(cells) for _, cells in rows)
        for position, (number, cells) in enumerate(rows):
            by_place = self.columns([""] * len(cells))
            above = [at for at in list(candidates)[-8:] if self.has_reading(cells, candidates[at])]
            if self.has_reading(cells, by_place):  # then any title would pass for a header
                above = [at for at in above if position - at < 4 and self._fits(rows[at][1], cells)]
                if not above and self._is_all_numbers(cells, by_place):
                    return (2, *_merit(cells, by_place, self._body(rows, position), number), -unsplit), NO_HEADER
            if above:
                at = max(reversed(above), key=lambda at: self._own_merit(rows[at][1], candidates[at]))
                score = _merit(rows[at][1], candidates[at], self._body(rows, position), number)
                found.append(((2, *score, -unsplit), at))
                if self.is_sure(candidates[at]) or at < position - 1:
                    return found[-1]
            elif columns := self.as_header(cells):
                candidates[position] = columns
                if self.is_sure(columns):
                    found.append(((1, *_merit(cells, columns)), position))
        return max(found, key=lambda item: item[0])

    def _own_merit(self, cells: list[str], columns: list[Column]) -> Score:
        """Among rows that the user's places make equal, the header is the one that says most by itself."""
        return *_merit(cells, columns), sum(bool(classify(cell).role) for cell in cells)

    def _fits(self, names: list[str], cells: list[str]) -> bool:
        """Whether a row has a heading for each cell of a row of data."""
        if is_comment(names):
            is_prose = any(is_number(name) or name.endswith((":", "=")) for name in names)
            return len(names) == len(cells) and not is_prose and any(classify(name).role for name in _names(names))
        return _filled(names) >= _filled(cells) and 2 * sum(map(bool, names)) >= sum(map(bool, cells))

    def _is_all_numbers(self, cells: list[str], columns: list[Column]) -> bool:
        measured = (cell for cell, column in zip(cells, columns, strict=True) if column.role in self.anchors)
        return not is_comment(cells) and all(is_reading(cell) or not cell for cell in measured)

    def _body(self, rows: list[Row], position: int) -> list[list[str]]:
        """The first rows of data."""
        rest = takewhile(lambda row: not self.is_sure(self.as_header(row[1])), rows[position + 1 : position + 20])
        return [rows[position][1], *(row for _, row in rest if not is_comment(row) and any(map(is_number, row)))]

    def blocks(self, grid: Grid, header: int) -> list[Block]:
        """The tables of a grid. A further header starts a new one, unless it only repeats the last."""
        found: list[Block] = []
        start: int | None = header
        remarks = [Remark(*row) for row in grid.rows[: max(header, 0)]]
        while start is not None:
            block, first = self._open(grid, start, remarks)
            if found and block.names == found[-1].names:
                block = found.pop()
            block.remarks += remarks
            start, remarks = self._fill(block, grid, first)
            found.append(block)
            if len(found) > MAX_TABLES:
                raise InputError(f"has more than {MAX_TABLES} tables, which is the limit. Split it.")
        if not (tables := [block for block in found if block.rows]):
            raise InputError(f"has no rows of data below its header in row {found[0].header_row}. Add the points.")
        for block in found:
            if not block.rows:
                tables[-1].remarks += [*block.remarks, Remark(block.header_row, block.names)]
        return tables

    def _open(self, grid: Grid, start: int, above: list[Remark]) -> tuple[Block, int]:
        """The headings, joined to the units or names under them and to the groups over them; and the next row."""
        rows = grid.rows
        if start == NO_HEADER:
            first = (row for row in rows if self.has_reading(row[1], self.columns([""] * len(row[1]))))
            number, cells = next(row for row in first if not is_comment(row[1]))
            return Block(number, [""] * len(cells), delimiter=grid.delimiter), 0
        number, own = rows[start][0], _names(rows[start][1])
        names, end = own, start + 1
        while end < min(len(rows), start + 4) and not (grid.aligned and len(rows[end][1]) != len(names)):
            if not (joined := join_below(names, self.columns(names), rows[end][1])):
                break
            names, end = joined, end + 1
        if above and not grid.aligned and is_next(above[-1][:2], number) and not is_comment(above[-1].cells):
            names = join_above(names, above[-1].cells)
        names = [" ".join(name.split()) if "\n" in name else name for name in names]
        return Block(number, names, delimiter=grid.delimiter, own_names=own), end

    def _fill(self, block: Block, grid: Grid, first: int) -> tuple[int | None, list[Remark]]:
        """Add the rows up to the next header. Returns where that is, and the titles above it."""
        pairs = zip_longest(self.columns(block.names), self.columns(block.own_names))
        columns = [joined if joined.role or not own else own for joined, own in pairs if joined]
        odd: list[int] = []  # the rows since the last one of data
        for position in range(first, len(grid.rows)):
            cells = grid.rows[position][1]
            is_data = self.has_reading(cells, columns)
            if is_data and is_comment(cells):  # a label such as "#3" in a full row is no comment
                is_data = not columns[0].role and (len(cells) >= len(block.names) or not grid.delimiter)
            if is_data:
                if odd:
                    block.remarks += _sort_odd(block, grid, odd, "data" if any(block.names) or block.rows else "header")
                block.rows.append(grid.rows[position])
                odd = []
            elif self._starts_table(grid.rows, position):
                return position, _sort_odd(block, grid, odd, "header")
            else:
                odd.append(position)
        block.remarks += _sort_odd(block, grid, odd, "end")
        return None, []

    def _starts_table(self, rows: list[Row], position: int) -> bool:
        cells = rows[position][1]
        columns = Finder(self.anchors, self.overrides.by_heading()).as_header(cells)
        anchors = [column for column in columns if column.role in self.anchors and not column.vague]
        if not any(column.has_unit or column.plain for column in anchors):
            return False
        if is_comment(cells) or sum(map(bool, cells)) == 1:  # a remark may mention a pressure
            below = [row for _, row in rows[position + 1 : position + 3] if self.has_reading(row, columns)]
            return bool(below) and _filled(below[0]) <= len(columns) and (len(anchors) > 1 or anchors[0].plain)
        return True


def _merit(cells: list[str], columns: list[Column], below: Sequence[list[str]] = (), start: int = 0) -> Score:
    """How good a header a row is, given the rows of data under it and the number of their first."""
    known = [column for column in columns if column.role and not column.vague]
    equal = sum(len(row) == len(cells) for row in below)
    ragged = sum(len(row) != len(cells) and len(row) > 1 and _filled(row) <= len(cells) for row in below)
    return (
        2 * (equal + ragged) >= len(below) > 0,
        sum(column.has_unit for column in known),
        2 * equal > len(below),
        -start,  # a delimiter that misses the first table
        not _unsplit(cells),
        len(known),
        sum(column.plain for column in known),
        not is_comment(cells),
        equal / max(len(below), 1),
    )


def _sort_odd(block: Block, grid: Grid, odd: list[int], before: str) -> list[Remark]:
    """A row with no reading stays as a bad row, unless it stands apart as a title or a footnote does."""
    named = [place for place, name in enumerate(block.names) if name or not any(block.names)]
    remarks, apart = [], False
    for position in odd:
        number, cells = grid.rows[position]
        texts = [cell for cell in cells if cell]
        apart = (apart and before != "data") or (position > 0 and not is_next(grid.rows[position - 1], number))
        numbers = sum(is_reading(text) or bool(SPREADSHEET_ERROR.fullmatch(text)) for text in set(texts))
        lone = len(set(texts)) == 1 or grid.aligned
        spans = len(named) > 1 and (len(cells) == 1 if grid.delimiter else len(texts) > 1)
        if before == "data":
            title = lone and (apart or spans)
        else:
            title = apart or before == "header" or (lone and (spans or len(" ".join(texts).split()) > 2))
        outside = not any(cell_at(cells, place) for place in named)
        is_rule = not "".join(cells).strip("-=_#:+* ") and max(map(len, cells)) > 1
        passed = (title and not numbers) or outside or is_comment(cells) or is_rule
        if not passed:
            block.rows.append((number, cells))
        if passed or numbers < 2:  # or else it is a row of data that lacks its readings
            remarks.append(Remark(number, cells))
    return remarks
