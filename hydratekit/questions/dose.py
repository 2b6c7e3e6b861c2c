"""How much inhibitor keeps a state free of hydrate."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.calls.models import ModelLike, get_model
from hydratelib.calls.text import takes_text
from hydratelib.composition import fractions
from hydratelib.composition.names import UnknownSpecies, own_names, recognise, unmodelled
from hydratelib.core.arrays import flat
from hydratelib.core.constants import ATM, Array, Index
from hydratelib.core.errors import checked, pressures, temperatures, unknown
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.roots import find_root
from hydratelib.core.species import ORGANICS, SALTS
from hydratelib.core.status import Caveat, Reason
from hydratelib.physics.model import Model
from hydratelib.physics.properties import drive_slope, statuses
from hydratelib.physics.result import Displayed, sealed
from hydratelib.physics.solver import solve

INHIBITORS = (*ORGANICS, *SALTS)
_BROUGHT = "A dose of zero means none to add, if the water keeps what it has. injection_rate counts what the gas takes."


class _Pair(NamedTuple):
    mass_fraction: Any
    status: Any


class Dose(Displayed, _Pair):
    """The least inhibitor that keeps a state free of hydrate. It unpacks as the pair (mass_fraction, status).

    Attributes
    ----------
    mass_fraction : float or array
        The inhibitor's share of the whole solution's mass; NaN if no amount is enough.
    status : str or array
        "ok", "extrapolated: <why>" or "no dose: <why>".
    mass_fraction_high, status_high
        The same for the warm end of the 95 % interval.
    notes : tuple of str
        How the minor components of a gas analysis were treated.
    """

    mass_fraction_high: Any = np.nan
    status_high: Any = ""
    notes: tuple[str, ...] = ()

    def __new__(cls, mass_fraction: Any, status: Any, **more: Any) -> Self:
        dose = super().__new__(cls, sealed(mass_fraction), sealed(status))
        dose.__setstate__(more)
        return dose

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value if name == "notes" else sealed(value) for name, value in state.items()})

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Dose cannot be changed")

    def _columns(self) -> dict[str, Any]:
        doses = {"dose_wt_percent": 100 * self.mass_fraction, "dose_high_wt_percent": 100 * self.mass_fraction_high}
        return doses | {"status": self.status, "status_high": self.status_high}


def inhibitor_name(text: str, argument: str = "inhibitor") -> str:
    """The library's name for a salt, an alcohol, the glycol, or a fitted solute."""
    if (name := recognise(str(text))) in (*INHIBITORS, *own_names("aqueous")):
        return name
    if unmodelled(str(text)):
        raise UnknownSpecies(argument, text, INHIBITORS)
    raise unknown(argument, text, (*INHIBITORS, *own_names("aqueous")))


def checked_margin(margin: ArrayLike) -> Array:
    return checked("margin", margin, lambda K: K >= 0, "is negative. Give the kelvins to stay clear of hydrate by.")


def near_vacuum(p: Array) -> Caveat:
    """A pressure in bar or kPa, taken for Pa, would seem free of hydrate."""
    return p < ATM / 2, "p is under half an atmosphere. Is it in Pa?"


def undosed_feed(
    model: Model, inhibitor: str, gas: Composition, aqueous: Composition | None, promoter: str | None, **given: Array
) -> tuple[Feed, tuple[int, ...]]:
    """`Model.feed` with a trace of the inhibitor, which gives it its column."""
    try:
        water = fractions({} if aqueous is None else aqueous, "aqueous")
    except UnknownSpecies as error:
        raise model.explain(error) from None
    water[inhibitor] = water.get(inhibitor, 0) + np.array(1e-300)
    return model.feed(gas, water, promoter, **given)


@takes_text
def inhibitor_dose(
    gas: Composition,
    inhibitor: str,
    *,
    T: ArrayLike,
    p: ArrayLike,
    margin: ArrayLike = 0.0,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Dose:
    """The least inhibitor that keeps a state free of hydrate; zero where none forms anyway.

    Parameters
    ----------
    gas, promoter, model
        As for `equilibrium`.
    inhibitor : str
        "methanol", "ethanol", "MEG", a salt, or a solute that `model` was fitted with.
    T, p : array_like
        The state to protect. [K, Pa]
    margin : array_like, default 0
        How far below T the boundary is to lie. [K]
    aqueous : str or mapping, optional
        Mass fractions of the water before dosing, which the inhibitor dilutes.

    Returns
    -------
    Dose
        `mass_fraction` is the best estimate, so it is too small about half of the time. Design with
        `mass_fraction_high`. Both are shares of the solution: `injection_rate` adds what the gas takes up.

    Notes
    -----
    The dose w is the least at which the boundary T_H of `equilibrium` is low enough::

        T_H(p, w) ≤ T − margin

    Examples
    --------
    >>> import hydratelib as hl
    >>> round(hl.inhibitor_dose("CH4", "methanol", T=277.0, p=10e6).mass_fraction, 1)
    0.2
    """
    inhibitor, solver = inhibitor_name(inhibitor), get_model(model)
    given = {"T": temperatures(T), "p": pressures(p), "margin": checked_margin(margin)}
    feed, shape = undosed_feed(solver, inhibitor, gas, aqueous, promoter, **given)
    given = flat(given, shape)
    dosing, target = Dosing(solver, feed, given["p"], inhibitor), given["T"] - given["margin"]
    with np.errstate(all="ignore"):
        best = dosing.answer(target)
        high = dosing.answer(dosing.less_interval(target))
    w, status, w_high, status_high = (values.reshape(shape) for values in (*best, *high))
    brought = (best[0] == 0) & (feed.w[:, feed.solutes.index(inhibitor)] > 1e-100)
    notes = (*feed.notes, _BROUGHT) if brought.any() else feed.notes
    return Dose(w, status, mass_fraction_high=w_high, status_high=status_high, notes=notes)


@dataclass(frozen=True, eq=False)
class Dosing:
    """The points to protect. `added` is the mass of neat inhibitor over that of the dosed solution."""

    model: Model
    feed: Feed
    p: Array
    inhibitor: str

    def dosed(self, added: Array, i: Index) -> Feed:
        neat = np.array([name == self.inhibitor for name in self.feed.solutes])
        return replace(self.feed.take(i), w=self.feed.w[i] * (1 - added[:, None]) + added[:, None] * neat)

    def within_limits(self, T: Array, i: Index) -> Array:
        low, high = self.model.T_limits
        return (low <= T) & (high >= T) & (self.p[i] <= self.model.p_limits[1])

    def least(self, T: Array, points: Index) -> tuple[Array, Dosing]:
        """What must be added at these points so that no hydrate is stable at T; NaN if nothing is enough.

        With it comes the Dosing of those points, which knows how their fluid splits. No dose changes that.
        """
        inside = self.within_limits(T, points)
        T, feed, p = np.clip(T, *self.model.T_limits), self.feed.take(points), self.p[points]
        state = self.model.state(feed, T, np.minimum(p, self.model.p_limits[1]))
        ln_K = None if np.isin(state.fluid, ["V", "L"]).all() else state.ln_K
        dosing = replace(self, feed=replace(feed, ln_K=ln_K), p=p)
        added, i = np.where(inside, 0.0, np.nan), np.flatnonzero(inside & ~(state.drive() <= 0))
        added[i] = dosing._root(T[i], i, np.minimum(2 * state.drive()[i], 0.35))
        return added, dosing

    def _root(self, T: Array, points: Index, start: Array) -> Array:
        def drive(added: Array, j: Index) -> Array:  # against the solution: a dose that works also melts any ice
            state = self.model.rough_state(self.dosed(added, points[j]), T[j], self.p[points[j]])
            return state.liquid - state.hydrate().min(axis=0)

        return find_root(drive, start, 0, 0.4 if self.inhibitor in SALTS else 0.9, -1, max_step=0.15, tolerance=1e-8)

    def _width(self, T: Array, points: Index) -> Array:
        """From the boundary to the warm end of its interval, with the dose that T needs; zero if there is neither."""
        added, dosing = self.least(T, points)
        width, i = np.zeros(len(T)), np.flatnonzero(np.isfinite(added))
        feed, T, p = dosing.dosed(added[i], i), T[i], dosing.p[i]
        state = self.model.rough_state(feed, T, p)
        width[i] = self.model.margin(feed, T, p, state, drive_slope(self.model, feed, T, p, state))
        if (off := np.flatnonzero((added[i] == 0) | (state.ice < state.liquid))).size:  # the boundary lies below T
            curve = solve(self.model, feed.take(off), "p", p[off])
            width[i[off]] = np.where(np.isnan(curve.T), 0, curve.T_high - curve.T)
        return width

    def less_interval(self, T: Array) -> Array:
        """Where the boundary must lie for the warm end of its interval to be at T.

        The interval widens with the dose, so the two are found in turn, by secant steps. The width is never taken
        back by more than such a step overshot: where it jumps, as at the ice point, the wider side counts.
        """
        width, i = np.zeros(len(T)), np.arange(len(T))
        before, found_before = np.full((2, len(T)), np.nan)
        for _ in range(50):
            found = self._width(T[i] - width[i], i)
            slope = np.nan_to_num((found - found_before[i]) / (width[i] - before[i]))
            smooth = (slope > 0) & (slope < 0.5)
            step = np.where(smooth, (found - width[i]) / (1 - slope), np.maximum(found - width[i], 0))
            before[i], found_before[i] = width[i], found
            width[i] += step
            settled = np.abs(step) < np.where(smooth, 0.1, 1e-3)  # a secant step leaves a far smaller error
            if not (i := i[~settled & np.isfinite(step)]).size:
                break
        width[i] = np.nan
        return T - width

    def answer(self, T: Array) -> tuple[Array, Array]:
        """The inhibitor's mass fraction that puts the boundary at T, and its status."""
        points = np.arange(len(T))
        added, dosing = self.least(T, points)
        no_dose = Reason.NO_DOSE.because
        status = np.full(len(T), no_dose("T or p is beyond the model's limits"), object)
        status[self.within_limits(T, points)] = no_dose(f"no amount of {self.inhibitor} that dissolves is enough")
        status[np.isnan(T)] = no_dose("the interval is not known here")
        i = np.flatnonzero(np.isfinite(added))
        feed = dosing.dosed(added[i], i)
        state = self.model.rough_state(feed, T[i], self.p[i])
        status[i] = statuses(self.model, feed, T[i], self.p[i], state, near_vacuum(self.p[i]))
        added[i] = np.where(added[i] > 0, feed.w[:, feed.solutes.index(self.inhibitor)], 0.0)
        return added, status
