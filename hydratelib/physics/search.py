"""Where the balance of a model is zero: T at given p, and the lowest p at given T."""

from collections.abc import Callable
from dataclasses import replace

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


class WarmStarted:
    """`state_at` for some points of a feed, again and again. The flash of each starts where it last ended."""

    def __init__(self, state_at: StateAt, feed: Feed) -> None:
        self.state_at, self.feed = state_at, feed

    def __call__(self, T: Array, p: Array, i: Index) -> State:
        state = self.state_at(self.feed.some(i), T, p)
        if state.ln_K is not None:
            ln_K = np.full(self.feed.y.shape, np.nan) if self.feed.ln_K is None else self.feed.ln_K.copy()
            ln_K[i] = state.ln_K
            self.feed = replace(self.feed, ln_K=ln_K)
        return state


def _guess_temperature(model: Model, feed: Feed, p: Array, start: Array) -> tuple[Array, Feed]:
    """The root of the rough state, or else `start`; and the feed with its last ln K."""
    rough, (low, high) = WarmStarted(model.rough_state, feed), model.T_limits

    def drive(inverse: Array, i: Index) -> Array:  # nearly linear in 1/T
        return rough(1 / inverse, p[i], i).drive()

    T = 1 / guess_root(drive, 1 / start, 1 / high, 1 / low, -_SLOPE * _START**2)
    return np.where(np.isnan(T), start, T), rough.feed


def find_temperature(model: Model, feed: Feed, p: Array) -> Found:
    """A quick guess from the rough state, which the full one confirms.

    Where that finds a second phase, the guess is made again with it. Failing that comes a bracketed search.
    """
    T, feed = _guess_temperature(model, feed, p, np.full(len(p), _START))
    if model.T_step < Model.T_step:  # the guess may have leapt to the cold end of a narrow window
        T[model.rough_state(feed, T + 0.01, p).drive() > 0] = _START
    state = model.state(feed, T, p)
    unmet = ~(np.abs(state.drive()) < _BALANCED)
    if state.ln_K is not None and (i := np.flatnonzero(unmet & np.isfinite(state.ln_K[:, 0]))).size:
        feed = replace(feed, ln_K=(ln_K := state.ln_K.copy()))
        T[i], moved = _guess_temperature(model, feed.take(i), p[i], T[i])
        ln_K[i] = moved.ln_K
        state = model.state(feed, T, p)
        unmet = ~(np.abs(state.drive()) < _BALANCED)
    if not (i := np.flatnonzero(unmet)).size:
        return T, state
    full = WarmStarted(model.state, replace(feed, ln_K=state.ln_K))

    def drive(T: Array, j: Index) -> Array:
        return full(T, p[i[j]], i[j]).drive()

    T[i] = find_root(drive, T[i], *model.T_limits, _SLOPE, max_step=model.T_step, tolerance=_BALANCED)
    i = np.flatnonzero(np.isfinite(T))
    return T, full(T[i], p[i], i)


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
    warm_started = WarmStarted(state_at, feed)
    while i.size:
        p = np.exp(start[i])
        state = warm_started(T[i], p, i)
        value[i] = state.drive()
        clear = (value[i] < -_SQUEEZE * p) & (state.fluid == ("L-V" if feed.promoter else "V"))
        i = i[~clear & (start[i] > low)]
        start[i] = np.maximum(start[i] - np.fmax(1.5, value[i] / _STEEPEST * 2), low)

    def drive(ln_p: Array, i: Index) -> Array:
        return warm_started(T[i], np.exp(ln_p), i).drive()

    leap = 0.0 if feed.promoter else 0.8  # the drive has corners where a gas dissolves the promoter
    return np.exp(first_root(drive, start, high, _STEEPEST, min_step=0.1, leap=leap, at_low=value))
