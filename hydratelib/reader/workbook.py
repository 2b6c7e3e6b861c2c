"""A workbook's sheets as they are shown: merged cells, per-cent formats and error values.

Each format's reader yields only the cells that hold something, so memory follows those.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from hydratelib.core.errors import InputError, name_rows

from .limits import MAX_BYTES, MAX_ROWS, PREAMBLE, check_spread, too_long

Row = tuple[int, list[str]]  # its number in the file, and its cells
Choose = Callable[[list[str]], list[str]]  # the sheets to read, of those that there are

NOT_CALCULATED = "#NOT CALCULATED!"  # a formula that was saved without its value


@dataclass
class Worksheet:
    name: str
    hidden: bool = False
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # by row and column, both from 1
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # left, top, right, bottom
    hidden_rows: set[int] = field(default_factory=set)
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self.cells.setdefault(row, {})[column] = text
            if len(self.cells) > MAX_ROWS + PREAMBLE:
                raise too_long()

    def finish(self) -> "Worksheet":
        """Give each cell of a merged range its value, and close the gaps between far columns."""
        numbers, columns = sorted(self.cells), sorted({column for row in self.cells.values() for column in row})
        filled, places = sum(map(len, self.cells.values())), 0
        for left, top, right, bottom in self.merged:
            if text := self.cells.get(top, {}).get(left):
                across = columns[bisect_left(columns, left) : bisect_right(columns, right)]
                down = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
                check_spread(places := places + len(across) * len(down), filled)
                for number in down:
                    self.cells[number] |= dict.fromkeys(across, text)
        place, last = {}, 0
        for column in columns:
            place[column] = last = column if column <= 100 else min(column, last + 2)
        check_spread(sum(place[max(row)] for row in self.cells.values()), filled)
        for number in numbers:
            row = self.cells.pop(number)
            texts = [""] * place[max(row)]
            for column, text in row.items():
                texts[place[column] - 1] = text
            self.rows.append((number, texts))
        if hidden := [number for number in numbers if number in self.hidden_rows]:
            self.notes.append(f"hides {name_rows(hidden)}, read all the same. Delete what should not count.")
        return self


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, wanted: str | None) -> list[Worksheet]:
    """The sheet that is `wanted`, or else all."""

    def choose(names: list[str]) -> list[str]:
        if wanted is not None and wanted not in names:
            raise InputError(f"has no sheet {wanted!r}. Choose from {', '.join(names)}.")
        return names if wanted is None else [wanted]

    try:
        reader = _xls
        if data.startswith(b"PK"):
            parts = zipfile.ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in parts.filelist) > MAX_BYTES:
                raise InputError(f"unpacks to more than {MAX_BYTES // 10**6} MB, which is the limit. Split it.")
            reader = _ods if "content.xml" in parts.namelist() else _xlsx
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            return [sheet.finish() for sheet in reader(data, choose)]
    except (InputError, ImportError):
        raise
    except Exception as error:  # a damaged file fails in these libraries in any number of ways
        raise InputError(f"is not a workbook that can be read ({error!s:.80}). Save it as CSV or .xlsx.") from None


@lru_cache(maxsize=256)
def _look(number_format: str) -> tuple[float, str]:
    """The factor by which a number format scales what it shows, and the unit that it puts behind."""
    section = re.sub(r"\[[^\]]*\]|[_*].", "", number_format).split(";")[0]
    code = re.sub(r'"[^"]*"|\\.', "", section)
    literals = re.findall(r'"([^"]*)"|\\(.)', re.sub(r'^(?:"[^"]*"|\\.)*', "", section))
    unit = "".join(quoted or escaped for quoted, escaped in literals).strip()
    thousands = len(commas[1]) if (commas := re.search(r"[0#](,+)(?![0#,?])", code)) else 0
    if "%" in code:
        return 100.0, f"% {unit}".strip()
    return 1e-3**thousands, f" {unit}" if re.search(r"[^\W\d]|[%‰]", unit) else ""


def _shown(value: object, number_format: str = "") -> str:
    """A cell as text. A number keeps all its digits, however few are shown."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip().removesuffix(" 00:00:00")
    factor, unit = _look(number_format)
    return f"{value * factor:.15g}{unit}"


def _xlsx(data: bytes, choose: Choose) -> Iterator[Worksheet]:
    """Through openpyxl's streaming parser: its public readers either drop merged ranges or fill in every cell."""
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Element) -> dict[str, Any]:
            cell = super().parse_cell(element)
            if cell["value"] is None and cell["data_type"] == "n" and element.find(FORMULA_TAG) is not None:
                cell["value"] = NOT_CALCULATED
            return cell

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formats: dict[int, str] = {}
    for name in choose([page.title for page in book.worksheets]):
        page = book[name]
        sheet = Worksheet(name, page.sheet_state != "visible")
        parser = Parser(page._get_source(), page._shared_strings, True, book.epoch, book._date_formats)
        for _, cells in parser.parse():
            for cell in cells:
                if (style := cell["style_id"]) not in formats:
                    formats[style] = ReadOnlyCell(page, **cell).number_format
                sheet.put(cell["row"], cell["column"], _shown(cell["value"], formats[style]))
        sheet.merged = [area.bounds for area in parser.merged_cells.mergeCell] if parser.merged_cells else []
        sheet.hidden_rows = {int(n) for n, row in parser.row_dimensions.items() if row.get("hidden") in ("1", "true")}
        yield sheet


def _xls(data: bytes, choose: Choose) -> Iterator[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    for name in choose(book.sheet_names()):
        page = book.sheet_by_name(name)
        sheet = Worksheet(name, bool(page.visibility))
        for number in range(page.nrows):
            for column, cell in enumerate(page.row(number), 1):
                value, style = cell.value, None
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code[value]
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    value = xlrd.xldate_as_datetime(value, book.datemode)
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                sheet.put(number + 1, column, _shown(value, (style and style.format_str) or ""))
        sheet.merged = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in page.merged_cells]
        sheet.hidden_rows = {number + 1 for number, row in page.rowinfo_map.items() if row.hidden}
        yield sheet


def _ods(data: bytes, choose: Choose) -> Iterator[Worksheet]:
    """OpenDocument stores each cell's type and text, and writes a run of equal cells or rows once."""
    found, sheet, number, places, filled = {}, Worksheet(""), 1, 0, 0
    for _, element in iterparse(io.BytesIO(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))):
        if element.tag.endswith("}table"):
            sheet.name = _attributes(element)["name"]
            found[sheet.name], sheet, number = sheet, Worksheet(""), 1
        elif element.tag.endswith("}table-row"):
            height, column = int(_attributes(element).get("number-rows-repeated", 1)), 1
            for cell in element:
                about = _attributes(cell)
                width = int(about.get("number-columns-repeated", 1))
                if text := _ods_text(cell, about):
                    check_spread(places := places + height * width, filled := filled + 1)
                    for place in range(height * width):
                        sheet.put(number + place // width, column + place % width, text)
                    across, down = (int(about.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
                    sheet.merged += [(column, number, column + across - 1, number + down - 1)] * (across * down > 1)
                column += width
            number += height
            element.clear()
    return (found[name] for name in choose(list(found)))


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _ods_text(cell: Element, about: dict[str, str]) -> str:
    text = " ".join("".join(line.itertext()) for line in cell if line.tag.endswith("}p")).strip()
    if "value" not in about or text.startswith(("#", "Err:")):
        return text or NOT_CALCULATED * ("formula" in about and "value-type" not in about)
    return _shown(float(about["value"]), "0%" * (about.get("value-type") == "percentage"))
