"""One style for every figure. Series differ in dash and marker, so they can be told apart without colour."""

import re
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9", "#7a5c3e", "#7b4fb0"]
_DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (9, 2)), (0, (2, 1)), (0, (1, 3)), (0, (7, 2, 3, 2))]
_MARKERS = "os^Dv<>PXph*"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.grid": True,
    "grid.color": "0.92",
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.fontsize": 7.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "legend.handlelength": 3,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a $ in a user's label is text
}


class _StyledAxes(Axes):
    """matplotlib reads its settings as each thing is made, so the style is in force during the calls below alone."""


class _StyledFigure(Figure):
    """The same for the figure."""


for _kind, _calls in {
    _StyledAxes: "annotate axhline axvline errorbar legend plot secondary_xaxis secondary_yaxis set_title text",
    _StyledFigure: "add_axes add_subplot draw legend savefig subplots suptitle",
}.items():
    for _call in _calls.split():
        setattr(_kind, _call, mpl.rc_context(_STYLE)(getattr(_kind, _call)))


_FORMULA = re.compile(r"(?:(?:C[al]?|Na?|Mg|[HDOSKF])\d*)+")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def formula(text: str) -> str:
    """A label with subscripts in its formulae: "0.9CH4 + H2" becomes "0.9CH₄ + H₂"."""
    words = re.split(r"([A-Z][A-Za-z0-9]*)", text)
    return "".join(word.translate(_SUBSCRIPTS) if _FORMULA.fullmatch(word) else word for word in words)


def line(number: int) -> dict[str, Any]:
    """The style of the n-th computed curve."""
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


def points(number: int, filled: bool = False) -> dict[str, Any]:
    """The style of the n-th set of points."""
    style = {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}
    return style | {"linestyle": "none"} | ({} if filled else {"markerfacecolor": "none"})


def panels(rows: int = 1, columns: int = 1, height: float | None = None, **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes in our style, outside pyplot. The user's rcParams stay as they are."""
    size = (6.0 if columns == 1 else 8.6, height or 1.2 + 2.5 * rows)
    figure = _StyledFigure(figsize=size, layout="constrained")
    if "subplot_kw" not in options:
        options["subplot_kw"] = {"axes_class": _StyledAxes}
    return figure, figure.subplots(rows, columns, **options)


def with_residuals(columns: int = 1) -> tuple[Figure, Any]:
    """A main panel above a residual panel."""
    figure, axes = panels(2, columns, height=5.0, sharex="col", height_ratios=[3, 1.2])
    for residual in axes[1:].ravel():
        residual.axhline(0, color="0.4", linewidth=0.7)
    return figure, axes


def series(axes: Any, number: int, x: Any, measured: Any, residual: Any, label: str | None = None) -> None:
    """Measured points in the main panel of `with_residuals`, and their residuals below in the same style."""
    axes[0].plot(x, measured, **points(number), label=label and formula(label))
    axes[1].plot(x, residual, **points(number))


def log_axis(axes: Any, which: str = "y") -> None:
    """A logarithmic axis with plain numbers on it. Call it once the data are drawn."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 500 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
