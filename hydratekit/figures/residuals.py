"""Measured equilibria against a model, series by series, with the residuals and the interval that should hold them."""

from typing import Any

import numpy as np
import pandas as pd

from hydratekit.questions.own_data import metastable_temperatures
from hydratekit.questions.predictions import predict
from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import ModelLike
from hydratelib.compendium.style import formula, line, log_axis, points
from hydratelib.core.constants import MPA

YOURS = "yours"  # the source of a user's points
RESIDUAL = "calc. − meas. / K"
_YOUR_STYLE: Any = {"color": "k", "marker": "*", "linestyle": "none", "zorder": 5}


def with_deviations(table: pd.DataFrame, model: ModelLike = None) -> pd.DataFrame:
    """The table with `dT_K`, computed minus measured T, and `margin_K`, half the 95 % interval.

    A metastable point is compared with its own branch. A row that the model cannot take gets NaN, and its `status`.
    """
    found, branch = predict(table, model), metastable_temperatures(table, model)
    return table.assign(
        dT_K=branch.fillna(found["T_calc_K"]) - table["T_K"],
        margin_K=found["T_high_K"] - found["T_calc_K"],
        metastable=branch.notna(),
        status=found["status"],
    )


def _draw_residuals(axes: Any, rows: pd.DataFrame, look: dict[str, Any]) -> None:
    """Each with its interval as a bar, which reaches zero if the interval holds the point."""
    p, dT, margin = rows["p_MPa"], rows["dT_K"], rows["margin_K"]
    axes.vlines(p, dT - margin, dT + margin, color=look["color"], alpha=0.3, linewidth=0.8)
    axes.plot(p, dT, **look)


def draw_series(axes: Any, rows: pd.DataFrame, labels: pd.Series, model: ModelLike = None) -> None:
    """T against p above the residuals: a curve and a symbol for each label, from rows of `with_deviations`.

    The curve has the composition of the label's first row. A user's points are stars, without a curve.
    """
    top, bottom = axes
    yours = rows["source"] == YOURS
    for number, (label, series) in enumerate(rows[~yours].groupby(labels, sort=False)):
        p = np.geomspace(series["p_MPa"].min() / 1.25, series["p_MPa"].max() * 1.25, 40)
        gas, aqueous = series[["gas", "aqueous"]].iloc[0]
        top.plot(p, equilibrium(gas, p=p * MPA, aqueous=aqueous or None, model=model).T, **line(number))
        top.plot(series["p_MPa"], series["T_K"], **points(number), label=formula(str(label)))
        _draw_residuals(bottom, series, points(number))
    if yours.any():
        top.plot(rows["p_MPa"][yours], rows["T_K"][yours], **_YOUR_STYLE, label=YOURS)
        _draw_residuals(bottom, rows[yours], _YOUR_STYLE)
    top.set(ylabel="T / K")
    bottom.set(xlabel="p / MPa", ylabel=RESIDUAL)
    log_axis(bottom, "x")
    top.legend(loc="lower right", handlelength=1)


def draw_beside(main: Any, side: Any, rows: pd.DataFrame) -> None:
    """Rows of `with_deviations` on a diagram of p against T, and their residuals in a panel at its side."""
    yours = rows["source"] == YOURS
    kinds = {
        "measured": (~yours & ~rows["metastable"], points(4) | {"marker": "o", "markersize": 3, "mew": 0.6}),
        "measured, metastable": (~yours & rows["metastable"], points(3) | {"markersize": 3}),
        YOURS: (yours, _YOUR_STYLE),
    }
    for label, (chosen, look) in kinds.items():
        if chosen.any():
            main.plot(rows["T_K"][chosen], rows["p_MPa"][chosen], **look, label=label)
            side.plot(rows["dT_K"][chosen], rows["p_MPa"][chosen], **look)
    side.axvline(0, color="0.4", linewidth=0.7)
    reach = max(2.5, 1.1 * rows["dT_K"].abs().max())
    side.set(xlabel="ΔT / K", xlim=(-reach, reach), xticks=round(0.7 * reach) * np.array([-1, 0, 1]))
