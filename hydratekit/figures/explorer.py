"""Sliders for gas, inhibitor and promoter that redraw the phase boundary and the occupancies."""

import html
import io
from collections.abc import Mapping
from functools import cached_property
from itertools import groupby
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hydratekit.joint.rows import format_composition
from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.compendium.style import formula, panels
from hydratelib.core.constants import MPA
from hydratelib.core.errors import InputError, checked, unknown
from hydratelib.core.species import ORGANICS, SALTS
from hydratelib.physics.result import Equilibrium

from .diagrams import draw_boundary, draw_occupancy, points_of

GASES = ("C2H6", "C3H8", "i-C4H10", "CO2", "H2S", "N2", "H2")
_POINTS = 49  # along the boundary; the baseline takes every other one
_WRAPPING = "<style>.explorer-text .widget-html-content {white-space: pre-line; line-height: 1.5}</style>"


def _span(p: np.ndarray) -> str:
    ends = dict.fromkeys(f"{float(f'{value / MPA:.2g}'):g}" for value in (p[0], p[-1]))
    return f"{'-'.join(ends)} MPa"


def _runs(values: Any, p: np.ndarray) -> list[tuple[Any, str]]:
    """Each stretch of equal values along the boundary, with its pressures."""
    return [(value, _span(p[list(run)])) for value, run in groupby(range(len(p)), lambda i: values[i])]


def structures(curve: Equilibrium, promoter: str | None) -> str:
    """Which hydrate forms where, and whether the promoter has a part in it."""
    found = [f"{name} at {span}" for name, span in _runs(curve.structure, curve.p) if name]
    if not found:
        return "There is no boundary at these pressures."
    text = f"The first hydrate to form is {', '.join(found)}."
    if promoter and "sH" not in curve.structure:
        text += f" {promoter} gives no sH here."
    return text


def warnings(curve: Equilibrium, subject: str = "") -> list[str]:
    """Every reason in the statuses, whole and once, with the pressures at which it applies."""
    reasons = []
    for status in curve.status:
        kind, _, why = status.partition(": ")
        reasons.append([(kind, reason) for reason in why.split("; ") if reason])
    lines = []
    for kind, reason in dict.fromkeys(item for items in reasons for item in items):
        spans = [span for here, span in _runs([(kind, reason) in items for items in reasons], curve.p) if here]
        lines.append(f"{subject}{kind} at {', '.join(spans)}: {reason}.")
    return [line[0].upper() + line[1:] for line in lines]


def judgement(T: float, point: Equilibrium) -> str:
    """Whether hydrate is stable at T, given the boundary at that pressure."""
    place = f"At your {T:g} K and {point.p / MPA:g} MPa"
    if np.isnan(point.T):
        return f"{place} there is {point.status}."
    side = f"{point.structure} hydrate is stable" if point.T >= T else "no hydrate forms"
    text = f"{place} {side}: that is {abs(T - point.T):.1f} K {'below' if point.T >= T else 'above'} the boundary"
    interval = f"a 95 % interval of {point.T_low:.1f}-{point.T_high:.1f} K"
    text += f", {point.T:.1f} K, which has {interval if np.isfinite(point.T_high) else 'no known interval'}."
    if point.T_low <= T <= point.T_high:
        text += " This is too close to call."
    return text if point.status == "ok" else f"{text} The boundary is {point.status}."


def _screen() -> FigureCanvasAgg:
    """Two panels to draw in again and again. All has a fixed place, since laying it out takes longer than drawing."""
    figure, both = panels(1, 2)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.07, right=0.84, bottom=0.12, top=0.97, wspace=0.22)
    for axes in both:
        axes.set_title("", y=1)
        axes.xaxis.set_label_coords(0.5, -0.08)
        axes.yaxis.set_label_coords(-0.12, 0.5)
    return FigureCanvasAgg(figure)


class Explorer:
    """`start` sets the gas sliders, in mol %, and `point` the user's own T in K and p in Pa. Display `widget`.

    What it shows is in `curve`, `baseline` (without the inhibitor; None if there is none), `at_point` and `figure`.
    """

    def __init__(
        self,
        start: Mapping[str, float],
        model: ModelLike = None,
        p_range: tuple[float, float] = (0.1 * MPA, 100 * MPA),
        point: tuple[float, float] = (277.0, 5 * MPA),
    ) -> None:
        if not_offered := [name for name in start if name not in GASES]:
            raise unknown("start", not_offered[0], GASES)
        checked("start", list(start.values()), lambda share: (share >= 0) & (share <= 100), "is not from 0 to 100 %.")
        self.model, self.p = get_model(model), np.geomspace(*p_range, _POINTS)
        self._make_controls(start, point)
        self._check_point()
        self.message, self.answer = (widgets.HTML().add_class("explorer-text") for _ in range(2))
        self.image = widgets.Image(format="png", layout={"width": "100%", "max_width": "860px"})
        others = [self.inhibitor, self.dose, self.thf, self.mch, self.own_T, self.own_p]
        columns = [widgets.VBox(list(self.gas.values())), widgets.VBox(others)]
        controls = widgets.HBox(columns, layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox([controls, self.image, self.answer, self.message, widgets.HTML(_WRAPPING)])
        self._screen = _screen()
        for control in (*self.gas.values(), *others):
            control.observe(self.redraw, "value")
        self.redraw()

    def _make_controls(self, start: Mapping[str, float], point: tuple[float, float]) -> None:
        look = {"style": {"description_width": "10em"}, "layout": {"width": "420px"}}

        def slider(description: str, most: float, value: float = 0) -> Any:
            steps = {"max": most, "step": 0.5, "readout_format": ".1f", "continuous_update": False}
            return widgets.FloatSlider(value, description=formula(description), **steps, **look)

        self.gas = {name: slider(f"{name}, mol %", 100, start.get(name, 0)) for name in GASES}
        self.inhibitor = widgets.Dropdown(options=[*ORGANICS, *SALTS], value="MEG", description="inhibitor", **look)
        self.dose = slider("inhibitor, mass %", 60)
        self.thf = slider("THF, mass %", 35)
        self.mch = widgets.Checkbox(description="methylcyclohexane (MCH) in excess", **look)
        self.own_T = widgets.FloatText(point[0], step=0.5, description="your T, K", **look)
        self.own_p = widgets.FloatText(point[1] / MPA, step=0.5, description="your p, MPa", **look)

    def feed(self) -> dict[str, Any]:
        """Methane makes up the rest of the gas; sliders that add up to more than 100 % are scaled down."""
        shares = {name: slider.value for name, slider in self.gas.items()}
        shares["CH4"] = max(0, 100 - sum(shares.values()))
        return {
            "gas": {name: round(share / sum(shares.values()), 4) for name, share in shares.items()},
            "aqueous": {self.inhibitor.value: self.dose.value / 100, "THF": self.thf.value / 100},
            "promoter": "MCH" if self.mch.value else None,
        }

    def _check_point(self) -> None:
        low, high = self.model.T_limits
        if not (low <= self.own_T.value <= high and self.own_p.value > 0):
            raise InputError(f"Your point: give T in kelvins, from {low:g} to {high:g}, and an absolute p above 0 MPa.")

    def _solve(self) -> None:
        """The curve, the user's pressure and the baseline in one call, which costs little more than one of them."""
        self._check_point()
        feed, dosed = self.feed(), np.append(self.p, self.own_p.value * MPA)
        p = np.append(dosed, self.p[::2]) if self.dose.value else dosed
        parts = [format_composition(feed["gas"]), format_composition(feed["aqueous"]), feed["promoter"]]
        feed["aqueous"][self.inhibitor.value] = np.where(np.arange(len(p)) < len(dosed), self.dose.value / 100, 0)
        result = equilibrium(**feed, p=p, model=self.model)
        # Kept with the result, so that a still copy is true to it even while the controls hold something impossible
        self.mixture, self._promoter, self._T = " | ".join(filter(None, parts)), feed["promoter"], self.own_T.value
        self._total = sum(slider.value for slider in self.gas.values())
        self.curve = points_of(result, slice(len(self.p)))
        self.at_point = points_of(result, len(self.p))
        self.baseline = points_of(result, slice(len(dosed), None)) if self.dose.value else None

    def _draw(self, figure: Figure) -> Figure:
        left, right = figure.axes
        for axes in figure.axes:
            for artist in filter(None, [*axes.lines, *axes.collections, *axes.texts, axes.get_legend()]):
                artist.remove()
            axes.relim()
        if self.baseline is not None:
            left.plot(self.baseline.T, self.baseline.p / MPA, color="0.55", linewidth=0.8, label="no inhibitor")
        left.plot(self._T, self.at_point.p / MPA, "*", color="k", markersize=10, zorder=3, label="your point")
        draw_boundary(left, self.curve)
        draw_occupancy(right, self.curve)
        for axes in figure.axes:
            axes.minorticks_off()
        return figure

    @cached_property
    def figure(self) -> Figure:
        """A still copy of the picture."""
        return self._draw(panels(1, 2)[0])

    def text(self) -> list[str]:
        """The result in words: a line on the structures, one on the user's point, then every note and warning."""
        lines = [structures(self.curve, self._promoter), judgement(self._T, self.at_point)]
        if round(self._total, 6) > 100:
            scaled = f"The gas sliders add up to {self._total:g} %, so they are scaled to 100 %, with no methane."
            lines[0] = f"{scaled} {lines[0]}"
        lines += [*self.curve.notes, *warnings(self.curve)]
        if self.baseline is not None:
            said = {line.partition(": ")[2] for line in lines}
            more = warnings(self.baseline, "with no inhibitor, ")
            lines += [line for line in more if line.partition(": ")[2] not in said]
        return lines

    def redraw(self, _: object = None) -> None:
        try:
            self._solve()
        except InputError as error:
            self.answer.value, self.message.value = "", html.escape(str(error), quote=False)
            self.image.layout.visibility = "hidden"
            return
        vars(self).pop("figure", None)
        self._draw(self._screen.figure)
        self._screen.print_png(buffer := io.BytesIO(), pil_kwargs={"compress_level": 1})
        self.image.value, self.image.layout.visibility = buffer.getvalue(), "visible"
        lines = self.text()
        answer, notes = lines[:2], [self.mixture, *lines[2:]]
        self.answer.value, self.message.value = (html.escape("\n".join(text), quote=False) for text in (answer, notes))
