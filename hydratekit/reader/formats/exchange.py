"""WHP exchange, of CTD casts and of bottles: a stamp, lines of KEY = value, the names, their units, and END_DATA."""

import re

from ..load import split
from ..locate import Block, Remark

NAMES = {
    "CTDPRS": "pressure (dbar)",
    "CTDDEPTH": "depth (m)",
    "CTDTMP": "temperature (°C)",
    "THETA": "potential temperature (°C)",
    "CTDSAL": "salinity (psu)",
    "SALNTY": "salinity (psu)",
    "DEPTH": "water depth (m)",
    "LATITUDE": "latitude",
    "STNNBR": "station",
    "CASTNO": "station",
}
_MISSING = re.compile(r"-999(?:\.0*)?")


def parse(text: str) -> Block | None:
    if not re.match(r"\s*(?:CTD|BOTTLE)\b", text) or not re.search(r"^[^#\n]*\bCTDPRS *,", text, re.M):
        return None
    block = Block(0, [], delimiter=",", facts={"format": "WHP exchange"})
    for number, cells in split(text, ",", strict=True):
        key, equals, value = (part.strip() for part in cells[0].partition("="))
        if key == "END_DATA":
            return block
        if key.startswith("#"):
            continue
        if equals and key in ("DEPTH", "LATITUDE"):
            block.remarks.append(Remark(number, [f"{NAMES[key]}: {value}"]))
        elif "CTDPRS" in cells:
            block.header_row, block.names = number, cells
            flags = {name: "WOCE flag" for name in cells if name.endswith("_FLAG_W")}
            block.meanings = {place: (NAMES | flags).get(name, "") for place, name in enumerate(cells)}
        elif block.names and not block.rows and "DBAR" in "".join(cells).upper():  # the units are the format's own
            block.facts["old scale"] = "IPTS-68" in cells
        elif block.names:
            block.rows.append((number, ["" if _MISSING.fullmatch(cell) else cell for cell in cells]))
    block.facts["unfinished"] = "the file lacks its last line, END_DATA"
    return block
