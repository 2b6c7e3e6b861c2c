"""What the notebooks stand on: running them, the style of their figures, their scorecard and findings.

`__all__` is what notebooks may rely on.
"""

from hydratelib import _kit

from . import style
from .report import Audit, Report, escaped, rounded, show
from .scorecard import Varied
from .tables import quoted_points

__all__ = ["Audit", "Report", "Varied", "escaped", "quoted_points", "rounded", "show", "style"]
__all__ += ["cell_plots", "draw_sets", "lines_figure", "thf_figures"]  # released here, and now beside their papers
_kit.forward(__name__)
