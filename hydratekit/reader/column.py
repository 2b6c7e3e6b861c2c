"""What the reader knows of a column."""

from dataclasses import dataclass, field
from enum import StrEnum

from .units import UNITS, Share


class Role(StrEnum):
    """What a column holds. The value is the role's key in the vocabulary and in `UNITS`."""

    OTHER = ""  # nothing that the reader knows

    # Measured in a `unit`
    T = "T"
    P = "p"
    CELL_SIZE = "a"
    DEPTH = "depth"
    SEABED = "seabed"  # the depth of the water
    POTENTIAL = "potential"  # temperature
    CONSERVATIVE = "conservative"  # temperature
    GRADIENT = "gradient"
    HEAT_FLOW = "heat_flow"
    THERMAL_CONDUCTIVITY = "thermal_conductivity"
    REFLECTOR = "reflector"  # the depth of a bottom-simulating one
    CONDUCTIVITY = "conductivity"
    LATITUDE = "latitude"

    # Amounts of a `species`, in a `share`
    COMPONENT = "component"
    SOLUTE = "solute"
    SALINITY = "salinity"
    RATIO = "ratio"  # moles of one gas a mole of another
    WATER = "water"  # a part of the gas or of the solution
    WATER_IN_GAS = "water_in_gas"  # of a dried gas
    TOTAL = "total"
    AMOUNT = "amount"  # of a solute that another column names

    # Others
    GAS = "gas"  # a composition as text, as are the next two
    AQUEOUS = "aqueous"
    PROMOTER = "promoter"
    NAMES = "names"  # the solute of an amount
    COMPOUNDS = "compounds"  # NIST's list of them
    GRAVITY = "gravity"
    UNIT = "unit"  # of the column at its left
    FLAG = "flag"  # of quality
    STATION = "station"


AMOUNTS = (Role.COMPONENT, Role.SOLUTE, Role.SALINITY, Role.RATIO, Role.WATER, Role.TOTAL, Role.AMOUNT)


@dataclass(frozen=True)
class Column:
    role: Role = Role.OTHER
    unit: str = ""  # as `unit_key` writes it, known or not
    share: Share = field(default_factory=Share)
    species: tuple[str, ...] = ()
    qualifiers: tuple[str, ...] = ()  # the other words of the heading, as "line" in "Line pressure (bar)"
    vague: bool = False  # the heading only hints at the role, as "Separator (barg)" and "Additive" do
    name: str = ""  # unique in its table
    heading: str = ""  # the text that was classified: the user's, a format's or else the file's
    place: int = 0  # from zero
    given: bool = False  # --column or --ignore names it
    units_in: str = ""  # the column that holds the unit of each cell
    named_in: str = ""  # of an amount, the column that names its solute

    @property
    def has_unit(self) -> bool:
        """Whether it is measured, and in a unit that is known."""
        return self.unit in UNITS.get(self.role, ())

    @property
    def plain(self) -> bool:
        """Whether the heading says nothing but the role and the unit."""
        return not self.qualifiers and not self.vague
