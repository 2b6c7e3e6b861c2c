"""The joint model: its hydrate phases, and the uncertainty of its temperatures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from hydratelib.composition.names import MINOR
from hydratelib.core.constants import BAR, T0, Array, Index, R
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen
from hydratelib.core.species import ORGANICS, SALTS, Minor
from hydratelib.physics.cages import occupancy
from hydratelib.physics.fluids.flash import flash, one_phase, split
from hydratelib.physics.lattice import STRUCTURES, Cell, compression_work, molar_volume
from hydratelib.physics.model import Caveat, Model, State

from . import interval, published, validity
from .phases import Flash, JointState, Phases, guests_of, phases
from .shifts import Selector, Shifts, selector, shipped, solute_selector, terms

GASES = tuple(name for name in (*published.GUESTS, *published.BYSTANDERS) if name not in ("THF", "MCH"))


@lru_cache(maxsize=256)
def _coefficients(shifts: Shifts, structure: str, guests: tuple[str, ...]) -> tuple[Array, Array, Array, Array]:
    """Of the lattice on `terms`; of ln C on the published polynomials, and on `terms`; of the stretch."""
    chosen = selector(shifts.names, structure, guests)
    series = np.stack([published.ln_langmuir_series(guest, structure) for guest in guests], axis=-1)
    shifted = -np.einsum("qk,cgk->qcg", chosen.quantity * shifts.values, chosen.filled)
    empty = chosen.lattice @ shifts.values
    empty[:2] += published.empty_lattice(structure)[:2]
    stretch = chosen.stretch @ shifts.values / (R * T0)
    return empty, series.reshape(len(series), -1), shifted.reshape(len(shifted), -1), stretch


@lru_cache(maxsize=256)
def _active_shifts(
    names: tuple[str, ...], structure: str, guests: tuple[str, ...], solutes: bool
) -> tuple[Index, Selector]:
    """The few shifts that act on this hydrate or its solution, and their part of the selector."""
    chosen = selector(names, structure, guests)
    acts = chosen.lattice.any(axis=0) | chosen.filled.any(axis=(0, 1)) | chosen.stretch.any(axis=0)
    active = np.flatnonzero(acts | (solutes & solute_selector(names).any(axis=0)))
    return active, Selector(*(part[..., active] for part in chosen))


@dataclass(frozen=True)
class Joint(Model):
    """`shifts` is the fitted part. `cells` replaces Vinš's lattice parameters, in the density alone."""

    shifts: Shifts = field(default_factory=shipped)
    cells: Mapping[str, Cell] = field(default_factory=lambda: Frozen({}))

    name = "joint"
    # Argon is nearly O2 in its critical point, and next to it in Vinš's lattice parameters of sII.
    stand_ins = MINOR | dict.fromkeys(["Ar", "O2+Ar"], Minor("twin", "O2", 1.0))

    def check(self, feed: Feed) -> None:
        self.allow(feed, GASES, (*SALTS, *ORGANICS, "THF", "seawater"), ["MCH"])
        if not guests_of(feed):
            raise InputError(f"gas: {', '.join(feed.gases)} alone forms no hydrate in this model. Add a guest.")

    def phases(self, feed: Feed, T: Array, p: Array, split: Flash = flash) -> Phases:
        """All but the hydrate, with the solution that the shifts were fitted on."""
        return phases(feed, T, p, split, self.shifts.table)

    def state(self, feed: Feed, T: Array, p: Array) -> JointState:
        fluid = partial(split, start=feed.ln_K) if len(feed.gases) > 1 else one_phase
        return self.assemble(guests_of(feed), self.phases(feed, T, p, fluid), T, p)

    def rough_state(self, feed: Feed, T: Array, p: Array) -> JointState:
        fluid = one_phase if feed.ln_K is None else partial(split, start=feed.ln_K, test=False)
        return self.assemble(guests_of(feed), self.phases(feed, T, p, fluid), T, p)

    def assemble(self, guests: tuple[str, ...], others: Phases, T: Array, p: Array) -> JointState:
        """Add the hydrates to the other phases. Structure H is offered only with its promoter."""
        basis, work = terms(T, p), (compression_work(p) - BAR) / (R * T)
        powers, loading, lattice = published.polynomials(T, p), {}, {}
        structures = ("sI", "sII", "sH") if "MCH" in guests else ("sI", "sII")
        for name in structures:
            empty, series, shifted, stretch = _coefficients(self.shifts, name, guests)
            shape = len(T), len(STRUCTURES[name].cages), len(guests)
            loading[name] = np.exp(powers @ series + basis @ shifted).reshape(shape) * others.fugacity[:, None, :]
            if stretch.any():
                loading[name][:, 0] *= np.exp(-occupancy(loading[name][:, -1]) @ stretch)[:, None]
            lattice[name] = basis @ empty + published.empty_volume(name, T, 0.0) * work
        liquid = others.liquid
        if others.solute_terms is not None:
            liquid = liquid + others.solute_terms @ (solute_selector(self.shifts.names) @ self.shifts.values)
        phases = guests, loading, lattice, others.ice, liquid, others.fluid
        return JointState(*phases, ln_K=others.ln_K, others=others, assemble=self.assemble)

    def occupancies(self, state: State, structure: str) -> Array:
        """As Gibbs-Duhem requires: a large guest that stretches the small cages to their liking is favoured."""
        theta, nu = occupancy(state.loading[structure]), STRUCTURES[structure].nu
        stretch = _coefficients(self.shifts, structure, state.guests)[-1]
        neighbours = nu[0] / nu[-1] * theta[:, 0].sum(axis=1, keepdims=True)
        theta[:, -1] *= 1 - neighbours * (stretch - (theta[:, -1] @ stretch)[:, None])
        return np.clip(theta, 0, 1)

    def _gradients(
        self, state: JointState, T: Array, p: Array, structures: Array
    ) -> Iterator[tuple[Index, Index, Array]]:
        """For each structure its points, the shifts that act on them, and that block of `gradient`."""
        names, solutes = self.shifts.names, state.others.solute_terms
        for number, name in enumerate(state.lattice):
            if not (i := np.flatnonzero(structures == number)).size:
                continue
            (active, chosen), basis = _active_shifts(names, name, state.guests, solutes is not None), terms(T[i], p[i])
            amounts = self.occupancies(state, name)[i] * STRUCTURES[name].nu[:, None]
            pairs = amounts[:, 0].sum(axis=1, keepdims=True) * occupancy(state.loading[name][i, -1])
            filled = amounts.reshape(len(i), -1) @ chosen.filled.reshape(-1, len(active)) * (basis @ chosen.quantity)
            block = -(basis @ chosen.lattice + filled + pairs @ chosen.stretch / (R * T0))
            if solutes is not None:
                over_solution = (state.liquid < state.ice)[i, None]
                block += np.where(over_solution, solutes[i], 0) @ solute_selector(names)[:, active]
            yield i, active, block

    def gradient(self, state: JointState, T: Array, p: Array, structures: Array) -> Array:
        """∂drive/∂(each shift), (n, shift), where `structures` numbers the hydrate that counts at each point."""
        result = np.zeros((len(T), len(self.shifts.names)))
        for i, active, block in self._gradients(state, T, p, structures):
            result[i[:, None], active] = block
        return result

    def parameter_error(self, state: JointState, T: Array, p: Array, slope: Array) -> Array:
        """The standard error of T in K that the covariance of the shifts implies."""
        variance = np.zeros(len(T))
        for i, active, block in self._gradients(state, T, p, state.hydrate().argmin(axis=0)):
            variance[i] = np.einsum("nk,nk->n", block @ self.shifts.covariance[active[:, None], active], block)
        return np.sqrt(np.abs(variance)) / np.abs(slope)

    def spread(self, feed: Feed, T: Array, p: Array, state: JointState, slope: Array) -> tuple[Array, Array]:
        """What an interval is made of: the error of the parameters in K, and the exposure to each source of scatter."""
        wet, slope = interval.thawed(state.ice, state.liquid, slope)
        caged = {}
        if len(feed.gases) > 1 or feed.solutes:  # for this the occupancies need no correction for the stretch
            amounts = [STRUCTURES[name].nu @ occupancy(C) for name, C in state.loading.items()]
            caged = dict(zip(state.guests, np.choose(state.hydrate().argmin(axis=0)[:, None], amounts).T, strict=True))
        return self.parameter_error(state, T, p, slope), interval.exposures(feed, state.others, wet, slope, caged)

    def margin(self, feed: Feed, T: Array, p: Array, state: State, slope: Array, side: str = "warm") -> Array:
        assert isinstance(state, JointState)
        sources = interval.sources(self.shifts.scatter)
        if sources is interval.SOURCES:
            spread = self.parameter_error(state, T, p, slope), interval.exposure(feed, p, state.others, slope)
        else:
            spread = self.spread(feed, T, p, state, slope)
        margin = interval.margin(*spread, np.array([self.shifts.scatter[source] for source in sources]))
        if feed.assumed:
            return np.hypot(margin, interval.boundary_shift(state, interval.real_gas(feed, state, side), slope))
        return margin

    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        """Each guest's own lattice parameter, averaged over the guests in the hydrate."""
        if structure == "sH":
            return published.empty_volume("sH", T, p)
        cell, amounts = (self.cells.get(structure) or Cell.published(structure), STRUCTURES[structure].nu @ occupancy)
        sizes = np.column_stack([cell.size(guest, T, p) for guest in guests_of(feed)])
        return molar_volume(structure, (amounts * sizes).sum(axis=1) / amounts.sum(axis=1))

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        assert isinstance(state, JointState)
        return validity.caveats(feed, T, p, state)
