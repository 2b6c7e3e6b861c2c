"""The units of water in a gas. Volumes are those of the whole gas, taken as ideal at standard conditions."""

from typing import Any

from hydratelib.core.errors import InputError
from hydratelib.core.species import molar_mass

from .numbers import split_number
from .units import Share, share_unit

STANDARDS = "ppm is by mole; Sm³ is at 15 °C and 101.325 kPa; scf is at 60 °F and 14.696 psia."


def water_unit(unit: str | Share) -> float | None:
    """The mole fraction that one of this unit stands for, or None. Per cent must say of what."""
    share = unit if isinstance(unit, Share) else share_unit(unit)
    if not share or not share.scale or not (share.basis or share.name in ("ppm", "ppb", "fraction")):
        return None
    if share.basis == "mass/gas":
        return share.scale / molar_mass("H2O")
    return share.scale if share.basis in ("", "mole", "volume") else None


def water_fraction(text: str, unit: str | Share = "", marks: str = "") -> float:
    """The mole fraction of water, from text with a unit of its own ("7 lb/MMscf") or under a heading's `unit`."""
    value, own = split_number(text, marks)
    size = water_unit(own or unit)
    if size is None or (any(unit) and size != water_unit(unit)):
        raise InputError(f"{text!r:.40} is no water content. Give it in ppm (by mole), mg/Sm3, mg/Nm3 or lb/MMscf.")
    if not 0 < value * size < 1:
        raise InputError(f"{text!r:.40} is no water content. Give more than none and less than pure water.")
    return value * size


def water_columns(y: Any) -> dict[str, Any]:
    """A mole fraction of water in the field's three units, as columns of a table. STANDARDS defines them."""
    return {f"water_{unit}": y / water_unit(unit) for unit in ("ppm", "mg_per_Sm3", "lb_per_MMscf")}
