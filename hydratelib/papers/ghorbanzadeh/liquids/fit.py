"""Parameters of the liquid models: pure fluids by Ghorbanzadeh's eq. 27, the binary by eq. 28."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hydratelib.composition.names import parse_composition
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.parameters import parameters
from hydratelib.core.species import molar_mass
from hydratelib.physics.water import reference_saturation

from .base import COMPONENTS, HelmholtzLiquid, Liquid
from .cubics import DPTG
from .saft import SAFT, Molecule

if TYPE_CHECKING:
    from pandas import DataFrame


def _true_saturation(component: str, T: Array) -> Array:
    """`reference_saturation`, from a stored copy if that has every T: CoolProp takes seconds to load."""
    table, keys = parameters("saturation"), [f"{component} at {value:.12g} K" for value in np.ravel(T)]
    if np.ndim(T) == 1 and set(keys) <= set(table):
        return np.array([[table[key][quantity] for key in keys] for quantity in ("p", "rho")])
    return np.array(reference_saturation(component, T))


def saturation_errors(liquid: HelmholtzLiquid, component: str, T: Array) -> Array:
    """Relative errors of the vapour pressure and of the liquid density, (2, n)."""
    return np.divide(liquid.saturation(T, component), _true_saturation(component, T)) - 1


def _near_saturation(liquid: HelmholtzLiquid, component: str, T: Array, p: Array, rho: Array) -> Array:
    """`saturation_errors` to first order, from the two fugacities at the true vapour pressure. For fitting."""
    i = COMPONENTS.index(component)
    x = np.eye(2)[np.full(len(T), i)]
    densities = np.concatenate([liquid.density(T, p, x), liquid.density(T, p, x, vapour=True)])
    in_liquid, in_vapour = liquid.ln_henry_at(np.tile(T, 2), densities, np.tile(x, (2, 1)))[:, i].reshape(2, -1)
    return np.array([in_liquid - in_vapour, densities[: len(T)] / rho - 1])


def _least_absolute(errors: Callable[[Array], Array], start: Array, **options: Any) -> Array:
    """Minimise Σ|error|, as eqs. 27 and 28 ask. The corner at zero is rounded off below 0.01 %."""
    from scipy.optimize import least_squares

    def safe(values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(errors(values).ravel(), nan=10.0, posinf=10.0)

    options |= {"x_scale": np.maximum(np.abs(start), 0.1), "diff_step": 1e-6, "max_nfev": 25, "ftol": 1e-4}
    squares = least_squares(safe, start, **options).x
    return least_squares(safe, squares, loss="soft_l1", f_scale=1e-4, **options).x


def fit_saft(liquid: SAFT, component: str, T: Array, spread: float = 2.0) -> SAFT:
    """Refit a row of Table 1, each number within a factor `spread` of where it starts."""
    i, molecules = COMPONENTS.index(component), list(liquid.molecules)
    start = np.trim_zeros(np.array(molecules[i]))

    def build(factors: Array) -> SAFT:
        molecules[i] = Molecule(*(start * factors).tolist())
        return replace(liquid, molecules=tuple(molecules))

    true = _true_saturation(component, T)

    def errors(factors: Array) -> Array:
        return _near_saturation(build(factors), component, T, *true)

    return build(_least_absolute(errors, np.ones(len(start)), bounds=(1 / spread, spread)))


def fit_dptg(T: Array, degrees: tuple[int, int] = (2, 2)) -> DPTG:
    """Fit √α and β of both components at these T in K, as polynomials of these degrees, from 0 to 2."""
    free = np.array([degrees[0] >= 1, degrees[0] >= 2, degrees[1] >= 1, degrees[1] >= 2])

    def fit(component: str) -> tuple[float, ...]:
        true, shape = _true_saturation(component, T), np.zeros(4)

        def errors(values: Array) -> Array:
            shape[free] = values
            return _near_saturation(DPTG(shapes=(tuple(shape),) * 2), component, T, *true)

        shape[free] = _least_absolute(errors, np.array([0.5, 0.1, 0.1, 0.1])[free])
        return tuple(shape.tolist())

    return DPTG(shapes=tuple(fit(component) for component in COMPONENTS))


def thf_fractions(table: "DataFrame") -> Array:
    """The mole fraction of THF in each row, from a column x_THF or from the reader's `aqueous`."""
    if "aqueous" not in table:
        return table["x_THF"].to_numpy(float)
    solutions = [parse_composition(text, "aqueous") for text in table["aqueous"]]
    if other := [row for row, solution in zip(table.index, solutions, strict=True) if set(solution) - {"THF"}]:
        raise InputError(f"aqueous: {name_rows(other)} hold a solute other than THF. Leave them out.")
    w = np.array([solution.get("THF", 0.0) for solution in solutions])
    return w / (w + (1 - w) * molar_mass("THF") / molar_mass("H2O"))


def aapd(computed: Array, measured: Array) -> float:
    """The average absolute deviation in per cent (eq. 28). A failed point makes it NaN."""
    return float(100 * np.mean(np.abs(computed / measured - 1)))


def bubble_errors(liquid: Liquid, table: "DataFrame") -> Array:
    """Calculated less measured pressure, in per cent, at each bubble point (T_K, p_MPa, x_THF)."""
    return 100 * (liquid.bubble_point(table["T_K"], table["x_THF"])[0] / (table["p_MPa"].to_numpy() * MPA) - 1)


def fit_binary(liquid: Liquid, table: "DataFrame") -> tuple[Liquid, float]:
    """Fit the binary parameters to bubble points (T_K, p_MPa, THF). Returns the model and its %AAPD."""
    T, p, x = table["T_K"].to_numpy(), table["p_MPa"].to_numpy() * MPA, thf_fractions(table)
    if (blank := np.isnan(T + p + x)).any():
        raise InputError(f"table: {name_rows(table.index[blank])} lack T, p or the THF fraction. Fill them in.")
    if (odd := (x < 0) | (x > 1) | (T < 250) | (T > 450) | (p <= 0)).any():
        raise InputError(f"table: {name_rows(table.index[odd])} need T of 250-450 K, p above 0 and x_THF of 0-1.")
    if (mixed := ((x > 0) & (x < 1)).sum()) <= len(liquid.binary):
        raise InputError(
            f"table: {mixed} mixtures cannot fix the {len(liquid.binary)} parameters of {liquid.name}. Add points."
        )

    def build(values: Array) -> Any:
        return replace(liquid, **dict(zip(liquid.binary, values.tolist(), strict=True)))  # type: ignore[type-var]

    def errors(values: Array) -> Array:  # one step from the measured pressure is exact to first order, and far cheaper
        partial = build(values).fugacity(T, p, x)
        ln_vapour = build(values).ln_henry(T, p, partial / partial.sum(axis=1, keepdims=True), vapour=True)
        return (partial * np.exp(-ln_vapour)).sum(axis=1) - 1

    best = build(_least_absolute(errors, np.array([getattr(liquid, name) for name in liquid.binary])))
    computed = best.bubble_point(T, x)[0]
    if np.isnan(computed).any():
        raise InputError(f"table: {liquid.name} has no bubble point at {name_rows(table.index[np.isnan(computed)])}.")
    return best, aapd(computed, p)
