"""What a hydrate holds, and what follows once a point of the boundary is found: enthalpy, interval and status."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from hydratelib import _kit
from hydratelib.core.constants import Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.species import molar_mass
from hydratelib.core.status import Caveat, flagged

from .lattice import STRUCTURES
from .model import Model, State

_WIDEST = 10.0  # K: with a wider half-interval the data say next to nothing of the point


def drive_slope(model: Model, feed: Feed, T: Array, p: Array, state: State) -> Array:
    """∂drive/∂T with the structure and the phases held, so that it is right at a quadruple point."""
    step, best = 1e-4, state.hydrate().argmin(axis=0)
    warmer = model.rough_state(replace(feed, ln_K=state.ln_K), T + step, p)
    water = np.where(state.ice < state.liquid, warmer.ice - state.ice, warmer.liquid - state.liquid)
    return (water - np.choose(best, warmer.hydrate() - state.hydrate())) / step


def statuses(model: Model, feed: Feed, T: Array, p: Array, state: State, *more: Caveat) -> Array:
    """For each point "ok", or every way in which it is extrapolated."""
    stand_ins = _kit.module("kit.joint.stand_ins").stand_in_caveats(feed, T, p, state) if feed.treated else ()
    caveats = chain(model.caveats(feed, T, p, state), stand_ins, more)
    return flagged(np.full(len(T), "ok", dtype=object), caveats)


def contents(model: Model, feed: Feed, T: Array, p: Array, state: State) -> tuple[dict[str, Any], Array]:
    """The fields that describe the most stable hydrate, and its moles of each guest a mole of water, (n, guest)."""
    names, best = list(state.lattice), state.hydrate().argmin(axis=0)
    cages = [c for c in ("small", "medium", "large") if any(c in STRUCTURES[name].cages for name in names)]
    filled = np.zeros((len(T), len(cages), len(state.guests)))
    guests, volume = np.zeros((len(T), len(state.guests))), np.zeros(len(T))  # a mole of water
    for number, name in enumerate(names):
        if (i := np.flatnonzero(best == number)).size:
            theta = model.occupancies(state, name)[i]
            filled[i[:, None], [cages.index(cage) for cage in STRUCTURES[name].cages]] = theta
            guests[i] = STRUCTURES[name].nu @ (theta * state.molecules.get(name, 1))
            volume[i] = model.volume(feed.some(i), name, T[i], p[i], theta)
    masses = guests * np.array([molar_mass(guest) for guest in state.guests])
    mass = molar_mass("H2O") + masses.sum(axis=1)
    return {
        "structure": np.array(names, dtype="U3")[best],
        "occupancy": {c: dict(zip(state.guests, filled[:, k].T, strict=True)) for k, c in enumerate(cages)},
        "hydration_number": 1 / guests.sum(axis=1),
        "density": mass / volume,
        "mass_fraction": dict(zip(state.guests, masses.T / mass, strict=True)),
    }, guests


def describe(model: Model, feed: Feed, T: Array, p: Array, state: State | None = None) -> dict[str, Any]:
    """Everything that follows at points of the boundary."""
    state = state or model.state(feed, T, p)
    fields, guests = contents(model, feed, T, p, state)
    slope = drive_slope(model, feed, T, p, state)
    margin = model.margin(feed, T, p, state, slope)
    heat = -slope
    if any(dissolved := [guest in feed.solutes for guest in state.guests]):
        caged = guests[:, dissolved].sum(axis=1) > 1e-6
        if (i := np.flatnonzero(caged & (state.ice < state.liquid))).size:
            into_solution = _kit.module("kit.joint.beside_ice").slope_into_solution(model, feed.take(i), T[i], p[i])
            heat[i] = np.fmin(heat[i], -into_solution)
    unsure = np.isnan(slope), "the balance cannot be followed beside this root"
    vague = margin > _WIDEST, f"the interval is wider than ±{_WIDEST:g} K"
    return fields | {
        "phases": np.char.add(np.where(state.ice < state.liquid, "I-H-", "Lw-H-"), state.fluid),
        "status": statuses(model, feed, T, p, state, unsure, vague),
        "T_low": T - (model.margin(feed, T, p, state, slope, "cold") if feed.assumed else margin),
        "T_high": T + margin,
        "enthalpy": R * T**2 * heat / guests.sum(axis=1),
    }
