import shlex
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import hydratelib as hl
from hydratelib.cli import build_parser
from hydratelib.cli.reproduce import asked
from hydratelib.compendium.parameters import defaults, plain, typed
from hydratelib.compendium.runner import NOTEBOOKS


def command(line):
    words = ["reproduce", *shlex.split(line)]
    return asked(build_parser(words).parse_args(words))


@pytest.mark.parametrize("text", ["1,0,0", "1 0 0", "1, 0, 0", "[1, 0, 0]", "(1,0,0)", "[1 0 0]", "1;0;0", "1.0,0,0,"])
def test_a_list_of_numbers_however_it_is_typed(text):
    for line in (f"01 -p alpha_factors {text}", f"01 -p alpha_factors={text}", f"-p alpha_factors '{text}' 01"):
        assert command(line) == (["01"], {"alpha_factors": [1, 0, 0]})


@pytest.mark.parametrize(
    ("text", "default", "value"),
    [
        ("3", [0, 1], [3]),
        ("-1,.5", [0, 1], [-1, 0.5]),
        ("a, b", ["c"], ["a", "b"]),
        ("05", 1, 5.0),
        ("1e-3", None, 0.001),
        ("none", 1, None),
        ("false", True, False),
        ("2024", "text", "2024"),
        ("'sI CO2'", "text", "sI CO2"),
        ("CH4=0.9;C3H8=0.1", None, "CH4=0.9;C3H8=0.1"),
        ("run #2, cold.csv", None, "run #2, cold.csv"),
        ("~/a.csv", None, f"{Path.home()}/a.csv"),
        ("['a, b', 'c']", None, ["a, b", "c"]),
        ("[Temp=T [K], note]", None, ["Temp=T [K]", "note"]),
        ("{CH4: 0.9, i-C4H10:0.1}", None, {"CH4": 0.9, "i-C4H10": 0.1}),
        ("sheet=Run 2", {}, {"sheet": "Run 2"}),
        ("C2H6=6;CO2=2", {"N2": 1}, {"C2H6": 6, "CO2": 2}),
    ],
)
def test_a_value_is_of_its_defaults_kind(text, default, value):
    assert repr(typed("x", text, default)) == repr(value)


@pytest.mark.parametrize(
    ("text", "default"), [("50 MPa", 1), ("1,5", 1.0), ("nan", 1.0), ("", 1), ("1,a", [1]), ("1,5 2,5", [1]), ("a", {})]
)
def test_what_is_not_of_that_kind_is_refused(text, default):
    with pytest.raises(hl.InputError, match=r"^x: .* is not "):
        typed("x", text, default)


def test_words_after_a_name():
    assert command("06 -p data my run.csv -p ignore a -p ignore 'b, c'")[1] == {
        "data": "my run.csv",
        "ignore": ["a", "b, c"],
    }
    assert command("-p gas=CO2 06 -p data = a.csv") == (["06"], {"gas": "CO2", "data": "a.csv"})
    with pytest.raises(hl.InputError, match="a name and a value"):
        command("06 -p data")


def test_python_values_reach_the_notebook_as_lists_and_text():
    assert plain({"a": (1, (2, 3)), "b": np.arange(2), "c": Path("x")}) == {"a": [1, [2, 3]], "b": [0, 1], "c": "x"}


def test_a_parameters_cell_is_read_as_python(tmp_path):
    def read(code):
        nbformat.write(new_notebook(cells=[new_code_cell(code, metadata={"tags": ["parameters"]})]), tmp_path / "a")
        return defaults(tmp_path / "a")

    code = "%precision 3\na = 1  # as in T = 2\nb: str = 'CH4=1'\nc = dict(x=1)\nd, e = 1, 2\nf = [\n  1,  # x=1\n]"
    assert read(code) == {"a": 1, "b": "CH4=1", "c": None, "d": None, "e": None, "f": [1]}
    with pytest.raises(hl.InputError, match="its parameters, line 2"):
        read("a = 1\nb = 5 MPa")


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("**/[0-9]*[a-z].ipynb")), ids=lambda path: path.stem)
def test_every_default_can_be_typed(path):
    assert "out" in defaults(path)
    for name, default in defaults(path).items():
        assert plain(typed(name, str(default), default)) == plain(default)
