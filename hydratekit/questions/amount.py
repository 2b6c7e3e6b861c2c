"""How much hydrate forms from a given amount of gas and water."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import Joint, dissolved, moisture, solution, split, volatile
from hydratekit.joint.phases import JointState, guests_of
from hydratekit.joint.vessel import Vessel
from hydratelib.calls.models import ModelLike
from hydratelib.calls.text import takes_text
from hydratelib.core.arrays import flat, in_blocks
from hydratelib.core.constants import MPA, Array, R
from hydratelib.core.errors import InputError, checked, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import molar_mass, row_of
from hydratelib.core.status import Caveat, Reason, flagged
from hydratelib.physics.properties import statuses
from hydratelib.physics.result import Sealed

from .dose import near_vacuum
from .water import joint_model

_BLOCK = 256  # vessels solved together
_PHASES = ("V", "L", "Lw", "I", "sI", "sII", "sH")  # in the order of `split.Split.moles`
_NEGLIGIBLE = 0.01  # of the gas or the solution put in: so small a rest does not decide the status
_MATTERS = 0.05  # of the gas, the water or an inhibitor: where more is in a phase, that phase's caveats count


@dataclass(frozen=True, eq=False, repr=False)
class Amount(Sealed):
    """A mole of gas and its water at equilibrium. Each number is a scalar or a read-only array, as the input was."""

    T: Any  #: Temperature in K.
    p: Any  #: Pressure in Pa; in a closed cell, what is left of it.
    volume: Any  #: Of all phases together, in m³.
    conversion: Any  #: The share of the water that is in hydrate.
    uptake: Mapping[str, Any]  #: The moles of each guest in hydrate, for a mole of gas.
    #: The mole fractions of the gas that is left, as `equilibrium` takes them; NaN if it is used up.
    gas: Mapping[str, Any]
    aqueous: Mapping[str, Any]  #: The mass fractions of the solution that is left; NaN if it is used up.
    #: Of each species in each phase, as in `moles["Lw"]["CO2"]`. The phases are V, L, Lw, I, sI, sII and sH.
    moles: Mapping[str, Mapping[str, Any]]
    phases: Any  #: Those that are present, such as "Lw-H-V": ice, solution, hydrate, liquid guest and vapour.
    structure: Any  #: Of the hydrate, such as "sI" or "sI+sII"; empty if there is none.
    status: Any  #: "ok", "extrapolated: <why>" or "no equilibrium: <why>".
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated.

    def _columns(self) -> dict[str, Any]:
        columns = {"T_K": self.T, "p_MPa": self.p / MPA, "conversion": self.conversion, "phases": self.phases}
        columns["structure"] = self.structure
        for label, values in (("uptake", self.uptake), ("y", self.gas), ("w", self.aqueous)):
            columns |= {f"{label}_{name}": value for name, value in values.items()}
        return columns | {"status": self.status}


@takes_text
def hydrate_amount(
    gas: Composition,
    *,
    water: ArrayLike,
    T: ArrayLike,
    p: ArrayLike | None = None,
    volume: ArrayLike | None = None,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    promoter_amount: ArrayLike | None = None,
    model: ModelLike = None,
) -> Amount:
    """How much hydrate a mole of gas and its water form, at a given pressure or in a closed cell.

    Parameters
    ----------
    gas, aqueous, promoter, model
        As for `equilibrium`. They are what is put in, before any hydrate forms.
    water : array_like
        Moles of water for a mole of gas, without its solutes.
    T : array_like
        Temperature. [K]
    p, volume : array_like
        Give one: the pressure [Pa], or the cell's whole volume for a mole of gas [m³].
    promoter_amount : array_like, optional
        Moles of the promoter for a mole of gas. By default there is just enough to leave a film of its liquid.

    Returns
    -------
    Amount
        `conversion`, `uptake`, and the `gas`, `aqueous` and `p` that are left.

    Notes
    -----
    The split has the least Gibbs energy, or in a cell the least Helmholtz energy. It is the most that can form:
    a real hydrate film often stops the growth long before.

    Examples
    --------
    >>> import hydratelib as hl
    >>> made = hl.hydrate_amount("CH4", water=3.0, T=278.0, p=10e6)
    >>> made.phases, round(made.conversion, 2), round(made.uptake["CH4"], 1)
    ('H-V', 1.0, 0.5)
    """
    if (p is None) == (volume is None):
        raise InputError("p, volume: give one of the two, the pressure or the volume of a closed cell.")
    if promoter_amount is not None and promoter is None:
        raise InputError("promoter_amount: name the promoter too, as promoter='MCH'.")
    given = {"T": temperatures(T), "water": _positive("water", water)}
    given |= {"volume": _positive("volume", volume)} if p is None else {"p": pressures(p)}
    if promoter_amount is not None:
        given["promoter_amount"] = _positive("promoter_amount", promoter_amount)
    joint = joint_model(model)
    feed, shape = joint.feed(gas, aqueous, promoter, **given)
    given = flat(given, shape)

    def answer(part: slice) -> dict[str, Any]:
        return _answer(joint, feed.take(part), {name: values[part] for name, values in given.items()})

    with np.errstate(all="ignore"):
        return Amount(**in_blocks(answer, shape, _BLOCK), notes=feed.notes)


def _positive(argument: str, value: Any) -> Array:
    return checked(argument, value, lambda n: n > 0, "is not above zero. Give the amount for a mole of gas.")


def _filled(model: Joint, feed: Feed, given: dict[str, Array]) -> Vessel:
    water = given["water"][:, None]
    in_fluid = "Tc" in row_of("species", feed.promoter or "")
    if "promoter_amount" in given and not in_fluid:
        raise InputError(f"promoter_amount: {feed.promoter} has no critical point, so it can only be in excess.")
    if feed.promoter and in_fluid:
        y = np.column_stack([feed.y, given.get("promoter_amount", np.zeros(len(water)))])
        feed = replace(feed, gases=(*feed.gases, feed.promoter), y=y, promoter=None)
    moles = np.hstack([feed.y, water * feed.solute_ratio(), water])
    return Vessel(model, feed, given["T"], moles, excess=in_fluid and "promoter_amount" not in given)


def _room(feed: Feed, given: dict[str, Array]) -> Array:
    """What the solution leaves of the cell, in m³."""
    mass = given["water"] * molar_mass("H2O") / (1 - feed.w.sum(axis=1))
    taken = mass * solution.specific_volume(feed.solutes, feed.w)
    if (full := given["volume"] <= taken).any():
        cell, liquid = given["volume"][full][0], taken[full][0]
        raise InputError(f"volume: {cell:.3g} m³ is too small for its {liquid:.3g} m³ of water, for a mole of gas.")
    return given["volume"] - taken


def _answer(model: Joint, feed: Feed, given: dict[str, Array]) -> dict[str, Any]:
    """The fields of an Amount. Where there is no answer, they are NaN and the status says why."""
    vessel, T = _filled(model, feed, given), given["T"]
    inside = np.clip(T, *model.T_limits) == T
    if "p" in given:
        inside &= np.clip(given["p"], *model.p_limits) == given["p"]
        solved, why = split.at_pressure(vessel.take(inside), given["p"][inside]), "no split was found"
    else:
        solved = split.at_volume(vessel.take(inside), given["volume"][inside], _room(feed, given)[inside])
        why = "no pressure within the model's limits fills the cell"
    found = split.Split(*(np.full((len(T), *values.shape[1:]), np.nan) for values in solved))
    found.unknowns[inside], found.moles[inside] = solved

    status = np.full(len(T), Reason.NO_EQUILIBRIUM.because(why), dtype=object)
    status[~inside] = Reason.NO_EQUILIBRIUM.because("T or p is beyond the model's limits")
    fields, i = _fields(vessel, feed, found, given), np.flatnonzero(np.isfinite(found.unknowns[:, -1]))
    left, p = _left(vessel, feed, found, _NEGLIGIBLE).take(i), fields["p"][i]
    state = model.state(left, T[i], p)
    status[i] = statuses(model, left, T[i], p, state, *_borrowed(vessel.take(i), left, found.moles[i], p, state))
    if "p" in given:
        return fields | {"status": flagged(status, [near_vacuum(given["p"])])}
    caveats = [
        (near_vacuum(R * T / given["volume"])[0], "the cell is all but a vacuum. Is its volume in m³?"),
        (found.moles[:, 0, -1] == 0, "the cell holds no vapour, so 1 % of error in a density moves p by several MPa"),
    ]
    return fields | {"status": flagged(status, caveats)}


def _borrowed(vessel: Vessel, left: Feed, moles: Array, p: Array, state: JointState) -> Iterator[Caveat]:
    """The caveats of `solubility` and `water_content`, where the split rests on what they give."""
    T, in_water = vessel.T, moles[:, 2, : len(left.gases)] > _MATTERS
    for where, text in dissolved.caveats(replace(left, y=left.y * in_water), T, p, state, np.full(len(T), False)):
        yield np.logical_and(where, in_water.any(axis=1)), text
    in_fluid = moles[:, :2, :-1].sum(axis=1) > _MATTERS * vessel.moles
    for where, text in moisture.caveats(left, T, p, state):
        yield where & in_fluid[:, -1], text
    for where, text in volatile.caveats(left, T, p):
        yield where & in_fluid[:, len(vessel.feed.gases) : -1].any(axis=1), text


def _left(vessel: Vessel, feed: Feed, found: split.Split, least: float = 0.0) -> Feed:
    """The gas and the solution at the end. One of which no more than the share `least` is left stays as put in."""
    left, gases = vessel.left(found.unknowns)[0], len(feed.gases)
    y = left.y[:, :gases]
    if feed.promoter and not vessel.feed.promoter:  # `equilibrium` takes the vapour above the promoter
        vapour = found.moles[:, 0, :gases]
        y = np.where(vapour.any(axis=1, keepdims=True), vapour, y)
    y = np.where(found.moles[:, :2, :gases].sum(axis=(1, 2))[:, None] > least, y / y.sum(axis=1, keepdims=True), feed.y)
    masses = [molar_mass(name) * (name not in vessel.feed.gases) for name in vessel.species]
    w = np.where((found.moles[:, 2, :-1] @ masses > least * vessel.moles @ masses)[:, None], left.w, feed.w)
    growth = dict(zip(feed.gases, (y / np.maximum(feed.y, 1e-300)).T, strict=True))
    minor = {name: share * growth[feed.treated[name].stand_in] for name, share in feed.minor.items()}
    return replace(feed, y=y, w=w, minor=minor)


def _fields(vessel: Vessel, feed: Feed, found: split.Split, given: dict[str, Array]) -> dict[str, Any]:
    held = dict(zip(_PHASES, found.moles.swapaxes(0, 1)[..., :-1], strict=False))
    moles = {phase: dict(zip(vessel.species, rows.T, strict=True)) for phase, rows in held.items()}
    present = {phase: rows.sum(axis=1) > 0 for phase, rows in held.items()}
    hydrates = {phase: here for phase, here in present.items() if phase.startswith("s")}
    present["H"] = np.any(list(hydrates.values()), axis=0)
    guests = [name for name in guests_of(feed) if name in vessel.species]
    caged = {name: sum(moles[phase][name] for phase in hydrates) for name in (*guests, "H2O")}
    left = _left(vessel, feed, found)
    return {
        "T": vessel.T,
        "p": given.get("p", np.exp(found.unknowns[:, -1])),
        "volume": given.get("volume", found.moles[..., -1].sum(axis=1)),
        "conversion": np.minimum(caged.pop("H2O") / given["water"], 1),
        "uptake": caged,
        "gas": dict(zip(feed.gases, np.where(present["V"] | present["L"], left.y.T, np.nan), strict=True)),
        "aqueous": dict(zip(feed.solutes, np.where(present["Lw"], left.w.T, np.nan), strict=True)),
        "moles": moles,
        "phases": _joined("-", {phase: present[phase] for phase in ("I", "Lw", "H", "L", "V")}),
        "structure": _joined("+", hydrates),
    }


def _joined(between: str, present: dict[str, Array]) -> Array:
    names = np.array(list(present))
    return np.array([between.join(names[row]) for row in np.column_stack(list(present.values()))], dtype=object)
