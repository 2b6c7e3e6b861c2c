"""Structure H of methane + hydrogen + methylcyclohexane (Khan et al. 2015, eqs. 1-10)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, unknown
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen, parameters
from hydratelib.physics import water
from hydratelib.physics.cages import Kihara, cage_constants, printed_kihara, shells_of
from hydratelib.physics.fluids.cubic import Cubic, srk
from hydratelib.physics.fluids.flash import Fluid, flash, over_promoter
from hydratelib.physics.model import Caveat, Model, State, mixed_promoter, outside

if TYPE_CHECKING:
    import pandas as pd

_PAIRS = ("CH4-MCH", "H2-MCH", "CH4-H2")


def empty_lattice() -> dict[str, float]:
    """Tables 2 and 3, with the heat capacity of ice, as in Ballard & Sloan's model that the paper uses."""
    table2, table3 = parameters("published/khan_table2"), parameters("published/khan_table3")
    return {**parameters("ballard2002")["ice"], **table2["sH"], **table3["sH"]}


@dataclass(frozen=True)
class Khan(Model):
    """Structure H of methane, hydrogen and methylcyclohexane (MCH), for `hl.equilibrium`.

    Parameters
    ----------
    kihara : mapping of str to Kihara
        Table 4 by default. A species left out stays out of the cages. The paper does not print the other inputs.
    eos : callable
        Builds the fluid's equation of state from the names of its species.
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "kihara", Frozen(self.kihara))
        if self.promoter_fraction is not None and not 0 < self.promoter_fraction < 1:
            raise InputError("promoter_fraction: give a mole fraction between 0 and 1, or None for an excess.")
        object.__setattr__(self, "kij", Frozen(self.kij) if self.kij else None)
        for pair, value in (self.kij or {}).items():
            if pair not in _PAIRS:
                raise unknown("kij", pair, _PAIRS)
            if not -1 < value < 1:
                raise InputError(f"kij: {value:g} for {pair} must lie between -1 and 1.")

    def check(self, feed: Feed) -> None:
        self.allow(feed, ("CH4", "H2"), promoters=("MCH",))
        if not feed.promoter:
            raise InputError("promoter: model 'khan' is for structure H, which needs one. Give promoter='MCH'.")

    def cubic(self, names: tuple[str, ...]) -> Cubic:
        """The equation of state of these species, with `kij`."""
        if not self.kij:
            return self.eos(names)
        one_way = np.array([[self.kij.get(f"{first}-{second}", 0.0) for second in names] for first in names])
        return replace(self.eos(names), kij=one_way + one_way.T)

    def fluid(self, feed: Feed, T: Array, p: Array) -> Fluid:
        """The fugacities of the gases and, last, of the promoter (eq. 1)."""
        eos, share = self.cubic((*feed.gases, "MCH")), self.promoter_fraction
        if share is None:
            return over_promoter(eos, T, p, feed.y)
        return flash(eos, T, p, np.column_stack([(1 - share) * feed.y, np.full(len(T), share)]))

    def state(self, feed: Feed, T: Array, p: Array) -> State:
        names, fluid = (*feed.gases, "MCH"), self.fluid(feed, T, p)
        cages = shells_of("published/khan_table3", "sH")
        constants = np.zeros((len(T), len(cages), len(names)))
        for column, name in enumerate(names):
            if name in self.kihara:
                constants[..., column] = cage_constants(self.kihara[name], cages, T)
        ln_activity = water.ln_water_fraction(water.dissolved(names, fluid.fugacity, T, p)) if self.gas_dissolves else 0
        return State(
            guests=names,
            loading={"sH": constants * fluid.fugacity[:, None, :]},
            lattice={"sH": water.solid_potential(empty_lattice(), T, p)},
            ice=water.ice_potential(T, p),
            liquid=water.liquid_potential(T, p) + ln_activity,
            fluid=fluid.phases,
        )

    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return water.solid_volume(empty_lattice(), T, p)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The range is that of Table 5, rounded outwards."""
        yield from outside(T, p, (270, 295), 15e6)
        hydrogen = feed.y[:, feed.gases.index("H2")] if "H2" in feed.gases else 0.0
        yield hydrogen > 7 / 8 + 1e-9, "H2:CH4 is above 7"
        if self.promoter_fraction is None:
            yield mixed_promoter(feed, state)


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
