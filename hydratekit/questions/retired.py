"""Released functions that only a user's copy of an older notebook still calls."""

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics.model import Model
from hydratelib.physics.search import find_pressure


def pressure(model: Model, feed: Feed, T: Array) -> Array:
    """The lowest p(T) with no checks and no details; NaN where there is none."""
    with np.errstate(all="ignore"):
        return find_pressure(model, feed, T)[0]
