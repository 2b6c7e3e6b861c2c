"""One guest with a reference state of its own: the model that a Δμ0 and Δh0 extraction yields."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.physics import water
from hydratelib.physics.cages import Constants
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.fluids.flash import one_phase
from hydratelib.physics.lattice import molar_volume, relative_size, typical_size
from hydratelib.physics.model import Caveat, Model, State
from hydratelib.physics.reference import ReferenceState, linear_reference

from .langmuir_sets import KeepsConstants


@dataclass(frozen=True)
class Zhang(KeepsConstants, Model):
    """Van der Waals-Platteeuw with Peng-Robinson gas. `T_range` is that of the points behind it."""

    guest: str
    structure: str
    constants: Constants
    ice: ReferenceState
    liquid: ReferenceState
    T_range: tuple[float, float] = (0.0, 400.0)

    name = "zhang"

    @classmethod
    def linear(
        cls,
        guest: str,
        structure: str,
        constants: Constants,
        dmu0: float,
        above: float,
        below: float,
        T_range: tuple[float, float],
    ) -> "Zhang":
        """With the paper's linear form, from Δh0 above and below the ice point. A NaN takes the other's value."""
        ice = linear_reference(structure, dmu0, above if math.isnan(below) else below, ice=True)
        liquid = linear_reference(structure, dmu0, below if math.isnan(above) else above, ice=False)
        return cls(guest, structure, constants, ice, liquid, T_range)

    def check(self, feed: Feed) -> None:
        self.allow(feed, [self.guest])

    def state(self, feed: Feed, T: Array, p: Array) -> State:
        fluid = one_phase(peng_robinson(feed.gases), T, p, feed.y)
        ln_x = water.ln_water_fraction(water.dissolved(feed.gases, fluid.fugacity, T, p))
        return State(
            guests=feed.gases,
            loading={self.structure: (self.constants(self.guest, self.structure, T) * fluid.fugacity)[..., None]},
            lattice={self.structure: np.zeros_like(T)},
            ice=-self.ice.potential(T, p),
            liquid=ln_x - self.liquid.potential(T, p),
            fluid=fluid.phases,
        )

    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return molar_volume(structure, typical_size(structure, self.guest) * relative_size(structure, T, p))

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        low, high = self.T_range
        yield (low - 1 > T) | (high + 1 < T), f"the fitted points span {low:.1f}-{high:.1f} K"
        yield state.fluid == "L", "the fitted points have a gaseous guest"
