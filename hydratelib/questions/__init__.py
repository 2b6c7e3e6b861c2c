"""The public calls. They check what a user gives, choose the model, and hand arrays to `physics`."""

from .boundary import equilibrium, quadruple_points
from .dose import Dose, inhibitor_dose
from .lattice import lattice_parameter

__all__ = ["Dose", "equilibrium", "inhibitor_dose", "lattice_parameter", "quadruple_points"]
