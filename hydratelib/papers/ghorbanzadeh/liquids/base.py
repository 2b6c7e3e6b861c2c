"""What a model of water + THF provides, and all that follows from a residual Helmholtz energy.

`x` is the mole fraction of THF. T, p and x broadcast; the last axis of a result is (water, THF).
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.core.constants import ATM, Array, Index, R
from hydratelib.core.roots import find_root, fixed_point

COMPONENTS = ("H2O", "THF")
_STEP = 1e-30  # a complex step: derivatives exact to rounding


def flatten(T: ArrayLike, p: ArrayLike, x: ArrayLike) -> tuple[Array, Array, Array, tuple[int, ...]]:
    """T and p as (n,), both mole fractions as (n, 2), and the shape that they came in."""
    T, p, x = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in (T, p, x)))
    return T.ravel(), p.ravel(), np.column_stack([1 - x.ravel(), x.ravel()]), T.shape


class Liquid(ABC):
    """A model of water + THF. Subclasses are frozen dataclasses; `binary` names the fields that eq. 28 fits."""

    name: ClassVar[str]
    binary: ClassVar[tuple[str, ...]] = ("k12",)

    @abstractmethod
    def ln_henry(self, T: Array, p: Array, x: Array, vapour: bool = False) -> Array:
        """ln(f_i/x_i) with f in Pa, for flat T and p and x (n, 2). Finite where a component vanishes."""

    def _ln_henry(self, T: ArrayLike, p: ArrayLike, x: ArrayLike) -> Array:
        *flat, shape = flatten(T, p, x)
        return self.ln_henry(flat[0], flat[1], flat[2]).reshape(*shape, 2)

    def fugacity(self, T: ArrayLike, p: ArrayLike, x: ArrayLike) -> Array:
        """Of water and THF in the liquid, in Pa."""
        return np.exp(self._ln_henry(T, p, x)) * np.stack([1 - np.asarray(x), np.asarray(x)], axis=-1)

    def ln_gamma(self, T: ArrayLike, p: ArrayLike, x: ArrayLike) -> Array:
        """Log activity coefficients, against the pure liquids at the same T and p."""
        pure = np.stack([self._ln_henry(T, p, i)[..., i] for i in (0, 1)], axis=-1)
        return self._ln_henry(T, p, x) - pure

    def limiting_activity(self, T: ArrayLike) -> Array:
        """γ∞ at 1 atm: the activity coefficient of a trace of water in THF, and of a trace of THF in water."""
        return np.exp(np.stack([self.ln_gamma(T, ATM, 1)[..., 0], self.ln_gamma(T, ATM, 0)[..., 1]], axis=-1))

    def bubble_point(self, T: ArrayLike, x: ArrayLike) -> tuple[Array, Array]:
        """The pressure in Pa at which one liquid phase of composition x boils, and THF in its vapour."""
        t, p, liquid, shape = flatten(T, ATM, x)

        def update(ln_p: Array, i: Index) -> Array:  # ln(p y_i/x_i)
            partial = liquid[i] * np.exp(ln_p)
            total = partial.sum(axis=1)
            ln_phi = self.ln_henry(t[i], total, partial / total[:, None], vapour=True) - np.log(total)[:, None]
            return self.ln_henry(t[i], total, liquid[i]) - ln_phi

        ln_p, error = fixed_point(update, self.ln_henry(t, p, liquid), tolerance=1e-10, iterations=60)
        partial = np.where(error[:, None] < 1e-8, liquid * np.exp(ln_p), np.nan)
        return partial.sum(axis=1).reshape(shape), (partial[:, 1] / partial.sum(axis=1)).reshape(shape)

    def splits(self, T: Array, p: Array, x: Array) -> Array:
        """Whether two liquids have less Gibbs energy than this one: the tangent-plane test, from three starts."""
        T, p, x = (np.tile(value, 3) for value in (T, p, x))
        ln_f = np.log(self.fugacity(T, p, x))

        def update(ln_amounts: Array, i: Index) -> Array:
            amounts = np.exp(ln_amounts)
            return ln_f[i] - self._ln_henry(T[i], p[i], amounts[:, 1] / amounts.sum(axis=1))

        start = ln_f - self._ln_henry(T, p, np.repeat([0, 0.5, 1], len(T) // 3))
        amounts = np.exp(fixed_point(update, start, tolerance=1e-7, iterations=39)[0])
        return (amounts.sum(axis=1) > 1 + 1e-6).reshape(3, -1).any(axis=0)

    def miscibility_gap(self, T: float, p: float = ATM) -> tuple[float, float] | None:
        """The compositions between which the Gibbs energy of mixing lies above its convex hull, if any."""
        from scipy.spatial import ConvexHull

        x = 1 / (1 + np.exp(-np.linspace(-14, 14, 2801)))
        both = np.column_stack([1 - x, x])
        gibbs = (both * (np.log(both) + self.ln_gamma(T, p, x))).sum(axis=1)
        hull = np.sort(ConvexHull(np.column_stack([[*x, 0.5], [*gibbs, 1e3]])).vertices)[:-1]
        widest = np.argmax(np.diff(x[hull]))
        left, right = x[hull[widest]], x[hull[widest + 1]]
        return (float(left), float(right)) if right - left > 0.01 else None


class HelmholtzLiquid(Liquid):
    """An equation of state. It states its energy; pressure, density and fugacity follow here."""

    dense: ClassVar[float] = 0.9  # the share of close packing at which the search for the liquid starts

    @abstractmethod
    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        """A_res/nRT at the molar density rho, for x (n, 2). Must be analytic in complex rho and x."""

    @abstractmethod
    def close_packing(self, T: Array, x: Array) -> Array:
        """The molar density at which the pressure diverges."""

    def pressure(self, T: Array, rho: Array, x: Array) -> Array:
        return rho * R * T * (1 + self.helmholtz(T, rho * (1 + 1j * _STEP), x).imag / _STEP)

    def density(self, T: Array, p: Array, x: Array, vapour: bool = False) -> Array:
        """The molar density of the liquid or the vapour root; NaN where that branch does not reach p.

        The search starts beyond the root, on the outside of the loop, and takes short steps towards it.
        """
        limit = self.close_packing(T, x)
        scale = p / (R * T) if vapour else limit

        def excess(ratio: Array, i: Index) -> Array:  # the last factor takes out the pole at close packing
            rho = ratio * scale[i]
            return (self.pressure(T[i], rho, x[i]) - p[i]) / (scale[i] * R * T[i]) * (1 - rho / limit[i])

        if vapour:
            return scale * find_root(excess, np.ones(len(T)), 0.2, np.minimum(3, 0.15 * limit / scale), 1, 0.1, 1e-13)
        return scale * find_root(excess, np.full(len(T), self.dense), 0.25, 0.999, 10, max_step=0.1, tolerance=1e-12)

    def ln_henry(self, T: Array, p: Array, x: Array, vapour: bool = False) -> Array:
        return self.ln_henry_at(T, self.density(T, p, x, vapour), x)

    def ln_henry_at(self, T: Array, rho: Array, x: Array) -> Array:
        n = 1 + 1j * _STEP
        # A step in each amount in turn gives ∂(n A_res/RT)/∂n_i at constant volume.
        stepped = np.concatenate([x + dn for dn in 1j * _STEP * np.eye(2)]) / n
        with np.errstate(invalid="ignore"):  # where there is no density
            energy = n * self.helmholtz(np.tile(T, 2), np.tile(rho * n, 2), stepped)
        return energy.imag.reshape(2, -1).T / _STEP + np.log(rho * R * T)[:, None]

    def saturation(self, T: ArrayLike, component: str) -> tuple[Array, Array]:
        """Vapour pressure in Pa and liquid density in mol/m³ of a pure component."""
        pure = COMPONENTS.index(component)
        t, p, x, shape = flatten(T, self.bubble_point(T, pure)[0], pure)
        return p.reshape(shape), self.density(t, p, x).reshape(shape)
