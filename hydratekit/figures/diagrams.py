"""The figures that the command line and several notebooks share."""

import re
from dataclasses import replace
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib.compendium.style import formula, line, log_axis, panels, points, with_residuals
from hydratelib.core.arrays import each_array
from hydratelib.core.constants import MPA
from hydratelib.physics.result import Equilibrium

_MARKS = {"extrapolated": "x", "doubtful": "+", "dew first": "o", "ice first": "^"}  # by how a status begins


def set_long_title(axes: Any, title: str) -> None:
    """In as many lines as it needs. matplotlib's own wrapping breaks only at spaces, and fails on a $."""
    room = 0.95 * axes.get_window_extent().width
    for width in range(100, 10, -5):
        lines = [fill(part, width, max_lines=10, placeholder=" …") for part in re.sub("; ?", "; ", title).split("\n")]
        if axes.set_title("\n".join(lines), parse_math=False).get_window_extent().width <= room:
            break


def points_of(result: Equilibrium, index: Any) -> Equilibrium:
    """Some points of a result, by their places in its flattened arrays."""
    arrays = {name: value for name, value in vars(result).items() if name != "notes"}
    return replace(result, **each_array(lambda array: np.ravel(array)[index], arrays))


def draw_boundary(axes: Any, curve: Equilibrium, corners: Equilibrium | None = None) -> None:
    """The boundary by structure, marked where it is not `ok`, with its band and quadruple points."""
    p = curve.p / MPA
    if np.isfinite(curve.T_low).any():
        axes.fill_betweenx(p, curve.T_low, curve.T_high, color="0.85", linewidth=0, label="95 % interval")
    for number, name in enumerate(("sI", "sII", "sH")):
        if (here := curve.structure == name).any():
            here = here | np.append(False, here[:-1])  # join up with the next structure
            axes.plot(np.where(here, curve.T, np.nan), p, **line(number), label=name)
    for reason, marker in _MARKS.items():
        if (here := np.array([status.startswith(reason) for status in curve.status], bool)).any():
            axes.plot(curve.T[here][::4], p[here][::4], marker, color="0.35", markersize=3, label=reason)
    if corners is not None and len(corners.T):
        axes.plot(corners.T, corners.p / MPA, **points(4, filled=True), label="quadruple point")
        for T, at, phases, structure in zip(corners.T, corners.p / MPA, corners.phases, corners.structure, strict=True):
            text = structure if "+" in structure else phases
            axes.annotate(text, (T, at), (-7, 2), textcoords="offset points", fontsize=7, ha="right")
    axes.set(xlabel="T / K", ylabel="p / MPa")
    if (curve.structure != "").any():
        log_axis(axes)
        axes.legend(loc="upper left")


def draw_occupancy(axes: Any, curve: Equilibrium) -> None:
    """Each guest that anywhere fills more than 1 % of a cage, along the boundary."""
    series = [(cage, guest, theta) for cage, guests in curve.occupancy.items() for guest, theta in guests.items()]
    shown = {f"{formula(guest)}, {cage}": theta for cage, guest, theta in series if (theta > 0.01).any()}
    for number, (label, theta) in enumerate(shown.items()):
        axes.plot(curve.p / MPA, theta, **line(number), label=label)
    axes.set(xlabel="p / MPa", ylabel="fraction of cages filled", ylim=(0, 1.02))
    if axes.lines:
        log_axis(axes, "x")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def boundary_figure(curve: Equilibrium, corners: Equilibrium | None, title: str) -> Figure:
    figure, axes = panels(height=4.5)
    draw_boundary(axes, curve, corners)
    set_long_title(axes, f"{formula(title)}\nHydrate is stable to the left of the line")
    return figure


def system_names(table: pd.DataFrame) -> pd.Series:
    """Such as "CH4+C3H8" or "CO2 in NaCl": the species of each row without their amounts."""
    species = table[["gas", "aqueous"]].replace("=[^;]*", "", regex=True).replace(";", "+", regex=True)
    water, promoter = species["aqueous"], table["promoter"]
    return species["gas"] + (" in " + water).where(water != "", "") + (" with " + promoter).where(promoter != "", "")


def comparison_figure(
    table: pd.DataFrame,
    computed: dict[str, pd.Series],
    marked: pd.Series | None = None,
    metastable: pd.Series | None = None,
    margin: pd.Series | None = None,
) -> Figure:
    """Measured T against p, with the temperatures that each model computes there and the deviations.

    `marked` are the outliers. A line leaves out the `metastable` points. `margin` is half the 95 % interval.
    """
    figure, (top, bottom) = with_residuals()
    p, measured = table["p_MPa"], table["T_K"]
    off = pd.Series(False, table.index) if metastable is None else metastable
    top.plot(p[~off], measured[~off], **points(4), label="measured")
    if margin is not None:
        bottom.vlines(p, -margin, margin, color="0.85", linewidth=4, zorder=0, label="95 % interval")
    for number, (label, T) in enumerate(computed.items()):
        series = table.assign(T=T)[~off].sort_values("p_MPa", kind="stable").groupby(["gas", "aqueous", "promoter"])
        for k, (_, rows) in enumerate(series):
            dot = "." if len(rows) < 3 else ""
            top.plot(rows["p_MPa"], rows["T"], **line(number), marker=dot, label=None if k else formula(label))
        bottom.plot(p[~off], (T - measured)[~off], **points(number), label=formula(label))
        bottom.plot(p[off], (T - measured)[off], **points(3))
        if marked is not None:
            bottom.plot(p[marked], (T - measured)[marked], "x", color="k", markersize=8)
    if off.any():
        top.plot(p[off], measured[off], **points(3), label="measured, metastable")
    if marked is not None and marked.any():
        top.plot(p[marked], measured[marked], "x", color="k", markersize=8, label="outlier")
    top.set(ylabel="T / K")
    bottom.set(xlabel="p / MPa", ylabel="calc. − meas. / K")
    log_axis(bottom, "x")
    top.legend()
    if len(computed) > 1 or margin is not None:
        bottom.legend(ncols=len(computed) + 1, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    return figure
