"""How much inhibitor to pump: what the water needs, and what the gas and the condensate take from it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import gallon

from hydratekit.joint import Joint, moisture, solution, volatile
from hydratekit.joint.errors import about
from hydratelib.calls.models import ModelLike
from hydratelib.calls.text import takes_text
from hydratelib.composition import fractions
from hydratelib.core.arrays import flat
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, checked, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import ORGANICS, OwnName, molar_mass
from hydratelib.core.status import Caveat, Reason, flagged
from hydratelib.physics.model import State
from hydratelib.physics.result import Sealed

from .dose import Dosing, checked_margin, inhibitor_name, undosed_feed
from .water import joint_model, water_content

_MATTERS = 0.05  # a loss that is in doubt is flagged beyond this share of the inhibitor
_TRACE, _HELD = 1e-300, 1e-100  # a solute that is absent keeps a trace, and one above the second is present
_NO_WATER = "Where the line has no free water, some is assumed: the rate is what would protect its first drop."


@dataclass(frozen=True, eq=False, repr=False)
class Injection(Sealed):
    """The flow of inhibitor that keeps a line free of hydrate. Flows are in kg/s; NaN if no amount is enough.

    Its table also has them in kg/h, L/h and US gallons a day.
    """

    rate: Any  #: Of the injected liquid, with its water.
    rate_high: Any  #: The same for the warm end of the 95 % interval: the one to design for.
    in_water: Any  #: The inhibitor that the water gains, at `rate`; negative if it gives up some that it brought.
    in_gas: Any  #: That which the gas carries off.
    in_condensate: Any  #: That which dissolves in a liquid guest fluid. It is an estimate, made to err high.
    mass_fraction: Any  #: The inhibitor's share of the solution in the line, with any that the water brought.
    water_flow: Any  #: The free water: what was given, and what the gas drops.
    density: Any  #: Of the injected liquid at 20 °C, in kg/m³.
    status: Any  #: "ok", "extrapolated: <why>" or "no dose: <why>".
    status_high: Any  #: The same for `rate_high`.
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated, and what was assumed.

    def _columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        kg_per_h = {"kg_per_h": 1, "L_per_h": self.density / 1e3, "gal_per_d": self.density * gallon / 24}  # US gallons
        for unit, size in kg_per_h.items():
            columns |= {f"{name}_{unit}": 3600 * getattr(self, name) / size for name in ("rate", "rate_high")}
        for name in ("in_water", "in_gas", "in_condensate", "water_flow"):
            columns[f"{name}_kg_per_h"] = 3600 * getattr(self, name)
        columns |= {"dose_wt_percent": 100 * self.mass_fraction, "status": self.status, "status_high": self.status_high}
        return columns


@takes_text
def injection_rate(
    gas: Composition,
    inhibitor: str,
    *,
    T: ArrayLike,
    p: ArrayLike,
    gas_flow: ArrayLike,
    water_flow: ArrayLike | None = None,
    saturated_at: tuple[ArrayLike, ArrayLike] | None = None,
    purity: ArrayLike = 1.0,
    margin: ArrayLike = 0.0,
    aqueous: Composition | None = None,
    model: ModelLike = None,
) -> Injection:
    """The flow of methanol, ethanol or MEG that keeps a line free of hydrate.

    Parameters
    ----------
    gas, inhibitor, T, p, margin, model
        As for `inhibitor_dose`. `gas` is the whole stream, with its condensate.
    gas_flow : array_like
        Of that stream. [mol/s]
    water_flow : array_like
        The free water in the line, with the solutes of `aqueous`. [kg/s]
    saturated_at : tuple, optional
        T and p where the gas was last saturated with pure water. What it drops adds to `water_flow`. [K, Pa]
    purity : array_like, default 1
        The inhibitor's share of the injected liquid's mass, such as 0.8 for lean MEG. The rest is water.
    aqueous : str or mapping, optional
        Mass fractions in `water_flow`, before the gas has taken its share of any alcohol or glycol.

    Returns
    -------
    Injection
        `rate` and `rate_high`, and where the inhibitor goes.

    Notes
    -----
    With the dose w, the free water W, the inhibitor B that it brings, the purity q and the loss L to the gas and
    the condensate::

        rate = (w W − B + (1 − w) L) / (q − w), or zero if that is negative

    Examples
    --------
    >>> import hydratelib as hl
    >>> pump = hl.injection_rate("CH4", "methanol", T=277.0, p=10e6, gas_flow=500.0, water_flow=0.05)
    >>> pump.status, pump.rate < pump.rate_high, pump.in_gas > 0.2 * pump.rate
    ('ok', True, True)
    """
    name = inhibitor_name(inhibitor)
    for solute in [name, *fractions({} if aqueous is None else aqueous, "aqueous")]:
        if isinstance(solute, OwnName) and solute.species.ions == 1:
            raise InputError(f"{solute}: its volatility is not known, nor its loss to the gas. Use inhibitor_dose.")
    if name not in ORGANICS:
        raise InputError(f"inhibitor: {name} is not pumped. Choose from {', '.join(ORGANICS)}, or use inhibitor_dose.")
    if water_flow is None and saturated_at is None:
        raise InputError("water_flow, saturated_at: give the free water, or where the gas was saturated, or both.")
    joint = joint_model(model)
    carried, carried_status = _saturated(gas, saturated_at, joint)
    given = {"T": temperatures(T), "p": pressures(p), "carried": carried}
    for argument, flow in {"gas_flow": gas_flow, "water_flow": 0.0 if water_flow is None else water_flow}.items():
        given[argument] = checked(argument, flow, lambda flow: flow >= 0, "is negative. Give zero or more.")
    given["margin"] = checked_margin(margin)
    given["purity"] = checked("purity", purity, lambda q: (q > 0) & (q <= 1), "is no share. Give up to 1: 80 % is 0.8.")
    feed, shape = undosed_feed(joint, name, gas, aqueous, None, **given)
    pipe = _Pipe(joint, feed, name, **flat(given | {"carried_status": carried_status}, shape))
    with np.errstate(all="ignore"):
        best, high = pipe.balance(warm=False), pipe.balance(warm=True)
        notes = (*feed.notes, _NO_WATER) if (pipe.without_water() & (high["rate"] != 0)).any() else feed.notes
    best |= {"rate_high": high["rate"], "status_high": high["status"], "density": solution.density(name, pipe.purity)}
    return Injection(**{field: values.reshape(shape) for field, values in best.items()}, notes=notes)


def _saturated(gas: Composition, saturated_at: Any, model: Joint) -> tuple[Array, Array]:
    """The moles of water that a mole of gas brings into the line, and the status of that figure."""
    if saturated_at is None:
        return np.zeros(()), np.array("ok")
    if not isinstance(saturated_at, tuple | list) or len(saturated_at) != 2:
        raise InputError("saturated_at: give a temperature in K and a pressure in Pa, as (313.0, 12e6).")
    with about("saturated_at"):
        wet = water_content(gas, T=saturated_at[0], p=saturated_at[1], model=model)
        if (failed := np.isnan(wet.mole_fraction)).any():
            raise InputError(np.asarray(wet.status)[failed][0])
    return np.asarray(wet.mole_fraction / (1 - wet.mole_fraction)), np.asarray(wet.status)


class _Exchange(NamedTuple):
    """Between the stream and a solution, in kg/s."""

    vapour: Array  # the water that stays in the stream
    in_gas: Array  # (n, solute)
    in_condensate: Array
    state: State


@dataclass(frozen=True, eq=False)
class _Pipe:
    """The arguments of `injection_rate` at each point. A `ratio` has the kg of each solute for a kg of water."""

    model: Joint
    feed: Feed
    inhibitor: str
    T: Array
    p: Array
    carried: Array
    carried_status: Array
    gas_flow: Array
    water_flow: Array
    margin: Array
    purity: Array

    def solution(self, ratio: Array) -> Feed:
        return replace(self.feed, w=ratio / (1 + ratio.sum(axis=1, keepdims=True)))

    def exchange(self, feed: Feed) -> _Exchange:
        state = self.model.state(feed, self.T, self.p)
        y = moisture.saturation(feed, self.T, self.p, state)[0]
        fluid, lost = moisture.solvent(feed, self.T, self.p, state.fluid), np.zeros((2, *feed.w.shape))
        for name in volatile.organics(feed):
            x = volatile.mole_fractions(name, feed, self.T, self.p, fluid)
            lost[..., feed.solutes.index(name)] = fluid.share * _per_rest(x) * self.gas_flow * molar_mass(name)
        liquid, vapour = fluid.liquid[..., None], _per_rest(y) * self.gas_flow * molar_mass("H2O")
        return _Exchange(vapour, (lost * ~liquid).sum(axis=0), (lost * liquid).sum(axis=0), state)

    def dropped(self, exchange: _Exchange) -> Array:
        return np.maximum(self.carried * self.gas_flow * molar_mass("H2O") - exchange.vapour, 0)

    def without_water(self) -> Array:
        """Where none is given, and the gas would drop none if nothing were pumped."""
        return self.water_flow + self.dropped(self.exchange(self.solution(0 * self.feed.w))) == 0

    def needed(self, others: Array, warm: bool) -> tuple[Array, Array]:
        """The ratio of the inhibitor that protects the line beside that of the `others`, and its status."""
        dosing, T = Dosing(self.model, self.solution(others + _TRACE), self.p, self.inhibitor), self.T - self.margin
        dose, status = dosing.answer(dosing.less_interval(T) if warm else T)
        return dose / (1 - dose) * (1 + others.sum(axis=1)), status

    def balance(self, warm: bool) -> dict[str, Array]:
        """Close the balance of every solute.

        The stream strips an alcohol from the water that brings it, and injected and condensed water thin what is
        left. That raises the dose, and so the injected water. They are found in turn.
        """
        pumped = np.array(self.feed.solutes) == self.inhibitor
        brought, q = self.water_flow[:, None] * self.feed.w, self.purity
        unaided = self.feed.w / (1 - self.feed.w.sum(axis=1, keepdims=True))  # the ratio without pumped inhibitor
        for step in range(200):
            if step == 0 or not pumped.all():
                needed, status = self.needed(unaided * ~pumped, warm)
            ratio = np.maximum(np.fmax(unaided, np.outer(needed, pumped)), _TRACE)
            exchange = self.exchange(self.solution(ratio))
            lost, free = exchange.in_gas + exchange.in_condensate, self.water_flow + self.dropped(exchange)
            water = free - brought.sum(axis=1)
            short = (needed > 0) & (needed >= unaided @ pumped)
            lacking = short * np.maximum((ratio * water[:, None] + lost - brought) @ pumped, 0)
            spare = q - needed * (1 - q)  # what a kg of the liquid has left when its own water is dosed
            weak = (lacking > 0) & (spare <= 0)
            rate = np.select([weak | np.isnan(needed), lacking == 0], [np.nan, 0], lacking / spare)
            room = (water + (1 - q) * rate)[:, None] + lost / ratio  # the water, and the stream counted as water
            before, unaided = unaided, np.where(room > 0, brought / room, unaided)
            if not (unsettled := (np.abs(unaided - before) > 1e-8).any(axis=1)).any():
                break
        feed, rate[unsettled] = self.solution(ratio), np.nan
        caveats = self.caveats(feed, exchange, np.where(needed > 0, q * rate, np.inf), free)
        flagged(status, ((where & np.isfinite(rate), text) for where, text in caveats))
        status[unsettled] = Reason.NO_DOSE.because("the balance of the solutes did not converge")
        status[weak] = Reason.NO_DOSE.because("the water needs more inhibitor than the injected liquid holds")
        held = np.where(np.isnan(rate), np.nan, ratio @ pumped > _HELD)
        in_gas, in_condensate = exchange.in_gas @ pumped * held, exchange.in_condensate @ pumped * held
        share = np.where(weak, 1, held) * (feed.w @ pumped)
        flows = {"in_water": q * rate - in_gas - in_condensate, "in_gas": in_gas, "in_condensate": in_condensate}
        return flows | {"rate": rate, "mass_fraction": share, "water_flow": free, "status": status}

    def caveats(self, feed: Feed, exchange: _Exchange, pumped: Array, free: Array) -> Iterator[Caveat]:
        """Those of what the rate is built on, where that matters beside the inhibitor `pumped` and the `free` water.

        `pumped` is infinite where the line needs no inhibitor, so that no loss matters.
        """
        T, p, needed = self.T, self.p, np.isfinite(pumped)
        much = _MATTERS * (pumped + self.water_flow * (self.feed.w @ solution.among(feed.solutes, ORGANICS)))
        for where, text in volatile.caveats(feed, T, p):
            yield where & (exchange.in_gas.sum(axis=1) > much), text
        yield exchange.in_condensate.sum(axis=1) > much, "the loss to the condensate is an estimate, made to err high"
        for where, text in moisture.caveats(feed, T, p, exchange.state):
            yield where & needed & (self.carried > 0) & (exchange.vapour > _MATTERS * free), text
        yield self.gas_flow > 1e5, "gas_flow is more than any pipeline carries. Is it in mol/s?"
        yield self.water_flow > 2e3, "water_flow is more than any pipeline carries. Is it in kg/s?"
        for status in sorted(set(self.carried_status) - {"ok"}):
            yield self.carried_status == status, f"at saturated_at, {Reason.EXTRAPOLATED.why(status)}"


def _per_rest(x: Array) -> Array:
    """The moles of a species for a mole of all others. A solution that boils is taken to lose nearly all."""
    return x / np.maximum(1 - x, 1e-6)
