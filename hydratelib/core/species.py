"""The gases, solutes and promoters that the models have, each with its other names, and their molar masses."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .parameters import parameters

GASES = {
    "CH4": "methane, C1",
    "C2H6": "ethane, C2",
    "C3H8": "propane, C3, n-propane",
    "i-C4H10": "isobutane, i-butane, iC4, iso-C4, iso-C4H10, 2-methylpropane",
    "n-C4H10": "n-butane, butane, nC4, normal butane",
    "i-C5H12": "isopentane, i-pentane, iC5, iso-C5, iso-C5H12, 2-methylbutane",
    "n-C5H12": "n-pentane, pentane, nC5, normal pentane",
    "n-C6H14": "n-hexane, hexane, nC6, C6, C6H14, normal hexane",
    "c-C3H6": "cyclopropane, cC3",
    "CO2": "carbon dioxide",
    "H2S": "hydrogen sulfide, hydrogen sulphide",
    "N2": "nitrogen",
    "O2": "oxygen",
    "H2": "hydrogen",
    "He": "helium",
    "Ar": "argon",
    "Xe": "xenon",
}
SOLUTES = {
    "NaCl": "sodium chloride",
    "KCl": "potassium chloride",
    "CaCl2": "calcium chloride",
    "MgCl2": "magnesium chloride",
    "methanol": "MeOH, CH3OH, CH4O, methyl alcohol",
    "ethanol": "EtOH, C2H5OH, ethyl alcohol",
    "MEG": "ethylene glycol, monoethylene glycol, EG, ethanediol, 1,2-ethanediol, ethane-1,2-diol, C2H6O2",
    "seawater": "sea salt",  # the mass fraction is that of the salt
    "THF": "tetrahydrofuran",
}
SALTS = ("NaCl", "KCl", "CaCl2", "MgCl2")
ORGANICS = ("methanol", "ethanol", "MEG")
PROMOTERS = {"MCH": "methylcyclohexane"}


class Minor(NamedTuple):
    """How a component of a gas analysis is treated: a mole of it counts as `weight` moles of `stand_in`."""

    kind: str  # a key of TREATMENTS, in the kit's joint/analysis.py
    stand_in: str
    weight: float


class OwnName(str):
    """The name of a user's `Species`, which it carries along, so that no table need ever hold that species.

    It equals only the name of an equal species, and no plain text. So a table or a cache cannot take the user's
    "Kr" for ours, nor one fit for another of the same name. Results have plain names.
    """

    species: Any

    def __new__(cls, species: Any) -> "OwnName":
        name = super().__new__(cls, species.name)
        name.species = species
        return name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnName) and self.species == other.species

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnName, (self.species,)

    def __hash__(self) -> int:
        return hash(self.species)


def row_of(table: str, name: str) -> Mapping[str, float]:
    """The parameters of a species, ours or a user's, in this table; none if it has no row."""
    return name.species.row(table) if isinstance(name, OwnName) else parameters(table).get(name, {})


def molar_mass(name: str) -> float:
    """In kg/mol."""
    return (name.species.row("species") if isinstance(name, OwnName) else parameters("species")[name])["M"]
