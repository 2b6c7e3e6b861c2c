"""Vinš et al. (2017): one a(T, p)/a0 serves every guest of a structure, from 0 K and up to 2 GPa.

Eqs. 1, 2 and 10-12, which the other papers use too, are in `physics.lattice`.

rivals    eqs. 3-9, the earlier forms
fit       α1-α3 and each guest's a0 from measurements, with the paper's weights
evidence  measured points and published curves, as one table to judge eq. 12 by
"""

from hydratelib.physics.lattice import alphas, reference_sizes, relative_size

from .evidence import deviation, measured_points, with_curves
from .fit import beside_published, paper_weights, synthetic_points
from .rivals import klauda_sandler, log_slope, older_size

__all__ = [
    "alphas",
    "beside_published",
    "deviation",
    "klauda_sandler",
    "log_slope",
    "measured_points",
    "older_size",
    "paper_weights",
    "reference_sizes",
    "relative_size",
    "synthetic_points",
    "with_curves",
]
