"""`hl.plot` draws the numbers of the result, and leaves matplotlib as it was."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import hydratelib as hl
from hydratelib.compendium import style
from hydratelib.core.parameters import DATA

P = np.geomspace(3e6, 3e7, 8)
CAST = {"depth": [0, 500, 1000, 1500], "T": [290, 281, 277, 276], "gradient": 0.05}


def drawn(result):
    ax = Figure().subplots()
    assert hl.plot(result, ax) is ax
    return ax


def test_a_boundary_is_drawn_in_order_of_pressure_with_its_band():
    ax, curve = drawn(hl.equilibrium("CH4", p=P[[3, 0, 7, 1, 5, 2, 6, 4]])), hl.equilibrium("CH4", p=P)
    assert ax.lines[0].get_xydata() == pytest.approx(np.column_stack([curve.T, P / 1e6]))
    band = ax.collections[0].get_paths()[0].vertices[:, 0]
    assert (band.min(), band.max()) == pytest.approx((curve.T_low.min(), curve.T_high.max()))


@pytest.mark.parametrize("shape", [(2, 1), (2,)])
def test_a_grid_gives_a_curve_for_each_solution_and_one_legend_entry(shape):
    salt, p = np.reshape([0.0, 0.1], shape), P if shape == (2, 1) else P[:, None]
    ax = drawn(hl.equilibrium("CH4", p=p, aqueous={"NaCl": salt}))
    assert [line.get_ydata() for line in ax.lines] == [pytest.approx(P / 1e6)] * 2
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["95 % interval", "sI"]


def test_single_points_are_not_joined():
    for result in hl.equilibrium("CH4", p=5e6), hl.quadruple_points("CO2"):
        (points,) = drawn(result).lines
        assert points.get_linestyle() == "None" and points.get_xdata() == pytest.approx(np.ravel(result.T))


def test_no_answer_gives_empty_axes():
    assert not drawn(hl.equilibrium("C3H8", T=np.linspace(300, 310, 6))).lines


def test_a_zone_and_sites():
    zone = hl.stability_zone("CH4", **CAST)
    assert any(f"base {zone.base:.0f} m" == text.get_text() for text in drawn(zone).texts)
    sites = hl.sediment_zone("CH4", water_depth=[1000, 2000, 3000], T=276, gradient=0.05)
    assert drawn(sites).lines[0].get_ydata() == pytest.approx(sites.thickness)


def test_the_two_fits():
    cells = hl.read_table(DATA / "measurements/lattice.csv", "lattice").replace({"guest": {"CH4": r"$\nothing$"}})
    fit = hl.fit_lattice(cells, "sI")
    ax = drawn(fit)
    assert sum(len(line.get_xdata()) for line in ax.lines[::2]) == len(fit.points)
    ax.figure.draw_without_rendering()  # the user's name is no formula
    points = hl.read_table(DATA / "measurements/equilibria.csv").query("gas == 'C2H6=1'")
    found = hl.extract_reference("C2H6", "sI", points.T_K, points.p_MPa * 1e6, constants="munck")
    assert drawn(found).get_ylabel() == "ΔU"


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(hl.InputError, match="not a list"):
        hl.plot([1, 2])
    with pytest.raises(hl.InputError, match="several cases"):
        hl.plot(hl.stability_zone("CH4", **CAST | {"gradient": [0.03, 0.05]}))


def test_the_users_settings_stay():
    pyplot.switch_backend("agg")
    before = dict(mpl.rcParams)
    style.panels()
    pyplot.close(hl.plot(hl.equilibrium("CH4", p=P)).figure)
    assert dict(mpl.rcParams) == before
