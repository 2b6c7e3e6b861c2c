"""A user's species with what a fit found of it: its two numbers, their errors, and where they hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from hydratelib.core.constants import ANGSTROM, MPA, T0, Array, R
from hydratelib.core.errors import InputError, numbers
from hydratelib.core.feed import Feed
from hydratelib.core.status import Caveat
from hydratelib.physics.cages import Kihara, Shells
from hydratelib.physics.fluids.flash import Fluid
from hydratelib.physics.model import State, matters, rescaled
from hydratelib.physics.species import Species

_BEYOND = 0.5  # K: how far past the points a boundary that meets them may lie
_SQUEEZE = 20 * MPA  # above the points by this much, the volumes that are fitted to our guests move T by 0.25 K


@dataclass(frozen=True, kw_only=True)
class Fitted(Species):
    """`axes` are the half-axes of the 95 % ellipse about `values`. `doubt` says why the fit is not to be trusted."""

    values: tuple[float, ...]
    axes: tuple[tuple[float, ...], ...] = ()
    doubt: str = ""

    quantities: ClassVar[Mapping[str, str]]  # the name and the unit of each value
    bounds: ClassVar[Sequence[tuple[float, float]]] = ((-np.inf, np.inf), (-np.inf, np.inf))

    def __post_init__(self) -> None:
        super().__post_init__()
        if numbers("values", self.values).shape != (2,) or numbers("axes", self.axes).shape not in ((0,), (2, 2)):
            raise InputError(f"values: {self} needs two, and two axes of their errors.")

    def first_tries(self) -> list[tuple[float, ...]]:
        return [self.values]

    def at(self, values: Any) -> Self:
        return replace(self, values=tuple(map(float, values)))

    def in_place_of(self, other: Species, feed: Feed) -> Feed:
        """The feed with this species where it held the other."""
        renamed: dict[Any, Any] = {other.label: self.label}
        gases, solutes = (tuple(renamed.get(name, name) for name in names) for names in (feed.gases, feed.solutes))
        return replace(feed, gases=gases, solutes=solutes, promoter=renamed.get(feed.promoter, feed.promoter))

    def errors(self, model: Any, feed: Feed, T: Array, p: Array, state: State) -> Array:
        """By a small step along each axis, since the two numbers trade off along a curve."""
        step, squares, near = 1e-3, np.zeros(len(T)), replace(feed, ln_K=state.ln_K)
        for axis in self.axes:
            moved = self.at(np.add(self.values, np.multiply(step, axis)))
            squares += ((model.rough_state(moved.in_place_of(self, near), T, p).drive() - state.drive()) / step) ** 2
        return np.sqrt(squares)


@dataclass(frozen=True, kw_only=True)
class FittedGuest(Fitted):
    """σ and ε/k of a Kihara potential. `shares` has the least and the most of each gas among the points."""

    structures: tuple[str, ...]
    T_range: tuple[float, float]
    p_max: float
    shares: tuple[tuple[str, float, float], ...]

    quantities: ClassVar[Mapping[str, str]] = {"sigma": "angstrom", "epsilon": "K"}
    bounds: ClassVar[Sequence[tuple[float, float]]] = ((1.5, 6), (20, 900))

    def __post_init__(self) -> None:
        if self.Tc:
            vars(self)["kihara"] = Kihara(self.core or 0.0, self.values[0] * ANGSTROM, self.values[1])
        super().__post_init__()

    def first_tries(self) -> list[tuple[float, ...]]:
        """A Langmuir constant peaks in σ, so both sides are tried. A deep well makes sure of a slope to follow."""
        return [(self.values[0] + step, 1.1 * self.values[1]) for step in (0, -0.2, 0.15)] if self.Tc else [self.values]

    @property
    def forms_sH(self) -> bool:
        return "sH" in self.structures

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        acts = matters(rescaled(state, {self.label: 0.0}), state) | (feed.promoter == self.label)
        low, high = self.T_range
        yield acts & bool(self.doubt), f"the fit of {self} is doubtful"
        yield acts & ((low - _BEYOND > T) | (high + _BEYOND < T)), f"the points of {self} span {low:.1f}-{high:.1f} K"
        yield acts & (p > self.p_max + _SQUEEZE), f"the points of {self} end at {self.p_max / MPA:.3g} MPa"
        structure = np.array(list(state.lattice))[state.hydrate().argmin(axis=0)]
        yield acts & ~np.isin(structure, self.structures), f"{self} was fitted in {' and '.join(self.structures)} only"
        yield acts & self._in_another_gas(feed, state), f"{self} was not fitted in this gas"

    def _in_another_gas(self, feed: Feed, state: State) -> Array:
        """Where it would matter to bring any gas to a share that it has among the points."""
        ranges = {name: (least, most) for name, least, most in self.shares}
        is_promoter, was_promoter = feed.promoter == self.label, self.name not in ranges
        other = np.full(len(feed.y), is_promoter != was_promoter)
        for name, y in zip(feed.gases, feed.y.T, strict=True):
            nearest = np.clip(y, *ranges.get(str(name), (0, 0)))
            other |= matters(rescaled(state, {name: nearest / np.maximum(y, 1e-12)}), state)
        return other


@dataclass(frozen=True, kw_only=True)
class FittedLiquid(FittedGuest):
    """A promoter without a critical point: ln(C f) = a + b/T in the large cage. The first value is that at 0 °C."""

    quantities: ClassVar[Mapping[str, str]] = {"ln_Cf_at_0C": "1", "b": "K"}
    bounds: ClassVar[Sequence[tuple[float, float]]] = ((-10, 60), (-5e4, 5e4))

    @property
    def arguments(self) -> tuple[str, ...]:
        return ("promoter",)

    def langmuir(self, structure: str, cages: Sequence[Shells], T: Array) -> Array:
        constants = np.zeros((*np.shape(T), len(cages)))
        if structure in self.structures:
            constants[..., -1] = np.exp(self.values[0] + self.values[1] * (1 / T - 1 / T0))
        return constants

    def beside(self, gas: Fluid, T: Array, p: Array) -> Fluid:
        """The gas with this pure liquid. Its unknown fugacity counts as 1, which pressure raises by its volume."""
        volume = self.row("species")["M"] / self.density if self.density else 0.0
        fugacity = np.column_stack([gas.fugacity, np.exp(volume * p / (R * T))])
        phases = np.where(gas.phases == "V", "L-V", "L-L")
        return gas._replace(fugacity=fugacity, phases=phases)  # a split gas keeps its ln K, which the slopes need


@dataclass(frozen=True, kw_only=True)
class FittedSolute(Fitted):
    """ln a = −φ ln(1 + ions × ratio), with the osmotic coefficient φ = 1 + A s + B s², the same at any T.

    s is the particles' mole fraction, or for a salt its root. Beyond the strongest point φ keeps its value.
    """

    ratios: tuple[float, float]  # the least and the most moles a mole of water among the points
    from_freezing: bool

    quantities: ClassVar[Mapping[str, str]] = {"A": "1", "B": "1"}
    # Water grows more ideal as it warms from a solution's freezing point to that of hydrate. For MEG and methanol
    # that moves the balance to the warm side by about 0.3 (ln a)². This is a bound that is calibrated on those two.
    WARMING: ClassVar[float] = 0.4

    @property
    def arguments(self) -> tuple[str, ...]:
        return ("aqueous",)

    def _ideal(self, ratio: Array) -> Array:
        return -np.log1p(self.ions * ratio)

    def ln_water_activity(self, ratio: Array) -> Array:
        """At these moles of it a mole of water."""
        particles = self.ions * np.minimum(ratio, self.ratios[1])
        s = (particles / (1 + particles)) ** (0.5 if self.ions > 1 else 1)
        return self._ideal(ratio) * (1 + self.values[0] * s + self.values[1] * s**2)

    def _ratio(self, feed: Feed) -> Array:
        return feed.solute_ratio()[:, feed.solutes.index(self.label)]

    def _warming(self, feed: Feed) -> Array:
        return self.from_freezing * self.WARMING * self.ln_water_activity(self._ratio(feed)) ** 2

    def errors(self, model: Any, feed: Feed, T: Array, p: Array, state: State) -> Array:
        return np.hypot(super().errors(model, feed, T, p, state), self._warming(feed))

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        ratio, (least, most) = self._ratio(feed), self.ratios
        own = self.ln_water_activity(ratio)
        yield matters(own, state) & bool(self.doubt), f"the fit of {self} is doubtful"
        yield ratio > most * (1 + 1e-3), f"the solution is stronger than the points of {self}"
        excess = own - self._ideal(ratio)
        yield (ratio < least * (1 - 1e-3)) & matters(excess, state), f"the solution is weaker than the points of {self}"
        text = f"{self} was fitted to freezing points, which make so strong a solution too cold"
        yield matters(self._warming(feed), state), text
        others = 2 * (feed.solute_ratio().sum(axis=1) - ratio)  # about what they take from ln a, if they are salts
        yield matters(own, state) & matters(others, state), f"{self} was fitted without other solutes"
        yield (p > 100 * MPA) & matters(own, state), "solutions are validated to 100 MPa"
