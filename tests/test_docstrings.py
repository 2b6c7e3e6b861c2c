"""The examples in the docstrings run, and every public call has one."""

import doctest
import inspect
from importlib import import_module

import pytest

import hydratelib as hl
from hydratelib.core.parameters import ROOT

WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("hydrate???/**/*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]
CALLS = [name for name in hl.__all__ if inspect.isfunction(getattr(hl, name))]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert attempted and not failed


@pytest.mark.parametrize("name", CALLS)
def test_a_public_call_explains_each_argument_and_has_an_example(name):
    call = getattr(hl, name)
    text = inspect.getdoc(call)
    assert "Returns\n-------" in text and ">>> " in text
    listed = text.partition("Parameters\n----------\n")[2].partition("\n\nReturns")[0].splitlines()
    explained = {word for line in listed if line[:1].isalpha() for word in line.partition(" :")[0].split(", ")}
    assert explained == set(inspect.signature(call).parameters)


@pytest.mark.parametrize("name", CALLS)
def test_a_signature_is_short_enough_to_read_in_a_notebook(name):
    signature = str(inspect.signature(getattr(hl, name)))
    assert len(signature) < 500 and "numpy._typing" not in signature


def test_the_public_classes_have_examples():
    assert all(">>> " in inspect.getdoc(getattr(hl, name)) for name in set(hl.__all__) - set(CALLS))
