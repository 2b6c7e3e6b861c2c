from pathlib import Path

import pandas as pd
import pytest

import hydratelib as hl

CAST = "Depth (m),Temperature (°C)\n0,15\n300,8\n600,4.5\n1200,3\n"
ZONE = {"depth": [0, 300, 600, 1200], "T": [288.15, 281.15, 277.65, 276.15]}
GAS = ("water", "--gas", "CH4", "--pressure", "70 bar")


def test_water_gives_three_units_and_takes_each_back(cli):
    status, wet, messages = cli(*GAS, "--temperature", "-5C")
    assert status == 0 and "15 °C and 101.325 kPa" in messages and "60 °F" in messages
    assert wet.water_ppm[0] == pytest.approx(1e6 * hl.water_content("CH4", T=268.15, p=7e6).mole_fraction, rel=1e-4)
    assert wet.water_mg_per_Sm3[0] / wet.water_ppm[0] == pytest.approx(18.015 / 23.645, rel=1e-3)  # g/mol, L/mol
    assert wet.water_lb_per_MMscf[0] / wet.water_ppm[0] == pytest.approx(18.015 / 379.48, rel=1e-3)  # scf/lbmol
    amounts = (f"{wet.iloc[0, 2 + i]} {unit}" for i, unit in enumerate(["ppm", "mg/Sm³", "lb/MMscf"]))
    status, dried, _ = cli(*GAS, *(f"--water-in-gas={amount}" for amount in amounts))
    assert status == 0 and list(dried.T_K) == pytest.approx([268.15] * 3, abs=0.01)


@pytest.mark.parametrize("amount", ["50", "50 ppmw", "0 ppm", "7 lb"])
def test_water_refuses_an_unclear_amount(cli, amount):
    status, _, messages = cli(*GAS, "--water-in-gas", amount)
    assert status == 2 and "water" in messages


@pytest.mark.parametrize("gradient", ["35 K/km", "35 °C/km", "0.035", "35 mK/m", "3.5 C/100 m", "1.92024 F/100ft"])
def test_zone_is_that_of_the_call(cli, write, gradient):
    status, row, messages = cli("zone", write(CAST), "--gradient", gradient, "--profile", "p.csv", "--plot", "z.svg")
    zone = hl.stability_zone("CH4", **ZONE, gradient=0.035)
    assert status == 0 and (row.top_m[0], row.base_m[0]) == pytest.approx((zone.top, zone.base), abs=0.06)
    assert "35 is assumed" in messages and Path("z.svg").exists() and len(pd.read_csv("p.csv")) == len(zone.to_frame())


def test_zone_says_what_it_assumes_and_answers_without_a_zone(cli, write):
    status, row, messages = cli("zone", write("depth_m,T_C\n0,20\n150,14\n"), "--aqueous", "seawater=0")
    assert status == 0 and row.top_m.isna().all() and row.status[0].startswith("no zone")
    assert "assumed gradient" in messages and "35 is" not in messages and Path("zone.png").exists()


@pytest.mark.parametrize("options", [("--gradient", "35"), ("--gradient", "35 K"), ("--profile", "points.csv")])
def test_zone_refuses_bad_options(cli, write, options):
    path = write(CAST)
    assert cli("zone", path, *options)[0] == 2 and path.read_text() == CAST


def test_both_take_the_file_of_a_gas_analysis(cli, write):
    gas, text = write("Component,mol %\nMethane,95\nEthane,4\nPropane,1\n", "gas.csv"), "CH4=0.95;C2H6=0.04;C3H8=0.01"
    for command in (("zone", write(CAST)), ("water", "--pressure", "70 bar", "--temperature", "4C")):
        pd.testing.assert_frame_equal(cli(*command, "--gas", gas)[1], cli(*command, "--gas", text)[1])


def test_zone_settles_a_doubt_in_either_of_its_files(cli, write):
    gas, cast = write("Component,mol %\nMethane,99\nPeak 3,1\n", "gas.csv"), write(CAST.replace("Depth", "Dybde"))
    row = cli("zone", cast, "--gas", gas, "--column", "Peak 3=C3", "--column", "Dybde (m)=depth (m)")[1]
    assert row.top_m[0] == pytest.approx(hl.stability_zone("CH4=0.99;C3H8=0.01", **ZONE, gradient=0.04).top, abs=0.06)


def test_the_diagram_has_depth_downward():
    from hydratekit.figures.seabed import zone_figure

    assert zone_figure(hl.stability_zone("CH4", **ZONE, gradient=0.04), "CH4").axes[0].yaxis_inverted()
