"""The World Ocean Database's CSV: for each cast some lines about it, then VARIABLES, UNITS and numbered rows."""

import re

from ..load import split
from ..locate import Block, Remark

NAMES = {"Depth": "depth (m)", "Pressure": "pressure (dbar)", "Temperatur": "temperature (°C)", "Salinity": "salinity"}
KEYS = ("latitude", "bottom depth")


def parse(text: str) -> Block | None:
    if not re.search(r"^VARIABLES *, *Depth *, *F *, *O *,", text[:200_000], re.M):
        return None
    names = ["Cast", *(heading for name in NAMES for heading in (name, f"{name} flag"))]
    meanings = ["station", *(meaning for name in NAMES.values() for meaning in (name, "WOD flag"))]
    block = Block(1, names, delimiter=",", meanings=dict(enumerate(meanings)), facts={"format": "WOD"})
    casts, variables, of_profile = 0, [], {}
    for number, cells in split(text, ","):
        if cells[0].lower() in KEYS:
            block.remarks.append(Remark(number, [f"{cells[0]}: {''.join(cells[2:3])}"]))
        elif cells[0] == "VARIABLES":
            casts, variables = casts + 1, [name[:10] for name in cells[1::3]]  # each has a value and two flags
        elif cells[0] == "Prof-Flag":
            of_profile = dict(zip(variables, cells[2::3], strict=False))
        elif cells[0].isdecimal():
            found = dict(zip(variables, zip(cells[1::3], cells[2::3], strict=False), strict=False))
            row = [str(casts)]
            for name in NAMES:
                value, flag = found.get(name, ("", ""))
                row += ["" if "--" in value else value, max(flag, of_profile.get(name, ""))]
            block.rows.append((number, row))
    return block
