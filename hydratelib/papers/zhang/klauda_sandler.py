"""The fugacity model of Klauda & Sandler (2000), as Zhang et al. restate it in their eqs. 1-6."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydratelib.core.constants import ATM, T0, Array, R
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.hydrate_model import HydrateModel
from hydratelib.physics.lattice import klauda_sandler_volume, tse
from hydratelib.physics.model import Caveat, State, outside
from hydratelib.physics.parts import CubicFluid, Guests, OfModel, PureWater, Reference
from hydratelib.physics.reference import ReferenceState

from .langmuir_sets import klauda_sandler


def lattices() -> list[tuple[str, str]]:
    """The (structure, guest) pairs that have a vapour pressure of their empty lattice."""
    names = [name.split() for name, row in parameters("klauda2000").items() if "A" in row and " " in name]
    return [(structure, guest) for structure, guest in names]


def ln_vapour_pressure(phase: str, T: Array | float) -> Array:
    """Klauda and Sandler's vapour pressure of water, ln(p/Pa) = A ln T + B/T + C + D T (Zhang et al., eq. 5).

    Parameters
    ----------
    phase : str
        "ice", "liquid", or a guest's empty lattice such as "sI CH4".
    T : array_like
        In K.

    Examples
    --------
    >>> round(float(np.exp(ln_vapour_pressure("sI CH4", 273.15))))  # Pa
    1447
    """
    c = parameters("klauda2000")[phase]
    return c["A"] * np.log(T) + c["B"] / T + c["C"] + c["D"] * T


def _volume(phase: str, T: Array, p: Array) -> Array:
    c = parameters("klauda2000")[phase]
    if phase == "ice":
        return c["v0"] + c["v1"] * T + c["v2"] * T**2
    if phase == "liquid":
        return np.exp(c["v0"] + c["vT"] * (T - T0) + c["vp"] * (p - ATM) + c["vp2"] * (p - ATM) ** 2)
    structure = phase.split()[0]
    return klauda_sandler_volume(structure, tse(structure, T), p)


def ln_fugacity(phase: str, T: Array, p: Array) -> Array:
    """ln(f/Pa) of water in a pure phase (eqs. 2-4); the saturated vapour is ideal."""
    ln_saturation = ln_vapour_pressure(phase, T)
    return ln_saturation + _volume(phase, T, p) * (p - np.exp(ln_saturation)) / (R * T)


def as_reference_state(structure: str, guest: str, phase: str) -> ReferenceState:
    """The same empty lattice as Δμ0, Δh0 and Δcp against "ice" or "liquid". Only a constant Δv is inexact."""
    table, lattice, at = parameters("klauda2000"), f"{structure} {guest}", (np.array(T0), np.array(0.0))
    A, B, D = (table[lattice][key] - table[phase][key] for key in "ABD")
    dmu0 = R * T0 * (ln_vapour_pressure(lattice, T0) - ln_vapour_pressure(phase, T0))
    dv = float(_volume(lattice, *at) - _volume(phase, *at))
    return ReferenceState(dmu0, R * (B - A * T0 - D * T0**2), -R * (A + 2 * D * T0), -2 * R * D, dv)


class VapourPressures(OfModel, Reference):
    """Water's fugacity in each phase, and in each guest's own empty lattice (eqs. 2-5)."""

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"gas": list(dict.fromkeys(guest for _, guest in lattices())), "promoter": ()}

    def check(self, feed: Feed) -> None:
        if len(feed.gases) > 1 or "THF" in feed.solutes:
            raise InputError("gas: model 'klauda_sandler' is for single guests. Use the default model for a mixture.")

    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        return [structure for structure, guest in lattices() if guest in guests] if guests else ("sI", "sII")

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        return ln_fugacity("ice", T, p), ln_fugacity("liquid", T, p)

    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        return {structure: ln_fugacity(f"{structure} {guests[0]}", T, p) for structure in loading}

    def volume(self, guests: Guests, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return _volume(f"{structure} {guests[0]}", T, p)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        yield from outside(T, p, (240, 305), 50e6)
        yield state.fluid == "L", "the model was fitted to gaseous guests"
        yield (state.ice < state.liquid) & ("N2" in feed.gases), "over ice its boundary of N2 turns back on itself"


@dataclass(frozen=True)
class KlaudaSandler(HydrateModel):
    """Single guests, each with its own empty lattice. Peng-Robinson gas, and γ = 1 for the water."""

    name = "klauda_sandler"
    p_limits = (1e-2, 5e8)
    fluid = CubicFluid(peng_robinson)
    constants = staticmethod(klauda_sandler)
    reference = property(VapourPressures)
    solution = PureWater()
