"""Lattice parameters against T or p, for rows as in `papers.vins.evidence`. A published fit is a line, not points."""

import re
from collections.abc import Callable, Iterable, Mapping
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import isotonic_regression

from hydratelib.compendium import style
from hydratelib.core.constants import ANGSTROM, ATM, MPA, Array
from hydratelib.physics.lattice import reference_sizes

__all__ = ["deviations", "series", "sizes"]

Form = Callable[[str, Any, Any], Array]  # a/a0 of a structure at T and p
_TOP_MPA = {"sI": 2000, "sII": 3000}  # of the paper's Figures 5 and 7


def series(panel: Any, number: int, rows: pd.DataFrame, y: Any, label: str, colour: str = "") -> None:
    """One series, against pressure if it is `squeezed` and otherwise against temperature."""
    label = re.sub(r"\b([a-z]+)((?:19|20)\d\d)$", lambda key: f"{key[1].title()} {key[2]}", label)  # a key of the .bib
    label = label.replace("pmc17601", "PMC17601").replace("Mcm", "McM")
    squeezed = rows["squeezed"].any()
    look = {**style.line(number), "linewidth": 2.4, "alpha": 0.65} if rows["curve"].any() else style.points(number)
    if colour:
        look |= {"color": colour, "markerfacecolor": colour, "markeredgecolor": "k", "markeredgewidth": 0.5}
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


def sizes(rows: pd.DataFrame, forms: Mapping[str, Form], room: float, guests: Iterable[str] = ()) -> Figure:
    """The rows of one structure, with each form for their guests and for these further `guests` of Table 5 or 6.

    Squeezed rows are carried to the temperature `room` by the first form, which also fixes an a0 that is not printed.
    """
    structure, squeezed, first = rows["structure"].iloc[0], rows["squeezed"].any(), next(iter(forms.values()))
    own_a0 = rows["a_angstrom"] / first(structure, rows["T_K"], rows["p_MPa"] * MPA)
    printed = pd.Series(reference_sizes(structure)) / ANGSTROM
    known = printed.combine_first(own_a0.groupby(rows["guest"]).mean())
    a0 = known[known.index.isin([*guests, *rows["guest"]])].sort_values()

    figure, axes = style.panels(height=6.2)
    figure.set_figwidth(8)
    x = np.linspace(0, max(_TOP_MPA[structure], rows["p_MPa"].max()) if squeezed else max(293, rows["T_K"].max()), 100)
    state = (room, x * MPA) if squeezed else (x, ATM)
    colours = dict.fromkeys(a0.index, "0.45")  # grey for a guest without rows
    colours |= {guest: style.line(number)["color"] for number, guest in enumerate(sorted(set(rows["guest"])))}
    for number, (name, form) in enumerate(forms.items()):
        look = style.line(number) | ({"linewidth": 0.6, "alpha": 0.6} if number else {"linewidth": 1.1})
        axes.plot([], [], **look | {"color": "k"}, label=name)
        for guest, size in a0.items():
            axes.plot(x, size * form(structure, *state), **look | {"color": colours[guest]})
    for number, (label, own) in enumerate(rows.groupby("series")):
        carry = first(structure, room, ATM) / first(structure, own["T_K"], ATM) if squeezed else 1
        series(axes, number, own, own["a_angstrom"] * carry, str(label), colours[own["guest"].iloc[0]])
    axes.set(title=structure, ylabel="a / Å", xlim=(0, x[-1]))
    names = [guest if guest in printed else f"{guest}, own a₀" for guest in a0.index]
    ends = a0.to_numpy() * first(structure, *state)[-1]
    _name_curves(axes, names, ends, colours.values())
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _name_curves(axes: Any, names: list[str], ends: Array, colours: Iterable[str]) -> None:
    """Write each name beside the right end of its curve. The ends rise, and names that would overlap move apart."""
    gaps = np.arange(len(ends)) * np.ptp(axes.get_ylim()) / 34
    heights = isotonic_regression(ends - gaps).x + gaps
    where = axes.get_yaxis_transform()  # x as a share of the axes, y in Å
    for name, end, height, colour in zip(names, ends, heights, colours, strict=True):
        axes.plot([1, 1.04], [end, height], transform=where, color=colour, linewidth=0.6, clip_on=False)
        axes.text(1.045, height, shorten(style.formula(name), 38), transform=where, color=colour, va="center", size=8)
