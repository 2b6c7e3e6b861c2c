"""The questions beside the phase boundary: lattice parameter, inhibitor dose and quadruple points."""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .constants import MPA, Array, Index
from .errors import InputError, common_shape, numbers, pressures, temperatures, unknown
from .feed import Composition, Feed, fractions, make_feed
from .lattice import Cell, reference_sizes
from .models import ModelLike, get_model
from .result import Equilibrium
from .roots import find_root
from .solution import ORGANICS, SALTS
from .solver import equilibrium, statuses
from .species import canonical, recognise


def lattice_parameter(guest: str, structure: str, T: ArrayLike, p: ArrayLike = 1.0, *, model: ModelLike = None) -> Any:
    """Edge of the cubic unit cell in m, at T in K and p in Pa (Vinš 2017, eq. 12).

    `guest` is a row of the paper's Table 5 or 6, such as "CH4", "THF+H2S" or "0.85CH4+0.15CO2".
    `model` may be a file from `hydratelib fit lattice`. Beyond the paper's 293 K and 2 GPa, a warning says so.
    """
    reference_sizes(structure)
    cell = Cell.published(structure) if model is None else getattr(get_model(model), "cells", {}).get(structure)
    if cell is None:
        raise InputError(f"model: holds no lattice fit of {structure}. Leave it out for the published values.")
    names = {name.lower().replace(" ", ""): name for name in cell.a0}
    if (key := (recognise(str(guest)) or str(guest)).lower().replace(" ", "")) not in names:
        raise unknown(f"guest (of {structure})", guest, cell.a0)
    T, p = numbers("T", T), numbers("p", p)
    common_shape(T=T, p=p)
    if (T < 0).any():
        raise InputError(f"T: {T.min():g} is negative. Give kelvin: add 273.15 to a value in °C.")
    if (p < 0).any():
        raise InputError(f"p: {p.min():g} is negative. Give the absolute pressure in Pa.")
    if (T > 293).any() or (p > 2e9).any():
        warnings.warn("extrapolated: the lattice correlation rests on data to 293 K and 2 GPa", stacklevel=2)
    a = cell.size(names[key], T, p)
    return a if a.ndim else float(a)


class Dose(NamedTuple):
    """The inhibitor's mass fraction of the whole solution, NaN if none suffices, and a status as in Equilibrium."""

    mass_fraction: Any
    status: Any


def inhibitor_dose(
    gas: Composition,
    inhibitor: str,
    *,
    T: ArrayLike,
    p: ArrayLike,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Dose:
    """The least inhibitor that keeps T in K and p in Pa free of hydrate; zero where none forms anyway.

    `aqueous` is the water before dosing, which the inhibitor dilutes. The dose has no safety margin, and
    leaves out what the gas and any condensate take up.
    """
    inhibitor, solver = canonical(inhibitor, "aqueous"), get_model(model)
    if inhibitor not in (*SALTS, *ORGANICS):
        raise unknown("inhibitor", inhibitor, (*SALTS, *ORGANICS))
    T, p, before = temperatures(T), pressures(p), fractions({} if aqueous is None else aqueous, "aqueous")
    # A trace gives the inhibitor its column in the feed.
    feed, shape = make_feed(gas, before | {inhibitor: before.get(inhibitor, 0) + np.array(1e-300)}, promoter, T=T, p=p)
    solver.check(feed)
    T, p = (np.broadcast_to(values, shape).ravel() for values in (T, p))
    neat = np.array([name == inhibitor for name in feed.solutes])

    def dosed(added: Array, i: Index) -> Feed:
        return replace(feed.take(i), w=feed.w[i] * (1 - added[:, None]) + added[:, None] * neat)

    def drive(added: Array, i: Index) -> Array:  # against the solution: a dose that works also melts any ice
        state = solver.state(dosed(added, i), T[i], p[i])
        return state.liquid - state.hydrate().min(axis=0)

    status = np.full(len(T), "no dose: T or p is beyond the model's limits", dtype=object)
    dose, most = np.full(len(T), np.nan), 0.4 if inhibitor in SALTS else 0.9
    inside = np.flatnonzero((solver.T_limits[0] <= T) & (solver.T_limits[1] >= T) & (p <= solver.p_limits[1]))
    with np.errstate(all="ignore"):
        stable = ~(solver.state(feed.take(inside), T[inside], p[inside]).drive() <= 0)
        i = inside[stable]
        dose[inside], status[i] = 0.0, f"no dose: no amount of {inhibitor} that dissolves is enough"
        dose[i] = find_root(lambda added, j: drive(added, i[j]), np.full(len(i), 0.05), 0, most, -1, max_step=0.15)
        i = np.flatnonzero(np.isfinite(dose))
        final = dosed(dose[i], i)
        status[i] = statuses(solver, final, T[i], p[i], solver.state(final, T[i], p[i]))
    dose[i] = np.where(dose[i] > 0, final.w[:, neat][:, 0], 0.0)
    return Dose(dose.reshape(shape), status.reshape(shape)) if shape else Dose(float(dose[0]), status[0])


def quadruple_points(
    gas: Composition,
    *,
    p_range: tuple[float, float] = (1e3, 500 * MPA),
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Equilibrium:
    """Where a further phase joins the boundary: ice melts, the guest condenses, or the structure changes.

    `phases` and `structure` name both sides, as "I-Lw-H-V" and "sI+sII"; the rest is of the low-pressure side.
    The search samples 300 pressures, so it can miss a phase that comes and goes between two of them.
    """
    if make_feed(gas, aqueous, promoter)[1]:
        raise InputError("gas, aqueous: give one composition, not arrays.")
    if (ends := pressures(p_range)).shape != (2,) or ends[0] >= ends[1]:
        raise InputError("p_range: give the lowest and the highest pressure, in Pa.")
    solve = partial(equilibrium, gas, aqueous=aqueous, promoter=promoter, model=get_model(model))

    def labels(p: Array) -> Array:
        curve = solve(p=p)
        return np.char.add(curve.structure, curve.phases)

    p = np.geomspace(ends[0], ends[1], 300)
    names = labels(p)
    for _ in range(7):  # cut each interval with a change in eight
        i = np.flatnonzero((names[1:] != names[:-1]) & (names[1:] != "") & (names[:-1] != ""))
        more = np.linspace(p[i], p[i + 1], 9)[1:-1].ravel()
        order = np.argsort(np.append(p, more))
        p, names = np.append(p, more)[order], np.append(names, labels(more))[order]
    i = np.flatnonzero((names[1:] != names[:-1]) & (names[1:] != "") & (names[:-1] != ""))
    low, high = solve(p=p[i] * (1 - 1e-5)), solve(p=p[i + 1] * (1 + 1e-5))
    # A dense fluid that merely changes its name, from liquid to supercritical, leaves the enthalpy smooth.
    real = (np.abs(low.enthalpy / high.enthalpy - 1) > 1e-3) | (low.structure != high.structure)
    real |= np.char.str_len(low.phases) != np.char.str_len(high.phases)
    phases, structures = [], []
    for k in np.flatnonzero(real):
        sides = [side.phases[k].split("-") for side in (low, high)]
        phases.append("-".join(n for n in ("I", "Lw", "H", "L", "V") for _ in range(max(s.count(n) for s in sides))))
        structures.append("+".join(sorted({low.structure[k], high.structure[k]})))
    return replace(solve(p=p[i][real]), phases=np.array(phases, dtype=str), structure=np.array(structures, dtype=str))
