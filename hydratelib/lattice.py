"""The three crystal structures, and the lattice-parameter correlation of Vinš et al. (2017)."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .constants import AVOGADRO, T0, Array
from .errors import InputError, common_shape, numbers, unknown
from .parameters import parameters
from .species import molar_mass, recognise


@dataclass(frozen=True)
class Structure:
    """A unit cell: its water molecules, and how many cages it has of each kind."""

    waters: int
    cages: tuple[str, ...]
    counts: tuple[int, ...]

    @property
    def nu(self) -> Array:
        """Cages of each kind a water molecule."""
        return np.array(self.counts) / self.waters


def _structure(name: str) -> Structure:
    cell = parameters("structures")[name]
    cages = tuple(cage for cage in ("small", "medium", "large") if cage in cell)
    return Structure(int(cell["waters"]), cages, tuple(int(cell[cage]) for cage in cages))


STRUCTURES = {name: _structure(name) for name in ("sI", "sII", "sH")}


def structure_name(label: object) -> str:
    """The name sI, sII or sH for labels such as "II", "s2" or "Structure I"; empty for any other."""
    key = re.sub(r"^(structure|type|cs|s)[ -]*", "", str(label).strip().lower())
    return {"i": "sI", "1": "sI", "ii": "sII", "2": "sII", "h": "sH"}.get(key, "")


def expansion(alpha: Sequence[float] | Array, dT: Array | float) -> Array:
    """exp(α1 ΔT + α2 ΔT² + α3 ΔT³) (Vinš 2017, eq. 5)."""
    return np.exp(dT * (alpha[0] + dT * (alpha[1] + dT * alpha[2])))


def compression(p: Array | float) -> Array:
    """a(p)/a(p0) by Murnaghan's equation (eq. 11)."""
    c = parameters("published/vins_table4")["both"]
    return np.power((c["B0"] + c["B0_prime"] * p) / (c["B0"] + c["B0_prime"] * c["p0"]), -1 / (3 * c["B0_prime"]))


def alphas(structure: str) -> Array:
    """α1, α2 and α3 of Table 4."""
    row = parameters("published/vins_table4")[structure]
    return np.array([row["alpha1"], row["alpha2"], row["alpha3"]])


def relative_size(structure: str, T: Array | float, p: Array | float) -> Array:
    """a(T, p)/a0, the same for every guest of a structure (eq. 12)."""
    return expansion(alphas(structure), T - T0) * compression(p)


def reference_sizes(structure: str) -> dict[str, float]:
    """a0 in m of each guest of Table 5 (sI) or Table 6 (sII)."""
    tables = {"sI": "published/vins_table5", "sII": "published/vins_table6"}
    if not isinstance(structure, str) or structure not in tables:
        raise unknown("structure", structure, tables)
    return {guest: row["a0"] for guest, row in parameters(tables[structure]).items()}


@cache
def typical_size(structure: str, guest: str = "") -> float:
    """The guest's a0 in m; for one that the paper lacks, the median of the structure stands in."""
    sizes = reference_sizes(structure)
    return sizes.get(guest, float(np.median(list(sizes.values()))))


def lattice_parameter(guest: str, structure: str, T: ArrayLike, p: ArrayLike = 1.0) -> Array | float:
    """Edge of the cubic unit cell in m, at T in K and p in Pa (Vinš 2017, eq. 12).

    `guest` is a row of the paper's Table 5 or 6, such as "CH4", "THF+H2S" or "0.85CH4+0.15CO2".
    The paper's data span 0-293 K and 0-2 GPa; outside that a warning says so.
    """
    a0 = {name.lower().replace(" ", ""): size for name, size in reference_sizes(structure).items()}
    key = (recognise(str(guest)) or str(guest)).lower().replace(" ", "")
    if key not in a0:
        raise unknown(f"guest (of {structure})", guest, reference_sizes(structure))
    T, p = numbers("T", T), numbers("p", p)
    common_shape(T=T, p=p)
    if (T < 0).any():
        raise InputError(f"T: {T.min():g} is negative. Give kelvin: add 273.15 to a value in °C.")
    if (p < 0).any():
        raise InputError(f"p: {p.min():g} is negative. Give the absolute pressure in Pa.")
    if (T > 293).any() or (p > 2e9).any():
        warnings.warn("extrapolated: the lattice correlation rests on data to 293 K and 2 GPa", stacklevel=2)
    a = a0[key] * relative_size(structure, T, p)
    return a if a.ndim else float(a)


def molar_volume(structure: str, a: Array | float) -> Array:
    """Volume of the empty lattice a mole of water, in m³/mol (eq. 1)."""
    return np.power(a, 3) * AVOGADRO / STRUCTURES[structure].waters


def volume_integral(structure: str, a0: float, T: Array, p: Array) -> Array:
    """∫ v dp of eqs. 1 and 12 from zero pressure, in J/mol of water."""
    c = parameters("published/vins_table4")["both"]
    v = molar_volume(structure, a0 * relative_size(structure, T, 0.0))
    return v * c["B0"] / (c["B0_prime"] - 1) * ((1 + c["B0_prime"] * p / c["B0"]) ** (1 - 1 / c["B0_prime"]) - 1)


def filled_volume(structure: str, a: Array | float, occupancy: Array) -> Array:
    """Volume a mole of water and guests together (eq. 2). `occupancy` is (..., cage, guest)."""
    return molar_volume(structure, a) / (1 + occupancy.sum(axis=-1) @ STRUCTURES[structure].nu)


def density(structure: str, a: Array | float, occupancy: Array, molar_masses: ArrayLike) -> Array:
    """In kg/m³, for guests of these molar masses in kg/mol."""
    mass = molar_mass("H2O") + occupancy @ np.asarray(molar_masses) @ STRUCTURES[structure].nu
    return mass / molar_volume(structure, a)


def expansivity(structure: str, T: Array | float) -> Array:
    """∂ln v/∂T in 1/K: three times that of the edge."""
    alpha, dT = alphas(structure), T - T0
    return 3 * (alpha[0] + 2 * alpha[1] * dT + 3 * alpha[2] * dT**2)


def compressibility(p: Array | float) -> Array | float:
    """−∂ln v/∂p in 1/Pa (eq. 10)."""
    c = parameters("published/vins_table4")["both"]
    return 1 / (c["B0"] + c["B0_prime"] * p)
