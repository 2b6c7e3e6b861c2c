"""What the notebooks stand on: running them, their figures, scorecard and findings, and the explorer.

`__all__` is what notebooks may rely on.
"""

from . import cell_plots, style, thf_figures
from .reference_plots import draw_sets, lines_figure
from .report import Audit, Report, escaped, rounded, show
from .scorecard import Varied

__all__ = [
    "Audit",
    "Report",
    "Varied",
    "cell_plots",
    "draw_sets",
    "escaped",
    "lines_figure",
    "rounded",
    "show",
    "style",
    "thf_figures",
]
