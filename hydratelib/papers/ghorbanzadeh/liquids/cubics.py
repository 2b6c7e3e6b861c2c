"""Three cubic equations for water + THF: Peng-Robinson, PRSV with Wong-Sandler mixing, and DPTG."""

from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.parameters import parameters
from hydratelib.physics.fluids.cubic import peng_robinson

from .base import COMPONENTS, HelmholtzLiquid
from .nrtl import nrtl_ln_gamma

_PRINTED = parameters("published/ghorbanzadeh_table2")
_PR = peng_robinson(COMPONENTS)

Shape = tuple[float, float, float, float]


def _quadratic(x: Array, first: Array, cross: Array, second: Array) -> Array:
    return x[:, 0] ** 2 * first + 2 * x[:, 0] * x[:, 1] * cross + x[:, 1] ** 2 * second


class _CubicLiquid(HelmholtzLiquid):
    k12: float

    @abstractmethod
    def pure(self, T: Array) -> tuple[Array, Array]:
        """a and b of both components, each (n, 2)."""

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
    """Eq. 14."""

    k12: float = _PRINTED["PR"]["k12"]

    name = "PR"

    def pure(self, T: Array) -> tuple[Array, Array]:
        return _PR.sqrt_a(T) ** 2, np.tile(_PR.b, (len(T), 1))


@dataclass(frozen=True)
class WongSandler(_CubicLiquid):
    """Eq. 14 with the α of Stryjek and Vera, mixed so as to follow NRTL at infinite pressure.

    The paper does not say which component is 1. THF is taken: with water, γ∞ of THF would be 500,000.
    The printed τ12 gives water a γ∞ of 280,000 and is probably a slip for 1.5043 (notebook 04).
    """

    tau12: float = _PRINTED["PRSV-WS"]["tau12"]
    tau21: float = _PRINTED["PRSV-WS"]["tau21"]
    alpha: float = _PRINTED["PRSV-WS"]["alpha"]
    k12: float = _PRINTED["PRSV-WS"]["k12"]

    name = "PRSV-WS"
    binary = ("tau12", "tau21", "alpha", "k12")

    def pure(self, T: Array) -> tuple[Array, Array]:
        c, Tr = parameters("liquids")["PRSV"], T[:, None] / _PR.Tc
        kappa1 = np.array([c[f"kappa1_{name}"] for name in COMPONENTS])
        kappa = sum(c[f"m{n}"] * _PR.acentric**n for n in range(4)) + kappa1 * (1 + np.sqrt(Tr)) * (0.7 - Tr)
        a = _PR.omega_a * (R * _PR.Tc) ** 2 / _PR.pc * (1 + kappa * (1 - np.sqrt(Tr))) ** 2
        return a, np.tile(_PR.b, (len(T), 1))

    def mix(self, T: Array, x: Array) -> tuple[Array, Array]:
        a, b = self.pure(T)
        a = a / (R * T[:, None])
        virial = b - a
        second = _quadratic(x, virial[:, 0], (1 - self.k12) * virial.mean(axis=1), virial[:, 1])
        excess = (x * nrtl_ln_gamma(x, self.tau21, self.tau12, self.alpha)).sum(axis=1)
        strength = (x * a / b).sum(axis=1) + excess * np.sqrt(2) / np.log(np.sqrt(2) - 1)
        return strength, second / (1 - strength)


def _fitted_shapes() -> tuple[Shape, ...]:
    rows = [parameters("liquids_fitted")[name] for name in COMPONENTS]
    return tuple((row["m1"], row["m2"], row["n1"], row["n2"]) for row in rows)


@dataclass(frozen=True)
class DPTG(_CubicLiquid):
    """Eq. 15: Z = (v + b)/(v − b) − a/RT(v + b), where both a and b depend on T.

    The paper does not print those functions. With s = 1 − √Tr, √α = 1 + m1 s + m2 s² and
    β = 1 + n1 s + n2 s² stand in, fitted by eq. 27; `shapes` holds (m1, m2, n1, n2) of each component.
    """

    k12: float = _PRINTED["DPTG"]["k12"]
    shapes: tuple[Shape, ...] = field(default_factory=_fitted_shapes)

    name = "DPTG"

    def pure(self, T: Array) -> tuple[Array, Array]:
        c, s = parameters("liquids")["DPTG"], 1 - np.sqrt(T[:, None] / _PR.Tc)
        m1, m2, n1, n2 = np.transpose(self.shapes)
        a = c["omega_a"] * (R * _PR.Tc) ** 2 / _PR.pc * (1 + s * (m1 + s * m2)) ** 2
        return a, c["omega_b"] * R * _PR.Tc / _PR.pc * (1 + s * (n1 + s * n2))

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        strength, b = self.mix(T, x)
        return -2 * np.log(1 - b * rho) - strength * np.log(1 + b * rho)
