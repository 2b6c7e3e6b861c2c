"""How much inhibitor keeps a state free of hydrate."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.core.constants import Array, Index
from hydratelib.core.errors import pressures, temperatures, unknown
from hydratelib.core.feed import Composition, Feed, fractions, make_feed
from hydratelib.core.roots import find_root
from hydratelib.core.species import ORGANICS, SALTS, canonical
from hydratelib.physics.properties import statuses

from .models import ModelLike, get_model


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
