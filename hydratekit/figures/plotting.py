"""`plot`: one call that draws any result."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hydratekit.questions.dissociation import Run
from hydratekit.questions.fits import SpeciesFit
from hydratekit.questions.sites import Sites
from hydratekit.questions.zone import Zone
from hydratelib.compendium import style
from hydratelib.core.constants import ANGSTROM, MPA
from hydratelib.core.errors import InputError
from hydratelib.papers.vins.fit import LatticeFit
from hydratelib.papers.zhang.extraction import Extraction
from hydratelib.papers.zhang.figures import draw_extraction
from hydratelib.physics.result import Equilibrium

from .diagrams import draw_boundary, points_of
from .overlay import chosen_units, overlay
from .seabed import draw_sites, draw_zone

_FEW = 5  # fewer points than this are no curve, and are drawn one by one


def plot(
    result: Equilibrium | Zone | Sites | Run | LatticeFit | Extraction,
    ax: Axes | None = None,
    label: str | None = None,
    T_unit: str | None = None,
    p_unit: str | None = None,
) -> Axes:
    """Draw a boundary with its 95 % interval, a stability zone, sites, the loop of a cell or a fit.

    Parameters
    ----------
    result : result
        Of `equilibrium`, `quadruple_points`, `stability_zone`, `sediment_zone`, `dissociation_point` or a fit.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, by default those of a new pyplot figure. matplotlib's settings stay as they are.
        Calls on one Axes overlay, each in a colour of its own.
    label : str, optional
        The result's name in the legend.
    T_unit, p_unit : str, optional
        Such as "°C" or "°F", and "bar", "barg" or "psia". By default those of the last call on this Axes, or else
        K and MPa; a zone is in °C.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import numpy as np, hydratelib as hl
    >>> p = np.geomspace(3e6, 3e7, 20)
    >>> ax = hl.plot(hl.equilibrium("CH4", p=p), label="water", T_unit="°C", p_unit="bar")
    >>> ax = hl.plot(hl.equilibrium("CH4", p=p, aqueous={"MEG": 0.1}), ax, label="10 % MEG")
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('T / °C', 'p / bar')
    """
    if type(result) not in _DRAW:
        kinds = "a boundary, a stability zone, sites, a cell's run or a fit"
        raise InputError(f"result: plot draws {kinds}, not a {type(result).__name__}. Plot its to_frame() instead.")
    if isinstance(result, Zone) and np.ndim(result.seabed):
        raise InputError("result: this zone holds several cases. Call stability_zone for the one to draw.")
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax: give one matplotlib Axes, such as axes[0], not a {type(ax).__name__}.")
    units = chosen_units(ax, T=T_unit, p=p_unit)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    overlay(ax, partial(_DRAW[type(result)], ax, result), label, units)
    return ax


def _draw_equilibrium(ax: Any, result: Equilibrium) -> None:
    """Of an array of several axes, each curve runs along the axis on which T and p change together."""
    T, p = np.atleast_1d(result.T, result.p)

    def steps_along(axis: int) -> int:
        return int(np.sum((np.diff(T, axis=axis) != 0) & (np.diff(p, axis=axis) != 0)))

    along = max(range(p.ndim), key=steps_along)
    if p.shape[along] < _FEW or not steps_along(along):
        _draw_points(ax, points_of(result, slice(None)))
        return
    for curve in np.moveaxis(np.arange(p.size).reshape(p.shape), along, -1).reshape(-1, p.shape[along]):
        draw_boundary(ax, points_of(result, curve[np.argsort(p.flat[curve])]))


def _draw_points(ax: Any, result: Equilibrium) -> None:
    """Each with its interval. A point that is not `ok` is hollow."""
    p = result.p / MPA
    if np.isfinite(result.T_low).any():
        ax.hlines(p, result.T_low, result.T_high, color="0.85", linewidth=5, zorder=1, label="95 % interval")
    for number, name in enumerate(sorted(set(result.structure) - {""})):
        for ok, label in ((True, name), (False, f"{name}, see its status")):
            if (here := (result.structure == name) & (result.ok == ok)).any():
                ax.plot(result.T[here], p[here], **style.points(number, filled=ok), label=label)
    ax.set(xlabel="T / K", ylabel="p / MPa")


def _draw_run(ax: Any, run: Run) -> None:
    """The log, the two lines of each cycle, and where they meet. A point that is not `ok` is hollow."""
    ax.plot(run.log["T"], run.log["p"] / MPA, color="0.65", linewidth=0.7, label="log")
    for number, (name, lines) in enumerate(run.lines.items()):
        for T, p in lines[np.isfinite(run.T)]:
            ax.plot(T, p / MPA, **style.line(number), label=f"{name} line")
    for ok, label in ((True, "dissociation point"), (False, "doubtful point")):
        if (here := np.isfinite(run.T) & (run.ok == ok)).any():
            ax.plot(run.T[here], run.p[here] / MPA, **style.points(4, filled=ok), label=label)
    ax.set(xlabel="T / K", ylabel="p / MPa")


def _draw_lattice(ax: Any, fit: LatticeFit) -> None:
    """The points are carried to low pressure by the fit's own compression, so that one curve a guest serves."""
    for number, (guest, rows) in enumerate(fit.points.groupby("guest", sort=False)):
        name, T = str(guest), rows["T_K"].to_numpy()
        carried = rows["a_angstrom"] * fit.size(name, T) / fit.size(name, T, rows["p_MPa"].to_numpy() * MPA)
        ax.plot(T, carried, **style.points(number), label=style.formula(name))
        span = np.linspace(fit.points["T_K"].min(), fit.points["T_K"].max(), 100)
        ax.plot(span, fit.size(name, span) / ANGSTROM, **style.line(number))
    ax.set(xlabel="T / K", ylabel="a at low pressure / Å", title=f"{fit.structure}: points and fitted curves")


def _draw_fit(ax: Any, fit: SpeciesFit) -> None:
    """Each measured T with the fitted one, against pressure or, for freezing points, against the strength."""
    points, frozen = fit.points, getattr(fit.species, "from_freezing", False)
    y, label = (100 * points["mass_fraction"], "mass %") if frozen else (points["p_MPa"], "p / MPa")
    ax.plot(points["T_K"], y, **style.points(0), label="measured")
    ax.plot(points["T_K"] + points["residual_K"], y, "k+", markersize=9, label="fitted")
    ax.set(xlabel="T / K", ylabel=label)
    ax.set_title(f"{fit.species}: the fit misses by {points['residual_K'].abs().mean():.2f} K", parse_math=False)


_DRAW: dict[type, Any] = {  # an axis that a drawing names "T / K", "T / °C" or "p / MPa" takes the user's unit
    Equilibrium: _draw_equilibrium,
    Zone: draw_zone,
    Sites: draw_sites,
    Run: _draw_run,
    LatticeFit: _draw_lattice,
    SpeciesFit: _draw_fit,
    Extraction: lambda ax, fit: draw_extraction(ax, None, fit.points),
}
