"""How much of a fluid is what: the share of some of its gases, and of its two phases."""

from collections.abc import Iterable

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics.fluids.cubic import Cubic
from hydratelib.physics.fluids.flash import normalised, split


def share(feed: Feed, names: Iterable[str]) -> Array:
    """The mole fraction of these gases together."""
    return feed.y @ np.isin(feed.gases, list(names))


def two_phases(eos: Cubic, T: Array, p: Array, z: Array, ln_K: Array | None = None) -> tuple[Array, Array, Array]:
    """The denser and the lighter phase of a fluid, and the share of the lighter. One phase stands twice."""
    found = split(eos, T, p, z, ln_K)
    K, second = np.exp(np.nan_to_num(found.ln_K)), found.share[:, None]
    x = normalised(z / (1 - second + second * K))
    y = normalised(x * K)
    denser = y @ eos.b / eos.ln_phi(T, p, y)[1] > x @ eos.b / eos.ln_phi(T, p, x)[1]
    swap = denser & np.isfinite(found.ln_K[:, 0])
    share = np.where(np.isnan(found.fugacity[:, 0]), np.nan, np.where(swap, 1 - found.share, found.share))
    return np.where(swap[:, None], y, x), np.where(swap[:, None], x, y), share
