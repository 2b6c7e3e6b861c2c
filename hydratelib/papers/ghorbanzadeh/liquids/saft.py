"""GV-SSAFT: simplified SAFT on the hard spheres of Ghotbi and Vera (eqs. 16-26)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.parameters import parameters

from .base import COMPONENTS, HelmholtzLiquid

_CONSTANTS = parameters("liquids")


class Molecule(NamedTuple):
    """A row of Table 1: segments, their volume in m³/mol, and energies over k_B in K."""

    m: float
    v00: float
    u0: float
    epsilon_AB: float = 0.0
    kappa_AB: float = 0.0


def hard_sphere(xi: Array, printed_sign: bool = False) -> Array:
    """A/RT a segment (eq. 17). The paper prints the ξ² term with a plus, against its own eq. 23."""
    c = _CONSTANTS["hard sphere"]
    series = [0, c["a1"], -c["a2"] if printed_sign else c["a2"], *(c[f"a{n}"] for n in range(3, 9))]
    return np.polynomial.polynomial.polyval(xi, series) + c["log"] * np.log(1 - xi)


def contact(xi: Array) -> Array:
    """The radial distribution function at contact (eq. 23)."""
    c = _CONSTANTS["contact"]
    tail = (c["g4"] * xi**4 + c["g_last"] * xi ** int(c["last_power"])) / (1 - xi)
    return 1 + xi * (c["g1"] + xi * (c["g2"] + xi * c["g3"])) + tail


def unequal_spheres(eta: Array, energy: Array, g: Array, amounts: Array, d: Array) -> tuple[Array, Array]:
    """A/RT a segment and each g_ii of a mixture, from those of equal spheres at the same packing fraction.

    This is the rule of Boublík and Mansoori: given Carnahan and Starling's fluid, it returns their equation.
    """
    m0, m1, m2, m3 = ((amounts * d**power).sum(axis=1) for power in range(4))
    cavity, surface = -np.log(1 - eta), 3 * eta / (1 - eta)
    energy = cavity + m1 * m2 / (m0 * m3) * surface + m2**3 / (m0 * m3**2) * (energy - cavity - surface)
    z, point, linear = d.T * m2 / m3, 1 / (1 - eta), 1.5 * eta / (1 - eta) ** 2
    return energy, (point + linear * z + (g - point - linear) * z**2).T


@dataclass(frozen=True)
class SAFT(HelmholtzLiquid):
    """GV-SSAFT: chains of hard spheres that attract, with four sites for hydrogen bonds on water (eqs. 16-26).

    Parameters
    ----------
    molecules, k12
        The `Molecule` of water and of THF, and the binary parameter. By default those of Tables 1 and 2.
    printed_sign : bool
        Keep the misprinted sign of eq. 17.
    size_aware : bool
        Mix the spheres by `unequal_spheres`, or else as one fluid. The paper does not say how it mixes them.

    Notes
    -----
    The dispersion term mixes as in Fu & Sandler (1995). X is the share of sites left free::

        A_res/nRT = m a_hs + Σ x_i (1 − m_i) ln g_ii − 36 m ln(1 + m ⟨v* Y⟩/v) + 4 x_w (ln X − X/2 + 1/2)

    Examples
    --------
    >>> round(float(SAFT().bubble_point(T=313.15, x=0.083)[0]), -2)  # Pa; over heavy water, 37,500 is measured
    37700.0
    """

    molecules: tuple[Molecule, ...] = tuple(
        Molecule(**parameters("published/ghorbanzadeh_table1")[name]) for name in COMPONENTS
    )
    k12: float = parameters("published/ghorbanzadeh_table2")["GV-SSAFT"]["k12"]
    printed_sign: bool = False
    size_aware: bool = True

    name = "GV-SSAFT"
    dense = 0.68

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle that names no rule is of one fluid, and its k12 belongs to that."""
        self.__dict__.update({"size_aware": False} | state)

    def _segments(self, T: Array) -> tuple[Array, Array]:
        """m, and the cube root of the close-packed volume v* = N_A d³/√2 of a mole of segments (eq. 20)."""
        m, v00, u0, _, _ = np.transpose(self.molecules)
        return m, np.cbrt(v00) * (1 - _CONSTANTS["segment"]["C"] * np.exp(-3 * u0 / T[:, None]))

    def close_packing(self, T: Array, x: Array) -> Array:
        m, size = self._segments(T)
        return 1 / (x * m * size**3).sum(axis=1)

    def terms(self, T: Array, rho: Array, x: Array) -> dict[str, Array]:
        """The four parts of A_res/nRT (eq. 16)."""
        c, water = _CONSTANTS["segment"], self.molecules[0]
        m, size = self._segments(T)
        segments, xi = x @ m, rho * (x * m * size**3).sum(axis=1)
        spheres, g = hard_sphere(xi, self.printed_sign), contact(xi)[:, None]
        if self.size_aware:
            spheres, g = unequal_spheres(xi * np.pi * np.sqrt(2) / 6, spheres, g[:, 0], x * m, size)

        depths = np.array([molecule.u0 for molecule in self.molecules])
        u = np.sqrt(np.outer(depths, depths)) * (1 - self.k12 * (1 - np.eye(2)))
        wells = np.expm1(u * ((1 + c["e"] / T) / (2 * T))[:, None, None])
        volumes = ((size[:, :, None] + size[:, None, :]) / 2) ** 3
        vY = np.einsum("ni,nij,nj->n", x * m, volumes * wells, x * m) / segments**2

        strength = g[:, 0] * np.expm1(water.epsilon_AB / T) * np.sqrt(2) * size[:, 0] ** 3 * water.kappa_AB  # N_A Δ
        free = 2 / (1 + np.sqrt(1 + 8 * rho * x[:, 0] * strength))  # eq. 25, two donors, two acceptors
        return {
            "hard sphere": segments * spheres,
            "chain": (x * (1 - m) * np.log(g)).sum(axis=1),
            "dispersion": -segments * c["Z_M"] * np.log(1 + vY * rho * segments),
            "association": 4 * x[:, 0] * (np.log(free) - free / 2 + 1 / 2),
        }

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return np.sum(list(self.terms(T, rho, x).values()), axis=0)
