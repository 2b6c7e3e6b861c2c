"""The binary workbook. Calamine gives the values; what it drops is taken from the records of [MS-XLSB]."""

from collections.abc import Iterator
from io import BytesIO
from struct import iter_unpack, unpack_from
from zipfile import ZipFile

from python_calamine import CalamineWorkbook
from xlrd import error_text_from_code

from .limits import MAX_ROWS, PREAMBLE, check_spread, too_long
from .worksheet import BUILT_IN, Choose, Worksheet, in_runs, shown
from .xlsx import links

_MAIN = "xl/workbook.bin"
_ROW, _SHARED, _STRING, _FONT, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, 7, 19, 43, 44, 47, 156, 176, 617
_FILLED, _ERRORS = range(2, 12), (3, 11)  # the records of cells


def _records(book: ZipFile, part: str | None) -> Iterator[tuple[int, bytes]]:
    """Each begins with its kind and its length, written seven bits to a byte."""
    data = BytesIO(book.read(part) if part else b"")

    def number() -> int:
        (byte,) = data.read(1) or b"\0"
        return byte if byte < 128 else byte - 128 + 128 * number()

    while (kind := number(), size := number()) != (0, 0):
        yield kind, data.read(size)


def _string(record: bytes, at: int) -> tuple[str, bytes]:
    """The one that starts here, and the rest of the record."""
    end = at + 4 + 2 * unpack_from("<I", record, at)[0]
    return record[at + 4 : end].decode("utf-16-le"), record[end:]


def _styles(book: ZipFile, part: str | None) -> tuple[dict[int, str], list[bool]]:
    """The number format of each cell style, and whether each font is raised."""
    codes, formats, raised = dict(BUILT_IN), list[str](), []
    for kind, record in _records(book, part):
        if kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _string(record, 2)[0]
        elif kind == _FONT:
            raised.append(record[6] == 1)
        elif kind == _CELL_STYLES:
            formats.clear()  # those before are named styles
        elif kind == _STYLE:
            formats.append(codes.get(unpack_from("<H", record, 2)[0], ""))
    return dict(enumerate(formats)), raised


def _scan(book: ZipFile, part: str | None, sheet: Worksheet, rich: dict[int, str]) -> dict[tuple[int, int], int]:
    """Gives the sheet its errors, raised text, merged cells and hidden rows. Returns the style of each filled cell."""
    styles, rows, row = {}, set(), 0
    for kind, record in _records(book, part):
        if kind == _ROW:
            row = unpack_from("<I", record)[0] + 1
            if record[11] & 16:
                sheet.hidden_rows.add(row)
        elif kind == _MERGED:
            top, bottom, left, right = (place + 1 for place in unpack_from("<4I", record))
            sheet.merged.append((left, top, right, bottom))
        elif kind in _FILLED:
            column, styles[row, column + 1] = unpack_from("<IH", record)
            if kind in _ERRORS:
                sheet.put(row, column + 1, error_text_from_code.get(record[8], "#N/A"))
            elif kind == _SHARED:
                sheet.put(row, column + 1, rich.get(unpack_from("<I", record, 8)[0], ""))
            rows.add(row)
            if len(rows) > MAX_ROWS + PREAMBLE:
                raise too_long()
    check_spread(max(rows, default=0) * max((column for _, column in styles), default=0), len(styles))
    return styles


def worksheets(book: ZipFile, choose: Choose, data: bytes) -> Iterator[Worksheet]:
    parts, about, rich = links(book, _MAIN), {}, {}
    formats, raised = _styles(book, parts.get("styles"))
    for record in (record for kind, record in _records(book, _MAIN) if kind == _SHEET):
        link, rest = _string(record, 8)
        about[_string(rest, 0)[0]] = parts.get(link), bool(record[0])
    for at, record in enumerate(each for kind, each in _records(book, parts.get("sharedStrings")) if kind == _STRING):
        if record[0] & 1:  # in runs of several fonts
            text, rest = _string(record, 1)
            runs = iter_unpack("<HH", rest[4 : 4 + 4 * unpack_from("<I", rest)[0]])
            rich[at] = in_runs(text, [(start, raised[font]) for start, font in runs])
    values = CalamineWorkbook.from_filelike(BytesIO(data))
    for name in choose(list(about)):
        styles = _scan(book, about[name][0], sheet := Worksheet(name, about[name][1]), rich)
        rows = values.get_sheet_by_name(name).to_python(skip_empty_area=False) if styles else []  # a chart has none
        for row, cells in enumerate(rows, 1):
            for column, value in enumerate(cells, 1):
                if column not in sheet.cells.get(row, ()):
                    sheet.put(row, column, shown(value, formats.get(styles.get((row, column), 0), "")))
        yield sheet
