import numpy as np
import pandas as pd
import pytest

from hydratekit.questions.retired import verdict
from hydratelib.compendium.report import Audit, Report, citation
from hydratelib.compendium.scorecard import CANNOT_FAIL, FINDING_COLUMNS, Varied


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


def judged(observed, noise=0.1):
    """The claim that a mean is 1 and not 0."""
    rng, audit = np.random.default_rng(0), Audit("x", None, "paper")
    worlds = {"true_worlds": rng.normal(1, noise, (50, 4)), "false_worlds": rng.normal(0, noise, (50, 4))}
    text = {"evidence": "Seen.", "settle": "More would settle it.", "where": "§2", "file": "figure_1.png"}
    audit.judge("It is 1", lambda values: np.mean(values) > 0.5, observed, **worlds, **text, main=True)
    return dict(zip(FINDING_COLUMNS, audit.findings[0], strict=True))


def test_a_test_with_power_gives_a_verdict():
    assert list(judged([1.1]).values()) == ["paper", "It is 1", "holds", "Seen.", "x/figure_1.png", "§2", "True"]
    assert judged([0.1])["verdict"] == "fails"
    assert judged(Varied("k", {1: [0.9], 2: [1.1]}))["verdict"] == "holds"
    both = judged(Varied("the radius", {1: [0.1], 2: [1.1]}))
    assert both["verdict"] == "depends" and "the radius" in both["evidence"]


@pytest.mark.parametrize(
    "found", [judged([1.1], 3), judged([0.1], 3), judged(Varied("k", {1: [0.1], 2: [1.1]}), 3), judged([np.nan])]
)
def test_without_power_or_with_a_missing_point_a_claim_is_untested(found):
    assert (found["verdict"], found["evidence"]) == ("untested", "Seen. More would settle it.")


def test_references_come_from_the_bibliography():
    assert citation("peng1976").startswith("Peng, D.-Y.; Robinson, D. B. (1976). A New Two-Constant Equation of State.")
    with pytest.raises(ValueError, match="nobody"):
        citation("nobody")
