"""`make score` passes the shipped parameters, and fails on a loss however it comes."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydratekit.cli import refit
from hydratekit.joint.shifts import shipped
from hydratelib.core.parameters import DATA

WHOLE = {"marshall1964": "Marshall et al. 1964", "jibril2025": "Jibril et al. 2025"}  # quoted as they were fitted
QUOTED = pd.read_csv(DATA / "measurements/equilibria.csv").query("source in @WHOLE")
FITTED = QUOTED[["gas", "aqueous", "T_K", "p_MPa"]].assign(reference=QUOTED.source.map(WHOLE))
MARSHALL = FITTED.query("aqueous.isna() and p_MPa <= 100")  # its single guests
LEFT_OUT = pd.read_csv(DATA / "validation/accuracy.csv", index_col="group").left_out_K


@pytest.fixture
def score(write):
    return lambda table: refit.score(write(table.to_csv(index=False))).set_index("group")


def test_the_shipped_parameters_give_the_stated_errors(score):
    found = score(FITTED)
    assert set(found.index) == {"single guest", "brines", "100-500 MPa"}
    assert found.fitted.all() and found.as_stated.all()
    assert found.mean_K.tolist() == pytest.approx(found.stated_K.tolist(), abs=0.006)


def test_parameters_that_lose_less_than_leaving_a_study_out_does_still_fail(score, monkeypatch):
    shifts = shipped()
    values = shifts.values + 1.0 * (np.array(shifts.names) == "lattice sI * dmu")  # J/mol: about 0.04 K colder
    monkeypatch.setattr(refit, "shipped", lambda: replace(shifts, values=values))
    row = score(MARSHALL).loc["single guest"]
    assert row.stated_K < row.mean_K < LEFT_OUT["single guest"]
    assert not row.as_stated and row.worse == "Marshall et al. 1964"


def test_a_move_to_the_cold_side_fails_though_the_mean_error_stays(score):
    deep = FITTED.query("p_MPa > 100")
    row = score(deep.assign(T_K=deep.T_K + 0.03)).loc["100-500 MPa"]
    assert row.mean_K < row.stated_K + 0.01 and not row.as_stated


def test_one_study_cannot_hide_behind_the_gain_of_another(score):
    rouher = pd.read_csv(DATA / "measurements/equilibria.csv").query("source == 'rouher1969'")
    rouher = rouher[["gas", "aqueous", "T_K", "p_MPa"]].assign(reference="Rouher & Barduhn 1969")
    row = score(pd.concat([MARSHALL.assign(T_K=MARSHALL.T_K - 0.15), rouher.assign(T_K=rouher.T_K + 0.02)])).iloc[0]
    assert row.mean_K < row.stated_K and row.worse == "Rouher & Barduhn 1969"


@pytest.mark.parametrize(("offset", "passes"), [(0.0, True), (0.3, False)])
def test_a_new_study_stands_apart_and_is_held_to_the_left_out_error(score, offset, passes):
    found = score(pd.concat([MARSHALL, MARSHALL.assign(reference="new", T_K=MARSHALL.T_K + offset)])).set_index(
        "fitted"
    )
    assert found.as_stated.to_dict() == {False: passes, True: True}
    assert found.stated_K[False] == LEFT_OUT["single guest"]


def test_a_failed_solve_fails(score):
    row = score(MARSHALL.assign(gas="n-C4H10=1", p_MPa=1e-4, T_K=274.0)).iloc[0]
    assert row.failed == row.points and not row.as_stated


@pytest.mark.slow
@pytest.mark.parametrize(("offset", "status"), [(0.0, 0), (0.05, 1)])
def test_the_exit_status(write, offset, status):
    path = write(MARSHALL.assign(T_K=MARSHALL.T_K + offset).to_csv(index=False))
    ran = subprocess.run([sys.executable, "-m", "hydratekit.cli.refit", "score", path], capture_output=True, text=True)
    assert ran.returncode == status and "as_stated" in ran.stdout
