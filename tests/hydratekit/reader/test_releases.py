"""What a release read rightly is read the same today. Its reader comes from the git history."""

import json
import runpy
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import hydratelib as hl
from hydratelib.composition.names import parse_composition
from hydratelib.core.parameters import ROOT

FORMS = runpy.run_path(str(Path(__file__).with_name("forms.py")))
BESIDE = [  # the heading and a cell of a column that changes nothing
    ("RD (%)", "1.2"), ("Thermal conductivity (W/m/K)", "0.5"), ("Conversion (%)", "35"), ("u(T) (K)", "0.1"),
    ("Time (min)", "12"), ("Stirring (rpm)", "600"), ("Yield %", "40"), ("Density (kg/m3)", "912"), ("No.", "1"),
    ("Comment", "Heise pressure gauge"), ("Water content", "12"), ("MEG (wt%)", "N/A"), ("Depth (m)", "1200"),
    ("Gas uptake (mol/mol)", "0.1"), ("Porosity (%)", "38"), ("Phases", "Lw-H-V"), ("ΔH (kJ/mol)", "54"), ("pH", "7"),
    ("x (mm)", "12"), ("Oxygen (µmol/kg)", "210"), ("Run C2", "3"),
]  # fmt: skip
TITLES = ["# read on a Heise pressure gauge", "Methane hydrate, run 3", "# cell rinsed with ethanol", "Table 2"]
READ_ALL = """
import json, sys, warnings, hydratelib
warnings.simplefilter("ignore")
def rows(path, gas):
    try:
        return hydratelib.read_table(path, gas=gas)[["T_K", "p_MPa", "gas", "aqueous"]].to_numpy().tolist()
    except hydratelib.InputError:
        return None
print(json.dumps([hydratelib.__file__, [rows(*case) for case in json.load(sys.stdin)]]))
"""


def tables():
    """The bytes, the gas to give, and the true rows."""
    for seed in range(100):
        points = FORMS["some_points"](random := Random(1000 + seed))
        content = FORMS["as_bytes"](random, FORMS["some_table"](random, points))
        yield content, None, [(point.T, point.p, point.gas, point.aqueous) for point in points]
    plain = [(280, 5.4, {"CH4": 1}, {})]
    for heading, cell in BESIDE:
        yield f"T (K),p (MPa),{heading}\n280,5.4,{cell}".encode(), "CH4", plain
    for title in TITLES:
        yield f"{title}\nT (K),p (MPa)\n280,5.4".encode(), "CH4", plain


def is_right(rows, truth):
    def same(row, true):
        amounts = [parse_composition(text, name) for text, name in zip(row[2:], ("gas", "aqueous"), strict=True)]
        wanted = [pytest.approx({name: value for name, value in part.items() if value}, rel=1e-3) for part in true[2:]]
        return tuple(row[:2]) == pytest.approx(true[:2], rel=1e-5) and amounts == wanted

    return rows is not None and len(rows) == len(truth) and all(map(same, rows, truth))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("release", ["c26f72e", "fe1895a", "4de6b43"])
def test_what_a_release_read_rightly_is_still_read(release, tmp_path):
    archive = subprocess.run(["git", "archive", release, "hydratelib", "data"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no git history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tmp_path, check=True)
    contents, gases, truths = zip(*tables(), strict=True)
    cases = [(str(tmp_path / f"{number}.csv"), gas) for number, gas in enumerate(gases)]
    for (path, _), content in zip(cases, contents, strict=True):
        Path(path).write_bytes(content)
    run = subprocess.run(
        [sys.executable, "-c", READ_ALL],
        input=json.dumps(cases),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    source, then = json.loads(run.stdout)
    right = [(case, truth) for case, rows, truth in zip(cases, then, truths, strict=True) if is_right(rows, truth)]
    assert source.startswith(str(tmp_path)) and len(right) > 15
    for (path, gas), truth in right:
        assert is_right(hl.read_table(path, gas=gas)[["T_K", "p_MPa", "gas", "aqueous"]].to_numpy().tolist(), truth), (
            path
        )
