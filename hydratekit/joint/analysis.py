"""A laboratory's gas analysis, brought to the components that the models have (data/gas_components.csv).

A guest's stand-in is chosen to err on the warm side. stand_ins.py estimates how much it can matter.
"""

import re
from collections.abc import Mapping

import numpy as np

from hydratelib.composition import MOST, check_sum, shortfall
from hydratelib.composition.names import COMPONENTS, MINOR, identity, key_of, listed_names, look_up
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.species import Minor, molar_mass

from . import gravity

MOST_PROMOTER = 0.02  # beyond this mole fraction MCH is no minor component, but a liquid
_LUMPS = {name for name in MINOR if name in ("C4", "C5") or name.endswith("+")}
_CUTS = [name for name in MINOR if re.fullmatch(r"C\d+", name) and MINOR[name].kind == "cut"]

TREATMENTS = {
    "water": "left out, and the rest scaled to 1; the gas is taken as wet unless water_in_gas is given",
    "guest": "counted as {}, which forms hydrate at least as readily",
    "twin": "counted as {}, which it resembles",
    "bystander": "kept in the fluid{} and out of the cages",
    "sH": "kept in the fluid{} and out of the cages, though it can form structure H",
}
TREATMENTS["heavy"] = TREATMENTS["cut"] = TREATMENTS["bystander"]


def _weighed(name: str) -> str | None:
    """A plus fraction with its molar mass, as in "C7+ (142 g/mol)", is the cut that is nearest in mass."""
    match = re.fullmatch(r"(.+?)\s*\((?:MW?\s*)?(\d+\.?\d*)\s*(?:g/mol)?\)", name.strip(), re.I)
    if not match or (plus := identity(match[1])) not in MINOR or not plus.endswith("+"):
        return None
    mass = float(match[2]) / 1000
    if not 0.85 * molar_mass(plus) <= mass <= molar_mass("C40"):
        raise InputError(f"gas: {match[2]} g/mol cannot be the molar mass of {plus}. Check it, or leave it out.")
    return min(_CUTS, key=lambda cut: abs(molar_mass(cut) - mass)) if mass > molar_mass("C7") - 0.007 else plus


def annotated(name: str) -> str | None:
    """The species of a name with its molar mass, or with two spellings, as in "Methane (C1)". These must agree."""
    if (weighed := _weighed(name)) or not (both := re.fullmatch(r"([^(]+)(?:\(|, )([^()]+)\)?", name.strip())):
        return weighed
    first, second = (look_up(part) or "" for part in both.groups())
    if {first, second} <= set(COMPONENTS) and re.fullmatch(r"c\d+(h\d+)?", key_of(both[2])):  # any isomer
        return first if first != "total" and abs(molar_mass(first) - molar_mass(second)) < 1e-5 else None
    return first if first and first == second else None


def without_subtotals(moles: dict[str, Array]) -> dict[str, Array]:
    """C6+ beside C6, C7 and C8+ is their sum, and no further component. So is C4 beside both butanes."""
    moles = dict(moles)
    for lump, formula in (("C4", "C4H10"), ("C5", "C5H12")):
        if {lump, f"i-{formula}", f"n-{formula}"} <= set(moles):
            isomers = moles[f"i-{formula}"] + moles[f"n-{formula}"]
            moles[lump] = np.where(np.isclose(isomers, moles[lump], rtol=0.03, atol=0), 0, moles[lump])
    lumps = sorted((int(match[1]), name) for name in moles if (match := re.fullmatch(r"C(\d+)\+", name)))
    for carbons, lump in reversed(lumps):
        lighter = [name for number, name in lumps if number <= carbons]
        members = [moles[name] for name in moles if name not in lighter and molar_mass(name) > 0.014 * carbons - 0.007]
        if members:
            moles[lump] = np.where(np.isclose(sum(members), moles[lump], rtol=0.03, atol=0), 0, moles[lump])
    return moles


def checked_gas(found: dict[str, Array]) -> dict[str, Array]:
    """Mole fractions that add up to 1, with or without their water. A stated total of 100 makes them per cent.

    A gravity is checked, and stays one.
    """
    if "gravity" in found:
        gravity.check(found)
        return found
    gas = {name: amount for name, amount in found.items() if name != "total"}
    wet = np.asarray(sum(gas.values()), dtype=float)
    if "total" in found:
        scale = np.where((found["total"] > 50) & (wet > 50), 100, 1)
        gas, wet = {name: amount / scale for name, amount in gas.items()}, wet / scale
    if not gas.keys().isdisjoint(_LUMPS):  # a lump that completes the gas equals its members by chance
        fewer = without_subtotals(gas)
        better = np.abs(sum(fewer.values()) - 1) < np.abs(wet - 1)
        gas = {name: np.where(better, fewer[name], amount) for name, amount in gas.items()}
        wet = np.asarray(sum(gas.values()))
    dry = np.asarray(wet - gas.get("H2O", 0))
    stated = [np.where(found["total"] > 50, found["total"] / 100, found["total"])] if "total" in found else []
    for total in [*stated, np.array(1.0)]:
        check_sum(wet, dry, total)
    if (dry <= 0).any():
        raise InputError("gas: it holds nothing but water. Give the gas that forms the hydrate.")
    if np.any(gas.get("MCH", 0) > MOST_PROMOTER):
        raise InputError(f"gas: more than {MOST_PROMOTER:.0%} of MCH does not belong here. Give it as `promoter`.")
    return gas


def stand_ins(gas: dict[str, Array], table: Mapping[str, Minor]) -> tuple[dict[str, Array], dict[str, Array]]:
    """The moles of what the models know, in the library's order; and the moles of it that each minor name became."""
    moles: dict[str, Array] = {}
    minor: dict[str, Array] = {}
    for name, amount in gas.items():
        if name in table and amount.any() and not (table[name].kind in ("guest", "twin") and amount.max() > MOST):
            minor[name] = amount = table[name].weight * amount
        if name in minor or name not in table or amount.any():
            target = table[name].stand_in if name in minor else name
            moles[target] = moles.get(target, 0) + amount
    return {name: moles[name] for name in listed_names("gas") if name in moles}, minor


def treatment(treated: Mapping[str, Minor]) -> tuple[str, ...]:
    """A sentence for each way in which these minor components are treated."""
    groups: dict[str, list[str]] = {}
    for name, (kind, stand_in, weight) in treated.items():
        if kind in ("guest", "twin"):
            how = stand_in if weight == 1 else f"{weight:g} times as much {stand_in}"
        else:
            how = "" if stand_in == name else f" as {stand_in}"
        groups.setdefault(TREATMENTS[kind].format(how), []).append(name)
    return tuple(f"{', '.join(members)}: {text}" for text, members in groups.items())


def modelled(
    gas: dict[str, Array], table: Mapping[str, Minor]
) -> tuple[dict[str, Array], dict[str, Array], tuple[str, ...], str]:
    """`stand_ins` for an analysis or a gravity, and then `Feed.notes` and `Feed.assumed`."""
    if "gravity" in gas:
        typical = gravity.typical_gas(gas)
        return *stand_ins(typical, table), gravity.notes(gas, typical), gravity.assumed(gas)
    moles, minor = stand_ins(gas, table)
    return moles, minor, treatment({name: table[name] for name in minor}) + shortfall(gas), ""
