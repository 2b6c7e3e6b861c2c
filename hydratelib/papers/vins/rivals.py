"""The other forms of a(T, p) that Vinš et al. (2017) review, eqs. 3-9. Lengths in m, p in Pa."""

from collections.abc import Callable

import numpy as np

from hydratelib.core.constants import AVOGADRO, Array
from hydratelib.core.parameters import parameters
from hydratelib.physics.lattice import P0, STRUCTURES, compression, expansion, klauda_sandler_volume, relative_size
from hydratelib.physics.lattice import tse as tse  # eqs. 3 and 4, which Zhang's paper uses too


def older_expansion(name: str, T: Array) -> Array:
    """a/a0 by eq. 5, with the coefficients of "Hester sI", "Hester sII" or "Jäger sI"."""
    row = parameters("lattice_rivals")[name]
    return expansion([row["alpha1"], row["alpha2"], row["alpha3"]], T - row["T0"])


def older_size(structure: str, T: Array, p: Array | float, match: tuple[float, float] = (10, 200)) -> Array:
    """a/a0 of Vinš (2016). Its a0 are not printed, so it is scaled to meet eq. 12 over the range `match`, in K."""
    name, span = {"sI": "Jäger sI", "sII": "Hester sII"}[structure], np.linspace(*match, 20)
    scale = np.mean(relative_size(structure, span, P0) / older_expansion(name, span))
    return scale * older_expansion(name, T) * compression(p)


def einstein(T: Array, a0: float, e0: float, e1: float, theta: float) -> Array:
    """Eq. 6, for T above zero."""
    return a0 + (e0 + e1 * T) * np.exp(-theta / T) / -np.expm1(-theta / T)


def klauda_sandler(structure: str, a: Array | float, p: Array) -> Array:
    """Eq. 7 as a lattice parameter."""
    return np.cbrt(klauda_sandler_volume(structure, a, p) * STRUCTURES[structure].waters / AVOGADRO)


def constant_compressibility(p: Array, kappa: float) -> Array:
    """a(p)/a(0) by eq. 8."""
    return np.exp(-kappa * p)


def saturating_compressibility(p: Array, kappa1: float, kappa2: float) -> Array:
    """a(p)/a(0) by eq. 9."""
    return 1 - kappa1 * p / (1 + kappa2 * p)


def log_slope(size: Callable[[Array], Array], x: Array) -> Array:
    """∂ln v/∂x of any form, by differences: the expansivity in T, minus the compressibility in p."""
    return 3 * np.gradient(np.log(size(x)), x, edge_order=2)
