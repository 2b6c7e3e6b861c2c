import glob
import os
import re
import signal
import subprocess
import sys
import textwrap
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import hydratelib as hl
from hydratelib.cli.reproduce import summary
from hydratelib.compendium import kernels, runner
from hydratelib.compendium.report import read_captions


@pytest.fixture
def notebook(tmp_path):
    def make(name, code, more=""):
        cells = [new_code_cell(f"out = None\nvalue = 1{more}", metadata={"tags": ["parameters"]}), new_code_cell(code)]
        kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
        nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / f"{name}.ipynb")
        return tmp_path / f"{name}.ipynb"

    return make


def saving(file):
    start = "from hydratelib.compendium.report import Report\nr = Report('01_a', out)\n"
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


def test_an_audit_follows_its_notebook_into_the_same_folder(notebook, tmp_path):
    (tmp_path / "audit").mkdir()
    notebook("01_a", saving("paper.txt"))
    start = "from hydratelib.compendium import Audit\na = Audit('01_a', out, 'a')\n"
    notebook("audit/01_a", f"{start}a.save('audit.txt', f'{{value}} {{seed}}', 'x')\na.finish()", "\nseed = 0")
    runner.reproduce(tmp_path / "out", ["01"], {"value": 7, "seed": 3}, tmp_path)
    folder = tmp_path / "out/01_a"
    assert ((folder / "paper.txt").read_text(), (folder / "audit.txt").read_text()) == ("7", "7 3")
    assert list(read_captions(folder)) == ["paper.txt", "audit.txt", "contents.csv"]


def test_noise_leaves_the_stored_files_alone_in_a_folder_with_an_odd_name(notebook, tmp_path):
    folder = tmp_path / "{é} {0} [a] b"
    folder.mkdir()
    notebook("01_a", saving("value.txt")).rename(folder / "01_a.ipynb")
    out = folder / "{out} ü"
    assert "01_a/value.txt" in runner.reproduce(out, [], {"value": 0.1 + 0.2}, folder).written
    times = {path: path.stat().st_mtime_ns for path in out.rglob("*.*")}
    outcome = runner.reproduce(out, [], {"value": 0.3}, folder)
    assert summary(outcome, 2) == [
        "Ran notebook 01 in 2 s.",
        "Nothing changed: all 2 stored files agree with this run.",
    ]
    assert {path: path.stat().st_mtime_ns for path in out.rglob("*.*")} == times
    outcome = runner.reproduce(out, [], {"value": 0.31}, folder)
    assert summary(outcome, 2)[1] == "Wrote 1 file: 01_a/value.txt." and (out / "01_a/value.txt").read_text() == "0.31"


@pytest.mark.skipif(os.name == "nt", reason="has no sockets in files")
def test_kernels_take_no_port_that_another_run_could_take(notebook, tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "gettempdir", lambda: "/tmp")  # short enough on every machine
    path = notebook("01_a", "import ipykernel\nprint(ipykernel.get_connection_info(unpack=True)['ip'])")
    runner.refresh(folder=tmp_path)
    address = nbformat.read(path, 4).cells[1].outputs[0].text.strip()
    assert address.startswith("/tmp/hydratelib-") and not glob.glob(f"{address}*")


def test_many_changed_files_are_counted_by_folder():
    files = [*(f"01_a/{n}.csv" for n in range(7)), "02_b/x.png", "README.md"]
    said = summary(runner.Outcome(["01_a", "02_b"], files, [], 3), 2)
    assert said[1] == "Wrote 9 files: 7 in 01_a/, 1 in 02_b/, README.md."


def test_a_cell_has_a_time_limit(notebook, tmp_path):
    notebook("01_a", "while True: pass")
    with pytest.raises(runner.NotebookError, match=r"01_a.* more than 2 s.*--timeout"):
        runner.reproduce(tmp_path / "out", folder=tmp_path, timeout=2)
    with pytest.raises(hl.InputError, match="negative"):
        runner.reproduce(tmp_path / "out", folder=tmp_path, timeout=-1)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_stops_endless_cells_and_starts_no_more(notebook, tmp_path, how):
    for name in ("01_a", "02_b", "03_c"):
        notebook(name, f"import os, time\nos.mkdir(f'{name}.{{os.getpid()}}.started')\ntime.sleep(1e6)")
    script = (
        "import pathlib, signal; from hydratelib.compendium.runner import reproduce;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "reproduce(pathlib.Path('out'), folder=pathlib.Path())"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        try:
            while len(started := list(tmp_path.glob("*.started"))) < 2 and run.poll() is None:
                time.sleep(0.1)
            run.send_signal(how)
            said = run.communicate(timeout=120)[1]
        finally:
            run.kill()
    assert said.endswith("KeyboardInterrupt\n") and "03_c" not in said and not list((tmp_path / "out").iterdir())
    for path in started:
        with pytest.raises(ProcessLookupError):
            os.kill(int(path.name.split(".")[1]), 0)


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


def test_a_users_mistake_is_a_sentence_and_a_tuple_is_no_text(notebook, tmp_path):
    notebook("01_a", "import hydratelib as hl\nraise hl.InputError(f'Not {sum(value)}.')", "  # as in T = 1")
    with pytest.raises(runner.NotebookError, match=r"^01_a\.ipynb stopped\. Not 3\.$"):
        runner.reproduce(tmp_path / "out", [], {"value": (1, 2)}, tmp_path)


def test_every_kind_of_input_error_counts_as_a_mistake():
    source = "".join(path.read_text(encoding="utf-8") for path in runner.ROOT.glob("hydrate*/**/*.py"))
    assert {"UnknownSpecies"} <= set(re.findall(r"class (\w+)\(InputError\)", source)) <= set(runner.MISTAKES)


def test_personal_settings_change_no_figure(notebook, tmp_path, monkeypatch):
    code = """
        import warnings
        from hydratelib.compendium import Report, style
        warnings.warn("harmless")
        figure, axes = style.panels()
        axes.plot([1, 2], label="a")
        report = Report("01_a", out)
        report.figure("line", figure, f"{__debug__} {'personal' in dir()}")
        report.finish()
    """
    notebook("01_a", textwrap.dedent(code))
    monkeypatch.chdir(tmp_path)
    runner.reproduce(tmp_path / "out", folder=tmp_path)
    startup = tmp_path / "ipython/profile_default/startup/mine.py"
    startup.parent.mkdir(parents=True)
    startup.write_text("personal = True")
    (tmp_path / "matplotlibrc").write_text("font.family: serif\nsavefig.bbox: tight\naxes.facecolor: red")
    settings = {"IPYTHONDIR": tmp_path / "ipython", "PYTHONSTARTUP": startup, "MPLBACKEND": "unheard-of"}
    for name, value in (settings | {"PYTHONWARNINGS": "error::UserWarning", "PYTHONOPTIMIZE": 1}).items():
        monkeypatch.setenv(name, str(value))
    assert runner.reproduce(tmp_path / "out", folder=tmp_path).written == []
