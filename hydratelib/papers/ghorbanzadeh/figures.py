"""The layout of notebook 04's figures. The notebook computes the curves, and hands them over as columns of a frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hydratelib import _kit
from hydratelib.compendium.style import formula, line, log_axis, panels, points, with_residuals
from hydratelib.core.constants import Array
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.ghorbanzadeh import Liquid, bubble_errors
from hydratelib.papers.ghorbanzadeh.liquids.base import COMPONENTS

from .model import STOICHIOMETRIC

_kit.forward(__name__)

_KNOWN = parameters("measurements/thf_hydrogen")
_OCCUPANCY = _KNOWN["Anderson"]["occupancy_low"], _KNOWN["Anderson"]["occupancy_high"]
_MEASURED: dict[str, Any] = {"color": "k", "marker": "+", "markersize": 7, "linestyle": "none"}
_PRINTED = _MEASURED | {"marker": "*", "label": "the paper"}


def _draw(axes: Any, frame: pd.DataFrame, kind: Any = line, flip: bool = False, **labels: Any) -> None:
    """Each column against the index, or the reverse."""
    for number, (name, values) in enumerate(frame.items()):
        axes.plot(*((values, frame.index) if flip else (frame.index, values)), **kind(number), label=name)
    axes.set(**labels)


def _legend_above(figure: Figure, axes: Any, columns: int = 6) -> Figure:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)
    return figure


def saturation(errors: Mapping[str, Array], T: Array) -> Figure:
    """Errors in per cent, (fluid, quantity, T), of each named model."""
    figure, axes = panels(2, 2, height=4.8, sharex=True)
    for (row, column), panel in np.ndenumerate(axes):
        _draw(panel, pd.DataFrame({name: error[column, row] for name, error in errors.items()}, T))
        quantity = ("vapour pressure", "density")[row]
        panel.set(title=f"{formula(COMPONENTS[column])}, {quantity}", ylabel="error / %", xlabel="T / K")
    return _legend_above(figure, axes[0, 0])


def mixture(liquids: Mapping[str, Liquid], bubble: pd.DataFrame) -> Figure:
    """The fullest isotherm of these bubble points, the errors at all of them, and both γ∞."""
    figure, ((top, thf), (bottom, water)) = panels(2, 2, height=5.8)
    T, x = bubble["T_K"].mode()[0], np.sin(np.linspace(0, np.pi / 2, 80)) ** 2
    isotherm = bubble[bubble["T_K"].eq(T)]
    curves = pd.DataFrame({name: model.bubble_point(T, x)[0] / 1e3 for name, model in liquids.items()}, x)
    _draw(top, curves, ylabel=f"bubble pressure at {T:.0f} K / kPa", ylim=(0, 2 * curves.max().min()))
    top.plot(isotherm["x_THF"], 1e3 * isotherm["p_MPa"], **_MEASURED, label="measured")
    errors = pd.DataFrame({name: bubble_errors(model, bubble) for name, model in liquids.items()}, bubble["x_THF"])
    _draw(bottom, errors, points, xlabel="mole fraction of THF", ylabel="calc. − meas. / %")
    bottom.legend(ncols=3, handlelength=1)
    bottom.sharex(top)

    measured, T = pd.read_csv(DATA / "measurements/limiting_activity.csv", index_col="solute"), np.linspace(273, 340, 9)
    for i, (solute, panel) in enumerate(zip(COMPONENTS, (water, thf), strict=True)):
        gamma = {name: model.limiting_activity(T)[:, i] for name, model in liquids.items()}
        _draw(panel, pd.DataFrame(gamma, T), xlabel="T / K", ylabel=f"γ∞ of {formula(solute)}")
        panel.plot(measured["T_K"][solute], measured["gamma_inf"][solute], **_MEASURED)
        log_axis(panel)
    return _legend_above(figure, top)


def parameter_scans(scans: Mapping[str, pd.Series], printed: Liquid, deviation: float, target: float) -> Figure:
    """The deviation against each of PRSV-WS's parameters, with its own as printed and the paper's."""
    symbols = {"tau12": "τ₁₂", "tau21": "τ₂₁", "alpha": "α", "k12": "k₁₂"}
    figure, axes = panels(1, len(scans), height=2.8, sharey=True)
    for panel, (name, scan) in zip(axes, scans.items(), strict=True):
        _draw(panel, scan.to_frame("one parameter moved"), xlabel=symbols[name], ylim=(0, 100))
        panel.plot(getattr(printed, name), deviation, **points(4, filled=True), label="as printed")
        panel.axhline(target, **line(1), label="the paper's deviation")
    axes[0].set(ylabel="%AAPD")
    return _legend_above(figure, axes[0])


def melting(curves: pd.DataFrame, computed: pd.DataFrame, measured: pd.Series) -> Figure:
    """Melting points against the mole fraction of THF: on a fine grid, and at the measured ones."""
    figure, (top, bottom) = with_residuals()
    _draw(top, curves.set_axis(100 * curves.index), ylabel="T / K", ylim=(265, 287))
    top.plot(100 * measured.index, measured, **_MEASURED, label="measured")
    errors = computed[curves.columns].sub(measured, axis=0).set_axis(100 * measured.index)
    _draw(bottom, errors, xlabel="THF / mol %", ylabel="calc. − meas. / K", ylim=(-6, 10))
    log_axis(bottom, "x")
    return _legend_above(figure, top, 4)


def _points_and_fits(axes: Any, asked: Mapping[str, pd.DataFrame], fitted: pd.DataFrame, column: str) -> None:
    """This column of each liquid's `reference_points` against Z. A second panel, if any, gets the residuals."""
    for number, (name, rows) in enumerate(asked.items()):
        Z, value = rows["Z_H2"], rows[column]
        axes[0].plot(Z, value, **points(number), label=name)
        if name in fitted:
            axes[0].plot(fitted[name], **line(number))
        for below in axes[1:]:
            below.plot(Z, (value - np.interp(Z, fitted.index, fitted[name])).round(1), **points(number))
            below.set(ylabel="point − fit / (J/mol)")
    axes[-1].set(xlabel="Z, the share of H₂ among the guests")


def reference(asked: Mapping[str, pd.DataFrame], fitted: pd.DataFrame) -> Figure:
    """The Δμ0 that each point asks for and its fit, by liquid."""
    figure, axes = with_residuals() if max(map(len, asked.values())) > 1 else panels(squeeze=False)
    _points_and_fits(axes.ravel(), asked, fitted, "dmu0_J_per_mol")
    axes.flat[0].set(ylabel="Δμ0 / (J/mol)")
    return _legend_above(figure, axes.flat[0])


def boundaries(
    curves: Mapping[str, pd.DataFrame], errors: Mapping[str, pd.DataFrame], measured: pd.DataFrame
) -> Figure:
    """A panel for each titled frame of T against p in MPa, with its errors if several points are measured."""
    figure, axes = with_residuals(len(curves)) if len(measured) > 1 else panels(1, len(curves), squeeze=False)
    for (top, *below), title in zip(axes.T, curves, strict=True):
        _draw(top, curves[title], flip=True, title=title, xlabel="T / K", ylabel="p / MPa")
        top.plot(measured["T_K"], measured["p_MPa"], **_MEASURED, label="measured")
        top.locator_params("x", nbins=6)
        log_axis(top)
        if below:
            _draw(below[0], errors[title].set_axis(measured["T_K"]), points, xlabel="T / K", ylabel="calc. − meas. / K")
            below[0].legend(ncols=3, handlelength=1)
            top.set(xlabel="")
    return _legend_above(figure, axes[0, 0], 7)


def concentrations(curves: pd.DataFrame, measured: pd.DataFrame, scan: pd.DataFrame, *titles: str) -> Figure:
    """The boundary for several solutions, beside T against mol % THF for several liquids."""
    figure, (left, right) = panels(1, 2, height=4)
    _draw(left, curves, flip=True, xlabel="T / K", ylabel="p / MPa", title=titles[0])
    left.plot(measured["T_K"], measured["p_MPa"], **_MEASURED, label="measured")
    log_axis(left)
    _draw(right, scan, xlabel="THF / mol %", ylabel="T / K", title=titles[1], ylim=(274, 285))
    right.axvline(100 * STOICHIOMETRIC, color="0.5", linewidth=0.8)
    left.legend()
    right.legend(loc="lower right", ncols=2)
    return figure


def occupancies(small: pd.DataFrame, large: pd.DataFrame, printed: Mapping[float, float]) -> Figure:
    """H2 in the small cages by stand-in, and the large cages by guest, against p in MPa."""
    figure, (left, right) = panels(1, 2)
    _draw(left, small, xlabel="p / MPa", ylabel="fraction filled by H₂", title="Small cages", ylim=(0, 1))
    left.fill_between([30, 45], *_OCCUPANCY, color="0.8", label="Anderson, measured")
    left.plot(*zip(*printed.items(), strict=True), **_PRINTED)
    _draw(right, large.assign(empty=1 - large.sum(axis=1)), xlabel="p / MPa", ylabel="fraction", title="Large cages")
    log_axis(right)
    right.minorticks_off()
    left.legend()
    right.legend()
    return figure


def well_depth(trade: pd.DataFrame) -> Figure:
    """The occupancy `theta` at 30 MPa against `T_K` at 5 MPa, a row for each depth."""
    figure, axes = panels()
    axes.plot(trade["T_K"], trade["theta"], **line(0), marker="o", label="factor on H₂'s well depth")
    for depth, row in trade.iterrows():
        axes.annotate(f"{depth:.1f}", (row["T_K"], row["theta"]), (4, -10), textcoords="offset points")
    T = _KNOWN["Florusse"]["T"]
    axes.axvspan(T - 1, T + 1, facecolor="none", edgecolor="0.8", hatch="//", zorder=0, label="Florusse, ± 1 K")
    axes.axhspan(*_OCCUPANCY, color="0.85", zorder=0, label="Anderson")
    axes.set(xlabel="T at 5 MPa / K", ylabel="small cages filled at 30 MPa", ylim=(0.3, 1))
    axes.legend(loc="lower right")
    return figure


def storage(contents: Mapping[str, pd.DataFrame], printed: Mapping[float, float]) -> Figure:
    """A panel for each titled frame of mass % H2 against p in MPa."""
    figure, axes = panels(1, len(contents), sharey=True)
    for panel, (title, frame) in zip(axes, contents.items(), strict=True):
        _draw(panel, frame, xlabel="p / MPa", title=title)
        panel.plot(*zip(*printed.items(), strict=True), **_PRINTED)
        panel.plot(45, 100 * _KNOWN["Anderson"]["mass_fraction"], **_MEASURED, label="Anderson, measured")
    axes[0].set(ylabel="H₂ / mass %")
    return _legend_above(figure, axes[0])
