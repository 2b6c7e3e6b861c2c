"""Notebook 01 on a user's file: its tables, rows and findings follow the points."""

import pandas as pd
import pytest

from hydratelib.compendium.scorecard import CANNOT_FAIL
from hydratelib.core.parameters import DATA, ROOT, parameters
from hydratelib.papers.vins.fit import synthetic_points

STORED = ROOT / "figures/01_lattice_correlation"


def verdict(folder, words):
    findings = pd.read_csv(folder / "findings.csv")
    return findings.verdict[findings.conclusion.str.contains(words)].item()


def test_on_our_points_only_maks_a0_is_reproduced_and_every_claim_can_fail():
    scores = pd.read_csv(STORED / "scorecard.csv")
    assert scores.quantity[scores.status == "reproduced"].str.contains("THF+H2S", regex=False).tolist() == [True]
    assert set(scores.status[scores.item == "Table 3"]) == {"substituted"}
    assert not scores.note.str.contains(CANNOT_FAIL).any()


def test_the_prose_agrees_with_the_tables():
    agreement = pd.read_csv(STORED / "agreement.csv", index_col="series")
    off = agreement[agreement.miss > agreement.band]
    assert set(off.index[~off.above_1_MPa]) == {"CH4, kirchner2004", "EtO, mcmullan1965", "THF, D2O, jones2003"}
    assert off.miss["EtO, mcmullan1965"] == pytest.approx(off.miss["THF, D2O, jones2003"], rel=0.1)
    assert off.above_1_MPa.sum() > agreement.above_1_MPa.sum() / 2 and off.miss.max() < 0.01 * 11.5
    assert agreement.index[agreement.shape_miss > agreement.band].tolist() == ["THF+Xe, Manakov's fit"]
    assert pd.read_csv(STORED / "bulk_modulus.csv", index_col=[0, 1]).max().idxmin() == "9.5 GPa"
    gains = pd.read_csv(STORED / "old_against_new.csv", index_col=[0, 1])
    assert gains.loc["sI"].min(axis=None) > 0 and gains.loc["sII"].min(axis=None) < 0 < gains.loc["sII"].max(axis=None)
    moduli = [fit["B0"] / 1e9 for fit in parameters("measurements/lattice_curves").values() if "B0" in fit]
    assert moduli == pytest.approx([11.2, 9.3, 8.8])


def test_a_full_set_of_points_settles_all_that_waits_for_it(run_notebook, write):
    counts = {s: pd.read_csv(DATA / f"published/vins_table{n}.csv") for n, s in ((1, "sI"), (2, "sII"))}
    table = pd.concat(synthetic_points(counts[s], s).assign(structure=s) for s in counts)
    table["reference"] = table.guest.map({"CO2": "Hansen 2016", "THF+H2S": "Mak & McMullan (1965)"})
    folder = run_notebook("01", data=str(write(table.to_csv(index=False))))

    scores = pd.read_csv(folder / "scorecard.csv")
    assert "missing-input" not in set(scores.status)
    fitted = scores[scores.quantity.str.match(r"sII?, a(0|lpha)")]
    assert len(fitted) == 6 + 29 and set(fitted.status) == {"reproduced"}
    assert scores.status[scores.quantity == "AAD, sI / Å"].item() == "differs"  # these points have no scatter
    assert scores.status[scores.quantity == "AAD of 2016, sI / Å"].item() == "substituted"
    assert [verdict(folder, words) for words in ("Hansen", "mixed", "0 to 293 K", "For sI the")] == ["holds"] * 4
    assert not pd.read_csv(folder / "agreement.csv").series.str.contains("Mak ").any()  # it cannot disagree
    for number in range(1, 8):
        assert (folder / f"figure_{number}.png").stat().st_size != (STORED / f"figure_{number}.png").stat().st_size


def test_few_points_of_one_structure_with_unknown_guests(run_notebook, write):
    """The mixture shrinks on warming, which no verdict on the expansion may survive."""
    file = write(
        "guest,T (K),edge,lot\n"
        "methane,273.15,11.98,1\nCH3F,200,11.9,2\n"
        "Kr + Xe,50,12.0,3\nKr + Xe,150,11.9,4\nKr + Xe,250,11.8,5\n"
    )
    folder = run_notebook("01", data=str(file), column=["edge=a (angstrom)"], ignore=["lot"])

    here = pd.read_csv(folder / "table_3.csv").query("points == 'here'")
    assert here[["structure", "N"]].to_numpy().tolist() == [["sI", 4]]  # the lone point of CH3F tests nothing
    agreement = pd.read_csv(folder / "agreement.csv", index_col="series")
    assert agreement.miss["CH4"] == pytest.approx(11.98 - 11.970005, abs=1e-4)
    assert pd.read_csv(folder / "table_5.csv").coefficient.str.contains("CH3F").any()
    table3 = pd.read_csv(folder / "scorecard.csv").query("item == 'Table 3'")
    assert table3.status.tolist() == ["substituted"] * 4 + ["missing-input"] * 4
    assert [verdict(folder, words) for words in ("thermal", "mixed", "Hansen")] == ["depends", "fails", "untested"]
