"""A substance of the user's own: a guest, a promoter or a solute that no model has."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from hydratelib.composition.names import checked_name, identity, spellings_of
from hydratelib.core.constants import ATM, T0, Array
from hydratelib.core.errors import InputError, within
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen
from hydratelib.core.species import OwnName
from hydratelib.core.status import Caveat

from .cages import Kihara, Shells, cage_constants, checked_potential
from .model import State, matters, rescaled

_RANGES = {  # wide enough for any guest or solute, and narrow enough to catch another unit
    "Tc": (2.0, 1500.0, "K"),
    "pc": (1e5, 3e7, "Pa"),
    "omega": (-0.5, 2.0, "a pure number"),
    "molar_mass": (1e-3, 1.0, "kg/mol"),
    "core": (0.0, 2.5e-10, "m"),
    "density": (200.0, 5000.0, "kg/m³"),
    "ions": (1, 6, "a count"),
}
_IN_COOLPROP = {"Tc": "Tcrit", "pc": "pcrit", "omega": "acentric", "molar_mass": "molar_mass"}


@dataclass(frozen=True)
class Species:
    """A substance that no model has, for `fit_guest`, `fit_solute` and `extract_reference`.

    Parameters
    ----------
    name : str
        What `gas`, `promoter` or `aqueous` will call it. Without a `molar_mass`, CoolProp is asked for its constants.
    Tc, pc, omega : float, optional
        The critical point and the acentric factor. A solute needs none, nor does a liquid promoter. [K, Pa]
    molar_mass : float, optional
        [kg/mol]
    core : float, optional
        The core radius of the Kihara potential that is to be fitted. [m]
    henry : float or mapping, optional
        Its fugacity over its mole fraction in water, near the hydrate's temperature, or as {T: value} at two or more
        temperatures. By default it does not dissolve. [Pa]
    kij : mapping, optional
        Its interaction with other gases in the equation of state, such as {"CH4": 0.1}. By default zero.
    density : float, optional
        Of a liquid promoter or a neat solute. [kg/m³]
    kihara : Kihara or (core, σ, ε/k), optional
        Its potential with water, if that is known. `model.replace(species=[...])` then takes it unfitted. [m, m, K]
    ions : int, default 1
        The particles that a solute makes in water: 2 for NaBr.

    Examples
    --------
    >>> round(Species("krypton").Tc)
    209
    """

    name: str
    _: KW_ONLY
    Tc: float | None = None
    pc: float | None = None
    omega: float | None = None
    molar_mass: float | None = None
    core: float | None = None
    henry: float | Mapping[float, float] | None = None
    kij: Mapping[str, float] | None = None
    density: float | None = None
    kihara: Kihara | None = None
    ions: int = 1

    def __post_init__(self) -> None:
        values = vars(self)  # the way past `frozen`
        values["name"] = checked_name(self.name)
        if self.molar_mass is None:
            values |= {key: value for key, value in _from_coolprop(self.name).items() if values[key] is None}
        for key, (low, high, unit) in _RANGES.items():
            if values[key] is not None:
                values[key] = within(key, values[key], low, high, unit)
        if self.ions % 1:
            raise InputError(f"ions: {self.ions:g} is no whole number. Give 2 for a salt like NaBr.")
        lacking = [key for key in ("Tc", "pc", "omega") if values[key] is None]
        if len(lacking) in (1, 2):
            raise InputError(f"{', '.join(lacking)}: missing for {self.name}. Give Tc, pc and omega, or none of them.")
        values |= {"ions": int(self.ions), "henry": _checked_henry(self.henry), "kij": _checked_kij(self.kij)}
        if self.kihara is not None:
            values["kihara"] = checked_potential("kihara", self.kihara)

    def __str__(self) -> str:
        return self.name

    @property
    def label(self) -> OwnName:
        """Its name in a `Feed`."""
        return OwnName(self)

    @property
    def arguments(self) -> tuple[str, ...]:
        """Where a model may take it: any of "gas", "promoter" and "aqueous"."""
        if not self.kihara or not self.Tc:
            return ()
        return ("gas", "promoter") if self.Tc > T0 else ("gas",)  # a promoter is a liquid

    def row(self, table: str) -> Mapping[str, Any]:
        """What the parameter table "species" or "henry" would hold of it."""
        if table == "species":
            critical = {"Tc": self.Tc, "pc": self.pc, "acentric": self.omega} if self.Tc else {}
            return {"M": self.molar_mass, **critical}
        if table != "henry" or self.henry is None:
            return {}
        if isinstance(self.henry, Mapping):
            slope, level = np.polyfit([1 / T for T in self.henry], [np.log(ATM / H) for H in self.henry.values()], 1)
        else:
            slope, level = 0.0, np.log(ATM / self.henry)
        return {"H1": level, "H2": slope, "H3": 0.0, "H4": 0.0, "v_inf": 0.0}

    def interaction(self, other: str) -> float:
        """k_ij with another component of the fluid."""
        return next((k for name, k in (self.kij or {}).items() if identity(name) == identity(other)), 0.0)

    def langmuir(self, structure: str, cages: Sequence[Shells], T: Array) -> Array:
        """Its Langmuir constants in these cages, in 1/Pa, (..., cage)."""
        assert self.kihara is not None
        return cage_constants(self.kihara, cages, T)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The ways in which points that hold it lie outside what is known of it."""
        yield matters(rescaled(state, {self.label: 0.0}), state), f"the potential of {self} was not fitted to points"

    def errors(self, model: Any, feed: Feed, T: Array, p: Array, state: State) -> Array:
        """How far the balance may be off for want of knowing it, at 95 %; NaN if that is not known."""
        return np.full(len(T), np.nan)


def _from_coolprop(name: str) -> dict[str, float]:
    from CoolProp import CoolProp

    wanted = {identity(spelling) for spelling in spellings_of(name)}
    for fluid in CoolProp.FluidsList():
        if not wanted.isdisjoint(map(identity, [fluid, *CoolProp.get_aliases(fluid)])):
            return {key: CoolProp.PropsSI(theirs, fluid) for key, theirs in _IN_COOLPROP.items()}
    raise InputError(f"name: CoolProp has no {name!r}. Give its molar_mass, and for a gas also Tc, pc and omega.")


def _checked_henry(henry: Any) -> float | Frozen[float] | None:
    def constant(value: Any) -> float:
        return within("henry", value, 1e6, 1e13, "Pa, as the fugacity over the mole fraction")

    if not isinstance(henry, Mapping):
        return None if henry is None else constant(henry)
    if len(henry) < 2:
        raise InputError("henry: give one number in Pa, or {T: value} at two temperatures or more.")
    by_temperature: dict[Any, float] = {within("henry's T", T, 230, 400, "K"): constant(H) for T, H in henry.items()}
    return Frozen(by_temperature)


def _checked_kij(kij: Any) -> Frozen[float] | None:
    """Its names are checked by the model, which alone knows the user's other species."""
    if kij is not None and not isinstance(kij, Mapping):
        raise InputError(f"kij: give a value for each other gas, such as {{'CH4': 0.1}}, not {kij!r:.60}.")
    if not kij:
        return None
    return Frozen({str(name): within(f"kij[{name!r}]", k, -1, 1, "a pure number") for name, k in kij.items()})
