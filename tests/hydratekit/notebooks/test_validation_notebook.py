"""Notebook 05: its answer against the tables of accuracy, and a run on a user's points and parameters."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.figures.residuals import YOURS, draw_series, with_deviations
from hydratelib.compendium import style
from hydratelib.core.parameters import DATA, ROOT

ANSWER = (ROOT / "notebooks/05_model_validation.ipynb").read_text(encoding="utf-8").split("parameters")[0]
INHIBITED = hl.read_table(DATA / "measurements/inhibitors.csv")


def validation(name, *index):
    return pd.read_csv(DATA / f"validation/{name}.csv", index_col=list(index))


def test_the_answer_agrees_with_the_left_out_errors():
    classes, systems = validation("accuracy", "group"), validation("systems", "group", "system")
    water = validation("water_accuracy", "quantity", "group").left_out_percent
    inhibited, mixtures = systems.loc["inhibitors"], systems.loc["mixtures"].left_out_K
    others, methanol = inhibited.drop("CH4"), validation("methane_inhibited", "solute").bias_K["methanol"]
    claims = {
        "one gas | Within 0.3 K": classes.left_out_K["single guest"] < 0.3,
        "brine | Within 0.6 K": classes.left_out_K[["mixtures", "brines"]].max() < 0.6,
        "sour gas and CO₂ + H₂ are worse": mixtures[["CH4 + H2S", "CH4 + CO2 + H2S", "CO2 + H2"]].min() > 0.6,
        "glycol | About 0.4 K": round(inhibited.left_out_K["CH4"], 1) == 0.4,
        "up to 2 K too warm in the strongest methanol": 1.5 < methanol.max() == methanol.iloc[-1] < 2,
        "Off by about 2 K": round(np.average(others.left_out_K, weights=others.points)) == 2,
        "too cold for some with propane": inhibited.bias_K["CH4 + C3H8"] < -1,
        "Holds over 90 %": classes.coverage.min() > 0.9,
        "Within 10 % above 0 °C": water["water content", "natural gases above 0 °C"] < 10,
        "and 30 % below": water["water content", "natural gases below 0 °C"] < 30,
        "in water | Within 6 %": water["solubility", "CH4"] < 6,
    }
    assert [text for text, holds in claims.items() if not (holds and text in ANSWER)] == []


def test_the_prose_on_the_quoted_methane_points():
    rows = with_deviations(INHIBITED.query("gas == 'CH4=1' and aqueous.str.startswith('methanol')"))
    strong = rows[rows.aqueous.str.split("=").str[1].astype(float) > 0.21]
    assert set(strong.source) == {"semenov2023"} and strong.p_MPa.round().between(5, 8).all()
    assert rows.groupby("source").dT_K.mean().idxmax() == "ng1983"


def test_a_series_gets_its_curve_and_a_users_points_get_none():
    rows = with_deviations(INHIBITED.query("gas == 'CH4=1' and aqueous == 'MEG=0.3'"))
    rows.loc[rows.source == "robinson1986", "source"] = YOURS
    _, axes = style.with_residuals()
    draw_series(axes, rows, rows.aqueous)
    curve, ours, yours = axes[0].lines
    assert np.interp(ours.get_xdata(), *curve.get_data()) == pytest.approx(ours.get_ydata(), abs=0.6)
    assert [len(line.get_xdata()) for line in (ours, yours)] == [5, 4] and yours.get_label() == YOURS


def test_a_users_points_and_parameters_reach_the_table(run_notebook, write):
    """Synthetic points: the given model's own, less 0.5 K in glycol."""
    model, p = ROOT / "tests/saved/v1_guest.json", np.array([5e6, 9e6])
    dosed, plain = (hl.equilibrium("CH4", p=p, aqueous=w, model=model).T for w in ("MEG=0.45", None))
    columns = {"gas": ["CH4"] * 4 + ["Ar"], "MEG (wt%)": [45, 45, 0, 0, 0], "p (bar)": [50, 90, 50, 90, 100]}
    table = pd.DataFrame(columns | {"T (K)": [*dosed - 0.5, *plain, 274]})
    folder = run_notebook("05", data=str(write(table.to_csv(index=False))), model=str(model))
    found = pd.read_csv(folder / "by_system.csv", index_col="system")
    assert found.points.to_dict() == {"Ar": 1, "CH4": 2, "CH4 in MEG": 2}
    assert found.joint_K[["CH4", "CH4 in MEG"]].tolist() == [0, 0.5] and found.joint_unsolved["Ar"] == 1
    assert "your points" in (folder / "contents.csv").read_text(encoding="utf-8")
    assert {"single_guests.png", "inhibitors.png", "residuals.pdf"} <= {file.name for file in folder.iterdir()}
