"""A and B of the lattice-distortion model from H2 + THF equilibria (Ghorbanzadeh et al., Table 3)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.composition import make_feed
from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.errors import InputError, name_rows, pressures, temperatures
from hydratelib.core.feed import Feed
from hydratelib.core.roots import find_root
from hydratelib.physics.cages import occupancy
from hydratelib.physics.solver import temperature

from .liquids.fit import aapd, thf_fractions
from .model import STOICHIOMETRIC, LatticeDistortion, mass_fraction

if TYPE_CHECKING:  # the joint model imports this package, and needs neither pandas nor SciPy
    from pandas import DataFrame

    from hydratelib.core.statistics import Estimate


@dataclass(frozen=True, eq=False)
class ExcessFit:
    model: LatticeDistortion
    A: "Estimate"
    B: "Estimate"
    correlation: float  # between each point's own Δμ0 and that of eq. 11
    aapd: float  # of the dissociation pressure, in per cent; NaN if the model has none at some point
    points: "DataFrame"  # as from `reference_points`, with p_calc_MPa and dT_K, computed less measured

    def summary(self) -> dict[str, float]:
        """A row of Table 3. The AAPD is of the points that have a pressure; dT_K is the root mean square of all."""
        row = {"A": self.model.A, "B": self.model.B}
        if "p_calc_MPa" not in self.points:
            return row
        errors, dT = 100 * (self.points["p_calc_MPa"] / self.points["p_MPa"] - 1).abs(), self.points["dT_K"]
        row |= {"correlation": self.correlation, "AAPD": errors.mean(), "points_in_AAPD": errors.count()}
        return row | {"dT_K": np.sqrt(dT.pow(2).mean(skipna=False))}


def _conditions(table: "DataFrame") -> tuple[Feed, Array, Array]:
    T, p, x = temperatures(table["T_K"]), pressures(table["p_MPa"] * MPA), thf_fractions(table)
    if (wrong := (x <= 0) | (table.get("gas", "H2=1") != "H2=1") | (table.get("promoter", "") != "")).any():
        raise InputError(f"table: {name_rows(table.index[wrong])} are not of pure H2 over a THF solution.")
    return make_feed("H2", {"THF": mass_fraction(x)}, p=p)[0], T, p


def reference_points(model: LatticeDistortion, table: "DataFrame") -> "DataFrame":
    """Each point's own Δμ0, by the paper's iteration. Needs T_K, p_MPa and THF.

    Adds Z_H2, dmu0_J_per_mol, and excess_J_per_mol over the linear rule of eq. 10; NaN where no Δμ0 will do.
    """
    dmu0, Z = model.measured_reference(*_conditions(table))
    return table.assign(Z_H2=Z[:, 0], dmu0_J_per_mol=dmu0, excess_J_per_mol=dmu0 - Z @ model.inputs.dmu0)


def split_by_concentration(table: "DataFrame") -> tuple["DataFrame", "DataFrame"]:
    """The points to fit, near the stoichiometric solution, and the others. All are fitted if under three are near."""
    table = table.assign(x_THF=thf_fractions(table))
    near = table["x_THF"].between(0.045, 0.065)
    return (table[near], table[~near]) if near.sum() >= 3 else (table, table[:0])


def boundary(model: LatticeDistortion, p_MPa: ArrayLike, x: ArrayLike = STOICHIOMETRIC) -> "DataFrame":
    """T_K, H2 in the `small` cages and both guests in the large: `hl.equilibrium` without its costly status."""
    from pandas import DataFrame

    p, x = (np.array(values, float, ndmin=1) for values in np.broadcast_arrays(p_MPa, x))
    feed = model.feed("H2", {"THF": mass_fraction(x)}, p=p * MPA)[0]
    T, filled = temperature(model, feed, p * MPA), np.full((len(p), 4), np.nan)
    i = np.flatnonzero(np.isfinite(T))
    filled[i] = occupancy(model.state(feed.take(i), T[i], p[i] * MPA).loading["sII"]).reshape(-1, 4)
    return DataFrame({"T_K": T, "small": filled[:, 0], "H₂": filled[:, 2], "THF": filled[:, 3]}, p)


def fit_excess(
    model: LatticeDistortion, table: "DataFrame", strict: bool = True, with_B: bool = True, with_p: bool = True
) -> ExcessFit:
    """Fit A and B of eq. 12 to the `reference_points`, and compute the points' T and p with them.

    Parameters
    ----------
    model : LatticeDistortion
    table : DataFrame
        Three points or more: T_K, p_MPa, and x_THF or the `aqueous` of `hl.read_table`.
    strict : bool
        If false, a point that no Δμ0 explains is left out of the fit. It still counts in the deviation.
    with_B : bool
        If false, B is zero and one point is enough. A then has no error, and the fit no correlation or deviation.
    with_p : bool
        If false, the pressures are left NaN, which saves half the time.

    Returns
    -------
    ExcessFit
        The fitted `model`, `A` and `B` in J/mol, and the `correlation` and `aapd` of Table 3.
    """
    from hydratelib.core.statistics import Estimate, estimates, full_rank

    points, (feed, T, p) = reference_points(model, table), _conditions(table)
    lost = points["dmu0_J_per_mol"].isna()
    if lost.any() and (strict or (~lost).sum() < (3 if with_B else 1)):
        raise InputError(f"table: no Δμ0 explains {name_rows(table.index[lost])}. Check the units.")
    Z, dmu0, excess = points.loc[~lost, ["Z_H2", "dmu0_J_per_mol", "excess_J_per_mol"]].to_numpy().T
    design = np.column_stack([replace(model, A=1, B=0).excess(Z), replace(model, A=0, B=1).excess(Z)])
    if not with_B:
        alone = float(np.linalg.lstsq(design[:, :1], excess)[0][0])
        fitted = replace(model, A=alone, B=0.0)
        return ExcessFit(fitted, Estimate(alone, np.nan, np.nan), Estimate(0.0, np.nan, np.nan), np.nan, np.nan, points)
    if len(T) < 3 or not full_rank(design):
        raise InputError("table: A and B need three points or more, at different pressures. Add points.")
    best = np.linalg.lstsq(design, excess)[0]
    residuals = excess - design @ best
    first, second = estimates(best, design, residuals)
    fitted = replace(model, A=first.value, B=second.value)

    def drive(T: Array, p: Array, i: Index) -> Array:
        return fitted.state(feed.take(i), T, p).drive()

    T_calc = find_root(lambda T, i: drive(T, p[i], i), T, *model.T_limits, slope=-0.008, max_step=model.T_step)
    p_calc, (low, high) = np.full(len(T), np.nan), np.log(model.p_limits)
    if with_p:
        p_calc = np.exp(find_root(lambda ln_p, i: drive(T[i], np.exp(ln_p), i), np.log(p), low, high, 0.05, 0.5))
    points = points.assign(p_calc_MPa=p_calc / MPA, dT_K=T_calc - T)
    correlation = float(np.corrcoef(dmu0, dmu0 - residuals)[0, 1])
    return ExcessFit(fitted, first, second, correlation, aapd(p_calc, p), points)


def best_fit(models: Iterable[LatticeDistortion], table: "DataFrame") -> ExcessFit:
    """The fit of that one of these models which comes nearest to the points in temperature."""
    fits = [fit_excess(model, table, strict=False, with_p=False) for model in models]
    squares = [np.nan_to_num(np.square(fit.points["dT_K"].to_numpy()).sum(), nan=np.inf) for fit in fits]
    return fit_excess(fits[np.argmin(squares)].model, table, strict=False)


def tied(residuals: "DataFrame") -> list[str]:
    """The columns that the points, one in each row, cannot tell from the best. The best comes first.

    Another loses if its sum of squares is larger by more than (t s)², which chance does to the true model once in a
    hundred times. s is the scatter about the best, after A, B and the choice of a potential have each used up a point.
    """
    from scipy.special import stdtrit

    squares, free = residuals.pow(2).sum(skipna=False).fillna(np.inf).sort_values(), len(residuals) - 3
    limit = squares.min() * (1 + stdtrit(free, 0.99) ** 2 / free) if free > 0 else np.inf
    return list(squares.index[squares <= limit])
