"""How far the stand-ins for the minor components of a gas analysis could move the temperature."""

from collections.abc import Iterator

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.core.species import molar_mass
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.fluids.flash import flash
from hydratelib.physics.model import MATTERS, Caveat, State, matters, rescaled

from .amounts import share

# The share of a stand-in guest's effect that is in doubt. The truth lies between a "guest" and no guest at all.
_DOUBTFUL = {"guest": 1.0, "twin": 0.5}
_AROMATIC = 0.3  # the part of a heavy end that may be as unlike an alkane as toluene is


def stand_in_caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    """Where the stand-ins of a gas analysis matter."""
    kinds = {name: row.kind for name, row in feed.treated.items()}

    def without(names: list[str]) -> Array:
        left: dict[str, Array] = {}
        for name in names:
            guest = feed.treated[name].stand_in
            doubtful = _DOUBTFUL[kinds[name]] * feed.minor[name] / np.maximum(share(feed, [guest]), 1e-300)
            left[guest] = np.maximum(left.get(guest, 1) - doubtful, 0)
        return rescaled(state, left)

    def text(names: list[str]) -> str:
        return f"the stand-in for {', '.join(names)} may move T by more than {MATTERS:g} K"

    guests = [name for name in feed.minor if kinds[name] in _DOUBTFUL]
    if guests and (where := matters(total := without(guests), state)).any():
        # Name those that carry at least half of an even share.
        chief = np.array([np.abs(without([name])) >= np.abs(total) / (2 * len(guests)) for name in guests])
        for pattern in np.unique(chief[:, where], axis=1).T:
            named = [name for name, counts in zip(guests, pattern, strict=True) if counts]
            yield where & (pattern == chief.T).all(axis=1), text(named or guests)
    inexact = [name for name, row in feed.treated.items() if row.stand_in != name]
    if heavy := [name for name in inexact if kinds[name] in ("heavy", "cut", "sH")]:
        yield matters(_heavy_ends(feed, heavy, T, p, state), state), text(heavy)


def _heavy_ends(feed: Feed, names: list[str], T: Array, p: Array, state: State) -> Array:
    """Heavy ends act by condensing and dissolving the guests. The doubt is what a less ordinary end would do.

    That end is in part aromatic. The rest of a plus fraction, whose weight is unknown, is as heavy as n-tetradecane.
    """
    gases = (*feed.gases, *(name for name in ("toluene", "n-C14H30") if name not in feed.gases))
    taken = np.pad(feed.y, ((0, 0), (0, len(gases) - len(feed.gases))))
    other = taken.copy()
    for name in names:
        stand_in = feed.treated[name].stand_in
        rest = max(stand_in, "n-C14H30", key=molar_mass) if name.endswith("+") else stand_in
        for component, part in ((stand_in, -1), ("toluene", _AROMATIC), (rest, 1 - _AROMATIC)):
            other[:, gases.index(component)] += part * feed.minor[name]
    i = np.flatnonzero(sum(feed.minor[name] for name in names) > 1e-5)
    cases = np.vstack([taken[i], np.maximum(other[i], 0)])
    found = flash(peng_robinson(gases), np.tile(T[i], 2), np.tile(p[i], 2), cases).fugacity + 1e-300
    factors = np.ones_like(taken)
    factors[i] = found[len(i) :] / found[: len(i)]
    return rescaled(state, dict(zip(gases, factors.T, strict=True)))
