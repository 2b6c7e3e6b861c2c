"""The least squares behind `fit_guest` and `fit_solute`, and where a guest's fit starts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from hydratekit.joint import published
from hydratelib.core.constants import ANGSTROM, Array
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.statistics import Estimate
from hydratelib.physics.model import Model, State

from .fitted import Fitted

WITH_POTENTIALS = ("CH4", "C2H6", "C3H8", "i-C4H10", "n-C4H10", "CO2", "H2S", "N2", "H2", "MCH")  # published ones
KELVIN = 0.015  # what 1 K is worth to the balance over water. Over ice it is a third of this, and points scatter more.
LEAST_ERROR = 0.1 * KELVIN  # no point counts as better than this, since the model is not
Balance = Callable[[State], tuple[Array, Array]]  # what must be zero at each point, and what must not be positive


def typical_potential(Tc: float, pc: float) -> tuple[float, float, float, float]:
    """The core, core + σ, ε/k, and the scatter of core + σ, by straight lines through the published potentials.

    By corresponding states, lengths follow (Tc/pc)^(1/3) and the depth with water √Tc.
    """
    known = [(parameters("species")[name], published.potential(name)) for name in WITH_POTENTIALS]
    sizes, roots = np.array([(np.cbrt(row["Tc"] / row["pc"]), np.sqrt(row["Tc"])) for row, _ in known]).T
    cores, reaches, depths = np.array([(own.core, own.core + own.sigma, own.epsilon) for _, own in known]).T
    size, by_size = np.cbrt(Tc / pc), np.polyfit(sizes, reaches, 1)
    core = np.clip(np.polyval(np.polyfit(sizes, cores, 1), size), 0, 2 * ANGSTROM)
    scatter = np.std(reaches - np.polyval(by_size, sizes), ddof=2)
    depth = np.polyval(np.polyfit(roots, depths, 1), np.sqrt(Tc))
    return float(core), float(np.polyval(by_size, size)), float(depth), float(scatter)


def ice_balance(state: State) -> tuple[Array, Array]:
    return state.liquid - state.ice, np.full(len(state.ice), -np.inf)


def solution_balance(state: State) -> tuple[Array, Array]:
    return state.liquid - state.hydrate().min(axis=0), np.full(len(state.ice), -np.inf)


def structure_balance(structures: Array, state: State) -> tuple[Array, Array]:
    """The balance, and by how much another structure is more stable than the stated one."""
    if lacking := set(structures) - set(state.lattice):
        raise InputError(f"structure: this model has no {lacking.pop()}, only {', '.join(state.lattice)}.")
    hydrate, stated = state.hydrate(), np.array(list(state.lattice))[:, None] == structures
    return state.drive(), (hydrate * stated).sum(axis=0) - np.where(stated, np.inf, hydrate).min(axis=0)


class Found(NamedTuple):
    species: Any
    estimates: tuple[Estimate, ...]
    residual: Array  # computed minus measured T
    miss: float  # the mean of the balance, in kelvin over water
    lead: Array  # of the best rival structure, likewise
    unsettled: Array  # for each number, whether it owes much to its prior


def fit(model: Model, start: Fitted, feed: Feed, T: Array, p: Array, balance: Balance, widths: Array) -> Found:
    """Least squares in the balance, with a prior of these `widths` about the start's values."""
    count, near = len(T), replace(feed, ln_K=model.state(feed, T, p).ln_K)  # no fitted number moves the flash

    def at(values: Any, warmer: float = 0.0) -> tuple[Array, Array]:
        return balance(model.rough_state(start.at(values).in_place_of(start, near), T + warmer, p))

    def residuals(values: Array, error: float) -> Array:
        """Points of one study share errors, as in the joint model's own fit. A rival counts a third as much."""
        own, lead = at(values)
        of_points = np.append(own, np.maximum(lead + LEAST_ERROR, 0) / 3) / (error * count**0.3)
        return np.append(of_points, (values - start.values) / widths)

    def descend(values: Array, error: float, tolerance: float) -> Any:
        bounds: Any = np.transpose(start.bounds)
        inside = np.clip(values, *bounds)
        return least_squares(residuals, inside, bounds=bounds, x_scale=widths, args=[error], ftol=tolerance)

    if (lost := ~np.isfinite(at(start.values)[0])).any():
        raise InputError(f"T, p: the fluid cannot be computed at {T[lost][0]:g} K and {p[lost][0]:g} Pa.")
    tries = [descend(np.array(values), LEAST_ERROR, 1e-3) for values in start.first_tries()]
    best = min(tries, key=lambda result: result.cost)
    scatter = np.sqrt(np.sum(at(best.x)[0] ** 2) / (count - 2))
    best = descend(best.x, max(scatter, LEAST_ERROR), 1e-8)

    jacobian = np.delete(best.jac, np.s_[count : 2 * count], axis=0)  # a rival bounds one side only
    covariance = np.linalg.inv(jacobian.T @ jacobian)
    freedom = 1000  # Student's t would widen the prior too; the floor and the shared errors allow for few points
    estimates = tuple(Estimate.of(*pair, freedom) for pair in zip(best.x, np.diag(covariance), strict=True))
    axes = np.linalg.cholesky(covariance).T * estimates[0].margin / estimates[0].error
    species = replace(start.at(best.x), axes=tuple(map(tuple, axes.tolist())))
    own, lead = at(best.x)
    slope = np.maximum(np.abs(at(best.x, 1e-3)[0] - own) / 1e-3, 1e-3)
    unsettled = np.diag(covariance) > (widths / 2) ** 2
    return Found(species, estimates, own / slope, np.abs(own).mean() / KELVIN, lead / KELVIN, unsettled)
