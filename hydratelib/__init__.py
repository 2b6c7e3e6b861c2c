"""Gas-hydrate equilibria, and the helpers of a compendium that reproduces four papers.

The names in `__all__` are the public interface; the submodules serve the notebooks.
All quantities are SI: K, Pa, m, J/mol.
"""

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
    from .calls.hydrate import hydrate_at as hydrate_at
    from .papers.vins.fit import fit_lattice as fit_lattice
    from .papers.zhang.fit import extract_reference as extract_reference

__version__ = "0.4.0"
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
__all__ = ["Equilibrium", "HydrateModel", "InputError", "Species", "equilibrium", "get_model", *_ON_FIRST_USE]
_kit.keep_released()


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        return getattr(_kit.module(_ON_FIRST_USE[name]), name)
    return _kit.released_name(__name__, name)


def __dir__() -> list[str]:
    return __all__
