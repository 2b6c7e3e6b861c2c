"""Notebook 04: a user's files reach what waits for them, and its prose agrees with its tables."""

import re
from dataclasses import replace

import nbformat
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


@pytest.mark.slow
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
    assert table("melting", out).refit_all_K["NRTL"] != table("melting").refit_all_K["NRTL"]
    assert table("table_3", out).loc["GV-SSAFT", ["A", "B", "AAPD"]].tolist() == pytest.approx([-300, -500, 0], abs=0.1)
    captions = table("contents", out).caption
    for name in ("table_2_mixture", "prsv_ws", "figure_1", "figure_2", "figure_3", "figure_4", "figure_5"):
        assert "your" in captions[f"{name}.png"]
    scores = table("scorecard", out, "quantity")
    assert set(scores.status) == {"substituted", "differs"}
    assert scores.note[scores.item.isin(["Table 2", "Table 3"])].str.contains("your").all()
    assert not scores.note.str.contains("heavy|ynthetic").any()
    assert scores.computed["A of GV-SSAFT / (J/mol)"] == pytest.approx(-300, abs=0.1)
    findings = table("findings", out, "conclusion")
    assert findings.evidence.str.contains("your points").sum() == 5
    verdicts = findings.verdict.filter(regex="correlates|describes|cubic|other concentrations").tolist()
    wrong = ["fails", "fails", "holds", "fails"]  # in this made-up world only the third conclusion is false
    assert verdicts[0] == "holds" and all(found != never for found, never in zip(verdicts, wrong, strict=True))


def test_every_control_fails_and_only_round_trips_are_self_tests():
    scores = table("scorecard", index="quantity")
    assert not scores.note.str.contains(CANNOT_FAIL, regex=False).any() and "reproduced" not in set(scores.status)
    assert scores.index[scores.status == "self-test"].tolist() == scores.filter(regex="^[AB] of", axis=0).index.tolist()
    assert not scores.note[scores.status == "self-test"].str.contains("Beyond").any()


def prose(folder=""):
    cells = nbformat.read(ROOT / "notebooks" / folder / "04_thf_hydrogen.ipynb", 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_the_prose_on_the_misprint_agrees_with_table_2():
    printed, measured = re.search(r"γ∞ of some ([\d,]+), where about (\d+) is measured", prose()).groups()
    gamma = table("table_2").gamma_water
    assert round(gamma["PRSV-WS"], -5) == int(printed.replace(",", ""))
    assert gamma["PRSV-WS, τ12 = 1.5043"] == pytest.approx(int(measured), rel=0.1)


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
