"""The three outcomes of the audit, and that the remedy in a message gives the right answer."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.cli import main

CAST = "0,15\n300,9\n600,5\n1000,4\n1500,3\n"


@pytest.fixture
def run(write, capsys, tmp_path):
    def run(command, text, *options):
        more = ["--plot", str(tmp_path / "zone.png")] if command == "zone" else ["--gas", "CH4"]
        main([command, str(write(text)), *more, *options])
        out, said = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)) if out else None, said

    return run


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("p (bar),Residual H2S (ppm)\n50,20000", "stops"),
        ("p (bar),KHI (wt %)\n50,1", "stops"),
        ("p (bar),Glycol\n50,20", "stops"),
        ("With 2 % H2S\np (bar)\n50", "stops"),
        ("Bath of 30 % glycol\np (bar)\n50", "doubtful"),
        ("Carbon dioxide hydrate\np (bar)\n50", "doubtful"),
        ("All pressures in barg\np (bar)\n50", "doubtful"),
        ("p (bar),Note\n50,rinsed with methanol", "doubtful"),
        ("# Gauge: model 33X, rinsed 3x, heater 5 W\np (bar)\n50", "ok"),
        ("p (bar),RD (%),Thermal conductivity\n50,2,0.5", "ok"),
    ],
)
def test_each_outcome_and_its_ignore(run, text, outcome):
    table, said = run("predict", text)
    assert outcome == ("stops" if table is None else table.status[0].partition(":")[0])
    if outcome != "ok":
        table, _ = run("predict", text, *shlex.split(re.search(r'--ignore "[^"]+"', said)[0]))
    assert table.status[0] == "ok" and table.T_calc_K[0] == pytest.approx(hl.equilibrium("CH4", p=5e6).T, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "blanks"),
    [
        ("p,Run\n50,A", {"UNIT": "bar"}),
        ("p (bar),Glycol\n50,0.001", {"SPECIES": "MEG", "UNIT": "ppm"}),
        ("A,50\nB,50", {"UNIT": "bar"}),
        ("Run,Paine\nA,50", {"UNIT": "bar"}),
    ],
)
def test_the_column_that_a_message_offers_works(run, text, blanks):
    table, said = run("predict", text)
    offer = re.search(r'--column "[^"]+"', said)[0]
    table, _ = run("predict", text, *shlex.split(re.sub("UNIT|SPECIES", lambda word: blanks[word[0]], offer)))
    assert table.T_calc_K[0] == pytest.approx(hl.equilibrium("CH4", p=5e6).T, abs=1e-3)


def test_a_range_of_rows_can_be_ignored(run):
    table, _ = run("predict", "p (bar)\n50\nbroken\n#REF!\n60", "--ignore", "rows 3-4")
    assert table.p_MPa.tolist() == [5, 6]


def test_a_remark_under_an_analysis_is_read_in_a_strict_form_only(write):
    report = "Component,mol %\nMethane,95\nEthane,5\n\n"
    taken = hl.read_table(write("p (bar)\n50"), gas=write(report + "H2S at sample point: 20000 ppm", "gas.csv"))
    assert "H2S=0.02" in taken.gas.iloc[0]
    with pytest.raises(hl.InputError, match="states H2S in a remark"):
        hl.read_table(write("p (bar)\n50"), gas=write(report + "The next well has 2 % H2S", "gas.csv"))


@pytest.mark.parametrize(
    "report",
    [
        "Component,mol %,MW\nMethane,90,16.04\nPropane,6,44.1\nHeptanes plus,4,198",
        "Component,mol %\nMethane,90\nPropane,6\nC7+,4\nTotal,100\n\nMolecular weight of C7+,198",
    ],
)
def test_a_report_gives_its_plus_fraction_a_molar_mass(write, report):
    with pytest.warns(UserWarning, match="198 g/mol"):
        table = hl.read_table(write("p (bar)\n50"), gas=write(report, "gas.csv"))
    assert table.gas.iloc[0] == "CH4=0.9;C3H8=0.06;C14=0.04"


def test_a_column_of_gravities_is_the_gas(write):
    table = hl.read_table(write("p (bar),Gas gravity,CO2 (mol %)\n50,0.65,2\n60,0.7,0"))
    assert table.gas.tolist() == ["gravity=0.65;CO2=0.02", "gravity=0.7;CO2=0"]


def test_a_dried_gas_shows_the_boundary_with_free_water_too(run):
    table, _ = run("predict", "p (bar),Water content (ppm)\n50,50")
    assert table.T_calc_K[0] < table.T_free_water_K[0] == pytest.approx(hl.equilibrium("CH4", p=5e6).T, abs=1e-3)


def test_the_calls_take_the_readers_words(write):
    read = hl.read_table(write("p (MPa),MEG (vol %)\n5,30"), gas="CH4").aqueous.iloc[0]
    assert hl.equilibrium("CH4", p=5e6, aqueous="30 vol% MEG").T == hl.equilibrium("CH4", p=5e6, aqueous=read).T


def test_flags_of_an_unknown_scheme_raise_a_doubt_until_it_is_named(run):
    text = "Depth (m),Temperature (°C),Flag\n" + CAST.replace("\n", ",1\n").replace("600,5,1", "600,5,2")
    assert run("zone", text)[0].status[0].startswith("doubtful")
    assert run("zone", text, "--column", "Flag=WOCE flag")[0].status[0] == "ok"


def test_the_world_ocean_databases_flags_drop_a_failed_row(run):
    header = "Latitude,,44.5,decimal degrees\nVARIABLES ,Depth ,F,O,Temperatur ,F,O,,\nUNITS ,m , , ,degrees C, , ,,\n"
    levels = [line.split(",") for line in CAST.replace("600,5", "600,5\n700,6.5").splitlines()]
    rows = [f"{n},{depth},0, ,{T},{2 if depth == '700' else 0}, ," for n, (depth, T) in enumerate(levels, 1)]
    table, said = run("zone", header + "\n".join(rows))
    plain, _ = run("zone", "Depth (m),Temperature (°C)\n" + CAST)
    assert "flagged or impossible: row 7" in said and table.top_m[0] == pytest.approx(plain.top_m[0], abs=0.2)


def test_a_cast_far_above_its_seabed_gives_only_the_top(run):
    table, _ = run("zone", "Water depth: 3000 m\nDepth (m),Temperature (°C)\n" + CAST)
    assert table.status[0].startswith("doubtful") and table.top_m[0] < 700 and np.isnan(table.base_m[0])


def test_a_table_of_sites(run):
    text = (
        "Site,Water depth (m),Bottom temperature (°C),Gradient (K/km),Heat flow (mW/m2),Thermal conductivity (W/m/K),BSR (mbsf)\n"  # noqa: E501
        "A,2000,3,50,,,\nB,2000,3,,60,1.2,\nC,2000,3,,,,300\nD,2000,3,,,,"
    )
    table, _ = run("zone", text)
    site = {"water_depth": 2000, "T": 276.15}
    assert table.Site.tolist() == list("ABCD") and table.status[3].startswith("invalid")
    assert table.thickness_m[:2].tolist() == pytest.approx(
        [hl.sediment_zone("CH4", **site, gradient=0.05).thickness] * 2, abs=0.1
    )
    assert table.gradient_K_per_km[2] == pytest.approx(
        1e3 * hl.sediment_zone("CH4", **site, thickness=300).gradient, abs=0.01
    )


def test_a_row_of_sums_is_no_site(run):
    table, _ = run(
        "zone", "Site,Water depth (m),Bottom T (°C),Gradient (K/km)\nA,900,4,50\nB,2000,3,40\nTotal,2900,7,90"
    )
    assert table.status.str.startswith("invalid").tolist() == [False, False, True]


def test_depths_below_the_seabed_need_the_depth_of_the_water(run):
    text = "Depth (mbsf),Temperature (°C)\n0,3\n200,13\n500,28"
    assert "--seabed" in run("zone", text)[1]
    wanted = hl.sediment_zone("CH4", water_depth=2000, T=276.15, gradient=0.05).thickness
    assert run("zone", text, "--seabed", "2 km")[0].thickness_m[0] == pytest.approx(wanted, abs=2)


def test_permafrost_needs_land(run):
    text = "Depth (m),Temperature (°C)\n0,-12\n300,-6\n600,0\n1200,18"
    assert "--land" in run("zone", text)[1]
    table, _ = run("zone", text, "--land")
    assert 150 < table.top_m[0] < 250 and 900 < table.base_m[0] < 1100
