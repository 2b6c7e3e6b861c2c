"""hydratelib curve"""

import io
import sys
from argparse import Namespace
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from ..diagrams import boundary_figure
from ..errors import InputError
from ..models import get_model
from ..output import significant, to_csv, write_whole
from ..questions import quadruple_points
from ..solver import equilibrium
from . import tell
from .options import measure


def run(options: Namespace) -> int:
    low, high = measure("--from", options.low, "p"), measure("--to", options.high, "p")
    if not 0 < low < high:
        raise InputError("--from, --to: give two positive pressures, the lower first.")
    if not 2 <= options.points <= 1_000_000:
        raise InputError("--points: give a number from 2 to 1,000,000.")
    names = (Path("curve.png" if n == 1 else f"curve-{n}.png") for n in count(1))
    plot = options.plot or next(name for name in names if not name.exists())
    if (form := plot.suffix[1:].lower()) not in ("png", "pdf", "svg"):
        raise InputError(f"--plot: {plot} must end in .png, .pdf or .svg.")
    given = {"aqueous": options.aqueous, "promoter": options.promoter, "model": get_model(options.model)}
    curve = equilibrium(options.gas, p=np.geomspace(low, high, options.points), **given)
    corners = quadruple_points(options.gas, p_range=(low, high), **given)

    title = ", ".join(filter(None, [options.gas, options.aqueous, options.promoter]))
    boundary_figure(curve, corners, title).savefig(buffer := io.BytesIO(), format=form, dpi=200)
    write_whole(plot, buffer.getvalue())
    table = pd.concat([curve.to_frame().assign(point=""), corners.to_frame().assign(point="quadruple")])
    table = table.sort_values("p_MPa")
    numeric = table.select_dtypes("float")
    table[numeric.columns] = numeric.map(significant, digits=6)
    sys.stdout.write(to_csv(table))
    tell(f"The plot is in {plot}.")
    return 0
