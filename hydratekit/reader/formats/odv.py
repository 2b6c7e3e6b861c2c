"""Ocean Data View's spreadsheet, which SeaDataNet uses too. A flag follows its column and names its scheme."""

import re

from ..load import split
from ..locate import Block

NAMES = {  # the others are in plain words
    "cruise": "station",
    "deph": "depth",
    "cndc": "conductivity",
    "qf": "QV:ODV",
}
UNITS = {"decibar=10000 pascals": "dbar", "meter": "m", "per mille": "psu", "dimensionless": "", "dmnless": ""}
_HEADER = re.compile(r"^Cruise[^\t;\n]*([\t;])Station\b.*\bLatitude", re.M | re.I)
_TYPE = re.compile(r":(?:METAVAR|PRIMARYVAR|INDEXED_TEXT|TEXT|DOUBLE|FLOAT|INTEGER|SHORT|BYTE)\b.*")


def _meaning(heading: str) -> str:
    name, _, unit = (part.strip() for part in heading.removesuffix("]").partition("["))
    name, unit = NAMES.get(name.lower(), name), UNITS.get(unit.lower(), unit)
    return f"{name} ({unit})" if unit else name


def parse(text: str) -> Block | None:
    if not (header := _HEADER.search(text[:1_000_000])):
        return None
    comments = re.compile(r"^//[^\r\n]*", re.M)  # they hold XML, with quotation marks
    (number, names), *rows = split(comments.sub("", text), header[1], strict=True)
    if not names[0].lower().startswith("cruise"):
        return None
    missing = re.search(r"<MissingValueIndicators>([^<]*)<", text)
    blanks = missing[1].split() if missing else []
    rows = [(row, ["" if cell in blanks else cell for cell in cells]) for row, cells in rows]
    names = [_TYPE.sub("", name) for name in names]
    meanings = {place: _meaning(name) for place, name in enumerate(names)}
    return Block(number, names, rows, delimiter=header[1], meanings=meanings, facts={"format": "ODV"})
