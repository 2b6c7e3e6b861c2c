"""Several results on one Axes: each in the user's units, under its own name and in its own colour.

A drawing works in its own units, which its axis labels name. What it drew is converted afterwards.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.collections import Collection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from hydratekit.reader.units import UNIT_HELP, UNITS, unit_key, unit_name
from hydratelib.compendium import style
from hydratelib.core.errors import InputError

_COLOURS = list(dict.fromkeys(style.line(number)["color"] for number in range(20)))
_WHOLE = re.compile(r"^(s(I|II|H)(\+s(I|II|H))*|sites)\b")  # a series of this name stands for its whole result


class Unit(NamedTuple):
    """The SI value is scale × number + offset."""

    name: str
    scale: float
    offset: float

    @classmethod
    def of(cls, quantity: str, text: str) -> "Unit":
        key = unit_key(text) if isinstance(text, str) else ""
        key = "psia" if key == "psi" else key
        if key not in UNITS[quantity]:
            raise InputError(f"{quantity}_unit: {text!r} is not known. Choose from {UNIT_HELP[quantity]}.")
        return cls(unit_name(quantity, key) if quantity == "T" else text, *UNITS[quantity][key])


_SHOWN_IN: WeakKeyDictionary[Any, dict[str, Unit]] = WeakKeyDictionary()  # of each artist that `overlay` added


def chosen_units(ax: Any, **asked: str | None) -> dict[str, Unit]:
    """The units of "T" and "p": those of the results that are on the Axes already, and those asked for."""
    earlier = [_SHOWN_IN[artist] for artist in ax.get_children() if artist in _SHOWN_IN] if ax else []
    units = {quantity: unit for shown in earlier for quantity, unit in shown.items()}
    for quantity, text in asked.items():
        if text is not None:
            wanted = Unit.of(quantity, text)
            shown = units.setdefault(quantity, wanted)
            if (shown.scale, shown.offset) != (wanted.scale, wanted.offset):
                raise InputError(f"{quantity}_unit: this Axes is in {shown.name} already. Give each call one unit.")
    return units


def overlay(ax: Any, draw: Callable[[], None], label: str | None, units: dict[str, Unit]) -> None:
    """Add what `draw` draws to what is on the Axes, and make the legend of both."""
    before, extent = set(ax.get_children()), ax.dataLim.frozen()
    taken = {str(artist.get_color()) for artist in ax.lines}
    limits = {"x": ax.get_xlim(), "y": ax.get_ylim()}
    ax.dataLim.set(Bbox.null())
    draw()
    added = [artist for artist in ax.get_children() if artist not in before]
    overlaid = any(artist in _SHOWN_IN for artist in before)

    scale, shift = np.transpose([_convert_axis(ax, which, units, limits[which], overlaid) for which in "xy"])
    for artist in added:
        _convert_artist(ax, artist, scale, shift)
        _SHOWN_IN[artist] = units
    corners = ax.dataLim.get_points() * scale + shift
    ax.dataLim.set(Bbox.null())
    ax.update_datalim(np.vstack([corners, extent.get_points()]))
    ax.autoscale_view()
    if ax.get_yscale() == "log" and ax.get_ylabel().startswith("p /"):
        style.log_axis(ax)

    if label is not None or overlaid:
        free = next((n for n in range(len(_COLOURS)) if _COLOURS[n] not in taken), len(ax.lines))
        _set_apart([artist for artist in added if isinstance(artist, Line2D)], label, free)
    _legend(ax)


def _convert_axis(ax: Any, which: str, units: dict[str, Unit], limits: Any, overlaid: bool) -> tuple[float, float]:
    """Rename an axis of T or p, and give the scale and the shift of its numbers. `limits` are those before drawing."""
    axis, scale, shift = getattr(ax, f"{which}axis"), 1.0, 0.0
    if match := re.fullmatch(r"(.*\b([Tp])) / (K|°C|MPa)", axis.get_label_text()):
        name, quantity, drawn = match[1], match[2], Unit.of(match[2], match[3])
        unit = units.setdefault(quantity, drawn)
        scale, shift = drawn.scale / unit.scale, (drawn.offset - unit.offset) / unit.scale
        axis.label.set_text(f"{name} / {unit.name}")
        if quantity == "p" and unit.offset:  # a gauge pressure may be zero or less
            ax.set(**{f"{which}scale": "linear"})
    now = getattr(ax, f"get_{which}lim")()
    if now != limits and not getattr(ax, f"get_autoscale{which}_on")():  # the drawing has fixed them
        ends = sorted([*(scale * np.array(now) + shift), *(limits if overlaid else ())], reverse=bool(now[0] > now[1]))
        ax.set(**{f"{which}lim": (ends[0], ends[-1])})
    return scale, shift


def _convert_artist(ax: Any, artist: Any, scale: Any, shift: Any) -> None:
    if isinstance(artist, Line2D):
        spans = [artist.get_transform() is across for across in (ax.get_yaxis_transform(), ax.get_xaxis_transform())]
        points = artist.get_xydata()  # a line across the Axes has one coordinate that is no datum
        artist.set_data(np.where(spans, points, points * scale + shift).T)
    elif isinstance(artist, Annotation):
        artist.xy = tuple(artist.xy * scale + shift)
    elif isinstance(artist, PathCollection):  # of `scatter`
        artist.set_offsets(artist.get_offsets() * scale + shift)
    elif isinstance(artist, Collection):
        for path in artist.get_paths():
            path.vertices = path.vertices * scale + shift


def _set_apart(lines: list[Line2D], label: str | None, number: int) -> None:
    """One result's lines take one colour and its label. What is grey means the same for every result."""
    for line in lines:
        if str(line.get_color()) not in _COLOURS:
            continue
        name = str(line.get_label())
        line.set_color(style.line(number)["color"])
        if _WHOLE.match(name) and line.get_linestyle() == "None":
            line.set_marker(style.points(number)["marker"])
        elif _WHOLE.match(name) and label is not None:
            line.set_linestyle(style.line(number)["linestyle"])
        if label is not None and not name.startswith("_"):
            line.set_label(f"{label}{_WHOLE.sub('', name)}" if _WHOLE.match(name) else f"{label}, {name}")


def _legend(ax: Any) -> None:
    """Each entry once. A user's $ is mathematics where matplotlib can read it so, and otherwise plain text."""
    once = {}
    for handle, name in zip(*ax.get_legend_handles_labels(), strict=True):
        once[name, str(handle.get_color()) if isinstance(handle, Line2D) else ""] = handle
    entries = ax.legend(once.values(), [name for name, _ in once]).get_texts() if once else []
    for text in [*entries, *ax.texts, ax.title, ax.xaxis.label, ax.yaxis.label]:
        try:
            if "$" in text.get_text():
                MathTextParser("path").parse(text.get_text())
        except ValueError:
            text.set_parse_math(False)
