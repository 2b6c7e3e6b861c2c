"""Zhang's extraction over many hydrates at once, for notebook 02. A hydrate is named as in "sI CH4"."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters
from hydratelib.papers.zhang.extraction import Extraction
from hydratelib.papers.zhang.fit import extract_from
from hydratelib.papers.zhang.points import stated_structures, usable_points

from . import style
from .diagrams import draw_extraction

HYDRATES = pd.Index(list(parameters("published/zhang_tables")), name="hydrate")


def points_by_hydrate(table: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The rows of each of the paper's hydrates that has enough for a line, and notes on what is left out."""
    points, notes = {}, []
    if (unstated := (table["gas"] == "c-C3H6=1") & (stated_structures(table) == "")).any():
        notes.append("c-C3H6 forms sI and sII, so its rows count only if a column 'structure' says which.")
    for hydrate in HYDRATES:
        structure, guest = hydrate.split()
        rows, left_out = usable_points(table[~unstated], guest, None if guest == "c-C3H6" else structure)
        rows = rows[stated_structures(rows) == structure] if guest == "c-C3H6" else rows
        notes += [note for note in left_out if note not in notes]
        try:
            notes += [f"{hydrate}: {note}." for note in extract_from(rows, guest, structure).notes]
            points[hydrate] = rows
        except InputError as error:
            notes += [f"{hydrate} is not used: {error}"] if len(rows) else []
    if not points:
        raise InputError(" ".join(["data:", *notes, f"Give three points or more of one of {', '.join(HYDRATES)}."]))
    return points, notes


def extract_all(points: Mapping[str, pd.DataFrame], **options: Any) -> dict[str, Extraction]:
    """`extract_from` for each hydrate, but for those that have no constants in the set, or no solution."""
    found = {}
    for hydrate, rows in points.items():
        structure, guest = hydrate.split()
        with suppress(InputError):
            found[hydrate] = extract_from(rows, guest, structure, **options)
    return found


def summary(found: Mapping[str, Extraction]) -> pd.DataFrame:
    """Δμ0, and Δh0 from each side of the ice point, with the half-widths of their 95 % intervals. In J/mol."""
    table = pd.DataFrame(np.nan, HYDRATES, ["dmu0", "dmu0_95", "above", "above_95", "below", "below_95"])
    for hydrate, result in found.items():
        for name, estimate in {"dmu0": result.dmu0, "above": result.dh0_above, "below": result.dh0_below}.items():
            table.loc[hydrate, [name, f"{name}_95"]] = estimate.value, estimate.margin
    return table


def draw_sets(axes: Any, values: pd.DataFrame, label: str, printed: Mapping[str, pd.Series]) -> None:
    """Over each hydrate, a symbol for each column of `values`, and a bar for each printed value."""
    x = np.arange(len(values))
    for k, name in enumerate(values):
        shift = 0.1 * (k - (values.shape[1] - 1) / 2)
        axes.plot(x + shift, values[name], **style.points(k, filled=str(name).startswith("swelling")), label=name)
    for (name, y), dashes in zip(printed.items(), "-:", strict=False):
        axes.hlines(y, x - 0.4, x + 0.4, "0.3", dashes, linewidth=1, label=f"printed, {name}")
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
