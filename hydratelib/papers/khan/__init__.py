"""Khan et al. (2015): hydrogen raises the pressure of methane's structure H, as its model predicts with no refit.

model  eqs. 1-10, put together from `physics.water` and `physics.cages`
"""

from .model import Khan, empty_lattice, hydrogen_ratios

__all__ = ["Khan", "empty_lattice", "hydrogen_ratios"]
