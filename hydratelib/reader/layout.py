"""Which rows of a file are headers, which are data, and which are titles or remarks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile, zip_longest

from hydratelib.core.errors import InputError

from .cells import Grid
from .header import Heading, classify
from .limits import MAX_COLUMNS, MAX_ROWS, MAX_TABLES, too_long
from .numbers import BLANKS, SPREADSHEET_ERROR, is_number, is_reading
from .overrides import Overrides
from .units import UNITS, is_unit, share_unit, unit_key
from .workbook import Row

_BARE = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_STATE = ("T", "p", "T?", "p?")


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


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//")) and not SPREADSHEET_ERROR.fullmatch(cells[0])


def _names(cells: list[str]) -> list[str]:
    return [re.sub(r"^#\s*(?=\S)", "", cells[0]), *cells[1:]]


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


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
        classify(overrides.meaning(name)) if name and not _BARE.fullmatch(name) else Heading()
        for name in _names(cells[: _filled(cells)] or [""])
    ]
    states = [place for place, heading in enumerate(headings) if heading.role in _STATE]
    keyed = any(is_reading(_cell(cells, place + 1)) for place in states[:1])
    return headings if states and not keyed else []


def _is_sure(headings: list[Heading]) -> bool:
    """Whether these are more than words of a title, such as "Pressure log"."""
    return any(heading.role in ("T", "p") and (heading.unit or not heading.loose) for heading in headings)


def _merit(cells: list[str], headings: list[Heading], below: Sequence[list[str]] = ()) -> tuple[float, ...]:
    """How good a header a row is, given the rows of data under it. The first numbers count most."""
    known = [heading for heading in headings if heading.role not in ("", "stranger") and "?" not in heading.role]
    equal = sum(len(row) == len(cells) for row in below)
    ragged = sum(len(row) != len(cells) and len(row) > 1 and _filled(row) <= len(cells) for row in below)
    return (
        2 * (equal + ragged) >= len(below) > 0,
        sum(heading.valid for heading in known),
        not any(re.search(r"[,;\t|]", cell) for cell in cells),  # which would mean another delimiter
        2 * equal > len(below),
        len(known),
        sum(not heading.loose for heading in known),
        not _is_comment(cells),
        equal / max(len(below), 1),
    )


def _has_reading(cells: list[str], headings: list[Heading]) -> bool:
    return any(
        heading.role in _STATE and (_BARE.fullmatch(cell) or is_reading(cell))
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
            below = [cells, *(row for _, row in rest if not _is_comment(row))]
            found.append(((2, *_merit(rows[at][1], candidates[at], below), -unsplit), at))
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
        if is_data and _is_comment(cells):  # a label such as "#3" in a full row is no comment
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
        outside = not any(_cell(cells, place) for place in named)
        passed = (title and not numbers) or outside or _is_comment(cells) or _is_rule(cells)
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
    if _is_comment(cells) or sum(map(bool, cells)) == 1:  # a remark may mention a pressure
        below = [row for _, row in rows[position + 1 : position + 3] if _has_reading(row, headings)]
        return bool(below) and _filled(below[0]) <= len(headings) and (len(states) > 1 or not states[0].loose)
    return True


def _open(rows: list[Row], start: int, above: list[Remark], aligned: bool, overrides: Overrides) -> tuple[Block, int]:
    """The headings, joined to the units or names under them and to the groups over them; and the next row."""
    number, names = rows[start][0], _names(rows[start][1])
    own, end = names, start + 1
    while end < min(len(rows), start + 4) and (joined := _join_below(names, rows[end][1], aligned, overrides)):
        names, end = joined, end + 1
    if above and not aligned and 0 < above[-1].row == number - 1 and not _is_comment(above[-1].cells):
        names = _join_above(names, above[-1].cells)
    own = own + [""] * (len(names) - len(own))
    if sum(map(bool, names)) > MAX_COLUMNS:
        raise InputError(f"has more than {MAX_COLUMNS} columns, which is the limit. Keep those that matter.")
    names = [" ".join(name.split()) if "\n" in name else name for name in names]
    said = [
        overrides.said(name, short, f"column {place}", f"{name} (column {place})")
        for place, (name, short) in enumerate(zip(names, own, strict=True), 1)
    ]
    headings = [classify(name if meaning is None else meaning) for name, meaning in zip(names, said, strict=True)]
    for name, meaning, heading in zip(names, said, headings, strict=True):
        if meaning and (heading.role in ("", "stranger") or "?" in heading.role):
            raise InputError(
                f"--column: {meaning!r}, given for {name!r}, is not understood either. "
                "Write a quantity or a known component and its unit, such as p (bar) or MEG (wt %)."
            )
    return Block(number, names, headings, [meaning is not None for meaning in said]), end


def _spread(cells: list[str], under: list[str]) -> list[str]:
    """A group heading reaches to the right over the empty cells, as far as there are headings under it."""
    groups, group = [], ""
    for cell, below in zip_longest(cells, under, fillvalue=""):
        group = cell or (group if below else "")
        groups.append(group)
    return groups


def _join_below(names: list[str], cells: list[str], aligned: bool, overrides: Overrides) -> list[str] | None:
    """The headings joined to the row under them, if that holds their units, or the names that they group."""
    if aligned and len(cells) != len(names):
        return None
    below = [cell.lstrip("#").strip() for cell in cells]
    below = [cell[1:-1].strip() if re.fullmatch(r"\([^()]*\)|\[[^][]*\]", cell) else cell for cell in below]
    pairs = [
        (name, classify(overrides.meaning(name)), "" if cell.lower() in BLANKS or cell == name else cell)
        for name, cell in zip_longest(names, below, fillvalue="")
    ]
    if any(
        is_number(cell) and (heading.role in _STATE or _BARE.fullmatch(cell)) and cell != "1"
        for _, heading, cell in pairs
    ):
        return None
    units = any(
        (heading.role and is_unit(cell))
        or (heading.role in ("T", "p") and cell and not heading.unit and not heading.loose)
        for _, heading, cell in pairs
    )
    members = [(name, heading) for name, heading, cell in pairs if classify(cell).role in ("component", "solute")]
    grouped = any(not name or heading.role not in ("", "gas", "aqueous", "promoter") for name, heading in members)
    grouped |= len(members) > 1 and len({name for name, _ in members}) < len(members)
    grouped |= any(heading.share.scale for _, heading in members)
    repeated = (
        not any(cell for _, _, cell in pairs)
        and names != cells
        and any(a == b != "" for a, b in zip(names, cells, strict=False))
    )
    if not (units or repeated or (grouped and not _is_comment(cells))):
        return None
    groups = _spread(names, [cell for _, _, cell in pairs])
    return [_joined(name, group, cell) for (name, _, cell), group in zip(pairs, groups, strict=True)]


def _joined(name: str, group: str, below: str) -> str:
    heading, lower = classify(name), classify(below)
    if not below or (heading.role in UNITS and heading.unit and heading.unit == unit_key(below)):
        return name
    if lower.species or lower.valid:
        return _under(group, below)
    if heading.valid and is_unit(below):
        raise InputError(f"column {name!r} has {below!r} in the units row. Keep one unit.")
    if heading.role in ("gas", "aqueous", "promoter") and not is_unit(below):
        return name
    return f"{name or group} ({below})".strip()


def _under(group: str, name: str) -> str:
    """A heading with what its group adds: a unit for a name, or a name for a unit."""
    heading, over = classify(name), classify(group)
    if not group or group == name or heading.valid:
        return name
    if heading.role in ("T", "p"):
        return f"{name} ({group.strip('()[]')})" if not heading.unit and is_unit(group) else name
    if heading.role in ("amount", "") and over.role in ("component", "solute") and is_unit(name):
        return f"{group} ({name.strip('()[]')})"
    if over.role in ("T", "p") or heading.role in ("gas", "promoter", "compounds", "unit") or "?" in heading.role:
        return name
    text = _group_unit(group)
    share = share_unit(text)
    if not share or not (share.scale or share.basis) or heading.share.basis or heading.share.trace:
        return name
    if (over.role == "gas" and heading.role == "solute") or (over.role == "aqueous" and heading.role == "component"):
        return name  # the group has ended
    return f"{name} ({text})" if name and (heading.share.scale is None or share.basis) else name


def _group_unit(group: str) -> str:
    """The end of a heading such as "Feed gas / mol %" that is a unit."""
    if inner := re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", group):
        return inner[1].strip()
    ends = [group[word.start() :] for word in re.finditer(r"(?<![^\s,:/_])\S", group[:120])]
    return next((end for end in ends if len(end) > 1 or end in ("%", group) if is_unit(end)), "")


def _join_above(names: list[str], cells: list[str]) -> list[str]:
    """The headings with the units of the groups over them. A group ends at a T or a p that it does not start at."""
    joined, group = [], ""
    for name, cell in zip_longest(names, cells[: len(names)], fillvalue=""):
        is_state = classify(name).role in _STATE
        group = cell or ("" if is_state or not name else group)
        joined.append(_under(group, name) if name else cell if classify(cell).role else "")
        group = "" if is_state else group
    return joined
