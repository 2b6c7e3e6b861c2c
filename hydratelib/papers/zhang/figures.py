"""Figures of Zhang's extraction over many hydrates, for notebook 02."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib.compendium import style

from .extraction import Extraction

__all__ = ["draw_extraction", "draw_sets", "lines_figure"]


def draw_extraction(top: Any, bottom: Any, found: pd.DataFrame) -> None:
    """Zhang's ΔU against T with its fitted lines, from `Extraction.points`. The residuals go in `bottom`, if given."""
    for number, (ice, rows) in enumerate(found.sort_values("T_K", kind="stable").groupby("ice")):
        side = "ice" if ice else "liquid water"
        top.plot(rows["T_K"], rows["dU"], **style.points(number), label=f"from measured points, {side}")
        top.plot(rows["T_K"], rows["dU"] - rows["residual"], **style.line(number), label=f"fitted line, {side}")
        if bottom is not None:
            bottom.plot(rows["T_K"], 1e3 * rows["residual"], **style.points(number))
            bottom.set(ylabel="1000 × residual")
    top.set(ylabel="ΔU")
    (bottom or top).set(xlabel="T / K")


def draw_sets(axes: Any, values: pd.DataFrame, label: str, printed: Mapping[str, pd.Series]) -> None:
    """Over each hydrate, a symbol for each column of `values`, and a bar for each printed value."""
    values = values.dropna(how="all")
    x = np.arange(len(values))
    for k, name in enumerate(values):
        shift = 0.1 * (k - (values.shape[1] - 1) / 2)
        axes.plot(x + shift, values[name], **style.points(k, filled=str(name).startswith("swelling")), label=name)
    for (name, y), dashes in zip(printed.items(), "-:", strict=False):
        axes.hlines(y[values.index], x - 0.4, x + 0.4, "0.3", dashes, linewidth=1, label=f"printed, {name}")
    axes.set_xticks(x, [style.formula(hydrate).replace(" ", "\n") for hydrate in values.index])
    axes.set(ylabel=f"{label} / (J/mol)")


def lines_figure(found: Mapping[str, Extraction], own: Iterable[str] = ()) -> Figure:
    """ΔU of each hydrate with its lines and residuals. The titles mark those in `own`."""
    figure, axes = style.panels(6, 3, height=9.5, height_ratios=[2, 1] * 3)
    pairs = [axes[row : row + 2, column] for row in (0, 2, 4) for column in range(3)]
    legend: dict[str, Any] = {}
    for (top, bottom), (hydrate, result) in zip(pairs, found.items(), strict=False):
        top.sharex(bottom)
        draw_extraction(top, bottom, result.points)
        top.set_title(style.formula(hydrate) + (", your points" if hydrate in own else ""))
        top.tick_params(labelbottom=False)
        bottom.axhline(0, color="0.4", linewidth=0.7)
        bottom.set(ylabel="resid. × 1000", ymargin=0.15)
        legend |= {line.get_label(): line for line in top.lines}
    for unused in np.ravel(pairs[len(found) :]):
        unused.remove()
    figure.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=4)
    return figure
