"""A guest in its cage: the cell potential, the Langmuir constant, and the filling that follows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np

from hydratelib.core.constants import BOLTZMANN, Array
from hydratelib.core.errors import InputError, within
from hydratelib.core.parameters import Frozen, parameters

from .lattice import STRUCTURES

Shells = Sequence[tuple[Array | float, float]]  # the radius in m and the number of waters of each shell
Constants = Callable[[str, str, Array], Array]  # (guest, structure, T) -> C in 1/Pa, (..., cage)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


class Potential(Protocol):
    """A guest-water pair potential."""

    @property
    def core(self) -> float:
        """The closest approach of guest and water, in m."""

    def shell(self, r: Array, radius: Array) -> Array:
        """Energy over k_B, in K, of a guest at r with one water smeared over a sphere."""


@dataclass(frozen=True)
class Kihara:
    """Core radius and distance of zero energy in m, and the well depth ε/k_B in K."""

    core: float
    sigma: float
    epsilon: float

    @classmethod
    def from_row(cls, row: Mapping[str, float]) -> "Kihara":
        return cls(row["core"], row["sigma"], row["epsilon"])

    def shell(self, r: Array, radius: Array) -> Array:
        """Khan 2015, eq. 10, for z = 1."""
        a, s6 = self.core / radius, (self.sigma / radius) ** 6

        def deltas(u: Array) -> Array:
            u4 = np.square(u * u)
            return u4 * s6 * (s6 * u4 * u * u * (1 / 10 + a * u / 11) - (1 / 4 + a * u / 5))

        x = r / radius
        return 2 * self.epsilon / x * (deltas(1 / (1 - x - a)) - deltas(1 / (1 + x - a)))


@dataclass(frozen=True)
class Exp6:
    """ε/(α − 6) [6 exp(α − α d/r_m) − α (r_m/d)⁶]: depth ε/k_B in K at r_m in m, and steepness α."""

    epsilon: float
    r_m: float
    alpha: float

    core = 0.0

    @classmethod
    def like(cls, kihara: Kihara) -> "Exp6":
        """The one with the same position, depth and curvature of the well."""
        gap = 2 ** (1 / 6) * kihara.sigma
        r_m = kihara.core + gap
        c = 12 * (r_m / gap) ** 2  # the curvature is 6 c ε/r_m², and c = α (α − 7)/(α − 6)
        return cls(kihara.epsilon, r_m, (7 + c + ((7 + c) ** 2 - 24 * c) ** 0.5) / 2)

    def shell(self, r: Array, radius: Array) -> Array:
        """The average over the sphere, ∫ u(d) d dd/2Rr from R − r to R + r (Ghorbanzadeh, eq. 6)."""
        decay = self.r_m / self.alpha

        def antiderivative(d: Array) -> Array:
            return -6 * decay * (d + decay) * np.exp(self.alpha - d / decay) + self.alpha * self.r_m**6 / (4 * d**4)

        mean = (antiderivative(radius + r) - antiderivative(radius - r)) / (2 * radius * r)
        return self.epsilon / (self.alpha - 6) * mean


def checked_potential(argument: str, potential: Any, any_depth: bool = False) -> Any:
    """A potential whose lengths can be metres and whose depth can be kelvin. Three numbers make a Kihara."""
    if isinstance(potential, tuple | list) and len(potential) == 3:
        potential = Kihara(*potential)
    if not hasattr(potential, "shell"):
        raise InputError(f"{argument}: give a Kihara(core, sigma, epsilon) in m, m and K, not {potential!r:.60}.")
    ranges = {"core": (0, 3e-10, "m"), "sigma": (1e-10, 1e-9, "m"), "r_m": (1e-10, 1e-9, "m")}
    if not any_depth:
        ranges["epsilon"] = (1, 2000, "K, as ε/k")
    for name, limits in ranges.items():
        if hasattr(potential, name):
            within(f"{argument}, {name}", getattr(potential, name), *limits)
    return potential


def printed_kihara() -> Frozen[Kihara]:
    """The potentials of Khan's Table 4, digit for digit."""
    return Frozen({name: Kihara.from_row(row) for name, row in parameters("published/khan_table4").items()})


def langmuir(potential: Potential, shells: Shells, T: Array | float) -> Array:
    """The Langmuir constant, which says how strongly a cage holds a guest.

    Parameters
    ----------
    potential : Kihara or Exp6
        Between the guest and one water molecule.
    shells : sequence of (radius, number of waters)
        Those of one cage, as from `shells_of`. The radii broadcast against T. [m]
    T : array_like
        Temperature. [K]

    Returns
    -------
    ndarray
        The constant C. [1/Pa]

    Notes
    -----
    With w(r) the energy of the guest at r from the centre, summed over the shells::

        C = 4π/(k_B T) ∫ exp(−w(r)/k_B T) r² dr

    The quadrature leaves out the last 1.5 Å before the core touches the wall, where w is thousands of k_B T.
    That also keeps clear of the false well that an exp-6 potential has there.

    References
    ----------
    Khan et al., J. Chem. Eng. Data (2015), eqs. 9 and 10.

    Examples
    --------
    >>> small_cage = shells_of("published/khan_table3", "sH")[0]
    >>> round(1e6 * float(langmuir(printed_kihara()["CH4"], small_cage, 280.0)), 1)  # 1/MPa
    2.1
    """
    T = np.asarray(T, dtype=float)
    radii = [np.asarray(radius, dtype=float)[..., None] for radius, _ in shells]
    free = np.minimum.reduce(np.broadcast_arrays(*radii)) - potential.core
    reach = np.maximum(free - 1.5e-10, free / 4)
    r = reach * (_NODES + 1) / 2
    energy = sum(z * potential.shell(r, radius) for radius, (_, z) in zip(radii, shells, strict=True))
    integral = (np.exp(-energy / T[..., None]) * r * r) @ _WEIGHTS * reach[..., 0] / 2
    return 4 * np.pi / (BOLTZMANN * T) * integral


@cache
def shells_of(table: str, structure: str) -> tuple[Shells, ...]:
    """The shells of each cage of a structure, from the rows R1, z1, R2, ... of a parameter table."""
    rows = (parameters(table)[f"{structure} {cage}"] for cage in STRUCTURES[structure].cages)
    return tuple(tuple((row[f"R{n}"], row[f"z{n}"]) for n in range(1, len(row) // 2 + 1)) for row in rows)


def cage_constants(potential: Potential, cages: Sequence[Shells], T: Array) -> Array:
    """The Langmuir constants of one guest in each cage, (..., cage)."""
    return np.stack([langmuir(potential, shells, T) for shells in cages], axis=-1)


def occupancy(loading: Array) -> Array:
    """The fraction of each kind of cage that each guest fills.

    Parameters
    ----------
    loading : ndarray, (..., cage, guest)
        The Langmuir constant times the fugacity, C f, a pure number.

    Notes
    -----
    The guests compete for a cage, which holds one at most (Khan et al. 2015, eq. 8)::

        θ_i = C_i f_i / (1 + Σ_j C_j f_j)

    Examples
    --------
    >>> occupancy(np.array([[3.0, 1.0]]))
    array([[0.6, 0.2]])
    """
    return loading / (1 + loading.sum(axis=-1, keepdims=True))


def stabilisation(structure: str, loading: Array) -> Array:
    """How far the guests lower the chemical potential of the lattice's water, over RT (eq. 4)."""
    return np.log1p(loading.sum(axis=-1)) @ STRUCTURES[structure].nu
