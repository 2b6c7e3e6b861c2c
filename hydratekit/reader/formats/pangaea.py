"""PANGAEA's text: a description between /* and */, then a table parted by tabs."""

import re

from ..load import split
from ..locate import Block, Remark

NAMES = {  # the others are in plain words
    "Event": "station",
    "Depth sed": "depth below seabed",
    "Bathy depth": "water depth",
    "Elevation": "water depth",
    "T grad": "gradient",
    "k": "thermal conductivity",
}
_FLAGGED = ("?", "/", "#")  # before a value: questionable, not valid, or as the author defines. * is unchecked.


def _meaning(heading: str) -> str:
    """Without the author's comment, which follows in round brackets."""
    name, _, unit = (part.strip(" ]") for part in re.sub(r" \([^\[\]]*\)$", "", heading).partition("["))
    return f"{NAMES.get(name, name)} ({unit})" if unit else NAMES.get(name, name)


def parse(text: str) -> Block | None:
    if not (match := re.match(r"\s*/\* DATA DESCRIPTION.*?^\*/", text, re.S | re.M)):
        return None
    description = match[0].split("\n")
    if not (table := list(split("\n" * (len(description) - 1) + text[match.end() :], "\t", strict=True))):
        return None
    (number, names), *rows = table
    rows = [(row, ["" if cell.startswith(_FLAGGED) else cell.lstrip("*") for cell in cells]) for row, cells in rows]
    block = Block(number, names, rows, delimiter="\t", facts={"format": "PANGAEA"})
    block.meanings = {place: _meaning(name) for place, name in enumerate(names)}
    events = [(row, line) for row, line in enumerate(description, 1) if re.search(r"\* LATITUDE(?: START)?:", line)]
    if len(events := [event for event in events if not event[1].startswith("Coverage")]) == 1:
        row, line = events[0]
        plain = re.sub(r"ELEVATION(?: START| END)?: -", "water depth: ", line).replace("LATITUDE START", "LATITUDE")
        block.remarks.append(Remark(row, [plain.strip()]))
    return block
