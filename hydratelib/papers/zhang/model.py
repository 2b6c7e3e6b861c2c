"""One guest with a reference state of its own: the model that a Δμ0 and Δh0 extraction yields."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydratelib.composition.names import canonical
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, unknown, within
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Versioned
from hydratelib.core.species import OwnName
from hydratelib.physics.cages import Constants
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.hydrate_model import HydrateModel
from hydratelib.physics.lattice import reference_sizes
from hydratelib.physics.model import Caveat, State
from hydratelib.physics.parts import CubicFluid, Guests, OfModel, PureWater, Reference
from hydratelib.physics.reference import ReferenceState, linear_reference
from hydratelib.physics.species import Species

from .langmuir_sets import FIXED_SETS


class OwnLattice(OfModel, Reference):
    """One guest's empty lattice, which is the zero. Ice and liquid water lie Δμ below it."""

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"gas": [self.model.guest], "promoter": ()}

    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        return (self.model.structure,)

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        return -self.model.ice.potential(T, p), -self.model.liquid.potential(T, p)

    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        return {self.model.structure: np.zeros_like(T)}

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        low, high = self.model.T_range
        yield (low - 1 > T) | (high + 1 < T), f"the fitted points span {low:.1f}-{high:.1f} K"
        yield state.fluid == "L", "the fitted points have a gaseous guest"


@dataclass(frozen=True)
class Zhang(Versioned, HydrateModel):
    """Van der Waals-Platteeuw with Peng-Robinson gas. `T_range` is that of the points behind it.

    `guest` may be given as a `Species`. `constants` is then called with its `label`.
    """

    guest: str
    structure: str
    constants: Constants
    ice: ReferenceState
    liquid: ReferenceState
    T_range: tuple[float, float] = (0.0, 400.0)

    name = "zhang"
    fluid = CubicFluid(peng_robinson)
    reference = property(OwnLattice)
    solution = PureWater()

    def __post_init__(self) -> None:
        guest = self.guest.label if isinstance(self.guest, Species) else self.guest
        if isinstance(self.constants, str) and self.constants not in FIXED_SETS:
            raise unknown("constants", self.constants, FIXED_SETS)
        vars(self)["constants"] = FIXED_SETS[self.constants] if isinstance(self.constants, str) else self.constants
        vars(self)["guest"] = guest if isinstance(guest, OwnName) else canonical(guest, "gas")
        reference_sizes(self.structure)  # refuses all but sI and sII
        for name in ("ice", "liquid"):
            if not isinstance(state := getattr(self, name), ReferenceState):
                raise InputError(f"{name}: give a ReferenceState, as from `usual_reference`, not {state!r:.60}.")
            within(f"{name}.dv", state.dv, -2e-5, 2e-5, "m³/mol")
            if 0 < np.max(state.dmu0) < 10:
                raise InputError(f"{name}.dmu0: {state.dmu0:g} looks like kJ/mol. Give it in J/mol.")

    @property
    def species(self) -> tuple[Species, ...]:  # type: ignore[override]
        return (self.guest.species,) if isinstance(self.guest, OwnName) else ()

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
