"""The joint model's fitted part: shifts of the reference state, each with a prior about zero.

A shift is named "guest structure cage quantity", where * stands for all. One of "lattice" moves the empty
lattice. One of a guest moves it in proportion to the cages that this guest fills: Zhang's guest-dependent
Δμ0 and Δh0, and Vinš's guest-dependent volume, in a form that keeps mixtures consistent. Being linear in the
occupancy, such a shift acts as a factor exp(−Δμ/RT) on the guest's Langmuir constant.

"stretch" is what a guest in the large cages of sII adds to Δμ of any guest in the small ones, the lattice
distortion of Lee and Holder. The shifts of the solution are linear in its log activity: see `solution.SHIFTED`.
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import T0, Array, R
from hydratelib.core.parameters import DATA, Frozen, parameters, si_factor
from hydratelib.core.species import ORGANICS
from hydratelib.physics.lattice import STRUCTURES

from . import solution
from .shared import once_a_state

QUANTITIES = {"dmu": "J/mol", "dh": "J/mol", "dcp": "J/mol/K", "dv": "cm3/mol", "dv_high": "cm3/mol"}
UNITS = QUANTITIES | {"stretch": "J/mol"} | {quantity: "1" for _, quantity in solution.SHIFTED}
TWINS = {"n-C4H10": "i-C4H10"}  # takes these besides its own: Ballard & Sloan have both distort the lattice alike
_KNEE = 2e8  # Pa: dv fades above this pressure, and dv_high takes over


@once_a_state
def terms(T: Array, p: Array) -> Array:
    """What a unit of each quantity adds to μ/RT, (n, quantity)."""
    low, cold = _KNEE * np.log1p(p / _KNEE), T0 / T
    return np.array([np.full(len(T), 1 / T0), (cold - 1) / T0, 1 - cold + np.log(cold), low / T, (p - low) / T]).T / R


class Selector(NamedTuple):
    """Ones where a shift acts, in one structure. The last axis of each is the shift."""

    lattice: Array  # (quantity, shift)
    quantity: Array  # (quantity, shift): which one a guest's shift is
    filled: Array  # (cage, guest, shift)
    stretch: Array  # (guest, shift)


@lru_cache(maxsize=512)
def selector(names: tuple[str, ...], structure: str, guests: tuple[str, ...]) -> Selector:
    cages = STRUCTURES[structure].cages
    lattice, kind = np.zeros((2, len(QUANTITIES), len(names)))
    filled, stretch = np.zeros((len(cages), len(guests), len(names))), np.zeros((len(guests), len(names)))
    for k, name in enumerate(names):
        who, where, cage, quantity = name.split()
        is_guest = [who in ("*", guest, TWINS.get(guest)) for guest in guests]
        if where in ("*", structure) and quantity == "stretch":
            stretch[:, k] = is_guest
        elif where in ("*", structure) and quantity in QUANTITIES:
            q = list(QUANTITIES).index(quantity)
            lattice[q, k], kind[q, k] = who == "lattice", 1
            in_cage = [cage in ("*", own) or (cage, own) == ("small", "medium") for own in cages]
            filled[:, :, k] = np.outer(in_cage, is_guest)
    return Selector(lattice, kind, filled, stretch)


@lru_cache(maxsize=64)
def solute_selector(names: tuple[str, ...]) -> Array:
    """Ones where a shift acts in the solution, (term, shift). One of "organic" acts on each alcohol and glycol."""

    def acts(name: str, subject: str, quantity: str) -> bool:
        return name == f"{subject} * * {quantity}" or (subject in ORGANICS and name == f"organic * * {quantity}")

    return np.array([[acts(name, *term) for name in names] for term in solution.SHIFTED], dtype=float)


@dataclass(frozen=True, eq=False)
class Shifts:
    """Values and covariance in SI, and the scatter in K that they leave, by its source."""

    names: tuple[str, ...]
    values: Array
    covariance: Array
    scatter: Mapping[str, float]

    def __post_init__(self) -> None:
        for name in ("values", "covariance"):
            array = np.array(getattr(self, name), dtype=float)
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        object.__setattr__(self, "scatter", Frozen(self.scatter))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.names, self.values, self.covariance, self.scatter)

    @property
    def table(self) -> str:
        """Of the solution that these shifts were fitted on. Those of version 1 have none for the organics."""
        return solution.TABLE if "organic * * warmth" in self.names else solution.VERSION_1

    @property
    def units(self) -> list[str]:
        return [UNITS[name.split()[-1]] for name in self.names]

    @property
    def unit_sizes(self) -> Array:
        return np.array([si_factor(unit) for unit in self.units])


@cache
def shipped() -> Shifts:
    """From data/parameters/joint.csv and joint_covariance.csv, which `make refit` writes."""
    table = dict(parameters("joint"))
    scatter = table.pop("scatter")
    values = {f"{subject} {quantity}": value for subject, row in table.items() for quantity, value in row.items()}
    with (DATA / "parameters/joint_covariance.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    names, sizes = tuple(row[0] for row in rows), np.array([si_factor(row[1]) for row in rows])
    # The file holds a Cholesky factor, so rounding its digits cannot make a variance negative.
    root = np.array([[float(cell or 0) for cell in row[3:]] for row in rows]) * sizes[:, None]
    return Shifts(names, np.array([values[name] for name in names]), root @ root.T, scatter)
