"""Water in the gas, and gas in the water."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import Joint, dissolved, moisture, volatile
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.calls.text import takes_text
from hydratelib.core.arrays import flat, in_blocks
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.status import Reason, flagged
from hydratelib.physics.properties import statuses
from hydratelib.physics.result import Sealed
from hydratelib.physics.solver import among_blanks

from .dose import near_vacuum

_BLOCK = 4096  # points evaluated together


@dataclass(frozen=True, eq=False, repr=False)
class WaterContent(Sealed):
    """The water in a saturated gas. Each field is a scalar or a read-only array, as the input was.

    In its table, Sm³ is at 15 °C and 101.325 kPa, and scf at 60 °F and 14.696 psia.
    """

    T: Any  #: Temperature in K.
    p: Any  #: Pressure in Pa.
    mole_fraction: Any  #: Of water in the guest fluid; where that is two phases, in both together.
    mole_fraction_low: Any  #: The lower end of its 95 % interval: the one to dry to.
    mole_fraction_high: Any  #: The upper end.
    phase: Any  #: What more water would form: "Lw" liquid, "I" ice or "H" hydrate.
    fluid: Any  #: The guest fluid: "V", "L", "L-V" or "L-L".
    status: Any  #: "ok", "extrapolated: <why>" or "no saturation: <why>".
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated.
    #: The mole fraction of each alcohol or glycol in the gas; beside a condensate, in the vapour alone.
    solutes: Mapping[str, Any] = field(default_factory=dict)
    solutes_status: Any = "ok"  #: The status of those: only methanol in a gas rich in methane rests on measurements.

    def _columns(self) -> dict[str, Any]:
        from hydratekit.reader import water_columns

        columns = {"T_K": self.T, "p_MPa": self.p / MPA} | water_columns(self.mole_fraction)
        columns |= {"water_low_ppm": 1e6 * self.mole_fraction_low, "water_high_ppm": 1e6 * self.mole_fraction_high}
        columns |= {"phase": self.phase, "fluid": self.fluid}
        if self.solutes:
            columns |= {f"{name}_ppm": 1e6 * y for name, y in self.solutes.items()}
            columns["solutes_status"] = self.solutes_status
        return columns | {"status": self.status}


@dataclass(frozen=True, eq=False, repr=False)
class Solubility(Sealed):
    """The gas in saturated water. Each field is a scalar or a read-only array, as the input was."""

    T: Any  #: Temperature in K.
    p: Any  #: Pressure in Pa.
    #: Of each gas in the aqueous phase, as mole_fraction["CH4"]. NaN for a gas without a Henry constant.
    mole_fraction: Mapping[str, Any]
    phase: Any  #: What more gas would form: "H" hydrate, or the guest fluid "V", "L", "L-V" or "L-L".
    status: Any  #: "ok", "extrapolated: <why>" or "no saturation: <why>".
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated.

    def _columns(self) -> dict[str, Any]:
        dissolved = {f"x_{name}": x for name, x in self.mole_fraction.items()}
        return {"T_K": self.T, "p_MPa": self.p / MPA, **dissolved, "phase": self.phase, "status": self.status}


@takes_text
def water_content(
    gas: Composition, *, T: ArrayLike, p: ArrayLike, aqueous: Composition | None = None, model: ModelLike = None
) -> WaterContent:
    """The water that a gas or a liquid guest holds over water, ice or hydrate, whichever is stable.

    Parameters
    ----------
    gas, aqueous, model
        As for `equilibrium`. The model is the joint one, or a file from `hydratelib fit guest`.
    T, p : array_like
        Temperature and absolute pressure. [K, Pa]

    Returns
    -------
    WaterContent
        Its `mole_fraction` with the 95 % interval, and that of any alcohol or glycol in `solutes`.

    Notes
    -----
    With f the fugacity of water in the stable phase, and φ its coefficient in the gas (Peng and Robinson 1976)::

        y = f / (φ p)

    Examples
    --------
    >>> import hydratelib as hl
    >>> hl.water_content("CH4", T=[275.0, 295.0], p=10e6).phase.tolist()
    ['H', 'Lw']
    """
    return WaterContent(**_answer(_water_content, gas, T, p, aqueous, model))


@takes_text
def solubility(
    gas: Composition, *, T: ArrayLike, p: ArrayLike, aqueous: Composition | None = None, model: ModelLike = None
) -> Solubility:
    """The gas that water holds: against hydrate where that is stable, else against the gas.

    Parameters
    ----------
    gas, aqueous, model
        As for `equilibrium`. The model is the joint one, or a file from `hydratelib fit guest`.
    T, p : array_like
        Temperature and absolute pressure. [K, Pa]

    Returns
    -------
    Solubility
        The `mole_fraction` of each gas in the solution.

    Notes
    -----
    By Henry's law as Klauda and Sandler (2000) have it. Against hydrate, f is the fugacity at which it just forms::

        x = f / [H(T) exp(v∞ p/RT)]

    Examples
    --------
    >>> import hydratelib as hl
    >>> round(hl.solubility("CH4", T=277.0, p=10e6).mole_fraction["CH4"], 3)
    0.001
    """
    return Solubility(**_answer(_solubility, gas, T, p, aqueous, model))


def joint_model(model: ModelLike) -> Joint:
    """The joint model, with a user's species if it has any."""
    if not isinstance(getattr(found := get_model(model), "base", None), Joint) or found.swapped:
        who = f"{found.name!r}{' with other parts' if getattr(found, 'swapped', False) else ''}"
        raise InputError(f"model: {who} knows no water in the gas, nor solubility. Use the default model.")
    return found


def _water_content(model: Joint, feed: Feed, T: Array, p: Array) -> tuple[dict[str, Any], Array]:
    state = model.state(feed, T, p)
    y, phase = moisture.saturation(feed, T, p, state)
    less, more = (np.exp(moisture.spread(feed, T, p, state, side)) for side in ("warm", "cold"))
    low, high = y / less, np.minimum(y * more, 1)
    fields: dict[str, Any] = {"mole_fraction": y, "mole_fraction_low": low, "mole_fraction_high": high}
    status = flagged(statuses(model, feed, T, p, state, near_vacuum(p)), moisture.caveats(feed, T, p, state))
    status = flagged(status, [(y > moisture.DILUTE, "the gas holds too much water to count as dilute")])
    fields["solutes_status"] = flagged(status.copy(), volatile.caveats(feed, T, p))
    if organics := volatile.organics(feed):
        fluid = moisture.solvent(feed, T, p, state.fluid)
        lightest = np.where(fluid.share > 0, fluid.liquid, 2).argmin(axis=0)
        in_phases = {name: volatile.mole_fractions(name, feed, T, p, fluid) for name in organics}
        fields["solutes"] = {name: np.choose(lightest, y) for name, y in in_phases.items()}
        flagged(fields["solutes_status"], [(np.logical_and(*fluid.liquid), "the inhibitor in a liquid is an estimate")])
    return fields | {"phase": phase, "fluid": state.fluid, "status": status}, y


def _solubility(model: Joint, feed: Feed, T: Array, p: Array) -> tuple[dict[str, Any], Array]:
    free, (state, hydrate) = model.state(feed, T, p), dissolved.saturated(model, feed, T, p)
    y = np.where(np.isfinite(state.liquid), moisture.saturation(feed, T, p, free)[0], np.nan)
    x = dissolved.mole_fractions(feed, T, p, state) * (1 - y[:, None])  # water's vapour displaces gas
    status = statuses(model, feed, T, p, free, near_vacuum(p), *dissolved.caveats(feed, T, p, state, hydrate))
    fields: dict[str, Any] = {"phase": np.where(hydrate, "H", state.fluid), "status": status}
    return fields | {"mole_fraction": dict(zip(feed.gases, x.T, strict=True))}, y


def _answer(
    question: Callable[[Joint, Feed, Array, Array], tuple[dict[str, Any], Array]],
    gas: Composition,
    T: ArrayLike,
    p: ArrayLike,
    aqueous: Composition | None,
    model: ModelLike,
) -> dict[str, Any]:
    """The fields of a result, blank where there is none. `question` gives them, and the water in the gas."""
    joint, T, p = joint_model(model), temperatures(T), pressures(p)
    feed, shape = joint.feed(gas, aqueous, T=T, p=p)
    given = flat({"T": T, "p": p}, shape)

    def answer(part: slice) -> dict[str, Any]:
        T, p = given["T"][part], given["p"][part]
        near_T, near_p = np.clip(T, *joint.T_limits), np.clip(p, *joint.p_limits)
        fields, y = question(joint, feed.take(part), near_T, near_p)
        faults = {
            "T or p is beyond the model's limits": (near_T != T) | (near_p != p),
            "p is below the vapour pressure of the water. Is it in Pa?": y >= 1,
            "the solver did not converge": np.isnan(y),
        }
        why = np.select(list(faults.values()), [Reason.NO_SATURATION.because(text) for text in faults], "")
        fields = among_blanks(fields, np.flatnonzero(why == ""), len(T), why == "")
        for name in fields.keys() & {"status", "solutes_status"}:
            fields[name][why != ""] = why[why != ""]
        return fields | {"T": T, "p": p}

    with np.errstate(all="ignore"):
        return in_blocks(answer, shape, _BLOCK) | {"notes": feed.notes}
