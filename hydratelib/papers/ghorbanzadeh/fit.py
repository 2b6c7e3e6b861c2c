"""A and B of the lattice-distortion model from H2 + THF equilibria (Ghorbanzadeh et al., Table 3)."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from hydratelib.composition import make_feed
from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.errors import InputError, name_rows, pressures, temperatures
from hydratelib.core.feed import Feed
from hydratelib.core.roots import find_root

from .liquids.fit import aapd, thf_fractions
from .model import LatticeDistortion, mass_fraction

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
    points: "DataFrame"  # as from `reference_points`, with p_calc_MPa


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


def fit_excess(model: LatticeDistortion, table: "DataFrame", strict: bool = True, with_B: bool = True) -> ExcessFit:
    """Fit A and B of eq. 12 to the `reference_points`, and compute the points' pressures with them.

    Parameters
    ----------
    model : LatticeDistortion
    table : DataFrame
        Three points or more: T_K, p_MPa, and x_THF or the `aqueous` of `hl.read_table`.
    strict : bool
        If false, a point that no Δμ0 explains is left out of the fit. It still counts in the deviation.
    with_B : bool
        If false, B is zero and one point is enough. A then has no error, and the fit no correlation or deviation.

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

    def drive(ln_p: Array, i: Index) -> Array:
        return fitted.state(feed.take(i), T[i], np.exp(ln_p)).drive()

    low, high = np.log(model.p_limits)
    p_calc = np.exp(find_root(drive, np.log(p), low, high, slope=0.05, max_step=0.5))
    correlation = float(np.corrcoef(dmu0, dmu0 - residuals)[0, 1])
    return ExcessFit(fitted, first, second, correlation, aapd(p_calc, p), points.assign(p_calc_MPa=p_calc / MPA))
