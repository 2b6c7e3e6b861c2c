"""The phase boundary of any model: T(p) and p(T), for all points at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .constants import MPA, Array, Index, R
from .errors import InputError, pressures, temperatures
from .feed import Composition, Feed, make_feed
from .lattice import STRUCTURES
from .models import ModelLike, get_model
from .models.base import Model, State
from .result import Equilibrium
from .roots import find_root, first_root
from .species import molar_mass

_BLOCK = 4096  # points solved together: enough to hide Python's overhead, few enough to stay in cache
_SLOPE = -0.016  # ∂drive/∂T in 1/K, on the steep side, so that the first step does not overshoot the ice point


def equilibrium(
    gas: Composition,
    *,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Equilibrium:
    """Where hydrate first forms from a gas and free water: give p in Pa for T, or T in K for p.

    gas: a name, or water-free mole fractions such as {"CH4": 0.9, "C3H8": 0.1}.
    aqueous: mass fractions of the solution, such as {"NaCl": 0.035}.
    promoter: a liquid in excess, "MCH". `gas` is then the vapour above it.
    model: by default the joint model; else "khan", "klauda_sandler", "lattice_distortion", a model
        object, or the path of a parameter file from `hydratelib fit`.

    T, p and every fraction may be arrays that broadcast together. Where several pressures share one
    temperature, the lowest is returned.
    """
    if (T is None) == (p is None):
        raise InputError("T, p: give exactly one of them, p in Pa to find T or T in K to find p.")
    known, given = ("p", pressures(p)) if p is not None else ("T", temperatures(T))  # type: ignore[arg-type]
    feed, shape = make_feed(gas, aqueous, promoter, **{known: given})
    solver = get_model(model)
    solver.check(feed)
    given = np.broadcast_to(given, shape).ravel()
    blocks = [
        _solve(solver, feed.take(slice(first, first + _BLOCK)), known, given[first : first + _BLOCK])
        for first in range(0, max(given.size, 1), _BLOCK)
    ]
    return Equilibrium(**_join(blocks, shape))


def _join(blocks: list[Any], shape: tuple[int, ...]) -> Any:
    if isinstance(blocks[0], dict):
        return {key: _join([block[key] for block in blocks], shape) for key in blocks[0]}
    return np.concatenate(blocks).reshape(shape)


def temperature(model: Model, feed: Feed, p: Array) -> Array:
    """T(p) with no checks and no details; NaN where there is none."""

    def search(state: Callable[[Feed, Array, Array], State], start: Array) -> Array:
        def drive(T: Array, i: Index) -> Array:
            return state(feed.take(i), T, p[i]).drive()

        return find_root(drive, start, *model.T_limits, slope=_SLOPE, max_step=40)

    start = np.full(len(p), 280.0)
    if type(model).rough_state is not Model.rough_state and len(feed.gases) > 1:
        start = np.nan_to_num(search(model.rough_state, start), nan=280.0)
    return search(model.state, start)


def pressure(model: Model, feed: Feed, T: Array) -> Array:
    """The lowest p(T), likewise."""

    def drive(ln_p: Array, i: Index) -> Array:
        return model.state(feed.take(i), T[i], np.exp(ln_p)).drive()

    low, high = np.log(model.p_limits)
    # No structure has more than 0.18 cages a water, which bounds ∂drive/∂ln p while the gas is near ideal.
    return np.exp(first_root(drive, np.full(len(T), low), high, max_slope=0.2, min_step=0.1))


def _solve(model: Model, feed: Feed, known: str, given: Array) -> dict[str, Any]:
    """The fields of the result for one block of points."""
    low, high = model.p_limits if known == "p" else model.T_limits
    inside = np.flatnonzero((given >= low) & (given <= high))
    found = np.full(len(given), np.nan)
    with np.errstate(all="ignore"):  # a trial point may overflow; a result is NaN or passes the balance
        found[inside] = (temperature if known == "p" else pressure)(model, feed.take(inside), given[inside])
        T, p = (found, given) if known == "p" else (given, found)
        solved = np.flatnonzero(np.isfinite(found))
        result = _spread(_describe(model, feed.take(solved), T[solved], p[solved]), solved, len(given))
        result["status"] = result["status"].astype(object)
        limits = f"{low / MPA:g}-{high / MPA:g} MPa" if known == "p" else f"{low:g}-{high:g} K"
        result["status"][np.isnan(found)] = f"no equilibrium: {known} is beyond the model's limits, {limits}"
        if (lost := inside[np.isnan(found[inside])]).size:
            result["status"][lost] = _reasons(model, feed.take(lost), known, given[lost])
    return result | {"T": T, "p": p}


def _spread(value: Any, index: Index, size: int) -> Any:
    """Values of the solved points, put among blanks for the others."""
    if isinstance(value, dict):
        return {key: _spread(item, index, size) for key, item in value.items()}
    full = np.full(size, np.nan if value.dtype.kind == "f" else "", dtype=value.dtype)
    full[index] = value
    return full


def _reasons(model: Model, feed: Feed, known: str, given: Array) -> Array:
    """Why these points have no root: the sign of the balance at both ends of the search tells."""
    if known == "p":
        worst, best = (model.state(feed, 0 * given + T, given).drive() for T in model.T_limits[::-1])
        span = "from {:g} to {:g} K at this pressure".format(*model.T_limits)
    else:
        worst, best = (model.state(feed, given, 0 * given + p).drive() for p in model.p_limits)
        span = f"up to {model.p_limits[1] / MPA:g} MPa at this temperature"
    always = "down to the lowest pressure" if known == "T" else f"up to {model.T_limits[1]:g} K"
    return np.select(
        [worst > 0, best < 0],
        [f"no equilibrium: hydrate is stable {always}", f"no equilibrium: no hydrate forms {span}"],
        "no equilibrium: the solver did not converge",
    )


def drive_slope(model: Model, feed: Feed, T: Array, p: Array, state: State) -> Array:
    """∂drive/∂T with the structure and the form of water held, so that it is right at a quadruple point."""
    step, best = 1e-4, state.hydrate().argmin(axis=0)
    warmer = (model.rough_state if np.isin(state.fluid, ["V", "L"]).all() else model.state)(feed, T + step, p)
    water = np.where(state.ice < state.liquid, warmer.ice - state.ice, warmer.liquid - state.liquid)
    return (water - np.choose(best, warmer.hydrate() - state.hydrate())) / step


def statuses(model: Model, feed: Feed, T: Array, p: Array, state: State) -> Array:
    """For each point "ok", or every way in which it is extrapolated."""
    status = np.full(len(T), "ok", dtype=object)
    for where, text in model.caveats(feed, T, p, state):
        if np.any(where):
            i = np.broadcast_to(where, T.shape)
            status[i] = np.where(status[i] == "ok", "extrapolated: ", status[i] + "; ") + text
    return status


def _describe(model: Model, feed: Feed, T: Array, p: Array) -> dict[str, Any]:
    """Everything that follows at points of the boundary."""
    state = model.state(feed, T, p)
    names, best = list(state.lattice), state.hydrate().argmin(axis=0)
    cages = [c for c in ("small", "medium", "large") if any(c in STRUCTURES[name].cages for name in names)]
    filled = np.zeros((len(T), len(cages), len(state.guests)))
    guests, volume = np.zeros((len(T), len(state.guests))), np.zeros(len(T))  # a mole of water
    for number, name in enumerate(names):
        if (i := np.flatnonzero(best == number)).size:
            theta = model.occupancies(state, name)[i]
            filled[i[:, None], [cages.index(cage) for cage in STRUCTURES[name].cages]] = theta
            guests[i] = STRUCTURES[name].nu @ (theta * state.molecules.get(name, 1))
            volume[i] = model.volume(feed.take(i), name, T[i], p[i], theta)
    masses = guests * np.array([molar_mass(guest) for guest in state.guests])
    mass, slope = molar_mass("H2O") + masses.sum(axis=1), drive_slope(model, feed, T, p, state)
    margin = model.margin(feed, T, p, state, slope)
    return {
        "structure": np.array(names, dtype="U3")[best],
        "phases": np.char.add(np.where(state.ice < state.liquid, "I-H-", "Lw-H-"), state.fluid),
        "occupancy": {c: dict(zip(state.guests, filled[:, k].T, strict=True)) for k, c in enumerate(cages)},
        "status": statuses(model, feed, T, p, state),
        "T_low": T - margin,
        "T_high": T + margin,
        "hydration_number": 1 / guests.sum(axis=1),
        "density": mass / volume,
        "enthalpy": -R * T**2 * slope / guests.sum(axis=1),
        "mass_fraction": dict(zip(state.guests, masses.T / mass, strict=True)),
    }
