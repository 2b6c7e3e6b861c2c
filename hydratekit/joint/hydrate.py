"""The joint model's Langmuir constants and empty lattices: the published ones, with their fitted shifts."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hydratelib.composition.names import recognise
from hydratelib.core.constants import BAR, T0, Array, R
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.species import OwnName
from hydratelib.physics.cages import occupancy
from hydratelib.physics.lattice import STRUCTURES, alphas, compression, expansion, molar_volume, typical_size
from hydratelib.physics.model import Caveat, State
from hydratelib.physics.parts import Guests, Langmuir, Reference

from . import published, validity
from .cell import Cell, compression_work
from .phases import ice_and_water
from .shifts import Shifts, selector, terms

GASES = tuple(name for name in (*published.GUESTS, *published.BYSTANDERS) if name not in ("THF", "MCH"))


@lru_cache(maxsize=256)
def _cage_coefficients(shifts: Shifts, structure: str, guests: Guests) -> tuple[Array, Array, Array]:
    """Of ln C on the published polynomials, and on `terms`; and of the stretch."""
    chosen = selector(shifts.names, structure, guests)
    series = np.stack([published.ln_langmuir_series(guest, structure) for guest in guests], axis=-1)
    shifted = -np.einsum("qk,cgk->qcg", chosen.quantity * shifts.values, chosen.filled)
    stretch = chosen.stretch @ shifts.values / (R * T0)
    return series.reshape(len(series), -1).T, shifted.reshape(len(shifted), -1).T, stretch


@lru_cache(maxsize=64)
def _lattice_coefficients(shifts: Shifts, structures: tuple[str, ...]) -> tuple[Array, Array, Array]:
    """Of each empty lattice, on the last axis: its potential on `terms`, and its volume and `expansion` at 0 Pa."""
    shifted = [selector(shifts.names, name, ("CH4",)).lattice @ shifts.values for name in structures]
    potentials = np.column_stack(shifted)
    potentials[:2] += np.column_stack([published.empty_lattice(name)[:2] for name in structures])
    volumes = np.array([published.empty_volume(name, np.array(T0), 0.0) for name in structures])
    of_edge = np.column_stack([alphas("sII" if name == "sH" else name) for name in structures])
    return potentials, volumes, 3 * of_edge


@dataclass(frozen=True)
class ShiftedCages(Langmuir):
    """Cages that follow T and p, and whose small ones feel the guest in the large ones."""

    model: Any

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"gas": GASES, "aqueous": ["THF"], "promoter": ["MCH"]}

    def holds(self, name: str) -> bool:
        return name in published.GUESTS or isinstance(name, OwnName)

    def __call__(self, guest: str, structure: str, T: Array, p: Array | float = BAR) -> Array:
        """In an empty hydrate."""
        if not self.holds(name := guest if isinstance(guest, OwnName) else recognise(guest) or guest):
            raise InputError(f"constants: this set has none for {guest}, only for {', '.join(published.GUESTS)}.")
        T, p = np.broadcast_arrays(np.atleast_1d(T), p)
        series, shifted, _ = _cage_coefficients(self.model.shifts, structure, (name,))
        return np.exp(published.polynomials(T, p) @ series.T + terms(T, p) @ shifted.T)

    def loading(
        self, guests: Guests, structures: Sequence[str], T: Array, p: Array, fugacity: Array
    ) -> dict[str, Array]:
        powers, basis, loading = published.polynomials(T, p).T, terms(T, p).T, {}
        for name in structures:  # with the points on the last axis, along which NumPy is fastest
            series, shifted, stretch = _cage_coefficients(self.model.shifts, name, guests)
            shape = len(STRUCTURES[name].cages), len(guests), len(T)
            product = np.exp(series @ powers + shifted @ basis).reshape(shape) * fugacity.T
            if stretch.any():
                product[0] *= np.exp(-stretch @ product[-1] / (1 + product[-1].sum(axis=0)))
            loading[name] = product.transpose(2, 0, 1)
        return loading

    def occupancies(self, state: State, structure: str) -> Array:
        """As Gibbs-Duhem requires: a large guest that stretches the small cages to their liking is favoured."""
        theta, nu = occupancy(state.loading[structure]), STRUCTURES[structure].nu
        stretch = _cage_coefficients(self.model.shifts, structure, state.guests)[-1]
        neighbours = nu[0] / nu[-1] * theta[:, 0].sum(axis=1, keepdims=True)
        theta[:, -1] *= 1 - neighbours * (stretch - (theta[:, -1] @ stretch)[:, None])
        return np.clip(theta, 0, 1)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        return validity.of_hydrate(feed, T, p, state)


@dataclass(frozen=True)
class ShiftedLattice(Reference):
    """The three lattices with Vinš's volume. Ice at 1 bar is the zero."""

    model: Any

    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        """Structure H is offered only with a guest that forms it."""
        own = (getattr(name.species, "forms_sH", True) for name in guests or () if isinstance(name, OwnName))
        return ("sI", "sII", "sH") if guests is None or "MCH" in guests or any(own) else ("sI", "sII")

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        return ice_and_water(T, p)

    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        potentials, volumes, alpha = _lattice_coefficients(self.model.shifts, tuple(loading))
        work = expansion(alpha[..., None], T - T0) * volumes[:, None] * ((compression_work(p) - BAR) / (R * T))
        return dict(zip(loading, potentials.T @ terms(T, p).T + work, strict=True))

    def volume(self, guests: Guests, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        """Each guest's own lattice parameter, averaged over the guests in the hydrate."""
        if structure == "sH":
            return published.empty_volume("sH", T, p)
        cell = self.model.cells.get(structure) or Cell.published(structure)
        amounts = STRUCTURES[structure].nu @ occupancy
        a0 = amounts @ [cell.a0.get(guest) or typical_size(structure, guest) for guest in guests] / amounts.sum(axis=1)
        return molar_volume(structure, a0 * expansion(cell.alpha, T - T0) * compression(p))
