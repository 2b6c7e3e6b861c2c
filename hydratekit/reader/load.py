"""The stage load: from the bytes of a file to a grid of text cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from hydratelib.core.errors import InputError

from .limits import MAX_BYTES, MAX_ROWS, PREAMBLE, too_long
from .numbers import SPREADSHEET_ERROR
from .workbook import is_workbook, sheets
from .worksheet import Row as Row

DELIMITERS = ("\t", ";", ",", "|", "  ", " ")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_END = "\uffff"  # a last line of our own: if a cell swallows it, a quotation mark was left open
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949"]
# T (K), T / K and 5 ± 1 are one word
_WORD = re.compile(r'"([^"]{0,999})"|(\S+(?: ?[/±] \S+| {1,9}[(\[][^)\]]{0,99}[)\]])?)')


@dataclass
class Grid:
    """The rows that hold anything."""

    rows: list[Row]
    delimiter: str = ""  # none in a workbook
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    hidden: bool = False

    @property
    def aligned(self) -> bool:
        """Spaces part the cells, so an empty cell cannot be seen."""
        return self.delimiter in (" ", "  ")


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//")) and not SPREADSHEET_ERROR.fullmatch(cells[0])


def is_next(upper: Row, number: int) -> bool:
    """Whether no empty row lies between a row and that of this number. A cell that wraps takes several lines."""
    return 0 < number - upper[0] <= 1 + sum(cell.count("\n") for cell in upper[1])


def cell_at(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def load(path: Path, encoding: str | None, sheet: str | None) -> tuple[str | list[Grid], list[str]]:
    """The text of a file or the sheets of a workbook, whatever its name says; and a note on a guessed encoding."""
    data = _bytes(path)
    if is_workbook(data):
        return [Grid(page.rows, "", page.notes, page.name, page.hidden) for page in sheets(data, sheet)], []
    text, notes = _decode(data, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + PREAMBLE:
        raise too_long()
    return text, notes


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
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * lenient.count("\ufffd"):  # UTF-8 with a stray byte
        return "utf-8"
    best = from_bytes(data, cp_isolation=_CODE_PAGES).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    return best.encoding if best else "cp1252"


def split(text: str, mark: str, strict: bool = False) -> Iterator[Row]:
    """The rows of a text whose cells this mark parts. Unless `strict`, they end where a quotation is left open."""
    lines = io.StringIO(text, newline=None)
    return _split_at_spaces(lines, mark) if mark in (" ", "  ") else _split_csv(lines, mark, strict)


def _split_at_spaces(lines: Iterator[str], mark: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        line = line.strip()
        line = "#" + line[1:].lstrip() if line.startswith("#") else line
        line, _, comment = line.replace("\t# ", " # ").partition(" # ")
        if line and mark == " ":
            yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
        elif line:
            yield number, [cell.strip() for cell in line.replace("\t", "  ").split("  ") if cell.strip()]
        if comment:
            yield number, ["#" + comment]


def _split_csv(lines: Iterator[str], mark: str, strict: bool) -> Iterator[Row]:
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
    return cell.count("\n") > 1 and all(mark in line and any(map(str.isdigit, line)) for line in below)
