"""The size of the unit cell."""

import warnings
from typing import Any

from numpy.typing import ArrayLike

from hydratelib.core.errors import InputError, common_shape, numbers, unknown
from hydratelib.physics.lattice import Cell, matching_guest, reference_sizes

from .models import ModelLike, get_model


def lattice_parameter(guest: str, structure: str, T: ArrayLike, p: ArrayLike = 1.0, *, model: ModelLike = None) -> Any:
    """Edge of the cubic unit cell in m, at T in K and p in Pa (Vinš 2017, eq. 12).

    `guest` is a row of the paper's Table 5 or 6, such as "CH4", "THF+H2S" or "0.85CH4+0.15CO2".
    `model` may be a file from `hydratelib fit lattice`. Beyond the paper's 293 K and 2 GPa, a warning says so.
    """
    reference_sizes(structure)
    cell = Cell.published(structure) if model is None else getattr(get_model(model), "cells", {}).get(structure)
    if cell is None:
        raise InputError(f"model: holds no lattice fit of {structure}. Leave it out for the published values.")
    if (name := matching_guest(str(guest), cell.a0)) is None:
        raise unknown(f"guest (of {structure})", guest, cell.a0)
    T, p = numbers("T", T), numbers("p", p)
    common_shape(T=T, p=p)
    if (T < 0).any():
        raise InputError(f"T: {T.min():g} is negative. Give kelvin: add 273.15 to a value in °C.")
    if (p < 0).any():
        raise InputError(f"p: {p.min():g} is negative. Give the absolute pressure in Pa.")
    if (T > 293).any() or (p > 2e9).any():
        warnings.warn("extrapolated: the lattice correlation rests on data to 293 K and 2 GPa", stacklevel=2)
    a = cell.size(name, T, p)
    return a if a.ndim else float(a)
