"""Gas analyses, doses, dried gas and the account of a file, on the command line."""

import pytest

import hydratelib as hl

GAS = {"CH4": 0.895, "C3H8": 0.1, "C6+": 0.005}
REPORT = "Component,Mol %\nMethane,89.5\nPropane,10\nHexanes plus,0.5\nTotal,100"
STATE = ("--pressure", "50 bar", "--temperature", "4 C")


def test_a_report_is_the_file_of_predict(cli, write):
    status, table, err = cli("predict", write(REPORT), "--pressure", "50 bar")
    assert status == 0 and table.T_calc_K[0] == pytest.approx(hl.equilibrium(GAS, p=5e6).T, abs=1e-3)
    assert "read 'Mol %' as a gas in mole %" in err and "C6+: kept in the fluid" in err
    table = cli("predict", write("Component,A,B\nC1,90,100\nC3,10,0"), "--temperature", "280 K")[1]
    expected = [hl.equilibrium(gas, T=280).p / 1e6 for gas in ("CH4=0.9;C3H8=0.1", "CH4")]
    assert table["sample"].tolist() == ["A", "B"] and table.p_calc_MPa.tolist() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "command",
    [
        ("predict", *STATE),
        ("predict", "points.csv"),
        ("curve", "--points", "3", "--from", "2 MPa", "--to", "5 MPa"),
        ("water", *STATE),
        ("zone", "cast.csv", "--gradient", "40 K/km"),
        ("fit", "guest", "points.csv", "--guest", "C3H8"),
    ],
    ids=lambda command: " ".join(command[:2]),
)
def test_every_command_takes_a_report_as_its_gas(cli, write, command):
    write("T (K),p (MPa)\n281.2,1.2\n285.9,2.1\n289.0,3.1\n291.5,4.3\n293.0,5.5\n294.2,7")
    write("Depth (m),Temperature (C)\n0,18\n500,8\n1000,4", "cast.csv")
    status, table, err = cli(*command, "--gas", write(REPORT, "report.csv"))
    assert status == 0 and "report.csv: read 'Mol %'" in err
    assert table.equals(cli(*command, "--gas", "CH4=0.895;C3H8=0.1;C6+=0.005")[1])


def test_a_dose_has_a_margin_and_a_value_to_design_with(cli, write):
    dose = hl.inhibitor_dose("CH4", "MEG", T=277.15, p=10e6, margin=3)
    for source in (("--pressure", "100 bar", "--temperature", "4 C"), (write("T (C),p (bar)\n4,100"),)):
        status, table, err = cli("predict", *source, "--gas", "CH4", "--inhibitor", "MEG", "--margin", "5.4 F")
        doses = table[["dose_mass_fraction", "dose_high_mass_fraction"]].iloc[0]
        excess = doses - [dose.mass_fraction, dose.mass_fraction_high]
        assert status == 0 and excess.between(0, 1e-4).all() and doses.iloc[1] > doses.iloc[0]
        assert "a margin of 3 K" in err and "losses to the gas" in err


@pytest.mark.parametrize(("unit", "value"), [("ppm", 21.06), ("mg/Sm³", 16.05), ("lb/MMscf", 1)])
def test_water_in_the_gas_as_an_option_and_as_a_column(cli, write, unit, value):
    expected = pytest.approx(hl.equilibrium("CH4", p=10e6, water_in_gas=21.06e-6).T, abs=0.02)
    option = cli("predict", "--gas", "CH4", "--pressure", "10 MPa", "--water-in-gas", f"{value} {unit}")
    column = cli("predict", write(f"p (MPa),Water content ({unit})\n10,{value}"), "--gas", "CH4")
    for _, table, err in (option, column):
        assert table.T_calc_K[0] == expected and table.T_calc_K[0] < 270 and "no free water" in err


def test_one_line_says_how_a_file_was_read(cli, write):
    path = write("Well,P (barg),Glycol,TDS\nA,99,30,500")
    assert cli("predict", path, "--gas", "CH4")[0] == 2
    status, table, err = cli("predict", path, "--gas", "CH4", "--column", "Glycol=MEG (wt %)", "--ignore", "TDS")
    assert status == 0 and table.aqueous[0] == "MEG=0.3" and table.TDS[0] == 500
    assert err.splitlines() == [
        "points.csv: read 'P (barg)' as p in bar, gauge; 'Glycol' as MEG in mass %. Passed over: 'Well', 'TDS'."
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--aqueous", "TEG=0.3"), "TEG is not modelled"),
        (("--aqueous", "30 vol% diethylene glycol"), "DEG is not modelled"),
        (("--inhibitor", "DEG"), "DEG is not modelled"),
        (("--promoter", "cyclopentane"), "cyclopentane is not modelled"),
        (("--margin", "3"), "needs --inhibitor"),
        (("--inhibitor", "MEG", "--margin", "-1"), "is no margin"),
        (("--water-in-gas", "50"), "no water content"),
        (("--water-in-gas", "50 ppm", "--inhibitor", "MEG"), "not for a dried gas"),
        (("--sheet", "a"), "is for a file"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, arguments, message):
    status, table, err = cli("predict", "--gas", "CH4", *STATE, *arguments)
    assert status == 2 and table is None and message in err


def test_a_table_and_a_report_are_told_apart(cli, write):
    assert "is a gas analysis" in cli("predict", write(REPORT))[2]
    assert "a table brings its own" in cli("predict", write("p (bar),CH4,C3H8\n50,90,10"), "--temperature", "4 C")[2]
    assert "would replace" in cli("predict", write(REPORT), "--gas", "CH4", *STATE)[2]
