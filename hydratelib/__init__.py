"""Gas-hydrate equilibria, and the helpers of a compendium that reproduces four papers.

The names in `__all__` are the public interface; the submodules serve the notebooks.
All quantities are SI: K, Pa, m, J/mol.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _released
from .core.errors import InputError
from .physics.result import Equilibrium
from .questions import equilibrium, inhibitor_dose, lattice_parameter, quadruple_points

if TYPE_CHECKING:
    from .compendium.plotting import plot
    from .papers.vins.fit import fit_lattice
    from .papers.zhang.fit import extract_reference
    from .questions.amount import hydrate_amount
    from .questions.injection import injection_rate
    from .questions.sites import sediment_zone
    from .questions.water import solubility, water_content
    from .questions.zone import stability_zone
    from .reader import read_table

__version__ = "0.3.0"
__all__ = [
    "Equilibrium",
    "InputError",
    "equilibrium",
    "extract_reference",
    "fit_lattice",
    "hydrate_amount",
    "inhibitor_dose",
    "injection_rate",
    "lattice_parameter",
    "plot",
    "quadruple_points",
    "read_table",
    "sediment_zone",
    "solubility",
    "stability_zone",
    "water_content",
]

_ON_FIRST_USE = {  # these need pandas, matplotlib or the joint model
    "extract_reference": ".papers.zhang.fit",
    "fit_lattice": ".papers.vins.fit",
    "hydrate_amount": ".questions.amount",
    "injection_rate": ".questions.injection",
    "plot": ".compendium.plotting",
    "read_table": ".reader",
    "sediment_zone": ".questions.sites",
    "solubility": ".questions.water",
    "stability_zone": ".questions.zone",
    "water_content": ".questions.water",
}
_released.install()


def __getattr__(name: str) -> Any:
    if name in _released.MOVED:
        return import_module(f".{name}", __name__)
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_ON_FIRST_USE[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
