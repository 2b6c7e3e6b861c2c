"""The scatter behind the joint model's intervals."""

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed

from .phases import Phases

SOURCES = ("always", "mixture", "ice", "solutes", "pressure")


def exposure(feed: Feed, p: Array, others: Phases, slope: Array) -> Array:
    """How much of each source of scatter a point has, (n, source). A vanishing component adds nothing."""
    mixture = np.minimum(1, 50 * (1 - feed.y.max(axis=1)))
    frozen = others.ice < others.liquid
    depression = np.abs(others.ln_solutes / slope) * ~frozen
    return np.column_stack([np.ones(len(p)), mixture, frozen, depression / 10, p / 2e8])


def margin(parameter_error: Array, exposure: Array, sizes: Array) -> Array:
    """Half the 95 % interval in K. The `sizes` of the sources are calibrated on left-out studies."""
    return 1.96 * np.sqrt(parameter_error**2 + exposure**2 @ sizes**2)
