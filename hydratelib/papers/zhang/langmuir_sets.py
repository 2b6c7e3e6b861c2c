"""Published sets of Langmuir constants for sI and sII. Each gives C in 1/Pa, (..., cage), at T."""

from collections.abc import Mapping

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters
from hydratelib.physics.cages import Constants, Kihara, cage_constants, shells_of
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.reference import Radii, distorted_shells


def _row(table: str, subject: str, quantity: str) -> Mapping[str, float]:
    rows = {name: row for name, row in parameters(table).items() if quantity in row and name != "H2O"}
    if subject not in rows:
        raise InputError(
            f"constants: this set has none for {subject}, only for {', '.join(rows)}. "
            "Choose another set, or give a function of (guest, structure, T)."
        )
    return rows[subject]


def combined_kihara(guest: str) -> Kihara:
    """Klauda & Sandler's guest-water potential, from those of the pure species."""
    own, water = _row("klauda2000", guest, "sigma"), parameters("klauda2000")["H2O"]
    depth = (own["epsilon"] * water["epsilon"]) ** 0.5
    return Kihara((own["core"] + water["core"]) / 2, (own["sigma"] + water["sigma"]) / 2, depth)


def klauda_sandler(guest: str, structure: str, T: Array) -> Array:
    """Three shells of fixed radius."""
    return cage_constants(combined_kihara(guest), shells_of("klauda2000", structure), T)


def ballard_sloan(guest: str, structure: str, T: Array) -> Array:
    """The cage's own waters at their crystallographic distances, in a rigid lattice."""
    potential = Kihara.from_row(_row("ballard2002", guest, "sigma"))
    return cage_constants(potential, shells_of("ballard2002", structure), T)


def munck(guest: str, structure: str, T: Array, table: str = "reference_state") -> Array:
    """C = (A/T) exp(B/T)."""
    row = _row(table, f"{structure} {guest}", "A_large")
    return np.stack([row[f"A_{c}"] / T * np.exp(row[f"B_{c}"] / T) for c in STRUCTURES[structure].cages], axis=-1)


def parrish_prausnitz(guest: str, structure: str, T: Array) -> Array:
    """One shell of fixed radius. For CO2 only their A and B are at hand, in the form that Munck took over."""
    if f"{structure} {guest}" in parameters("parrish1972"):
        return munck(guest, structure, T, "parrish1972")
    return cage_constants(Kihara.from_row(_row("parrish1972", guest, "sigma")), shells_of("parrish1972", structure), T)


def lee_holder(guest: str, structure: str, T: Array, dmu0: float, radii: Radii | None = None) -> Array:
    """Three shells whose radii follow the guest's own Δμ0. Klauda & Sandler's potentials stand in."""
    return cage_constants(combined_kihara(guest), distorted_shells(structure, dmu0, radii), T)


FIXED_SETS: dict[str, Constants] = {"klauda_sandler": klauda_sandler, "ballard_sloan": ballard_sloan, "munck": munck}
