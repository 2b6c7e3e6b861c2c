"""What notebook 06 takes from a laboratory's file besides T and p: the cycles of a log, and error bars."""

import re
import warnings
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hydratekit.reader import Table, read
from hydratekit.reader.units import UNITS, unit_key
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError

from .dissociation import Run, dissociation_point
from .predictions import FEED

_SECONDS = {"ms": 1e-3, "s|secs?|seconds?": 1, "mins?|minutes?": 60, "h|hrs?|hours?": 3600, "d|days?": 86400}
_OF_ERROR = r"(?i)u|uc|unc|uncertainty|err|error|sd|std|sigma|±|σ"
_RELATIVE = r"(?i)%|(?<![a-z])r(el(ative)?)?(?![a-z])"  # as in u_r(p)
_NAMES = {"T": r"(?i)t|temp|temperature", "p": r"(?i)p|pressure"}


class CellLog(NamedTuple):
    file: Table
    run: Run
    points: pd.DataFrame  # the cycles that are ok, as rows of measured points
    notes: list[str]
    no_feed: str  # why the points cannot meet a model; empty if they can


def read_log(path: str | PathLike[str], gas: str | None, log: bool | None, **options: Any) -> CellLog | None:
    """The cycles of a cell's log, which needs no gas. With `log` None, a table of points gives None."""
    try:
        file, no_feed = read(path, need=("T", "p"), gas=gas, **options), ""
    except InputError as error:
        without_feed = options | {"aqueous": None, "promoter": None}
        file, no_feed = read(path, "solution", need=("T", "p"), **without_feed), str(error)
    rows, several = file.frame(), len(file.frame()[FEED].drop_duplicates()) > 1
    if not log and (len(rows) < 10 or several):
        return None
    if several or len(file.problems) > len(rows):
        raise InputError("\n".join(file.complaints()) or f"{file.name} holds several mixtures. Give each its own log.")
    time, note = _elapsed(rows.drop(columns=file.values.columns))
    order = slice(None, None, -1 if time is not None and time[0] > time[-1] else 1)
    T, p = rows["T_K"].to_numpy(), rows["p_MPa"].to_numpy() * MPA
    dense = len(T) >= 100 and np.median(np.abs(np.diff(T))) < 0.15 and not rows["T_K"].is_monotonic_increasing
    try:
        run = dissociation_point(T[order], p[order], None if time is None else time[order])
    except InputError:
        if log or dense:
            raise
        return None
    if not (log or dense or run.ok.any()):
        return None
    points = run.to_frame().set_index("cycle").loc[run.ok, ["T_K", "p_MPa", "T_error_K"]]
    points = points.assign(**rows[rows.columns.intersection([*FEED, "doubt"])].max())
    gaps = [f"Rows left out: {len(file.problems):,}. The first is {text}" for text in file.complaints(1)[:1]]
    return CellLog(file, run, points, [*gaps, note, *run.notes], no_feed)


def _elapsed(others: pd.DataFrame) -> tuple[Array | None, str]:
    """Seconds, from a column of time with its unit, or from dates and times of day; and a sentence on that."""
    names = [name for name in others.columns if re.match(r"(?i)t\b|t_|date|.*(time|elapsed|zeit)", name)]
    for name in names:
        numbers = pd.to_numeric(others[name].str.replace(",", "."), errors="coerce").to_numpy(float)
        for spellings, seconds in _SECONDS.items():
            if re.search(rf"(?i)[\W_]({spellings})\W*$", name) and np.isfinite(numbers).mean() > 0.5:
                return numbers * seconds, f"The time is from {name!r}."
    names = [name for name in names if others[name].iloc[:9].str.contains(r"\d:\d\d|\d[-./]\d+[-./]\d").all()]
    readings = []
    if names:
        text = others[names[0]].str.cat(others[names[1:2]], sep=" ").str.strip()
        with warnings.catch_warnings(action="ignore"):  # pandas remarks on the format that it guesses
            readings = [pd.to_datetime(text, dayfirst=first, errors="coerce", utc=True) for first in (False, True)]
    times = [(dates - dates.min()).dt.total_seconds().to_numpy() for dates in readings if dates.notna().all()]
    if times and np.ptp(time := min(times, key=np.ptp)):  # with day and month confused, a run would take months
        time = np.unwrap(time, period=86400) if np.ptp(time) < 86400 else time  # times of day start again
        if np.diff(time).min() * np.diff(time).max() >= 0:
            return time, f"The time is from {' and '.join(map(repr, names[:2]))}."
    return None, "No column gives a steady time. Head one 'time (s)', 'time (min)' or 'time (h)', or give dates."


def error_bars(file: Table, quantity: str) -> pd.Series:
    """The uncertainty of "T" in K or of "p" in MPa, and NaN where the file states none.

    It may have a column, such as u(T) or "p error (kPa)", or follow a ± in the quantity's own cells or heading.
    Without a unit it has the quantity's. A bare ΔT or dT is passed over, for it may be a suppression,
    and so is a relative uncertainty.
    """
    found, sizes = pd.Series(np.nan, file.cells.index), UNITS[quantity] | {"psi": UNITS["p"]["psia"]}
    own = re.search(rf"'([^']+)' as {quantity} in ([^,;.\s]+)", file.account)
    if not own:
        return found
    for name, cells in file.cells.items():
        words = re.findall(r"[±σ]|[^\W\d_]+", str(name).replace("+/-", "±"))
        units = [key for key in map(unit_key, words) if key in UNITS[quantity]]
        named = any(re.fullmatch(_NAMES[quantity], word) for word in words) or (units and len(words) == 2)
        if name == own[1]:
            cells = (cells + f" {name}").str.extract(r"(?:±|\+/-) ?([\d.,]+)(?![\d.,]| ?%)")[0]
        elif re.search(_RELATIVE, str(name)) or not (named and any(re.fullmatch(_OF_ERROR, word) for word in words)):
            continue
        size = sizes.get(units[0] if units else unit_key(own[2]), (np.nan,))[0] * (1e-3 if "mK" in words else 1)
        numbers = pd.to_numeric(cells.str.replace(",", ".").str.lstrip("± "), errors="coerce")
        found = found.fillna(numbers.abs() * size / (MPA if quantity == "p" else 1))
    return found
