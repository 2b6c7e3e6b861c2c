"""Structure H of methane + hydrogen + methylcyclohexane (Khan et al. 2015, eqs. 1-10)."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from hydratelib.composition.names import recognise
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, unknown
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen, parameters
from hydratelib.core.species import OwnName
from hydratelib.physics import water
from hydratelib.physics.cages import Kihara, cage_constants, checked_potential, printed_kihara, shells_of
from hydratelib.physics.fluids.cubic import EQUATIONS, Cubic, own_kij, srk
from hydratelib.physics.hydrate_model import HydrateModel
from hydratelib.physics.model import Caveat, State, outside
from hydratelib.physics.parts import CubicFluid, Guests, Langmuir, OfModel, PureWater, Reference

if TYPE_CHECKING:
    import pandas as pd

_SPECIES = ("CH4", "H2", "MCH")
_PAIRS = ("CH4-MCH", "H2-MCH", "CH4-H2")


def empty_lattice() -> dict[str, float]:
    """Tables 2 and 3, with the heat capacity of ice, as in Ballard & Sloan's model that the paper uses."""
    table2, table3 = parameters("published/khan_table2"), parameters("published/khan_table3")
    return {**parameters("ballard2002")["ice"], **table2["sH"], **table3["sH"]}


class KiharaCages(OfModel, Langmuir):
    """The model's potentials in the rigid cages of Table 3 (eqs. 9 and 10)."""

    structures = ("sH",)

    def takes(self) -> Mapping[str, Collection[str]]:
        return {"gas": ("CH4", "H2"), "aqueous": (), "promoter": ("MCH",)}

    def __call__(self, guest: str, structure: str, T: Array) -> Array:
        if structure != "sH":
            raise unknown("structure", structure, self.structures)
        cages = shells_of("published/khan_table3", "sH")
        if isinstance(guest, OwnName):
            return guest.species.langmuir(structure, cages, T)
        if (name := _species("guest", guest)) in self.model.kihara:
            return cage_constants(self.model.kihara[name], cages, T)
        return np.zeros((*np.shape(T), len(cages)))


class RigidLattice(OfModel, Reference):
    """Structure H, ice and liquid water on the scale of Ballard & Sloan (eqs. 3, 6 and 7)."""

    def check(self, feed: Feed) -> None:
        if not feed.promoter:
            raise InputError("promoter: model 'khan' is for structure H, which needs one. Give promoter='MCH'.")

    def structures(self, guests: Guests | None = None) -> Sequence[str]:
        return ("sH",)

    def water(self, T: Array, p: Array) -> tuple[Array, Array]:
        return water.ice_potential(T, p), water.liquid_potential(T, p)

    def __call__(self, guests: Guests, loading: Mapping[str, Array], T: Array, p: Array) -> dict[str, Array]:
        return {"sH": water.solid_potential(empty_lattice(), T, p)}

    def volume(self, guests: Guests, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return water.solid_volume(empty_lattice(), T, p)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The range is that of Table 5, rounded outwards."""
        yield from outside(T, p, (270, 295), 15e6)
        hydrogen = feed.y[:, feed.gases.index("H2")] if "H2" in feed.gases else 0.0
        yield hydrogen > 7 / 8 + 1e-9, "H2:CH4 is above 7"


def _species(argument: str, spelling: str) -> str:
    if (name := recognise(str(spelling))) not in _SPECIES:
        raise InputError(f"{argument}: model 'khan' has only {', '.join(_SPECIES)}, and not {spelling!r}.")
    return name


@dataclass(frozen=True)
class Khan(HydrateModel):
    """Structure H of methane, hydrogen and methylcyclohexane (MCH), for `hl.equilibrium`.

    Parameters
    ----------
    kihara : mapping of str to Kihara
        Table 4 by default. A species left out stays out of the cages. The paper does not print the other inputs.
    eos : str or callable
        "SRK" or "PR", or what builds the fluid's equation of state from the names of its species.
    promoter_fraction : float, optional
        MCH's mole fraction in the water-free feed. None takes the gas as the vapour over excess promoter.
    gas_dissolves : bool
        Whether gas dissolves in the water, by Henry's law.
    kij : mapping of str to float, optional
        Interaction parameters of the fluid, for "CH4-MCH", "H2-MCH" and "CH4-H2". Zero by default.

    Notes
    -----
    With ν cages of each kind for a water molecule and occupancies θ, the boundary lies where::

        μ_empty lattice + RT Σ_cages ν ln(1 − Σ_guests θ) = min(μ_ice, μ_liquid)

    Eq. 5 vanishes, because the lattice of sH is taken as rigid.

    References
    ----------
    Khan et al., J. Chem. Eng. Data (2015), eqs. 1-10.

    Examples
    --------
    >>> import hydratelib as hl
    >>> round(hl.equilibrium({"CH4": 0.5, "H2": 0.5}, p=7.548e6, promoter="MCH", model=Khan()).T, 1)  # measured: 281.39
    281.2
    """

    kihara: Mapping[str, Kihara] = field(default_factory=printed_kihara)
    eos: Callable[[tuple[str, ...]], Cubic] = srk
    promoter_fraction: float | None = None
    gas_dissolves: bool = True
    kij: Mapping[str, float] | None = None

    name = "khan"
    p_limits = (1e3, 3e8)  # the liquid's volume polynomial fails beyond
    constants = property(KiharaCages)
    reference = property(RigidLattice)

    def __post_init__(self) -> None:
        if not isinstance(self.kihara, Mapping) or not isinstance(self.kij or {}, Mapping):
            raise InputError("kihara, kij: give a mapping from names, such as {'CH4': Kihara(...)} or {'CH4-H2': 0.1}.")
        kihara = {
            _species("kihara", name): checked_potential(f"kihara[{name!r}]", self.kihara[name]) for name in self.kihara
        }
        if len(kihara) < len(self.kihara):
            raise InputError(f"kihara: a species is given twice among {', '.join(self.kihara)}. Give each once.")
        eos = self.eos if callable(self.eos) else EQUATIONS.get(str(self.eos).upper())
        if eos is None:
            raise unknown("eos", self.eos, EQUATIONS)
        vars(self).update(kihara=Frozen(kihara), eos=eos, kij=Frozen(self.kij) if self.kij else None)
        if self.promoter_fraction is not None and not 0 < self.promoter_fraction < 1:
            raise InputError("promoter_fraction: give a mole fraction between 0 and 1, or None for an excess.")
        for pair, value in (self.kij or {}).items():
            if pair not in _PAIRS:
                raise unknown("kij", pair, _PAIRS)
            if not -1 < value < 1:
                raise InputError(f"kij: {value:g} for {pair} must lie between -1 and 1.")

    def cubic(self, names: tuple[str, ...]) -> Cubic:
        """The equation of state of these species, with `kij`."""
        if not self.kij:
            return self.eos(names)
        one_way = np.array([[self.kij.get(f"{first}-{second}", 0.0) for second in names] for first in names])
        return replace(self.eos(names), kij=one_way + one_way.T + own_kij(names))

    @property
    def fluid(self) -> CubicFluid:
        """The fugacities of the gases and, last, of the promoter (eq. 1)."""
        plain = not self.kij and type(self).cubic is Khan.cubic
        return CubicFluid(self.eos if plain else self.cubic, self.promoter_fraction)

    @property
    def solution(self) -> PureWater:
        return PureWater(bool(self.gas_dissolves))


def hydrogen_ratios(points: "pd.DataFrame") -> Array:
    """H2:CH4 in each row of a table from the reader. A row that the model cannot take is refused."""
    ratios = []
    for number, row in points.iterrows():
        feed = Khan().feed(row["gas"], row["aqueous"] or None, row["promoter"] or None)[0]
        y = dict(zip(feed.gases, feed.y[0], strict=True))
        if "CH4" not in y:
            raise InputError(f"gas: row {number} has no methane, and so no ratio H2:CH4. Leave it out.")
        ratios.append(y.get("H2", 0.0) / y["CH4"])
    return np.array(ratios)
