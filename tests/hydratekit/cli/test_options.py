"""Marks in the numbers of options, and what predict makes of a table as a whole."""

import shlex

import numpy as np
import pytest

import hydratelib as hl

INJECT = 'inject --gas CH4 --inhibitor methanol --pressure "90 bar" --temperature 4C'


@pytest.mark.parametrize(
    ("command", "number"),
    [
        (INJECT + ' --water-flow "2 m3/d" --gas-flow "{} Sm3/d"', "500.000"),
        (INJECT + ' --gas-flow "30 MMscfd" --water-flow "{} kg/h"', "1.200"),
        ('predict --gas CH4 --pressure "{} kPa"', "5.400"),
        ('predict --gas "CH4 + {} ppm H2S" --pressure "50 bar"', "5.000"),
        ('predict --gas CH4 --aqueous "{} mg/L NaCl" --pressure "50 bar"', "35.000"),
        ('predict points.csv --gas CH4 --aqueous "{} ppm NaCl"', "35.000"),
        ('predict points.csv --gas CH4 --water-in-gas "{} mg/Sm3"', "1.000"),
        ('curve --gas CH4 --from "50 bar" --to "60 bar" --points 2 --water-in-gas "{} mg/Sm3"', "1.000"),
        ('water --gas CH4 --temperature 4C --pressure "{} psig"', "1.000"),
    ],
)
def test_a_point_that_may_group_thousands_is_doubted_until_decimal_settles_it(cli, write, command, number):
    write("p (bar)\n50")

    def run(text, *more):
        return cli(*shlex.split(command.format(text)), *more)[1]

    assert run(number).status.str.contains("doubtful:.*decimal mark").all()
    assert run(number, "--decimal", ",").equals(run(number.replace(".", "")))
    assert run(number, "--decimal", ".").equals(run(f"{float(number):g}"))


@pytest.mark.parametrize("flow", ["1.500 MMscfd", "500,000 Sm3/d", "1.500.000 Sm3/d", "0.500 kmol/s"])
def test_a_flow_with_one_likely_reading_is_not_doubted(cli, flow):
    _, table, err = cli(*shlex.split(INJECT), "--water-flow", "500 gal/d", "--gas-flow", flow)
    assert table.status[0] == "ok" and "gallon is the US one" in err


def test_decimal_reaches_the_report_of_the_gas(cli, write):
    report = write("Component;Mol %\nMethane;90\nPropane;10\nH2S (ppm);8,000", "report.csv")
    table = cli("predict", write("p (bar)\n50"), "--gas", report, "--decimal", ".")[1]
    assert "H2S=0.008" in table.gas[0]


def table_of(T, p, heading="T (K),p (bar)"):
    return f"{heading}\n" + "".join(f"{a:.2f},{b:.4g}\n" for a, b in zip(T, p, strict=True))


@pytest.mark.parametrize(("T", "p"), [([293, 284], [100, 40]), ([303, 288, 281, 278, 277], [150, 130, 110, 90, 70])])
def test_states_are_no_deviations(cli, write, T, p):
    _, table, err = cli("predict", write(table_of(T, p)), "--gas", "CH4")
    assert (table.status == "ok").all() and "T_calc - T" not in err
    assert f"stable in {(table.hydrate_stable == 'yes').sum()} of {len(T)} rows" in err


@pytest.mark.parametrize(("heading", "slip"), [("T (K),p (bar)", True), ("T (K),Line pressure (bar)", False)])
def test_a_slip_needs_the_shape_of_the_boundary_and_no_sign_of_a_pipeline(cli, write, heading, slip):
    p = np.array([3.0, 5, 8, 12])
    T = hl.equilibrium("CH4", p=p * 1e6).T + np.array([0.2, -0.1, 0.1, -0.2])
    assert ("unit slip" in cli("predict", write(table_of(T, p, heading)), "--gas", "CH4")[2]) == slip


@pytest.mark.parametrize(("heading", "cell"), [("w", 0.2), ("w", 20), ("wt %", 20), ("x", 0.0677), ("w", 0.3)])
def test_a_column_may_repeat_the_amount_in_aqueous(cli, write, heading, cell):
    status, _, _ = cli("predict", write(f"p (bar),{heading}\n50,{cell}"), "--gas", "CH4", "--aqueous", "MEG=0.2")
    assert status == (2 if cell == 0.3 else 0)


def test_supercooled_points_are_no_slip_of_unit(cli, write):
    T, p = [269.2, 270.2, 270.8], [7.79, 8.69, 9.24]  # Larson 1955, via NIST. As gauge they would lie near the ice line
    _, table, err = cli("predict", write(table_of(T, p)), "--gas", "CO2")
    assert table.subcooling_K.median() < -3 and "slip" not in err
