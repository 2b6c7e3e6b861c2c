"""Zhang, Holder and Warzinski: each guest has its own Δμ0 and Δh0, which a straight line in T yields.

klauda_sandler  eqs. 1-6, the fugacity model that the paper compares with
langmuir_sets   the Langmuir constants that an extraction can assume
points          which measured points can be used
fit             ΔU of those points, and its line on each side of the ice point
extraction      the resulting Δμ0 and Δh0, and the signs of bad data
survey          the same for all of the paper's hydrates
model           the phase boundary that they imply
"""

from hydratelib.physics.reference import resolved_shells

from .klauda_sandler import as_reference_state, ln_vapour_pressure
from .langmuir_sets import PUBLISHED_SETS, calibrated_kihara, gas_phase_kihara, lee_holder
from .model import Zhang
from .points import gas_and_water
from .survey import STUDIES, extract_all, points_by_hydrate, summary

__all__ = [
    "PUBLISHED_SETS",
    "STUDIES",
    "Zhang",
    "as_reference_state",
    "calibrated_kihara",
    "extract_all",
    "gas_and_water",
    "gas_phase_kihara",
    "lee_holder",
    "ln_vapour_pressure",
    "points_by_hydrate",
    "resolved_shells",
    "summary",
]
