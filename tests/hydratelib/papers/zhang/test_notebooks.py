"""Notebook 02 and its audit: a user's points, radii and knobs take effect, and the prose follows the tables."""

import re

import nbformat
import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA, ROOT, parameters
from hydratelib.papers.zhang import points_by_hydrate
from hydratelib.papers.zhang.langmuir_sets import calibrated, klauda_sandler
from hydratelib.papers.zhang.model import Zhang

SHIPPED = ROOT / "figures/02_reference_properties"


def table(folder, name, index=0):
    return pd.read_csv(folder / f"{name}.csv", index_col=index)


def synthetic(guest, structure, dmu0, above, below, T=(255, 260, 265, 270, 274, 276, 278, 280)):
    model = Zhang.linear(guest, structure, klauda_sandler, dmu0, above, below, (0, 400))
    p = hl.equilibrium(guest, T=np.array(T, float), model=model).p
    return pd.DataFrame({"gas": guest, "T_K": T, "p_MPa": p / 1e6})


@pytest.mark.slow
def test_a_users_points_reach_the_tables_figures_rows_and_findings(run_notebook, write):
    """Argon and CO2 with a jump, and methane on ice alone."""
    made = [
        ("Ar", "sII", 1100, 1500, 3000),
        ("CO2", "sI", 3600, 2100, 4500),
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
    assert table(out, "findings", "conclusion").verdict.filter(like="large jump").tolist() == ["fails", "fails"]


@pytest.mark.slow
def test_a_users_radii_replace_the_stand_in(run_notebook, write):
    """Radii that do not swell must give the audit's row for rigid cages."""
    radii = pd.read_csv(DATA / "parameters/distortion.csv", index_col=[0, 1])
    fixed = pd.read_csv(DATA / "parameters/klauda2000.csv", index_col=[0, 1]).value
    for cage, name in radii.index:
        radii.loc[(cage, name), "value"] = 0 if "beta" in name else fixed[cage, name.replace("alpha", "R")]
    out = run_notebook("02", radii=str(write(radii.to_csv())))
    printed = pd.concat([table(out, "table_1"), table(out, "table_2")]).this_work_printed
    by_set = table(out, "by_langmuir_constants", [0, 1]).loc["dmu0"]
    miss = (by_set.swelling - printed).abs().mean()
    assert (by_set.calibrated != table(SHIPPED, "by_langmuir_constants", [0, 1]).calibrated["dmu0"]).all()
    assert miss == pytest.approx(table(SHIPPED, "nearness").dmu0_mean["gas-phase potential, 0 β"], abs=0.6)
    assert (table(out, "strain").our_cages == 0).all()
    assert not table(out, "scorecard").note.str.contains("our α and β for").any()
    assert "your radii" in table(out, "contents").caption["figure_1.png"]


@pytest.mark.slow
def test_the_knobs_move_the_figures_and_tables(run_notebook):
    out = run_notebook("02", example="sI C2H6", swelling=3, p_max_MPa=400)
    assert "C₂H₆" in table(out, "contents").caption["figure_1.png"] and table(out, "points").to_K["sI CH4"] == 320
    assert (table(out, "strain").our_cages > 2 * table(SHIPPED, "strain").our_cages).all()
    scored = table(out, "scorecard", "quantity").computed["Δμ0 of sI C2H6, this work / (J/mol)"]
    assert scored == pytest.approx(table(out, "table_1").this_work_stand_in["sI C2H6"], abs=0.06)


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


def test_only_the_differences_that_are_free_of_water_count_as_reproduced():
    scores = table(SHIPPED, "scorecard", "quantity")
    reproduced = scores.index[scores.status == "reproduced"]
    assert reproduced.tolist() == scores.filter(like="less methane", axis=0).index.tolist()


def test_the_swelling_stays_within_both_of_its_limits():
    strain = table(SHIPPED, "strain")
    assert (strain.our_cages > 0).all()
    assert (strain.our_cages <= strain[["measured_cells", "elastic_limit"]].min(axis=1)).all()


def quoted(notebook, pattern):
    """The numbers that a notebook's prose, typed or computed, has in the groups of this pattern."""
    cells = nbformat.read(ROOT / "notebooks" / notebook / "02_reference_properties.ipynb", 4).cells
    typed = [cell.source for cell in cells if cell.cell_type == "markdown"]
    computed = [output.get("data", {}).get("text/markdown", "") for cell in cells for output in cell.get("outputs", [])]
    return [float(number) for number in re.search(pattern, " ".join(" ".join(typed + computed).split())).groups()]


def test_the_loop_written_out_in_the_notebook_ends_at_the_tables_values():
    by_hand = quoted("", r"(\d+) J/mol. The last pass has Δh0 = (\d+)")
    by_library = table(SHIPPED, "table_1").this_work_stand_in, table(SHIPPED, "table_3").above_stand_in
    assert by_hand == pytest.approx([column["sI CH4"] for column in by_library], abs=0.6)


def test_the_numbers_typed_into_the_prose_are_those_of_the_tables():
    sII = table(SHIPPED, "inferred_radii").filter(like="sII", axis=0)
    smaller, within = quoted("audit", r"cages about (\d) % smaller .*? from ice within (\d+) J/mol")
    assert (sII.strain.round() == -smaller).all() and 0.8 * within < sII.below.abs().max() < within
    (typed,) = quoted("", r"known only to ±(\d+) J/mol")
    assert table(SHIPPED, "scorecard", "quantity").tolerance.filter(like="above T0").max() == pytest.approx(
        typed, abs=0.5
    )


def test_the_prose_on_the_calibrated_set_follows_its_tables():
    trials, factors = table(SHIPPED, "calibration"), parameters("calibrated_kihara")["all guests"]
    chosen = trials.loc["crystal cages (calibrated)"]
    assert (chosen["size"], chosen.depth) == pytest.approx((factors["size"], factors["depth"]), abs=6e-4)
    larger, shallower = quoted("", r"every pair ([\d.]+) % larger and (\d) % less deep")
    assert (larger, shallower) == (round(100 * (factors["size"] - 1), 1), round(100 * (1 - factors["depth"])))
    assert quoted("audit", r"miss runs from (\d+) to (\d+)") == trials.dmu0_miss.iloc[-2:].round(-1).tolist()
    printed = pd.concat([table(SHIPPED, "table_1"), table(SHIPPED, "table_2")]).this_work_printed
    inferred = (table(SHIPPED, "inferred_size").dmu0 - printed).abs().mean()
    guess = table(SHIPPED, "nearness").dmu0_mean["a guess"]
    assert quoted("audit", r"we miss Δμ0 by (\d+) J/mol, where the guess misses by (\d+)") == [round(inferred), guess]
    assert quoted("", r"nearer in Δμ0, to (\d+) J/mol") == [round(inferred)]


def test_the_langmuir_constant_worked_by_hand_is_the_librarys():
    """The notebook averages the pair potential over each sphere by quadrature, and the library has a closed form."""
    by_hand = quoted("", r"small cage has C = ([\d.]+) per MPa.*? large cage has C = ([\d.]+) per MPa")
    assert by_hand == pytest.approx(1e6 * calibrated("CH4", "sI", np.array(273.15), 1264.0), rel=0.005)
