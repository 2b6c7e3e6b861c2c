"""The names of gases, solutes and promoters, and their molar masses."""

import re
import unicodedata
from collections.abc import Mapping

from .errors import InputError, unknown
from .parameters import parameters

GASES = {
    "CH4": "methane, C1",
    "C2H6": "ethane, C2",
    "C3H8": "propane, C3",
    "i-C4H10": "isobutane, i-butane, iC4, iso-C4H10, 2-methylpropane",
    "n-C4H10": "n-butane, butane, nC4",
    "i-C5H12": "isopentane, i-pentane, iC5, iso-C5H12, 2-methylbutane",
    "n-C5H12": "n-pentane, pentane, nC5",
    "n-C6H14": "n-hexane, hexane, nC6, C6, C6H14",
    "c-C3H6": "cyclopropane, cC3",
    "CO2": "carbon dioxide",
    "H2S": "hydrogen sulfide, hydrogen sulphide",
    "N2": "nitrogen",
    "O2": "oxygen",
    "H2": "hydrogen",
    "He": "helium",
    "Ar": "argon",
    "Xe": "xenon",
}
SOLUTES = {
    "NaCl": "sodium chloride",
    "KCl": "potassium chloride",
    "CaCl2": "calcium chloride",
    "MgCl2": "magnesium chloride",
    "methanol": "MeOH, CH3OH, CH4O",
    "ethanol": "EtOH, C2H5OH",
    "MEG": "ethylene glycol, monoethylene glycol, EG, 1,2-ethanediol, C2H6O2",
    "THF": "tetrahydrofuran",
}
SALTS = ("NaCl", "KCl", "CaCl2", "MgCl2")
ORGANICS = ("methanol", "ethanol", "MEG")
PROMOTERS = {"MCH": "methylcyclohexane"}
ARGUMENTS = {"gas": GASES, "aqueous": SOLUTES, "promoter": PROMOTERS}


def _key(name: str) -> str:
    return re.sub(r"[\s_\-‐–]", "", unicodedata.normalize("NFKC", name)).casefold()


def _spellings(group: Mapping[str, str]) -> dict[str, str]:
    return {alias: name for name, aliases in group.items() for alias in [name, *aliases.split(", ")]}


_LOOKUP = {_key(alias): name for group in ARGUMENTS.values() for alias, name in _spellings(group).items()}


def recognise(name: str) -> str | None:
    """The library's name for any usual spelling of a species, or None."""
    return _LOOKUP.get(_key(name))


def canonical(name: object, argument: str) -> str:
    """The library's name for a species given as `gas`, `aqueous` or `promoter`."""
    found = recognise(name) if isinstance(name, str) else None
    if found is None:
        raise unknown(argument, name, ARGUMENTS[argument], _spellings(ARGUMENTS[argument]))
    if found not in ARGUMENTS[argument]:
        home = next(other for other, group in ARGUMENTS.items() if found in group)
        raise InputError(f"{argument}: {found} does not belong here. Give it as `{home}`.")
    return found


_AMOUNT = r"(?P<value>[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(?P<unit>(?:mol|wt|mass)?[ .]?%)?"
_NAME_FIRST = re.compile(rf"(?P<name>[^=:;]+?)\s*[=:]\s*{_AMOUNT}(?:\s*[;+|]\s*|,(?!\d)\s*|\s+|$)", re.I)
_AMOUNT_FIRST = re.compile(rf"{_AMOUNT}\s*(?P<name>[a-z][^;+]*?)\s*(?:[;+]\s*|,\s+|$)", re.I)


def parse_composition(text: str, argument: str) -> dict[str, float]:
    """Fractions from `CH4=0.9;C3H8=0.1`, `CH4=90;C3H8=10` or `3.5 wt% NaCl`. A lone name is the pure gas."""
    text = text.strip()
    example = "CH4=0.9;C3H8=0.1" if argument == "gas" else "NaCl=0.035"
    if argument == "gas" and (recognise(text) or not re.search(r"^[\d.]|[=:;+]", text)):
        return {canonical(text, argument): 1.0}
    fractions: dict[str, float] = {}
    position, marked = 0, False
    while position < len(text):
        item = _NAME_FIRST.match(text, position) or _AMOUNT_FIRST.match(text, position)
        if not item:
            raise InputError(f"{argument}: {text[position:]!r:.60} cannot be read. Write it like {example}.")
        name, unit, position = canonical(item["name"], argument), (item["unit"] or "").lower(), item.end()
        if name in fractions:
            raise InputError(f"{argument}: {name} is given twice. Give each component once.")
        if unit.startswith(("wt", "mass") if argument == "gas" else "mol"):
            basis = "mole" if argument == "gas" else "mass"
            raise InputError(f"{argument}: {name} is given in {unit}. Give {basis} fractions, like {example}.")
        fractions[name] = float(item["value"].replace(",", ".")) / (100 if unit else 1)
        marked |= bool(unit)
    if argument == "gas" and not marked and 50 < sum(fractions.values()) < 150:
        return {name: value / 100 for name, value in fractions.items()}
    return fractions


def format_composition(fractions: Mapping[str, float]) -> str:
    """The clean form, `CH4=0.9;C3H8=0.1`, in the library's order and without zeros."""
    return ";".join(f"{name}={fractions[name]:.10g}" for name in (*GASES, *SOLUTES) if fractions.get(name))


def molar_mass(name: str) -> float:
    """In kg/mol."""
    return parameters("species")[name]["M"]
