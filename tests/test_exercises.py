"""Every exercise has a folded solution, and the solution prints what it says. One notebook: pytest -k 03."""

import re
from textwrap import dedent

import nbformat
import pytest

from hydratelib.compendium.runner import NOTEBOOKS, execute, own_kernel

SOLUTION = re.compile(
    r"<details><summary>Solution</summary>\n\n"
    r" *```python\n(?P<code>.*?)\n *```\n\n"
    r" *```text\n(?P<text>.*?)\n *```\n\n"
    r" *\S.*?</details>",
    re.S,
)
# A solution sees the notebook's names and no other solution's. It prints a complaint if it gives one a new value.
ALONE = """
_own = dict(globals())
exec({code!r}, _own)
if _changed := [name for name, value in globals().items() if name[0] != "_" and _own.get(name) is not value]:
    print("The solution changes the notebook's", *_changed)
"""


def exercises(notebook):
    """The text of each numbered item between "## Exercises" and the next heading."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    section = re.search(r"^## Exercises\b(.*?)(?=^## |\Z)", prose, re.M | re.S)
    return re.split(r"^\d+\. ", section[1], flags=re.M)[1:] if section else None


def solutions(notebook):
    """The code of each exercise's solution, and what it should print."""
    items = exercises(notebook)
    assert items, "the section has no numbered exercise"
    for number, item in enumerate(items, 1):
        found = SOLUTION.search(item)
        assert found and item.count("```python") == 1, f"exercise {number} needs one solution: code, text, a sentence"
        yield dedent(found["code"]), found["text"]


def lines(text):
    return [line.rstrip() for line in dedent(text).strip("\n").splitlines()]


def printed(notebook, codes, folder):
    """What each piece of code prints, warnings included, when it is run after the notebook."""
    cells = [*notebook.cells, *(nbformat.v4.new_code_cell(ALONE.format(code=code)) for code in codes)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata), folder / "solved.ipynb")
    with own_kernel() as kernel:
        ran = execute(folder / "solved.ipynb", kernel, {}, folder)
    return [lines("".join(output.get("text", "") for output in cell.outputs)) for cell in ran.cells[-len(codes) :]]


ALL = {path.stem: nbformat.read(path, 4) for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))}
WITH_EXERCISES = [name for name, notebook in ALL.items() if exercises(notebook) is not None]


def test_the_primer_and_the_papers_have_exercises():
    assert {name[:2] for name in WITH_EXERCISES} >= {"00", "01", "02", "03", "04"}


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_EXERCISES)
def test_each_solution_prints_what_it_says(name, tmp_path):
    codes, texts = zip(*solutions(ALL[name]), strict=True)
    assert printed(ALL[name], codes, tmp_path) == [lines(text) for text in texts]


def test_an_exercise_without_a_solution_is_named():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("## Exercises\n\n1. Why?\n")])
    with pytest.raises(AssertionError, match="exercise 1 needs one solution"):
        list(solutions(notebook))


@pytest.mark.slow
def test_a_solution_may_read_the_notebooks_names_but_not_change_them(tmp_path):
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("T = 280")], metadata=ALL["00_primer"].metadata
    )
    found = printed(notebook, ["T = 1", "print(T)"], tmp_path)
    assert found == [["The solution changes the notebook's T"], ["280"]]
