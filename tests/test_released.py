"""What each release gave its users: the names in its notebooks and manual, its commands, and its pickles."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.released import MOVED

SAVED = Path(__file__).parent / "saved"
RELEASES = ["c26f72e", "fe1895a", "4de6b43"]
NAMES = [line.split(": ") for name in RELEASES for line in (SAVED / f"{name}_names.txt").read_text().splitlines()]


@pytest.fixture(scope="module", params=RELEASES)
def pickled(request):
    """Written by that release: each model with a question and its answer then, a curve and a dose."""
    return pickle.loads((SAVED / f"{request.param}.pickle").read_bytes())


@pytest.mark.parametrize(("module", "names"), NAMES, ids=[module for module, _ in NAMES])
def test_released_names_import(module, names):
    exec(f"from {module} import {', '.join(names.split())}", found := {})
    assert set(names.split()) <= set(found)


@pytest.mark.parametrize("old", MOVED)
def test_every_old_path_leads_somewhere(old):
    assert dir(import_module(f"hydratelib.{old}"))


def test_an_old_path_is_a_view_and_not_a_copy(monkeypatch):
    from hydratelib.papers.zhang import extraction as fit

    monkeypatch.setattr(fit, "MISMATCH", 0.0)
    hl.fits.reference.MISMATCH = 7.0
    assert fit.MISMATCH == 7.0 and hl.models.base.Model is import_module("hydratelib.physics.model").Model
    with pytest.raises(ImportError):
        from hydratelib.lattice import nothing  # noqa: F401


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("runner 99", "'99' is not known"),
        ("compendium.runner 99", "'99' is not known"),
        ("refit score x.csv", "x.csv"),
        ("cli.refit score x.csv", "x.csv"),
    ],
)
def test_released_commands_run(command, message):
    ran = subprocess.run([sys.executable, "-m", *f"hydratelib.{command}".split()], capture_output=True, text=True)
    assert ran.returncode == 1 and ran.stderr.startswith("error: ") and message in ran.stderr


def test_a_module_that_moved_in_one_piece_is_itself():
    assert import_module("hydratelib.joint.model") is import_module("hydratekit.joint.model")
    assert hl.questions.dose is import_module("hydratekit.questions.dose")
    with pytest.raises(ModuleNotFoundError):
        import_module("hydratelib.questions.nothing")


def test_pickled_models_give_their_answers(pickled):
    for model, given, T in pickled["models"]:
        assert abs(hl.equilibrium(**given, model=model).T - T) < 1e-3, (model.name, given)


def test_pickled_results_open(pickled):
    mass_fraction, status = pickled["dose"]
    assert 0.2 < mass_fraction < 0.4 and status == "ok" and pickled["dose"].mass_fraction == mass_fraction
    assert pickled["curve"].to_frame().structure.tolist() == ["sI", "sI"]
    for result in [pickled["dose"], pickled["curve"], *pickled.get("others", [])]:
        assert np.all(result.ok) and len(result.to_frame()) and type(result).__name__ in repr(result)
