"""Notebook 04: a user's files reach what waits for them, and its prose follows its tables."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.compendium.scorecard import CANNOT_FAIL
from hydratelib.core.parameters import DATA, ROOT
from hydratelib.papers.ghorbanzadeh.liquids import LIQUIDS
from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, calibrated, mass_fraction
from hydratelib.papers.zhang.radii import read_radii

SHIPPED = ROOT / "figures/04_thf_hydrogen"


def table(name, folder=SHIPPED, index=0):
    return pd.read_csv(folder / f"{name}.csv", index_col=index)


def test_a_users_files_reach_the_tables_figures_rows_and_findings(run_notebook, write):
    """Equilibria made by GV-SSAFT in cages that do not swell, and bubble points made by PR."""
    rigid = pd.read_csv(DATA / "parameters/distortion.csv")
    rigid["value"] *= np.where(rigid.quantity.str.contains("beta"), 0, np.where(rigid.unit == "1", 1, 1.07))
    radii = write(rigid.to_csv(index=False), "radii.csv")
    sizes = read_radii(radii)
    true = LatticeDistortion("GV-SSAFT", -300, -500, guests=calibrated(LIQUIDS["GV-SSAFT"], sizes), radii=sizes)
    p, x = np.array([3, 5, 8, 12, 20, 60, 5, 12]), np.array([1 / 18] * 6 + [0.024] * 2)
    T = hl.equilibrium("H2", p=p * 1e6, aqueous={"THF": mass_fraction(x)}, model=true).T
    data = write(pd.DataFrame({"T_K": T, "gauge": p, "THF (mol %)": 100 * x, "T_bath_K": 250}).to_csv(index=False))
    x = np.linspace(0, 1, 9)
    boils = replace(LIQUIDS["PR"], k12=-0.25).bubble_point(320, x)[0]
    vle = write(pd.DataFrame({"T (K)": 320, "x_THF": x, "p (kPa)": boils / 1e3}).to_csv(index=False), "vle.csv")
    files = {"data": str(data), "vle_data": str(vle), "radii": str(radii)}
    out = run_notebook("04", **files, column=["gauge=p (MPa)"], ignore=["T_bath_K"])

    assert table("table_2", out).loc["PR", ["k12_refit", "AAPD_refit"]].tolist() == [-0.25, 0]
    assert table("melting", out).refit_all_K["PR"] != table("melting").refit_all_K["PR"]
    assert table("table_3", out).loc["GV-SSAFT", ["A", "B", "AAPD"]].tolist() == pytest.approx([-300, -500, 0], abs=0.1)
    captions = table("contents", out).caption
    for name in ("table_2_mixture", "prsv_ws", "figure_1", "figure_2", "figure_3", "figure_4", "figure_5"):
        assert "your" in captions[f"{name}.png"]
    scores = table("scorecard", out, "quantity")
    assert set(scores.status) == {"substituted", "differs"}
    assert scores.note[scores.item.isin(["Table 2", "Table 3"])].str.contains("your").all()
    assert not scores.note.str.contains("elastic|heavy|ynthetic").any()
    assert scores.computed["A of GV-SSAFT / (J/mol)"] == pytest.approx(-300, abs=0.1)
    assert "no pressure" in scores.note["AAPD of NRTL"]
    findings = table("findings", out, "conclusion")
    assert "untested" not in set(findings.verdict) and findings.evidence.str.contains("your points").sum() == 5
    assert findings.verdict.filter(regex="correlates|cubic|other concentrations").tolist() == [
        "holds",
        "fails",
        "holds",
    ]


def test_every_control_fails_and_only_round_trips_are_self_tests():
    scores = table("scorecard", index="quantity")
    assert not scores.note.str.contains(CANNOT_FAIL, regex=False).any() and "reproduced" not in set(scores.status)
    assert scores.index[scores.status == "self-test"].tolist() == scores.filter(regex="^[AB] of", axis=0).index.tolist()
    assert not scores.note[scores.status == "self-test"].str.contains("Beyond").any()


def test_the_prose_on_the_liquids_follows_the_tables():
    mixture = table("table_2")
    starts = mixture.splits.str.split("-").str[0].astype(float)
    assert (starts[["PR", "DPTG", "GV-SSAFT", "GV-SSAFT, one fluid"]] < 5.56).all()
    assert 5.56 < starts["PRSV-WS"] < 8 and starts["NRTL"] > 50
    aware, one = mixture.loc["GV-SSAFT"], mixture.loc["GV-SSAFT, one fluid"]
    assert aware.k12_refit == -0.12 != one.k12_refit and one.AAPD > 20 and abs(one.AAPD_refit - aware.AAPD) < 0.5
    water_first, thf_first = mixture.loc["NRTL"], mixture.loc["NRTL, THF as 1"]
    assert thf_first.AAPD < water_first.AAPD / 2 and 11 < thf_first.gamma_water < water_first.gamma_water
    printed, mended = mixture.loc["PRSV-WS"], mixture.loc["PRSV-WS, τ12 = 1.5043"]
    assert round(printed.gamma_water, -5) == 300_000 and round(mended.gamma_water) == 10 and mended.AAPD < 9
    errors = table("melting").loc[list(LIQUIDS)]
    assert np.ptp(errors.to_13_percent_K[["NRTL", "PRSV-WS", "GV-SSAFT"]]) < 0.5
    assert all(set(column.nlargest(2).index) == {"PR", "DPTG"} for _, column in errors.items())
    assert errors.all_K.idxmin() == "PRSV-WS" and table("melting").all_K["PRSV-WS, τ12 = 1.5043"] > errors.all_K["NRTL"]
    volume = table("liquids").v_THF_cm3_per_mol
    assert volume["NRTL"] == 0 and volume["PR"] < volume["DPTG"] < volume["PRSV-WS"]


def test_the_prose_on_the_hydrate_follows_the_tables():
    T = table("stand_ins")
    assert np.ptp(T["GV-SSAFT"]) > 2 * np.ptp(T.loc["Khan's well"]) and T["GV-SSAFT"].idxmax() == "Zhang's guests"
    measured = pd.read_csv(DATA / "measurements/thf_melting.csv", index_col=0).T_K
    assert measured.max() - measured[0.1163] == pytest.approx(1, abs=0.2)
    for name, close in {"NRTL": True, "PRSV-WS": True, "PR": False, "DPTG": False, "GV-SSAFT": False}.items():
        assert (abs(LatticeDistortion(name).melting_point(0.1936) - measured[0.1936]) < 1) == close
