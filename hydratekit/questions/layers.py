"""Where the temperature crosses the phase boundary on the way down: one routine for casts, sites and boreholes.

Arrays have a row for each case. A layer is a pair of depths, top and base, and an end that was not reached is infinite.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import seawater
from hydratelib.core.constants import T0, Array, Index
from hydratelib.core.errors import InputError, checked
from hydratelib.core.roots import find_root
from hydratelib.core.status import Caveat, Reason

DEEPEST = 11_500.0  # m: no sea is deeper
HOTTEST, REACH = 350.0, 10_000.0  # the search for the base ends at this T in K, or so many m below the seabed
NO_BASE = f"no base: hydrate is still stable {REACH / 1e3:g} km below the seabed"
STEEPEST = 2.0  # K/m
WATER = (seawater.COLDEST, T0 + 100)  # K: no water column is colder or warmer
GROUND = (T0 - 60, T0 + 400)  # K: nor is any borehole
SEA_WATER = 'Sea water of salinity 35 is assumed. For a lake, give aqueous={"seawater": 0}.'

# By how many K the boundary, the cold end of its interval and the warm end lie above T, at (depth, case).
Excess = Callable[[Array, Index], Array]


def checked_gradient(gradient: ArrayLike) -> Array:
    fault = "is out of range. Give K/m, above 0 and up to 2. A gradient of 40 K/km is 0.04."
    return checked("gradient", gradient, lambda value: (value > 0) & (value <= STEEPEST), fault)


def checked_depth(name: str, depth: ArrayLike) -> Array:
    fault = f"is out of range. Give metres below the surface, from 0 to {DEEPEST:g}, and leave out bad values."
    return checked(name, depth, lambda value: (value >= 0) & (value <= DEEPEST), fault)


def checked_latitude(latitude: ArrayLike) -> Array:
    return checked("latitude", latitude, lambda value: abs(value) <= 90, "is out of range. Give -90 to 90 degrees.")


def check_temperatures(T: Array, in_water: Array, salt: Array, remedy: str) -> None:
    """Refuse what no sea and no borehole has. The `remedy` is for permafrost."""
    coldest = WATER[0] - 100 * np.maximum(salt - 0.04, 0)  # a brine stays liquid further down
    if (cold := T[in_water & (coldest > T)]).size:
        raise InputError(f"T: {cold.min():g} K is colder than any sea. {remedy} Otherwise leave out bad values.")
    if (odd := T[(GROUND[0] > T) | (np.where(in_water, WATER[1], GROUND[1]) < T)]).size:
        raise InputError(f"T: {odd[0]:g} K is not that of a seabed, a sea or a borehole. Leave out bad values.")


def slips(seabed: Array, gradient: Array) -> list[Caveat]:
    """What can be, but is more often a slip of unit."""
    doubtful = Reason.DOUBTFUL.because
    return [
        ((seabed > 0) & (seabed < DEEPEST / 1e3), doubtful("the water is very shallow. Are the depths in m?")),
        (gradient > 0.5, doubtful("a gradient over 500 K/km is found only at vents. Are the units m and K/m?")),
        (gradient < 0.005, doubtful("a gradient under 5 K/km is hardly found. Are the units m and K/m?")),
    ]


def search_depths(T: Array, gradient: Array, count: int) -> Array:
    """Depths below a level at `T` at which to look for the base. They crowd at the top, where the boundary bends."""
    return np.multiply.outer(np.clip((HOTTEST - T) / gradient, 1, REACH), np.linspace(0, 1, count) ** 2)


def _layers(depth: Array, excess: Array, exact: Excess | None, line: int) -> Array:
    """The runs of positive `excess`, (case, layer, 2), padded with NaN."""
    excess = np.nan_to_num(excess, nan=-1e3)
    case, i = np.nonzero(np.diff(excess > 0, prepend=False, append=False))  # each lies between depths i - 1 and i
    crossings = np.where(i == 0, -np.inf, np.inf)
    inside = (i > 0) & (i < depth.shape[1])
    row, i = case[inside], i[inside]
    above, below = depth[row, i - 1], depth[row, i]
    slope = (excess[row, i] - excess[row, i - 1]) / (below - above)
    found = above - excess[row, i - 1] / slope
    if exact:
        root = find_root(lambda z, j: exact(z, row[j])[line], found, above, below, slope, tolerance=1e-5)
        found = np.where(np.isnan(root), found, root)
    crossings[inside] = found
    place = np.arange(len(case)) - np.searchsorted(case, case)
    layers = np.full((len(depth), place.max(initial=1) + 1), np.nan)
    layers[case, place] = crossings
    return layers.reshape(len(depth), layers.shape[1] // 2, 2)


def _main(layers: Array, seabed: Array, around: Array | None = None) -> Array:
    """The layer that holds the seabed, or else the thickest, of those that overlap `around`."""
    top, base = layers[..., 0], layers[..., 1]
    fit = ~np.isnan(top)
    if around is not None:
        fit &= ~((base <= around[:, :1]) | (top >= around[:, 1:]))
    holding = (top <= seabed[:, None]) & (seabed[:, None] <= base)
    rank = np.select([~fit, holding], [-1, np.inf], np.minimum(base - top, 1e9))
    return np.where(fit.any(axis=1, keepdims=True), layers[np.arange(len(layers)), rank.argmax(axis=1)], np.nan)


class Crossings(NamedTuple):
    """All stable layers; the main one; and that one by the cold and by the warm end of the model's interval."""

    layers: Array
    zone: Array
    inner: Array
    outer: Array
    caveats: list[Caveat]


def find_crossings(depth: Array, excess: Array, seabed: Array, exact: Excess | None = None) -> Crossings:
    """From the three lines of `excess` at each (case, depth). Between depths they are straight, unless `exact`."""
    layers, fewest, most = (_layers(depth, excess[line], exact, line) for line in range(3))
    zone = _main(layers, seabed)
    inner, outer = _main(fewest, seabed, zone), _main(most, seabed, zone)
    marginal = np.isfinite(excess[1]).any(axis=1) & np.isnan(inner[:, 0]) & ~np.isnan(zone[:, 0])
    caveats: list[Caveat] = [
        (zone[:, 1] < seabed, "in the water only: the seabed is too warm for hydrate"),
        ((zone[:, 0] > seabed) & (seabed > 0), "in the sediment only: the top lies below the seabed"),
        (marginal, "marginal: at the cold end of the model's interval there is no zone"),
    ]
    return Crossings(layers, zone, inner, outer, caveats)


def in_sediment(layer: Array, seabed: Array) -> Array:
    """The thickness of each layer below the seabed: 0 if there is no layer, NaN if it has no base."""
    top, base = np.fmax(layer.T, seabed)
    return np.where(np.isinf(base), np.nan, base - top)
