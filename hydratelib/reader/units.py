"""Every unit that the reader knows. A unit is matched whole, and one that is not here is refused.

The factors are those of scipy.constants. docs/files.md says why the tables are not pint's.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from scipy import constants as si


def words(text: str) -> list[str]:
    """Lower-case words, without accents, degree signs or punctuation."""
    text = unicodedata.normalize("NFKD", re.sub("Â?[º°˚]", " ", text))
    return re.findall(r"[^\W_]+|[%‰]", re.sub(r"[\u0300-\u036f]", "", text).casefold())


def without_uncertainty(heading: str) -> str:
    """The heading "p ± 0.02 (MPa)" is that of p, and "± (MPa)" is not."""
    return re.sub(r"(?<=.)\(?(?:±|\+/-) ?(?:[\d.,]+|(?:SD|u|σ|uncertainty)\b)\)?", " ", heading)


# Temperature, pressure and length

_AT = si.kgf / si.centi**2
_PRESSURES = {
    "pa": 1.0, "hpa": si.hecto, "kpa": si.kilo, "mpa": si.mega, "gpa": si.giga, "nm2": 1.0, "knm2": si.kilo,
    "mnm2": si.mega, "nmm2": si.mega, "mbar": si.milli * si.bar, "bar": si.bar, "kbar": si.kilo * si.bar,
    "atm": si.atm, "at": _AT, "kgfcm2": _AT, "kgcm2": _AT, "kpcm2": _AT, "psi": si.psi, "torr": si.torr,
    "mmhg": si.mmHg,
}  # fmt: skip
UNITS: dict[str, dict[str, tuple[float, float]]] = {  # SI value = scale × number + offset
    "T": {
        "k": (1, 0),
        "c": (1, si.zero_Celsius),
        "f": (si.degree_Fahrenheit, float(si.convert_temperature(0, "F", "K"))),
        "r": (si.degree_Fahrenheit, 0),
    },
    "p": {name: (scale, 0.0) for name, scale in _PRESSURES.items() if name != "psi"}
    | {name + "a": (scale, 0.0) for name, scale in _PRESSURES.items()}
    | {name + "g": (scale, si.atm) for name, scale in _PRESSURES.items()}
    | {"dbar": (si.deci * si.bar, si.atm)},  # the oceanographer's sea pressure, zero at the surface
    "a": {"a": (si.angstrom, 0), "nm": (si.nano, 0), "pm": (si.pico, 0)},
}
UNIT_HELP = {"T": "K, °C or °F", "p": "Pa, kPa, MPa, GPa, bar, bara, barg, atm, kgf/cm², psia or psig", "a": "Å or nm"}
_SPELLINGS = {
    "k": "kelvin degk к", "c": "celsius centigrade degc oc с", "f": "fahrenheit degf of", "r": "rankine degr",
    "a": "angstrom angstroms abs absolute абс", "g": "gauge gage rel relative изб", "pa": "pascal pascals па",
    "kpa": "kilopascal kilopascals кпа", "mpa": "megapascal megapascals мпа", "bar": "bars бар",
    "barg": "baru", "atg": "atu ati ати", "at": "ат", "kgcm2": "ksc", "mbar": "millibar",
    "atm": "atmosphere atmospheres атм", "dbar": "db dbars decibar decibars", "kgf": "кгс", "cm2": "см2",
    "": "in deg degree degrees grad per",
}  # fmt: skip
_SPELT = {word: key for key, spellings in _SPELLINGS.items() for word in spellings.split()}


@lru_cache(maxsize=4096)
def unit_key(text: str) -> str:
    """`°C`, `deg C` and `Celsius` are all `c`; `bar (g)` is `barg`."""
    if odd := re.search(r"(?<![A-Za-z])(mPa|Mbar)", text):  # a factor of 10⁹ hangs on the letter's case
        return odd[0]
    key = "".join(_SPELT.get(word, word) for word in words(text))
    return re.sub(r"^lbf?(?:in)?2", "psi", key)


def unit_name(role: str, key: str) -> str:
    """For the account of how a file was read."""
    scale, offset = UNITS[role][key]
    if role != "p":
        return {"k": "K", "a": "Å"}.get(key, f"°{key.upper()}" if role == "T" else key)
    name = next((name for name, size in _PRESSURES.items() if size == scale), key)
    name = {"at": "kgf/cm²", "mpa": "MPa", "gpa": "GPa"}.get(name, name.replace("pa", "Pa"))
    return f"{name}, gauge" if offset else name if name in ("Pa", "kPa", "MPa", "GPa") else f"{name}, absolute"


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


_SM3, _NM3, _SCF = _molar_volume(15), _molar_volume(0), _molar_volume((60 - 32) / 1.8) / si.foot**3
_SHARES = [  # each with its spellings, as words run together
    (Share("mass"), "wt wgt weight mass massic gew gewicht ma masse massique poids peso masa massa vekt мас масс"),
    (Share("mole"), "mol mole molar molaire мол мольн"),
    (Share("volume"), "v vol volume volumetric об"),
    (Share("", 1.0, "fraction"), "fraction fractions frac fract fr"),
    (Share("", 1e-2, "%"), "% percent percentage pct pc"),
    (Share("", 1e-3, "‰"), "‰ permil permille ppt partsperthousand ooo 000 psu pss pss78"),
    (Share("", 1e-6, "ppm"), "ppm partspermillion"),
    (Share("", 1e-9, "ppb"), "ppb"),
    (Share("mass", 1.0, "fraction"), "w ww mm kgkg gg wtwt massenanteil gewichtsanteil 质量分数"),
    (Share("mole", 1.0, "fraction"), "x y z molmol kmolkmol molanteil stoffmengenanteil 摩尔分数"),
    (Share("volume", 1.0, "fraction"), "φ vv volvol"),
    (Share("mass", 1e-2, "%"), "100w g100g"),
    (Share("mole", 1e-2, "%"), "100x 100y 100z cmolmol"),
    (Share("volume", 1e-2, "%"), "ml100ml"),
    (Share("mass", 1e-3, "g/kg"), "gkg mgg"),
    (Share("mass", 1e-6, "ppm"), "ppmw ppmwt wppm ppmm mgkg μgg ugg"),
    (Share("mole", 1e-3, "mmol/mol"), "mmolmol"),
    (Share("mole", 1e-6, "ppm"), "ppmmol μmolmol umolmol"),
    (Share("volume", 1e-6, "ppm"), "ppmv vppm"),
    (Share("volume", 1e-9, "ppb"), "ppbv"),
    (Share("mass/volume", 1.0, "g/L"), "gl gpl mgml gdm3 kgm3 гл"),
    (Share("mass/volume", 1e-3, "mg/L"), "mgl mgdm3 мгл"),
    (Share("mass/volume", 10.0, "g/100 mL"), "g100ml %wv wv%"),
    (Share("mole/volume", 1e3, "mol/L"), "moll moldm3 molarity kmolm3"),
    (Share("mole/volume", 1.0, "mmol/L"), "mmoll mmoldm3 molm3"),
    (Share("mole/water", 1.0, "mol/kg of water"), "molkg molkgwater molkgw molal molality"),
    (Share("mole/water", 1e-3, "mmol/kg of water"), "mmolkg mmolkgwater mmolkgw"),
    (Share("mass/water", 1.0, "kg/kg of water"), "kgkgwater ggwater"),
    (Share("mass/water", 1e-2, "g/100 g of water"), "g100gwater"),
    (Share("mass/water", 1e-3, "g/kg of water"), "gkgwater gkgw"),
    (Share("mass/gas", 1e-6 * _SM3, "mg/Sm³"), "mgsm3 mgm3 kgmmsm3"),  # kg a mole of gas
    (Share("mass/gas", 1e-9 * _SM3, "µg/Sm³"), "μgsm3 μgm3 ugsm3 ugm3"),
    (Share("mass/gas", 1e-12 * _SM3, "ng/Sm³"), "ngsm3 ngm3"),
    (Share("mass/gas", 1e-3 * _SM3, "g/Sm³"), "gsm3"),
    (Share("mass/gas", 1e-6 * _NM3, "mg/Nm³"), "mgnm3"),
    (Share("mass/gas", 1e-3 * _NM3, "g/Nm³"), "gnm3"),
    (Share("mass/gas", 1e-6 * si.pound * _SCF, "lb/MMscf"), "lbmmscf lbsmmscf lbmmcf lbsmmcf lbmmmscf"),
    (Share("mass/gas", 1e-2 * si.grain * _SCF, "gr/100 scf"), "gr100scf grains100scf grain100scf"),
    (None, "molkgsolution molkgseawater glwater molmolwater"),  # not what their first words say
]
_SHARE = {word: share for share, spellings in _SHARES for word in spellings.split()}
_SAME = {"h2o": "water", "solvent": "water", "soln": "solution"}
_SAME |= dict.fromkeys(["litre", "liter", "litres", "liters"], "l") | {"moles": "mol", "gram": "g", "grams": "g"}
_IDLE = {"per", "by", "in", "of", "1", "solution", "conc", "concentration", "content", "amount", "basis"}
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
            if spelling := next((s for s in ("".join(parts[:end]), "".join(tight)) if s in _SHARE), None):
                if (share := _SHARE[spelling]) is None:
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
    return share_of(words(lone.get(text.strip("()[] "), text)))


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
    return bool(share and (share.scale or share.basis)) or key == "psi" or any(key in units for units in UNITS.values())
