import pandas as pd

import hydratelib as hl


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
