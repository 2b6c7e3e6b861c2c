"""The joint model's fluid, ice and solution: all that does not depend on the fitted hydrate."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from hydratelib.core.constants import BAR, Array, Index, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS, SALTS, OwnName
from hydratelib.papers.ghorbanzadeh.liquids.nrtl import ln_vapour_pressure
from hydratelib.physics import water
from hydratelib.physics.fluids.flash import Fluid, Split, flash
from hydratelib.physics.model import Caveat, State
from hydratelib.physics.parts import Aqueous, Assembled, CubicFluid, Flash, Solution, other_phases
from hydratelib.physics.parts import Phases as Phases

from . import fluid as corrected
from . import seawater, solution, validity
from .published import GUESTS
from .shifts import Shifts, solute_selector

JointState = Assembled  # its potentials are μ/RT above ice at 1 bar
_ICE, _LIQUID = dict(parameters("ballard2002")["ice"]), parameters("ballard2002")["liquid"]
_MELTING = {key: _LIQUID[key] - _ICE[key] for key in ("g0", "h0", "c0", "c1", "c2", "c3")}


def guests_of(feed: Feed) -> tuple[str, ...]:
    in_fluid = [name for name in feed.in_fluid if name in GUESTS or isinstance(name, OwnName)]
    return (*in_fluid, *(name for name in feed.solutes if name in GUESTS))


class CorrectedFluid(CubicFluid):
    """Peng-Robinson with the volume shift of `fluid.py`."""

    def __call__(self, feed: Feed, T: Array, p: Array, divide: Flash | None = None) -> Fluid | Split:
        found = super().__call__(feed, T, p, divide)
        shift = corrected.work_terms(T, p) @ corrected.volumes(feed.in_fluid)
        return found._replace(fugacity=found.fugacity * np.exp(shift))


FLUID = CorrectedFluid(corrected.tuned_cubic)


@cache
def _liquid(name: str) -> tuple[Array, float]:
    """The coefficients of its volume, and ∫ v dp/R over the first bar, which has the volume at 0 °C."""
    volume = corrected.volumes((name,))[:, 0]
    return volume, volume[::3].sum() * BAR / R


def _compression(name: str, T: Array, p: Array) -> Array:
    """∫ v dp/RT of liquid water or THF from 1 bar."""
    volume, first_bar = _liquid(name)
    return corrected.work_terms(T, p) @ volume - first_bar / T


def ice_and_water(T: Array, p: Array) -> tuple[Array, Array]:
    """μ/RT of ice and of pure liquid water, above ice at 1 bar."""
    ice = water.solid_work(_ICE, T, p)
    return ice, water.standard_potential(_MELTING, T) + _compression("H2O", T, p)


@dataclass(frozen=True)
class JointSolution(Solution):
    """The solution of `solution.py`, by the coefficients of `table`, and the `shifts` that were fitted on them.

    Ice concentrates THF in what is left of the solution, unless that is `supercooled`.
    """

    table: str
    shifts: Shifts | None = None
    supercooled: bool = False

    guests = ("THF",)

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"aqueous": (*SALTS, *ORGANICS, "THF", "seawater")}

    def __call__(self, feed: Feed, T: Array, p: Array, fugacity: Array, ln_ice: Array) -> Aqueous:
        gas = water.dissolved(feed.gases, fugacity[:, : len(feed.gases)], T, p)
        if not feed.solutes:
            return Aqueous(water.ln_water_fraction(gas), dissolved=gas)
        feed = seawater.as_nacl(feed, T, p)
        ratio = feed.solute_ratio()
        guests = {"THF": self._thf_fugacity(feed, gas, T, p, ln_ice)} if "THF" in feed.solutes else {}
        mixed = solution.mix(feed.gases, gas, feed.solutes, ratio, T, p, self.table)
        ln_salts, ln_solutes = mixed.parts @ solution.among(feed.solutes, SALTS), mixed.parts.sum(axis=1)
        terms = solution.shift_terms(feed.solutes, ratio, mixed.parts, ln_ice, p)
        return Aqueous(ln_solutes + mixed.ln_gas, guests, ln_salts, ln_solutes, mixed.dissolved, terms)

    def _thf_fugacity(self, feed: Feed, gas: Array, T: Array, p: Array, ln_ice: Array) -> Array:
        ratio = feed.solute_ratio()
        amount = ratio.sum(axis=1)
        share = ratio / np.maximum(amount, 1e-300)[:, None]

        def ln_activity(amount: Array, i: Index) -> Array:
            mixed = solution.mix(feed.gases, gas[i], feed.solutes, share[i] * amount[:, None], T[i], p[i], self.table)
            return mixed.parts.sum(axis=1) + mixed.ln_gas

        most = np.minimum(100 * amount, 0.25)  # so that a trace stays a trace
        left = amount if self.supercooled else water.freeze_out(ln_activity, amount, ln_ice, most)
        neat = np.exp(ln_vapour_pressure("THF", T) + _compression("THF", T, p))
        return neat * solution.thf_activity(feed.solutes, share * left[:, None], T)

    def shift(self, solute_terms: Array) -> Array:
        """What its fitted parameters add to the log activity. It stands apart, so that a fit can vary them cheaply."""
        if self.shifts is None:
            return np.zeros(len(solute_terms))
        return solute_terms @ (solute_selector(self.shifts.names) @ self.shifts.values)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        return validity.of_solution(feed, T, p, state)


def phases(
    feed: Feed, T: Array, p: Array, split: Flash = flash, table: str = solution.TABLE, supercooled: bool = False
) -> Phases:
    """As `Joint.phases`, for a solution that may be `supercooled`."""
    fluid, aqueous = partial(FLUID, divide=split), JointSolution(table, supercooled=supercooled)
    return other_phases(fluid, ice_and_water(T, p), aqueous, guests_of(feed), feed, T, p)
