"""Sets of Langmuir constants for sI and sII. Each gives C in 1/Pa, (..., cage), at T.

A set that is built on a guest-water potential takes another in place of its own: `potential`, or that of a `Species`.
"""

from collections.abc import Callable, Mapping

import numpy as np

from hydratelib import _kit
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters
from hydratelib.core.species import OwnName
from hydratelib.physics.cages import Constants, Kihara, cage_constants, shells_of
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.reference import Radii, distorted_shells, resolved_shells

_kit.forward(__name__)


def _row(table: str, subject: str, quantity: str) -> Mapping[str, float]:
    rows = {name: row for name, row in parameters(table).items() if quantity in row and name != "H2O"}
    if subject not in rows:
        raise InputError(
            f"constants: this set has none for {subject}, only for {', '.join(rows)}. "
            "Choose another set, give a function of (guest, structure, T), "
            "or give an hl.Species with a critical point and its potential with water as `kihara`."
        )
    return rows[subject]


def given_potential(guest: str, potential: Kihara | None) -> Kihara | None:
    """`potential`, or else the one that a user's species brings."""
    if potential or not isinstance(guest, OwnName):
        return potential
    if guest.species.kihara is None:
        raise InputError(
            f"guest: {guest} lacks a potential with water. Give the Species its `kihara`, or hl.fit_guest."
        )
    return guest.species.kihara


def combined_kihara(guest: str) -> Kihara:
    """Klauda & Sandler's guest-water potential, from those of the pure species."""
    own, water = _row("klauda2000", guest, "sigma"), parameters("klauda2000")["H2O"]
    depth = (own["epsilon"] * water["epsilon"]) ** 0.5
    return Kihara((own["core"] + water["core"]) / 2, (own["sigma"] + water["sigma"]) / 2, depth)


def gas_phase_kihara(guest: str) -> Kihara:
    """The same numbers, read so that they give the second virial coefficient of the pure gas.

    So read, σ runs from centre to centre and `core` is a radius. Water has no core, so the pair has the
    guest's whole core, and the σ of a cell potential, which runs from core to core, is shorter by as much.
    """
    pair, core = combined_kihara(guest), _row("klauda2000", guest, "sigma")["core"]
    return Kihara(core, pair.sigma - core, pair.epsilon)


def calibrated_kihara(guest: str, size: float | None = None, depth: float | None = None) -> Kihara:
    """`gas_phase_kihara`, with a factor `size` on the distance between the centres and a factor `depth` on ε.

    By default the factors are those that give Handa's hydration numbers of methane and ethane, for every guest.

    Examples
    --------
    >>> round(calibrated_kihara("CH4").epsilon / gas_phase_kihara("CH4").epsilon, 2)
    0.96
    """
    pair = gas_phase_kihara(guest)
    size = size or parameters("calibrated_kihara")["all guests"]["size"]
    depth = depth or parameters("calibrated_kihara")["all guests"]["depth"]
    return Kihara(pair.core, size * (pair.core + pair.sigma) - pair.core, depth * pair.epsilon)


def klauda_sandler(guest: str, structure: str, T: Array, potential: Kihara | None = None) -> Array:
    """Three shells of fixed radius."""
    potential = given_potential(guest, potential) or combined_kihara(guest)
    return cage_constants(potential, shells_of("klauda2000", structure), T)


def ballard_sloan(guest: str, structure: str, T: Array, potential: Kihara | None = None) -> Array:
    """The cage's own waters at their crystallographic distances, in a rigid lattice."""
    potential = given_potential(guest, potential) or Kihara.from_row(_row("ballard2002", guest, "sigma"))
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


def lee_holder(
    guest: str, structure: str, T: Array, dmu0: float, radii: Radii | None = None, potential: Kihara | None = None
) -> Array:
    """Lee and Holder's Langmuir constants in 1/Pa, (point, cage), of three shells at R = α + β Δμ0.

    Parameters
    ----------
    guest, structure : str
        Such as "CH4" and "sI". `gas_phase_kihara` stands in for their potentials.
    T, dmu0 : ndarray, float
        In K and J/mol.
    radii : mapping, optional
        α in m and β in m mol/J, as `read_radii` gives them. By default they are stand-ins.
    potential : Kihara, optional
        Between guest and water, in place of the stand-in.

    Examples
    --------
    >>> (1e6 * lee_holder("CH4", "sI", np.array([273.15]), 1700.0)).round()  # 1/MPa
    array([[10., 43.]])
    """
    potential = given_potential(guest, potential) or gas_phase_kihara(guest)
    return cage_constants(potential, distorted_shells(structure, dmu0, radii), T)


def calibrated(
    guest: str, structure: str, T: Array, dmu0: float, radii: Radii | None = None, potential: Kihara | None = None
) -> Array:
    """A stand-in like `lee_holder` that meets measured hydration numbers: `calibrated_kihara` in `resolved_shells`."""
    potential = given_potential(guest, potential) or calibrated_kihara(guest)
    return cage_constants(potential, resolved_shells(structure, dmu0, radii), T)


FIXED_SETS: dict[str, Constants] = {"klauda_sandler": klauda_sandler, "ballard_sloan": ballard_sloan, "munck": munck}
SWELLING_SETS: dict[str, Callable[..., Array]] = {"lee_holder": lee_holder, "calibrated": calibrated}  # need Δμ0
PUBLISHED_SETS = {"Klauda-Sandler": klauda_sandler, "Ballard-Sloan": ballard_sloan, "Munck": munck}
PUBLISHED_SETS |= {"Parrish-Prausnitz": parrish_prausnitz}
