"""From the bytes of a file to rows of text cells: encodings and delimiters."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path

from hydratelib.core.errors import InputError

from .limits import MAX_BYTES, MAX_ROWS, PREAMBLE, too_long
from .names import solutes_named, states_solution
from .numbers import SPREADSHEET_ERROR
from .workbook import Row, is_workbook, sheets

# Given the first rows: how much they look like the table sought, and which is its header. A score that starts
# with zero means that there is no such table.
Finder = Callable[[list[Row]], tuple[tuple[float, ...], int]]

DELIMITERS = ("\t", ";", ",", "|", "  ", " ")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_END = "\uffff"  # a last line of our own: if a cell swallows it, a quotation mark was left open
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949"]
_WORD = re.compile(
    r'"([^"]{0,999})"|(\S+(?: ?[/±] \S+| {1,9}[(\[][^)\]]{0,99}[)\]])?)'
)  # T (K), T / K and 5 ± 1 are one word


@dataclass
class Grid:
    """The rows that hold anything, and which of them is the header."""

    rows: list[Row]
    header: int
    delimiter: str = ""  # none in a workbook
    notes: list[str] = field(default_factory=list)
    sheet: str = ""

    @property
    def aligned(self) -> bool:
        """Spaces part the cells, so an empty cell cannot be seen."""
        return self.delimiter in (" ", "  ")


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//")) and not SPREADSHEET_ERROR.fullmatch(cells[0])


def cell_at(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def load(
    path: Path, encoding: str | None, sheet: str | None, find: Finder, delimiters: Sequence[str] = DELIMITERS
) -> Grid | None:
    """A text file or a workbook, whatever its name says, split in the way that `find` scores highest."""
    data = _bytes(path)
    if is_workbook(data):
        return _workbook(data, sheet, find)
    text, notes = _decode(data, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + PREAMBLE:
        raise too_long()
    top = text[:1_000_000]
    found = {}
    for mark in delimiters:
        score, header = found[mark] = find(rows := list(islice(_split(top, mark), PREAMBLE)))
        counts = [len(cells) for _, cells in rows[header : header + 2]]
        if mark in "\t;|" and score[0] and counts[0] > 1 and counts.count(counts[0]) == 2:
            delimiters = [other for other in delimiters if other.strip(" ")]  # spaces are then inside the cells
    found = {mark: found[mark] for mark in delimiters}
    mark = max(found, key=lambda mark: found[mark][0])
    score, header = found[mark]
    return Grid(list(_split(text, mark, strict=True)), header, mark, notes) if score[0] else None


def read_text(path: Path, encoding: str | None) -> tuple[str, list[str]]:
    """A text file, and a note if its encoding had to be guessed."""
    return _decode(_bytes(path), encoding)


def _bytes(path: Path) -> bytes:
    """In pieces, since a pipe has no size and one large request would reserve its memory."""
    pieces: list[bytes] = []
    try:
        with path.open("rb") as file:
            while piece := file.read(1_000_000):
                pieces.append(piece)
                if max(path.stat().st_size, len(pieces) * 1_000_000) > MAX_BYTES:
                    raise InputError(f"larger than {MAX_BYTES // 10**6} MB, which is the limit. Split it.")
    except OSError as error:
        raise InputError(f"cannot be opened ({error.strerror}). Check the path.") from None
    return b"".join(pieces)


def _workbook(data: bytes, wanted: str | None, find: Finder) -> Grid | None:
    grids: dict[bool, list[Grid]] = {False: [], True: []}
    notes = []
    for sheet in sheets(data, wanted):
        score, header = find(sheet.rows[:PREAMBLE])
        if score[0]:
            grids[sheet.hidden].append(Grid(sheet.rows, header, "", sheet.notes, sheet.name))
        else:
            texts = (" ".join(filter(None, cells)) for _, cells in sheet.rows[:PREAMBLE])
            if text := next((text for text in texts if solutes_named(text) and states_solution(text)), None):
                notes.append(f"says {text!r:.80} on the sheet {sheet.name}, which is not read. Check the solution.")
    if len(tables := grids[False] or grids[True]) > 1:
        names = ", ".join(grid.sheet for grid in tables)
        raise InputError(f"has tables on the sheets {names}. Name one with --sheet or sheet=.")
    return replace(tables[0], notes=tables[0].notes + notes) if tables else None


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:2000].count(0) > len(data[:2000]) // 4:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is not known. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"is not valid {encoding}. Save it again as UTF-8.") from None
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes = [f"is not valid UTF-8 and was read as {encoding}. If its text looks wrong, name the encoding."]
    if "\0" in text:
        raise InputError("is neither text nor a workbook. Save it as CSV or .xlsx.")
    return text.replace("\ufeff", "").rstrip("\x1a"), notes


def _code_page(data: bytes) -> str:
    """Western unless the text runs to whole words of other letters: a lone ° or é fits most code pages."""
    from charset_normalizer import from_bytes

    lenient = data.decode("utf-8", errors="replace")
    if len(re.findall(r"[\x80-\ufffc]", lenient)) > 2 * lenient.count("\ufffd"):  # UTF-8 with a stray byte
        return "utf-8"
    best = from_bytes(data, cp_isolation=_CODE_PAGES).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    return best.encoding if best else "cp1252"


def _split(text: str, mark: str, strict: bool = False) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    if mark in (" ", "  "):
        for number, line in enumerate(lines, 1):
            line, *comment = re.split(r"\s# ", re.sub(r"^#\s+", "#", line.strip()), maxsplit=1)
            if line and mark == " ":
                yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
            elif line:
                yield number, re.split(r"\s{2,}|\t", line.rstrip())
            if comment:
                yield number, ["#" + comment[0]]
        return

    def closes(line: str) -> bool:
        return list(csv.reader([line, _END], delimiter=mark, skipinitialspace=True))[-1] == [_END]

    # A stray quotation mark in a comment must not swallow the rows below it.
    source = (line if line[0] != "#" or closes(line) else line.replace('"', "") for line in lines)
    reader, number = csv.reader(chain(source, [_END]), delimiter=mark, skipinitialspace=True), 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if reader.line_num > number and any(_END in cell or _holds_rows(cell, mark) for cell in cells):
                raise csv.Error
            if any(cells := [cell.strip() for cell in cells]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(f"row {number} opens a quotation mark that never closes. Remove it.") from None


def _holds_rows(cell: str, mark: str) -> bool:
    """Whether a cell of several lines is really the rest of the table."""
    below = cell.strip().split("\n")[1:]
    return cell.count("\n") > 1 and all(mark in line and re.search(r"\d", line) for line in below)
