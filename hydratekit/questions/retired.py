"""Released functions that only a user's copy of an older notebook still calls."""

from collections.abc import Mapping

import numpy as np

from hydratelib.compendium.scorecard import by_vote
from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics.model import Model
from hydratelib.physics.search import find_pressure


def pressure(model: Model, feed: Feed, T: Array) -> Array:
    """The lowest p(T) with no checks and no details; NaN where there is none."""
    with np.errstate(all="ignore"):
        return find_pressure(model, feed, T)[0]


def verdict(outcome: bool | Mapping[str, bool] | None) -> str:
    """The rule of `Scorecard.finding`."""
    if outcome is None:
        return "untested"
    if isinstance(outcome, bool | np.bool_):
        return "holds" if outcome else "fails"
    results = list(dict(outcome).values())
    if len(results) < 3 or not all(isinstance(result, bool | np.bool_) for result in results):
        raise ValueError("a verdict on stand-ins needs three of them or more, each True or False")
    return by_vote(results)
