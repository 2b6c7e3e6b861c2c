"""The sheets of a workbook. Each format's reader yields only the cells that hold something, so memory follows those."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from hydratelib.core.errors import InputError

from . import xlsx
from .limits import MAX_BYTES, check_length, check_spread
from .worksheet import BUILT_IN, EPOCHS, NOT_CALCULATED, SCALED, Choose, Worksheet, attributes, in_runs, raised, shown


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class NoSuchSheet(InputError):
    """What was taken for the name of a sheet may be that of a sample."""


def sheets(data: bytes, wanted: str | None) -> list[Worksheet]:
    """The sheet that is `wanted`, or else all."""

    def choose(names: list[str]) -> list[str]:
        if wanted is not None and wanted not in names:
            raise NoSuchSheet(f"has no sheet {wanted!r}. Choose from {', '.join(names)}.")
        return names if wanted is None else [wanted]

    try:
        if not data.startswith(b"PK"):
            return [sheet.finish() for sheet in _xls(data, choose)]
        parts = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in parts.filelist) > MAX_BYTES:
            raise InputError(f"unpacks to more than {MAX_BYTES // 10**6} MB, which is the limit. Split it.")
        if "xl/workbook.bin" in parts.namelist():
            from . import xlsb  # whose libraries are slow to import

            return [sheet.finish() for sheet in xlsb.worksheets(parts, choose, data)]
        reader = _ods if "content.xml" in parts.namelist() else xlsx.worksheets
        return [sheet.finish() for sheet in reader(parts, choose)]
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in these libraries in any number of ways
        raise InputError(f"is not a workbook that can be read ({error!s:.80}). Save it as CSV or .xlsx.") from None


def _xls(data: bytes, choose: Choose) -> Iterator[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    by_xlwt = b"None".ljust(112) in data[:2000]  # its name for the author. It stores "" for each formula.
    for name in choose(book.sheet_names()):
        page = book.sheet_by_name(name)
        sheet = Worksheet(name, bool(page.visibility))
        for number in range(page.nrows):
            for column, cell in enumerate(page.row(number), 1):
                value, style = cell.value, book.format_map.get(book.xf_list[cell.xf_index].format_key)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code[value]
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif runs := page.rich_text_runlist_map.get((number, column - 1)):
                    value = in_runs(value, [(start, book.font_list[font].escapement == 1) for start, font in runs])
                elif cell.ctype == xlrd.XL_CELL_TEXT and not value and by_xlwt:
                    value = NOT_CALCULATED
                code = (style.format_str or BUILT_IN.get(style.format_key, "")) if style else ""
                sheet.put(number + 1, column, shown(value, code, EPOCHS[book.datemode]))
        sheet.merged = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in page.merged_cells]
        sheet.hidden_rows = {number + 1 for number, row in page.rowinfo_map.items() if row.hidden}
        yield sheet


def _ods(book: zipfile.ZipFile, choose: Choose) -> Iterator[Worksheet]:
    """OpenDocument stores each cell's type and text, and writes a run of equal cells or rows once."""
    found, sheet, number = {}, Worksheet(""), 1
    places = filled = 0
    raising: set[str] = set()  # the styles of superscripts
    check_length(book.open("content.xml"))
    for _, element in iterparse(book.open("content.xml")):
        if element.tag.endswith("}table"):
            sheet.name = attributes(element)["name"]
            found[sheet.name], sheet, number = sheet, Worksheet(""), 1
        elif element.tag.endswith("}style"):
            if any(re.match("super|[1-9]", attributes(each).get("text-position", "")) for each in element):
                raising.add(attributes(element)["name"])
        elif element.tag.endswith("}span") and attributes(element).get("style-name") in raising:
            element.text = raised(element.text or "")
        elif element.tag.endswith("}table-row"):
            height, column = int(attributes(element).get("number-rows-repeated", 1)), 1
            for cell in element:
                about = attributes(cell)
                width = int(about.get("number-columns-repeated", 1))
                if text := _ods_text(cell, about):
                    check_spread(places := places + height * width, filled := filled + 1)
                    for place in range(height * width):
                        sheet.put(number + place // width, column + place % width, text)
                    across, down = (int(about.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
                    if across * down > 1:
                        sheet.merged.append((column, number, column + across - 1, number + down - 1))
                column += width
            number += height
            element.clear()
    return (found[name] for name in choose(list(found)))


def _ods_text(cell: Element, about: dict[str, str]) -> str:
    text = " ".join("".join(line.itertext()) for line in cell if line.tag.endswith("}p")).strip()
    if "formula" in about and not text and about.get("value-type") != "string" and not float(about.get("value", 0)):
        return NOT_CALCULATED
    if "value" not in about or text.startswith(("#", "Err:")):
        return text
    value = float(about["value"]) * (100 if about.get("value-type") == "percentage" else 1)
    unit = re.sub(r"^\D*\d[\d.,\s]*(?:E[-+]?\d+)?", "", text)  # what the cell's format puts behind the number
    if about.get("value-type") == "percentage" and "%" not in unit:
        unit = f"% {unit}"
    if re.fullmatch(r"[\d.,]+", text) and value >= 10 ** sum(map(str.isdigit, text)):
        return SCALED
    return f"{value:.15g} {unit}".strip().replace(" %", "%")
