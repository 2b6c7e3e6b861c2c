"""A user's measurements: the rows that are meant, and what counts as an outlier."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.questions.own_data import compare, read_points
from hydratelib.core.parameters import DATA

OURS = DATA / "measurements/equilibria.csv"


@pytest.fixture(scope="module")
def larson():
    return read_points(OURS, "carbon dioxide").frame().query("source == 'larson1955'")


def test_gas_selects_rows_or_names_them(write):
    assert len(read_points(OURS, "CO2").values) == (pd.read_csv(OURS).gas == "CO2=1").sum()
    assert read_points(write("T_K,p_MPa\n275,3\n"), "CO2").values.gas.tolist() == ["CO2=1"]
    with pytest.raises(hl.InputError, match=r"0 of \d+ rows are of He"):
        read_points(OURS, "He")


def test_only_a_bad_row_of_another_gas_is_passed_over(write):
    start = "gas,T_K,p_MPa\nCO2,275,1.5\nCH4,275,3\n"
    assert read_points(write(start + "CH4,x,4\n"), "CO2").frame().index.tolist() == [2]
    for row in ("CO2,x,2", "C02,276,2", ",276,2"):
        with pytest.raises(hl.InputError, match="row 4"):
            read_points(write(start + row), "CO2")


@pytest.mark.parametrize("labelled", [True, False])
def test_supercooled_water_is_metastable_and_no_outlier(larson, labelled):
    found = compare(larson if labelled else larson.drop(columns="phases"))
    supercooled = (larson.phases == "Lw-H-V") & (larson.T_K < 271)
    assert supercooled.sum() == 4 and found.metastable[supercooled].all() and not found.outlier[supercooled].any()
    assert found.deviation_K[supercooled].abs().max() < 0.6
    assert not found.metastable[(larson.T_K > 272) | (larson.phases == "I-H-V")].any()


def test_an_outlier_lies_outside_the_interval():
    curve = hl.equilibrium({"CH4": 0.9, "C3H8": 0.1}, p=np.linspace(1e6, 5e6, 9))
    T = curve.T.copy()
    T[2], T[5] = T[2] + 0.98 * (curve.T_high - curve.T)[2], curve.T_high[5] + 1
    table = pd.DataFrame({"T_K": T, "p_MPa": curve.p / 1e6, "gas": "CH4=0.9;C3H8=0.1", "aqueous": "", "promoter": ""})
    assert np.flatnonzero(compare(table).outlier).tolist() == [5]
    with pytest.raises(hl.InputError, match="no parameters for Ar"):
        compare(table.assign(gas="Ar=1"))


def test_fit_guest_selects_its_gas_and_leaves_out_metastable_points(cli):
    status, table, said = cli("fit", "guest", OURS, "--gas", "CO2")
    assert status == 0 and table["shift"].str.startswith("CO2").all() and "metastable" in said


@pytest.mark.parametrize("out", [".", "", "absent/fit.json"])
def test_the_output_is_checked_before_the_file_is_read(cli, out):
    status, _, said = cli("fit", "guest", "absent.csv", "--gas", "CO2", "--out", out)
    assert status == 2 and "cannot be written" in said
