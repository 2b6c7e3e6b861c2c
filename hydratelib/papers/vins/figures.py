"""Lattice parameters against T or p, for rows as in `papers.vins.evidence`. A published fit is a line, not points."""

import math
import re
from collections.abc import Callable, Mapping
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib.compendium import style
from hydratelib.core.constants import ATM, MPA, Array

__all__ = ["deviations", "series", "sizes"]

Form = Callable[[str, Any, Any], Array]  # a/a0 of a structure at T and p


def series(panel: Any, number: int, rows: pd.DataFrame, y: Any, label: str) -> None:
    """One series, against pressure if it is `squeezed` and otherwise against temperature."""
    label = re.sub(r"\b([a-z]+)((?:19|20)\d\d)$", lambda key: f"{key[1].title()} {key[2]}", label)  # a key of the .bib
    label = label.replace("pmc17601", "a study in PNAS").replace("Mcm", "McM")
    squeezed = rows["squeezed"].any()
    look = {**style.line(number), "linewidth": 2.4, "alpha": 0.65} if rows["curve"].any() else style.points(number)
    panel.plot(rows["p_MPa" if squeezed else "T_K"], y, **look, label=shorten(style.formula(label), 38))
    panel.set(xlabel="p / MPa" if squeezed else "T / K")


def deviations(rows: pd.DataFrame, by_title: Mapping[str, pd.Series], band: float) -> Figure:
    """A panel for each named set of deviations in Å, with ±`band` in grey."""
    figure, axes = style.panels(1, len(by_title), 3.6 + rows["series"].nunique() / 20, sharey=True, squeeze=False)
    for panel, (title, deviation) in zip(axes.flat, by_title.items(), strict=True):
        panel.axhspan(-band, band, color="0.92", zorder=0)
        panel.axhline(0, color="0.4", linewidth=0.7)
        for number, (name, own) in enumerate(rows.groupby("series")):
            series(panel, number, own, deviation[own.index], str(name))
        panel.set(title=title)
    axes[0, 0].set(ylabel="measured − computed / Å")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def sizes(rows: pd.DataFrame, forms: Mapping[str, Form], room: float) -> Figure:
    """A panel for each guest of one structure, with its rows and each form.

    Squeezed rows are carried to the temperature `room` by the first form, which also fixes an a0 that is not printed.
    """
    structure, squeezed, first = rows["structure"].iloc[0], rows["squeezed"].any(), next(iter(forms.values()))
    guests, order = rows.groupby("guest"), sorted(set(rows["series"]))
    columns = max(2, min(3, len(guests)))
    figure, axes = style.panels(math.ceil(len(guests) / columns), columns, squeeze=False)
    x = np.linspace(0, max(2000, rows["p_MPa"].max()) if squeezed else max(293, rows["T_K"].max()), 100)
    state = (room, x * MPA) if squeezed else (x, ATM)
    for panel, (guest, mine) in zip(axes.flat, guests, strict=False):
        a0 = mine["a0"].mean()
        if unprinted := np.isnan(a0):
            a0 = np.mean(mine["a_angstrom"] / first(structure, mine["T_K"], mine["p_MPa"] * MPA))
        for number, (name, form) in enumerate(forms.items()):
            panel.plot(x, a0 * form(structure, *state), **style.line(number) | {"color": "k"}, linewidth=1, label=name)
        for label, own in mine.groupby("series"):
            carry = first(structure, room, ATM) / first(structure, own["T_K"], ATM) if squeezed else 1
            series(panel, order.index(label), own, own["a_angstrom"] * carry, str(label).removeprefix(f"{guest}, "))
        title = f"{structure}, {style.formula(str(guest))}"
        panel.set(title=f"{title}, own a₀" if unprinted else title, ylabel="a / Å")
        panel.legend(fontsize=7, handlelength=2.2, loc="upper right" if squeezed else "upper left")
    for panel in axes.flat[len(guests) :]:
        panel.remove()
    return figure
