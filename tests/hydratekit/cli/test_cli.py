import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA

SAVED = Path(__file__).parents[2] / "saved"


@pytest.fixture
def carbon_dioxide(write):
    rows = hl.read_table(DATA / "measurements/equilibria.csv").query("source == 'larson1955' and note == ''")
    return write(rows[["T_K", "p_MPa"]].to_csv(index=False), "co2.csv")


def test_predict_keeps_rows_order_and_columns(cli, write):
    path = write("id,gas,aqueous,T_K,p_MPa,status\n01,CO2,NaCl=0.05,,3,a\n02,CH4,,280,,b\n03,CO2,NaCl=0.1,270,2,c")
    status, table, _ = cli("predict", path)
    assert status == 0 and list(table)[:6] == ["id", "gas", "aqueous", "T_K", "p_MPa", "status_input"]
    expected = hl.equilibrium("CO2", p=[3e6, 2e6], aqueous={"NaCl": [0.05, 0.1]}).T
    assert table.T_calc_K[[0, 2]].tolist() == pytest.approx(expected, abs=1e-3)
    assert table.p_calc_MPa[1] == pytest.approx(hl.equilibrium("CH4", T=280).p / 1e6, rel=1e-5)
    assert table.hydrate_stable.fillna("").tolist() == ["", "", "yes"] and set(table.structure) == {"sI"}


def test_bad_rows_stay_in_the_output(cli, write):
    status, table, err = cli("predict", write("gas,p_MPa\nCH4,5\nCH4,abc\nAr,5\nCH4,6"))
    assert status == 1 and table.p_MPa.tolist() == ["5", "abc", "5", "6"]
    assert (
        table.status.str.startswith("invalid").tolist() == table.T_calc_K.isna().tolist() == [False, True, True, False]
    )
    assert "points.csv, row 3, column 'p_MPa'" in err and "row 4: invalid: gas" in err


def test_a_file_of_bad_rows_only(cli, write):
    status, table, _ = cli("predict", write("gas,T_K\nCH4,5"))
    assert status == 1 and "°C" in table.status[0]


def test_text_stays_text(cli, write):
    _, table, _ = cli("predict", write("gas,T (°C),=head\nCH4,-5,=1+1\nCH4,-6,@x"))
    assert table["'=head"].tolist() == ["'=1+1", "'@x"] and table["T (°C)"].tolist() == [-5, -6]


def test_one_point_with_a_dose(cli):
    status, table, err = cli(
        "predict", "--gas", "CH4=0.9;C3H8=0.1", "--pressure", "50 bar", "--temperature", "-2C", "--inhibitor", "MeOH"
    )
    row, gas = table.iloc[0], {"CH4": 0.9, "C3H8": 0.1}
    assert status == 0 and row.hydrate_stable == "yes" and "Hydrate is stable" in err
    assert row.subcooling_K == pytest.approx(hl.equilibrium(gas, p=5e6).T - 271.15, abs=1e-3)
    assert 271.1 < hl.equilibrium(gas, p=5e6, aqueous={"methanol": row.dose_mass_fraction}).T <= 271.15


@pytest.mark.parametrize(
    ("heading", "note"), [("p_kPa", "1000 times higher"), ("p_bar", "10 times higher"), ("p_MPa", None)]
)
def test_a_unit_slip_is_noted(cli, write, carbon_dioxide, heading, note):
    _, _, err = cli("predict", write(carbon_dioxide.read_text().replace("p_MPa", heading)), "--gas", "CO2")
    assert "mean absolute" in err and (note in err if note else "slip" not in err)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["predict"], "give a FILE"),
        (["predict", "absent.csv"], "absent.csv: cannot be opened"),
        (["predict", "--gas", "CH4", "--pressure", "50"], "--pressure: '50' has no unit"),
        (["predict", "--gas", "CH4", "--temperature", "4 K"], "°C"),
        (["predict", "--gas", "Ar", "--pressure", "5 MPa"], "no parameters for Ar"),
        (["predict", "--gas", "CH4", "--pressure", "5 MPa", "--inhibitor", "MEG"], "needs both"),
        (["predict", "--gas", "CH4", "--pressure", "5 MPa", "--model", "absent.json"], "cannot be opened"),
        (["curve", "--gas", "CH4", "--from", "9 MPa", "--to", "1 MPa"], "lower first"),
        (["curve", "--gas", "CH4", "--plot", "no/such/folder.png"], "cannot be written"),
        (["reproduce", "99"], "notebook: '99'"),
    ],
)
def test_bad_input_gets_a_message(cli, arguments, message):
    status, table, err = cli(*arguments)
    assert status == 2 and table is None and message in err


def test_curve_writes_a_table_and_a_plot_and_replaces_nothing(cli, write):
    mine = write("mine", "curve.png")
    status, table, _ = cli("curve", "--gas", "CO2", "--points", 30)
    assert status == 0 and (np.diff(table.p_MPa) > 0).all() and (table.T_low_K < table.T_K).all()
    assert table.phases[table.point == "quadruple"].tolist() == ["I-Lw-H-V", "Lw-H-L-V"]
    assert Path("curve-2.png").read_bytes().startswith(b"\x89PNG") and mine.read_text() == "mine"


@pytest.mark.parametrize("options", [["reference"], ["reference", "--constants", "lee_holder"], ["guest"]])
def test_a_fit_is_saved_and_loaded(cli, carbon_dioxide, options):
    status, table, _ = cli("fit", options[0], carbon_dioxide, "--gas", "CO2", "--out", "fit.json", *options[1:])
    assert status == 0 and (table.standard_error > 0).all()
    _, points, _ = cli("predict", carbon_dioxide, "--gas", "CO2", "--model", "fit.json")
    assert points.subcooling_K.abs().mean() < 0.15
    assert (
        pytest.approx(points.T_calc_K, abs=1e-3)
        == hl.equilibrium("CO2", p=points.p_MPa * 1e6, model=Path("fit.json")).T
    )


def test_a_lattice_fit_is_saved_and_loaded(cli):
    assert cli("fit", "lattice", DATA / "measurements/lattice.csv", "--out", "cells.json")[0] == 0
    assert hl.lattice_parameter("CH4", "sI", 123, model="cells.json") == pytest.approx(11.877e-10, rel=1e-8, abs=0)
    own, shipped = (hl.equilibrium("CH4", p=5e6, model=model) for model in ("cells.json", None))
    assert own.T == shipped.T and own.density < shipped.density


def test_a_failed_fit_leaves_the_output_file_alone(cli, write):
    before, data = write("earlier", "fit.json"), write("T_K,p_MPa\n275,3")
    for kind in ("reference", "guest", "lattice"):
        assert cli("fit", kind, data, "--gas", "CH4", "--out", before)[0] == 2
    assert cli("fit", "guest", data, "--gas", "CH4", "--out", data)[0] == 2
    assert before.read_text() == "earlier" and sorted(path.name for path in Path().iterdir()) == [
        "fit.json",
        "points.csv",
    ]


@pytest.mark.parametrize("expected", list(pd.read_csv(SAVED / "expected.csv").itertuples()), ids=lambda row: row.file)
def test_files_of_every_format_version_keep_their_meaning(expected):
    point = hl.equilibrium("CO2", p=2e6, model=SAVED / expected.file)
    assert getattr(point, expected.quantity) == pytest.approx(expected.value, abs=expected.tolerance)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "Upgrade"),
        ({"format": "other"}, "not a sound"),
        ({"parameters": {}}, "dmu0"),
        ({"T_range_K": [None, 1]}, "not a sound"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(write, change, message):
    content = json.loads((SAVED / "v1_reference.json").read_text()) | change
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium("CO2", p=2e6, model=write(json.dumps(content), "m.json"))
