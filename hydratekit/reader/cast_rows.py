"""Faults in the rows of a cast that no flag marks. Levels are in dbar, which is near enough to metres here."""

import gsw
import numpy as np
import pandas as pd

from hydratelib.core.constants import T0, Array

_LEG = 20  # rows that make a downcast
_WINDOW = 20  # dbar: a layer more than half as thick is no spike


def _middle(values: Array) -> Array:
    """The median of each value and its two neighbours. The last is held against the one before it."""
    return np.median([np.append(values[:1], values[:-1]), values, np.append(values[1:], values[-2:][:1])], axis=0)


def leaps(dbar: Array) -> Array:
    """Rows whose level leaps away and back. Shuffled rows all do, so there none counts."""
    far = np.abs(dbar - _middle(dbar)) > 50 + 20 * np.median(np.abs(np.diff(dbar, prepend=dbar[0])))
    far[-1] = False  # a row for the seabed may have been added
    return far


def upcast(dbar: Array) -> Array:
    """The rows after the deepest, if the cast goes down and up again."""
    down, up = np.split(dbar, [dbar.argmax() + 1])
    if len(down) < _LEG or len(up) < 2 or down.min() > up.min() + 0.05 * down[-1]:
        return np.zeros(len(dbar), bool)
    lag = (np.maximum.accumulate(down) - down).mean() + (up - np.minimum.accumulate(up)).mean()
    return (np.arange(len(dbar)) >= len(down)) & (lag < 0.05 * down[-1])  # shuffled rows lag far more


def scatter(dbar: Array, values: Array) -> float:
    """The usual difference between rows at nearly the same level, below the surface layer; 0 if there are few."""
    order = np.argsort(dbar, kind="stable")
    steps = np.abs(np.diff(values[order]))[(np.diff(dbar[order]) <= 5) & (dbar[order][1:] > 100)]
    return float(np.median(steps)) if len(steps) >= 5 else 0.0


def spikes(dbar: Array, values: Array) -> Array:
    """Values, in K or g/kg, off the median around them by more than 1, 0.1 a dbar between rows, and the noise."""
    order = np.argsort(dbar, kind="stable")
    level, x = dbar[order], values[order]
    window = pd.Series(x, pd.to_timedelta(level, "s")).rolling(f"{_WINDOW}s", center=True, min_periods=5)
    median = window.median().to_numpy()
    gaps = np.maximum(np.diff(level, prepend=level[0]), np.diff(level, append=level[-1]))
    allowed = np.maximum(max(1.0, 6 * scatter(dbar, values)), 0.1 * gaps)
    found = np.empty(len(x), bool)
    found[order] = np.abs(x - np.where(np.isnan(median), _middle(x), median)) > allowed
    return found & (dbar > level[0] + _WINDOW / 2)


def broken_tail(dbar: Array, T: Array) -> Array:
    """The rows from a leap in T, faster than 0.2 K a dbar, after which T stays off and ends 5 K away or more.

    A probe reads so once its wire breaks. Near the surface, a thermocline cools as fast.
    """
    order = np.argsort(dbar, kind="stable")
    level, x = dbar[order], T[order]
    steep = np.abs(np.diff(x)) > np.maximum(0.2 * np.diff(level), 0.1)
    coldest_below, warmest_below = (best.accumulate(x[::-1])[::-1][1:] for best in (np.minimum, np.maximum))
    warms = (coldest_below > x[:-1]) & (x[-1] > x[:-1] + 5) & (level[:-1] > 50)
    cools = (warmest_below < x[:-1]) & (x[-1] < x[:-1] - 5) & (level[:-1] > 200) & (np.abs(x[1:] - x[-1]) < 1)
    starts = np.flatnonzero(steep & ((warms & (np.diff(x) > 0)) | cools))
    near = [i for i in starts if np.abs(x[i + 1 : np.searchsorted(level, level[i + 1] + 30)] - x[i]).max() > 5]
    return np.isin(np.arange(len(T)), order[near[0] + 1 :] if near else [])


def too_cold(dbar: Array, T: Array, salinity: Array | float = 40.0) -> Array:
    """Whether water of this salinity, in g/kg, would be ice. The margin allows for supercooling and for rounding."""
    return T0 + gsw.t_freezing(salinity, dbar, 0) - 0.3 > T


def drift(dbar: Array, T: Array) -> int | None:
    """The row near which a cast leaves its course to end as no deep sea does, if it does so.

    Overflows cool by up to 0.1 K a dbar, and end above -1.5 °C. Under polar water, the sea warms to about 4 °C.
    """
    deep = np.argsort(dbar, kind="stable")[np.sort(dbar) > 200]
    if len(deep) < 3:
        return None
    level, x = dbar[deep], T[deep]
    last = np.flatnonzero(np.abs(x - x[-1]) > 0.02).max(initial=0) + 1  # from here on nothing changes
    change = np.abs(x - np.interp(level - 30, level, x))
    stuck = len(x) - last >= 5 and change[last] > 1.5
    plunges = ((change > 3.5) & (np.abs(x - x[-1]) < 1)).any()
    freezes = too_cold(level[-1], x[-1]) or (x[-1] < T0 - 1.5 and x[0] > T0 + 4)
    warms = x[-1] > max(x.min(), T0 + 2) + 3
    if not (stuck or plunges or freezes or warms):
        return None
    chord = np.interp(level[:last], level[[0, last]], x[[0, last]])
    return int(deep[x.argmin() if x[-1] > x.min() + 1 else np.argmax(x[:last] - chord)])


def restart(dbar: Array) -> int | None:
    """The row at which rows that go steadily down begin again from near the top, if they do."""
    steps = np.diff(dbar)
    back = np.flatnonzero(steps < -0.5 * np.ptp(dbar))
    if back.size and (steps < 0).mean() < 0.2 and 2 <= back[0] < len(steps) - 3:
        return int(back[0]) + 1
    return None
