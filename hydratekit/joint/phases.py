"""The joint model's fluid, ice and solution: all that does not depend on the fitted hydrate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import BAR, Array, Index, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.species import SALTS
from hydratelib.papers.ghorbanzadeh.liquids.nrtl import ln_vapour_pressure
from hydratelib.physics import water
from hydratelib.physics.fluids.flash import Fluid, Split, flash, over_promoter
from hydratelib.physics.model import State

from . import fluid as corrected
from . import seawater, solution
from .published import GUESTS

Flash = Callable[..., Fluid | Split]  # of (eos, T, p, z)


class Phases(NamedTuple):
    """Potentials are those of water, as μ/RT above ice at 1 bar."""

    fugacity: Array  # of each of `guests_of(feed)`, in Pa
    ice: Array
    liquid: Array
    ln_salts: Array  # what the salts take from the log activity of the water
    ln_solutes: Array  # and what all solutes take
    fluid: Array
    dissolved: Array | None = None  # mole fraction of each of `feed.gases` in the solution
    solute_terms: Array | None = None  # what a unit of each shift of the solution adds to `liquid`
    ln_K: Array | None = None  # as in State


@dataclass(frozen=True, eq=False, kw_only=True)
class JointState(State):
    """`assemble` makes the state of other guests and fugacities by the same model: see `Joint.assemble`."""

    others: Phases
    assemble: Callable[[tuple[str, ...], Phases, Array, Array], "JointState"]


def guests_of(feed: Feed) -> tuple[str, ...]:
    return tuple(name for name in (*feed.gases, feed.promoter, *feed.solutes) if name in GUESTS)


@cache
def _melting() -> dict[str, float]:
    ice, liquid = parameters("ballard2002")["ice"], parameters("ballard2002")["liquid"]
    return {key: liquid[key] - ice[key] for key in ("g0", "h0", "c0", "c1", "c2", "c3")}


def _compression(name: str, T: Array, work: Array) -> Array:
    """∫ v dp/RT of liquid water or THF from 1 bar, given `work_terms`. The first bar has the volume at 0 °C."""
    volume = corrected.volumes((name,))[:, 0]
    return work @ volume - volume[::3].sum() * BAR / (R * T)


def phases(
    feed: Feed, T: Array, p: Array, split: Flash = flash, table: str = solution.TABLE, supercooled: bool = False
) -> Phases:
    """`split` finds the fluid's phases, and `table` names the coefficients of the solution.

    Ice concentrates THF in what is left of the solution, unless that is `supercooled`.
    """
    feed = seawater.as_nacl(feed, T, p)
    names = (*feed.gases, feed.promoter) if feed.promoter else feed.gases
    fluid = (over_promoter if feed.promoter else split)(corrected.tuned_cubic(names), T, p, feed.y)
    work = corrected.work_terms(T, p)
    fugacity = fluid.fugacity * np.exp(work @ corrected.volumes(names))
    gas = water.dissolved(names, fugacity, T, p)[:, : len(feed.gases)]
    ice = water.solid_work(parameters("ballard2002")["ice"], T, p)
    pure = water.standard_potential(_melting(), T) + _compression("H2O", T, work)
    fugacity = fugacity[:, [name in GUESTS for name in names]]
    ln_K = fluid.ln_K if isinstance(fluid, Split) else None
    if not feed.solutes:
        zero = np.zeros(len(T))
        return Phases(fugacity, ice, pure + water.ln_water_fraction(gas), zero, zero, fluid.phases, gas, None, ln_K)

    ratio = feed.solute_ratio()
    amount = ratio.sum(axis=1)
    share = ratio / np.maximum(amount, 1e-300)[:, None]

    def ln_activity(amount: Array, i: Index) -> Array:
        mixed = solution.mix(feed.gases, gas[i], feed.solutes, share[i] * amount[:, None], T[i], p[i], table)
        return mixed.parts.sum(axis=1) + mixed.ln_gas

    if "THF" in feed.solutes:  # ice concentrates it; at most 100-fold, so that a trace stays a trace
        most = np.minimum(100 * amount, 0.25)
        left = amount if supercooled else water.freeze_out(ln_activity, amount, ice - pure, most)
        neat = np.exp(ln_vapour_pressure("THF", T) + _compression("THF", T, work))
        fugacity = np.column_stack([fugacity, neat * solution.thf_activity(feed.solutes, share * left[:, None], T)])
    mixed = solution.mix(feed.gases, gas, feed.solutes, ratio, T, p, table)
    ln_salts, ln_solutes = mixed.parts @ solution.among(feed.solutes, SALTS), mixed.parts.sum(axis=1)
    terms = solution.shift_terms(feed.solutes, ratio, mixed.parts, ice - pure, p)
    liquid = pure + ln_solutes + mixed.ln_gas
    return Phases(fugacity, ice, liquid, ln_salts, ln_solutes, fluid.phases, mixed.dissolved, terms, ln_K)
