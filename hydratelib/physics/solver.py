"""The phase boundary of any model: T(p) and p(T), for all points at once."""

from typing import Any

import numpy as np

from hydratelib.core.arrays import each_array, in_blocks
from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.feed import Feed
from hydratelib.core.status import NOT_CONVERGED, Reason

from .model import Model
from .properties import describe
from .result import Equilibrium
from .search import find_pressure, find_temperature

_BLOCK = 4096  # points solved together: enough to hide Python's overhead, few enough to stay in cache
_because = Reason.NO_EQUILIBRIUM.because
_SPURIOUS = _because("hydrate is stable when warmer, so take it as stable here, where the model fails")


def solve(model: Model, feed: Feed, known: str, given: Array) -> Equilibrium:
    """The boundary at each `given` value of `known`, "T" or "p". The feed has a row for each."""
    model.check(feed)
    values = given.ravel()
    fields = in_blocks(lambda part: _solve(model, feed.take(part), known, values[part]), given.shape, _BLOCK)
    return Equilibrium(**fields, notes=feed.notes)


def temperature(model: Model, feed: Feed, p: Array) -> Array:
    """T(p) with no checks and no details; NaN where there is none."""
    with np.errstate(all="ignore"):
        return find_temperature(model, feed, p)[0]


def _solve(model: Model, feed: Feed, known: str, given: Array) -> dict[str, Any]:
    low, high = model.p_limits if known == "p" else model.T_limits
    inside = np.flatnonzero((given >= low) & (given <= high))
    found = np.full(len(given), np.nan)
    T, p = (found, given) if known == "p" else (given, found)
    search = find_temperature if known == "p" else find_pressure
    with np.errstate(all="ignore"):  # a trial point may overflow; a result is NaN or passes the balance
        found[inside], state = search(model, feed.some(inside), given[inside])
        roots = np.flatnonzero(np.isfinite(found))
        result = describe(model, feed.some(roots), T[roots], p[roots], state)
        spurious = result["enthalpy"] <= 0
        dissolved_guests = result["mass_fraction"].keys() & feed.solutes
        if known == "T" and dissolved_guests:  # a hydrate that needs no gas can return on warming
            spurious |= temperature(model, feed.take(roots), p[roots]) > T[roots] + 0.01
        if len(roots) < len(given) or spurious.any():
            result = among_blanks(result, roots[~spurious], len(given), ~spurious)
            limits = f"{low / MPA:g}-{high / MPA:g} MPa" if known == "p" else f"{low:g}-{high:g} K"
            result["status"][np.isnan(found)] = _because(f"{known} is beyond the model's limits, {limits}")
            if (lost := inside[np.isnan(found[inside])]).size:
                result["status"][lost] = _reasons(model, feed.take(lost), known, given[lost])
            found[roots[spurious]], result["status"][roots[spurious]] = np.nan, _SPURIOUS
    return result | {"T": T, "p": p}


def among_blanks(value: Any, index: Index, shape: int | tuple[int, ...], keep: Array | slice = slice(None)) -> Any:
    """An array, or nested dicts of them, with the values to `keep` at `index` and NaN or "" at all other points."""

    def filled(array: Array) -> Array:
        full = np.full(shape, np.nan if array.dtype.kind == "f" else "", dtype=array.dtype)
        full.flat[index] = array[keep]
        return full

    return each_array(filled, value)


def no_hydrate(model: Model, known: str) -> str:
    """The status of a point at whose `known`, "T" or "p", hydrate is nowhere stable."""
    if known == "p":
        return _because("no hydrate forms from {:g} to {:g} K at this pressure".format(*model.T_limits))
    return _because(f"no hydrate forms up to {model.p_limits[1] / MPA:g} MPa at this temperature")


def _reasons(model: Model, feed: Feed, known: str, given: Array) -> Array:
    """Why these points have no root: the sign of the balance at both ends of the search tells."""
    if known == "p":
        worst, best = (model.state(feed, np.full(len(given), T), given).drive() for T in model.T_limits[::-1])
        always = _because(f"hydrate is stable up to {model.T_limits[1]:g} K")
    else:
        worst, best = (model.state(feed, given, np.full(len(given), p)).drive() for p in model.p_limits)
        always = _because("hydrate is stable down to the lowest pressure")
    return np.select([worst > 0, best < 0], [always, no_hydrate(model, known)], NOT_CONVERGED)
