"""The kink where a heating curve meets the line of the cell without hydrate.

All is in the deficit, ln(p on the line / p). Hydrate makes it positive, and it falls almost straight to zero.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from hydratelib.core.constants import Array

from .legs import scatter

_WINDOWS = (3.0, 2.0, 1.4, 1.0, 0.7, 0.5, 0.35, 0.25)  # K below the kink: the widest that fits is taken
_LAGS = np.array([0, 0.02, 0.04, 0.06, 0.08, 0.11, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5])  # K


class Kink(NamedTuple):
    T: float
    error: float  # from the scatter, in K
    lag: float  # the width of the corner's rounding, in K
    offset: float  # the deficit that is left after the kink
    slope: float  # of the deficit before it, in 1/K
    bend: float  # the deficit's term in the square of the distance to the kink
    misfit: float  # χ² for a degree of freedom
    spare: int  # the degrees of freedom
    start: float  # the coldest T that was fitted


def last_descent(T: Array, deficit: Array, gas_slope: float, least: float) -> int | None:
    """The last point from which the deficit still falls by `least`, and faster than any drift would make it."""
    deepest = int(deficit.argmax())  # from there on hydrate only melts, so a rise is noise
    tilted = np.append(deficit[:deepest], isotonic_regression(deficit[deepest:], increasing=False).x)
    tilted += 0.3 * gas_slope * T
    falls = np.flatnonzero(tilted - np.minimum.accumulate(tilted[::-1])[::-1] > least)
    return int(falls[-1]) if falls.size else None


def find_kink(T: Array, deficit: Array, last: int, gas_slope: float, noise: float, grain: float) -> Kink:
    """The kink after the point `last`. `noise` serves points too few to show their own, and `grain` is a digit."""
    first = max(0, min(last - 1, int(np.searchsorted(T, T[last] - 0.25))))
    chords = (deficit[first] - deficit[last : last + 2]) / np.maximum(T[last : last + 2] - T[first], 0.02)
    slope, sigma = max(chords.max(), gas_slope), np.empty(len(T))
    for side, steepness in ((T[last] + 0.1 >= T, slope), (T[last] + 0.1 < T, gas_slope)):
        near = side & (np.abs(T - T[last]) < 2.5)
        own = scatter(deficit[near], T[near]) if near.sum() > 12 else noise
        of_thermometer = 0.01 * (steepness + gas_slope)  # none is better than 0.01 K
        sigma[side] = np.hypot(max(own, grain / 4), of_thermometer)

    fits, guess = [], T[last]
    for window in _WINDOWS:
        below = int(np.searchsorted(T, guess, side="right"))
        start = max(0, min(below - 3, int(np.searchsorted(T, guess - window))))
        used = slice(start, max(below + 3, int(np.searchsorted(T, guess + 2.5))))
        fits.append(_fit(T[used], deficit[used], sigma[used], slope, gas_slope))
        guess = max(T[last], min(guess + 0.5, fits[-1].T))
        if fits[-1].misfit < 1 + 3 * np.sqrt(2 / fits[-1].spare):
            return fits[-1]
    best = min(fit.misfit for fit in fits)
    return next(fit for fit in fits if fit.misfit <= 1.3 * best)


def _fit(T: Array, deficit: Array, sigma: Array, slope: float, gas_slope: float) -> Kink:
    """Least squares for every kink and lag on a grid, and their mean weighted by likelihood.

    A first-order lag λ moves the branch up by λ in T, and after the kink leaves λ exp(−(T − T_kink) / λ) of it.
    """
    priors = 1 / np.array([gas_slope, 100 * slope, 0.1 * slope, 0.1 * gas_slope]) ** 2  # offset, slope, bend, drift
    price = 9 if np.median(np.diff(T)) < 0.15 else 16  # in χ², of a lag. Between far points any small one would fit
    low, high = T[0], T[-1] + 0.5
    for _ in range(2):  # the second grid covers what the first leaves likely
        trials, spacing = np.linspace(low, high, 80, retstep=True)
        kink, lag = (grid.ravel() for grid in np.meshgrid(trials, _LAGS))
        before, after = np.maximum(kink[:, None] - T, 0), np.maximum(T - kink[:, None], 0)
        branch = before + lag[:, None] * np.exp(-after / np.maximum(lag[:, None], 1e-9))
        terms = np.stack([np.ones_like(branch), branch, branch**2, after], axis=-1) / sigma[:, None]
        moments = (deficit / sigma) @ terms
        values = np.linalg.solve(terms.mT @ terms + np.diag(priors), moments[..., None])[..., 0]
        chi2 = np.sum((deficit / sigma) ** 2) - np.sum(values * moments, axis=1)
        spare = max(len(T) - 3, 1)
        misfit = chi2.min() / spare
        score = chi2 / max(misfit, 1) + price * (lag > 0)
        likely = kink[score < score.min() + 16]
        low, high = likely.min() - spacing, likely.max() + spacing
    weights = np.exp((score.min() - score) / 2)
    mean, width, offset, slope, bend = np.average([kink, lag, *values.T[:3]], axis=1, weights=weights)
    error = np.sqrt(np.average((kink - mean) ** 2, weights=weights))
    return Kink(mean, error, width, offset, slope, bend, misfit, spare, T[0])
