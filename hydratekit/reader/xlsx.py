"""The cells of an .xlsx workbook, strict or transitional.

No library's public reader gives merged ranges and number formats without filling in every empty cell.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .worksheet import NOT_CALCULATED, Choose, Worksheet, attributes, shown, tag

_BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys([*range(14, 23), 45, 46, 47], "yyyy")
_NO_CODE = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General')


def _elements(book: ZipFile, part: str | None, *names: str) -> Iterator[Element]:
    """Those of a part that have these names, in whatever namespace. Each is cleared after use."""
    if not part:
        return
    for _, element in iterparse(book.open(part)):
        if tag(element) in names:
            yield element
            element.clear()


def _links(book: ZipFile, part: str) -> dict[str, str]:
    """The parts that a part refers to, by the link's id and by its type."""
    folder, name = posixpath.split(part)
    members, found = {member.lower().replace("\\", "/"): member for member in book.namelist()}, {}
    for link in _elements(book, members[posixpath.join(folder, "_rels", f"{name}.rels").lower()], "Relationship"):
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower()
        if target in members:
            found[link.get("Id", "")] = found[link.get("Type", "").rpartition("/")[2]] = members[target]
    return found


def _text(element: Element) -> str:
    """Of a string, in one piece or in runs, without its phonetic guide."""
    pieces = [each for part in element if tag(part) != "rPh" for each in part.iter() if tag(each) == "t"]
    text = "".join(piece.text or "" for piece in pieces)
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text).strip()


def _number_formats(book: ZipFile, part: str | None) -> list[str]:
    """That of each cell style."""
    codes, styles = dict(_BUILT_IN), []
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
    code = formats[style] if style < len(formats) else ""
    if re.search("[dmyhs]", _NO_CODE.sub("", code), re.I) and 0 <= float(value) < 2e6:
        return shown(epoch + timedelta(seconds=round(86400 * float(value))))
    return shown(float(value), code)


def worksheets(book: ZipFile, choose: Choose) -> Iterator[Worksheet]:
    main = _links(book, "")["officeDocument"]
    links, epoch, about = _links(book, main), datetime(1899, 12, 30), {}
    for element in _elements(book, main, "sheet", "workbookPr"):
        if tag(element) == "sheet":
            about[element.get("name", "")] = attributes(element)
        elif element.get("date1904") in ("1", "true"):
            epoch = datetime(1904, 1, 1)
    strings = [_text(each) for each in _elements(book, links.get("sharedStrings"), "si")]
    formats = _number_formats(book, links.get("styles"))
    for name in choose(list(about)):
        sheet, number = Worksheet(name, about[name].get("state", "visible") != "visible"), 0
        for element in _elements(book, links.get(about[name]["id"]), "row", "mergeCell"):
            if tag(element) == "mergeCell":
                corners = element.get("ref", "").split(":")
                sheet.merged.append((*_place(corners[0]), *_place(corners[-1])))
                continue
            number, column = int(element.get("r", number + 1)), 0
            if element.get("hidden") in ("1", "true"):
                sheet.hidden_rows.add(number)
            for cell in element:
                column = _place(reference)[0] if (reference := cell.get("r")) else column + 1
                sheet.put(number, column, _cell(cell, strings, formats, epoch))
        yield sheet
