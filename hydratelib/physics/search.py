"""Where the balance of a model is zero: T at given p, and the lowest p at given T."""

from collections.abc import Callable

import numpy as np

from hydratelib.core.constants import Array, Index
from hydratelib.core.feed import Feed
from hydratelib.core.roots import find_root, first_root, guess_root

from .model import Model, State

StateAt = Callable[[Feed, Array, Array], State]
Found = tuple[Array, State | None]  # the roots, NaN where there is none; and the state at all of them, if at hand

_START = 280.0  # K
_SLOPE = -0.016  # ∂drive/∂T in 1/K, on the steep side, so that the first step does not overshoot the ice point
_BALANCED = 1e-10  # |drive| at a root: about 1e-8 K
_THIN = 1e6  # Pa: a vapour below this is near ideal, so its fugacities rise with pressure all the way
_SQUEEZE = 5e-9  # 1/Pa: a bound on Δv/RT of the empty lattice, which is all that then lowers the drive
_STEEPEST = 0.2  # ∂drive/∂ln p of a near-ideal gas: no structure has more than 0.18 cages a water


def find_temperature(model: Model, feed: Feed, p: Array) -> Found:
    """A quick guess from the rough state, which the full one confirms. Failing that, a bracketed search."""

    def rough(inverse: Array, i: Index) -> Array:  # nearly linear in 1/T
        return model.rough_state(feed.take(i), 1 / inverse, p[i]).drive()

    low, high = model.T_limits
    T = 1 / guess_root(rough, np.full(len(p), 1 / _START), 1 / high, 1 / low, -_SLOPE * _START**2)
    T[np.isnan(T)] = _START
    state = model.state(feed, T, p)
    i = np.flatnonzero(~(np.abs(state.drive()) < _BALANCED))
    if not i.size:
        return T, state

    def drive(T: Array, j: Index) -> Array:
        return model.state(feed.take(i[j]), T, p[i[j]]).drive()

    T[i] = find_root(drive, T[i], low, high, _SLOPE, max_step=40, tolerance=_BALANCED)
    return T, None


def find_pressure(model: Model, feed: Feed, T: Array) -> Found:
    """The rough state serves where it ends in a stable vapour; elsewhere the full one is searched.

    A split on the way there hides no lower root. It lowers the fugacity of a guest that condenses, and
    that of a guest which stays in the vapour goes on rising with pressure.
    """
    p = _lowest(model, model.rough_state, feed, T)
    if len(feed.gases) == 1 or feed.promoter or type(model).rough_state is Model.rough_state:
        return p, None
    state = model.state(feed, T, np.where(np.isnan(p), _THIN, p))
    i = np.flatnonzero(np.isnan(p) | (state.fluid != "V") | ~(np.abs(state.drive()) < 2 * _BALANCED))
    if not i.size:
        return p, state
    p[i] = _lowest(model, model.state, feed.take(i), T[i])
    return p, None


def _lowest(model: Model, state_at: StateAt, feed: Feed, T: Array) -> Array:
    """Step down from 1 MPa to a vapour that holds no hydrate, below which there is none either; then walk up."""
    low, high = np.log(model.p_limits)
    start, value, i = np.full(len(T), np.log(_THIN)), np.zeros(len(T)), np.arange(len(T))
    while i.size:
        p = np.exp(start[i])
        state = state_at(feed.take(i), T[i], p)
        value[i] = state.drive()
        clear = (value[i] < -_SQUEEZE * p) & (state.fluid == ("L-V" if feed.promoter else "V"))
        i = i[~clear & (start[i] > low)]
        start[i] = np.maximum(start[i] - np.fmax(1.5, value[i] / _STEEPEST * 2), low)

    def drive(ln_p: Array, i: Index) -> Array:
        return state_at(feed.take(i), T[i], np.exp(ln_p)).drive()

    leap = 0.0 if feed.promoter else 0.8  # the drive has corners where a gas dissolves the promoter
    return np.exp(first_root(drive, start, high, _STEEPEST, min_step=0.1, leap=leap, at_low=value))
