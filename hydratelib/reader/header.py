"""What a column heading means: a quantity and its unit, a component, or something to pass through."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from scipy import constants as si

from hydratelib.core.species import GASES, SOLUTES, recognise

_ABSOLUTE = {"pa": 1.0, "kpa": si.kilo, "mpa": si.mega, "gpa": si.giga, "bar": si.bar, "psi": si.psi}
UNITS: dict[str, dict[str, tuple[float, float]]] = {  # SI value = scale × number + offset
    "T": {
        "k": (1, 0),
        "c": (1, si.zero_Celsius),
        "f": (si.degree_Fahrenheit, float(si.convert_temperature(0, "F", "K"))),
    },
    "p": {name: (scale, 0.0) for name, scale in _ABSOLUTE.items() if name != "psi"}
    | {name + "a": (scale, 0.0) for name, scale in _ABSOLUTE.items()}
    | {name + "g": (scale, si.atm) for name, scale in _ABSOLUTE.items()}
    | {"atm": (si.atm, 0), "mbar": (si.milli * si.bar, 0), "torr": (si.torr, 0), "mmhg": (si.mmHg, 0)},
    "a": {"a": (si.angstrom, 0), "nm": (si.nano, 0), "pm": (si.pico, 0)},
}
UNIT_HELP = {"T": "K, °C or °F", "p": "Pa, kPa, MPa, GPa, bar, bara, barg, atm, psia or psig", "a": "Å or nm"}
_SPELLINGS = {
    "kelvin": "k", "celsius": "c", "degc": "c", "oc": "c", "fahrenheit": "f", "degf": "f", "of": "f",
    "angstrom": "a", "angstroms": "a", "abs": "a", "absolute": "a", "gauge": "g",
}  # fmt: skip
_QUANTITIES = {
    "T": "t|temp|temperature|teq|texp",
    "p": "p|pres|press|pressure|peq|pexp",
    "a": "a|lattice parameter|lattice constant|lattice parameter a",
}
_FILLER = {"in", "deg", "degree", "degrees", "exp", "expt", "experimental", "meas", "measured", "eq"}
_FILLER |= {"equilibrium", "dissociation"}
_TEXTS = {
    "gas": "gas|gases|guest|gas composition|composition",
    "aqueous": "aqueous|inhibitor|inhibitors|brine|aqueous composition",
    "promoter": "promoter",
    "compounds": "compounds",
}
_BASES = {
    "mole": r"[xyz]|mol|mole|moles|molar|vol|volume",
    "mass": r"w|wt|mass|weight",
    "percent": r"%|percent|pct|cent",
    "fraction": r"fraction|frac",
    "": r"per|in|of|gas|vapour|vapor|feed|aq|aqueous|conc|concentration",
}
_FORMULA = r"(?:[inc]-?)?(?:C\d+\+?|C\d*H\d+(?:O\d*)?|(?:(?:Na|K|Ca|Mg|Li|Zn|NH4)(?:Cl|Br|I|SO4)\d?))"
_OTHERS = "CO|COS|SO2|N2O|NH3|SF6|Kr|Ne|DEG|TEG|TBAB|(?i:glycol|glycerol|salt|salinity|heptane|ethylene|krypton|neon)"


@dataclass(frozen=True)
class Heading:
    """`role` is T, p, a, one of _TEXTS, component, solute, ratio, stranger (an unknown species) or empty."""

    role: str = ""
    unit: str = ""  # of T, p or a: a key of UNITS if valid; of a component: words of _BASES
    species: tuple[str, ...] = ()


def words(text: str) -> list[str]:
    """Lower-case words, without accents, degree signs or punctuation."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.replace("º", "°")))
    return re.findall(r"[^\W_]+|%", plain.casefold())


def unit_key(text: str) -> str:
    """`°C`, `deg C` and `Celsius` are all `c`; `bar (g)` is `barg`."""
    return "".join(_SPELLINGS.get(word, word) for word in words(text) if word not in _FILLER)


@lru_cache(maxsize=4096)
def classify(heading: str) -> Heading:
    text = unicodedata.normalize("NFKC", heading).strip()
    name = " ".join(word for word in words(text) if word not in _FILLER)
    for role, pattern in _TEXTS.items():
        if re.fullmatch(pattern, name):
            return Heading(role)
    if not re.search(r"[δΔ±σ]", text):
        for role, pattern in _QUANTITIES.items():
            if match := re.fullmatch(rf"(?:(gauge|absolute) )?(?:{pattern})(?: (.*))?", name):
                unit = unit_key(f"{match[2] or ''} {match[1] or ''}")
                alone = re.fullmatch(r"[\w .]+?\s*(?:[(\[][^(\[]*[)\]]|/\s*\S+)", text)
                bare = alone and re.fullmatch(pattern, " ".join(words(re.split(r"[(\[/]", text)[0])))
                if unit in UNITS[role] or (role != "a" and (bare or unit in ("", "psi"))):
                    return Heading(role, unit)
    if ratio := re.fullmatch(r"n\(?([^/()]+)\)?\s*/\s*n\(?([^/()]+)\)?", text, re.I):
        return Heading("ratio", species=ratio.groups())
    return _component(text)


def _component(text: str) -> Heading:
    rest, bases = [], set()
    text = re.sub(r"^([xyzw])(?=[A-Z][A-Za-z]*\d|THF|MEG|NaCl|KCl|MeOH)", r"\1 ", text)
    for word in re.findall(r"[^\s_()\[\]/%]+|%", re.sub(r"[,.:](?!\d)|-(?=%)", " ", text)):
        basis = next((basis for basis, pattern in _BASES.items() if re.fullmatch(pattern, word, re.I)), None)
        if basis is None:
            rest.append(word)
        else:
            bases.add(basis)
    name, unit = " ".join(word for word in rest if word != "-"), " ".join(sorted(bases)).strip()
    species = recognise(name)
    if species in GASES or species in SOLUTES:
        return Heading("component" if species in GASES else "solute", unit, (species,))
    if name.upper() in ("H2O", "WATER", ""):
        return Heading()
    share = len(bases - {""}) == 2 and len(rest) == 1  # such as "foo (wt %)"
    named = rest and recognise(rest[0]) in SOLUTES and re.search(r"[(\[/]|ppm", text)  # "NaCl (g/L)"
    if species or share or named or re.fullmatch(f"{_FORMULA}|{_OTHERS}", rest[0]):
        return Heading("stranger", unit)
    return Heading()


def header_score(cells: list[str]) -> tuple[int, ...]:
    """How much a row looks like the header: (has T or p, headings known, with valid units, is no comment)."""
    headings = [classify(cell.lstrip("#")) for cell in cells if 0 < len(cell) < 100]
    known = [heading for heading in headings if heading.role not in ("", "stranger")]
    return (
        any(heading.role in ("T", "p") for heading in known),
        len(known),
        sum(heading.unit in UNITS.get(heading.role, ()) for heading in known),
        not cells[0].startswith("#"),
    )
