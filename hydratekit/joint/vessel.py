"""The phases that can share a vessel's contents: what a mole of each holds, and how far it is from being stable."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS, molar_mass
from hydratelib.physics.fluids.flash import Fluid, over_promoter
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.water import solid_volume

from . import dissolved, moisture, solution, volatile
from .fluid import tuned_cubic, volumes, work_terms
from .model import Joint, JointState
from .phases import Phases, guests_of, phases

# The fluid's volume shift is one function of T and p for gas and liquid, and at low p it follows the gas: a liquid
# would swell with p. So a phase whose Z is below this takes the shift at the p that would give its density this Z.
_DENSE = 0.7
_RICH, _MISCIBLE = 0.2, 1.8  # a mole fraction of THF, 50 % by mass; a constant of Margules, which unmixes above 2


class Trial(NamedTuple):
    """The guest fluid by the mole, then the solution, ice and each hydrate by the mole of their water."""

    holds: Array  # (n, phase, species), with the volume in m³ as a last column
    gap: Array  # (n, phase): its Gibbs energy over RT above the tangent plane; zero for a phase that is present
    liquid: Array  # (n, species + 1): the part of the guest fluid's row that is in a liquid


@dataclass(frozen=True, eq=False)
class Vessel:
    """n vessels. The species are the feed's gases, its solutes and water, and a promoter counts as the last gas.

    A state has an unknown for each species, and then ln p. For a gas it is the log of its mole fraction in the fluid:
    where these add up to less than one, all fugacities are lower by that factor and there is no fluid. For a solute it
    is the log of its moles a mole of water, and for water its potential.
    """

    model: Joint
    feed: Feed
    T: Array
    moles: Array  # (n, species)
    excess: bool  # the promoter is not counted: there is always just enough to leave a film of its liquid

    def take(self, i: Array) -> "Vessel":
        return replace(self, feed=self.feed.take(i), T=self.T[i], moles=self.moles[i])

    @property
    def species(self) -> tuple[str, ...]:
        return (*self.feed.gases, *self.feed.solutes, "H2O")

    def left(self, unknowns: Array) -> tuple[Feed, Array]:
        """The fluid and the solution of a state, and the factor on the fluid's fugacities."""
        y, ratio = np.split(np.exp(unknowns[:, :-2]), [len(self.feed.gases)], axis=1)
        if self.excess:
            y[:, -1] = 0
        masses = ratio * [molar_mass(name) for name in self.feed.solutes]
        w = masses / (molar_mass("H2O") + masses.sum(axis=1, keepdims=True))
        return replace(self.feed, y=y / y.sum(axis=1, keepdims=True), w=w), y.sum(axis=1)

    def trial(self, unknowns: Array) -> Trial:
        feed, saturation = self.left(unknowns)
        T, potential, p = self.T, unknowns[:, -2], np.exp(unknowns[:, -1])
        fluid, gases = moisture.solvent(feed, T, p), len(feed.gases)
        given = Fluid(self._fugacity(fluid, p, saturation), np.full(len(T), ""))
        others = phases(feed, T, p, lambda *_: given, self.model.solution.table, supercooled=True)
        if "THF" in feed.solutes:
            others = _kept_miscible(feed, T, others)
        state = self.model.assemble(guests_of(feed), others, T, p)

        parts = np.zeros((2, len(T), len(self.species) + 1))
        parts[..., :gases] = fluid.x
        ln_water = potential + moisture.ln_ice_fugacity(T) - fluid.ln_phis(moisture.coefficients(feed.gases))
        parts[..., -2] = np.exp(ln_water) / p
        for name in volatile.organics(feed):  # where there is no solution, the gas holds less than it would over one
            over_solution = volatile.mole_fractions(name, feed, T, p, fluid)
            parts[..., self.species.index(name)] = over_solution * np.exp(np.minimum(potential - state.liquid, 0))
        shifts = [_volume_terms(T, p * np.maximum(_DENSE / Z, 1)) @ volumes(feed.gases) for Z in fluid.Z]
        parts[..., -1] = fluid.Z * R * T / p + (fluid.x * shifts).sum(axis=-1)
        parts *= fluid.share[..., None]

        holds = np.zeros((len(T), 3 + len(state.lattice), len(self.species) + 1))
        holds[:, 0], holds[:, 1:, -2] = parts.sum(axis=0), 1
        holds[:, 1, gases:-2] = np.exp(unknowns[:, gases:-2])
        holds[:, 1, :gases], added = _in_solution(feed, T, p, state, holds[:, 1, gases:-2])
        holds[:, 1, -1] = _volume_terms(T, p) @ volumes(("H2O",))[:, 0] + added
        holds[:, 2, -1] = solid_volume(parameters("ballard2002")["ice"], T, p)
        counted = [name in self.species for name in state.guests]  # all but a promoter that is no part of the fluid
        guests = [self.species.index(name) for name in state.guests if name in self.species]
        for row, name in enumerate(state.lattice, 3):
            theta = self.model.occupancies(state, name)
            holds[:, row, guests] = STRUCTURES[name].nu @ theta[..., counted]
            holds[:, row, -1] = self.model.volume(feed, name, T, p, theta)
        of_water = np.vstack([state.liquid, state.ice, state.hydrate()]) - potential
        gap = np.column_stack([-np.log(saturation), *of_water])
        return Trial(holds, gap, (parts * fluid.liquid[..., None]).sum(axis=0))

    def _fugacity(self, fluid: moisture.Solvent, p: Array, saturation: Array) -> Array:
        """Of each gas. A promoter in excess keeps that of its liquid."""
        eos, T = tuned_cubic(self.feed.gases), self.T
        if not self.excess:
            larger = np.where(fluid.share[0, :, None] > 0.5, fluid.x[0], fluid.x[1])
            return eos.fugacity(T, p, larger) * saturation[:, None]
        y = (fluid.share[..., None] * fluid.x).sum(axis=0)
        saturated = over_promoter(eos, T, p, y[:, :-1]).fugacity
        neat = eos.fugacity(T, p, np.tile(np.eye(y.shape[1])[-1], (len(T), 1)), "liquid")
        return neat + (saturated - neat) * np.where(neat > 0, np.minimum(saturation, 1)[:, None], saturation[:, None])


def _kept_miscible(feed: Feed, T: Array, others: Phases) -> Phases:
    """THF mixes with water in all proportions, but its Margules equation would unmix far beyond the validated range.

    The last drop of a solution that freezes whole gets there, and would have two splits or none that can be reached.
    So past `_RICH` the Gibbs energy gains k (x − `_RICH`)², which leaves it the curvature of a miscible solution.
    """
    ratio, trace = feed.solute_ratio()[:, feed.solutes.index("THF")], np.full((len(T), 1), 1e-12)
    margules = np.log(solution.thf_activity(("THF",), trace, T) / trace[:, 0])
    x, k = ratio / (1 + ratio), np.maximum(margules - _MISCIBLE, 0)
    past, fugacity = np.maximum(x - _RICH, 0), others.fugacity.copy()
    fugacity[:, guests_of(feed).index("THF")] *= np.exp(k * past * (past + 2 * (1 - x)))
    return others._replace(fugacity=fugacity, liquid=others.liquid + k * past * (past - 2 * x))


def _volume_terms(T: Array, p: Array) -> Array:
    """The volumes that `work_terms` integrates."""
    return (work_terms(T, p * 1.0001) - work_terms(T, p * 0.9999)) * (R * T / (0.0002 * p))[:, None]


def _in_solution(feed: Feed, T: Array, p: Array, state: JointState, ratio: Array) -> tuple[Array, Array]:
    """The moles of each gas that a mole of water dissolves, and the volume that they and the solutes add to it."""
    x = state.others.dissolved * dissolved.correction(feed.gases, T, p)
    solvent = 1 + ratio @ solution.among(feed.solutes, ORGANICS)
    gas = x * (solvent / (1 - np.minimum(x.sum(axis=1), 0.5)))[:, None]
    henry = parameters("henry")
    volume = gas @ np.array([henry[name].get("v_inf", 0.0) if name in henry else 0.0 for name in feed.gases])
    for name, moles in zip(feed.solutes, ratio.T, strict=True):
        volume += moles * molar_mass(name) * solution.apparent_volume(name, feed.w.sum(axis=1))
    return gas, volume
