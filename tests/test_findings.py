"""The stored findings and scorecard against the notebooks, the README and their own rules."""

import ast
import re
import runpy
from importlib import import_module

import nbformat
import pandas as pd
import pytest

from hydratelib.compendium.gallery import read_text_table
from hydratelib.compendium.scorecard import BEYOND, CANNOT_FAIL, COLUMNS, FINDING_COLUMNS, STATUSES, VERDICTS
from hydratelib.core.parameters import ROOT

SCORES, FINDINGS = (read_text_table(ROOT / f"figures/{name}.csv") for name in ("scorecard", "findings"))
PAPERS = dict(zip(["vins", "zhang", "khan", "ghorbanzadeh"], sorted(ROOT.glob("notebooks/0[1-4]*.ipynb")), strict=True))
AUDITS = {paper: path.parent / "audit" / path.name for paper, path in PAPERS.items()}


def cells(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def code(paper):
    """Of the paper's notebook and of its audit."""
    return list(ast.walk(ast.parse("\n".join(cells(PAPERS[paper], "code") + cells(AUDITS[paper], "code")))))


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
def test_every_claim_and_verdict_has_a_control(paper):
    called = {node.func.attr for node in code(paper) if isinstance(getattr(node, "func", None), ast.Attribute)}
    assert "judge" in called and not called & {"claim", "finding"}
    assert not SCORES.note[SCORES.paper == paper].str.contains(CANNOT_FAIL, regex=False).any()


def test_every_finding_has_a_verdict_and_evidence():
    assert list(FINDINGS) == FINDING_COLUMNS and set(FINDINGS.paper) == set(PAPERS)
    assert set(FINDINGS.verdict) <= set(VERDICTS) and not FINDINGS.evidence.str.contains(r"\bnan\b").any()
    assert FINDINGS.evidence[FINDINGS.verdict != "untested"].str.contains(r"\d").all()
    assert all((ROOT / "figures" / file).is_file() for file in FINDINGS.file)
    assert (FINDINGS["where"] != "").all()
    assert FINDINGS.query("main == 'True'").groupby("paper").size().reindex(list(PAPERS)).between(1, 4).all()


@pytest.mark.parametrize("paper", PAPERS)
def test_the_answer_of_a_notebook_is_its_findings(paper):
    def stated(path):
        return dict(re.findall(r"^\| (.*?) \| \*\*(\w+)\*\*", cells(path, "markdown")[0], re.M))

    own = read_text_table(ROOT / "figures" / PAPERS[paper].stem / "findings.csv")
    for found in (own, FINDINGS[FINDINGS.paper == paper]):
        main = found.query("main == 'True'")
        assert stated(AUDITS[paper]) == dict(zip(found.conclusion, found.verdict, strict=True))
        assert stated(PAPERS[paper]) == dict(zip(main.conclusion, main.verdict, strict=True))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_notebook_is_short_and_ends_with_exercises_and_references(paper):
    sources = cells(PAPERS[paper], "code")
    assert sum(len(source.splitlines()) for source in sources) <= 200
    exercises = "\n".join(cells(PAPERS[paper], "markdown")).partition("## Exercises")[2]
    assert re.findall(r"^(\d)\. ", exercises, re.M) == ["1", "2", "3"]
    assert "report.references(" in "".join(sources[-2:])


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_needs_only_the_names_that_its_packages_offer(paper):
    fronts = {"hydratelib", "hydratelib.physics", "hydratelib.compendium", f"hydratelib.papers.{paper}"}
    fronts.add(f"hydratelib.papers.{paper}.figures")
    for node in code(paper):
        if isinstance(node, ast.Import):
            assert {name.name for name in node.names if name.name.startswith("hydratelib")} <= fronts
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("hydratelib"):
            offered = set(import_module(node.module).__all__) if node.module in fronts else set()
            assert all(name.name in offered or f"{node.module}.{name.name}" in fronts for name in node.names)


def test_the_readme_has_the_findings():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert runpy.run_path(str(ROOT / "tools/write_readme.py"))["with_findings"](readme) == readme, "run make readme"
    assert len(readme.split()) <= 1200
