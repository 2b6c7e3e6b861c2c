"""The heat of a hydrate whose guest comes from a solution that has partly frozen."""

from dataclasses import replace

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics.model import Model
from hydratelib.physics.properties import drive_slope


def slope_into_solution(model: Model, feed: Feed, T: Array, p: Array) -> Array:
    """∂drive/∂T over the solution that ice has left, at its composition; NaN where none is left.

    Beside ice, a dissolved guest that leaves the hydrate melts ice until it is as dilute as before. The boundary's own
    slope holds that heat too, which is several times the hydrate's.
    """

    def concentrated(ln_factor: Array) -> Feed:
        masses = feed.w * np.exp(ln_factor)[:, None]
        return replace(feed, w=masses / (1 + (masses - feed.w).sum(axis=1, keepdims=True)))

    solutes = feed.w.sum(axis=1)
    frozen, molten = np.zeros(len(T)), np.log(np.maximum((1 - solutes) / solutes, 1))  # up to as much solute as water
    for _ in range(12):
        middle = (frozen + molten) / 2
        state = model.state(concentrated(middle), T, p)
        frozen, molten = np.where(state.ice < state.liquid, (middle, molten), (frozen, middle))
    state = model.state(left := concentrated(molten), T, p)
    return np.where(state.ice < state.liquid, np.nan, drive_slope(model, left, T, p, state))
