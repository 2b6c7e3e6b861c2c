"""The size of the unit cell."""

from __future__ import annotations

import warnings
from typing import Any

from numpy.typing import ArrayLike

from hydratekit.joint.cell import Cell
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.core.errors import InputError, checked, common_shape, unknown
from hydratelib.physics.lattice import matching_guest, reference_sizes


def lattice_parameter(guest: str, structure: str, T: ArrayLike, p: ArrayLike = 1.0, *, model: ModelLike = None) -> Any:
    """The edge of a cubic hydrate's unit cell.

    Parameters
    ----------
    guest : str
        A row of the paper's Table 5 or 6, such as "CH4", "THF+H2S" or "0.85CH4+0.15CO2".
    structure : {"sI", "sII"}
    T, p : float or array
        Temperature in K and pressure in Pa. Beyond the paper's 293 K and 2 GPa, a warning says so.
    model : path or model, optional
        A file from `hydratelib fit lattice`, in place of the published coefficients.

    Returns
    -------
    float or array
        The lattice parameter a, in m.

    Notes
    -----
    Each guest has its a0 and each structure its α1-α3. With ΔT = T − 273.15 K, p0 = 1 Pa and B0 = 10 GPa::

        a = a0 exp(α1 ΔT + α2 ΔT² + α3 ΔT³) [(B0 + 4 p)/(B0 + 4 p0)]^(−1/12)

    References
    ----------
    Vinš et al., EPJ Web Conf. 143, 02141 (2017), eq. 12.

    Examples
    --------
    >>> import hydratelib as hl
    >>> (1e10 * hl.lattice_parameter("CH4", "sI", T=[100.0, 273.15], p=10e6)).round(3)  # in Å
    array([11.831, 11.966])
    """
    reference_sizes(structure)
    base = None if model is None else getattr(get_model(model), "base", None)
    cell = Cell.published(structure) if model is None else getattr(base, "cells", {}).get(structure)
    if cell is None:
        raise InputError(f"model: holds no lattice fit of {structure}. Leave it out for the published values.")
    if (name := matching_guest(str(guest), cell.a0)) is None:
        raise unknown(f"guest (of {structure})", guest, cell.a0)
    T = checked("T", T, lambda T: T >= 0, "is negative. Give kelvin: add 273.15 to a value in °C.")
    p = checked("p", p, lambda p: p >= 0, "is negative. Give the absolute pressure in Pa.")
    common_shape(T=T, p=p)
    if (T > 293).any() or (p > 2e9).any():
        warnings.warn("extrapolated: the lattice correlation rests on data to 293 K and 2 GPa", stacklevel=2)
    a = cell.size(name, T, p)
    return a if a.ndim else float(a)
