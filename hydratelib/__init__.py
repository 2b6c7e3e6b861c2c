"""Gas-hydrate equilibria, and the helpers of a compendium that reproduces four papers.

The names in `__all__` are the public interface; the submodules serve the notebooks and may change.
All quantities are SI: K, Pa, m, J/mol.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .questions import inhibitor_dose, lattice_parameter, quadruple_points
from .result import Equilibrium
from .solver import equilibrium

if TYPE_CHECKING:
    from .fits.lattice import fit_lattice
    from .fits.reference import extract_reference
    from .reader import read_table

__version__ = "0.1.0"
__all__ = [
    "Equilibrium",
    "InputError",
    "equilibrium",
    "extract_reference",
    "fit_lattice",
    "inhibitor_dose",
    "lattice_parameter",
    "quadruple_points",
    "read_table",
]

_NEED_PANDAS = {"extract_reference": ".fits.reference", "fit_lattice": ".fits.lattice", "read_table": ".reader"}


def __getattr__(name: str) -> Any:
    if name not in _NEED_PANDAS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_NEED_PANDAS[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
