"""Standard errors and confidence intervals of a least-squares fit."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .constants import Array


class Estimate(NamedTuple):
    """A fitted value with its standard error, and the half-width of its 95 % confidence interval."""

    value: float
    error: float
    margin: float

    @classmethod
    def of(cls, value: float, variance: float, freedom: int) -> "Estimate":
        error = float(np.sqrt(variance))
        return cls(float(value), error, float(stdtrit(freedom, 0.975)) * error)

    def __repr__(self) -> str:
        return f"Estimate(value={self.value:.6g}, error={self.error:.2g}, margin={self.margin:.2g})"

    def scaled(self, factor: float, shift: float = 0.0) -> "Estimate":
        return Estimate(self.value * factor + shift, self.error * abs(factor), self.margin * abs(factor))


def full_rank(jacobian: Array) -> bool:
    """Whether the data tell the parameters apart, whatever their units."""
    sizes = np.linalg.norm(jacobian, axis=0)
    return bool(sizes.all() and np.linalg.matrix_rank(jacobian / sizes, tol=1e-9) == jacobian.shape[1])


def covariance(jacobian: Array, residuals: Array) -> tuple[Array, int]:
    """s² (JᵀJ)⁻¹ and the degrees of freedom. With none of those, the covariance is NaN."""
    freedom = jacobian.shape[0] - jacobian.shape[1]
    sizes = np.linalg.norm(jacobian, axis=0)
    inverse = np.linalg.pinv(jacobian / sizes) / sizes[:, None]
    return inverse @ inverse.T * (residuals @ residuals / freedom if freedom > 0 else np.nan), freedom


def estimates(values: Array, jacobian: Array, residuals: Array) -> list[Estimate]:
    matrix, freedom = covariance(jacobian, residuals)
    return [Estimate.of(value, variance, freedom) for value, variance in zip(values, np.diag(matrix), strict=True)]
