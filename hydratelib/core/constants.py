"""Constants that the SI defines, and the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Index = NDArray[np.intp]

BOLTZMANN = 1.380649e-23  # J/K
AVOGADRO = 6.02214076e23  # 1/mol
R = BOLTZMANN * AVOGADRO  # J/(mol K)
T0 = 273.15  # K, the ice point
ATM = 101325.0  # Pa
BAR = 1e5  # Pa
MPA = 1e6  # Pa
ANGSTROM = 1e-10  # m
