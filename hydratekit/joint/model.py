"""The joint model: its choice of parts, and the uncertainty of its temperatures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from hydratelib.composition.names import MINOR
from hydratelib.core.constants import T0, Array, Index, R
from hydratelib.core.errors import InputError, within
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen
from hydratelib.core.species import Minor
from hydratelib.physics.cages import occupancy
from hydratelib.physics.hydrate_model import ROLES, HydrateModel
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.model import State

from . import interval
from .cell import Cell
from .hydrate import GASES as GASES
from .hydrate import ShiftedCages, ShiftedLattice
from .phases import FLUID, JointSolution
from .phases import JointState as JointState
from .shifts import Selector, Shifts, selector, shipped, solute_selector, terms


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
class Joint(HydrateModel):
    """`shifts` is the fitted part. `cells` replaces Vinš's lattice parameters, in the density alone."""

    shifts: Shifts = field(default_factory=shipped)
    cells: Mapping[str, Cell] = field(default_factory=lambda: Frozen({}))

    name = "joint"
    # Argon is nearly O2 in its critical point, and next to it in Vinš's lattice parameters of sII.
    stand_ins = MINOR | dict.fromkeys(["Ar", "O2+Ar"], Minor("twin", "O2", 1.0))
    fluid = FLUID

    def __post_init__(self) -> None:
        if not isinstance(self.shifts, Shifts):
            raise InputError(f"shifts: give those of a fit, or leave them out; not {self.shifts!r:.60}.")
        for structure, cell in self.cells.items():
            if structure not in ("sI", "sII") or getattr(cell, "structure", None) != structure:
                raise InputError(f"cells: {structure!r} must be 'sI' or 'sII', with a Cell of that structure.")
            for guest, a0 in cell.a0.items():
                within(f"cells, a0 of {guest}", a0, 1e-10, 1e-8, "m")

    def __getstate__(self) -> dict[str, object]:
        """Without the parts, which are made again."""
        return {name: value for name, value in vars(self).items() if name not in ROLES}

    @cached_property
    def constants(self) -> ShiftedCages:
        return ShiftedCages(self)

    @cached_property
    def reference(self) -> ShiftedLattice:
        return ShiftedLattice(self)

    @cached_property
    def solution(self) -> JointSolution:
        """The one that the shifts were fitted on."""
        return JointSolution(self.shifts.table, self.shifts)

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
