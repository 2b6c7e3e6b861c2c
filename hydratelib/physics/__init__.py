"""The theory that the four papers share, on arrays: lattice, cages, water, fluids, and the solver.

`__all__` is what notebooks may rely on. All quantities are SI.
"""

from hydratelib.core.constants import ANGSTROM, ATM, AVOGADRO, BOLTZMANN, MPA, T0, R
from hydratelib.core.parameters import DATA, parameters
from hydratelib.core.species import molar_mass

from . import water
from .cages import Kihara, langmuir, occupancy, shells_of
from .fluids.cubic import peng_robinson
from .lattice import STRUCTURES, molar_volume, reference_sizes
from .reference import distorted_shells, read_radii, softened, usual_reference
from .water import reference_saturation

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
    "molar_volume",
    "occupancy",
    "parameters",
    "peng_robinson",
    "read_radii",
    "reference_saturation",
    "reference_sizes",
    "shells_of",
    "softened",
    "usual_reference",
    "water",
]
