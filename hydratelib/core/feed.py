"""What is in the vessel: the gas, the solutes and the promoter. `composition.make_feed` checks and builds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array
from .species import Minor, OwnName, molar_mass

Composition = str | Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False)
class Feed:
    """The composition at each of n points. Species stand in one fixed order, whatever the user's."""

    gases: tuple[str, ...]
    y: Array  # (n, gas) water-free mole fractions
    solutes: tuple[str, ...]
    w: Array  # (n, solute) mass fractions of the solution
    promoter: str | None = None
    minor: Mapping[str, Array] = field(default_factory=dict)  # what each minor component makes up of `y`
    notes: tuple[str, ...] = ()  # how those were treated
    assumed: str = ""  # of a gas known by its gravity, what is taken as typical: see `gravity.assumed`
    ln_K: Array | None = None  # that of a State nearby, from which the flash starts
    treated: Mapping[str, Minor] = field(default_factory=dict)  # the stand-in of each name in `minor`

    @property
    def in_fluid(self) -> tuple[str, ...]:
        """The gases and, last, the promoter."""
        return (*self.gases, self.promoter) if self.promoter else self.gases

    def names(self, argument: str) -> tuple[str, ...]:
        """What was given as "gas", "aqueous" or "promoter"."""
        return {"gas": self.gases, "aqueous": self.solutes, "promoter": self.in_fluid[len(self.gases) :]}[argument]

    def own(self) -> list[OwnName]:
        """The user's own species among them all."""
        return [name for name in (*self.in_fluid, *self.solutes) if isinstance(name, OwnName)]

    def without_own_solutes(self) -> "Feed":
        """The same water with the other solutes alone."""
        kept = [not isinstance(name, OwnName) for name in self.solutes]
        if all(kept):
            return self
        w, water = self.w[:, kept], 1 - self.w.sum(axis=1, keepdims=True)
        solutes = tuple(compress(self.solutes, kept))
        return replace(self, solutes=solutes, w=w / (water + w.sum(axis=1, keepdims=True)))

    def take(self, index: Array | slice) -> "Feed":
        minor = {name: amount[index] for name, amount in self.minor.items()}
        ln_K = None if self.ln_K is None else self.ln_K[index]
        return replace(self, y=self.y[index], w=self.w[index], minor=minor, ln_K=ln_K)

    def some(self, index: Array) -> "Feed":
        """`take` for a rising index, which spares the copy if that has every point."""
        return self if len(index) == len(self.y) else self.take(index)

    def solute_ratio(self) -> Array:
        """Moles of each solute a mole of water, (n, solute)."""
        water = (1 - self.w.sum(axis=1, keepdims=True)) / molar_mass("H2O")
        return self.w / np.array([molar_mass(name) for name in self.solutes]) / water
