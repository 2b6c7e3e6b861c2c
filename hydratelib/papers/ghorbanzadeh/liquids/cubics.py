"""Three cubic equations for water + THF: Peng-Robinson, PRSV with Wong-Sandler mixing, and DPTG."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.parameters import parameters
from hydratelib.physics.fluids.cubic import peng_robinson

from .base import COMPONENTS, HelmholtzLiquid
from .nrtl import nrtl_ln_gamma

_PRINTED = parameters("published/ghorbanzadeh_table2")
_PR = peng_robinson(COMPONENTS)
_CRITICAL = ("Tc", "pc", "acentric")
_WATER, COOLPROP_THF = (tuple(parameters("species")[name][key] for key in _CRITICAL) for name in COMPONENTS)
_CHEMSEP_THF = tuple(parameters("liquids")["THF"][key] for key in _CRITICAL)


def read_shapes(table: str) -> tuple[tuple[float, ...], ...]:
    return tuple(tuple(parameters(table)[name][key] for key in ("m1", "m2", "n1", "n2")) for name in COMPONENTS)


def _quadratic(x: Array, first: Array, cross: Array, second: Array) -> Array:
    return x[:, 0] ** 2 * first + 2 * x[:, 0] * x[:, 1] * cross + x[:, 1] ** 2 * second


@dataclass(frozen=True)
class _CubicLiquid(HelmholtzLiquid):
    thf: tuple[float, ...] = field(default=_CHEMSEP_THF, kw_only=True)
    k12: float

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle that names no critical point has CoolProp's."""
        self.__dict__.update({"thf": COOLPROP_THF} | state)

    def kappa(self, acentric: Array, Tr: Array) -> Array:
        """The slope of √α against 1 − √Tr."""
        c = parameters("cubics")["PR"]
        return c["m0"] + c["m1"] * acentric + c["m2"] * acentric**2

    def pure(self, T: Array) -> tuple[Array, Array]:
        """a and b of both components, each (n, 2)."""
        Tc, pc, acentric = np.transpose([_WATER, self.thf])
        Tr = T[:, None] / Tc
        alpha = (1 + self.kappa(acentric, Tr) * (1 - np.sqrt(Tr))) ** 2
        return _PR.omega_a * (R * Tc) ** 2 / pc * alpha, np.full(Tr.shape, _PR.omega_b * R * Tc / pc)

    def mix(self, T: Array, x: Array) -> tuple[Array, Array]:
        """a/bRT and b of the mixture, by the van der Waals rule."""
        a, b = self.pure(T)
        b = (x * b).sum(axis=1)
        return _quadratic(x, a[:, 0], (1 - self.k12) * np.sqrt(a.prod(axis=1)), a[:, 1]) / (b * R * T), b

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        strength, b = self.mix(T, x)
        return np.add(*_PR.energy(b * rho, strength))

    def close_packing(self, T: Array, x: Array) -> Array:
        return 1 / self.mix(T, x)[1]


@dataclass(frozen=True)
class PengRobinson(_CubicLiquid):
    """The equation of state of Peng & Robinson (1976), with van der Waals mixing (eq. 14).

    Parameters
    ----------
    k12 : float
        The binary parameter; the lower it is, the more water and THF attract. By default that of Table 2.
    thf : tuple
        THF's critical temperature in K, critical pressure in Pa and acentric factor. By default ChemSep's.

    Notes
    -----
    ::

        p = RT/(v − b) − a/[v(v + b) + b(v − b)],    a = Σ x_i x_j (1 − k_ij) √(a_i a_j),    b = Σ x_i b_i

    Examples
    --------
    >>> [round(x, 2) for x in PengRobinson().miscibility_gap(T=278.15)]  # mole fractions of THF
    [0.01, 0.57]
    """

    k12: float = _PRINTED["PR"]["k12"]

    name = "PR"


@dataclass(frozen=True)
class WongSandler(_CubicLiquid):
    """Eq. 14 with the α of Stryjek and Vera, mixed so as to follow NRTL at infinite pressure.

    THF is component 1, as in Table 2. The printed τ12 is probably a slip for 1.5043 (docs/errata.md).
    """

    tau12: float = _PRINTED["PRSV-WS"]["tau12"]
    tau21: float = _PRINTED["PRSV-WS"]["tau21"]
    alpha: float = _PRINTED["PRSV-WS"]["alpha"]
    k12: float = _PRINTED["PRSV-WS"]["k12"]

    name = "PRSV-WS"
    binary = ("tau12", "tau21", "alpha", "k12")

    def kappa(self, acentric: Array, Tr: Array) -> Array:
        c = parameters("liquids")["PRSV"]
        kappa1 = np.array([c[f"kappa1_{name}"] for name in COMPONENTS])
        return sum(c[f"m{n}"] * acentric**n for n in range(4)) + kappa1 * (1 + np.sqrt(Tr)) * (0.7 - Tr)

    def mix(self, T: Array, x: Array) -> tuple[Array, Array]:
        a, b = self.pure(T)
        a = a / (R * T[:, None])
        virial = b - a
        second = _quadratic(x, virial[:, 0], (1 - self.k12) * virial.mean(axis=1), virial[:, 1])
        excess = (x * nrtl_ln_gamma(x, self.tau21, self.tau12, self.alpha)).sum(axis=1)
        strength = (x * a / b).sum(axis=1) + excess * np.sqrt(2) / np.log(np.sqrt(2) - 1)
        return strength, second / (1 - strength)


@dataclass(frozen=True)
class DPTG(_CubicLiquid):
    """Eq. 15: Z = (v + b)/(v − b) − a/RT(v + b), where both a and b depend on T.

    The paper does not print those functions. With s = 1 − √Tr, √α = 1 + m1 s + m2 s² and
    β = 1 + n1 s + n2 s² stand in; `shapes` holds (m1, m2, n1, n2) of each component. By default both are
    straight lines, fitted to the pure fluids by eq. 27: of the forms in notebook 04's audit, the nearest to Table 2.
    """

    k12: float = _PRINTED["DPTG"]["k12"]
    shapes: tuple[tuple[float, ...], ...] = read_shapes("liquids_fitted")

    name = "DPTG"

    def pure(self, T: Array) -> tuple[Array, Array]:
        Tc, pc, _ = np.transpose([_WATER, self.thf])
        c, s = parameters("liquids")["DPTG"], 1 - np.sqrt(T[:, None] / Tc)
        m1, m2, n1, n2 = np.transpose(self.shapes)
        a = c["omega_a"] * (R * Tc) ** 2 / pc * (1 + s * (m1 + s * m2)) ** 2
        return a, c["omega_b"] * R * Tc / pc * (1 + s * (n1 + s * n2))

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        strength, b = self.mix(T, x)
        return -2 * np.log(1 - b * rho) - strength * np.log(1 + b * rho)
