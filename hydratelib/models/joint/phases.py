"""The joint model's fluid, ice and solution: all that does not depend on the fitted hydrate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import solution, water
from ...constants import BAR, Array, Index
from ...feed import Feed
from ...fluids import corrected
from ...fluids.flash import Fluid, flash, over_promoter
from ...liquids.nrtl import ln_vapour_pressure
from ...parameters import parameters
from .published import GUESTS


class Phases(NamedTuple):
    """Potentials are those of water, as μ/RT above ice at 1 bar."""

    fugacity: Array  # of each of `guests_of(feed)`, in Pa
    ice: Array
    liquid: Array
    ln_salts: Array  # what the salts take from the log activity of the water
    ln_solutes: Array  # and what all solutes take
    fluid: Array


def guests_of(feed: Feed) -> tuple[str, ...]:
    return tuple(name for name in (*feed.gases, feed.promoter, *feed.solutes) if name in GUESTS)


def pure_water(T: Array, p: Array) -> tuple[Array, Array]:
    """The potentials of ice and of pure liquid water."""
    table = parameters("ballard2002")
    zero = water.standard_potential(table["ice"], T)
    liquid = water.standard_potential(table["liquid"], T) + _compression("H2O", T, p)
    return water.ice_potential(T, p) - zero, liquid - zero


def _compression(name: str, T: Array, p: Array) -> Array:
    """∫ v dp/RT of liquid water or THF from 1 bar."""
    work = corrected.work_terms(np.append(T, T), np.append(p, 0 * p + BAR)) @ corrected.volumes((name,))[:, 0]
    return work[: len(T)] - work[len(T) :]


def phases(feed: Feed, T: Array, p: Array, split: Callable[..., Fluid] = flash) -> Phases:
    names = (*feed.gases, feed.promoter) if feed.promoter else feed.gases
    fluid = (over_promoter if feed.promoter else split)(corrected.tuned_cubic(names), T, p, feed.y)
    fugacity = fluid.fugacity * np.exp(corrected.work_terms(T, p) @ corrected.volumes(names))
    gas, (ice, pure) = water.dissolved(names, fugacity, T, p), pure_water(T, p)
    fugacity = fugacity[:, [name in GUESTS for name in names]]
    if not feed.solutes:
        return Phases(fugacity, ice, pure + water.ln_water_fraction(gas), 0 * T, 0 * T, fluid.phases)

    ratio = feed.solute_ratio()
    amount = ratio.sum(axis=1)
    share = ratio / np.maximum(amount, 1e-300)[:, None]

    def ln_activities(amount: Array, i: Index | slice) -> tuple[Array, Array, Array]:
        """The parts that salts, other solutes and dissolved gas take."""
        moles = solution.dissolve(feed.solutes, share[i] * amount[:, None], T[i])
        ln_gas = water.ln_water_fraction(gas[i] * solution.salting_out(feed.solutes, moles)[:, None])
        return *solution.ln_water_activity(feed.solutes, moles, T[i], p[i]), ln_gas

    if "THF" in feed.solutes:  # ice concentrates it; at most 100-fold, so that a trace stays a trace
        left = water.freeze_out(lambda a, i: np.sum(ln_activities(a, i), axis=0), amount, ice - pure, np.minimum(100 * amount, 0.25))
        neat = np.exp(ln_vapour_pressure("THF", T) + _compression("THF", T, p))
        fugacity = np.column_stack([fugacity, neat * solution.thf_activity(feed.solutes, share * left[:, None], T)])
    salts, others, ln_gas = ln_activities(amount, slice(None))
    return Phases(fugacity, ice, pure + salts + others + ln_gas, salts, salts + others, fluid.phases)
