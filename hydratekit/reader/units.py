"""Every unit that the reader knows. A unit is matched whole, and one that is not here is refused.

The factors are those of scipy.constants. docs/files.md says why the tables are not pint's.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from scipy import constants as si

from .vocabulary import VOCABULARY, listed, synonyms, words


def without_uncertainty(heading: str) -> str:
    """The heading "p ± 0.02 (MPa)" is that of p, and "± (MPa)" is not."""
    return re.sub(r"(?<=.)\(?(?:±|\+/-) ?(?:[\d.,]+|(?:SD|u|σ|uncertainty)\b)\)?", " ", heading)


# Units of measure

_AT = si.kgf / si.centi**2
_PRESSURES = {
    "pa": 1.0, "hpa": si.hecto, "kpa": si.kilo, "mpa": si.mega, "gpa": si.giga, "nm2": 1.0, "knm2": si.kilo,
    "mnm2": si.mega, "nmm2": si.mega, "mbar": si.milli * si.bar, "bar": si.bar, "kbar": si.kilo * si.bar,
    "atm": si.atm, "at": _AT, "kgfcm2": _AT, "kgcm2": _AT, "kpcm2": _AT, "psi": si.psi, "torr": si.torr,
    "mmhg": si.mmHg,
}  # fmt: skip
_TEMPERATURES = {
    "k": (1.0, 0.0),
    "c": (1.0, si.zero_Celsius),
    "f": (si.degree_Fahrenheit, float(si.convert_temperature(0, "F", "K"))),
    "r": (si.degree_Fahrenheit, 0.0),
}
_LENGTHS = {"m": (1.0, 0.0), "km": (si.kilo, 0.0), "ft": (si.foot, 0.0), "fathom": (6 * si.foot, 0.0)}
_GRADIENTS = {
    f"{degree}{count}{length}": (size / (int(count or 1) * metres), 0.0)
    for degree, size in {"k": 1.0, "c": 1.0, "mk": si.milli, "f": si.degree_Fahrenheit}.items()
    for count in ("", "100", "1000")
    for length, (metres, _) in _LENGTHS.items()
}
UNITS: dict[str, dict[str, tuple[float, float]]] = {  # by role. SI value = scale × number + offset
    "T": _TEMPERATURES,
    "p": {name: (scale, 0.0) for name, scale in _PRESSURES.items() if name != "psi"}
    | {name + "a": (scale, 0.0) for name, scale in _PRESSURES.items()}
    | {name + "g": (scale, si.atm) for name, scale in _PRESSURES.items()}
    | {"dbar": (si.deci * si.bar, si.atm)},  # the oceanographer's sea pressure, zero at the surface
    "a": {"a": (si.angstrom, 0), "nm": (si.nano, 0), "pm": (si.pico, 0)},
    "potential": _TEMPERATURES,
    "conservative": _TEMPERATURES,
    "depth": _LENGTHS,
    "seabed": _LENGTHS,
    "reflector": _LENGTHS,
    "gradient": _GRADIENTS | {f"{name}1": size for name, size in _GRADIENTS.items()},  # K km-1
    "heat_flow": {"mwm2": (si.milli, 0), "wm2": (1, 0)},
    "thermal_conductivity": dict.fromkeys(["wmk", "wmc", "wkm", "wm1k1", "wm1c1"], (1, 0)),
    "conductivity": {"sm": (1, 0), "mscm": (0.1, 0), "uscm": (1e-4, 0)},
    "latitude": dict.fromkeys(["", "n", "north"], (1, 0)),
}
UNIT_HELP = {
    "T": "K, °C or °F",
    "p": "Pa, kPa, MPa, GPa, bar, bara, barg, atm, kgf/cm², psia or psig",
    "a": "Å or nm",
    "depth": "m, km or ft",
    "gradient": "K/km, K/m or °F/100 ft",
}
_SPELT = synonyms("spellings")


@lru_cache(maxsize=4096)
def unit_key(text: str) -> str:
    """`°C`, `deg C` and `Celsius` are all `c`; `bar (g)` is `barg`."""
    for odd in ("mPa", "Mbar"):  # a factor of 10⁹ hangs on the letter's case
        if odd in text:
            return odd
    key = "".join(_SPELT.get(word, word) for word in words(text))
    return key.replace("lbfin2", "psi").replace("lbin2", "psi").replace("sqcm", "cm2")


def unit_name(role: str, key: str) -> str:
    """For the account of how a file was read."""
    scale, offset = UNITS[role][key]
    if role != "p":
        return {"k": "K", "a": "Å", "c": "°C", "f": "°F", "r": "°R"}.get(key, key)
    name = next((name for name, size in _PRESSURES.items() if size == scale), key)
    name = {"at": "kgf/cm²", "mpa": "MPa", "gpa": "GPa"}.get(name, name.replace("pa", "Pa"))
    if offset:
        return f"{name}, gauge"
    return name if name in ("Pa", "kPa", "MPa", "GPa") else f"{name}, absolute"


def unit_fault(role: str, unit: str) -> str:
    if unit == "psi":
        return "is in psi, which may be absolute or gauge. Write psia or psig."
    return f"has {'a unit that is not known' if unit else 'no unit'}. Add one of {UNIT_HELP[role]}."


# Amounts in a gas or a solution


class Share(NamedTuple):
    """The unit of an amount. A number times `scale` is in SI units of the `basis`; either may be unstated."""

    basis: str = ""  # mass, mole or volume of the whole, or one of the ratios below
    scale: float | None = None
    name: str = ""

    @property
    def trace(self) -> bool:
        """Whether its numbers run to thousands, as those in ppm do."""
        return self.basis == "mass/gas" or (self.scale or 1) < 1e-4 or self.name == "mg/L"


def _molar_volume(celsius: float) -> float:
    return si.R * (si.zero_Celsius + celsius) / si.atm


MOLAR_VOLUMES = {"Sm3": _molar_volume(15), "Nm3": _molar_volume(0), "scf": _molar_volume(28 / 1.8) / si.foot**3}


def _share(row: dict[str, Any]) -> Share:
    """A row of the vocabulary. A mass in a standard volume of gas becomes kg a mole."""
    scale = row["scale"] * MOLAR_VOLUMES[row["per"]] if "per" in row else row.get("scale")
    return Share(row.get("basis", ""), scale, row.get("name", ""))


_SHARES: dict[str, Share | None] = dict.fromkeys(listed(VOCABULARY["shares"]["refused"]))
_SHARES |= {word: _share(row) for row in VOCABULARY["shares"]["units"] for word in listed(row["spellings"])}
_SAME = synonyms("same")
_IDLE = listed(VOCABULARY["shares"]["idle"])
_GLUED = re.compile(r"\b(mole?|wt|weight|mass|vol)(pct|pc|percent|frac|fraction)\b")


def share_of(parts: Sequence[str]) -> Share | None:
    """The unit that these words spell, such as `mass fraction (%)`, or None unless every word is part of it."""
    parts = [_SAME.get(word, word) for word in parts]
    if re.search(r"\bm (?:mol|g)\b", text := " ".join(parts)):  # milli, or a symbol
        return None
    parts = _GLUED.sub(r"\1 \2", text.replace("per cent", "%")).split()
    found: list[Share] = []
    while parts:
        for end in range(min(len(parts), 7), 0, -1):
            tight = [word for word in parts[:end] if word not in ("per", "of", "1")]
            if spelling := next((s for s in ("".join(parts[:end]), "".join(tight)) if s in _SHARES), None):
                if (share := _SHARES[spelling]) is None:
                    return None
                found.append(share)
                break
        else:
            if parts[:2] == ["in", "water"]:
                end = 2
            elif parts[0] not in _IDLE:
                return None
        parts = parts[end:]
    return _together(found)


def _together(shares: Sequence[Share]) -> Share | None:
    """One unit from its parts, unless they contradict each other. `fraction` gives way to `%`."""
    bases = {share.basis for share in shares} - {""}
    if bases == {"mole", "mole/volume"}:  # molar concentration (mol/L)
        bases = {"mole/volume"}
    scales = {share.scale: share.name for share in shares if share.name not in ("", "fraction")}
    scales = scales or {share.scale: share.name for share in shares if share.name}
    if len(bases) > 1 or len(scales) > 1:
        return None
    return Share(next(iter(bases), ""), *next(iter(scales.items()), (None, "")))


@lru_cache(maxsize=4096)
def share_unit(text: str) -> Share | None:
    """The unit behind a number, where a lone M or molar is mol/L and a lone m is molal."""
    lone = {"M": "mol/L", "molar": "mol/L", "Molar": "mol/L", "mM": "mmol/L", "m": "molal"}
    return None if len(text) > 120 else share_of(words(lone.get(text.strip("()[] "), text)))


def cell_share(column: Share, text: str) -> Share | None:
    """The unit of a cell that ends in `text`. Its own unit counts, with the column's basis if it names none."""
    own = share_unit(text) if text else column
    if text and (own is None or own.scale is None):
        return None
    if own and not own.basis and column.basis in ("mass", "mole", "volume") and own.name in ("%", column.name):
        return own._replace(basis=column.basis)
    return own


def share_name(share: Share) -> str:
    return share.name if "/" in share.basis + share.name else f"{share.basis} {share.name}".strip()


def is_unit(text: str) -> bool:
    """Whether a cell is nothing but a unit."""
    share, key = share_unit(text), unit_key(text)
    measure = key == "psi" or (key != "" and any(key in units for units in UNITS.values()))
    return measure or bool(share and (share.scale or share.basis))
