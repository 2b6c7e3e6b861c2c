"""The joint model against a table of equilibria: its fit, its cross-validation and its intervals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hydratelib.composition import make_feed
from hydratelib.core.constants import ATM, MPA, T0, Array, Index
from hydratelib.core.roots import find_root
from hydratelib.core.species import ORGANICS
from hydratelib.physics.properties import drive_slope
from hydratelib.physics.solver import temperature

from . import Joint, interval
from .fit import Points, fit_shifts
from .interval import CALIBRATED
from .rows import group_rows
from .shifts import Shifts

# In K: the mean |ΔT| of studies left out; for the inhibitors, whose studies disagree by kelvins, its median.
TARGETS = {"single guest": 0.22, "mixtures": 0.44, "brines": 0.35, "inhibitors": 0.35, "100-500 MPa": 1.0}
COOLPROP_SOLUTIONS = {"NaCl": "MNA", "CaCl2": "MCA", "MgCl2": "MMG", "methanol": "MMA", "ethanol": "MEA", "MEG": "MEG"}
LONE = "guests of one study (fitted)"
FOLDS = 20  # of studies, for the check of the coverage


def classify(table: pd.DataFrame, lone: pd.Series | None = None) -> pd.Series:
    """The class of each row in the accuracy table. `lone` names the guests of one study; by default the table's."""
    gases = table["gas"].str.findall(r"([^;=]+)=")
    studies = table.assign(gas=gases).explode("gas").groupby("gas")["study"].nunique()
    single = gases.map(len) == 1
    rules = {
        LONE: single & gases.str[0].isin(studies.index[studies == 1] if lone is None else lone),
        "100-500 MPa": table["p_MPa"] > 100,
        "inhibitors": table["aqueous"].str.contains("|".join(ORGANICS)),
        "brines": table["aqueous"] != "",
        "single guest": single,
    }
    return pd.Series(np.select(list(rules.values()), list(rules), "mixtures"), table.index)


def deviations(shifts: Shifts, table: pd.DataFrame) -> pd.DataFrame:
    """Computed minus measured T by the full solver, and what the interval of each point is made of."""
    model, result = Joint(shifts), np.full((len(table), 2 + len(CALIBRATED)), np.nan)
    for i, arguments in group_rows(table[["gas", "aqueous", "promoter"]].to_numpy()):
        p = table["p_MPa"].to_numpy()[i] * MPA
        feed, _ = make_feed(**arguments, p=p)
        with np.errstate(all="ignore"):
            T = temperature(model, feed, p)
            state = model.state(feed, T, p)
            parts = model.spread(feed, T, p, state, drive_slope(model, feed, T, p, state))
        result[i] = np.column_stack([T - table["T_K"].to_numpy()[i], *parts])
    return pd.DataFrame(result, table.index, ["dT_K", "parameter_error_K", *CALIBRATED])


def _margins(found: pd.DataFrame, sizes: Array) -> Array:
    return interval.margin(found["parameter_error_K"].to_numpy(), found[list(CALIBRATED)].to_numpy(), sizes)


def calibrate(found: pd.DataFrame) -> Array:
    """The sizes of the scatter at which the margin is the 95 % quantile of |ΔT|, by quantile regression.

    The loss is rounded over 0.03 K, and a weak pull towards 0.5 settles a size that no point decides.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    found = found.dropna()
    error, own = found["dT_K"].abs().to_numpy(), found["parameter_error_K"].to_numpy()
    exposure = found[list(CALIBRATED)].to_numpy()

    def loss(ln_sizes: Array) -> tuple[float, Array]:
        sizes, pull = np.exp(ln_sizes), ln_sizes - np.log(0.5)
        margin = interval.margin(own, exposure, sizes)
        excess = error - margin
        value = (0.03 * np.logaddexp(0, excess / 0.03) - 0.05 * excess).sum() + 0.05 * pull @ pull
        return value, ((0.05 - expit(excess / 0.03)) * 1.96**2 / margin) @ (exposure * sizes) ** 2 + 0.1 * pull

    return np.exp(minimize(loss, np.zeros(len(CALIBRATED)), jac=True, method="L-BFGS-B", tol=1e-12).x)


def cross_validate(table: pd.DataFrame, anchors: pd.DataFrame) -> tuple[Shifts, pd.DataFrame]:
    """Fit to all rows, and again without each study in turn. `anchors` are fitted and never scored.

    An anchor leaves with its study, if the table has that study. Returns the shifts and, for each row of `table`,
    its class and its deviations when fitted and left out.
    """
    from tqdm import tqdm

    both = pd.concat([table, anchors], ignore_index=True)
    points, classes = Points.of(both), classify(table)
    shifts, scored, parts = fit_shifts(points), table[classes != LONE], []
    for study, rows in tqdm(scored.groupby("study"), desc="studies left out", disable=None, leave=False):
        rest = replace(points, weight=points.weight * (both["study"] != study).to_numpy())
        parts.append(deviations(fit_shifts(rest, shifts, tolerance=4e-4), rows))
    left_out = pd.concat(parts) if parts else deviations(shifts, table)
    result = table.assign(group=classes, fitted_K=deviations(shifts, table)["dT_K"], left_out_K=left_out["dT_K"])
    # The coverage is checked with sizes that have not seen the study either.
    folds = pd.Series(pd.factorize(table["study"].loc[left_out.index], sort=True)[0] % FOLDS, left_out.index)
    for fold, rows in left_out.groupby(folds):
        result.loc[rows.index, "margin_K"] = _margins(rows, calibrate(left_out[folds != fold]))
    return replace(shifts, scatter=dict(zip(CALIBRATED, calibrate(left_out).tolist(), strict=True))), result


def summary(part: pd.DataFrame) -> dict[str, float]:
    """Of some rows of `cross_validate`, in K. One failed solve makes the means NaN: it cannot pass unseen."""
    error, lone = part["left_out_K"], (part["group"] == LONE).all()
    return {
        "points": len(part),
        "studies": part["study"].nunique(),
        "failed": int((part["fitted_K"] if lone else error).isna().sum()),
        "left_out_K": error.abs().mean(skipna=False),
        "median_K": error.abs().median(skipna=False),
        "bias_K": error.mean(skipna=False),
        "fitted_K": part["fitted_K"].abs().mean(skipna=False),
        "fitted_bias_K": part["fitted_K"].mean(skipna=False),
        "coverage": np.nan if lone else (error.abs() <= part["margin_K"]).mean(),
        "margin_K": part["margin_K"].median(skipna=False),
    }


def accuracy(result: pd.DataFrame) -> pd.DataFrame:
    """The accuracy table: a row a class."""
    groups = {name: result[result["group"] == name] for name in [*TARGETS, LONE]}
    groups["all left out"] = result[result["group"] != LONE]
    table = pd.DataFrame.from_dict({name: summary(part) for name, part in groups.items() if len(part)}, orient="index")
    table.insert(3, "target_K", pd.Series(TARGETS))
    return table.rename_axis("group")


def breakdown(result: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """The same, a row for each value of these columns."""
    rows = [dict(zip(columns, key, strict=True)) | summary(part) for key, part in result.groupby(list(columns))]
    return pd.DataFrame(rows)


def by_system(result: pd.DataFrame) -> pd.DataFrame:
    """By the gases and the class. Those of four or more, with over 70 % methane, are natural gases."""
    names = result["gas"].str.replace(r"=[^;]*", "", regex=True).str.replace(";", " + ")
    methane = result["gas"].str.extract(r"CH4=([^;]*)")[0].astype(float)
    natural = (result["gas"].str.count("=") > 3) & (methane > 0.7)
    return breakdown(result.assign(system=names.mask(natural, "natural gases")), "group", "system")


def by_concentration(result: pd.DataFrame) -> pd.DataFrame:
    """Methane with one alcohol or glycol, by its mass per cent to the nearest five."""
    rows = result[(result["group"] == "inhibitors") & (result["gas"] == "CH4=1")]
    given = rows["aqueous"].str.extract(r"^(\w+)=([^;]*)$")
    share = (given[1].astype(float) * 20).round() * 5
    return breakdown(rows.assign(solute=given[0], mass_percent=share), "solute", "mass_percent")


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
