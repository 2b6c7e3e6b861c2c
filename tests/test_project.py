"""The repository's files against each other: data and manual."""

import re
import shlex
import shutil

import pandas as pd
import pytest

from hydratelib.compendium.gallery import read_text_table
from hydratelib.core.parameters import DATA, ROOT, si_factor

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "path", sorted(p for p in DATA.glob("*/*.csv") if p.parent.name != "validation"), ids=lambda p: p.stem
)
def test_every_row_of_data_has_a_source_and_a_unit(path):
    table = read_text_table(path)
    assert set(table.source) <= set(re.findall(r"@\w+\{(\w+),", text(DATA / "references.bib")))
    assert all(unit and si_factor(unit) > 0 for unit in table.get("unit", []))
    if "subject" in table:
        assert not table.duplicated(["subject", "quantity"]).any() and (table.via != "").all()


def test_the_papers_library_stays_small_enough_to_read_in_a_day():
    assert sum(len(text(path).splitlines()) for path in (ROOT / "hydratelib").rglob("*.py")) <= 8000


def test_units():
    assert si_factor("cm3/mol/bar2/K") == pytest.approx(1e-16, rel=1e-12, abs=0)
    assert si_factor("angstrom mol/kJ") == pytest.approx(1e-13, rel=1e-12, abs=0)


def test_manual_repeats_the_computed_figures():
    accuracy = pd.read_csv(DATA / "validation/accuracy.csv").dropna(subset="target_K")
    for page in ("README.md", "docs/accuracy.md"):
        assert " | ".join(f"{value:.2f} K" for value in accuracy.left_out_K) in text(ROOT / page)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links_of_the_manual(page, cli):
    """Blocks marked `csv name` become files; then the Python and the hydratelib commands run, in order."""
    shutil.copytree(DATA, "data")
    names = {}
    for kind, block in re.findall(r"^```(.*?)\n(.*?)^```", text(page), re.M | re.S):
        if kind.startswith("csv "):
            with open(kind.split()[1], "w", encoding="utf-8") as file:
                file.write(block)
        elif kind == "python":
            exec(block, names)
        elif kind == "sh":
            for words in (shlex.split(line.split(" > ")[0], comments=True) for line in block.splitlines()):
                if words[:1] == ["hydratelib"] and words[1:3] != ["reproduce", "--out"]:  # try_wheel.py runs that
                    assert cli(*words[1:])[0] == 0, words
    for link in re.findall(r"\]\(([^)#]+)", text(page)):
        assert (page.parent / link).exists(), link
