"""Structure II of hydrogen + THF, by the lattice-distortion model (Ghorbanzadeh et al., eqs. 1-13).

The paper prints few of its inputs. What stands in for them is all made here:

- Δμ0 and Δh0 of H2 are those of Ballard & Sloan's sII lattice, to which Khan's H2 potential belongs.
- H2's exp-6 potential has the position and shape of Khan's well. Khan counts one shell and this model three,
  so the depth is scaled until both give the small cage the same Langmuir constant at 273.15 K.
- THF always fills the large cages, so its Δμ0 and its well depth cannot be told apart. It takes the Δμ0 of H2
  and the core and size of propane; its depth and Δh0 are calibrated on the two THF + water points.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import ATM, T0, Array, Index, R
from hydratelib.core.errors import InputError, numbers, unknown, within
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Versioned, parameters
from hydratelib.core.roots import find_root
from hydratelib.physics import water
from hydratelib.physics.cages import Exp6, Kihara, checked_potential, langmuir, occupancy, printed_kihara, shells_of
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.hydrate_model import HydrateModel
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.model import Caveat, State, outside
from hydratelib.physics.parts import Aqueous, CubicFluid, Langmuir, OfModel, Reference, Solution
from hydratelib.physics.reference import Radii, ballard_reference, distorted_shells, usual_reference

from .liquids import get_liquid
from .liquids.base import Liquid

Pair = tuple[float, float]

GUESTS = ("H2", "THF")
STOICHIOMETRIC = 1 / 18
FILLINGS = {"single": (1, 1), "cluster": (2, 4)}  # H2 molecules in a small and in a large cage


class Guests(NamedTuple):
    """The numbers that the paper takes from elsewhere. Pairs are (H2, THF); `hydrogen` is (small, large)."""

    hydrogen: tuple[Exp6, Exp6]
    thf: Kihara
    dmu0: Pair
    dh0: Pair


def hydrogen_potential(radii: Radii | None = None) -> Exp6:
    """Khan's well as an exp-6 potential, as deep as gives the small cage his Langmuir constant."""
    khan = printed_kihara()["H2"]
    target = langmuir(khan, shells_of("ballard2002", "sII")[0], T0)
    shells, shape = distorted_shells("sII", ballard_reference("sII")[0], radii)[0], Exp6.like(khan)

    def gap(depth: Array, _: Index) -> Array:
        return np.log(langmuir(replace(shape, epsilon=depth[0]), shells, np.array([T0])) / target)

    return replace(shape, epsilon=float(find_root(gap, np.array([shape.epsilon]), 1, 500, 0.05)[0]))


def mass_fraction(x: Array | float) -> Array | float:
    """Of THF in its solution, from the mole fraction."""
    ratio = parameters("species")["THF"]["M"] / parameters("species")["H2O"]["M"]
    return x * ratio / (x * ratio + 1 - x)


def _without_gas(liquid: Liquid, T: Array, p: Array, x: Array) -> tuple[Array, Array]:
    """As `LatticeDistortion.fluids`, with no H2 and no ice. A model's own ice point is a little off at the eutectic."""
    water, thf = liquid.fugacity(T, p, x).T
    return np.column_stack([np.zeros_like(thf), thf]), np.log(water / liquid.fugacity(T, p, 0.0)[:, 0])


def calibrated(
    liquid: Liquid, radii: Radii | None = None, depth: float = 1.0, dmu0: Pair | None = None, dh0: Pair | None = None
) -> Guests:
    """The stand-ins, with THF's depth and Δh0 such that this liquid meets THF hydrate's two melting points.

    Other stand-ins follow from other `radii`, a factor on the `depth` of H2's well, or the pairs `dmu0` and `dh0`.
    """
    from scipy.optimize import root

    points = [parameters("measurements/thf_hydrogen")[name] for name in ("melting point", "eutectic")]
    T, p, x = (np.array([point[key] for point in points]) for key in ("T", "p", "x_THF"))
    fluids = _without_gas(liquid, T, p, x)
    well, propane = hydrogen_potential(radii), Kihara.from_row(parameters("ballard2002")["C3H8"])
    well = replace(well, epsilon=depth * well.epsilon)
    mu, h = ballard_reference("sII")
    start = Guests((well, well), propane, dmu0 or (mu, mu), dh0 or (h, h))

    def guests(values: Array) -> Guests:
        return start._replace(thf=replace(start.thf, epsilon=float(values[0])), dh0=(start.dh0[0], float(values[1])))

    def balance(values: Array) -> Array:
        return LatticeDistortion(liquid, guests=guests(values), radii=radii).drive_of_thf_alone(T, p, *fluids)

    solution = root(balance, [start.thf.epsilon, start.dh0[1]], tol=1e-11)
    if not np.abs(solution.fun).max() < 1e-9:
        culprit = "radii: in these cages" if radii else "liquid: with these parameters"
        raise InputError(f"{culprit} {liquid.name} cannot meet THF hydrate's melting points. Check them.")
    return guests(solution.x)


def _check_inputs(guests: Guests, radii: Radii | None) -> None:
    if not isinstance(guests, Guests):
        raise InputError(f"guests: give what `calibrated` returns, not {guests!r:.60}.")
    for potential in (*guests.hydrogen, guests.thf):
        checked_potential("guests", potential, any_depth=True)  # `calibrated` searches over the depth
    try:
        shells = distorted_shells("sII", guests.dmu0[1], radii)
    except KeyError as error:
        raise InputError(f"radii: {error} is missing. Give them as `read_radii` does.") from None
    within("radii", shells[0][0][0], 2e-10, 1e-9, "m")


_stand_ins = lru_cache(maxsize=64)(calibrated)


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
        self, guests: tuple[str, ...], structures: Sequence[str], T: Array, p: Array, fugacity: Array
    ) -> dict[str, Array]:
        return {"sII": self.model.loading(T, fugacity, self.model.swollen(T, fugacity))}

    def molecules(self) -> Mapping[str, Array]:
        return {"sII": self.model.molecules}


class DistortedLattice(_NeedsTHF, Reference):
    """Eqs. 9-13. Ice is the zero."""

    def structures(self, guests: tuple[str, ...] | None = None) -> Sequence[str]:
        return ("sII",)

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        over_ice, over_liquid = (usual_reference("sII", 0, 0, ice).potential(T, p) for ice in (True, False))
        return np.zeros_like(T), over_ice - over_liquid

    def __call__(self, guests: tuple[str, ...], loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        Z = self.model.composition(loading["sII"])
        return {"sII": self.model.lattice(Z, self.model.mixed_reference(Z), T, p)}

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


@dataclass(frozen=True)
class LatticeDistortion(Versioned, HydrateModel):
    """Hydrogen over a THF solution, in a lattice whose cages swell with its guests (eqs. 1-13).

    Parameters
    ----------
    liquid : str or Liquid
        The paper's "GV-SSAFT", "NRTL", "PR", "PRSV-WS" or "DPTG", or such a model with other parameters. The default
        is "NRTL-Poynting", which alone both feels pressure and stays one liquid from 1 to 13 mol % THF; but `guests`
        that were calibrated on GV-SSAFT keep it.
    A, B, A_h : float
        The excess term of Δμ0, and one of Δh0, which the paper mentions but does not print. In J/mol.
    filling : str
        "single", or "cluster" for two H2 in a small cage and four in a large one. A cluster enters eq. 3 as one
        guest; unless `guests` says otherwise it feels the cage as one molecule does.
    guests, radii
        Replace the stand-ins for the guests (see `calibrated`), and for α and β.

    Notes
    -----
    With Z the water-free mole fractions in the hydrate, H2 as 1, and R the radius of a shell of a cage::

        Δμ0 = Σ Z_i Δμ0_i + Z1 Z2 [A + B (Z1 − Z2)],    Δh0 = Σ Z_i Δh0_i + Z1 Z2 A_h,    R = α + β Δμ0

    Examples
    --------
    >>> import hydratelib as hl
    >>> round(hl.equilibrium("H2", p=5e6, aqueous={"THF": 0.19}, model=LatticeDistortion("GV-SSAFT")).T, 1)
    279.4
    """

    liquid: str | Liquid = ""
    A: float = 0.0
    B: float = 0.0
    filling: str = "single"
    guests: Guests | None = None
    radii: Radii | None = None
    A_h: float = 0.0

    name = "lattice_distortion"
    T_limits = (240.0, 340.0)
    T_step = 3.0  # K: with a large Δh0, the hydrate is stable against ice in a narrow window only
    p_limits = (1.0, 3e8)
    fluid = CubicFluid(peng_robinson)
    constants = property(SwellingCages)
    reference = property(DistortedLattice)
    solution = property(THFSolution)

    def __post_init__(self) -> None:
        if self.filling not in FILLINGS:
            raise unknown("filling", self.filling, FILLINGS)
        if self.radii and not self.guests:
            raise InputError("radii: the stand-in potentials are for other radii. Give `guests` too, by `calibrated`.")
        for name in ("A", "B", "A_h"):
            numbers(name, getattr(self, name))
        if self.guests:
            _check_inputs(self.guests, self.radii)
        if self.liquid == "":
            of_saft = self.guests and replace(self, liquid="GV-SSAFT")._melts_within(0.05)
            object.__setattr__(self, "liquid", "GV-SSAFT" if of_saft else "NRTL-Poynting")
        get_liquid(self.liquid)

    def _melts_within(self, kelvin: float) -> bool:
        """Whether the guests suit the liquid, as judged by the measured melting point of THF's own hydrate."""
        point = parameters("measurements/thf_hydrogen")["melting point"]
        T, p, x = point["T"] + np.array([-kelvin, kelvin]), np.full(2, point["p"]), np.full(2, point["x_THF"])
        cold, warm = self.drive_of_thf_alone(T, p, *_without_gas(get_liquid(self.liquid), T, p, x))
        return bool(cold > 0 > warm)

    @property
    def inputs(self) -> Guests:
        return self.guests or _stand_ins(get_liquid(self.liquid))

    @property
    def molecules(self) -> Array:
        return np.column_stack([FILLINGS[self.filling], (1, 1)])

    def _dmu0_of_thf(self, T: Array) -> Array:
        return np.full(len(T), self.inputs.dmu0[1], dtype=float)

    def loading(self, T: Array, fugacity: Array, dmu0: Array) -> Array:
        """C f in cages that have swollen to Δμ0 (eqs. 4-8). THF does not fit the small cage."""
        (small, large), guests = distorted_shells("sII", dmu0, self.radii), self.inputs
        hydrogen = [langmuir(guests.hydrogen[0], small, T), langmuir(guests.hydrogen[1], large, T)]
        thf = [np.zeros_like(T), langmuir(guests.thf, large, T)]
        return np.transpose([hydrogen, thf]) * fugacity[:, None, :]

    def composition(self, loading: Array) -> Array:
        """Z, the water-free mole fractions in the hydrate (eq. 13)."""
        amounts = STRUCTURES["sII"].nu @ (occupancy(loading) * self.molecules)
        return amounts / amounts.sum(axis=1, keepdims=True)

    def excess(self, Z_H2: Array) -> Array:
        """The part of Δμ0 that is not linear in the composition (eq. 12)."""
        return Z_H2 * (1 - Z_H2) * (self.A + self.B * (2 * Z_H2 - 1))

    def mixed_reference(self, Z: Array) -> Array:
        """Δμ0 of the mixed hydrate (eqs. 10, 11)."""
        return Z @ self.inputs.dmu0 + self.excess(Z[:, 0])

    def dissolved(self, feed: Feed, T: Array, p: Array, ln_ice: Array) -> tuple[Array, Array]:
        """The fugacity of THF, and the log activity of the water. H2 does not dissolve."""
        liquid, fed = get_liquid(self.liquid), thf_fraction(feed)
        pure = np.log(liquid.fugacity(T, p, 0.0)[:, 0])

        def ln_activity(x: Array, i: Index) -> Array:
            return np.log(liquid.fugacity(T[i], p[i], x)[:, 0]) - pure[i]

        x = water.freeze_out(ln_activity, fed, ln_ice, STOICHIOMETRIC)
        solution = liquid.fugacity(T, p, x)
        # Where ice has formed it sets the activity; the solution as fed stays a hair above, which marks it.
        return solution[:, 1], np.log(solution[:, 0]) - pure + np.where(x > fed, 1e-11, 0)

    def fluids(self, feed: Feed, T: Array, p: Array) -> tuple[Array, Array]:
        """The fugacities of H2 and THF, and the log activity of the water."""
        ice, pure = self.reference.water(T, p)
        thf, ln_activity = self.dissolved(feed, T, p, ice - pure)
        return np.column_stack([self.fluid(feed, T, p).fugacity, thf]), ln_activity

    def swollen(self, T: Array, fugacity: Array) -> Array:
        """The Δμ0 at which the cages hold just the guests that make this Δμ0 (eqs. 5 and 11)."""

        def gap(dmu0: Array, i: Index) -> Array:
            return self.mixed_reference(self.composition(self.loading(T[i], fugacity[i], dmu0))) - dmu0

        return find_root(gap, self._dmu0_of_thf(T), 0, 4000, slope=-1, tolerance=1e-9)

    def lattice(self, Z: Array, dmu0: Array, T: Array, p: Array) -> Array:
        """μ/RT of the empty lattice above ice (eq. 9)."""
        dh0 = Z @ self.inputs.dh0 + self.A_h * Z.prod(axis=1)
        return usual_reference("sII", dmu0, dh0, ice=True).potential(T, p)

    def filled(self, T: Array, p: Array, fugacity: Array, ln_activity: Array, dmu0: Array) -> State:
        """The state for a given Δμ0, whether or not eq. 11 holds."""
        loading, (ice, pure) = self.loading(T, fugacity, dmu0), self.reference.water(T, p)
        lattice = {"sII": self.lattice(self.composition(loading), dmu0, T, p)}
        vapour, molecules = np.full(len(T), "V"), {"sII": self.molecules}
        return State(GUESTS, {"sII": loading}, lattice, ice, pure + ln_activity, vapour, molecules)

    def measured_reference(self, feed: Feed, T: Array, p: Array) -> tuple[Array, Array]:
        """The Δμ0 that makes each measured point an equilibrium, and Z there: the paper's iteration."""
        fugacity, ln_activity = self.fluids(feed, T, p)

        def drive(dmu0: Array, i: Index) -> Array:
            return self.filled(T[i], p[i], fugacity[i], ln_activity[i], dmu0).drive()

        dmu0 = find_root(drive, self._dmu0_of_thf(T), 0, 4000, -1 / (R * T0), max_step=200, tolerance=1e-12)
        return dmu0, self.composition(self.loading(T, fugacity, dmu0))

    def drive_of_thf_alone(self, T: Array, p: Array, fugacity: Array, ln_activity: Array) -> Array:
        """Positive where THF's own hydrate is stable against the solution."""
        state = self.filled(T, p, fugacity, ln_activity, self._dmu0_of_thf(T))
        return state.liquid - state.hydrate()[0]

    def melting_point(self, x: Array) -> Array:
        """Of THF's own hydrate at 1 atm, in solutions of these mole fractions. NaN if there is none below 300 K."""
        x = np.array(x, dtype=float, ndmin=1)

        def drive(T: Array, i: Index) -> Array:
            p = np.full(len(T), ATM)
            return self.drive_of_thf_alone(T, p, *_without_gas(get_liquid(self.liquid), T, p, x[i]))

        return find_root(drive, np.full(len(x), T0), self.T_limits[0], 300, slope=-0.005, max_step=5)
