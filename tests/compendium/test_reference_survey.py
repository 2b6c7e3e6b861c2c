"""Notebook 02: a user's points and radii reach what waits for them, and its prose follows its tables."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.compendium.reference_survey import points_by_hydrate
from hydratelib.compendium.scorecard import CANNOT_FAIL
from hydratelib.core.parameters import DATA, ROOT
from hydratelib.papers.zhang.langmuir_sets import klauda_sandler
from hydratelib.papers.zhang.model import Zhang

SHIPPED = ROOT / "figures/02_reference_properties"


def table(folder, name, index=0):
    return pd.read_csv(folder / f"{name}.csv", index_col=index)


def synthetic(guest, structure, dmu0, above, below, T=(255, 260, 265, 270, 274, 276, 278, 280)):
    model = Zhang.linear(guest, structure, klauda_sandler, dmu0, above, below, (0, 400))
    p = hl.equilibrium(guest, T=np.array(T, float), model=model).p
    return pd.DataFrame({"gas": guest, "T_K": T, "p_MPa": p / 1e6})


def test_a_users_points_reach_the_tables_figures_rows_and_findings(run_notebook, write):
    """Argon and CO2 with a jump, and methane on ice alone."""
    made = [
        ("Ar", "sII", 1100, 1500, 3000),
        ("CO2", "sI", 3600, 2500, 4500),
        ("CH4", "sI", 1950, 2000, 2000, (255, 260, 265)),
    ]
    rows = pd.concat(synthetic(*each) for each in made).rename(columns={"p_MPa": "gauge 2"}).assign(T_bath_K=250)
    path = write(rows.to_csv(index=False))
    out = run_notebook("02", data=str(path), column=["gauge 2=p (MPa)"], ignore=["T_bath_K"])
    by_set = table(out, "by_langmuir_constants", [0, 1])["Klauda-Sandler"]
    assert by_set[:, "sII Ar"].tolist() == [1100, 1500, 3000] and by_set["dmu0", "sI CO2"] == 3600
    assert table(out, "table_2").this_work_stand_in.notna().all()
    assert table(out, "table_4").loc["sII Ar"].filter(like="stand_in").notna().all()
    assert (
        "sII Ar" in table(out, "line_against_usual_form").index and "jump" in table(out, "suspects").swelling["sII Ar"]
    )
    assert not table(out, "lattice_size").equals(table(SHIPPED, "lattice_size"))
    scores = table(out, "scorecard", "quantity")
    assert scores.index[scores.status == "missing-input"].tolist() == [
        "Δh0 from above T0 of sI CH4, this work / (J/mol)"
    ]
    assert scores.note.filter(like="sII Ar").str.contains("your points").tolist() == [True] * 3
    assert table(out, "findings", "conclusion").verdict.filter(like="spurious").tolist() == ["fails", "fails"]


def test_a_users_radii_replace_the_stand_in(run_notebook, write):
    """Cages that do not swell are Klauda and Sandler's, so every result must become theirs."""
    radii = pd.read_csv(DATA / "parameters/distortion.csv", index_col=[0, 1])
    fixed = pd.read_csv(DATA / "parameters/klauda2000.csv", index_col=[0, 1]).value
    for cage, name in radii.index:
        radii.loc[(cage, name), "value"] = 0 if "beta" in name else fixed[cage, name.replace("alpha", "R")]
    out = run_notebook("02", radii=str(write(radii.to_csv())))
    by_set = table(out, "by_langmuir_constants", [0, 1])
    assert by_set.filter(like="swelling").shape[1] == 1 and by_set.swelling.equals(by_set["Klauda-Sandler"])
    assert table(out, "table_1").this_work_stand_in["sI CO2"] == pytest.approx(
        by_set.swelling["dmu0", "sI CO2"], abs=0.6
    )
    assert not table(out, "scorecard").note.str.contains("elastic").any()
    assert "your radii" in table(out, "contents").caption["figure_1.png"]
    assert table(out, "findings", "conclusion").verdict.filter(like="Δμ0 has no effect").item() == "holds"


def test_cyclopropane_needs_its_structure():
    both = hl.read_table(DATA / "measurements/cyclopropane.csv")
    points, notes = points_by_hydrate(both)
    assert {h: set(rows.structure) for h, rows in points.items()} == {"sI c-C3H6": {"sI"}, "sII c-C3H6": {"sII"}}
    assert notes == []
    with pytest.raises(hl.InputError, match="'structure' says which"):
        points_by_hydrate(both.drop(columns="structure"))


def test_too_few_points_are_named(write):
    rows = pd.concat([synthetic("Ar", "sII", 1100, 1500, 1500), synthetic("CH4", "sI", 1950, 2000, 2000, (275, 280))])
    points, notes = points_by_hydrate(hl.read_table(write(rows.to_csv(index=False))))
    assert list(points) == ["sII Ar"] and notes[0].startswith("sI CH4 is not used: too few points")


def test_every_control_fails_and_only_the_water_free_differences_are_reproduced():
    scores = table(SHIPPED, "scorecard", "quantity")
    assert not scores.note.str.contains(CANNOT_FAIL, regex=False).any()
    assert (
        scores.index[scores.status == "reproduced"].tolist()
        == scores.filter(like="less methane", axis=0).index.tolist()
    )


def test_the_prose_follows_the_tables():
    flags = table(SHIPPED, "suspects")
    assert flags.columns[flags.loc["sII i-C4H10"] != "clear"].tolist() == ["Klauda-Sandler"]
    spread = table(SHIPPED, "spread")
    assert spread.index[spread.dh0 < 10].tolist() == ["Ballard-Sloan"]
    assert spread.index[spread.dmu0 < 10].tolist() == ["Ballard-Sloan", "Munck", "Parrish-Prausnitz"]
    slopes = table(SHIPPED, "lattice_size")
    assert (slopes.slope.abs() < slopes.half_95).all() and (slopes.slope.drop("Klauda-Sandler") > 0).all()
    forms = table(SHIPPED, "line_against_usual_form")
    assert forms.line_K.idxmax() == (forms.line_K - forms.no_dcp_K).idxmax() == "sI H2S"
    sII = hl.read_table(DATA / "measurements/cyclopropane.csv").query("structure == 'sII'").T_K
    assert (round(sII.min()), round(sII.max())) == (258, 274)
