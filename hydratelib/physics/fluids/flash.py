"""The water-free fluid as one phase, split in two, or over a liquid promoter."""

from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import Array, Index
from hydratelib.core.roots import find_root, fixed_point

from .cubic import Cubic, Root

MIN_PROMOTER = 0.3  # the mole fraction of promoter in its liquid that still counts as "in excess"
_ACCEPT = 1e-6  # a last step in ln K larger than this is a failure, and gives NaN
_NAMES = np.array(["V", "L"], "U3")


class Fluid(NamedTuple):
    """Fugacities in Pa, (n, component), and the phases: V, L, L-V or L-L."""

    fugacity: Array
    phases: Array


def one_phase(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """The fluid as one phase, vapour or liquid, whichever has the lower Gibbs energy."""
    ln_phi, _, liquid = eos.phase(T, p, z)
    return Fluid(z * np.exp(ln_phi) * p[:, None], _NAMES[liquid.view(np.int8)])


def _wilson(eos: Cubic, T: Array, p: Array) -> Array:
    """Wilson's estimate of ln K: the vapour pressure line through the critical and the acentric point."""
    return np.log(eos.pc / p[:, None]) + 7 / 3 * np.log(10) * (1 + eos.acentric) * (1 - eos.Tc / T[:, None])


def _normal(amounts: Array) -> Array:
    return amounts / amounts.sum(axis=1, keepdims=True)


def _stability(eos: Cubic, T: Array, p: Array, z: Array) -> tuple[Array, Array]:
    """Michelsen's tangent-plane test. Returns which points are unstable, and ln K to start their flash."""
    feed = eos.ln_phi(T, p, z)[0]

    def trial(start: Array, root: Root) -> tuple[Array, Array]:
        def update(ln_ratio: Array, i: Index) -> Array:
            new = feed[i] - eos.ln_phi(T[i], p[i], _normal(z[i] * np.exp(ln_ratio)), root)[0]
            return np.where(np.abs(new).max(axis=1, keepdims=True) < 1e-3, 0.0, new)  # it found the feed

        ln_ratio = fixed_point(update, start, tolerance=1e-7, iterations=120)[0]
        amounts = z * np.exp(ln_ratio)
        distance = 1 + (amounts * (ln_ratio - update(ln_ratio, np.arange(len(T))) - 1)).sum(axis=1)
        return ln_ratio, distance < -1e-10

    guess = _wilson(eos, T, p)
    (light, boils), (heavy, condenses) = trial(guess, "vapour"), trial(-guess, "liquid")
    ln_K = np.where(boils[:, None], light, 0) - np.where(condenses[:, None], heavy, 0)
    same = boils & condenses & (np.abs(ln_K).max(axis=1) < 1e-2)  # both trials found one new phase
    return boils | condenses, np.where(same[:, None], light, ln_K)


def _split(z: Array, K: Array, beta: Array) -> tuple[Array, Array, Array]:
    """Rachford-Rice: the two compositions and the share of the second, held to 0-1."""
    excess = K - 1
    bubble, dew = (z * excess).sum(axis=1), (z * excess / K).sum(axis=1)
    i = np.flatnonzero((bubble > 0) & (dew < 0))

    def balance(share: Array, j: Index) -> Array:
        x = z[i[j]] / (1 - share[:, None] + share[:, None] * K[i[j]])
        return np.log((x * K[i[j]]).sum(axis=1) / x.sum(axis=1))

    start, beta = np.clip(beta[i], 1e-6, 1 - 1e-6), np.where(bubble > 0, 1.0, 0.0)
    slope = -(z[i] * (excess[i] / (1 + start[:, None] * excess[i])) ** 2).sum(axis=1)
    beta[i] = find_root(balance, start, 0, 1, slope, tolerance=1e-12)
    x = z / (1 - beta[:, None] + beta[:, None] * K)
    return _normal(x), _normal(x * K), beta


def two_phases(eos: Cubic, T: Array, p: Array, z: Array, ln_K: Array | None = None) -> tuple[Array, Array, Array]:
    """The two compositions into which an unstable fluid splits, and the share of the second: NaN on failure."""
    beta = np.full(len(T), 0.5)

    def update(ln_K: Array, i: Index) -> Array:
        x, y, beta[i] = _split(z[i], np.exp(ln_K), beta[i])
        return eos.ln_phi(T[i], p[i], x)[0] - eos.ln_phi(T[i], p[i], y)[0]

    ln_K, error = fixed_point(update, _stability(eos, T, p, z)[1] if ln_K is None else ln_K, tolerance=1e-10)
    x, y, share = _split(z, np.exp(ln_K), beta)
    return x, y, np.where(error < _ACCEPT, share, np.nan)


def flash(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """The stable state of a fluid of overall composition z: one phase or two."""
    fluid = one_phase(eos, T, p, z)
    if z.shape[1] == 1:
        return fluid
    unstable, ln_K = _stability(eos, T, p, z)
    if not unstable.any():
        return fluid
    T, p = T[unstable], p[unstable]
    x, y, beta = two_phases(eos, T, p, z[unstable], ln_K[unstable])
    first, second = one_phase(eos, T, p, x), one_phase(eos, T, p, y)
    fugacity = np.where(beta[:, None] < 0.5, first.fugacity, second.fugacity)
    fluid.fugacity[unstable] = np.where(np.isnan(beta[:, None]), np.nan, fugacity)
    fluid.phases[unstable] = np.where((first.phases == "L") & (second.phases == "L"), "L-L", "L-V")
    return fluid


def over_promoter(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """A vapour of promoter-free composition z over a liquid of the promoter, the last component of `eos`.

    Where the gas would dilute the liquid below MIN_PROMOTER, the two mix fully or nearly so, and the state
    depends on their amounts. The liquid then stays at that fraction, and the phases read L.
    """
    wilson = np.exp(_wilson(eos, T, p)[:, -1])
    most = np.minimum(0.1 + 2 * wilson, 1 - 1e-9)  # promoter in the vapour: keeps it apart from the liquid

    def phases(ln_K: Array, i: Index) -> tuple[Array, Array]:
        K = np.exp(ln_K)
        uptake = (z[i] / K[:, :-1]).sum(axis=1)
        with np.errstate(divide="ignore"):
            gas = uptake * (1 - K[:, -1]) / (1 - uptake * K[:, -1])
        gas = np.where(K[:, -1] >= 1, 1e-12, np.where(gas > 0, np.minimum(gas, 1 - MIN_PROMOTER), 1 - MIN_PROMOTER))
        vapour = np.minimum((1 - gas) * K[:, -1], most[i])
        # A vapour near its dew point gives way to a liquid that holds the gas as given.
        whole = np.clip((uptake * (1 - vapour) - (1 - MIN_PROMOTER)) / 0.1, 0, 1)[:, None]
        shares = (1 - whole) * z[i] / K[:, :-1] / uptake[:, None] + whole * z[i]
        x = np.column_stack([shares * gas[:, None], 1 - gas])
        return x, np.column_stack([z[i] * (1 - vapour)[:, None], vapour])

    def update(ln_K: Array, i: Index) -> Array:
        x, y = phases(ln_K, i)
        return eos.ln_phi(T[i], p[i], x, "liquid")[0] - eos.ln_phi(T[i], p[i], y)[0]

    pure = np.eye(z.shape[1] + 1)[np.full(len(z), -1)]
    start = eos.ln_phi(T, p, pure, "liquid")[0] - eos.ln_phi(T, p, np.column_stack([z, 0 * T]))[0]
    ln_K, error = fixed_point(update, start)
    x, _ = phases(ln_K, np.arange(len(z)))
    fugacity = np.where(error[:, None] < _ACCEPT, eos.fugacity(T, p, x, "liquid"), np.nan)
    return Fluid(fugacity, np.where(x[:, -1] > MIN_PROMOTER + 1e-9, "L-V", "L"))
