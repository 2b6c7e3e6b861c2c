import numpy as np
import pandas as pd
import pytest

from hydratelib.compendium.report import Report
from hydratelib.compendium.scorecard import CANNOT_FAIL, verdict


def test_the_status_follows_from_the_numbers():
    report = Report("x", None)
    report.save("table.csv", "")
    report.compare("Table 1", "q", 1.0, 1.04, 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05)
    report.compare("Table 1", "q", 1.0, float("nan"), 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05, stand_in="s")
    assert [row[6] for row in report.rows] == ["reproduced", "differs", "differs", "substituted"]
    assert report.rows[3][-1].startswith("Beyond the tolerance")


def test_a_claim_counts_only_if_its_control_fails_and_no_point_is_missing():
    report = Report("x", None)
    report.save("figure_1.png", "")
    report.save("other.csv", "")
    assert report.check("Figure 1", "rises", lambda y: np.diff(y) > 0, [1.0, 2.0], [2.0, 1.0])
    assert report.check("Figure 1", "rises", lambda y: True, [1.0, 2.0], [2.0, 1.0])
    assert not report.check("Figure 1", "small", lambda y: y.max() < 2, pd.Series([1.0, np.nan]), pd.Series([3.0]))
    assert [row[6] for row in report.rows] == ["reproduced", "self-test", "differs"]
    assert report.rows[1][-1] == CANNOT_FAIL and report.rows[0][7] == "x/figure_1.png"


def test_the_verdict_follows_from_the_stand_ins():
    outcomes = [None, True, np.False_, *(dict(zip("abc", np.arange(3) < n, strict=True)) for n in (0, 1, 3))]
    assert list(map(verdict, outcomes)) == ["untested", "holds", "fails", "fails", "depends", "holds"]
    with pytest.raises(ValueError, match="three"):
        verdict({"ours": True, "another": True})
