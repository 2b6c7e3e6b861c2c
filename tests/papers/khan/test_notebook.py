import pandas as pd

from hydratelib.compendium.scorecard import BEYOND, CANNOT_FAIL
from hydratelib.core.parameters import ROOT


def test_nothing_on_a_stand_in_is_reproduced_and_every_claim_can_fail():
    scores = pd.read_csv(ROOT / "figures/03_sh_hydrogen_methane/scorecard.csv")
    assert "reproduced" not in set(scores.status) and not scores.note.str.contains(CANNOT_FAIL).any()
    assert not scores.note[scores.status == "self-test"].str.startswith(BEYOND, na=False).any()


def test_a_users_points_reach_the_table_the_rows_and_the_finding(run_notebook, write):
    """Two points that are some 10 K too warm."""
    file = write("gas,T (K),p (bar)\nCH4,295,50\nCH4=0.8;H2=0.2,295,70\n")
    folder = run_notebook("03", data=str(file), ratios=[0.25], p_max_MPa=30)
    table = pd.read_csv(folder / "table_5.csv")
    assert len(table) == 16 and table.ratio[14:].tolist() == [0, 0.25] and (table.dT_K[14:] < -9).all()
    second = pd.read_csv(folder / "scorecard.csv").query("quantity.str.contains('second series')").iloc[0]
    assert second.status == "substituted" and second.note.startswith(BEYOND)
    assert pd.read_csv(folder / "findings.csv").verdict[0] == "fails"
