"""The theory that the four papers share, on arrays: lattice, cages, water, fluids, and the solver.

`__all__` is what notebooks may rely on. All quantities are SI.
"""

from hydratelib.core.constants import ANGSTROM, ATM, AVOGADRO, BOLTZMANN, MPA, T0, R
from hydratelib.core.parameters import DATA, parameters
from hydratelib.core.species import molar_mass

from .cages import Kihara, langmuir, occupancy
from .fluids.cubic import peng_robinson
from .lattice import STRUCTURES
from .radii import read_radii, softened
from .reference import distorted_shells

__all__ = [
    "ANGSTROM",
    "ATM",
    "AVOGADRO",
    "BOLTZMANN",
    "DATA",
    "MPA",
    "STRUCTURES",
    "T0",
    "Kihara",
    "R",
    "distorted_shells",
    "langmuir",
    "molar_mass",
    "occupancy",
    "parameters",
    "peng_robinson",
    "read_radii",
    "softened",
]
