"""The phase boundary of a dried gas, whose water is all in the gas until something condenses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import Joint, moisture
from hydratekit.joint.amounts import share
from hydratelib.calls.models import ModelLike
from hydratelib.core.arrays import flat
from hydratelib.core.constants import Array, Index, R
from hydratelib.core.errors import InputError, checked
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.roots import find_root
from hydratelib.core.status import Reason, flagged
from hydratelib.physics.model import State
from hydratelib.physics.properties import describe
from hydratelib.physics.result import Equilibrium
from hydratelib.physics.solver import among_blanks, solve

from .water import joint_model

Balance = Callable[[Array, Index], tuple[Array, Array]]  # its value, and the phases of the guest fluid
_NEAR = 1e-9  # a balance this close to zero is met
_STEP = 1e-4  # K, for a derivative


def first_onset(f: Balance, start: Array, end: ArrayLike, slope: float, steps: tuple[float, float]) -> Array:
    """The first x from `start` up to `end` at which f is no longer negative; NaN if there is none.

    A guest that condenses holds more water or less, so f jumps or turns there. Each such place is found and
    examined on both sides. Elsewhere the walk takes strides that `slope` cannot outrun, within `steps`.
    """
    x, end = start.astype(float), np.broadcast_to(end, start.shape)
    found, left, right = (np.full(len(x), np.nan) for _ in range(3))
    i = np.flatnonzero(x <= end)
    value, fluid = f(x[i], i)
    found[i] = np.where(value >= -_NEAR, x[i], np.nan)
    while (keep := (value < -_NEAR) & (x[i] < end[i])).any():
        i, before = i[keep], fluid[keep]
        left[i], x[i] = x[i], np.minimum(x[i] + np.clip(-value[keep] / slope, *steps), end[i])
        value, fluid = f(x[i], i)
        if (k := np.flatnonzero(fluid != before)).size:
            j, near = i[k], left[i[k]]
            for _ in range(22):
                middle = (near + x[j]) / 2
                same = f(middle, j)[1] == before[k]
                near, x[j] = np.where(same, middle, near), np.where(same, x[j], middle)
            sooner = f(near, j)[0] >= -_NEAR
            x[j] = np.where(sooner, near, x[j])
            value[k], fluid[k] = f(x[j], j)
            found[j] = np.where(~sooner & (value[k] >= -_NEAR), x[j], np.nan)
        right[i] = np.where((value >= -_NEAR) & np.isnan(found[i]), x[i], np.nan)
    i = np.flatnonzero(np.isfinite(right))
    found[i] = find_root(lambda x, j: f(x, i[j])[0], right[i], left[i], right[i], slope / 2, tolerance=2 * _NEAR)
    return found


@dataclass(frozen=True, eq=False)
class _Gas:
    """n points, each with the log mole fraction of its water."""

    model: Joint
    feed: Feed
    ln_y: Array

    def potentials(self, T: Array, p: Array, i: Index) -> tuple[Array, State]:
        """That of the water if it all stayed in the gas, and the other phases."""
        feed = self.feed.take(i)
        state = self.model.state(feed, T, p)
        return self.ln_y[i] - moisture.ln_capacity(feed, T, p, state), state

    def watched(self, state: State, i: Index) -> Array:
        """The fluid's phases where their change matters: a pure guest jumps, and acid gas takes water back."""
        feed = self.feed.take(i)
        return np.where((feed.y.max(axis=1) > 0.999) | (share(feed, ["CO2", "H2S"]) > 0.2), state.fluid, "")

    def hydrate(self, T: Array, p: Array, i: Index) -> tuple[Array, Array]:
        """Positive where hydrate is stable. Dew or ice, once there, sets the potential of the water."""
        gas, state = self.potentials(T, p, i)
        return np.minimum(gas - state.hydrate().min(axis=0), state.drive()), self.watched(state, i)

    def dew(self, T: Array, p: Array, i: Index) -> tuple[Array, Array]:
        """Positive where the gas is wetter than liquid water or ice."""
        gas, state = self.potentials(T, p, i)
        return gas - np.minimum(state.ice, state.liquid), self.watched(state, i)

    def on_cooling(self, balance: Callable[..., tuple[Array, Array]], p: Array, start: Array, end: ArrayLike) -> Array:
        return -first_onset(lambda x, i: balance(-x, p[i], i), -start, np.negative(end), 0.12, (1.0, 15.0))

    def temperature(self, p: Array, with_water: Array) -> Array:
        """Of the first hydrate, which is no warmer than it would be `with_water`."""
        return self.on_cooling(self.hydrate, p, with_water, self.model.T_limits[0])

    def pressure(self, T: Array, with_water: Array) -> Array:
        end = np.log(self.model.p_limits[1])
        ln_p = first_onset(lambda x, i: self.hydrate(T[i], np.exp(x), i), np.log(with_water), end, 1.2, (0.05, 1))
        return np.exp(ln_p)


def dried_boundary(
    gas: Composition,
    water_in_gas: ArrayLike,
    known: str,
    given: Array,
    aqueous: Composition | None,
    promoter: str | None,
    model: ModelLike,
) -> Equilibrium:
    """`equilibrium` for a gas with this mole fraction of water, at each `given` value of `known`, "T" or "p"."""
    joint, fault = joint_model(model), "is no mole fraction above 0 and below 1. 50 ppm is 50e-6."
    y = checked("water_in_gas", water_in_gas, lambda y: (y > 0) & (y < 1), fault)
    feed, shape = joint.feed(gas, aqueous, promoter, water_in_gas=y, **{known: given})
    if feed.solutes or feed.promoter:
        raise InputError("water_in_gas: a dried gas has no solution and no promoter with it. Leave out one of them.")
    given, y = flat(given, shape), flat(y, shape)
    dried, wet = _Gas(joint, feed, np.log(y)), solve(joint, feed, known, given)
    with np.errstate(all="ignore"):
        T, p = (dried.temperature(given, wet.T), given) if known == "p" else (given, dried.pressure(given, wet.p))
        i = np.flatnonzero(np.isfinite(T * p))
        details = _describe(replace(dried, feed=feed.take(i), ln_y=dried.ln_y[i]), T[i], p[i])
    too_dry = Reason.NO_EQUILIBRIUM.because("the gas is too dry to drop hydrate")
    status = np.where(np.isnan(wet.T * wet.p), wet.status, too_dry)
    fields = among_blanks(details, i, shape)
    fields["status"] = np.where(np.isfinite(T * p).reshape(shape), fields["status"], status.reshape(shape))
    return Equilibrium(T=T.reshape(shape), p=p.reshape(shape), notes=feed.notes, **fields)


def _describe(dried: _Gas, T: Array, p: Array) -> dict[str, Any]:
    """The fields of an Equilibrium. They are those of free water where dew or ice lies beside the hydrate."""
    model, feed, points = dried.model, dried.feed, np.arange(len(T))
    fields, (gas, state) = describe(model, feed, T, p), dried.potentials(T, p, points)
    dry = gas - state.hydrate().min(axis=0) < state.drive() + _NEAR
    slope = (dried.hydrate(T - _STEP, p, points)[0] - dried.hydrate(T, p, points)[0]) / _STEP
    fields["enthalpy"] = np.where(dry, R * T**2 * slope * fields["hydration_number"], fields["enthalpy"])
    fields["phases"] = np.where(dry, np.char.add("H-", state.fluid), fields["phases"])

    wet = solve(model, feed, "p", p)
    for name, sign in (("T_low", -1), ("T_high", 1)):  # the limit of free water has an interval of its own
        spread = moisture.spread(feed, T, p, state, "cold" if sign < 0 else "warm")
        end = replace(dried, ln_y=dried.ln_y + sign * spread).temperature(p, wet.T)
        capped = np.where(end == wet.T, getattr(wet, name), np.minimum(end, getattr(wet, name)))
        fields[name] = np.minimum(capped, T) if sign < 0 else np.maximum(capped, T)

    status = flagged(fields["status"], moisture.caveats(feed, T, p, state))
    dew = dried.on_cooling(dried.dew, p, np.full(len(T), model.T_limits[1]), T + 1e-6)
    i = np.flatnonzero(np.isfinite(dew))
    there = dried.potentials(dew[i], p[i], i)[1]
    for point, frozen in zip(i, there.ice < there.liquid, strict=True):
        where = "above" if dew[point] == model.T_limits[1] else "at"
        first = "ice first: ice deposits" if frozen else "dew first: water condenses"
        rest = "" if status[point] == "ok" else f"; {status[point]}"
        status[point] = f"{first} {where} {dew[point]:.2f} K, before any hydrate{rest}"
    return fields | {"status": status}
