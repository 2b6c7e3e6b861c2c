"""The NRTL model of Renon and Prausnitz. In the code water is component 1; in the paper's Table 2, THF is."""

from dataclasses import dataclass

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.parameters import parameters

from .base import COMPONENTS, Liquid

_PRINTED = parameters("published/ghorbanzadeh_table2")["NRTL"]


def nrtl_ln_gamma(x: Array, tau12: Array | float, tau21: Array | float, alpha: float) -> Array:
    """Log activity coefficients of a binary, (n, 2)."""
    x1, x2 = x.T
    G12, G21 = np.exp(-alpha * tau12), np.exp(-alpha * tau21)
    near1, near2 = x1 + x2 * G21, x2 + x1 * G12
    first = x2**2 * (tau21 * (G21 / near1) ** 2 + tau12 * G12 / near2**2)
    second = x1**2 * (tau12 * (G12 / near2) ** 2 + tau21 * G21 / near1**2)
    return np.column_stack([first, second])


def ln_vapour_pressure(component: str, T: Array) -> Array:
    """ln(p/Pa) of pure water or THF, fitted to the reference equations at 260-370 K."""
    c = parameters("liquids_fitted")[component]
    return c["A"] + c["B"] / T + c["C"] * np.log(T)


@dataclass(frozen=True)
class NRTL(Liquid):
    """A liquid of local compositions (Renon & Prausnitz 1968). As in the paper, pressure has no effect on it.

    Parameters
    ----------
    dg12, dg21 : float
        Energies in J/mol, with water as 1. By default those of Table 2.
    alpha : float
        The non-randomness, a pure number.

    Notes
    -----
    With τ_ij = Δg_ij/RT and G_ij = exp(−α τ_ij)::

        gE/RT = x1 x2 [τ21 G21/(x1 + x2 G21) + τ12 G12/(x2 + x1 G12)],    f_i = x_i γ_i p_sat,i

    Examples
    --------
    >>> NRTL().fugacity(T=280.0, p=1e5, x=1 / 18).round(-1).tolist()  # of water and THF, in Pa
    [960.0, 6160.0]
    """

    dg12: float = _PRINTED["dg21"]
    dg21: float = _PRINTED["dg12"]
    alpha: float = _PRINTED["alpha"]

    name = "NRTL"
    binary = ("dg12", "dg21", "alpha")

    def ln_henry(self, T: Array, p: Array, x: Array, vapour: bool = False) -> Array:
        if vapour:
            return np.log(np.column_stack([p, p]))
        pure = np.column_stack([ln_vapour_pressure(name, T) for name in COMPONENTS])
        return pure + nrtl_ln_gamma(x, self.dg12 / (R * T), self.dg21 / (R * T), self.alpha)


@dataclass(frozen=True)
class PoyntingNRTL(NRTL):
    """Beyond the paper: f = x γ p_sat exp(v (p − p_sat)/RT), with the constant volume v of each pure liquid.

    Table 2's energies are exchanged on purpose: in the paper's order, a cold solution of 10 mol % THF would split.
    """

    dg12: float = _PRINTED["dg12"]
    dg21: float = _PRINTED["dg21"]

    name = "NRTL-Poynting"

    def ln_henry(self, T: Array, p: Array, x: Array, vapour: bool = False) -> Array:
        ln_henry = super().ln_henry(T, p, x, vapour)
        if not vapour:
            for i, name in enumerate(COMPONENTS):
                volume = parameters("liquids_fitted")[name]["v"]
                ln_henry[:, i] += volume * (p - np.exp(ln_vapour_pressure(name, T))) / (R * T)
        return ln_henry
