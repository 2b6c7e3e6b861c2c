"""Which rows of a file are headers, which are data, and which are titles or remarks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from hydratelib.core.errors import InputError

from .cells import Grid, cell_at, is_comment
from .header import STATE, Heading, classify
from .limits import MAX_COLUMNS, MAX_ROWS, MAX_TABLES, too_long
from .numbers import BARE, SPREADSHEET_ERROR, is_number, is_reading
from .overrides import Overrides
from .tiers import join_above, join_below
from .workbook import Row


@dataclass
class Remark:
    """A row that is no data: a title, a comment, a footnote, or a row with neither T nor p."""

    row: int  # zero for the name of the sheet
    cells: list[str]
    between: bool = False  # it has data above it and below it

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(filter(None, self.cells)))


@dataclass
class Block:
    """One table of a file."""

    header_row: int
    names: list[str]
    headings: list[Heading]
    said: list[bool]  # whether the user gave the meaning
    rows: list[Row] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def _names(cells: list[str]) -> list[str]:
    return [re.sub(r"^#\s*(?=\S)", "", cells[0]), *cells[1:]]


def _filled(cells: list[str]) -> int:
    """The length without the empty cells at the end."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 0)


def _as_header(cells: list[str], overrides: Overrides) -> list[Heading]:
    """The row's headings, if it can be a header. "Pressure (bar), 50" cannot, nor a title merged across columns."""
    texts = [cell for cell in cells if cell]
    if len(texts) > MAX_COLUMNS or (len(texts) > 1 and len(set(texts)) == 1 and not classify(texts[0]).valid):
        return []
    if len(cells) == 1 and re.search(r"[)\]]\s*[,;\t|]|[;\t|]", cells[0]):  # split by the wrong delimiter
        return []
    headings = [
        classify(overrides.meaning(name)) if name and not BARE.fullmatch(name) else Heading()
        for name in _names(cells[: _filled(cells)] or [""])
    ]
    states = [place for place, heading in enumerate(headings) if heading.role in STATE]
    keyed = any(is_reading(cell_at(cells, place + 1)) for place in states[:1])
    return headings if states and not keyed else []


def _is_sure(headings: list[Heading]) -> bool:
    """Whether these are more than words of a title, such as "Pressure log"."""
    return any(heading.role in ("T", "p") and (heading.unit or not heading.loose) for heading in headings)


def _merit(
    cells: list[str], headings: list[Heading], below: Sequence[list[str]] = (), start: int = 0
) -> tuple[float, ...]:
    """How good a header a row is, given the rows of data under it and their `start`. The first numbers count most."""
    known = [heading for heading in headings if heading.role not in ("", "stranger") and "?" not in heading.role]
    equal = sum(len(row) == len(cells) for row in below)
    ragged = sum(len(row) != len(cells) and len(row) > 1 and _filled(row) <= len(cells) for row in below)
    return (
        2 * (equal + ragged) >= len(below) > 0,
        sum(heading.valid for heading in known),
        2 * equal > len(below),
        -start,  # a delimiter that misses the first table
        not any(re.search(r"[,;\t|]", cell) for cell in cells),  # which would mean another delimiter
        len(known),
        sum(not heading.loose for heading in known),
        not is_comment(cells),
        equal / max(len(below), 1),
    )


def _has_reading(cells: list[str], headings: list[Heading]) -> bool:
    return any(
        heading.role in STATE and (BARE.fullmatch(cell) or is_reading(cell))
        for cell, heading in zip(cells, headings, strict=False)
    )


def find_header(rows: list[Row], overrides: Overrides) -> tuple[tuple[float, ...], int]:
    """The first header that has numbers under a T or a p, and how well the rows below agree with it in length."""
    candidates: dict[int, list[Heading]] = {}
    found: list[tuple[tuple[float, ...], int]] = [((0,), 0)]
    unsplit = sum(any(re.search(r"[,;\t|]", cell) for cell in cells) for _, cells in rows)
    for position, (_, cells) in enumerate(rows):
        if above := [at for at in list(candidates)[-8:] if _has_reading(cells, candidates[at])]:
            at = max(reversed(above), key=lambda at: _merit(rows[at][1], candidates[at]))
            rest = takewhile(
                lambda row: not _is_sure(_as_header(row[1], overrides)), rows[position + 1 : position + 20]
            )
            below = [cells, *(row for _, row in rest if not is_comment(row) and any(map(is_number, row)))]
            found.append(((2, *_merit(rows[at][1], candidates[at], below, rows[position][0]), -unsplit), at))
            if _is_sure(candidates[at]) or at < position - 1:
                return found[-1]
        elif headings := _as_header(cells, overrides):
            candidates[position] = headings
            found += [((1, *_merit(cells, headings)), position)] * _is_sure(headings)
    return max(found, key=lambda item: item[0])


def blocks(grid: Grid, overrides: Overrides) -> list[Block]:
    """The tables of a file. A further header starts a new one, unless it only repeats the last."""
    rows = grid.rows
    found: list[Block] = []
    start: int | None = grid.header
    remarks = [Remark(0, [grid.sheet])] * bool(grid.sheet) + [Remark(*row) for row in rows[: grid.header]]
    while start is not None:
        block, first = _open(rows, start, remarks, grid.aligned, overrides)
        if found and block.names == found[-1].names:
            block = found.pop()
        block.remarks += remarks
        start, remarks = _fill(block, grid, first, overrides)
        found.append(block)
        if len(found) > MAX_TABLES:
            raise InputError(f"has more than {MAX_TABLES} tables, which is the limit. Split it.")
    tables = [block for block in found if block.rows]
    if not tables:
        raise InputError(f"has no rows of data below its header in row {found[0].header_row}. Add the points.")
    if sum(len(block.rows) for block in tables) > MAX_ROWS:
        raise too_long()
    for block in found:
        if not block.rows:
            tables[-1].remarks += [*block.remarks, Remark(block.header_row, block.names)]
    for remark in (remark for block in tables for remark in block.remarks):
        remark.between = tables[0].rows[0][0] <= remark.row <= tables[-1].rows[-1][0]
    return tables


def _fill(block: Block, grid: Grid, first: int, overrides: Overrides) -> tuple[int | None, list[Remark]]:
    """Add the rows up to the next header. Returns where that is, and the titles above it."""
    odd: list[int] = []  # the rows since the last one with a T or a p
    for position in range(first, len(grid.rows)):
        cells = grid.rows[position][1]
        is_data = _has_reading(cells, block.headings)
        if is_data and is_comment(cells):  # a label such as "#3" in a full row is no comment
            is_data = not block.headings[0].role and (len(cells) >= len(block.names) or not grid.delimiter)
        if is_data:
            if odd:
                block.remarks += _sort_odd(block, grid, odd, "data")
            block.rows.append(grid.rows[position])
            odd = []
        elif _starts_table(grid.rows, position, overrides):
            return position, _sort_odd(block, grid, odd, "header")
        else:
            odd.append(position)
    block.remarks += _sort_odd(block, grid, odd, "end")
    return None, []


def _sort_odd(block: Block, grid: Grid, odd: list[int], before: str) -> list[Remark]:
    """A row with no T or p stays as a bad row, unless it stands apart as a title or a footnote does."""
    named = [place for place, name in enumerate(block.names) if name]
    remarks, apart = [], False
    for position in odd:
        number, cells = grid.rows[position]
        texts = [cell for cell in cells if cell]
        apart = (apart and before != "data") or number > grid.rows[position - 1][0] + 1
        numbers = sum(is_reading(text) or bool(SPREADSHEET_ERROR.fullmatch(text)) for text in set(texts))
        lone = len(set(texts)) == 1 or grid.aligned
        spans = len(named) > 1 and (len(cells) == 1 if grid.delimiter else len(texts) > 1)
        if before == "data":
            title = lone and (apart or spans)
        else:
            title = apart or before == "header" or (lone and (spans or len(" ".join(texts).split()) > 2))
        outside = not any(cell_at(cells, place) for place in named)
        passed = (title and not numbers) or outside or is_comment(cells) or _is_rule(cells)
        if not passed:
            block.rows.append((number, cells))
        if passed or numbers < 2:  # or else it is a row of data that lacks its T and p
            remarks.append(Remark(number, cells))
    return remarks


def _is_rule(cells: list[str]) -> bool:
    return bool(re.fullmatch(r"[-=_#:+* ]{3,}", "".join(cells))) and not all(len(cell) < 2 for cell in cells)


def _starts_table(rows: list[Row], position: int, overrides: Overrides) -> bool:
    cells = rows[position][1]
    headings = _as_header(cells, overrides)
    states = [heading for heading in headings if heading.role in ("T", "p")]
    if not any(heading.valid or not heading.loose for heading in states):
        return False
    if is_comment(cells) or sum(map(bool, cells)) == 1:  # a remark may mention a pressure
        below = [row for _, row in rows[position + 1 : position + 3] if _has_reading(row, headings)]
        return bool(below) and _filled(below[0]) <= len(headings) and (len(states) > 1 or not states[0].loose)
    return True


def _open(rows: list[Row], start: int, above: list[Remark], aligned: bool, overrides: Overrides) -> tuple[Block, int]:
    """The headings, joined to the units or names under them and to the groups over them; and the next row."""
    number, names = rows[start][0], _names(rows[start][1])
    own, end = names, start + 1
    while end < min(len(rows), start + 4) and (joined := join_below(names, rows[end][1], aligned, overrides)):
        names, end = joined, end + 1
    if above and not aligned and 0 < above[-1].row == number - 1 and not is_comment(above[-1].cells):
        names = join_above(names, above[-1].cells)
    own = own + [""] * (len(names) - len(own))
    if sum(map(bool, names)) > MAX_COLUMNS:
        raise InputError(f"has more than {MAX_COLUMNS} columns, which is the limit. Keep those that matter.")
    names = [" ".join(name.split()) if "\n" in name else name for name in names]
    said = [
        overrides.said(name, short, f"column {place}", f"{name} (column {place})")
        for place, (name, short) in enumerate(zip(names, own, strict=True), 1)
    ]
    headings = [classify(name if meaning is None else meaning) for name, meaning in zip(names, said, strict=True)]
    for name, beside, meaning, heading in zip(names, [*names[1:], ""], said, headings, strict=True):
        if heading.role in ("solute", "aqueous", "component") and meaning is None and BARE.fullmatch(beside):
            raise InputError(f"row {number}: {name!r} has its value beside it. Put the value in every row under it.")
        if meaning and (heading.role in ("", "stranger") or "?" in heading.role):
            raise InputError(
                f"--column: {meaning!r}, given for {name!r}, is not understood either. "
                "Write a quantity or a known component and its unit, such as p (bar) or MEG (wt %)."
            )
    return Block(number, names, headings, [meaning is not None for meaning in said]), end
