"""What the heading of a column of a cast means, in words or in the codes of Sea-Bird, WOCE, Argo and atlases."""

import re
from typing import NamedTuple

from scipy import constants as si

from hydratelib.core.constants import T0

from .units import UNITS, unit_key, without_uncertainty, words

LENGTHS = dict.fromkeys(["m", "meter", "meters", "metre", "metres", "mbsl"], 1.0) | {"km": 1e3}
LENGTHS |= (
    dict.fromkeys(["ft", "foot", "feet"], si.foot) | dict.fromkeys(["fathom", "fathoms"], 6 * si.foot) | {"м": 1.0}
)
_PRACTICAL = 35.16504 / 35e3  # the mass fraction of sea salt for each unit of practical salinity
_UNITS: dict[str, dict[str, tuple[float, float]]] = {  # SI value = scale × number + offset
    "depth": {name: (size, 0) for name, size in LENGTHS.items()},
    "bottom": {name: (size, 0) for name, size in (LENGTHS | {"": 1.0}).items()},
    "p": UNITS["p"],
    "T": UNITS["T"],
    "salinity": dict.fromkeys(["", "psu", "pss", "pss78", "psupss78", "1", "1e3", "0001"], (_PRACTICAL, 0))
    | dict.fromkeys(["ppt", "gkg", "gkg1"], (1e-3, 0))
    | dict.fromkeys(["wt%", "mass%"], (1e-2, 0))  # a bare % is often a mangled ‰
    | dict.fromkeys(["ppm", "mgkg"], (1e-6, 0)),
    "conductivity": {"sm": (1, 0), "mscm": (0.1, 0), "uscm": (1e-4, 0), "μscm": (1e-4, 0)},
    "latitude": dict.fromkeys(["", "n", "north"], (1, 0)),
}
UNIT_HELP = {
    "depth": "m or ft",
    "p": "dbar",
    "T": "°C, °F or K",
    "salinity": "psu, g/kg, ppm or wt %",
    "conductivity": "S/m or mS/cm",
    "latitude": "degrees north",
}
_NAMES = {
    "bottom": "(?:bottom|bot|floor|bed) depth",
    "depth": "depth water|water depth|depth|dep|z|tiefe|profondeur|profundidade?|глубина|深度|水深",
    "p": "pressure|press|pres|p|druck|pression|presion|давление|压力",
    "T": "temperatur[ae]?|temp|t|температура|温度|水温",
    "potential": "potential temperature|potential temp|pot temperature|pot temp|potemp|ptemp|tpot|theta|θ",
    "conservative": "conservative temperature|conservative temp|ct",
    "salinity": "salinity|psal|salnty|sal|sp|s|salzgehalt|salinit[ae]t?|salinidade?|соленость|盐度|塩分",
    "conductivity": "conductivity|cond",
    "latitude": "latitude|lat",
    "cast": "(?:station|stn|stnnbr|cast|castno|profile)(?: (?:id|no|number|name))?",
}
_CODES = {  # each stands for a heading with its unit
    r"pr(?:[ds]?m|50m\d?)|ctdprs": "pressure dbar",
    r"pr(?:[ds]?e|50e\d?)": "pressure psig",
    r"dep[sf]m|depthm": "depth m",
    r"dep[sf]f": "depth ft",
    r"(?:t[01]|tv2|tnc|t4)?90c|t090|ctdtmp": "temperature C",
    r"(?:t[01]|tv2|tnc|t4)?90f": "temperature F",
    r"(?:t[01]|tv2|tnc|t4)?68c|t068": "temperature C IPTS-68",
    r"(?:t[01]|tv2|tnc|t4)?68f": "temperature F IPTS-68",
    r"potemp[01]90c": "potential temperature C",
    r"potemp[01]90f": "potential temperature F",
    r"potemp[01]68c": "potential temperature C IPTS-68",
    r"potemp[01]68f": "potential temperature F IPTS-68",
    r"gsw_cta[01]": "conservative temperature C",
    r"sal(?:00|11)|ctdsal": "salinity psu",
    r"gsw_saa[01]": "salinity g/kg",
    r"t_[am]n": "temperature C",
    r"s_[am]n|so": "salinity psu",
    r"thetao": "potential temperature C",
    r"c(?:ond)?[01]s/m": "conductivity S/m",
    r"c(?:ond)?[01]ms/cm": "conductivity mS/cm",
}
_FILLER = (
    r"\b(?:in situ|insitu|ctd|(?:sea|salt|fresh) ?water|below (?:the )?(?:sea )?(?:level|surface)|sea|adjusted|"
    r"mean|sample(?= depth)|measured|observed|"
    r"practical(?: salinity (?:scale|units?))?|its ?90|ipts ?68|water(?= (?:temp|pres|sal))|digiquartz|strain gauge)\b"
)
_FLAG = r"\b(?:flag w|flags?|qc|quality)\b"


class Meaning(NamedTuple):
    """`role` is a key of _NAMES, "flag" or empty. `scale` is None for a unit that is missing or not known."""

    role: str = ""
    scale: float | None = None
    offset: float = 0.0
    of: str = ""  # what a flag judges: a role, "row" or "previous"
    bare: bool = False  # the heading names no unit

    @property
    def quantity(self) -> str:
        return "T" if self.role in ("potential", "conservative") else self.role


def meaning(heading: str) -> Meaning:
    code = re.match(r"\s*([^\s:(\[]*)", heading.casefold())[1]  # type: ignore[index]
    stated = re.search(r"[(\[]", heading) and code.startswith("ctd")
    if not stated and (plain := next((text for key, text in _CODES.items() if re.fullmatch(key, code)), None)):
        heading = plain
    if re.fullmatch(r"PRES(?:_ADJUSTED)?", heading):  # Argo's
        heading = "pressure dbar"
    text = " ".join(words(without_uncertainty(heading).replace("‰", " ppt")))
    text = re.sub(r"centimet(?:er|re)", "cm", text).replace("millisiemens", "ms").replace("microsiemens", "us")
    if re.match(r"(qv|qf)\b", text):
        return Meaning("flag", of="previous")
    if re.search(_FLAG, text):
        judged = re.sub(_FLAG, "", text).strip()
        return Meaning("flag", of=of) if (of := meaning(judged).role if judged else "row") else Meaning()
    old_scale = bool(re.search(r"ipts ?68", text))
    for short, name in (("ctdprs", "pressure"), ("ctdtmp", "temperature"), ("ctdsal", "salinity")):
        text = text.replace(short, name)
    if re.fullmatch(r".* (?:its ?90|ipts ?68)", text) and not re.search(r"\b(?:[cfk]|deg\w+|celsius)\b", text):
        text += " c"
    text = " ".join(re.sub(_FILLER, "", re.sub(r"^absolute salinity.*g ?kg.*", "salinity g kg", text)).split())
    for role, pattern in _NAMES.items():
        if match := re.fullmatch(rf"(?:{pattern})(?: (.*))?", text):
            if role == "cast":
                return Meaning() if match[1] else Meaning(role)
            scale, offset = _UNITS[Meaning(role).quantity].get(unit_key(match[1] or ""), (None, 0.0))
            if scale and old_scale:
                scale, offset = scale / 1.00024, T0 + (offset - T0) / 1.00024
            if role == "bottom" and not scale:
                break
            return Meaning(role, scale, offset, bare=not match[1])
    return Meaning()


def could_matter(heading: str, found: set[str]) -> bool:
    """Whether a heading that is not understood speaks of a solute, or of a salinity that the cast lacks."""
    text = " ".join(words(heading))
    if re.search(r"\b(?:nacl|kcl|cacl2|mgcl2|methanol|meoh|meg|glycol|mbsf|sediment|below sea ?(?:floor|bed))\b", text):
        return True
    salty = re.search(r"\b(?:\w*salin\w*|p?sal|salt|psu|chlorinity|chloride|tds|conductance|conductivity)\b", text)
    return bool(salty) and not found & {"salinity", "conductivity"}


def names_unit(remark: str) -> bool:
    """Whether a title or a note speaks of another unit than a bare heading is taken in."""
    return bool(re.search(r"(?i)\b(?:feet|ft|fathoms?|km|cm|fahrenheit)\b(?<!/km)(?<!/cm)|(?:°|deg\w* ?)F\b", remark))


def names_water(remark: str) -> bool:
    """Whether a title or a note says that the water is not the open sea's."""
    stated = r"\b(?:salinity|s)\W{1,9}(?:(?:of|is|psu|ppt)\W+)?\d|\d ?(?:psu|ppt|‰)"
    return bool(re.search(rf"(?i)\b(?:lake|fresh ?water|brackish|brine)\b|{stated}", remark))
