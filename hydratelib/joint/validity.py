"""The joint model's validated range: what stands between a point and the status ok."""

from collections.abc import Iterator

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics.cages import occupancy
from hydratelib.physics.model import Caveat, State, mixed_promoter, outside

from . import seawater, solution

# Mass fractions up to which the freezing point is within 1 K of CoolProp's; the tests hold them to it.
# CoolProp has no KCl, whose limit is that of the hydrate data. THF's is the 13 mol % of its paper.
LIMITS = {
    "NaCl": 0.23,
    "KCl": 0.15,
    "CaCl2": 0.20,
    "MgCl2": 0.13,
    "methanol": 0.6,
    "ethanol": 0.6,
    "MEG": 0.6,
    "THF": 0.375,
}


def caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    def holds(*gases: str) -> Array:
        return feed.y @ np.isin(feed.gases, gases) > 0

    yield from outside(T, p, (140, 350), 5e8)
    yield holds("n-C4H10"), "n-C4H10 is unvalidated"
    if "H2" in feed.gases:
        filled = occupancy(state.loading["sII"])[:, -1, state.guests.index("H2")]
        yield filled > 0.5, "H2 alone rests on two points, and its real cages hold more than the one molecule reported"
    yield (p > 2e8) & (T < 270), "a high-pressure ice may form"
    yield (T < 220) & (state.fluid != "V") & holds("CO2", "H2S", "Xe"), "the guest may freeze"
    yield from seawater.caveats(feed, T, p, state)
    feed = seawater.as_nacl(feed, T, p)
    if feed.solutes:
        beyond = feed.w @ np.array([1 / LIMITS[name] for name in feed.solutes]) > 1 + 1e-9
        yield beyond, "the solution is stronger than validated"
        ratio = feed.solute_ratio()
        yield (ratio - solution.dissolve(feed.solutes, ratio, T)).sum(axis=1) > 0, "salt precipitates"
    if "THF" in feed.solutes:
        yield (feed.w[:, -1].astype(bool) & holds(*set(feed.gases) - {"H2", "He"}), "THF is validated with H2 only")
    if feed.promoter:
        yield (holds(*set(feed.gases) - {"CH4", "H2"}) | ~holds("CH4"), "MCH is validated with CH4 and CH4 + H2 only")
        yield mixed_promoter(feed, state)
