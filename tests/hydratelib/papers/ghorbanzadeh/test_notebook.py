"""Notebook 04: a user's files reach what waits for them, and its prose agrees with its tables."""

import re
from dataclasses import replace

import nbformat
import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.compendium.runner import NotebookError
from hydratelib.compendium.scorecard import CANNOT_FAIL
from hydratelib.core.parameters import DATA, ROOT
from hydratelib.papers.ghorbanzadeh import boundary, reference_points
from hydratelib.papers.ghorbanzadeh.liquids import LIQUIDS
from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, calibrated, mass_fraction
from hydratelib.papers.zhang.radii import read_radii

SHIPPED = ROOT / "figures/04_thf_hydrogen"


def table(name, folder=SHIPPED, index=0):
    return pd.read_csv(folder / f"{name}.csv", index_col=index)


@pytest.mark.slow
def test_a_users_files_reach_the_tables_figures_rows_and_findings(run_notebook, write):
    """Equilibria made by GV-SSAFT in cages that do not swell, and bubble points made by PR."""
    rigid = pd.read_csv(DATA / "parameters/distortion.csv")
    rigid["value"] *= np.where(rigid.quantity.str.contains("beta"), 0, np.where(rigid.unit == "1", 1, 1.07))
    radii = write(rigid.to_csv(index=False), "radii.csv")
    sizes = read_radii(radii)
    true = LatticeDistortion("GV-SSAFT", -300, -500, guests=calibrated(LIQUIDS["GV-SSAFT"], sizes), radii=sizes)
    p, x = np.array([*np.geomspace(3, 60, 14), 5, 12]), np.array([1 / 18] * 14 + [0.024] * 2)
    T = hl.equilibrium("H2", p=p * 1e6, aqueous={"THF": mass_fraction(x)}, model=true).T
    data = write(pd.DataFrame({"T_K": T, "gauge": p, "THF (mol %)": 100 * x, "T_bath_K": 250}).to_csv(index=False))
    x = np.linspace(0, 1, 9)
    boils = replace(LIQUIDS["PR"], k12=-0.25).bubble_point(320, x)[0]
    vle = write(pd.DataFrame({"T (K)": 320, "x_THF": x, "p (kPa)": boils / 1e3}).to_csv(index=False), "vle.csv")
    files = {"data": str(data), "vle_data": str(vle), "radii": str(radii)}
    out = run_notebook("04", **files, column=["gauge=p (MPa)"], ignore=["T_bath_K"])

    assert table("table_2", out).loc["PR", ["k12_refit", "AAPD_refit"]].tolist() == [-0.25, 0]
    assert table("melting", out).refit_all_K["NRTL"] != table("melting").refit_all_K["NRTL"]
    assert table("table_3", out).loc["GV-SSAFT", ["A", "B", "AAPD"]].tolist() == pytest.approx([-300, -500, 0], abs=0.1)
    captions = table("contents", out).caption
    for name in ("table_2_mixture", "prsv_ws", "figure_1", "figure_2", "figure_3", "figure_4", "figure_5"):
        assert "your" in captions[f"{name}.png"]
    scores = table("scorecard", out, "quantity")
    assert set(scores.status) == {"substituted", "differs"}
    from_points = scores.item.isin(["Table 2", "Table 3"]) & ~scores.index.str.startswith("difference")
    assert scores.note[from_points].str.contains("your").all()
    assert not scores.note.str.contains("heavy|ynthetic").any()
    assert scores.computed["A of GV-SSAFT / (J/mol)"] == pytest.approx(-300, abs=0.1)
    findings = table("findings", out, "conclusion")
    assert findings.evidence.str.contains("your points").sum() == 5
    assert findings.verdict.filter(regex="correlates|describes|other concentrations").tolist() == ["holds"] * 3
    assert "GV-SSAFT wins" in captions["ranking.csv"] and table("table_3", out).notna().all(axis=None)


@pytest.mark.slow
def test_noisy_points_close_together_tie_and_settle_nothing(run_notebook, write):
    p, x = np.array([*np.linspace(5, 6, 8), 5, 6]), np.array([1 / 18] * 8 + [0.066] * 2)
    T = boundary(LatticeDistortion("PR"), p, x).T_K + np.random.default_rng(0).normal(0, 0.05, 10)
    out = run_notebook("04", data=str(write(pd.DataFrame({"T_K": T, "p_MPa": p, "x_THF": x}).to_csv(index=False))))
    findings = table("findings", out, "conclusion")
    assert set(findings.verdict.filter(regex="correlates|cubic|describes|other concentrations")) == {"untested"}
    assert " tie." in findings.evidence.iloc[0] and " tie." in table("contents", out).caption["ranking.csv"]
    assert "Your points cannot tell" in findings.evidence.filter(like="NRTL").item()


@pytest.mark.slow
def test_a_parameter_beyond_its_range_is_named(run_notebook):
    with pytest.raises(NotebookError, match="state_K: give a value from 274"):
        run_notebook("04", state_K=8)


def test_the_walk_by_hand_ends_at_the_librarys_reference_state():
    point = pd.DataFrame({"T_K": [279.6], "p_MPa": 5.0, "x_THF": 1 / 18})
    expected = reference_points(LatticeDistortion("GV-SSAFT"), point).dmu0_J_per_mol.item()
    assert table("one_state", index=None).dmu0.iloc[-1] == pytest.approx(expected, abs=0.06)


def test_the_shifts_from_the_liquids_alone_are_those_of_the_whole_fit():
    """Within a tenth: the formula leaves out that the cages swell with Δμ0."""
    Z, A, shift = table("one_state", index=None).Z_H2.iloc[-1], table("table_3").A, table("liquids")["shift"]
    assert (Z * (1 - Z) * (A - A["GV-SSAFT"])).tolist() == pytest.approx(shift.tolist(), rel=0.1)
    assert shift.drop("GV-SSAFT").tolist() == table("shifts").at_5_MPa.tolist()


def test_every_control_fails_and_only_round_trips_are_self_tests():
    scores = table("scorecard", index="quantity")
    assert not scores.note.str.contains(CANNOT_FAIL, regex=False).any() and "reproduced" not in set(scores.status)
    assert scores.index[scores.status == "self-test"].tolist() == scores.filter(regex="^[AB] of", axis=0).index.tolist()
    assert not scores.note[scores.status == "self-test"].str.contains("Beyond").any()


def prose(folder=""):
    cells = nbformat.read(ROOT / "notebooks" / folder / "04_thf_hydrogen.ipynb", 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_the_prose_on_the_misprint_agrees_with_table_2():
    printed, measured = re.search(r"γ∞ of some ([\d,]+), where about (\d+) is measured", prose("audit")).groups()
    gamma = table("table_2").gamma_water
    assert round(gamma["PRSV-WS"], -5) == int(printed.replace(",", ""))
    assert gamma["PRSV-WS, τ12 = 1.5043"] == pytest.approx(int(measured), rel=0.1)


def test_the_prose_on_the_conflict_and_on_nrtl_agrees_with_the_tables():
    deep, enthalpy, depths = table("stand_ins").loc["deep well"], table("enthalpy").own_potential / 212, table("depths")
    assert f"At 1 MPa it melts at {deep.at_1_MPa_K:.1f} K" in prose() and round(deep.kJ_per_mol / 212, 1) == 0.5
    assert not (depths.meets_boundary & depths.meets_Anderson).any()
    assert "Only Khan's well is sound" in prose("audit") and table("stand_ins").sound.tolist() == [True, False, False]
    assert enthalpy["NRTL"] > 2 and enthalpy.drop("NRTL").between(0.9, 1.1).all()
    assert (table("mixture").gamma_THF_at_278 > table("mixture").gamma_THF_at_318).all()


def test_the_audits_choices_agree_with_its_tables():
    text, readings = prose("audit"), table("readings")
    assert "THF as 1 comes nearer to those, and nearer to the heavy-water points" in text
    columns = ["AAPD", "AAPD_from_ChemSep"]
    assert (readings.loc["NRTL", columns] < readings.loc["NRTL, water as 1", columns]).all()
    assert "straight lines for both, over the wide range" in text
    assert table("dptg_forms", index=[0, 1, 2]).AAPD.idxmin() == (500, 1, 1)
    assert "PR and DPTG are left out, because they split at both points of the calibration" in text
    starts = readings.splits_at_278.str.split("-").str[0].astype(float)[list(LIQUIDS)]
    assert set(starts.index[starts < 1.06]) == {"PR", "DPTG"}
