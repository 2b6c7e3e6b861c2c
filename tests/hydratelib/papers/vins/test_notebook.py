"""Notebook 01 on a user's file: its tables, rows and findings follow the points."""

import nbformat
import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.compendium import quoted_points, style
from hydratelib.compendium.scorecard import CANNOT_FAIL
from hydratelib.core.parameters import DATA, ROOT, parameters
from hydratelib.papers import vins
from hydratelib.papers.vins import figures
from hydratelib.physics.lattice import density, tse

STORED = ROOT / "figures/01_lattice_correlation"


def verdict(folder, words):
    findings = pd.read_csv(folder / "findings.csv")
    return findings.verdict[findings.conclusion.str.contains(words)].item()


def test_on_our_points_only_maks_a0_is_reproduced_and_every_claim_can_fail():
    scores = pd.read_csv(STORED / "scorecard.csv")
    assert scores.quantity[scores.status == "reproduced"].str.contains("THF+H2S", regex=False).tolist() == [True]
    assert set(scores.status[scores.item == "Table 3"]) == {"substituted"}
    assert not scores.note.str.contains(CANNOT_FAIL).any()


def test_the_numbers_in_the_prose_are_those_of_the_data():
    notebook = nbformat.read(ROOT / "notebooks/01_lattice_correlation.ipynb", 4)
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    rows = vins.with_curves(vins.measured_points(hl.read_table(DATA / "measurements/lattice.csv", "lattice")), 293)
    rows["miss"] = vins.deviation(rows)
    assert f"We have {(~rows.curve).sum()} points and seven" in prose and rows.series[rows.curve].nunique() == 7
    assert "by as much as 1 %" in prose and (rows.miss / rows.a_angstrom).abs().max() < 0.01

    jones = rows[rows.series.str.contains("jones")]
    less = 1 - np.ptp(jones.a_angstrom) / np.ptp(jones.a_angstrom - jones.miss)
    assert f"{-jones.miss.max():.2f} to {-jones.miss.min():.2f} Å below" in prose
    assert f"grow {100 * less:.0f} % less" in prose
    mcmullan = rows[rows.series.str.contains("mcmullan")].iloc[0]
    assert f"{mcmullan.a_angstrom - 1e10 * tse('sI', mcmullan.T_K):.2f} Å above Tse's" in prose
    moduli = [fit["B0"] / 1e9 for fit in parameters("measurements/lattice_curves").values() if "B0" in fit]
    assert "{:g} GPa for ethane, {:g} for xenon and {:g} for THF".format(*moduli) in prose


def test_the_equation_written_out_is_the_librarys():
    table = pd.read_csv(STORED / "properties.csv")
    a = hl.lattice_parameter("CH4", "sI", table.T_K, table.p_MPa * 1e6)
    assert table.a_angstrom.to_numpy() == pytest.approx(1e10 * a, abs=5e-4)
    assert table.density_kg_per_m3.to_numpy() == pytest.approx(density("sI", a, np.ones((2, 1)), [0.016043]), rel=1e-4)


def test_the_fit_written_out_is_the_librarys():
    points = vins.measured_points(quoted_points("measurements/lattice"))
    for structure, own in pd.read_csv(STORED / "refit.csv").groupby("structure"):
        library = hl.fit_lattice(points, structure).to_frame().value[own.coefficient]
        assert own.fitted.to_numpy() == pytest.approx(library.to_numpy(), rel=1e-4, abs=0)


def test_argons_a0_gives_a_round_cell_at_100_K():
    assert 1e10 * hl.lattice_parameter("Ar", "sII", 100.0, 101325.0) == pytest.approx(17.07, abs=5e-7)


@pytest.mark.parametrize(
    ("structure", "table", "kind", "number", "end"),
    [("sI", 1, "n_T", 10, 293), ("sII", 2, "n_T", 16, 293), ("sI", 1, "n_p", 4, 2000), ("sII", 2, "n_p", 5, 3000)],
)
def test_a_figure_names_every_guest_beside_its_own_curve(structure, table, kind, number, end):
    guests = pd.read_csv(DATA / f"published/vins_table{table}.csv").query(f"{kind} > 0").guest
    rows = vins.with_curves(vins.measured_points(quoted_points("measurements/lattice")), 293)
    shown = rows[(rows.structure == structure) & (rows.squeezed == (kind == "n_p"))]
    [axes] = figures.sizes(shown, {"eq. 12": vins.relative_size}, 293, guests).axes
    upwards = [text.get_text() for text in sorted(axes.texts, key=lambda text: text.get_position()[1])]
    assert upwards == [style.formula(guest) for guest in sorted(guests, key=vins.reference_sizes(structure).get)]
    assert len(upwards) == number and axes.get_xlim() == (0, end)


@pytest.mark.slow
def test_scattered_points_tell_a_shared_expansion_from_a_soft_guest(run_notebook, write):
    """Synthetic points with the paper's scatter. Methane's sI has a modulus of 7 GPa."""
    counts = {s: pd.read_csv(DATA / f"published/vins_table{n}.csv") for n, s in ((1, "sI"), (2, "sII"))}
    table = pd.concat(vins.synthetic_points(counts[s], s, 0.014).assign(structure=s) for s in counts)
    softer = ((7e3 + 4 * table.p_MPa) / 7e3 * 1e4 / (1e4 + 4 * table.p_MPa)) ** (-1 / 12)
    table["a_angstrom"] *= np.where((table.guest == "CH4") & (table.structure == "sI"), softer, 1)
    folder = run_notebook("01", data=str(write(table.to_csv(index=False))))
    assert [verdict(folder, words) for words in ("thermal", "bulk")] == ["holds", "fails"]


@pytest.mark.slow
def test_a_full_set_of_points_settles_all_that_waits_for_it(run_notebook, write):
    counts = {s: pd.read_csv(DATA / f"published/vins_table{n}.csv") for n, s in ((1, "sI"), (2, "sII"))}
    table = pd.concat(vins.synthetic_points(counts[s], s).assign(structure=s) for s in counts)
    table["reference"] = table.guest.map({"CO2": "Hansen 2016", "THF+H2S": "Mak & McMullan (1965)"})
    folder = run_notebook("01", data=str(write(table.to_csv(index=False))))

    scores = pd.read_csv(folder / "scorecard.csv")
    assert "missing-input" not in set(scores.status)
    fitted = scores[scores.quantity.str.match(r"sII?, a(0|lpha)")]
    assert len(fitted) == 6 + 29 and set(fitted.status) == {"reproduced"}
    assert scores.status[scores.quantity == "AAD, sI / Å"].item() == "differs"  # these points have no scatter
    assert scores.status[scores.quantity == "AAD of 2016, sI / Å"].item() == "substituted"
    assert [verdict(folder, words) for words in ("Hansen", "mixed", "293 K", "thermal", "bulk")] == ["holds"] * 5
    for number in (4, 5, 6):  # the notebook's own two stages give the tables back
        own = pd.read_csv(folder / f"table_{number}.csv")
        assert own.fitted.to_numpy() == pytest.approx(own.published.to_numpy(), rel=1e-4, abs=0)
    assert not pd.read_csv(folder / "agreement.csv").series.str.contains("Mak ").any()  # it cannot disagree
    for number in range(1, 8):
        assert (folder / f"figure_{number}.png").stat().st_size != (STORED / f"figure_{number}.png").stat().st_size


@pytest.mark.slow
def test_few_points_of_unknown_guests_and_an_edited_equation(run_notebook, write):
    """The mixture shrinks on warming, which no verdict on the expansion may survive."""
    file = write(
        "guest,T (K),edge,lot\n"
        "methane,273.15,11.98,1\nCH3F,200,11.9,2\n"
        "Kr + Xe,50,12.0,3\nKr + Xe,100,11.951,4\nKr + Xe,150,11.9,5\nKr + Xe,250,11.8,6\n"
    )
    knobs = {"B0_GPa": 5, "alpha_factors": [0, 0, 0]}
    folder = run_notebook("01", data=str(file), column=["edge=a (angstrom)"], ignore=["lot"], **knobs)

    edges = pd.read_csv(folder / "properties.csv").a_angstrom
    assert edges.tolist() == pytest.approx(
        [11.970] * 3 + [11.970 * 1.08 ** (-1 / 12), 11.970 * 1.8 ** (-1 / 12)], abs=1e-3
    )

    here = pd.read_csv(folder / "table_3.csv").query("points == 'here'")
    assert here[["structure", "N"]].to_numpy().tolist() == [["sI", 5]]  # the lone point of CH3F tests nothing
    agreement = pd.read_csv(folder / "agreement.csv", index_col="series")
    assert agreement.miss["CH4"] == pytest.approx(11.98 - 11.970005, abs=1e-4)
    assert pd.read_csv(folder / "table_5.csv").coefficient.str.contains("CH3F").any()
    table3 = pd.read_csv(folder / "scorecard.csv").query("item == 'Table 3'")
    assert table3.status.tolist() == ["substituted"] * 4 + ["missing-input"] * 4
    assert [verdict(folder, words) for words in ("thermal", "mixed", "Hansen")] == ["fails", "untested", "untested"]
