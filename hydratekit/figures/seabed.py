"""The diagram of a stability zone: temperature against depth, with depth downward."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hydratekit.questions.sites import Sites
from hydratekit.questions.zone import Zone
from hydratelib.compendium.style import line, panels, points
from hydratelib.core.constants import T0

from .diagrams import set_long_title


def draw_zone(axes: Any, zone: Zone) -> None:
    """Of one case: the water and the geotherm, the boundary with its band, and between them where hydrate is stable."""
    depth = zone.profile["depth"]
    T, boundary, low, high = (zone.profile[name] - T0 for name in ("T", "T_hydrate", "T_low", "T_high"))
    deepest = max(depth[-1], 1.05 * zone.seabed)  # a cast may end above the seabed
    axes.axhspan(zone.seabed, deepest, color="#efe6d6", linewidth=0, zorder=0)
    axes.axhline(zone.seabed, color="#7a5c3e", linewidth=0.8)
    if np.isfinite(low).any():
        axes.fill_betweenx(depth, low, high, color="0.75", linewidth=0, label="95 % interval")
    if len(zone.layers):
        hatched = {"facecolor": "none", "edgecolor": "#56b4e9", "hatch": "///", "linewidth": 0}
        axes.fill_betweenx(depth, T, boundary, boundary > T, interpolate=True, label="hydrate is stable", **hatched)
    axes.plot(T, depth, **line(0), label="ground" if zone.land else "water, then sediment")
    axes.plot(boundary, depth, **line(1), label="phase boundary")

    marks = {"top": zone.top, "seabed": np.nan if zone.land else zone.seabed, "base": zone.base}
    marks = {name: at for name, at in marks.items() if np.isfinite(at)}
    gap, place = 0.035 * deepest, -np.inf
    for name, at in sorted(marks.items(), key=lambda mark: mark[1]):  # in the margin, and never on each other
        place = max(at, place + gap)
        axes.text(1.01, place, f"{name} {at:.0f} m", transform=axes.get_yaxis_transform(), va="center", fontsize=8)
        if name != "seabed":
            axes.axhline(at, color="0.3", linewidth=0.6, linestyle=":")
    warmest = np.nanmax([*T, *boundary])
    coldest = min(T.min() - 3, np.nanmax([*boundary, -np.inf]) - 3 if np.isfinite(boundary).any() else np.inf)
    ylabel = "depth below the ground / m" if zone.land else "depth / m"
    axes.set(xlabel="T / °C", ylabel=ylabel, xlim=(coldest, warmest + 2), ylim=(deepest, 0))


def draw_sites(axes: Any, sites: Sites) -> None:
    """What was found at each site, with its interval, against the depth of the water."""
    if np.any(sites.gradient_low < sites.gradient):  # what was given has no interval
        found = 1e3 * np.array([sites.gradient, sites.gradient_low, sites.gradient_high])
        label = "geothermal gradient / (K/km)"
    else:
        found = np.array([sites.thickness, sites.thickness_low, sites.thickness_high])
        label = "thickness of the zone in the sediment / m"
    value, low, high = found.reshape(3, -1)
    depth = np.ravel(sites.water_depth)
    axes.vlines(depth, low, high, color="0.8", linewidth=3, zorder=1, label="95 % interval")
    axes.plot(depth, value, **points(0), label="sites")
    axes.set(xlabel="water depth / m", ylabel=label)


def zone_figure(zone: Zone, title: str, doubtful: bool = False) -> Figure:
    """The title stays as it is, for it may hold a file's name."""
    figure, axes = panels(height=5.5)
    draw_zone(axes, zone)
    status = "doubtful: see the status of the result" if doubtful else zone.status
    set_long_title(axes, title if status == "ok" else f"{title}\n{status}")
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1, handlelength=2)
    return figure


def sites_figure(results: list[Sites], title: str) -> Figure:
    """A panel for the sites whose thickness was found, and one for those whose gradient was."""
    figure, axes = panels(1, len(results))
    for panel, sites in zip(np.atleast_1d(axes), results, strict=True):
        draw_sites(panel, sites)
    figure.suptitle(fill(title, 10 * round(figure.get_figwidth())), parse_math=False)
    return figure
