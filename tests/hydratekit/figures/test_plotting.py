"""`hl.plot` draws the numbers of the result, and leaves matplotlib as it was."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text

import hydratelib as hl
from hydratekit.figures.diagrams import boundary_figure
from hydratekit.figures.seabed import zone_figure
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


def entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_curves_overlay_in_the_users_units():
    ax, water, glycol = Figure().subplots(), *(hl.equilibrium("CH4", p=P, aqueous={"MEG": w}) for w in (0, 0.1))
    hl.plot(water, ax, label="water", T_unit="°C", p_unit="bar")
    hl.plot(glycol, ax, label="10 % MEG")  # in the units that the Axes has
    first, second = ax.lines
    assert first.get_xydata() == pytest.approx(np.column_stack([water.T - 273.15, P / 1e5]))
    assert second.get_xydata() == pytest.approx(np.column_stack([glycol.T - 273.15, P / 1e5]))
    assert ax.collections[1].get_paths()[0].vertices[:, 0].min() == pytest.approx(glycol.T_low[0] - 273.15)
    assert first.get_color() != second.get_color() and first.get_linestyle() != second.get_linestyle()
    assert entries(ax) == ["95 % interval", "water", "10 % MEG"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("T / °C", "p / bar")
    assert ax.get_xlim() == pytest.approx((glycol.T_low[0] - 273.15, water.T_high[-1] - 273.15), abs=2)
    assert ax.get_ylim() == pytest.approx((30, 300), rel=0.2)
    with pytest.raises(hl.InputError, match="in °C already"):
        hl.plot(water, ax, T_unit="K")
    ax.clear()
    assert hl.plot(water, ax).get_xlabel() == "T / K"


def test_field_units_and_a_zone_in_kelvin():
    point = hl.equilibrium("CH4", p=101325 + 1000 * 6894.757)
    ax = hl.plot(point, Figure().subplots(), T_unit="F", p_unit="psig")
    assert ax.lines[0].get_xydata()[0] == pytest.approx([point.T * 1.8 - 459.67, 1000])
    zone = hl.stability_zone("CH4", **CAST)
    ax = hl.plot(zone, Figure().subplots(), T_unit="K")
    assert ax.get_xlim() == pytest.approx(np.add(drawn(zone).get_xlim(), 273.15))
    assert list(ax.lines[0].get_xdata()) == [0, 1] and ax.lines[1].get_xdata() == pytest.approx(zone.profile["T"])
    with pytest.raises(hl.InputError, match="p_unit: 'K' is not known"):
        hl.plot(point, p_unit="K")


@pytest.mark.parametrize("name", [r"$\nothing$", "$_$.csv", "5 $", "CH$_4$"])
def test_a_dollar_in_a_name_is_no_traceback(name):
    curve, zone = hl.equilibrium("CH4", p=P), hl.stability_zone("CH4", **CAST)
    ax = hl.plot(curve, Figure().subplots(), label=name)
    assert name in entries(ax)
    for figure in ax.figure, boundary_figure(curve, None, name), zone_figure(zone, name):
        figure.draw_without_rendering()


def test_a_long_title_is_whole_and_inside_the_figure():
    title = ";".join(f"C{n}H{2 * n + 2}=0.0123456" for n in range(1, 20))
    figure = boundary_figure(hl.equilibrium("CH4", p=P), None, title)
    figure.draw_without_rendering()
    (text,) = (text for text in figure.findobj(Text) if "Hydrate is stable" in text.get_text())
    assert text.get_text().count("=0.0123456") == 19 and text.get_window_extent().x1 < figure.bbox.x1


def test_the_curve_of_a_dried_gas(cli):
    status, table, said = cli("curve", "--gas", "CH4", "--water-in-gas", "50 ppm", "--from", "5 MPa", "--points", 3)
    dried = hl.equilibrium("CH4", p=table.p_MPa * 1e6, water_in_gas=50e-6)
    assert status == 0 and table.T_K.to_numpy() == pytest.approx(dried.T, abs=1e-3) and "dried" in said
