"""Gas-hydrate equilibria, and the helpers of a compendium that reproduces four papers.

The names in `__all__` are the public interface. All quantities are SI: K, Pa, m, J/mol.
"""

from .errors import InputError
from .lattice import lattice_parameter
from .result import Equilibrium
from .solver import equilibrium

__version__ = "0.1.0"
__all__ = ["Equilibrium", "InputError", "equilibrium", "lattice_parameter"]
