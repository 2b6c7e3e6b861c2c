import subprocess
import sys

import nbformat
import pandas as pd
import papermill
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import hydratelib as hl
from hydratelib import runner
from hydratelib.explorer import Explorer
from hydratelib.report import Report


@pytest.fixture
def notebook(tmp_path):
    def make(name, code):
        cells = [new_code_cell("out = None\nvalue = 1", metadata={"tags": ["parameters"]}), new_code_cell(code)]
        kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
        nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / f"{name}.ipynb")
        return tmp_path / f"{name}.ipynb"

    return make


def saving(file):
    start = "from hydratelib.report import Report\nr = Report('01_a', out)\n"
    return f"{start}r.save('{file}', str(value), '<b>x</b>')\nr.finish()"


def test_a_failing_notebook_is_named_and_the_figures_stay_whole(notebook, tmp_path):
    out = tmp_path / "out"
    notebook("01_a", saving("old.txt"))
    runner.reproduce(out, ["1"], {"value": 7}, tmp_path)
    (out / "01_a/mine.txt").write_text("the user's")
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    assert before[out / "01_a/old.txt"] == b"7" and b"<b>" not in before[out / "README.md"]

    notebook("01_a", saving("new.txt"))
    notebook("02_b", "1 / 0")
    with pytest.raises(runner.NotebookError, match=r"02_b\.ipynb failed.*ZeroDivisionError"):
        runner.reproduce(out, folder=tmp_path)
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before

    runner.reproduce(out, ["01"], folder=tmp_path)
    assert {path.name for path in (out / "01_a").iterdir()} == {"new.txt", "mine.txt", "contents.csv"}


def test_what_would_be_overwritten_or_ignored_is_refused(tmp_path):
    with pytest.raises(hl.InputError, match="Did you mean data"):
        runner.reproduce(tmp_path, ["06"], {"dta": "x.csv"})
    with pytest.raises(hl.InputError, match="compendium's figures"):
        runner.reproduce(runner.FIGURES, ["06"], {"data": "x.csv"})
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(hl.InputError, match="not a gallery"):
        runner.reproduce(tmp_path)


def test_nbval_fails_on_a_changed_result(notebook, tmp_path):
    path = notebook("01_a", "import hydratelib as hl\nround(hl.equilibrium('CH4', p=5e6).T, 2)")
    runner.refresh(folder=tmp_path)
    changed = nbformat.read(path, 4)
    stored = changed.cells[1].outputs[0].data
    stored["text/plain"] = f"{float(stored['text/plain']) + 0.01:.2f}"
    nbformat.write(changed, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-p", "no:cacheprovider", "-rf"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (
        result.returncode == 1
        and "FAILED changed.ipynb::Cell 1" in result.stdout
        and "1 failed, 3 passed" in result.stdout
    )


@pytest.mark.parametrize("path", runner.select([], runner.NOTEBOOKS), ids=lambda path: path.stem)
def test_papermill_sees_every_parameter(path):
    (cell,) = (cell for cell in nbformat.read(path, 4).cells if "parameters" in cell.metadata.get("tags", []))
    exec(cell.source, {}, names := {})
    assert set(papermill.inspect_notebook(str(path))) == set(names)


def test_own_data_goes_to_its_own_folder(cli, write, tmp_path):
    p = [30, 40, 55, 70, 90]
    T = hl.equilibrium("CH4", p=[1e5 * bar for bar in p]).T - 273.15 + [0.02, -0.03, 1.5, 0.04, 0]
    path = write(
        pd.DataFrame({"T (°C)": T, "p (bar)": p}).to_csv(index=False, sep=";", decimal=",") + "x;50\n", "run 7.csv"
    )
    assert cli("reproduce", "06", "-p", "data", path.name, "-p", "gas", "methane")[0] == 0
    folder = tmp_path / "results/06_your_own_data_run 7"
    assert pd.read_csv(folder / "comparison.csv").query("outlier").row.tolist() == [4]
    assert "row 7, column 'T (°C)'" in (folder / "notes.txt").read_text(encoding="utf-8")
    assert {"extraction.pdf", "refit.png", "guest.json"} <= {file.name for file in folder.iterdir()}


def test_the_status_follows_from_the_numbers():
    report = Report("x", None)
    report.save("table.csv", "")
    report.compare("Table 1", "q", 1.0, 1.04, 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05)
    report.compare("Table 1", "q", 1.0, float("nan"), 0.05)
    report.compare("Table 1", "q", 1.0, 1.06, 0.05, stand_in="s")
    assert [row[6] for row in report.rows] == ["reproduced", "differs", "differs", "substituted"]
    assert report.rows[3][-1].startswith("Beyond the tolerance")


def test_sliders_redraw_the_explorer():
    explorer = Explorer({})
    picture = explorer.image.value
    assert set(explorer.curve.structure) == {"sI"}
    explorer.gas["C3H8"].value = 5
    assert "sII" in explorer.curve.structure and explorer.image.value != picture
    warm = explorer.curve.T[-1]
    explorer.dose.value = 30
    assert explorer.curve.T[-1] < warm - 5
