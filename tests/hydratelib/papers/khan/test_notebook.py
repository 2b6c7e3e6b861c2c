import pandas as pd
import pytest

from hydratelib.compendium.runner import NotebookError
from hydratelib.compendium.scorecard import BEYOND
from hydratelib.core.parameters import ROOT

STORED = ROOT / "figures/03_sh_hydrogen_methane"


def test_nothing_on_a_stand_in_is_reproduced():
    assert "reproduced" not in set(pd.read_csv(STORED / "scorecard.csv").status)


def test_the_audits_prose_agrees_with_its_table():
    prose = (ROOT / "notebooks/audit/03_sh_hydrogen_methane.ipynb").read_text(encoding="utf-8")
    spread = pd.read_csv(STORED / "sensitivity.csv", index_col="variant")
    assert "That makes every stand-in worse" in prose
    assert (spread.worst_series_H2_kept_out_K > spread.worst_series_K).iloc[:-1].all()
    assert "so its boundary is colder" in prose
    assert spread.mean_dT_K["Peng-Robinson"] < spread.mean_dT_K.iloc[0]


def test_without_hydrogen_in_its_cages_every_stand_in_fails_the_main_test():
    limit = pd.read_csv(STORED / "scorecard.csv").query("item == 'Table 5'").tolerance.item()
    spread = pd.read_csv(STORED / "sensitivity.csv", index_col="variant")
    assert spread.worst_series_K.iloc[0] < limit < spread.worst_series_H2_kept_out_K.min()
    assert spread.mean_abs_dT_K["rival: H2 kept out of the cages"] < limit  # a mean over all points would pass it


def test_the_feeds_part_where_the_prose_says_and_at_any_limit_with_power():
    limit = pd.read_csv(STORED / "scorecard.csv").query("item == 'Table 5'").tolerance.item()
    worst = pd.read_csv(STORED / "sensitivity.csv", index_col="variant").worst_series_K
    assert worst["a feed with 1/6 MCH"] < limit < worst["a feed with 1/4 MCH"]
    assert worst["a feed with 1/3 MCH"] > worst["rival: H2 kept out of the cages"]


def test_a_state_in_celsius_is_refused(run_notebook):
    with pytest.raises(NotebookError, match="state_K: give 250 to 310, not 8"):
        run_notebook("03", state_K=8)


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


def test_a_deeper_well_for_hydrogen_warms_only_the_series_that_have_it(run_notebook):
    table = pd.read_csv(run_notebook("03", h2_depth=1.3) / "table_5.csv")
    shift = table.T_calc_K - pd.read_csv(STORED / "table_5.csv").T_calc_K
    assert (shift[table.ratio == 0] == 0).all() and (shift[table.ratio > 0] > 0.1).all()
