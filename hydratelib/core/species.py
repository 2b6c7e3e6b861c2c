"""The gases, solutes and promoters that the models have, each with its other names, and their molar masses."""

from typing import NamedTuple

from hydratelib import _released

from .parameters import parameters

_released.forward(__name__)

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

    kind: str  # a key of analysis.TREATMENTS
    stand_in: str
    weight: float


def molar_mass(name: str) -> float:
    """In kg/mol."""
    return parameters("species")[name]["M"]
