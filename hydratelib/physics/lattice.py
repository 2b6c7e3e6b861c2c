"""The three crystal structures, and the lattice-parameter correlation of Vinš et al. (2017)."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.composition.names import recognise
from hydratelib.core.constants import AVOGADRO, T0, Array
from hydratelib.core.errors import unknown
from hydratelib.core.parameters import parameters
from hydratelib.core.species import molar_mass


@dataclass(frozen=True)
class Structure:
    """A unit cell: its water molecules, and how many cages it has of each kind."""

    waters: int
    cages: tuple[str, ...]
    counts: tuple[int, ...]

    @cached_property
    def nu(self) -> Array:
        """Cages of each kind a water molecule."""
        nu = np.array(self.counts) / self.waters
        nu.flags.writeable = False
        return nu


def _structure(name: str) -> Structure:
    cell = parameters("structures")[name]
    cages = tuple(cage for cage in ("small", "medium", "large") if cage in cell)
    return Structure(int(cell["waters"]), cages, tuple(int(cell[cage]) for cage in cages))


STRUCTURES = {name: _structure(name) for name in ("sI", "sII", "sH")}
B0, B0_PRIME, P0 = (parameters("published/vins_table4")["both"][name] for name in ("B0", "B0_prime", "p0"))  # eq. 11


def structure_name(label: object) -> str:
    """The name sI, sII or sH for labels such as "II", "s2" or "Structure I"; empty for any other."""
    key = re.sub(r"^(structure|type|cs|s)[ -]*", "", str(label).strip().lower())
    return {"i": "sI", "1": "sI", "ii": "sII", "2": "sII", "h": "sH"}.get(key, "")


def expansion(alpha: Sequence[float] | Array, dT: Array | float) -> Array:
    """exp(α1 ΔT + α2 ΔT² + α3 ΔT³) (Vinš 2017, eq. 5)."""
    return np.exp(dT * (alpha[0] + dT * (alpha[1] + dT * alpha[2])))


def compression(p: Array | float) -> Array:
    """a(p)/a(p0) by Murnaghan's equation (eq. 11)."""
    return np.power((B0 + B0_PRIME * p) / (B0 + B0_PRIME * P0), -1 / (3 * B0_PRIME))


@cache
def alphas(structure: str) -> tuple[float, float, float]:
    """α1, α2 and α3 of Table 4."""
    row = parameters("published/vins_table4")[structure]
    return row["alpha1"], row["alpha2"], row["alpha3"]


def relative_size(structure: str, T: Array | float, p: Array | float) -> Array:
    """a(T, p)/a0, the size of the unit cell, which is the same for every guest of a structure.

    Parameters
    ----------
    structure : {"sI", "sII"}
    T, p : float or ndarray
        Temperature and pressure. [K, Pa]

    Notes
    -----
    With ΔT = T − 273.15 K and the coefficients of Table 4 (Vinš et al. 2017, eq. 12)::

        a/a0 = exp(α1 ΔT + α2 ΔT² + α3 ΔT³) [(B0 + B0' p)/(B0 + B0' p0)]^(−1/(3 B0'))

    Examples
    --------
    >>> round(float(relative_size("sI", 273.15, 1e9)), 3)
    0.972
    """
    return expansion(alphas(structure), T - T0) * compression(p)


def reference_sizes(structure: str) -> dict[str, float]:
    """a0 in m of each guest of Table 5 (sI) or Table 6 (sII)."""
    tables = {"sI": "published/vins_table5", "sII": "published/vins_table6"}
    if not isinstance(structure, str) or structure not in tables:
        raise unknown("structure", structure, tables)
    return {guest: row["a0"] for guest, row in parameters(tables[structure]).items()}


def matching_guest(guest: str, known: Iterable[str]) -> str | None:
    """The one of `known` that is meant, whatever the case, the spaces or the usual name of a pure guest."""
    names = {name.lower().replace(" ", ""): name for name in known}
    return names.get((recognise(guest) or guest).lower().replace(" ", ""))


@cache
def typical_size(structure: str, guest: str = "") -> float:
    """The guest's a0 in m. Stand-ins: for butanes, methane + isobutane; else the structure's median."""
    sizes = reference_sizes(structure)
    guest = "0.876CH4+0.124i-C4H10" if guest.endswith("-C4H10") else guest
    return sizes.get(guest, float(np.median(list(sizes.values()))))


def molar_volume(structure: str, a: Array | float) -> Array:
    """Volume of the empty lattice a mole of water, in m³/mol (eq. 1)."""
    return np.power(a, 3) * AVOGADRO / STRUCTURES[structure].waters


def filled_volume(structure: str, a: Array | float, occupancy: Array) -> Array:
    """Volume a mole of water and guests together (eq. 2). `occupancy` is (..., cage, guest)."""
    return molar_volume(structure, a) / (1 + occupancy.sum(axis=-1) @ STRUCTURES[structure].nu)


def density(structure: str, a: Array | float, occupancy: Array, molar_masses: ArrayLike) -> Array:
    """In kg/m³, for guests of these molar masses in kg/mol."""
    mass = molar_mass("H2O") + occupancy @ np.asarray(molar_masses) @ STRUCTURES[structure].nu
    return mass / molar_volume(structure, a)


def expansivity(structure: str, T: Array | float) -> Array | float:
    """∂ln v/∂T in 1/K: three times that of the edge."""
    alpha, dT = alphas(structure), T - T0
    return 3 * (alpha[0] + 2 * alpha[1] * dT + 3 * alpha[2] * dT**2)


def compressibility(p: Array | float) -> Array | float:
    """−∂ln v/∂p in 1/Pa (eq. 10)."""
    return 1 / (B0 + B0_PRIME * p)


def tse(structure: str, T: Array) -> Array:
    """Tse's lattice parameter in m: eq. 3 for ethylene oxide (sI) and eq. 4 for THF (sII)."""
    row = parameters("lattice_rivals")[f"Tse {structure}"]
    return np.polynomial.polynomial.polyval(T, list(row.values()))


def klauda_sandler_volume(structure: str, a: Array | float, p: Array) -> Array:
    """Eq. 7 in m³/mol. Its pressure terms act on the molar volume, not on a³ as printed."""
    row = parameters("lattice_rivals")["Klauda-Sandler"]
    return molar_volume(structure, a) + row["v1"] * p + row["v2"] * p**2
