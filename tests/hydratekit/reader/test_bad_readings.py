"""Flags, failing probes and readings that no sea gives. All the water here is made up."""

import numpy as np
import pandas as pd
import pytest

from hydratekit.reader import read, read_cast

Z = np.arange(4.0, 1500, 4)
C = 3 + 15 * np.exp(-Z / 300)
MARKED = (Z > 500) & (Z < 520)


def cast(write, T=C, more=None, **options):
    columns = {"Depth (m)": Z, "Temperature (°C)": np.round(T, 2), "Oxygen (ml/l)": 5} | (more or {})
    return read_cast(write(pd.DataFrame(columns).to_csv(index=False)), **options)


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Temperature flag", "G", "M"), ("Temperature flag", "", "x"), ("Tflag", 0, 1), ("TempQC", 1, 2), ("QA", 0, 1),
        ("Status", "A", "R"), ("valid", True, False), ("Flag2", 0, 1), ("sensor_7_qc", 1, 4), ("Argo flag of B", 1, 4),
    ],
)  # fmt: skip
def test_flags_that_differ_and_are_not_understood_raise_a_doubt(write, heading, usual, odd):
    assert heading in cast(write, more={heading: np.where(MARKED, odd, usual)}).doubts[0]
    assert not cast(write, more={heading: usual}).doubts
    assert not cast(write, more={heading: np.where(MARKED, odd, usual)}, ignore=heading).doubts


@pytest.mark.parametrize(
    "heading",
    ["qartod_rollup_qc", "temperature_qartod_spike_test_qc", "QARTOD gross range flag", "QV:WOCECTD:Temperature"],
)
def test_a_named_scheme_leaves_the_bad_rows_out(write, heading):
    found = cast(write, more={heading: np.where(MARKED, 4, 1), "O2 flag": 1})
    assert len(found.T) == (~MARKED).sum() and not found.doubts


def test_the_user_may_say_what_a_flag_judges(write):
    found = cast(write, more={"B_qc": np.where(MARKED, 4, 1)}, column="B_qc=temperature Argo flag")
    assert len(found.T) == (~MARKED).sum() and not found.doubts


@pytest.mark.parametrize("heading", ["Oxygen flag", "O2_QC", "POSITION_QC", "Q (m3/s)"])
def test_flags_of_other_things_are_passed_over(write, heading):
    found = cast(write, more={heading: np.where(MARKED, 4, 1)})
    assert len(found.T) == len(Z) and not found.doubts


def test_a_nominal_depth_is_usable(write):
    assert len(cast(write, more={"Depth Argo flag": 7}).T) == len(Z)


@pytest.mark.parametrize(
    ("heading", "cells", "doubted"),
    [("Flag", "0 1", [True, True]), ("QC", "good bad", [False, True]), ("Flag", "1 1", []), ("Quality", "0.9 1", [])],
)
def test_flags_of_points(write, heading, cells, doubted):
    text = f"p (bar),{heading}\n" + "".join(f"50,{cell}\n" for cell in cells.split())
    assert [bool(doubt) for doubt in read(write(text), gas="CH4").values.get("doubt", [])] == doubted


@pytest.mark.parametrize(
    ("rate", "end"), [(-0.2, -1.9), (-0.2, -30), (-0.03, -1.9), (-0.07, 0.5), (-0.15, -1), (0.02, 30)]
)
def test_a_probe_that_drifts_is_doubted_and_the_remedy_cuts_it_off(write, rate, end):
    T = np.where(Z > 1200, np.clip(C + rate * (Z - 1200), *sorted([end, C[Z == 1200][0]])), C)
    doubt = next(doubt for doubt in cast(write, T).doubts if "drift" in doubt)
    cut = cast(write, T, ignore=doubt.split('"')[1])
    assert not cut.doubts and cut.depth.max() == pytest.approx(1170, abs=35)


@pytest.mark.parametrize(
    "T",
    [
        3.6 - 4.5 * np.tanh((Z - 500) / 60),
        np.interp(Z, [0, 200, 450, 1500], [-1.8, -1.7, 3.8, 3.5]),
        np.interp(Z, [0, 400, 1500], [-1.5, -1.9, -2.3]),
        np.interp(Z, [0, 400, 900, 1500], [18, 18, 6, 4]),
        np.interp(Z, [0, 200, 1500], [24, 13.2, 13.2]),
        np.interp(Z, [0, 600, 1200, 1500], [18, 10, 12, 11.5]),
    ],
    ids=["overflow", "fjord", "ice shelf", "mode water", "basin", "outflow"],
)
def test_true_seas_do_not_drift(write, T):
    assert not cast(write, T).doubts


SITES = "Site,Water depth (m),Bottom temperature (°C),Gradient (K/km)\n"


def test_a_frozen_site_is_a_bad_row(write, cli):
    status, table, _ = cli("zone", write(SITES + "A,900,-0.9,50\nB,900,-9.99,50\nC,900,-3.5,50"))
    assert status == 1 and table.status[0] == "ok" and table.status[1:].str.contains("freezing").all()


def test_sites_are_not_taken_for_the_sea_in_silence(write, cli):
    path = write(SITES + "Ridge,900,3,50\nLong Lake,900,3.5,50")
    _, table, err = cli("zone", path)
    assert "35 is assumed" in err and table.status.str.startswith("doubtful").tolist() == [False, True]
    _, table, err = cli("zone", path, "--aqueous", "seawater=0")
    assert "is assumed" not in err and (table.status == "ok").all()
