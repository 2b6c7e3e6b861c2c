"""The equations of `LatticeDistortion` as the parts of a `HydrateModel`, so that each can be swapped."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.physics.lattice import molar_volume, relative_size, typical_size
from hydratelib.physics.model import Caveat, State, outside
from hydratelib.physics.parts import Aqueous, Guests, Langmuir, OfModel, Reference, Solution
from hydratelib.physics.reference import usual_reference

from .liquids import get_liquid

GUESTS = ("H2", "THF")


def thf_fraction(feed: Feed) -> Array:
    """Its mole fraction in the solution."""
    ratio = feed.solute_ratio()[:, feed.solutes.index("THF")]
    return ratio / (1 + ratio)


class _NeedsTHF(OfModel):
    def takes(self) -> Mapping[str, Collection[str]]:
        return {"gas": ["H2"], "promoter": ()}

    def check(self, feed: Feed) -> None:
        if "THF" not in feed.solutes or not thf_fraction(feed).all():
            raise InputError("aqueous: model 'lattice_distortion' needs THF in the water, such as {'THF': 0.19}.")
        if self.role != "solution" and feed.in_fluid != ("H2",):
            raise InputError("gas: the cages of model 'lattice_distortion' are for H2 and THF alone.")


class SwellingCages(_NeedsTHF, Langmuir):
    """Eqs. 4-8."""

    structures = ("sII",)

    def __call__(self, guest: str, structure: str, T: Array) -> Array:
        """In the cages of THF's own hydrate."""
        if guest not in GUESTS or structure != "sII":
            raise InputError(f"constants: this set is for H2 and THF in sII, not {guest} in {structure}.")
        T = np.atleast_1d(T)
        return self.model.loading(T, np.ones((len(T), 2)), self.model.inputs.dmu0[1])[..., GUESTS.index(guest)]

    def loading(
        self, guests: Guests, structures: Sequence[str], T: Array, p: Array, fugacity: Array
    ) -> dict[str, Array]:
        return {"sII": self.model.loading(T, fugacity, self.model.swollen(T, fugacity))}

    def molecules(self) -> Mapping[str, Array]:
        return {"sII": self.model.molecules}


class DistortedLattice(_NeedsTHF, Reference):
    """Eqs. 9-13. Ice is the zero."""

    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        return ("sII",)

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        over_ice, over_liquid = (usual_reference("sII", 0, 0, ice).potential(T, p) for ice in (True, False))
        return np.zeros_like(T), over_ice - over_liquid

    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        Z = self.model.composition(loading["sII"])
        return {"sII": self.model.lattice(Z, self.model.mixed_reference(Z), T, p)}

    def volume(self, guests: Guests, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return molar_volume("sII", typical_size("sII", "THF") * relative_size("sII", T, p))

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        yield from outside(T, p, (270, 300), 15e6)
        misses = bool(self.model.guests) and not self.model._melts_within(1)
        yield misses, "these guests miss THF's melting point in this liquid"
        yield self.model.filling == "cluster", "no measurement backs the clusters' potential"


class THFSolution(_NeedsTHF, Solution):
    """Eqs. 14-28, by one of the liquid models."""

    guests = ("THF",)

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"aqueous": self.guests}

    def __call__(self, feed: Feed, T: Array, p: Array, fugacity: Array, ln_ice: Array) -> Aqueous:
        thf, ln_activity = self.model.dissolved(feed, T, p, ln_ice)
        return Aqueous(ln_activity, {"THF": thf})

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        liquid, x = get_liquid(self.model.liquid), thf_fraction(feed)
        yield (x < 0.0099) | (x > 0.131), "THF is outside 1-13 mol %"
        yield liquid.splits(T, p, x), f"{liquid.name} finds this solution unstable, though the real one is not"
        yield (p > 5e6) & (liquid.name == "NRTL"), "NRTL ignores pressure, and above 5 MPa is well over 1 K too cold"
