"""Where the list of components stands in a report, what each row names, and what is written over each column."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from hydratelib.composition.names import recognise
from hydratelib.core.errors import InputError

from ..classify import classify
from ..column import Column, Role
from ..limits import MAX_COLUMNS, PREAMBLE
from ..load import DELIMITERS, Grid, Row, cell_at, is_next, load
from ..numbers import BLANKS, amount, decimal_marks, is_number, marks_of
from ..overrides import Overrides
from ..page import choose_grid
from ..prose import amounts_of, plain
from ..units import Share, share_unit
from ..vocabulary import WORDS, any_of, synonyms, words

GAS_ROLES = (Role.COMPONENT, Role.WATER, Role.TOTAL)
_FOOTNOTE = re.compile(r"(?:\([a-z1-9]\)|\[\w\]|[*†‡¹²³⁴-⁹⁾ᵃᵇᶜᵈᵉᶠ\s:=.])+$|^\*+")
_ALKANE = re.compile(r"((?:i|n|iso|neo) ?)?(meth?|eth?|prop|but|pent|hex|hept|oct)an[eo]?(s?)")
_FOREIGN = synonyms("species")
_CUT = re.compile(r"(?i)C(\d+) ?(?:-|–|to) ?C?\d+\+?|FC(\d+)")


class NoAnalysis(InputError):
    """The file is of another kind."""


@dataclass
class Line:
    number: int
    cells: list[str]
    name: str
    what: Column
    is_property: bool = False  # of the sample, as its heating value and its pressure are


@dataclass
class Report:
    lines: list[Line]
    names: int  # the column that names the components
    first: int  # the list runs from this line
    last: int  # to this one
    units: int | None  # the column that holds each row's unit
    headings: list[str]
    marks: str
    overrides: Overrides
    turned: bool  # the components stood across the columns
    aligned: bool

    @property
    def listed(self) -> list[Line]:
        return self.lines[self.first : self.last + 1]

    def refuse(self, line: Line, message: str) -> InputError:
        name = line.name or next(filter(None, line.cells), "")
        return InputError(f"{'column' if self.turned else 'row'} {line.number}, {name!r:.60}: {message}")


def is_amount(text: str) -> bool:
    try:
        return bool(text) and amount(text.lstrip(">≥"), Share(), ".").value >= 0
    except InputError:
        return False


def load_report(path: Path, encoding: str | None, sheet: str | None, overrides: Overrides) -> Grid:
    """The file, split and turned so that most components stand in one column with an amount beside them.

    A text that gives an amount of gas, over a list that is turned or on a sheet of notes, is put at the end.
    """

    def find(rows: list[Row]) -> tuple[tuple[float, ...], int]:
        (down, _), (across, _) = _name_column(_rejoined(rows), overrides), _name_column(_turned(rows, 30), overrides)
        return (max(down, across), down >= across), int(across > down)

    content, notes = load(path, encoding, sheet)
    grid, turned, _ = choose_grid(content, find, overrides, (*DELIMITERS[:-1], ":", "=", " "))
    if grid is None:
        raise NoAnalysis(
            "is no gas analysis. Put the components down the rows, by formula or name, under headings "
            "such as Component, mol %."
        )
    if len(grid.rows) > 10 * PREAMBLE:
        raise NoAnalysis("is too long for a gas analysis. Keep one analysis in the file.")
    grid.notes = notes + grid.notes
    top = _names_row(grid.rows) if turned else 0
    asides = [(number, " ".join(filter(None, cells))) for number, cells in grid.rows[:top]]
    for other in [] if isinstance(content, str) else content:
        if other.sheet != grid.sheet and not other.hidden and find(other.rows[:PREAMBLE])[0][0] < 2:
            asides += [(at, " ".join(filter(None, cells))) for at, cells in other.rows[:PREAMBLE]]
    if turned:
        grid.rows, grid.delimiter = _turned(grid.rows, MAX_COLUMNS), "turned"
    elif grid.aligned:  # where a header has nothing over the names, its first cell is a unit
        rows = _rejoined(grid.rows) if grid.delimiter == " " else grid.rows
        grid.rows = [(number, ["", *cells] if _is_unit(cells[0]) else cells) for number, cells in rows]
    grid.rows = _unwrapped(grid.rows) + [(number, [text]) for number, text in asides if amounts_of(text)]
    return grid


def _unwrapped(rows: list[Row]) -> list[Row]:
    """A name that runs over two rows, as "Hydrogen" over "sulfide", joins the row that has the amounts."""
    joined = rows[:1]
    for number, cells in rows[1:]:
        upper, lower = joined[-1][1], cells
        bare, full = (upper, lower) if sum(map(bool, upper)) == 1 else (lower, upper)
        at = next((place for place, cell in enumerate(bare) if cell), 0)
        name = f"{cell_at(upper, at)} {cell_at(lower, at)}"
        apart = {recognise(cell_at(upper, at)[:40]), recognise(cell_at(lower, at)[:40])}
        if sum(map(bool, bare)) == 1 and any(map(is_amount, full)) and recognise(name[:80]) not in {None, *apart}:
            joined[-1] = number, [*full[:at], name, *full[at + 1 :]]
        else:
            joined.append((number, cells))
    return joined


def _rejoined(rows: list[Row]) -> list[Row]:
    """Where single spaces part the cells, "Carbon dioxide" is still one name and "wt %" one heading."""
    joined = []
    for number, cells in rows:
        lengths = (n for n in (3, 2) if len(cells) > n and all(cell.isalpha() for cell in cells[1:n]))
        length = next((n for n in lengths if cells[0] and recognise(" ".join(cells[:n]))), 1)
        row = [" ".join(cells[:length])]
        for cell in cells[length:]:
            pair = f"{row[-1]} {cell}"
            row[-1:] = [pair] if cell and row[-1] and not _is_unit(row[-1]) and _is_unit(pair) else [row[-1], cell]
        joined.append((number, row))
    return joined


def _names_row(rows: list[Row]) -> int:
    """The position of the row that names most components."""
    counts = [sum(classify(cell).role is Role.COMPONENT for cell in cells[:PREAMBLE]) for _, cells in rows[:30]]
    return counts.index(max(counts)) if counts else 0


def _turned(rows: list[Row], most: int) -> list[Row]:
    """An analysis across the columns, turned to run down the rows. Titles above it are left out."""
    table = [cells for _, cells in rows[_names_row(rows) :]] or [[]]
    if most == MAX_COLUMNS < len(table):
        raise NoAnalysis(f"has more than {MAX_COLUMNS} samples. Give it a column of pressures or temperatures.")
    return [(at + 1, [cell_at(cells, at) for cells in table[:most]]) for at in range(min(len(table[0]), PREAMBLE))]


def _name_column(rows: list[Row], overrides: Overrides) -> tuple[int, int]:
    """How many distinct components stand in one column with an amount or a dash beside them, and which column."""
    found = {
        (place, heading.species)
        for _, cells in rows
        if any(is_amount(cell) or (cell and cell.lower() in BLANKS) for cell in cells[:50])
        for place, cell in enumerate(cells[:10])
        if not is_amount(cell) and (heading := _component(overrides.meaning(cell))).role is Role.COMPONENT
    }
    counts = Counter(sorted(place for place, _ in found)).most_common(1)
    return (counts[0][1], counts[0][0]) if counts else (0, 0)


def _component(name: str) -> Column:
    """Without its footnote. A range of heavy ends, such as C7-C9, goes by its lightest."""
    name = plain(name) if recognise(plain(name[:120])) else _FOOTNOTE.sub("", name[:120])  # CO² is not CO
    if (cut := _CUT.fullmatch(name)) and int(cut[1] or cut[2]) > 5:
        name = f"C{cut[1] or cut[2]}s"
    return own if (own := classify(name)).role in GAS_ROLES else classify(_english(name))


def _english(name: str) -> str:
    """The German, French or Spanish name of a main component in English. Any other name stays."""
    text = " ".join(words(name))
    if alkane := _ALKANE.fullmatch(text):
        stem = {"met": "meth", "et": "eth"}.get(alkane[2], alkane[2])
        return f"{alkane[1] or ''}{stem}ane{alkane[3]}{'+' if name.endswith('+') else ''}"
    return _FOREIGN.get(text, name)


def is_property(text: str) -> bool:
    """Whether these are words for what a laboratory says of a component or a sample, beside how much there is."""
    return any_of("property", "uncertainty").among(words(text)) or bool(set(text) & set("δΔ±"))


def _line(number: int, cells: list[str], names: int, overrides: Overrides) -> Line:
    """A row's component, by its name or else by the formula beside it."""
    name = cell_at(cells, names)
    if (said := overrides.said(name, name.rstrip(":= "))) is not None:
        return Line(number, cells, name, replace(classify(said), given=True))
    own = _component(name)
    sampling = own.role in (Role.T, Role.P) or WORDS["sampling"].among(words(name))
    if own.role not in GAS_ROLES and (sampling or is_property(name)):
        return Line(number, cells, name, own if own.role in (Role.T, Role.P) else Column(), is_property=True)
    beside = (_component(cell) for cell in (cell_at(cells, names + 1), *cells[:names]))
    found = next((each for each in (own, *beside) if each.role in (*GAS_ROLES, Role.WATER_IN_GAS)), own)
    return Line(number, cells, name, found)


def outline(grid: Grid, decimal: str | None, overrides: Overrides) -> Report:
    names = _name_column(grid.rows, overrides)[1]
    lines = [_line(number, cells, names, overrides) for number, cells in grid.rows]
    components = [at for at, line in enumerate(lines) if line.what.role is Role.COMPONENT]
    listed = [at for at in components if any(map(is_amount, lines[at].cells))]
    if not (main := [at for at in listed if not lines[at].what.share.trace] or listed):
        raise NoAnalysis("is no gas analysis: no component has an amount beside it.")
    total = next((at for at in range(main[0], len(lines)) if lines[at].what.role is Role.TOTAL), None)
    body = [lines[at].cells for at in main if total is None or at < total]
    places = [place for place, cell in enumerate(body[0]) if is_amount(cell)]

    def belongs(line: Line) -> bool:
        """Whether a row next to the known components is one of the list as well."""
        named = not line.is_property and bool(words(line.name)) and words(line.name)[:1] != ("sample",)
        named = named and words(line.name) not in WORDS["names"]
        return named and (line.what.role in GAS_ROLES or any(is_amount(cell_at(line.cells, at)) for at in places))

    first, last = main[0], main[-1] if total is None else total
    while first and belongs(lines[first - 1]) and is_next(grid.rows[first - 1], lines[first].number):
        first -= 1
    while total is None and last + 1 < len(lines) and belongs(lines[last + 1]):
        last += 1
    width = min(max(map(len, [*body, lines[first - 1].cells if first else []])), MAX_COLUMNS)
    units = next((at for at in range(min(width, 50)) if _holds_units([cell_at(cells, at) for cells in body])), None)
    numbers = [cell for cells in body for cell in cells if is_number(cell) and "pp" not in cell]
    marks = decimal_marks([cell for cell in numbers if not re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell)], [])
    headings = [_heading(lines[max(first - 3, 0) : first + 1], names, place) for place in range(width)]
    if not (overrides.prefix and marks):  # a command's second file keeps the mark that it shows
        marks = marks_of(decimal, marks)
    turned = grid.delimiter == "turned"
    return Report(lines, names, first, last, units, headings, marks, overrides, turned, grid.aligned)


def _is_unit(text: str) -> bool:
    return bool(0 < len(text) < 40 and not is_number(text) and (share := share_unit(text)) and share.scale)


def _holds_units(cells: list[str]) -> bool:
    return 2 * sum(map(_is_unit, cells)) > sum(map(bool, cells))


def _heading(lines: list[Line], names: int, place: int) -> str:
    """The text over a column, from the rows above the last of these. A group's heading reaches to the right."""
    texts: list[str] = []
    for line, below in zip(lines[-2::-1], lines[::-1], strict=False):
        own = cell_at(line.cells, place)
        keyed = line.is_property or (sum(map(bool, line.cells)) == 2 and line.name.endswith(":"))
        if texts and (keyed or not is_next((line.number, line.cells), below.number)):
            break
        if texts and not own:
            own = next((cell for cell in reversed(line.cells[names + 1 : place]) if cell), "")
        if own and own not in texts and not re.fullmatch(r"[-=_: ]+", own):
            texts.insert(0, own)
    return " ".join(texts)
