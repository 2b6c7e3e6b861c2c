"""The units of water in a gas. Volumes are those of the whole gas, taken as ideal at standard conditions."""

import re
import unicodedata
from typing import Any

from scipy import constants as si

from hydratelib.core.constants import ATM, T0, R
from hydratelib.core.errors import InputError
from hydratelib.core.species import molar_mass

from .numbers import split_number

STANDARDS = "ppm is by mole; Sm³ is at 15 °C and 101.325 kPa; scf is at 60 °F and 14.696 psia."


def _fraction(mass: float, volume: float, T: float) -> float:
    return mass / molar_mass("H2O") / (ATM * volume / (R * T))


MG_PER_SM3 = _fraction(1e-6, 1.0, T0 + 15)
LB_PER_MMSCF = _fraction(si.pound, 1e6 * si.foot**3, T0 + 28 * si.degree_Fahrenheit)
UNITS = {  # the mole fraction that each stands for
    **dict.fromkeys(["ppm", "ppmv", "ppmmol", "molppm", "ppmmole", "μmol/mol", "umol/mol"], 1e-6),
    **dict.fromkeys(["lb/mmscf", "lbs/mmscf", "lbm/mmscf"], LB_PER_MMSCF),
    "mg/sm3": MG_PER_SM3,
    "g/sm3": 1e3 * MG_PER_SM3,
    "mg/nm3": _fraction(1e-6, 1.0, T0),
    "mol%": 1e-2,
    "mol/mol": 1.0,
}


def water_unit(unit: str) -> float | None:
    """The mole fraction that one of this unit stands for, or None. The unit is matched whole."""
    plain = re.sub(r"\bper\b", "/", unicodedata.normalize("NFKC", unit).casefold().replace("_", " "))
    return UNITS.get(re.sub(r"[\s()^-]", "", plain))


def water_fraction(text: str, unit: str = "", marks: str = "") -> float:
    """The mole fraction of water, from text with a unit of its own ("7 lb/MMscf") or under a heading's `unit`."""
    value, own = split_number(text, marks)
    size = water_unit(own or unit)
    if size is None or (unit and size != water_unit(unit)):
        raise InputError(f"{text!r:.40} is no water content. Give it in ppm (by mole), mg/Sm3, mg/Nm3 or lb/MMscf.")
    if not 0 < value * size < 1:
        raise InputError(f"{text!r:.40} is no water content. Give more than none and less than pure water.")
    return value * size


def water_columns(y: Any, name: str = "water") -> dict[str, Any]:
    """A mole fraction of water in the field's three units, as columns of a table. STANDARDS defines them."""
    return {f"{name}_ppm": 1e6 * y, f"{name}_mg_per_Sm3": y / MG_PER_SM3, f"{name}_lb_per_MMscf": y / LB_PER_MMSCF}
