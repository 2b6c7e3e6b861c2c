"""The log of a closed cell, cut into coolings and heatings, and each of those reduced to a few points."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import isotonic_regression

from hydratelib.core.constants import Array


class Log(NamedTuple):
    """Samples, or means of them, in the order of time."""

    T: Array
    ln_p: Array
    time: Array  # in s, or the sample's number

    def take(self, which: Array | slice) -> "Log":
        return Log(*(column[which] for column in self))

    def means(self, groups: Array) -> "Log":
        """A point for each number in `groups`, in rising order."""
        _, group, sizes = np.unique(groups, return_inverse=True, return_counts=True)
        return Log(*(np.bincount(group, column) / sizes for column in self))

    def near(self, T: float, reach: float) -> "Log":
        """The points within `reach` of T, and at least the three nearest."""
        distance = np.abs(self.T - T)
        return self.take(distance <= max(reach, np.sort(distance)[:3][-1]))

    def line(self) -> np.poly1d:
        """ln p as a straight function of T, by medians, so that a few stray points do not move it."""
        run, rise = (column[:, None] - column for column in (self.T, self.ln_p))
        slope = np.median(rise[run > 0] / run[run > 0]) if run.any() else 0
        return np.poly1d([slope, np.median(self.ln_p - slope * self.T)])

    def rate(self) -> float:
        """In kelvin a unit of time."""
        return float(np.ptp(self.T) / max(np.ptp(self.time), 1e-9))


def scatter(y: Array, x: Array | None = None) -> float:
    """The standard deviation of noise on a smooth curve, from how far each point lies off its neighbours' chord."""
    if len(y) < 3:
        return 0.0
    share = 0.5 if x is None else np.clip((x[1:-1] - x[:-2]) / (x[2:] - x[:-2] + 1e-12), 0, 1)
    return float(1.21 * np.median(np.abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]))))


def resolution(values: Array) -> float:
    """The least difference between two readings."""
    return float(np.diff(np.unique(values)).min(initial=np.inf))


def cycles(T: Array) -> list[tuple[slice, slice]]:
    """Each heating of over a kelvin, after the cooling that leads to it. A warm hold belongs to both."""
    swing, values = max(1.0, 10 * min(scatter(T), 0.15)), T.tolist()
    turns, rising, extreme = [0], False, 0
    for i, value in enumerate(values):
        advance = value - values[extreme] if rising else values[extreme] - value
        if advance >= 0:
            extreme = i
        elif advance < -swing:
            turns.append(extreme)
            rising, extreme = not rising, i
    turns += [extreme, len(T) - 1]
    found = []
    for start, bottom, top, end in zip(turns[::2], turns[1::2], turns[2::2], turns[3::2], strict=False):
        last_warm = top + np.flatnonzero(T[top : end + 1] >= T[top] - swing / 5)[-1]
        found.append((slice(start, bottom + 1), slice(bottom, last_warm + 1)))
    return found


def before_hydrate(cooling: Log, earlier: Log | None) -> Log | None:
    """The points of a cooling until the pressure falls away from their line. If no gas has that line, `earlier`."""
    coldest = np.minimum.accumulate(cooling.T)  # the heat of formation may warm the cell again
    points = cooling.means(np.floor(-coldest / 0.2))
    points = points.take(cooling.T[0] - 0.3 > points.T)  # gas may be added, or dissolve, during the warm hold
    noise = 6 * scatter(points.ln_p[:15], points.T[:15]) + min(resolution(cooling.ln_p), 0.01)
    free = None
    for k, (T, ln_p, _) in enumerate(zip(*points, strict=True)):
        warmer = points.take(np.flatnonzero(points.T[:k] > T + 0.7))
        if len(warmer.T) >= 3 and np.ptp(warmer.T) > 0.7:
            free, line = warmer, warmer.near(T, 6).line()
            if line(T) - ln_p > 0.5 * abs(line[1]) + noise:
                break
    # d ln p / d ln T is 1 for an ideal gas, 7 for a boiling liquid and about 30 on a hydrate's boundary
    steepest = 2 * earlier.line()[1] if earlier else 10 / cooling.T[0]
    return free if free and 0 < free.line()[1] < steepest else earlier


def while_closed(heating: Log, free: Log) -> Log:
    """The heating until gas is added or let out, which shows as the pressure leaving the cooling line again."""
    line, noise = free.near(heating.T.max(), 4).line(), 4 * scatter(heating.ln_p)
    deficit, band = line(heating.T) - heating.ln_p, 1.5 * abs(line[1]) + noise
    returned = np.flatnonzero((np.abs(deficit) < band) & (np.maximum.accumulate(deficit) > 2 * band))
    if returned.size and abs(deficit[-1]) > 2 * band:
        heating = heating.take(slice(returned[-1] + 1))
    warm = np.flatnonzero(heating.T.max() - 0.5 < heating.T)  # here even a small step would move the last point
    apart = np.abs(deficit[warm])
    return heating.take(slice(warm[apart <= apart.min() + 0.3 * abs(line[1]) + noise][-1] + 1))


def settled_points(heating: Log) -> tuple[Log, Array]:
    """A point for each 0.05 K of steady heating, and for the end of each hold.

    Also, for each point of a hold, ln p in the three thirds of that hold; NaN for the other points.
    """
    T = isotonic_regression(heating.T).x
    digit = resolution(heating.T)  # a coarse thermometer makes steps of any heating
    blur = max(0.02, min(scatter(heating.T), 0.1), 0.55 * digit if digit < 0.11 else 0)
    narrow, wide = (np.searchsorted(T, T + reach) - np.searchsorted(T, T - reach) for reach in (blur, 4 * blur))
    held = (narrow >= 5) & (narrow > 0.65 * wide)
    edges = np.flatnonzero((held[1:] != held[:-1]) | (held[1:] & (np.diff(T) > 2 * blur))) + 1
    runs = [np.arange(start, end) for start, end in pairwise([0, *edges, len(T)])]
    holds = [run for run in runs if held[run[0]] and len(run) >= 3]

    groups = np.searchsorted(np.floor(T / 0.05), np.floor(T / 0.05))  # each sample gets the first of its group
    thirds, previous = np.full((len(T), 3), np.nan), 0
    for hold in holds:
        parts = np.array_split(hold, 3)
        is_step = len(holds) >= 4 and hold[0] - previous < 2 * len(hold)  # then the way up to it has not settled
        groups[previous if is_step else hold[0] : hold[-1] + 1] = -1
        groups[parts[2]], previous = parts[2][0], hold[-1] + 1
        thirds[parts[2][0]] = [heating.ln_p[part].mean() for part in parts]
    firsts, sizes = np.unique(groups[groups >= 0], return_counts=True)
    firsts = firsts[held[firsts] | (sizes > median_filter(sizes, 7, mode="mirror") / 3)]  # the others are too noisy
    kept = np.isin(groups, firsts)
    return heating.take(kept).means(groups[kept]), thirds[firsts]
