"""The phases beside the hydrate: the guest fluid, ice and the solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.core.species import OwnName

from .model import State
from .parts import Aqueous, Guests


class Phases(NamedTuple):
    """All but the hydrate. Potentials are those of water, as μ/RT from the zero of the model's reference."""

    fugacity: Array  # of each guest, in Pa
    ice: Array
    liquid: Array
    ln_salts: Array  # what the salts take from the log activity of the water
    ln_solutes: Array  # and what all solutes take
    fluid: Array
    dissolved: Array | None = None  # mole fraction of each of `feed.gases` in the solution
    solute_terms: Array | None = None  # what a unit of each fitted parameter of the solution adds to `liquid`
    ln_K: Array | None = None  # as in State


@dataclass(frozen=True, eq=False, kw_only=True)
class Assembled(State):
    """The State of a `HydrateModel`. `assemble` makes that of other guests or fugacities by the same model."""

    others: Phases
    assemble: Callable[[Guests, Phases, Array, Array], "Assembled"]


def other_phases(
    fluid: Callable[..., Any],
    water: tuple[Array, Array],
    solution: Callable[..., Any],
    guests: Guests,
    feed: Feed,
    T: Array,
    p: Array,
) -> Phases:
    """`water` is ice and the pure liquid. The user's own solutes add their effect to that of the `solution`."""
    if isinstance(feed.promoter, OwnName) and not feed.promoter.species.Tc:  # a fitted liquid, apart from the fluid
        found = feed.promoter.species.beside(fluid(replace(feed, promoter=None), T, p), T, p)
    else:
        found = fluid(feed, T, p)
    (ice, pure), known = water, feed.without_own_solutes()
    aqueous = solution(known, T, p, found.fugacity, ice - pure)
    if not isinstance(aqueous, Aqueous):  # a user's function may give the log activity alone
        aqueous = Aqueous(np.asarray(aqueous, dtype=float))
    if known is not feed:
        ratios = zip(feed.solutes, feed.solute_ratio().T, strict=True)
        own = sum(name.species.ln_water_activity(ratio) for name, ratio in ratios if isinstance(name, OwnName))
        aqueous = aqueous._replace(ln_activity=aqueous.ln_activity + own, ln_solutes=aqueous.ln_solutes + own)
    fugacity, zero = found.fugacity, np.zeros(len(T))
    if guests != feed.in_fluid:
        by_name = dict(zip(feed.in_fluid, fugacity.T, strict=True)) | dict(aqueous.guests)
        fugacity = np.array([by_name[guest] for guest in guests]).reshape(len(guests), len(T)).T
    return Phases(
        fugacity=fugacity,
        ice=ice,
        liquid=pure + aqueous.ln_activity,
        ln_salts=zero + aqueous.ln_salts if feed.solutes else zero,
        ln_solutes=zero + aqueous.ln_solutes if feed.solutes else zero,
        fluid=found.phases,
        dissolved=aqueous.dissolved,
        solute_terms=aqueous.solute_terms,
        ln_K=getattr(found, "ln_K", None),
    )
