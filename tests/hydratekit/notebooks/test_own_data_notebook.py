import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from nbclient import NotebookClient

import hydratelib as hl
from hydratelib.compendium.runner import NOTEBOOKS, own_kernel

P = [30, 40, 55, 70, 90]


def test_own_data_goes_to_its_own_folder(cli, write, tmp_path):
    T = hl.equilibrium("CH4", p=[1e5 * bar for bar in P]).T - 273.15 + [0.02, -0.03, 2.5, 0.04, 0]
    table = pd.DataFrame({"Bath": T, "p (bar)": P, "Glycol": 3})
    path = write(table.to_csv(index=False, sep=";", decimal=","), "run 7.csv")
    given = {"data": path.name, "gas": "methane", "column": "['Bath=T (°C)']", "ignore": "Glycol"}
    assert cli("reproduce", "06", *(word for item in given.items() for word in ("-p", *item)))[0] == 0
    folder = tmp_path / "results/06_your_own_data_run 7"
    assert pd.read_csv(folder / "comparison.csv").query("outlier").row.tolist() == [4]
    assert "second look: row 4." in (folder / "notes.txt").read_text(encoding="utf-8")
    assert {"extraction.pdf", "refit.png", "guest.json"} <= {file.name for file in folder.iterdir()}


def test_a_bad_row_stops_the_run(cli, write, tmp_path):
    path = write("T_K,p_MPa\n275,3.1\nx,5\n283,7\n")
    status, _, said = cli("reproduce", "06", "-p", "data", path.name, "-p", "gas", "CH4")
    assert status != 0 and "row 3" in said and not list(tmp_path.glob("results/06*"))


def in_one_kernel(folder, *runs):
    """Run all cells once for each set of parameters, going on after errors. Gives the outputs of each run."""
    notebook = nbformat.read(NOTEBOOKS / "06_your_own_data.ipynb", 4)
    defaults, *rest = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    settings = ["".join(f"\n{name} = {value!r}" for name, value in values.items()) for values in runs]
    notebook.cells = [nbformat.v4.new_code_cell(code) for text in settings for code in (defaults + text, *rest)]
    with own_kernel() as kernel:
        NotebookClient(notebook, kernel_name=kernel, allow_errors=True).execute(cwd=str(folder))
    size = 1 + len(rest)
    return [
        [out for cell in notebook.cells[k : k + size] for out in cell.outputs] for k in range(0, len(runs) * size, size)
    ]


def test_a_second_file_in_one_kernel_gets_nothing_of_the_first(write, tmp_path):
    p, glycol = np.tile(P, 2), np.repeat([10, 30], 5)
    T = hl.equilibrium("CH4", p=1e5 * p, aqueous={"MEG": glycol / 100}).T + (glycol == 30) * (p - 57) / 20
    write(pd.DataFrame({"T_K": T, "p (bar)": p, "MEG (wt %)": glycol, "u(T)": 0.1}).to_csv(index=False), "run.csv")
    write("T_K,p_MPa,phases\n269.2,0.779,Lw-H-V\n270.2,0.869,Lw-H-V\n270.8,0.924,Lw-H-V\n", "run.txt")  # supercooled
    runs = [{"data": "run.csv", "gas": "CH4"}, {"data": "run.csv", "gas": "SF6"}, {"data": "run.txt", "gas": "CO2"}]
    first, mistake, second = in_one_kernel(tmp_path, *runs)

    assert "guest.json" in str(first) and re.search(r"10 wt% MEG.*True\\n.*30 wt% MEG.*False", str(first))
    (error,) = mistake
    assert len(error.traceback) == 1 and "Notebook 10" in error.traceback[0]
    assert all(out.output_type != "error" for out in first + second)
    assert "CH₄" not in str(second) and "three stable points in which CO2" in str(second)
    folder = tmp_path / "results/06_your_own_data_run"
    assert {file.name for file in folder.iterdir()} == set(pd.read_csv(folder / "contents.csv").file)
    assert not (folder / "guest.json").exists()


def test_a_log_gives_points_without_a_gas_and_the_enthalpy_with_one(write, tmp_path):
    """Three fillings, in which hydrate follows a boundary of known slope."""
    T = np.tile(np.append(np.linspace(290, 274, 60), np.linspace(274, 290, 300)), 3)
    boundary, line = 5.4 * np.exp(-8500 * (1 / T - 1 / 280)), np.repeat([5.0, 6.0, 7.0], 360) * T / 280
    p = np.where(np.arange(len(T)) % 360 < 60, line, np.minimum(line, boundary))
    write(pd.DataFrame({"time (min)": 10 * np.arange(len(T)), "T_K": T, "p_MPa": p}).to_csv(index=False), "cell.csv")
    runs = in_one_kernel(tmp_path, {"data": "cell.csv", "out": "bare"}, {"data": "cell.csv", "gas": "CH4"})
    assert all(out.output_type != "error" for run in runs for out in run)
    assert pd.read_csv(tmp_path / "bare/06_your_own_data_cell/cycles.csv").status.tolist() == ["ok"] * 3
    found = pd.read_csv(tmp_path / "results/06_your_own_data_cell/enthalpy.csv").iloc[0]
    Z = PropsSI("Z", "T", 281, "P", 6e6, "Methane")
    assert found["Z"] == pytest.approx(Z, rel=0.01)  # as the notebook says
    assert found["ΔH"] == pytest.approx(found["Z"] * 8.314 * 8.5, rel=0.005)
