"""Sea-Bird's .cnv. Its header describes each column, as in "# name 1 = t090C: Temperature [ITS-90, deg C]"."""

import re

from hydratelib.core.errors import InputError

from ..locate import Block, Remark

NAMES = {  # by the description up to its first comma
    "pressure": "pressure",
    "depth": "depth",
    "temperature": "temperature",
    "potential temperature": "potential temperature",
    "conservative temperature": "conservative temperature",
    "salinity": "salinity",
    "absolute salinity": "salinity",
    "conductivity": "conductivity",
    "latitude": "latitude",
}
BAD_VALUE = -9.99e-29  # unless the header names another
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?")
_WIDTH = 11  # of a field. Full ones touch.


def _meaning(code: str, description: str) -> str:
    if not (match := re.match(r"([^\[]*)\[([^\]]*)\]", description.lower())):
        return code
    name, _, detail = (part.strip() for part in match[1].partition(","))
    if name not in NAMES or "diff" in detail:
        return ""
    unit = match[2].rpartition(",")[2].strip()
    unit = "psig" if unit == "psi" else unit  # every pressure is that of the sea alone
    return f"water depth ({unit})" if name == "depth" and "nmea" in detail else f"{NAMES[name]} ({unit})"


def parse(text: str) -> Block | None:
    if not re.search(r"^# name 0 = ", text[:200_000], re.M):
        return None
    if re.search(r"^# file_type = binary", text, re.M):
        raise InputError("is a binary .cnv file. Convert it to ASCII with Sea-Bird's Translate.")
    named = [(code.strip(), rest) for code, rest in re.findall(r"^# name \d+ = ([^:\r\n]+):?(.*)", text, re.M)]
    block = Block(1, [code for code, _ in named], delimiter=" ", facts={"format": "Sea-Bird"})
    block.meanings = {place: _meaning(*pair) for place, pair in enumerate(named)}
    bad = re.search(rf"^# bad_flag = *({_NUMBER.pattern})", text, re.M)
    bad_value = float(bad[1]) if bad else BAD_VALUE
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if line.startswith("**") or re.match(r"\* *(?:NMEA )?(?:Lat|Depth|Water|Bottom)", line, re.I):  # the operator's
            block.remarks.append(Remark(number, [line.strip("* ")]))
        elif not line.startswith(("*", "#")) and re.search(r"\d", line):
            block.rows.append((number, _cells(line.rstrip(), block.names, bad_value)))
    if (stated := re.search(r"^# nvalues = *(\d+)", text, re.M)) and int(stated[1]) > len(block.rows):
        block.facts["unfinished"] = f"the file has {len(block.rows)} of the {stated[1]} rows that its header states"
    return block


def _cells(line: str, names: list[str], bad_value: float) -> list[str]:
    """The bad value makes a blank, and in the last column, the flag, it rejects the scan."""
    cells = line.split()
    if len(cells) < len(names) and len(line) == _WIDTH * len(names):
        cells = [line[start : start + _WIDTH].strip() for start in range(0, len(line), _WIDTH)]
    cells = ["" if _NUMBER.fullmatch(cell) and float(cell) == bad_value else cell for cell in cells]
    if names[-1] == "flag" and len(cells) == len(names):
        cells[-1] = "good" if cells[-1] else "bad"
    elif names[-1] == "flag" and len(cells) == len(names) - 1:  # some archives strip it
        cells.append("good")
    return cells
