"""Water in the gas, and gas in the water."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import ORGANICS
from hydratelib.core.status import Reason, flagged
from hydratelib.joint import Joint, dissolved, moisture, volatile
from hydratelib.physics.properties import statuses
from hydratelib.physics.result import Sealed

from .models import ModelLike, get_model
from .text import takes_text

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 4096  # points evaluated together


@dataclass(frozen=True, eq=False, repr=False)
class WaterContent(Sealed):
    """The water in a saturated gas. Each field is a scalar or a read-only array, as the input was."""

    T: Any
    """Temperature in K."""
    p: Any
    """Pressure in Pa."""
    mole_fraction: Any
    """Of water in the guest fluid; where that is two phases, in both together."""
    mole_fraction_low: Any
    """The lower end of its 95 % interval: the one to dry to."""
    mole_fraction_high: Any
    """The upper end."""
    phase: Any
    """What more water would form: "Lw" liquid, "I" ice or "H" hydrate."""
    fluid: Any
    """The guest fluid: "V", "L", "L-V" or "L-L"."""
    status: Any
    """ "ok", "extrapolated: <why>" or "no saturation: <why>"."""
    notes: tuple[str, ...] = ()
    """How the minor components of the gas were treated."""
    solutes: Mapping[str, Any] = field(default_factory=dict)
    """The mole fraction of each alcohol or glycol in the gas; beside a condensate, in the vapour alone."""
    solutes_status: Any = "ok"
    """The status of those: only methanol in a gas rich in methane rests on measurements."""

    def to_frame(self) -> "pd.DataFrame":
        """One row a point. Sm³ is at 15 °C and 101.325 kPa, and scf at 60 °F and 14.696 psia."""
        from hydratelib.reader import water_columns

        interval = {"water_low_ppm": 1e6 * self.mole_fraction_low, "water_high_ppm": 1e6 * self.mole_fraction_high}
        solutes = {f"{name}_ppm": 1e6 * y for name, y in self.solutes.items()}
        columns = water_columns(self.mole_fraction) | interval | {"phase": self.phase, "fluid": self.fluid} | solutes
        return _frame(self, columns | ({"solutes_status": self.solutes_status} if solutes else {}))


@dataclass(frozen=True, eq=False, repr=False)
class Solubility(Sealed):
    """The gas in saturated water. Each field is a scalar or a read-only array, as the input was."""

    T: Any
    """Temperature in K."""
    p: Any
    """Pressure in Pa."""
    mole_fraction: Mapping[str, Any]
    """Of each gas in the aqueous phase, as mole_fraction["CH4"]. NaN for a gas without a Henry constant."""
    phase: Any
    """What more gas would form: "H" hydrate, or the guest fluid "V", "L", "L-V" or "L-L"."""
    status: Any
    """ "ok", "extrapolated: <why>" or "no saturation: <why>"."""
    notes: tuple[str, ...] = ()
    """How the minor components of the gas were treated."""

    def to_frame(self) -> "pd.DataFrame":
        """One row a point."""
        return _frame(self, {f"x_{name}": x for name, x in self.mole_fraction.items()} | {"phase": self.phase})


def _frame(result: WaterContent | Solubility, columns: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    columns = {"T_K": result.T, "p_MPa": result.p / MPA, **columns, "status": result.status}
    return pd.DataFrame({name: np.ravel(value) for name, value in columns.items()})


@takes_text
def water_content(
    gas: Composition, *, T: ArrayLike, p: ArrayLike, aqueous: Composition | None = None, model: ModelLike = None
) -> WaterContent:
    """The water that a gas or a liquid guest holds over water, ice or hydrate, whichever is stable.

    Parameters
    ----------
    gas, aqueous
        As for `equilibrium`.
    T, p : array_like
        Temperature and absolute pressure. [K, Pa]
    model : optional
        The joint model, or a file from `hydratelib fit guest`.

    Returns
    -------
    WaterContent
        Its `mole_fraction` with the 95 % interval, and that of any alcohol or glycol in `solutes`.

    Examples
    --------
    >>> import hydratelib as hl
    >>> hl.water_content("CH4", T=[275.0, 295.0], p=10e6).phase.tolist()
    ['H', 'Lw']
    """
    fields = _answer(_water_content, gas, T, p, aqueous, model)
    solutes = {name: fields.pop(name) for name in ORGANICS if name in fields}
    return WaterContent(**fields, solutes=solutes)


@takes_text
def solubility(
    gas: Composition, *, T: ArrayLike, p: ArrayLike, aqueous: Composition | None = None, model: ModelLike = None
) -> Solubility:
    """The gas that water holds: against hydrate where that is stable, else against the gas.

    Parameters
    ----------
    gas, aqueous
        As for `equilibrium`.
    T, p : array_like
        Temperature and absolute pressure. [K, Pa]
    model : optional
        The joint model, or a file from `hydratelib fit guest`.

    Returns
    -------
    Solubility
        The `mole_fraction` of each gas in the solution.

    Examples
    --------
    >>> import hydratelib as hl
    >>> round(hl.solubility("CH4", T=277.0, p=10e6).mole_fraction["CH4"], 3)
    0.001
    """
    fields = _answer(_solubility, gas, T, p, aqueous, model)
    gases = {name: fields.pop(name) for name in list(fields) if name not in ("T", "p", "phase", "status", "notes")}
    return Solubility(mole_fraction=gases, **fields)


def joint_model(model: ModelLike) -> Joint:
    if not isinstance(found := get_model(model), Joint):
        raise InputError(f"model: {found.name!r} knows no water in the gas, nor solubility. Use the default model.")
    return found


def _water_content(model: Joint, feed: Feed, T: Array, p: Array) -> tuple[dict[str, Array], Array]:
    state = model.state(feed, T, p)
    y, phase = moisture.saturation(feed, T, p, state)
    less, more = (np.exp(moisture.spread(feed, T, p, state, side)) for side in ("warm", "cold"))
    fields = {"mole_fraction": y, "mole_fraction_low": y / less, "mole_fraction_high": np.minimum(y * more, 1)}
    status = flagged(statuses(model, feed, T, p, state), moisture.caveats(feed, T, p, state))
    status = flagged(status, [(y > moisture.DILUTE, "the gas holds too much water to count as dilute")])
    fields["solutes_status"] = flagged(status.copy(), volatile.caveats(feed, T, p))
    if organics := volatile.organics(feed):
        fluid = moisture.solvent(feed, T, p, state.fluid)
        lightest = np.where(fluid.share > 0, fluid.liquid, 2).argmin(axis=0)
        fields |= {name: np.choose(lightest, volatile.mole_fractions(name, feed, T, p, fluid)) for name in organics}
        flagged(fields["solutes_status"], [(np.logical_and(*fluid.liquid), "the inhibitor in a liquid is an estimate")])
    return fields | {"phase": phase, "fluid": state.fluid, "status": status}, y


def _solubility(model: Joint, feed: Feed, T: Array, p: Array) -> tuple[dict[str, Array], Array]:
    free, (state, hydrate) = model.state(feed, T, p), dissolved.saturated(model, feed, T, p)
    y = moisture.saturation(feed, T, p, free)[0] + 0 * state.liquid
    x = dissolved.mole_fractions(feed, T, p, state) * (1 - y[:, None])  # water's vapour displaces gas
    status = flagged(statuses(model, feed, T, p, free), dissolved.caveats(feed, T, p, state, hydrate))
    fields = {"phase": np.where(hydrate, "H", state.fluid), "status": status}
    return dict(zip(feed.gases, x.T, strict=True)) | fields, y


def _answer(
    question: Callable[[Joint, Feed, Array, Array], tuple[dict[str, Array], Array]],
    gas: Composition,
    T: ArrayLike,
    p: ArrayLike,
    aqueous: Composition | None,
    model: ModelLike,
) -> dict[str, Any]:
    """The fields of a result, blank where there is none. `question` gives them, and the water in the gas."""
    joint, T, p = joint_model(model), temperatures(T), pressures(p)
    feed, shape = joint.feed(gas, aqueous, T=T, p=p)
    T, p = (np.broadcast_to(values, shape).ravel() for values in (T, p))
    near_T, near_p = np.clip(T, *joint.T_limits), np.clip(p, *joint.p_limits)
    parts = [slice(first, first + _BLOCK) for first in range(0, max(len(T), 1), _BLOCK)]
    with np.errstate(all="ignore"):
        blocks, ys = zip(*(question(joint, feed.take(i), near_T[i], near_p[i]) for i in parts), strict=True)
    fields, y = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}, np.concatenate(ys)
    for where, why in (
        (np.isnan(y), "the solver did not converge"),
        (y >= 1, "p is below the vapour pressure of the water. Is it in Pa?"),
        ((near_T != T) | (near_p != p), "T or p is beyond the model's limits"),
    ):
        for values in fields.values():
            values[where] = np.nan if values.dtype.kind == "f" else ""
        for name in fields.keys() & {"status", "solutes_status"}:
            fields[name][where] = Reason.NO_SATURATION.because(why)
    return {name: values.reshape(shape) for name, values in ({"T": T, "p": p} | fields).items()} | {"notes": feed.notes}
