"""The joint model against a table of equilibria: its fit, its cross-validation and its intervals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hydratelib.core.constants import ATM, MPA, T0, Array, Index
from hydratelib.core.feed import group_rows, make_feed
from hydratelib.core.roots import find_root
from hydratelib.physics.properties import drive_slope
from hydratelib.physics.solver import temperature

from . import Joint, interval
from .fit import Points, fit_shifts
from .shifts import Shifts

TARGETS = {"single guest": 0.25, "mixtures": 0.50, "brines": 0.30, "100-500 MPa": 1.0}  # mean |ΔT| in K
COOLPROP_SOLUTIONS = {"NaCl": "MNA", "CaCl2": "MCA", "MgCl2": "MMG", "methanol": "MMA", "ethanol": "MEA", "MEG": "MEG"}
LONE = "guests of one study (fitted)"


def classify(table: pd.DataFrame) -> pd.Series:
    """The class of each row in the accuracy table."""
    gases = table["gas"].str.findall(r"([^;=]+)=")
    studies = table.assign(gas=gases).explode("gas").groupby("gas")["study"].nunique()
    single = gases.map(len) == 1
    lone = single & (gases.str[0].map(studies) == 1)
    rules = [lone, table["p_MPa"] > 100, table["aqueous"] != "", single]
    return pd.Series(np.select(rules, [LONE, "100-500 MPa", "brines", "single guest"], "mixtures"), table.index)


def deviations(shifts: Shifts, table: pd.DataFrame) -> pd.DataFrame:
    """Computed minus measured T by the full solver, and what the interval of each point is made of."""
    model, result = Joint(shifts), np.full((len(table), 2 + len(interval.SOURCES)), np.nan)
    for i, arguments in group_rows(table[["gas", "aqueous", "promoter"]].to_numpy()):
        p = table["p_MPa"].to_numpy()[i] * MPA
        feed, _ = make_feed(**arguments, p=p)
        with np.errstate(all="ignore"):
            T = temperature(model, feed, p)
            state = model.state(feed, T, p)
            slope = drive_slope(model, feed, T, p, state)
            parts = model.parameter_error(state, T, p, slope), interval.exposure(feed, p, state.others, slope)
        result[i] = np.column_stack([T - table["T_K"].to_numpy()[i], *parts])
    return pd.DataFrame(result, table.index, ["dT_K", "parameter_error_K", *interval.SOURCES])


def _margins(found: pd.DataFrame, sizes: Array) -> Array:
    return interval.margin(found["parameter_error_K"].to_numpy(), found[list(interval.SOURCES)].to_numpy(), sizes)


def calibrate(found: pd.DataFrame) -> Array:
    """The sizes of the scatter at which the margin is the 95 % quantile of |ΔT|, by quantile regression."""
    from scipy.optimize import minimize

    found = found.dropna()
    error = found["dT_K"].abs().to_numpy()

    def loss(sizes: Array) -> float:
        excess = error - _margins(found, sizes)
        return float(np.maximum(0.95 * excess, -0.05 * excess).sum())

    count = len(interval.SOURCES)
    return minimize(loss, np.full(count, 0.4), method="Powell", bounds=[(0.1, 5)] * count).x


def cross_validate(table: pd.DataFrame, anchors: pd.DataFrame) -> tuple[Shifts, pd.DataFrame]:
    """Fit to all rows, and again without each study in turn. `anchors` are always fitted and never scored.

    Returns the shifts and, for each row of `table`, its class and its deviations when fitted and left out.
    """
    from tqdm import tqdm

    both = pd.concat([table, anchors], ignore_index=True)
    points, classes = Points.of(both), classify(table)
    shifts, scored, parts = fit_shifts(points), table[classes != LONE], []
    for study, rows in tqdm(scored.groupby("study"), desc="studies left out", disable=None, leave=False):
        rest = replace(points, weight=points.weight * (both["study"] != study).to_numpy())
        parts.append(deviations(fit_shifts(rest, shifts, tolerance=2e-4), rows))
    left_out = pd.concat(parts) if parts else deviations(shifts, table)
    result = table.assign(group=classes, fitted_K=deviations(shifts, table)["dT_K"], left_out_K=left_out["dT_K"])
    # The coverage is checked with sizes that have not seen the study either.
    folds = pd.Series(pd.factorize(table["study"].loc[left_out.index], sort=True)[0] % 5, left_out.index)
    for fold, rows in left_out.groupby(folds):
        result.loc[rows.index, "margin_K"] = _margins(rows, calibrate(left_out[folds != fold]))
    return replace(shifts, scatter=dict(zip(interval.SOURCES, calibrate(left_out).tolist(), strict=True))), result


def accuracy(result: pd.DataFrame) -> pd.DataFrame:
    """The accuracy table. One failed solve makes the mean of its class NaN: it cannot pass unseen."""
    rows = {}
    groups = {name: result[result["group"] == name] for name in [*TARGETS, LONE]}
    for name, part in (groups | {"all left out": result[result["group"] != LONE]}).items():
        if len(part):
            left_out = part["left_out_K"].abs() * (np.nan if name == LONE else 1)
            rows[name] = {
                "points": len(part),
                "studies": part["study"].nunique(),
                "failed": int(part["fitted_K"].isna().sum() if name == LONE else left_out.isna().sum()),
                "target_K": TARGETS.get(name, np.nan),
                "left_out_K": left_out.mean(skipna=False),
                "fitted_K": part["fitted_K"].abs().mean(skipna=False),
                "coverage": np.nan if name == LONE else (left_out <= part["margin_K"]).mean(),
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("group")


def freezing_points(solute: str, w: Array) -> tuple[Array, Array]:
    """The joint model's and CoolProp's, in K, for these mass fractions at 1 atm."""
    from CoolProp.CoolProp import PropsSI

    feed, _ = make_feed("CH4", {solute: w})
    model = Joint()

    def frozen(T: Array, i: Index) -> Array:  # at 1 Pa the methane is too thin to dissolve
        state = model.state(feed.take(i), T, np.ones(len(T)))
        return state.liquid - state.ice

    theirs = [PropsSI("T_freeze", "T", 280, "P", ATM, f"INCOMP::{COOLPROP_SOLUTIONS[solute]}[{share}]") for share in w]
    return find_root(frozen, np.full(len(w), T0), 150, 280, slope=-0.01, max_step=20), np.array(theirs)
