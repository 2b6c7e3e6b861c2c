"""A and B of the lattice-distortion model from H2 + THF equilibria (Ghorbanzadeh et al., Table 3)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.errors import InputError, name_rows, pressures, temperatures
from hydratelib.core.feed import make_feed
from hydratelib.core.roots import find_root
from hydratelib.core.statistics import Estimate, estimates, full_rank

from .liquids.fit import aapd, thf_fractions
from .model import LatticeDistortion, mass_fraction


@dataclass(frozen=True, eq=False)
class ExcessFit:
    model: LatticeDistortion
    A: Estimate
    B: Estimate
    correlation: float  # between each point's own Δμ0 and that of eq. 11
    aapd: float  # of the dissociation pressure, in per cent; NaN if the model has none at some point
    points: pd.DataFrame  # the table, with Z_H2, dmu0_J_per_mol and p_calc_MPa


def fit_excess(model: LatticeDistortion, table: pd.DataFrame) -> ExcessFit:
    """Find each point's Δμ0 by the paper's iteration, then fit eq. 12 to them. Needs T_K, p_MPa and THF."""
    T, p, x = temperatures(table["T_K"]), pressures(table["p_MPa"] * MPA), thf_fractions(table)
    if (wrong := (x <= 0) | (table.get("gas", "H2=1") != "H2=1")).any():
        raise InputError(f"table: {name_rows(table.index[wrong])} are not of pure H2 over a THF solution.")
    feed, _ = make_feed("H2", {"THF": mass_fraction(x)}, p=p)
    dmu0, Z = model.measured_reference(feed, T, p)
    if np.isnan(dmu0).any():
        raise InputError(f"table: no Δμ0 explains {name_rows(table.index[np.isnan(dmu0)])}. Check the units.")
    design = Z.prod(axis=1)[:, None] * np.column_stack([np.ones(len(T)), Z[:, 0] - Z[:, 1]])
    if len(T) < 3 or not full_rank(design):
        raise InputError("table: A and B need three points or more, at different pressures. Add points.")
    excess = dmu0 - Z @ model.inputs.dmu0
    best = np.linalg.lstsq(design, excess)[0]
    A, B = estimates(best, design, excess - design @ best)
    fitted = replace(model, A=A.value, B=B.value)

    def drive(ln_p: Array, i: Index) -> Array:
        return fitted.state(feed.take(i), T[i], np.exp(ln_p)).drive()

    low, high = np.log(model.p_limits)
    p_calc = np.exp(find_root(drive, np.log(p), low, high, slope=0.05, max_step=0.5))
    points = table.assign(Z_H2=Z[:, 0], dmu0_J_per_mol=dmu0, p_calc_MPa=p_calc / MPA)
    return ExcessFit(fitted, A, B, float(np.corrcoef(dmu0, fitted.mixed_reference(Z))[0, 1]), aapd(p_calc, p), points)
