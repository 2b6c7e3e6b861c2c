"""One model made of four parts. The papers' models and the joint one are each a choice of parts."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from hydratelib import _kit
from hydratelib.composition.names import UnknownSpecies, identity, recognise
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.species import OwnName, row_of

from .fluids.flash import one_phase, split
from .model import Caveat, Model, State
from .parts import Assembled, CubicFluid, Flash, FromFunction, Guests, Langmuir, Part, Phases, other_phases
from .species import Species

ROLES = ("fluid", "constants", "reference", "solution")
_NOT_IN_PARTS = ("state", "phases", "assemble", "occupancies", "volume", "check", "caveats")


class HydrateModel(Model):
    """A hydrate model made of four parts. Each is a name, an object, or a model whose part is meant.

    Parameters
    ----------
    fluid
        The guests' fugacities: "PR", "SRK", or a function of (feed, T, p) that gives them in Pa, (point, species).
    constants
        The Langmuir constants: a named set such as "munck", or a function of (guest, structure, T) in 1/Pa.
    reference
        The empty lattice with its ice and pure water, such as "khan".
    solution
        The activity of water and the fugacity of a dissolved guest, such as "joint".
    species : sequence of Species, optional
        The user's own, which this model alone knows.

    Notes
    -----
    Hydrate is stable where, with ν cages of each kind for a water molecule::

        μ_lattice − RT Σ_cages ν ln(1 + Σ_guests C f) < min(μ_ice, μ_water + RT ln a)

    The reference gives each μ, the constants C, the fluid f and the solution a. `status` is "ok" only for the four
    parts of one published model, since no one has validated another mix.

    Examples
    --------
    >>> import hydratelib as hl
    >>> in_brine = hl.get_model("khan").replace(solution="joint")
    >>> round(hl.equilibrium("CH4", p=5e6, promoter="MCH", aqueous={"NaCl": 0.05}, model=in_brine).T)
    282
    """

    fluid: Any  # a subclass gives each part as a field or as a property
    constants: Any
    reference: Any
    solution: Any
    species: ClassVar[tuple[Species, ...]] = ()

    def __init__(
        self, *, fluid: Any, constants: Any, reference: Any, solution: Any, species: Sequence[Species] = ()
    ) -> None:
        get_part = _kit.module("calls.models").get_part  # the table of names stands above the papers that it names
        given = zip(ROLES, (fluid, constants, reference, solution), strict=True)
        vars(self).update({role: get_part(role, part) for role, part in given}, species=_checked_species(species))
        offered = self.reference.structures()
        if not set(offered) & set(self._cages.structures):
            mine, theirs = ", ".join(self._cages.structures), ", ".join(offered)
            raise InputError(f"constants: these are for {mine}, and the reference has only {theirs}. Replace both.")
        sources = [part.model for part in self._parts() if hasattr(part, "model")] or [Model]
        for limits in ("T_limits", "p_limits"):
            lows, highs = zip(*(getattr(source, limits) for source in sources), strict=True)
            vars(self)[limits] = max(lows), min(highs)
        base = self.base
        vars(self)["T_step"] = min(source.T_step for source in sources)
        vars(self).update(name=base.name if base else "mixed", stand_ins=(base or Model).stand_ins)
        for own in self.species:
            self.check_new(own)

    def __setattr__(self, name: str, value: Any) -> None:
        if type(self) is HydrateModel:
            raise dataclasses.FrozenInstanceError("a model cannot be changed. `replace` makes a new one.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        swapped = f" with another {' and '.join(self.swapped)}" if self.base and self.swapped else ""
        return f"HydrateModel({self.name}{swapped}{''.join(f', {own}' for own in self.species)})"

    def replace(self, **changes: Any) -> "HydrateModel":
        """A new model with other parts or `species`, as in `replace(fluid="PR")`."""
        given = {name: getattr(self, name) for name in (*ROLES, "species")}
        if wrong := sorted(set(changes) - set(given)):
            raise InputError(f"{wrong[0]}: a model has no such part. Choose from {', '.join(given)}.")
        if own := [name for name in _NOT_IN_PARTS if getattr(type(self), name) is not getattr(HydrateModel, name)]:
            raise InputError(f"model: {type(self).__name__} has its own `{own[0]}`, which a new model would lose.")
        new = HydrateModel(**given | changes)
        share = getattr(self.fluid, "promoter_fraction", None)
        if share and isinstance(changes.get("fluid"), str):  # another equation of state, for the same feed
            return new.replace(fluid=dataclasses.replace(new.fluid, promoter_fraction=share))
        return new

    def own_species(self) -> tuple[Species, ...]:
        return self.species

    @property
    def base(self) -> Any:
        """The published model that the reference comes from, or None."""
        return getattr(self.reference, "model", None)

    @property
    def swapped(self) -> list[str]:
        """The parts that are not those of `base`."""
        if self.base is self:
            return []
        return [role for role in ROLES if not self.base or getattr(self, role) != getattr(self.base, role)]

    @property
    def _cages(self) -> Langmuir:
        return self.constants if hasattr(self.constants, "loading") else FromFunction(self.constants)

    def _parts(self) -> list[Part]:
        return [part for part in (self._cages, self.reference, self.solution, self.fluid) if hasattr(part, "role")]

    # The balance

    def guests_of(self, feed: Feed) -> Guests:
        """The species that enter the cages: from the fluid, and then from the solution."""
        dissolved = [name for name in feed.solutes if name in getattr(self.solution, "guests", ())]
        return tuple(filter(self._cages.holds, (*feed.in_fluid, *dissolved)))

    def phases(self, feed: Feed, T: Array, p: Array, split: Flash | None = None) -> Phases:
        """All but the hydrate. `split` takes the place of the full flash."""
        fluid = self.fluid if split is None else partial(self.fluid, divide=split)
        return other_phases(fluid, self.reference.water(T, p), self.solution, self.guests_of(feed), feed, T, p)

    def assemble(self, guests: Guests, others: Phases, T: Array, p: Array) -> Assembled:
        """Add the hydrates to the other phases."""
        cages, reference = self._cages, self.reference
        structures = [name for name in reference.structures(guests) if name in cages.structures]
        loading = cages.loading(guests, structures, T, p, others.fugacity)
        terms = others.solute_terms
        return Assembled(
            guests=guests,
            loading=loading,
            lattice=reference(guests, loading, T, p),
            ice=others.ice,
            liquid=others.liquid if terms is None else others.liquid + self.solution.shift(terms),
            fluid=others.fluid,
            molecules=cages.molecules(),
            ln_K=others.ln_K,
            others=others,
            assemble=self.assemble,
        )

    def state(self, feed: Feed, T: Array, p: Array) -> Assembled:
        return self.assemble(self.guests_of(feed), self.phases(feed, T, p), T, p)

    def rough_state(self, feed: Feed, T: Array, p: Array) -> Assembled:
        if type(self).state is not HydrateModel.state or not isinstance(self.fluid, CubicFluid):
            return self.state(feed, T, p)  # a user's own code has no short cut
        untested = one_phase if feed.ln_K is None else partial(split, start=feed.ln_K, test=False)
        return self.assemble(self.guests_of(feed), self.phases(feed, T, p, untested), T, p)

    def occupancies(self, state: State, structure: str) -> Array:
        return self._cages.occupancies(state, structure)

    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return self.reference.volume(self.guests_of(feed), structure, T, p, occupancy)

    # What it takes, and how far it can be trusted

    def check(self, feed: Feed) -> None:
        mixed, parts = self.swapped, self._parts()
        for part in parts:
            who = f"the {part.role} of this model" if mixed else f"model {self.name!r}"
            for argument, known in part.takes().items():
                given = feed.names(argument)
                if part.role == "constants" and argument == "aqueous":
                    given = tuple(name for name in given if name in getattr(self.solution, "guests", ()))
                if part.role != "reference":  # any cages can try a user's guest, but a lattice may be one guest's own
                    given = tuple(name for name in given if not isinstance(name, OwnName))
                self.refuse_others(feed, argument, given, known, who)
        for part in parts:
            part.check(feed)
        guests = self.guests_of(feed)
        if not guests:
            raise InputError(f"gas: {', '.join(feed.gases)} alone forms no hydrate in this model. Add a guest.")
        if set(self.reference.structures(guests)).isdisjoint(self._cages.structures):
            raise InputError("promoter: these constants are for structure H, which needs one. Give promoter='MCH'.")
        for name in feed.in_fluid:
            if isinstance(self.fluid, CubicFluid) and not isinstance(name, OwnName) and not _has_critical_point(name):
                raise UnknownSpecies("gas", name)

    def check_new(self, own: Species) -> None:
        """Refuse a user's species that takes the name of one of the model's, or whose `kij` names no gas."""
        name, others = recognise(own.name), [identity(other.name) for other in self.species if other is not own]
        known = {item for part in self._parts() for items in part.takes().values() for item in items}
        in_use = name in known and (self._cages.holds(str(name)) or not _has_critical_point(str(name)))
        if in_use or identity(own.name) in others:
            remedy = "Give yours another name; `hydratelib fit guest` refits a guest of the joint model."
            raise InputError(f"species: model {self.name!r} has parameters for {name or own.name}. {remedy}")
        for other in own.kij or ():
            if identity(other) not in others and (identity(other) == "H2O" or not _has_critical_point(identity(other))):
                raise InputError(f"kij: {other!r} is no gas that the equation of state has. Check the name.")

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """Those of the mix, of each part, and of the user's species."""
        if swapped := self.swapped:
            what = f"model {self.name!r} with another {' and '.join(swapped)}" if self.base else "this mix of parts"
            yield True, f"no one has validated {what}"
            yield "constants" in swapped, "constants hold only with the lattice that they were fitted to"
        for part in self._parts():
            yield from part.caveats(feed.without_own_solutes(), T, p, state)
        for name in feed.own():
            if name.species not in getattr(self.base, "species", ()):  # else the reference was fitted to it
                yield from name.species.caveats(feed, T, p, state)

    def margin(self, feed: Feed, T: Array, p: Array, state: State, slope: Array, side: str = "warm") -> Array:
        if self.base is self or self.swapped:
            return super().margin(feed, T, p, state, slope, side)
        margin = self.base.margin(feed, T, p, state, slope, side)
        for name in feed.own():
            margin = np.hypot(margin, name.species.errors(self, feed, T, p, state) / slope)
        return margin


def _has_critical_point(name: str) -> bool:
    return "Tc" in row_of("species", name)


def _checked_species(species: Any) -> tuple[Species, ...]:
    listed = tuple(species) if isinstance(species, list | tuple) else (species,)
    for own in listed:
        if not isinstance(own, Species):
            raise InputError(f"species: give a list of hl.Species, not {own!r:.60}.")
        if not own.arguments:
            raise InputError(f"species: {own} needs `kihara` and a critical point, or hl.fit_guest or hl.fit_solute.")
    return listed
