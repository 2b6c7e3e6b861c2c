"""Methanol, ethanol and MEG that leave the solution for the gas and the condensate.

tools/fit_volatile.py writes the parameters, and docs/amounts.md has the equations.
"""

from collections.abc import Iterator

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS, SALTS, molar_mass
from hydratelib.physics.model import Caveat, outside

from . import moisture, solution
from .amounts import share

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def organics(feed: Feed) -> list[str]:
    return [name for name in feed.solutes if name in ORGANICS]


def ln_activity(name: str, feed: Feed, T: Array, p: Array) -> Array:
    """ln(xγ/γ∞) of an alcohol or glycol, from the water's activity by Gibbs-Duhem. Salts leave it unchanged."""
    names = organics(feed)
    ratio = feed.solute_ratio()[:, [feed.solutes.index(other) for other in names]] + 1e-300
    total = ratio.sum(axis=1)
    ln_gamma_water = solution.ln_activity_parts(names, ratio, T, p).sum(axis=1) + np.log1p(total)
    strength = np.clip(total / (1 + total), 1e-6, 1 - 1e-6)
    x = np.outer(strength, (_NODES + 1) / 2).ravel()  # from pure water to this strength, with this solute alone
    each_T, each_p = T.repeat(len(_NODES)), p.repeat(len(_NODES))
    on_the_way = solution.ln_activity_parts([name], (x / (1 - x))[:, None], each_T, each_p)
    integrand = ((on_the_way[:, 0] - np.log1p(-x)) / x**2).reshape(len(T), len(_NODES))
    integral = integrand @ _WEIGHTS * strength / 2
    return np.log(ratio[:, names.index(name)] / (1 + total)) - ln_gamma_water / total - integral


def fugacity(name: str, feed: Feed, T: Array, p: Array) -> Array:
    """Over the solution, in Pa."""
    row = parameters("volatile_fitted")[name]
    ln_henry = moisture.ice_terms(T) @ [row[f"h{n}"] for n in range(5)]
    volume = molar_mass(name) * solution.apparent_volume(name, np.zeros(1))
    return np.exp(ln_henry + volume * p / (R * T) + ln_activity(name, feed, T, p))


def mole_fractions(name: str, feed: Feed, T: Array, p: Array, fluid: moisture.Solvent) -> Array:
    """In each of the fluid's two phases, (phase, n). A gas attracts it as it does water, and its carbon besides."""
    row, coefficients = parameters("volatile_fitted")[name], moisture.coefficients(feed.gases)
    coefficients[0] = row["b"]
    coefficients[1 : 1 + len(feed.gases)] -= row["attraction"]
    x = fugacity(name, feed, T, p) / p * np.exp(-fluid.ln_phis(coefficients))
    return np.where(fluid.liquid, row["condensate"] * x, x)


def caveats(feed: Feed, T: Array, p: Array) -> Iterator[Caveat]:
    """Where no measurement backs the inhibitor in a vapour."""
    for name in organics(feed):
        present = feed.w[:, feed.solutes.index(name)] > 0
        if name != "methanol":
            yield present, f"{name} in the gas is an estimate"
            continue
        for where, text in outside(T, p, (273, 323), 2e7):
            yield present & where, f"for methanol in the gas, {text}"
        yield present & (share(feed, ["CH4"]) < 0.8), "methanol in the gas is validated for gases of 80 % CH4 or more"
        salts = feed.w @ solution.among(feed.solutes, (*SALTS, "seawater"))
        yield present & (salts > 0.05), "salt drives more methanol into the gas than this"
        yield feed.w[:, feed.solutes.index(name)] > 0.7, "methanol in the gas is validated to 70 % in the solution"
