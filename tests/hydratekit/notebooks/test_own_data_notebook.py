import pandas as pd

import hydratelib as hl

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
