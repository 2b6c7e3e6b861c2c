"""The water-free fluid as one phase, split in two, or over a liquid promoter."""

from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import Array, Index
from hydratelib.core.roots import Descent, fixed_point, minimise

from .cubic import Cubic, Root

MIN_PROMOTER = 0.3  # the mole fraction of promoter in its liquid that still counts as "in excess"
_NAMES = np.array(["V", "L"], dtype="U3")  # with room for "L-V"
_ACCEPT = 1e-6  # a last step in ln K larger than this is a failure, and gives NaN


class Fluid(NamedTuple):
    """Fugacities in Pa, (n, component), and the phases: V, L, L-V or L-L."""

    fugacity: Array
    phases: Array


class Split(NamedTuple):
    """A Fluid with ln(y/x) of its two phases, NaN where it has one, and the share of y, which may be either."""

    fugacity: Array
    phases: Array
    ln_K: Array
    share: Array


def one_phase(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """The fluid as one phase, vapour or liquid, whichever has the lower Gibbs energy."""
    ln_phi, _, liquid = eos.phase(T, p, z)
    return Fluid(z * np.exp(ln_phi) * p[:, None], _NAMES.take(liquid))


def _wilson(eos: Cubic, T: Array, p: Array) -> Array:
    """Wilson's estimate of ln K: the vapour pressure line through the critical and the acentric point."""
    return np.log(eos.pc / p[:, None]) + 7 / 3 * np.log(10) * (1 + eos.acentric) * (1 - eos.Tc / T[:, None])


def normalised(amounts: Array) -> Array:
    return amounts / np.einsum("ni->n", amounts)[:, None]


def _stability(eos: Cubic, T: Array, p: Array, z: Array, ln_phi: Array) -> Array:
    """Michelsen's tangent-plane test of a fluid with these ln φ: ln K of a phase that would form in it, else NaN."""

    def trial(ln_K: Array, root: Root) -> Array:  # held to one root at first, or a nearly pure fluid finds only itself
        for _ in range(3):
            ln_K = ln_phi - eos.ln_phi(T, p, normalised(z * np.exp(ln_K)), root)[0]
        return ln_K

    def distance(ln_K: Array, trials: Index) -> Descent:
        i = trials % len(T)
        amounts = z[i] * np.exp(ln_K)
        x = normalised(amounts)
        own, Z = eos.ln_phi(T[i], p[i], x)
        residual = ln_K + own - ln_phi[i]

        def coupling(k: Index) -> Array:
            return eos.ln_phi_slopes(T[i[k]], p[i[k]], x[k], Z[k]) * x[k, None, :]

        return Descent(1 + np.vecdot(amounts, residual - 1), amounts * residual, residual, coupling)

    guess = _wilson(eos, T, p)
    ln_K, value = minimise(distance, np.vstack([trial(guess, "vapour"), trial(-guess, "liquid")]), 1e-7, 1)[:2]
    (light, heavy), (boiling, condensing) = np.split(ln_K, 2), np.split(value, 2)
    ln_K = np.where((boiling < condensing)[:, None], light, heavy)
    ln_K[~(np.fmin(boiling, condensing) < -1e-10)] = np.nan
    return ln_K


def _rachford_rice(z: Array, K: Array, start: Array) -> Array:
    """The share of the second phase, held to 0-1. Newton's method, with the two nearest poles multiplied out."""
    forms, stays = np.vecdot(z, K - 1) > 0, np.vecdot(z, 1 / K - 1) > 0
    share = np.where(forms, 1.0, 0.0)
    i = np.flatnonzero(forms & stays)
    z, K, beta = z[i], K[i], start[i]
    low, high = np.zeros(len(i)), np.ones(len(i))
    for _ in range(60):
        terms = (K - 1) / (1 - beta[:, None] + beta[:, None] * K)
        balance = np.vecdot(z, terms)
        low, high = np.where(balance > 0, beta, low), np.where(balance < 0, beta, high)
        step = balance / (np.vecdot(z * terms, terms) - balance * (terms.max(axis=1) + terms.min(axis=1)))
        beta = np.where((beta + step >= low) & (beta + step <= high), beta + step, (low + high) / 2)
        if (np.abs(step) <= 1e-7 * beta * (1 - beta) + 1e-15 * beta).all():
            break
    share[i] = beta
    return share


class _Divided(NamedTuple):
    ln_K: Array
    share: Array
    ln_phi: Array  # ln(f/zp); NaN if the search failed
    phases: Array
    lower: Array  # whether these are two different phases, with no more Gibbs energy than one


def _divide(eos: Cubic, T: Array, p: Array, z: Array, ln_K: Array, undivided: Array) -> _Divided:
    """Go down in Gibbs energy from ln K. `undivided` is that of one phase, Σ z ln φ."""
    share, ln_phi, liquids = np.full(len(T), 0.5), np.empty(z.shape), np.empty(len(T), bool)

    def gibbs(ln_K: Array, i: Index) -> Descent:
        K = np.exp(ln_K)
        share[i] = _rachford_rice(z[i], K, share[i])
        second = share[i, None]
        ratio = 1 / (1 - second + second * K)  # x/z
        x, y = normalised(z[i] * ratio), normalised(z[i] * ratio * K)
        twice = np.concatenate([i, i])
        both, Z, liquid = eos.phase(T[twice], p[twice], np.concatenate([x, y]))
        residual = ln_K + both[len(i) :] - both[: len(i)]
        ln_phi[i], liquids[i] = np.log(ratio) + both[: len(i)], liquid[: len(i)] & liquid[len(i) :]
        # How the compositions and, by Rachford-Rice, the share follow each ln K.
        weight, terms = y * ratio, (K - 1) * ratio
        inside = (second > 0) & (second < 1)
        share_slope = np.where(inside, weight / np.vecdot(z[i] * terms, terms)[:, None], 0)

        def coupling(k: Index) -> Array:
            of_x = eos.ln_phi_slopes(T[i[k]], p[i[k]], x[k], Z[k])
            of_y = eos.ln_phi_slopes(T[i[k]], p[i[k]], y[k], Z[len(i) + k])
            by_share = of_x @ (x * terms)[k, :, None] - of_y @ (y * terms)[k, :, None]
            direct = of_x * (weight * second)[k, None] + of_y * (weight * (1 - second))[k, None]
            return direct + by_share * share_slope[k, None]

        gradient = second * (1 - second) * weight * residual + share_slope * np.vecdot(weight, residual)[:, None]
        gradient = np.where(inside, gradient, weight * residual)
        return Descent(np.vecdot(z[i], ln_phi[i]) + np.vecdot(second * y, residual), gradient, residual, coupling)

    ln_K, energy, error = minimise(gibbs, ln_K, 1e-11, 1)
    ln_phi[~(error < _ACCEPT)] = np.nan
    distinct = (error < _ACCEPT) & (share > 0) & (share < 1) & (np.abs(ln_K).max(axis=1) > 1e-3)
    return _Divided(ln_K, share, ln_phi, np.where(liquids, "L-L", "L-V"), distinct & (energy < undivided + 1e-13))


def split(eos: Cubic, T: Array, p: Array, z: Array, start: Array | None = None, test: bool = True) -> Split:
    """`flash`, from the ln K of states nearby. A point that `start` does not split is tested, or else left whole."""
    ln_phi, _, liquid = eos.phase(T, p, z)
    names, ln_K, share = _NAMES.take(liquid), np.full(z.shape, np.nan), np.zeros(len(T))
    with np.errstate(all="ignore"):
        if start is not None and (i := np.flatnonzero(np.isfinite(start[:, 0]))).size:
            found = _divide(eos, T[i], p[i], z[i], start[i], np.vecdot(z[i], ln_phi[i]))
            k = found.lower
            ln_K[i[k]], share[i[k]], ln_phi[i[k]], names[i[k]] = (part[k] for part in found[:4])
        if test and z.shape[1] > 1 and (i := np.flatnonzero(np.isnan(ln_K[:, 0]))).size:
            ln_K[i] = _stability(eos, T[i], p[i], z[i], ln_phi[i])
            if (i := i[np.isfinite(ln_K[i, 0])]).size:
                found = _divide(eos, T[i], p[i], z[i], ln_K[i], np.vecdot(z[i], ln_phi[i]))
                ln_K[i], share[i], ln_phi[i], names[i] = found[:4]
    return Split(z * np.exp(ln_phi) * p[:, None], names, ln_K, share)


def flash(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """The stable state of a fluid of overall composition z: one phase or two."""
    return Fluid(*split(eos, T, p, z)[:2])


def over_promoter(eos: Cubic, T: Array, p: Array, z: Array) -> Fluid:
    """A vapour of promoter-free composition z over a liquid of the promoter, the last component of `eos`.

    Where the gas would dilute the liquid below MIN_PROMOTER, it condenses, and the state depends on the amounts.
    The liquid then stays at that fraction, z divides between it and the vapour, and the phases read L.
    """
    wilson = np.exp(_wilson(eos, T, p)[:, -1])
    most = np.minimum(0.1 + 2 * wilson, 1 - 1e-9)  # promoter in the vapour: keeps it apart from the liquid

    def phases(ln_K: Array, i: Index) -> tuple[Array, Array]:
        K, own = np.exp(ln_K[:, :-1]), np.exp(ln_K[:, -1])
        uptake = (z[i] / K).sum(axis=1)
        with np.errstate(divide="ignore"):
            gas = uptake * (1 - own) / (1 - uptake * own)  # its share of the liquid
        gas = np.where(own >= 1, 1e-12, np.where(gas > 0, np.minimum(gas, 1 - MIN_PROMOTER), 1 - MIN_PROMOTER))
        vapour = np.minimum((1 - gas) * own, most[i])
        x, y = z[i] / K, z[i]
        if (k := np.flatnonzero(uptake * (1 - vapour) > 1 - MIN_PROMOTER)).size:
            ratio = K[k] * ((1 - MIN_PROMOTER) / (1 - vapour[k, None]))  # between the promoter-free parts
            left = _rachford_rice(y[k], ratio, np.full(len(k), 0.5))[:, None]
            x[k] = y[k] / (1 - left + left * ratio)
            y[k] = normalised(x[k] * ratio)
        liquid = np.column_stack([normalised(x) * gas[:, None], 1 - gas])
        return liquid, np.column_stack([y * (1 - vapour[:, None]), vapour])

    def update(ln_K: Array, i: Index) -> Array:
        x, y = phases(ln_K, i)
        return eos.ln_phi(T[i], p[i], x, "liquid")[0] - eos.ln_phi(T[i], p[i], y)[0]

    pure, every = np.eye(z.shape[1] + 1)[np.full(len(z), -1)], np.arange(len(z))
    start = eos.ln_phi(T, p, pure, "liquid")[0]  # under an ideal gas
    ln_K, error = fixed_point(update, start)
    x = phases(ln_K, every)[0]
    if (i := np.flatnonzero(~(error < _ACCEPT))).size:  # once all has condensed, the vapour no longer matters
        error[i] = np.abs(phases(update(ln_K[i], i), i)[0] - x[i]).max(axis=1)
    fugacity = np.where(error[:, None] < _ACCEPT, eos.fugacity(T, p, x, "liquid"), np.nan)
    return Fluid(fugacity, np.where(x[:, -1] > MIN_PROMOTER + 1e-9, "L-V", "L"))
