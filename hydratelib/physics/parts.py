"""The four parts of a `HydrateModel`, and the phases beside the hydrate that they give."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.species import OwnName
from hydratelib.core.status import Caveat

from . import water
from .cages import Constants, occupancy
from .fluids.cubic import Cubic
from .fluids.flash import Fluid, Split, flash, one_phase, over_promoter, split
from .lattice import STRUCTURES, molar_volume, relative_size, typical_size
from .model import State, mixed_promoter

Flash = Callable[..., Fluid | Split]  # of (eos, T, p, z)
Guests = tuple[str, ...]


class Part:
    """What all parts have."""

    role: ClassVar[str]

    def takes(self) -> Mapping[str, Collection[str]]:
        """The names that it can serve as "gas", "aqueous" and "promoter". One of these that is absent is free."""
        return {}

    def check(self, feed: Feed) -> None:
        """Raise InputError for a feed that it cannot serve, though it takes each name."""

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The ways in which points lie outside the range in which it was validated."""
        return iter(())


@dataclass(frozen=True)
class OfModel(Part):
    """A part that belongs to a model. It reads the parameters of that model, and brings its limits."""

    model: Any


@dataclass(frozen=True)
class CubicFluid(Part):
    """The fugacities of the gases and, last, of the promoter, from a cubic equation of state.

    `promoter_fraction` is the promoter's mole fraction in the fluid. None takes the gas as the vapour over an excess.
    """

    eos: Callable[[tuple[str, ...]], Cubic]
    promoter_fraction: float | None = None

    role = "fluid"

    def __call__(self, feed: Feed, T: Array, p: Array, divide: Flash | None = None) -> Fluid | Split:
        """`divide` finds the phases of a fluid without a promoter. By default it is a full flash."""
        eos, share = self.eos(feed.in_fluid), self.promoter_fraction
        if not feed.promoter:
            full = partial(split, start=feed.ln_K) if len(feed.gases) > 1 else one_phase
            return (divide or full)(eos, T, p, feed.y)
        if share is None:
            return over_promoter(eos, T, p, feed.y)
        return flash(eos, T, p, np.column_stack([(1 - share) * feed.y, np.full(len(T), share)]))

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        if feed.promoter and self.promoter_fraction is None:
            yield mixed_promoter(feed, state)


class Langmuir(Part, ABC):
    """The Langmuir constants."""

    role = "constants"
    structures: ClassVar[Collection[str]] = tuple(STRUCTURES)

    @abstractmethod
    def __call__(self, guest: str, structure: str, T: Array) -> Array:
        """C in 1/Pa, (point, cage)."""

    def holds(self, name: str) -> bool:
        """Whether a species that it takes is a guest, and does not merely dilute the others."""
        return True

    def loading(
        self, guests: Guests, structures: Sequence[str], T: Array, p: Array, fugacity: Array
    ) -> dict[str, Array]:
        """C f in each structure, (point, cage, guest). Cages that swell or shrink make C depend on p and f."""
        return {
            name: np.stack([self(guest, name, T) for guest in guests], axis=-1) * fugacity[:, None, :]
            for name in structures
        }

    def occupancies(self, state: State, structure: str) -> Array:
        return occupancy(state.loading[structure])

    def molecules(self) -> Mapping[str, Array]:
        """As `State.molecules`."""
        return {}


@dataclass(frozen=True)
class FromFunction(Langmuir):
    """Any function of (guest, structure, T) as the constants."""

    function: Constants

    def __call__(self, guest: str, structure: str, T: Array) -> Array:
        try:
            found = np.asarray(self.function(guest, structure, T))
        except KeyError as error:
            raise InputError(f"constants: this set has none for {guest} in {structure}.") from error
        shape = len(T), len(STRUCTURES[structure].cages)
        if found.shape not in (shape, shape[1:]) or (found < 0).any():
            raise InputError(f"constants: for {guest} in {structure}, give C ≥ 0 in 1/Pa, of the shape {shape}.")
        return np.broadcast_to(found, shape)


class Reference(Part, ABC):
    """The empty lattices, ice and pure liquid water. All are μ/RT from one zero, so they come from one source."""

    role = "reference"

    @abstractmethod
    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        """The lattices that it offers to these guests, or to any."""

    @abstractmethod
    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        """Ice, and pure liquid water."""

    @abstractmethod
    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        """The empty lattice of each structure in `loading`. A lattice that its guests distort depends on that."""

    def volume(self, guests: Guests, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        """Of the hydrate, in m³ a mole of water. By default Vinš's for the last guest: the dissolved one, if any."""
        return molar_volume(structure, typical_size(structure, guests[-1]) * relative_size(structure, T, p))


class Aqueous(NamedTuple):
    """What a solution gives. The last four fields are as in `Phases`."""

    ln_activity: Array  # of the water
    guests: Mapping[str, Array] = {}  # the fugacity of each dissolved guest, in Pa
    ln_salts: Array | float = 0.0
    ln_solutes: Array | float = 0.0
    dissolved: Array | None = None
    solute_terms: Array | None = None  # if given, the solution's `shift` says what they add to the log activity


class Solution(Part, ABC):
    """The activity of water, and the fugacity of a guest that is dissolved in it."""

    role = "solution"
    guests: ClassVar[Collection[str]] = ()  # the solutes that enter the cages

    @abstractmethod
    def __call__(self, feed: Feed, T: Array, p: Array, fugacity: Array, ln_ice: Array) -> Aqueous:
        """Under the fluid's `fugacity`. Ice forms where the activity of the water is above exp(`ln_ice`)."""


@dataclass(frozen=True)
class PureWater(Solution):
    """Water without solutes, in which the gas dissolves by Henry's law, or not at all."""

    gas_dissolves: bool = True

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"aqueous": ()}

    def __call__(self, feed: Feed, T: Array, p: Array, fugacity: Array, ln_ice: Array) -> Aqueous:
        x = water.dissolved(feed.in_fluid, fugacity, T, p) * self.gas_dissolves
        return Aqueous(water.ln_water_fraction(x), dissolved=x[:, : len(feed.gases)])


class Phases(NamedTuple):
    """All but the hydrate. Potentials are those of water, as μ/RT from the zero of the model's reference."""

    fugacity: Array  # of each guest, in Pa
    ice: Array
    liquid: Array
    ln_salts: Array  # what the salts take from the log activity of the water
    ln_solutes: Array  # and what all solutes take
    fluid: Array
    dissolved: Array | None = None  # mole fraction of each of `feed.gases` in the solution
    solute_terms: Array | None = None  # what a unit of each fitted parameter of the solution adds to `liquid`
    ln_K: Array | None = None  # as in State


@dataclass(frozen=True, eq=False, kw_only=True)
class Assembled(State):
    """The State of a `HydrateModel`. `assemble` makes that of other guests or fugacities by the same model."""

    others: Phases
    assemble: Callable[[Guests, Phases, Array, Array], "Assembled"]


def other_phases(
    fluid: Any, water: tuple[Array, Array], solution: Any, guests: Guests, feed: Feed, T: Array, p: Array
) -> Phases:
    """`water` is ice and the pure liquid. The user's own solutes add their effect to that of the `solution`."""
    if isinstance(feed.promoter, OwnName) and not feed.promoter.species.Tc:  # a fitted liquid, apart from the fluid
        found = feed.promoter.species.beside(fluid(replace(feed, promoter=None), T, p), T, p)
    else:
        found = fluid(feed, T, p)
    if isinstance(found, np.ndarray):  # a user's function may give the fugacities alone
        found = Fluid(found, np.full(len(T), "L-V" if feed.promoter else "V"))
    (ice, pure), known = water, feed.without_own_solutes()
    aqueous = solution(known, T, p, found.fugacity, ice - pure)
    if not isinstance(aqueous, Aqueous):  # a user's function may give the log activity alone
        aqueous = Aqueous(np.asarray(aqueous, dtype=float))
    if known is not feed:
        ratios = zip(feed.solutes, feed.solute_ratio().T, strict=True)
        own = sum(name.species.ln_water_activity(ratio) for name, ratio in ratios if isinstance(name, OwnName))
        aqueous = aqueous._replace(ln_activity=aqueous.ln_activity + own, ln_solutes=aqueous.ln_solutes + own)
    fugacity, zero = found.fugacity, np.zeros(len(T))
    if guests != feed.in_fluid:
        by_name = dict(zip(feed.in_fluid, fugacity.T, strict=True)) | dict(aqueous.guests)
        fugacity = np.array([by_name[guest] for guest in guests]).reshape(len(guests), len(T)).T
    return Phases(
        fugacity=fugacity,
        ice=ice,
        liquid=pure + aqueous.ln_activity,
        ln_salts=zero + aqueous.ln_salts if feed.solutes else zero,
        ln_solutes=zero + aqueous.ln_solutes if feed.solutes else zero,
        fluid=found.phases,
        dissolved=aqueous.dissolved,
        solute_terms=aqueous.solute_terms,
        ln_K=getattr(found, "ln_K", None),
    )
