"""Sippican's .edf, of an expendable probe. The columns are listed as Field1, Field2, …, or in one line with dashes."""

import re

from ..locate import Block, Remark

KEYS = ("latitude", "water depth", "bottom depth", "depth to bottom")  # the header's salinity is only an assumed one
_ROW = re.compile(r"\s*-?\d[\d.,]*\s+-?\d[-\d.,\s]*")


def parse(text: str) -> Block | None:
    top = text[:20_000]
    fields = re.findall(r"^Field\d+ *:[ \t]*(.*\S)", top, re.M)
    dashed = re.search(r"^(?://)? *(Depth \(\w+\) +- +Temp.*\S)", top, re.M)
    if not (names := fields or (re.split(r" +- +", dashed[1]) if dashed else [])):
        return None
    block, terminal = Block(1, names, delimiter="\t", facts={"format": "Sippican"}), None
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        key, _, value = (part.strip() for part in line.lower().partition(":"))
        if _ROW.fullmatch(line) or (block.rows and line.strip() and not line.startswith("//")):
            block.rows.append((number, line.split()))
        elif key in KEYS:
            block.remarks.append(Remark(number, [line.strip()]))
        elif key == "terminal depth":
            terminal = re.match(r"(\d+) *m", value)
    if terminal:
        block.facts["terminal depth"] = float(terminal[1])
    return block
