"""What a model provides, and the balance of water's chemical potential that all of them share."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from hydratelib.composition import MOST, make_feed
from hydratelib.composition.names import MINOR, UnknownSpecies, knowing, listed_names, recognise
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import Minor
from hydratelib.core.status import Caveat as Caveat

from .cages import occupancy, stabilisation
from .fluids.flash import MIN_PROMOTER

MATTERS = 0.25  # K: a doubt counts from here, about the default model's own mean error on single guests
_SLOPES = (0.004, 0.012)  # −∂drive/∂T in 1/K over ice and over liquid, on the low side, so that effects come out large


@dataclass(frozen=True, eq=False)
class State:
    """All phases at n points (T, p). Potentials are those of water, as μ/RT from any one zero."""

    guests: tuple[str, ...]
    loading: Mapping[str, Array]  # a structure: Langmuir constant times fugacity, (n, cage, guest)
    lattice: Mapping[str, Array]  # a structure: the potential of its empty lattice
    ice: Array
    liquid: Array  # the aqueous solution
    fluid: Array  # the phases of the guest fluid: V, L, L-V or L-L
    molecules: Mapping[str, Array] = field(default_factory=dict)  # in a filled cage, (cage, guest); else 1
    ln_K: Array | None = None  # ln(y/x) of the fluid's two phases, (n, gas); NaN where it has one

    def hydrate(self) -> Array:
        """The potential in each filled lattice, (structure, n)."""
        return self._hydrate.copy()

    @cached_property
    def _hydrate(self) -> Array:
        return np.array([mu - stabilisation(name, self.loading[name]) for name, mu in self.lattice.items()])

    def drive(self) -> Array:
        """The balance: positive where some hydrate is stable, zero on the phase boundary."""
        return np.minimum(self.ice, self.liquid) - self._hydrate.min(axis=0)


class Model(ABC):
    """A hydrate model. Subclasses are frozen dataclasses, so they are immutable and can be pickled."""

    name: ClassVar[str]
    T_limits: ClassVar[tuple[float, float]] = (120.0, 370.0)  # K: where the solver may look
    p_limits: ClassVar[tuple[float, float]] = (1e-2, 1e9)  # Pa
    stand_ins: ClassVar[Mapping[str, Minor]] = MINOR  # for the components that the model does not have
    T_step: ClassVar[float] = 40.0  # K: its longest step, which must not leap over the range where hydrate is stable

    @abstractmethod
    def check(self, feed: Feed) -> None:
        """Raise InputError for a feed that the model has no parameters for."""

    def own_species(self) -> tuple[Any, ...]:
        """The `Species` of the user's that this model holds."""
        return ()

    def feed(
        self, gas: Composition, aqueous: Composition | None = None, promoter: str | None = None, **conditions: Array
    ) -> tuple[Feed, tuple[int, ...]]:
        """`make_feed` and `check`: the door for a user's composition."""
        with knowing(self.own_species()):
            try:
                feed, shape = make_feed(gas, aqueous, promoter, self.stand_ins, **conditions)
            except UnknownSpecies as error:
                raise self.explain(error) from None
            self.check(feed)
        return feed, shape

    def explain(self, error: UnknownSpecies) -> UnknownSpecies:
        """The same refusal, with the list of what this model takes."""
        argument, name, _ = error.args
        gases, solutes = ((str(name),) if argument == role else () for role in ("gas", "aqueous"))
        none = np.empty((0, 1))
        try:
            self.check(Feed(gases, none, solutes, none, str(name) if argument == "promoter" else None))
        except InputError as fuller:
            return fuller if isinstance(fuller, UnknownSpecies) else error
        return error

    @abstractmethod
    def state(self, feed: Feed, T: Array, p: Array) -> State:
        """The phases at each point, in equilibrium or not."""

    def rough_state(self, feed: Feed, T: Array, p: Array) -> State:
        """A cheaper `state`, exact where the guest fluid is one phase or splits as `feed.ln_K` suggests."""
        return self.state(feed, T, p)

    def occupancies(self, state: State, structure: str) -> Array:
        """The occupancies that go with the hydrate's potential, (n, cage, guest)."""
        return occupancy(state.loading[structure])

    @abstractmethod
    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        """Of the hydrate, in m³ a mole of water. `occupancy` is (n, cage, guest)."""

    @abstractmethod
    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The ways in which points lie outside the validated range."""

    def margin(self, feed: Feed, T: Array, p: Array, state: State, slope: Array, side: str = "warm") -> Array:
        """From T to the end of its 95 % interval, where `slope` is ∂drive/∂T. NaN for a model that gives none.

        The "cold" side differs from the warm one only for a gas known by its gravity.
        """
        return np.full(len(T), np.nan)

    def allow(
        self, feed: Feed, gases: Collection[str], solutes: Collection[str] = (), promoters: Collection[str] = ()
    ) -> None:
        """Refuse any species beyond these, so that none is accepted and then ignored."""
        for argument, known in {"gas": gases, "aqueous": solutes, "promoter": promoters}.items():
            self.refuse_others(feed, argument, feed.names(argument), known, f"model {self.name!r}")

    def refuse_others(
        self, feed: Feed, argument: str, given: Collection[str], known: Collection[str], who: str
    ) -> None:
        """`allow` for one argument. `who` is the model, or the part of it, that takes only the `known`."""
        if (name := next((name for name in given if name not in known), None)) is None:
            return
        if not recognise(name) or name not in listed_names(argument):
            raise UnknownSpecies(argument, name, known)
        remedy = f"It takes {', '.join(known)}." if known else "Leave it out, or use the default model."
        if name in MINOR and MINOR[name].stand_in in known and len(feed.gases) > 1:
            remedy += f" {name} passes only as a minor component, up to {MOST:.0%} of the gas."
        if name == "c-C3H6" or (name in MINOR and MINOR[name].kind == "guest"):
            remedy += " hl.fit_guest adds a guest from a few measured points."
        named = next((other for other in feed.minor if feed.treated[other].stand_in == name), name)
        raise InputError(f"{argument}: {who} has no parameters for {named}. {remedy}")


def outside(T: Array, p: Array, T_range: tuple[float, float], p_max: float) -> Iterator[Caveat]:
    """The caveats of a box in T and p."""
    yield (T_range[0] > T) | (T_range[1] < T), f"T is outside {T_range[0]:g}-{T_range[1]:g} K"
    yield p > p_max, f"p is above {p_max / MPA:g} MPa"


def mixed_promoter(feed: Feed, state: State) -> Caveat:
    text = f"gas and promoter mix fully, and the liquid is taken as {MIN_PROMOTER:.0%} promoter"
    return (state.fluid == "L") & bool(feed.promoter), text


def matters(change: Array, state: State) -> Array:
    """Where this change of the balance is worth more than MATTERS, or could not be computed."""
    return ~(np.abs(change) <= MATTERS * np.where(state.ice < state.liquid, *_SLOPES))


def rescaled(state: State, factors: Mapping[str, Array | float]) -> Array:
    """The change of the balance if these guests' fugacities were multiplied by `factors`."""
    scale = np.column_stack([np.broadcast_to(factors.get(guest, 1.0), state.ice.shape) for guest in state.guests])
    loading = {name: values * scale[:, None] for name, values in state.loading.items()}
    return replace(state, loading=loading).drive() - state.drive()
