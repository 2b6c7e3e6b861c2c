"""hydratelib curve

examples:
  hydratelib curve --gas "CH4=0.9;C3H8=0.1" --plot boundary.png > boundary.csv
  hydratelib curve --gas analysis.xlsx --aqueous "30 wt% MEG"
  hydratelib curve --gas CO2 --aqueous "NaCl=0.035" --from "5 bar" --to "500 bar" --plot co2.pdf
  hydratelib curve --gas analysis.xlsx --water-in-gas "7 lb/MMscf"
"""

from argparse import ArgumentParser, Namespace

import numpy as np
import pandas as pd

from hydratekit.figures.diagrams import boundary_figure
from hydratekit.questions.quadruple import quadruple_points
from hydratekit.reader import STANDARDS
from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import get_model
from hydratelib.cli import tell
from hydratelib.core.errors import InputError

from .options import (
    add_feed_options,
    add_file_options,
    feed,
    gas_label,
    plot_file,
    quantity,
    save_plot,
    water_in_gas,
    write_result,
)


def add_arguments(parser: ArgumentParser) -> None:
    add_feed_options(parser, needs_gas=True)
    parser.add_argument("--from", dest="low", default="0.1 MPa", metavar="P", help="the lowest pressure (0.1 MPa)")
    parser.add_argument("--to", dest="high", default="100 MPa", metavar="P", help="the highest pressure (100 MPa)")
    parser.add_argument("--points", type=int, default=200, help="how many (200)")
    parser.add_argument("--water-in-gas", help='a dried gas, with no free water: "50 ppm", "40 mg/Sm3", "7 lb/MMscf"')
    parser.add_argument("--plot", help="a .png, .pdf or .svg file (curve.png, or the next free name)")
    add_file_options(parser)


def run(options: Namespace) -> int:
    low, high = quantity(options, "--from", options.low, "p"), quantity(options, "--to", options.high, "p")
    if not 0 < low < high:
        raise InputError("--from, --to: give two positive pressures, the lower first.")
    if not 2 <= options.points <= 1_000_000:
        raise InputError("--points: give a number from 2 to 1,000,000.")
    plot = plot_file(options)
    given = feed(options)
    given["model"] = get_model(options.model)
    water = water_in_gas(options.water_in_gas, options) if options.water_in_gas else None
    curve = equilibrium(p=np.geomspace(low, high, options.points), water_in_gas=water, **given)
    table, corners = curve.to_frame().assign(point=""), None
    if water is None:  # the quadruple points are those of free water
        corners = quadruple_points(p_range=(low, high), **given)
        table = pd.concat([table, corners.to_frame().assign(point="quadruple")])
    else:
        tell(f"The gas is taken as dried, with no free water: {STANDARDS}")

    dried = options.water_in_gas and f"dried to {options.water_in_gas}"
    title = ", ".join(filter(None, [gas_label(options), options.aqueous, options.promoter, dried]))
    save_plot(plot, boundary_figure(curve, corners, title))
    write_result(table.sort_values("p_MPa"), options, digits=6)
    tell(*curve.notes, f"The plot is in {plot}.")
    return 0
