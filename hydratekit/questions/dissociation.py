"""From the log of an isochoric cell to the points where its hydrate was gone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.types import infer_dtype
from scipy.ndimage import median_filter

from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, pressures, temperatures
from hydratelib.core.status import Reason
from hydratelib.physics.result import Sealed

from .doubts import doubted
from .kink import Kink, find_kink, last_descent
from .legs import Log, before_hydrate, cycles, resolution, scatter, settled_points, while_closed

FASTEST = 1.0  # K/h of steady heating, at which a lag of six minutes is worth 0.1 K
LARGEST_ERROR = 0.05  # K: the standard uncertainty of a point that is ok
_DRAWN = 12  # points of each fitted line


@dataclass(frozen=True, eq=False, repr=False)
class Run(Sealed):
    """The dissociation points of a log. Each array has an entry a cycle, which is NaN if it gave no point."""

    T: Any  #: Temperature in K.
    p: Any  #: Pressure in Pa.
    T_error: Any  #: The standard uncertainty of T in K, from scatter and lag. The sensors' calibration is not in it.
    rate: Any  #: Of the heating just before the point, in K/s; NaN without `time`.
    status: Any  #: "ok", "doubtful: <why>" or "no equilibrium: <why>".
    log: Mapping[str, Any]  #: "T" and "p" of the samples, thinned for a plot.
    lines: Mapping[str, Any]  #: The fitted "cooling" and "heating" lines, each as an array (cycle, T or p, point).
    notes: tuple[str, ...] = ()  #: What was left out, and what was not checked.

    def _columns(self) -> dict[str, Any]:
        point = {"cycle": np.arange(len(self.T)) + 1, "T_K": self.T, "p_MPa": self.p / MPA, "T_error_K": self.T_error}
        return point | {"heating_K_per_h": 3600 * self.rate, "status": self.status}


class _Cycle(NamedTuple):
    status: str
    T: float = np.nan
    p: float = np.nan
    T_error: float = np.nan
    rate: float = np.nan
    cooling: Array = np.full((2, _DRAWN), np.nan)
    heating: Array = np.full((2, _DRAWN), np.nan)

    def doubted(self, why: str) -> _Cycle:
        return self._replace(status=doubted(self.status, [why]))


_NO_HYDRATE = _Cycle(Reason.NO_EQUILIBRIUM.because("no hydrate formed, or too little for the pressure to show"))
_NO_LINE = "the log has no cooling without hydrate before this heating, so some may be left"
_NO_KINK = _Cycle(Reason.NO_EQUILIBRIUM.because(f"the heating shows no kink, and {_NO_LINE}"))
_UNMELTED = _Cycle(
    Reason.NO_EQUILIBRIUM.because(
        "the hydrate never all melted, or the cell leaks: the heating does not join the cooling line. Heat further"
    )
)
_GROWING = _Cycle(_UNMELTED.status)  # the cell warmed while the hydrate grew. `_cycles` tells the two apart by `is`.


def dissociation_point(T: ArrayLike, p: ArrayLike, time: ArrayLike | None = None) -> Run:
    """Where the heating curve of an isochoric run rejoins its cooling line, for each cycle of a log.

    Parameters
    ----------
    T, p : array_like
        The cell's temperature [K] and absolute pressure [Pa], in the order of time. Samples with NaN are left out.
    time : array_like, optional
        Of each sample, in seconds or as dates. Without it the rate of heating is not checked.

    Returns
    -------
    Run
        `T`, `p`, `T_error` and `status`, with an entry a cycle. `hl.plot` shows the loop and both lines.

    Notes
    -----
    No model of the hydrate enters. The last straight part of the heating curve, in ln p against T, is carried to the
    line that the cell follows without hydrate. Of heating in steps only the end of each hold counts. A point is
    doubtful if `T_error` is over 0.05 K, if steady heating passed 1 K/h, or if the loop does not close. A hydrate
    that melts late without rounding the corner cannot be seen in one cycle, so confirm a point at another rate.

    Examples
    --------
    >>> import numpy as np, hydratelib as hl
    >>> cooling, heating = np.linspace(290, 276, 200), np.linspace(276, 290, 200)  # a synthetic loop
    >>> p = np.append(28e3 * cooling, np.minimum(28e3 * heating, hl.equilibrium("CH4", T=heating).p))
    >>> run = hl.dissociation_point(np.append(cooling, heating), p)
    >>> run.T.round(), run.status.tolist()
    (array([284.]), ['ok'])
    """
    log, notes = _cleaned(T, p, time)
    found = _cycles(log, timed=time is not None)
    if time is None:
        notes.append("The rate of heating was not checked, since no time was given.")
    status, T_point, p_point, T_error, rate, cooling, heating = map(np.array, zip(*found, strict=True))
    rate = np.where(np.isnan(T_point) | (time is None), np.nan, rate)
    thin = log.take(slice(None, None, len(log.T) // 20_000 + 1))
    samples, lines = {"T": thin.T, "p": np.exp(thin.ln_p)}, {"cooling": cooling, "heating": heating}
    return Run(T_point, p_point, T_error, rate, status, samples, lines, tuple(notes))


def _column(argument: str, given: Any) -> Array:
    """As floats, with NaN for what is masked. Dates and durations become seconds."""
    try:
        if hasattr(given, "units"):
            raise TypeError
        if argument == "time" and infer_dtype(given).startswith(("datetime", "timedelta")):
            moments = pd.Series(given)
            return (moments - moments.min()).dt.total_seconds().to_numpy()
        return np.ma.filled(np.ma.asarray(given).astype(float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{argument}: give a column of plain numbers in SI units, not {given!r:.60}.") from None


def _cleaned(T: Any, p: Any, time: Any) -> tuple[Log, list[str]]:
    """The log without its gaps and spikes, and a note on them."""
    T, p = _column("T", T), _column("p", p)
    time = np.arange(T.size, dtype=float) if time is None else _column("time", time)
    if T.ndim != 1 or not T.shape == p.shape == time.shape:
        raise InputError(f"T, p, time: give columns of one length, not of shapes {T.shape}, {p.shape}, {time.shape}.")
    good = np.isfinite(T) & np.isfinite(p) & np.isfinite(time)
    if good.sum() < 10:
        raise InputError(f"T, p: {good.sum()} samples are no log. Give the whole run, with its cooling and heating.")
    temperatures(np.median(T[good]))
    if pressures(np.median(p[good])) < 2000:
        raise InputError(f"p: {np.median(p[good]):g} looks like MPa or bar. Give Pa (5 MPa is 5e6).")
    good &= (T > 100) & (p > 0)  # a logger writes 0 or -999 for a lost reading
    log = Log(T[good], np.log(p[good]), time[good])
    if (back := np.diff(log.time) < 0).any() or not np.ptp(log.time):
        raise InputError(f"time: does not advance after {log.time[back.argmax()]:g} s. Give the samples in order.")
    if len(log.T) > 200:  # in a shorter log, a step cannot be told from a spike
        if scatter(log.T) > 1:
            raise InputError("T: jumps by kelvins from one sample to the next. Give the samples in the order of time.")
        for name, least in (("T", 0.3), ("ln_p", 0.002)):
            values = getattr(log, name)
            log = log.take(np.abs(values - median_filter(values, 7, mode="mirror")) < least + 6 * scatter(values))
    lost = len(T) - len(log.T)
    return log, [f"{lost:,} of {len(T):,} samples are left out, as missing or as spikes."] if lost else []


def _cycles(log: Log, timed: bool) -> list[_Cycle]:
    """An entry for each heating, but for the brief ones that a run passes through."""
    legs, found, free = cycles(log.T), list[_Cycle](), None
    melted, widest = True, max((np.ptp(log.T[heating]) for _, heating in legs), default=0)
    for cooling, heating in legs:
        own = before_hydrate(log.take(cooling), earlier=free)
        free = own if melted or not free else free  # with hydrate left, the earlier line still holds
        cycle = _cycle(log.take(heating), free, timed)
        if cycle is _UNMELTED and own is not free and np.isfinite((anew := _cycle(log.take(heating), own, timed)).T):
            free, cycle = own, anew.doubted("the cycle before did not close, so hydrate may have been left")
        just_above = np.abs(log.T[cooling] - cycle.T - 0.7) < 0.4
        if just_above.any() and np.median(log.ln_p[cooling][just_above]) < np.log(0.98 * cycle.p):
            cycle = cycle.doubted("the cooling had lost gas above this point, as if the log ran backward")
        passing = np.isnan(cycle.T) and cycle is not _UNMELTED and np.ptp(log.T[heating]) < widest / 2
        if heating == legs[-1][1] or not (passing or cycle is _NO_KINK):  # as from the heat of formation
            found.append(cycle)
        melted = not passing and cycle.status != _UNMELTED.status
    return found or [_Cycle(Reason.NO_EQUILIBRIUM.because("the log has no heating, so any hydrate never all melted"))]


def _cycle(heating: Log, free: Log | None, timed: bool) -> _Cycle:
    """The point of one heating. `free` are the points of the cooling line."""
    heating = while_closed(heating, free) if free else heating
    points, thirds = settled_points(heating)
    if len(points.T) < 3:
        return _Cycle(Reason.NO_EQUILIBRIUM.because("the heating has too few temperatures. Heat in smaller steps"))
    reference = free or points.near(points.T[-1], 1)
    line, noise, end = reference.line(), scatter(reference.ln_p, reference.T), points.near(points.T[-1], 2)
    gas_slope, deficit = max(line[1], 1 / points.T[-1]), line(points.T) - points.ln_p
    if len(points.T) >= 8:  # the end of a hold is a mean of many samples
        noise = min(noise, 1.5 * scatter(deficit, points.T))
    grain = min(resolution(np.exp(heating.ln_p)) / np.exp(points.ln_p[-1]), 2 * gas_slope)  # the gauge's last digit
    least = 0.3 * gas_slope + grain + 6 * (scatter(end.ln_p, end.T) if len(end.T) > 12 else noise)
    last, depth = last_descent(points.T, deficit, gas_slope, least), deficit.max()
    if free and last is not None and deficit[-1] < -max(5 * gas_slope, depth):  # that line had hydrate on it
        return _cycle(heating, None, timed)
    if last is None or depth < least or deficit[-1] > depth / 2:
        if not free:
            return _NO_KINK
        if deficit[-1] < least + gas_slope:
            return _NO_HYDRATE
        return _GROWING if deficit[-1] > max(0.9 * depth, 2 * deficit[0]) else _UNMELTED

    line = reference.near(np.clip(points.T[last], reference.T.min(), reference.T.max()), 3).line()
    kink = find_kink(points.T, line(points.T) - points.ln_p, last, gas_slope, noise, grain)
    if kink.slope < 0.5 * gas_slope or points.T[-1] < kink.T + kink.lag + max(0.1, 3 * kink.error):
        return _UNMELTED if free else _NO_KINK
    error, doubts, rate = _judged(kink, points, thirds, free, gas_slope, timed)
    along, up = np.linspace(reference.T.min(), points.T[-1], _DRAWN), np.linspace(kink.start, kink.T, _DRAWN)
    branch = line(up) - kink.offset - np.polyval([kink.bend, kink.slope, 0], kink.T - up)
    lines = np.array([along, np.exp(line(along))]), np.array([up, np.exp(branch)])
    return _Cycle(doubted("ok", doubts), kink.T, np.exp(branch[-1]), error, rate, *lines)


def _judged(
    kink: Kink, points: Log, thirds: Array, free: Log | None, gas_slope: float, timed: bool
) -> tuple[float, list[str], float]:
    """The uncertainty of a kink, the doubts about it, and the rate of heating before it."""
    branch = (kink.start <= points.T) & (kink.T > points.T)
    rate = points.take(kink.T + kink.lag + 0.02 > points.T).near(kink.T, 0.5).rate()
    holds = thirds[branch & np.isfinite(thirds[:, 0])]
    in_steps = len(holds) > branch.sum() / 2
    cooling_rate = free.near(kink.T, 2).rate() if free else np.inf
    gap = kink.offset / gas_slope  # between the cooling line and the heating after the kink, in K

    if in_steps:  # what an exponential approach would still add after each hold
        early, late = np.diff(holds.mean(axis=0)) / (kink.slope + gas_slope)
        ratio = np.clip(late / early, 0, 0.9) if early > 0 else 0
        unseen = max(late * ratio / (1 - ratio) - kink.lag, 0)
    else:  # a thermometer that leads or trails the cell parts the two lines, by its lag at both rates
        shift = gap * rate / (rate + cooling_rate)
        unseen = max(shift - kink.lag, -shift, 0)
    lag_error = np.hypot(kink.lag / 3, unseen / 2)  # the fitted lag is taken off T, and the unseen is not
    error = np.sqrt(kink.error**2 + lag_error**2 + 0.01**2)

    jump = points.T[points.T > kink.T][0] - points.T[points.T < kink.T].max(initial=kink.start)
    drop, beyond = kink.slope * (kink.T - kink.start), points.T[-1] - kink.T
    allowed_gap = max(1, 600 * cooling_rate if timed else 0)  # what a thermometer's lag explains
    unclosed = free and not -allowed_gap < gap < allowed_gap * min(beyond, 1)
    crooked = branch.sum() < 3 or kink.misfit > 9 or (branch.sum() < 5 and kink.bend < -0.08 * kink.slope)
    too_fast, uncertain = timed and not in_steps and 3600 * rate > 1.05 * FASTEST, error > LARGEST_ERROR
    side, cause = ("below", "the cell leaks, or hydrate is left") if gap > 0 else ("above", "ice, or gas was added")
    lagging = f"p lags T by about {kink.lag + unseen:.2f} K, from fast heating or a leak"
    doubts = {
        _NO_LINE: not free,
        f"heated at {3600 * rate:.2g} K/h, too fast for equilibrium. Stay under {FASTEST:g} K/h": too_fast,
        lagging if lag_error > kink.error else f"the scatter leaves T uncertain by {error:.2f} K": uncertain,
        "the heating stops too soon after the point to show that all had melted": kink.slope * beyond < 2 * gas_slope,
        f"the heating ends {abs(kink.offset):.1%} {side} the cooling line: {cause}": unclosed,
        "too little of the heating lies on one curve before the point": crooked or drop < 0.5 * gas_slope,
        f"the log has no settled sample for {jump:.1f} K around the point": jump > 1.6,
        "p jumps at one temperature, as when ice melts and frees the gas": kink.slope > 0.35,
    }
    return float(error), [text for text, applies in doubts.items() if applies], rate
