"""Gas-hydrate equilibria, and the helpers of a compendium that reproduces four papers.

The names in `__all__` are the public interface; the submodules serve the notebooks.
All quantities are SI: K, Pa, m, J/mol.
"""

import sys
from typing import TYPE_CHECKING, Any

from . import _kit
from .calls.boundary import equilibrium
from .calls.models import get_model
from .core.errors import InputError
from .physics.hydrate_model import HydrateModel
from .physics.result import Equilibrium
from .physics.species import Species

if TYPE_CHECKING:
    from ._kit import *  # noqa: F403
    from .calls.hydrate import hydrate_at
    from .papers.vins.fit import fit_lattice
    from .papers.zhang.fit import extract_reference

__version__ = "0.4.0"
__all__ = [
    "Equilibrium",
    "HydrateModel",
    "InputError",
    "Species",
    "dissociation_point",
    "equilibrium",
    "extract_reference",
    "fit_guest",
    "fit_lattice",
    "fit_solute",
    "get_model",
    "hydrate_amount",
    "hydrate_at",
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

_ON_FIRST_USE = {  # these need pandas or the kit
    "dissociation_point": "kit.questions.dissociation",
    "extract_reference": "papers.zhang.fit",
    "fit_guest": "kit.questions.fits",
    "fit_lattice": "papers.vins.fit",
    "fit_solute": "kit.questions.fits",
    "hydrate_amount": "kit.questions.amount",
    "hydrate_at": "calls.hydrate",
    "inhibitor_dose": "kit.questions.dose",
    "injection_rate": "kit.questions.injection",
    "lattice_parameter": "kit.questions.lattice",
    "plot": "kit.figures.plotting",
    "quadruple_points": "kit.questions.quadruple",
    "read_table": "kit.reader",
    "sediment_zone": "kit.questions.sites",
    "solubility": "kit.questions.water",
    "stability_zone": "kit.questions.zone",
    "water_content": "kit.questions.water",
}
sys.meta_path.insert(0, _kit.ReleasedPaths())


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        return getattr(_kit.module(_ON_FIRST_USE[name]), name)
    return _kit.released_name(__name__, name)


def __dir__() -> list[str]:
    return __all__
