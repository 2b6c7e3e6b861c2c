"""From the bytes of a file to rows of text cells: workbooks, encodings and delimiters."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from hydratelib.core.errors import InputError

from .header import header_score

MAX_ROWS = 1_000_000
MAX_BYTES = 500_000_000  # of a file, or of a workbook once unpacked
PREAMBLE = 200  # the header stands within this many rows of the top

Row = tuple[int, list[str]]  # its number in the file, and its cells

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_END = "\uffff"  # a last line of our own: if a cell swallows it, a quotation mark was left open
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949"]
_WORD = re.compile(r'"([^"]*)"|(#?\S+(?: ?/ \S+| +[(\[][^)\]]*[)\]])?)')  # "T (K)" and "T / K" are one word


@dataclass
class Grid:
    """The rows that hold anything, and which of them is the header."""

    rows: list[Row]
    header: int
    aligned: bool  # spaces part the cells, so an empty cell cannot be seen
    notes: list[str]


def too_long() -> InputError:
    return InputError(f"more than {MAX_ROWS:,} rows, which is the limit. Split it into smaller files.")


def load(path: Path, encoding: str | None, sheet: str | None) -> Grid:
    """Read a text file or a workbook, whatever its name says."""
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
        if max(path.stat().st_size, len(data)) > MAX_BYTES:
            raise InputError(f"larger than {MAX_BYTES // 10**6} MB, which is the limit. Split it.")
    except OSError as error:
        raise InputError(f"cannot be opened ({error.strerror}). Check the path.") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, sheet)
    text, notes = _decode(data, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + PREAMBLE:
        raise too_long()
    top = text[:1_000_000]
    # Of the ways to split a line, the right one shows the most known headings.
    found = {mark: _find_header(islice(_split(top, mark), PREAMBLE)) for mark in ("\t", ";", ",", "|", "  ", " ")}
    mark = max(found, key=lambda mark: found[mark][0])
    return Grid(list(_split(text, mark, strict=True)), _header(*found[mark]), mark.isspace() and mark != "\t", notes)


def _find_header(rows: Iterable[Row]) -> tuple[tuple[int, ...], int]:
    scores = [header_score(cells) for _, cells in rows] or [(0,)]
    return max(scores), scores.index(max(scores))


def _header(score: tuple[int, ...], position: int) -> int:
    if not score[0]:
        raise InputError(
            "no header row with a temperature or a pressure was found. "
            "Put headings such as T_K and p_MPa, or T (°C) and p (bar), above the numbers."
        )
    return position


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:2000].count(0) > len(data[:2000]) // 4:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is not known. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError:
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
            line = re.sub(r"^#\s+", "#", line.strip())
            line = re.sub(r"\s+# .*", "", line)
            if line and mark == " ":
                yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
            elif line:
                yield number, re.split(r"\s{2,}|\t", line)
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
            if any(_END in cell or (cell.count("\n") > 1 and _holds_rows(cell, mark)) for cell in cells):
                raise csv.Error
            if any(cells := [cell.strip() for cell in cells]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(f"row {number} opens a quotation mark that never closes. Remove it.") from None


def _holds_rows(cell: str, mark: str) -> bool:
    """Whether a cell of several lines is really the rest of the table."""
    return all(mark in line and re.search(r"\d", line) for line in cell.strip().split("\n")[1:])


def _workbook(data: bytes, sheet: str | None) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    grids = {}
    try:
        if data.startswith(b"PK") and sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).filelist) > MAX_BYTES:
            raise InputError(f"unpacks to more than {MAX_BYTES // 10**6} MB, which is the limit. Split it.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(f"has no sheet {sheet!r}. Choose from {', '.join(book.sheet_names)}.")
        for name in book.sheet_names if sheet is None else [sheet]:
            page = book.get_sheet_by_name(name)
            if page.height > MAX_ROWS + PREAMBLE:
                raise too_long()
            texts = ([_text(value) for value in row] for row in page.to_python(skip_empty_area=False))
            rows = [(number, cells) for number, cells in enumerate(texts, 1) if any(cells)]
            grids[name] = rows, *_find_header(rows[:PREAMBLE])
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"is not a workbook that can be read ({error}). Save it as CSV or .xlsx.") from None
    tables = [name for name, (_, score, _) in grids.items() if score[0]]
    if len(tables) > 1:
        raise InputError(f"has tables on the sheets {', '.join(tables)}. Name one with --sheet or sheet=.")
    rows, score, position = grids[tables[0]] if tables else ([], (0,), 0)
    return Grid(rows, _header(score, position), False, [])


def _text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()
