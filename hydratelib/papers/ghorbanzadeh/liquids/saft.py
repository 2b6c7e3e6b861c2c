"""GV-SSAFT: simplified SAFT on the hard spheres of Ghotbi and Vera (eqs. 16-26)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import AVOGADRO, Array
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


@dataclass(frozen=True)
class SAFT(HelmholtzLiquid):
    """Water has four sites and THF none. The paper gives no mixture form of eqs. 17 and 23: one fluid
    with ξ = Σ x m v* ρ stands in. The dispersion term mixes as in Fu & Sandler (1995).
    """

    molecules: tuple[Molecule, ...] = tuple(
        Molecule(**parameters("published/ghorbanzadeh_table1")[name]) for name in COMPONENTS
    )
    k12: float = parameters("published/ghorbanzadeh_table2")["GV-SSAFT"]["k12"]
    printed_sign: bool = False

    name = "GV-SSAFT"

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
        g = contact(xi)

        depths = np.array([molecule.u0 for molecule in self.molecules])
        u = np.sqrt(np.outer(depths, depths)) * (1 - self.k12 * (1 - np.eye(2)))
        wells = np.expm1(u * ((1 + c["e"] / T) / (2 * T))[:, None, None])
        volumes = ((size[:, :, None] + size[:, None, :]) / 2) ** 3
        vY = np.einsum("ni,nij,nj->n", x * m, volumes * wells, x * m) / segments**2

        strength = g * np.expm1(water.epsilon_AB / T) * np.sqrt(2) * size[:, 0] ** 3 / AVOGADRO * water.kappa_AB
        free = 2 / (1 + np.sqrt(1 + 8 * AVOGADRO * rho * x[:, 0] * strength))  # eq. 25, two donors, two acceptors
        return {
            "hard sphere": segments * hard_sphere(xi, self.printed_sign),
            "chain": (1 - segments) * np.log(g),
            "dispersion": -segments * c["Z_M"] * np.log(1 + vY * rho * segments),
            "association": 4 * x[:, 0] * (np.log(free) - free / 2 + 1 / 2),
        }

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return np.sum(list(self.terms(T, rho, x).values()), axis=0)
