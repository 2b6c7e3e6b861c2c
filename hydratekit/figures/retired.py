"""A released figure that only a user's copy of an older notebook 04 still draws."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from hydratelib.compendium.style import panels, with_residuals
from hydratelib.papers.ghorbanzadeh.figures import _draw, _points_and_fits


def excess(curves: pd.DataFrame, asked: Mapping[str, pd.DataFrame], fitted: pd.DataFrame, *titles: str) -> Figure:
    """Eq. 12 by liquid, beside the `reference_points` with their fits and residuals, if they have any."""
    has_residuals = not fitted.empty and any(len(rows) > 1 for rows in asked.values())
    figure, axes = with_residuals(2) if has_residuals else panels(1, 2, squeeze=False)
    left, right = axes[0]
    if has_residuals:
        axes[1, 0].remove()
        left.tick_params(labelbottom=True)
    _draw(left, curves, title=titles[0], xlabel="Z of H₂", ylabel="excess Δμ0 / (J/mol)")
    _points_and_fits(axes[:, 1], asked, fitted, "excess_J_per_mol")
    right.set(title=titles[1], ylabel="excess Δμ0 / (J/mol)", xlim=left.get_xlim())
    left.legend()
    right.legend(handlelength=1, frameon=True, edgecolor="0.8")
    return figure
