"""Ghorbanzadeh, Ghotbi and Taghikhani: H2 + THF hydrate by lattice distortion, best with a SAFT liquid.

model    eqs. 1-13, the hydrate
liquids  eqs. 14-28, the five models of water + THF, and NRTL with a Poynting term
fit      A and B of Table 3 from measured points, and which liquid they favour
"""

from .fit import best_fit, boundary, fit_excess, reference_points, split_by_concentration, tied
from .liquids import LIQUIDS, Liquid, get_liquid
from .liquids.fit import bubble_errors, fit_binary, fit_dptg, fit_saft, saturation_errors, thf_fractions
from .model import LatticeDistortion, calibrated, mass_fraction

__all__ = [
    "LIQUIDS",
    "LatticeDistortion",
    "Liquid",
    "best_fit",
    "boundary",
    "bubble_errors",
    "calibrated",
    "fit_binary",
    "fit_dptg",
    "fit_excess",
    "fit_saft",
    "get_liquid",
    "mass_fraction",
    "reference_points",
    "saturation_errors",
    "split_by_concentration",
    "thf_fractions",
    "tied",
]
