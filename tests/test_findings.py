"""The stored findings and scorecard against the notebooks, the README and their own rules."""

import ast
import re
import runpy
import subprocess
import sys

import nbformat
import pandas as pd
import pytest

from hydratelib.compendium.gallery import read_text_table
from hydratelib.compendium.scorecard import BEYOND, CANNOT_FAIL, COLUMNS, FINDING_COLUMNS, STATUSES, VERDICTS
from hydratelib.core.parameters import ROOT

SCORES, FINDINGS = (read_text_table(ROOT / f"figures/{name}.csv") for name in ("scorecard", "findings"))
PAPERS = dict(zip(["vins", "zhang", "khan", "ghorbanzadeh"], sorted(ROOT.glob("notebooks/0[1-4]*.ipynb")), strict=True))


def cells(paper, kind):
    return [cell.source for cell in nbformat.read(PAPERS[paper], 4).cells if cell.cell_type == kind]


def code(paper):
    return list(ast.walk(ast.parse("\n".join(cells(paper, "code")))))


def test_scorecard_has_every_table_and_figure():
    assert list(SCORES) == COLUMNS and set(SCORES.status) <= set(STATUSES)
    for paper, (tables, figures) in zip(PAPERS, [(6, 7), (4, 1), (5, 4), (3, 5)], strict=True):
        items = {f"Table {n + 1}" for n in range(tables)} | {f"Figure {n + 1}" for n in range(figures)}
        assert set(SCORES.item[SCORES.paper == paper]) >= items
    assert all((ROOT / "figures" / file).is_file() for file in SCORES.file)
    assert not SCORES.note.str.contains("Cause unknown").any()


def test_scorecard_statuses_agree_with_its_numbers():
    scores = pd.read_csv(ROOT / "figures/scorecard.csv").dropna(subset="tolerance")
    agrees = (scores.computed - scores.published).abs() <= scores.tolerance * 1.01
    assert (agrees != ((scores.status == "differs") | scores.note.str.startswith(BEYOND, na=False))).all()


def test_no_row_on_a_stand_in_or_a_round_trip_counts_as_reproduced():
    reproduced = SCORES[SCORES.status == "reproduced"]
    assert not (reproduced.quantity + reproduced.note).str.contains("stand-in|synthetic", case=False).any()


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_has_a_control_in_which_it_fails(paper):
    assert not [node for node in code(paper) if isinstance(node, ast.Attribute) and node.attr == "claim"]
    assert not SCORES.note[SCORES.paper == paper].str.contains(CANNOT_FAIL, regex=False).any()


def test_every_finding_has_a_verdict_and_evidence():
    assert list(FINDINGS) == FINDING_COLUMNS and set(FINDINGS.paper) == set(PAPERS)
    assert set(FINDINGS.verdict) <= set(VERDICTS) and not FINDINGS.evidence.str.contains(r"\bnan\b").any()
    assert FINDINGS.evidence[FINDINGS.verdict != "untested"].str.contains(r"\d").all()
    assert all((ROOT / "figures" / file).is_file() for file in FINDINGS.file)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_answer_of_a_notebook_is_its_findings(paper):
    stated = dict(re.findall(r"^\| (.*?) \| \*\*(\w+)\*\*", cells(paper, "markdown")[0], re.M))
    own = read_text_table(ROOT / "figures" / PAPERS[paper].stem / "findings.csv")
    for found in (own, FINDINGS[FINDINGS.paper == paper]):
        assert stated == dict(zip(found.conclusion, found.verdict, strict=True))


def test_the_readme_has_the_findings():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert runpy.run_path(str(ROOT / "tools/write_readme.py"))["with_findings"](readme) == readme, "run make readme"


def test_the_papers_notebooks_need_nothing_of_the_joint_model():
    nodes = [node for paper in PAPERS for node in code(paper)]
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    check = (
        "import sys; hl.read_table, hl.fit_lattice, hl.extract_reference; assert 'hydratelib.joint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", "\n".join([*imports, check])], check=True)
    solved = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "hl.equilibrium"]
    assert solved and all("model" in [keyword.arg for keyword in call.keywords] for call in solved)
