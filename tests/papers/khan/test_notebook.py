import pandas as pd
import pytest

from hydratelib.compendium.runner import NotebookError
from hydratelib.compendium.scorecard import BEYOND, CANNOT_FAIL
from hydratelib.core.parameters import ROOT

STORED = ROOT / "figures/03_sh_hydrogen_methane"


def test_nothing_on_a_stand_in_is_reproduced_and_every_claim_can_fail():
    scores = pd.read_csv(STORED / "scorecard.csv")
    assert "reproduced" not in set(scores.status) and not scores.note.str.contains(CANNOT_FAIL).any()
    assert not scores.note[scores.status == "self-test"].str.startswith(BEYOND, na=False).any()


def test_the_prose_agrees_with_the_tables():
    points = pd.read_csv(STORED / "table_5.csv")
    assert points.groupby("ratio").dT_K.mean().idxmin() == 0 and points.T_calc_K[points.allowance_K.idxmax()] < 272.6
    alone = points.query("ratio == 0")
    assert 1 < alone.dT_K.abs().mean() / alone.allowance_K.mean() < 1.2
    spread = pd.read_csv(STORED / "sensitivity.csv", index_col="variant")
    against = ["Peng-Robinson", "a feed with 1/3 MCH", "rival: H2 kept out of the cages"]
    assert spread.index[~spread.within_allowance].tolist() == against
    assert (spread.mean_dT_K[against] == -spread.mean_abs_dT_K[against]).all()  # every point is too cold
    assert pd.read_csv(STORED / "room.csv", index_col=0).idxmax(axis=1).tolist() == ["sH", "sH", "sII"]


def test_a_point_without_an_answer_is_named(run_notebook, write):
    with pytest.raises(NotebookError, match=r"no boundary at \[900.0\] MPa"):
        run_notebook("03", data=str(write("T (K),p (MPa)\n285,5\n320,900\n")), gas="CH4")


def test_a_users_points_reach_the_table_the_rows_and_the_finding(run_notebook, write):
    """Two points that are some 10 K too warm."""
    file = write("gas,T (K),p (bar)\nCH4,295,50\nCH4=0.8;H2=0.2,295,70\n")
    folder = run_notebook("03", data=str(file), ratios=[0.25], p_max_MPa=30)
    table = pd.read_csv(folder / "table_5.csv")
    assert len(table) == 16 and table.ratio[14:].tolist() == [0, 0.25] and (table.dT_K[14:] < -9).all()
    second = pd.read_csv(folder / "scorecard.csv").query("quantity.str.contains('second series')").iloc[0]
    assert second.status == "substituted" and second.note.startswith(BEYOND)
    assert pd.read_csv(folder / "findings.csv").verdict[0] == "fails"
