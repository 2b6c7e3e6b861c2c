"""The cells of an .xlsx workbook, strict or transitional.

No library's public reader gives merged ranges and number formats without filling in every empty cell.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .limits import check_length
from .worksheet import BUILT_IN, EPOCHS, NOT_CALCULATED, Choose, Worksheet, attributes, raised, shown, tag

_YES = ("1", "true")
_Formula = tuple[tuple[int, int, int, int], bool]  # its area, and whether a value other than 0 is stored for it


def _elements(book: ZipFile, part: str | None, *names: str) -> Iterator[Element]:
    """Those of a part that have these names, in whatever namespace. Each is cleared after use."""
    if not part:
        return
    for _, element in iterparse(book.open(part)):
        if tag(element) in names:
            yield element
            element.clear()


def links(book: ZipFile, part: str) -> dict[str, str]:
    """The parts that a part refers to, by the link's id and by its type."""
    folder, name = posixpath.split(part.replace("\\", "/"))
    members, found = {member.lower().replace("\\", "/"): member for member in book.namelist()}, {}
    for link in _elements(book, members[posixpath.join(folder, "_rels", f"{name}.rels").lower()], "Relationship"):
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/")))
        if (target := target.lstrip("/").lower()) in members:
            found[link.get("Id", "")] = found[link.get("Type", "").rpartition("/")[2]] = members[target]
    return found


def _text(element: Element) -> str:
    """Of a string, in one piece or in runs, without its phonetic guide."""
    text = ""
    for run in (part for part in element if tag(part) != "rPh"):
        piece = "".join(each.text or "" for each in run.iter() if tag(each) == "t")
        text += raised(piece) if any(each.get("val") == "superscript" for each in run.iter()) else piece
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text).strip()


def _number_formats(book: ZipFile, part: str | None) -> list[str]:
    """That of each cell style."""
    codes, styles = dict(BUILT_IN), []
    for group in _elements(book, part, "numFmts", "cellXfs"):
        if tag(group) == "numFmts":
            codes |= {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in group}
        else:
            styles = [codes.get(int(each.get("numFmtId", 0)), "") for each in group]
    return styles


def _place(reference: str) -> tuple[int, int]:
    """The column and the row of such as "B7"."""
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - 64
    return column, int(reference[len(letters) :])


def _area(reference: str) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of such as "B7:C9"."""
    corners = reference.split(":")
    return *_place(corners[0]), *_place(corners[-1])


def _cell(cell: Element, strings: list[str], formats: list[str], epoch: datetime) -> str:
    parts, kind, style = {tag(part): part for part in cell}, cell.get("t", "n"), int(cell.get("s", 0))
    if "is" in parts:
        return _text(parts["is"])
    if not (value := (parts["v"].text or "").strip() if "v" in parts else ""):
        return NOT_CALCULATED if "f" in parts and kind == "n" else ""
    if kind == "s":
        return strings[int(value)]
    if kind != "n":
        return str(value == "1") if kind == "b" else value
    return shown(float(value), formats[style] if style < len(formats) else "", epoch)


def _add_row(sheet: Worksheet, number: int, row: Element, text_of: Callable[[Element], str]) -> Iterator[_Formula]:
    """Puts its cells on the sheet, and yields the formulas among them."""
    column = 0
    for cell in row:
        column = _place(reference)[0] if (reference := cell.get("r")) else column + 1
        sheet.put(number, column, text_of(cell))
        if len(cell) and tag(cell[0]) == "f":
            area = _area(cell[0].get("ref", "")) if cell[0].get("t") == "array" else (column, number, column, number)
            yield area, len(cell) > 1 and cell[-1].text not in (None, "0", "0.0")


def _mark_uncalculated(sheet: Worksheet, formulas: list[_Formula]) -> None:
    """A program that leaves the calculating to Excel stores 0 for each formula, unless it is told the values."""
    told = {area[0] for area, has_value in formulas if has_value}
    for area in (area for area, _ in formulas if area[0] not in told):
        sheet.put(area[1], area[0], NOT_CALCULATED)
        sheet.merged.append(area)  # which spreads the mark over an array


def worksheets(book: ZipFile, choose: Choose) -> Iterator[Worksheet]:
    main = links(book, "")["officeDocument"]
    parts, epoch, about, calculated = links(book, main), EPOCHS[0], {}, False
    for element in _elements(book, main, "sheet", "workbookPr", "calcPr"):
        if tag(element) == "sheet":
            about[element.get("name", "")] = attributes(element)
        elif tag(element) == "calcPr":
            calculated = element.get("fullCalcOnLoad") not in _YES and element.get("calcId") != "0"
        elif element.get("date1904") in _YES:
            epoch = EPOCHS[1]
    chosen = {name: parts.get(about[name]["id"]) for name in choose(list(about))}
    for part in filter(None, chosen.values()):
        check_length(book.open(part))
    strings = [_text(each) for each in _elements(book, parts.get("sharedStrings"), "si")]
    text_of = partial(_cell, strings=strings, formats=_number_formats(book, parts.get("styles")), epoch=epoch)
    for name in chosen:
        sheet, number, formulas = Worksheet(name, about[name].get("state", "visible") != "visible"), 0, list[_Formula]()
        for element in _elements(book, chosen[name], "row", "mergeCell"):
            if tag(element) == "mergeCell":
                sheet.merged.append(_area(element.get("ref", "")))
                continue
            number = int(element.get("r", number + 1))
            if element.get("hidden") in _YES:
                sheet.hidden_rows.add(number)
            formulas += _add_row(sheet, number, element, text_of)
        _mark_uncalculated(sheet, [] if calculated else formulas)
        yield sheet
