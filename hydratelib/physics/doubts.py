"""Whether an amount can matter: how far a doubtful part of the feed could move the temperature."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.core.species import MINOR

from .fluids.cubic import peng_robinson
from .fluids.flash import flash
from .model import Caveat, State

MATTERS = 0.25  # K: about the default model's own mean error on single guests
_SLOPES = (0.004, 0.012)  # −∂drive/∂T in 1/K over ice and over liquid, on the low side, so that effects come out large


def matters(change: Array, state: State) -> Array:
    """Where this change of the balance is worth more than MATTERS, or could not be computed."""
    return ~(np.abs(change) <= MATTERS * np.where(state.ice < state.liquid, *_SLOPES))


def rescaled(state: State, factors: Mapping[str, Array | float]) -> Array:
    """The change of the balance if these guests' fugacities were multiplied by `factors`."""
    scale = np.column_stack([np.broadcast_to(factors.get(guest, 1.0), state.ice.shape) for guest in state.guests])
    loading = {name: values * scale[:, None] for name, values in state.loading.items()}
    return replace(state, loading=loading).drive() - state.drive()


def share(feed: Feed, names: Iterable[str]) -> Array:
    """The mole fraction of these gases together."""
    return feed.y @ np.isin(feed.gases, list(names))


def stand_in_caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    """Where the stand-ins of a gas analysis matter. The truth lies between a stand-in guest and no guest at all."""

    def without(names: list[str]) -> Array:
        left = {}
        for guest in {MINOR[name].stand_in for name in names}:
            doubtful = sum(feed.minor[name] for name in names if MINOR[name].stand_in == guest)
            left[guest] = np.maximum(1 - doubtful / np.maximum(share(feed, [guest]), 1e-300), 0)
        return rescaled(state, left)

    def text(names: list[str]) -> str:
        return f"the stand-in for {', '.join(names)} may move T by more than {MATTERS:g} K"

    guests = [name for name in feed.minor if MINOR[name].kind == "guest"]
    if guests and (where := matters(total := without(guests), state)).any():
        # Name those that carry at least half of an even share.
        chief = np.array([np.abs(without([name])) >= np.abs(total) / (2 * len(guests)) for name in guests])
        for pattern in np.unique(chief[:, where], axis=1).T:
            named = [name for name, counts in zip(guests, pattern, strict=True) if counts]
            yield where & (pattern == chief.T).all(axis=1), text(named or guests)
    if heavy := [name for name in feed.minor if MINOR[name].kind in ("heavy", "cut")]:
        yield matters(_heavy_ends(feed, heavy, T, p, state), state), text(heavy)


def _heavy_ends(feed: Feed, names: list[str], T: Array, p: Array, state: State) -> Array:
    """Heavy ends act by condensing and dissolving the guests.

    The doubt is what n-decane would do beyond the stand-in, and a third of what the stand-in does, for a real
    condensate is no normal alkane.
    """
    y = np.column_stack([feed.y, 0 * T])
    none = y.copy()
    for name in names:
        none[:, feed.gases.index(MINOR[name].stand_in)] -= feed.minor[name]
    none = np.maximum(none, 0)
    amount = 1 - none.sum(axis=1)
    i = np.flatnonzero((amount > 1e-5) & (amount < 1 - 1e-9))
    decane = np.column_stack([none[:, :-1], amount])
    cases = np.vstack([y[i], decane[i], none[i] / (1 - amount[i, None])])
    found = flash(peng_robinson((*feed.gases, "n-C10H22")), np.tile(T[i], 3), np.tile(p[i], 3), cases).fugacity
    taken, *others = np.split(found + 1e-300, 3)
    factors = np.ones((2, *y.shape))
    factors[:, i] = np.array(others) / taken
    heavier, absent = (rescaled(state, dict(zip(feed.gases, factor.T, strict=False))) for factor in factors)
    return np.abs(heavier) + np.abs(absent) / 3
