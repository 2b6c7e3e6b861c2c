"""How much inhibitor to pump: what the water needs, and what the gas and the condensate take from it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import gallon

from hydratekit.joint import Joint, moisture, solution, volatile
from hydratelib.calls.models import ModelLike
from hydratelib.calls.text import takes_text
from hydratelib.core.arrays import flat
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, about, checked, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import ORGANICS, molar_mass
from hydratelib.core.status import Reason, flagged
from hydratelib.physics.result import Sealed

from .dose import Dosing, checked_margin, inhibitor_name, undosed_feed
from .water import joint_model, water_content

_MATTERS = 0.05  # a loss that is in doubt is flagged beyond this share of the inhibitor


@dataclass(frozen=True, eq=False, repr=False)
class Injection(Sealed):
    """The flow of inhibitor that keeps a line free of hydrate. Flows are in kg/s; NaN if no amount is enough."""

    rate: Any  #: Of the injected liquid, with its water.
    rate_high: Any  #: The same for the warm end of the 95 % interval: the one to design for.
    in_water: Any  #: The inhibitor that goes into the water, at `rate`.
    in_gas: Any  #: That which the gas carries off.
    in_condensate: Any  #: That which dissolves in a liquid guest fluid. It is an estimate, made to err high.
    mass_fraction: Any  #: The inhibitor's share of the solution in the line; zero if none is needed.
    water_flow: Any  #: The free water: what was given, and what the gas drops.
    density: Any  #: Of the injected liquid at 20 °C, in kg/m³.
    status: Any  #: "ok", "extrapolated: <why>" or "no dose: <why>".
    status_high: Any  #: The same for `rate_high`.
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated.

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
        Mass fractions in `water_flow`.

    Returns
    -------
    Injection
        `rate` and `rate_high`, and where the inhibitor goes.

    Notes
    -----
    With the dose w, the free water W, the purity q and the loss L to the gas and the condensate::

        rate = (w W + (1 − w) L) / (q − w)

    Examples
    --------
    >>> import hydratelib as hl
    >>> pump = hl.injection_rate("CH4", "methanol", T=277.0, p=10e6, gas_flow=500.0, water_flow=0.05)
    >>> pump.status, pump.rate < pump.rate_high, pump.in_gas > 0.2 * pump.rate
    ('ok', True, True)
    """
    if (name := inhibitor_name(inhibitor)) not in ORGANICS:
        raise InputError(f"inhibitor: {name} is not pumped. Choose from {', '.join(ORGANICS)}, or use inhibitor_dose.")
    if water_flow is None and saturated_at is None:
        raise InputError("water_flow, saturated_at: give the free water, or where the gas was saturated, or both.")
    joint = joint_model(model)
    given = {"T": temperatures(T), "p": pressures(p), "carried": _carried(gas, saturated_at, joint)}
    for argument, flow in {"gas_flow": gas_flow, "water_flow": 0.0 if water_flow is None else water_flow}.items():
        given[argument] = checked(argument, flow, lambda flow: flow >= 0, "is negative. Give zero or more.")
    given["margin"] = checked_margin(margin)
    given["purity"] = checked("purity", purity, lambda q: (q > 0) & (q <= 1), "is no share. Give up to 1: 80 % is 0.8.")
    feed, shape = undosed_feed(joint, name, gas, aqueous, None, **given)
    pipe = _Pipe(joint, feed, name, **flat(given, shape))
    with np.errstate(all="ignore"):
        best, high = pipe.balance(warm=False), pipe.balance(warm=True)
    best |= {"rate_high": high["rate"], "status_high": high["status"], "density": solution.density(name, pipe.purity)}
    return Injection(**{field: values.reshape(shape) for field, values in best.items()}, notes=feed.notes)


def _carried(gas: Composition, saturated_at: Any, model: Joint) -> Array:
    """The moles of water that a mole of gas brings into the line."""
    if saturated_at is None:
        return np.zeros(())
    if not isinstance(saturated_at, tuple | list) or len(saturated_at) != 2:
        raise InputError("saturated_at: give a temperature in K and a pressure in Pa, as (313.0, 12e6).")
    with about("saturated_at"):
        wet = water_content(gas, T=saturated_at[0], p=saturated_at[1], model=model)
        if (failed := np.isnan(wet.mole_fraction)).any():
            raise InputError(np.asarray(wet.status)[failed][0])
    return np.asarray(wet.mole_fraction / (1 - wet.mole_fraction))


@dataclass(frozen=True, eq=False)
class _Pipe:
    """The arguments of `injection_rate` at each point."""

    model: Joint
    feed: Feed
    inhibitor: str
    T: Array
    p: Array
    carried: Array
    gas_flow: Array
    water_flow: Array
    margin: Array
    purity: Array

    def balance(self, warm: bool) -> dict[str, Array]:
        """Injected and condensed water thin a brine, which raises the dose. So the two are found in turn."""
        brine = np.ones(len(self.T))  # the share of `water_flow` in all the water
        for _ in range(50):
            feed = replace(self.feed, w=self.feed.w * brine[:, None])
            found = self._flows(Dosing(self.model, feed, self.p, self.inhibitor), warm)
            all_water = found["water_flow"] + (1 - self.purity) * found["rate"]
            before, brine = brine, np.where(all_water > 0, self.water_flow / all_water, brine)
            if not (np.abs(before - brine) * self.feed.w.sum(axis=1) > 1e-7).any():
                break
        return found

    def _flows(self, dosing: Dosing, warm: bool) -> dict[str, Array]:
        T, p, column = self.T, self.p, self.feed.solutes.index(self.inhibitor)
        dose, status = dosing.answer(dosing.less_interval(T - self.margin) if warm else T - self.margin)
        needed, before = dose > 0, dosing.feed.w[:, column]
        dosed = dosing.dosed(np.where(needed, (dose - before) / (1 - before), 0), np.arange(len(T)))
        state = self.model.state(dosed, T, p)
        stays = moisture.saturation(dosed, T, p, state)[0]
        dropped = np.maximum(self.carried - stays / (1 - stays), 0) * self.gas_flow * molar_mass("H2O")
        water = self.water_flow + dropped

        fluid = moisture.solvent(dosed, T, p, state.fluid)
        x = volatile.mole_fractions(self.inhibitor, dosed, T, p, fluid)
        lost = fluid.share * x / (1 - x) * self.gas_flow * molar_mass(self.inhibitor) * np.sign(dose)
        in_gas, in_condensate = (lost * ~fluid.liquid).sum(axis=0), (lost * fluid.liquid).sum(axis=0)
        loss, brought = in_gas + in_condensate, np.where(needed, self.water_flow * self.feed.w[:, column], 0)
        rate = np.maximum(dose * water - brought + (1 - dose) * loss, 0) / (self.purity - dose)

        def matters(part: Array) -> Array:
            return part > _MATTERS * self.purity * rate

        flagged(status, [(where & matters(in_gas), text) for where, text in volatile.caveats(dosed, T, p)])
        flagged(status, [(matters(in_condensate), "the loss to the condensate is an estimate, made to err high")])
        weak = dose >= self.purity
        status[weak] = Reason.NO_DOSE.because("the water needs more inhibitor than the injected liquid holds")
        flows = {"rate": rate, "in_water": self.purity * rate - loss, "in_gas": in_gas, "in_condensate": in_condensate}
        flows = {name: np.where(weak, np.nan, flow) for name, flow in flows.items()}
        return flows | {"mass_fraction": dose, "water_flow": water, "status": status}
