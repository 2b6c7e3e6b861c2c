"""Figures of Zhang's extraction over many hydrates, for notebook 02."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib.compendium import style

from .extraction import Extraction

__all__ = ["draw_extraction", "draw_sets", "lines_figure", "parity_figure"]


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
        swells = str(name).startswith(("swelling", "calibrated"))
        axes.plot(x + shift, values[name], **style.points(k, filled=swells), label=name)
    for (name, y), dashes in zip(printed.items(), "-:", strict=False):
        axes.hlines(y[values.index], x - 0.4, x + 0.4, "0.3", dashes, linewidth=1, label=f"printed, {name}")
    axes.set_xticks(x, [style.formula(hydrate).replace(" ", "\n") for hydrate in values.index])
    axes.set(ylabel=f"{label} / (J/mol)")


def lines_figure(found: Mapping[str, Extraction], own: Iterable[str] = ()) -> Figure:
    """ΔU of each hydrate with its lines and residuals. The titles mark those in `own`."""
    margins = {"left": 0.08, "right": 0.99, "bottom": 0.02, "top": 0.94, "wspace": 0.36, "hspace": 0.5}
    figure, axes = style.panels(6, 3, height=9.5, height_ratios=[2, 1] * 3, gridspec_kw=margins)
    figure.set_layout_engine("none")  # fitting 16 panels automatically takes seconds
    pairs = [axes[row : row + 2, column] for row in (0, 2, 4) for column in range(3)]
    legend: dict[str, Any] = {}
    for (top, bottom), (hydrate, result) in zip(pairs, found.items(), strict=False):
        top.sharex(bottom)
        bottom.set_position(bottom.get_position().translated(0, 0.035))  # up to its own main panel
        draw_extraction(top, bottom, result.points)
        top.set_title(style.formula(hydrate) + (", your points" if hydrate in own else ""))
        top.tick_params(labelbottom=False)
        bottom.axhline(0, color="0.4", linewidth=0.7)
        bottom.set(ylabel="resid. × 1000", ymargin=0.15, xlabel="")
        legend |= {line.get_label(): line for line in top.lines}
    for unused in np.ravel(pairs[len(found) :]):
        unused.remove()
    figure.supxlabel("T / K", fontsize=9)
    figure.legend(list(legend.values()), list(legend), loc="upper center", ncols=4)
    return figure


def parity_figure(estimates: Mapping[str, pd.DataFrame], printed: pd.DataFrame) -> Figure:
    """A row of panels for each table of estimates, against the paper's columns dmu0, above and below."""
    titles = {"dmu0": "Δμ0", "above": "Δh0 from above T0", "below": "Δh0 from below T0"}
    figure, axes = style.panels(len(estimates), 3, height=0.9 + 2.7 * len(estimates), sharex="col", sharey="col")
    for row, (name, values) in zip(np.atleast_2d(axes), estimates.items(), strict=True):
        for ax, (column, title) in zip(row, titles.items(), strict=True):
            ends = printed[column].agg(["min", "max"])
            ax.plot(ends, ends, color="0.4", linewidth=0.7)
            for k, (hydrate, value) in enumerate(values[column].items()):
                label = style.formula(str(hydrate)) if np.isfinite(value) else None
                ax.plot(printed[column][str(hydrate)], value, **style.points(k, filled=True), label=label)
            ax.set_title(f"{title}, mean miss {(values[column] - printed[column]).abs().mean():.0f}")
        row[0].set(ylabel=f"{name} / (J/mol)")
    row[1].set(xlabel="printed by Zhang et al. / (J/mol)")
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure
