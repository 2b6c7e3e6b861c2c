"""Structure H of methane + hydrogen + methylcyclohexane (Khan et al. 2015, eqs. 1-10)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import Frozen, parameters
from hydratelib.physics import water
from hydratelib.physics.cages import Kihara, cage_constants, printed_kihara, shells_of
from hydratelib.physics.fluids.cubic import Cubic, srk
from hydratelib.physics.fluids.flash import over_promoter
from hydratelib.physics.model import Caveat, Model, State, mixed_promoter, outside


def _empty_lattice() -> dict[str, float]:
    """Tables 2 and 3, with the heat capacity of ice, as in Ballard & Sloan's model that the paper uses."""
    table2, table3 = parameters("published/khan_table2"), parameters("published/khan_table3")
    return {**parameters("ballard2002")["ice"], **table2["sH"], **table3["sH"]}


@dataclass(frozen=True)
class Khan(Model):
    """The paper's model. Eq. 5 vanishes, because a = b = 0 for sH and its lattice is rigid.

    A species left out of `kihara` stays out of the cages. `eos` builds the fluid's equation of state.
    """

    kihara: Mapping[str, Kihara] = field(default_factory=printed_kihara)
    eos: Callable[[tuple[str, ...]], Cubic] = srk

    name = "khan"
    p_limits = (1e3, 3e8)  # the liquid's volume polynomial fails beyond

    def __post_init__(self) -> None:
        object.__setattr__(self, "kihara", Frozen(self.kihara))

    def check(self, feed: Feed) -> None:
        self.allow(feed, ("CH4", "H2"), promoters=("MCH",))
        if not feed.promoter:
            raise InputError("promoter: model 'khan' is for structure H, which needs one. Give promoter='MCH'.")

    def state(self, feed: Feed, T: Array, p: Array) -> State:
        names = (*feed.gases, "MCH")
        fluid = over_promoter(self.eos(names), T, p, feed.y)
        cages = shells_of("published/khan_table3", "sH")
        constants = np.zeros((len(T), len(cages), len(names)))
        for column, name in enumerate(names):
            if name in self.kihara:
                constants[..., column] = cage_constants(self.kihara[name], cages, T)
        ln_activity = water.ln_water_fraction(water.dissolved(names, fluid.fugacity, T, p))
        return State(
            guests=names,
            loading={"sH": constants * fluid.fugacity[:, None, :]},
            lattice={"sH": water.solid_potential(_empty_lattice(), T, p)},
            ice=water.ice_potential(T, p),
            liquid=water.liquid_potential(T, p) + ln_activity,
            fluid=fluid.phases,
        )

    def volume(self, feed: Feed, structure: str, T: Array, p: Array, occupancy: Array) -> Array:
        return water.solid_volume(_empty_lattice(), T, p)

    def caveats(self, feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
        """The range is that of Table 5, rounded outwards."""
        yield from outside(T, p, (270, 295), 15e6)
        hydrogen = feed.y[:, feed.gases.index("H2")] if "H2" in feed.gases else 0.0
        yield hydrogen > 7 / 8 + 1e-9, "H2:CH4 is above 7"
        yield mixed_promoter(feed, state)
