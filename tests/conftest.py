import io

import pandas as pd
import pytest

from hydratelib.cli import main


@pytest.fixture
def write(tmp_path):
    def write(content, name="points.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder. Returns its status, its output as a frame, and its messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return run


def pytest_collection_modifyitems(items):
    """`make quick` leaves out what starts a notebook's kernel or builds the site."""
    for item in items:
        runs_notebook = "run_notebook" in getattr(item, "fixturenames", ())
        if runs_notebook or item.path.name in ("test_own_data_notebook.py", "test_runner.py", "test_site.py"):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def run_notebook(tmp_path):
    """Run a notebook, by its number, with these parameters. Returns the folder that it wrote."""
    from hydratelib.compendium.runner import reproduce

    def run(number, **values):
        reproduce(tmp_path / "out", [number], values)
        return next((tmp_path / "out").glob(f"{number}_*"))

    return run
