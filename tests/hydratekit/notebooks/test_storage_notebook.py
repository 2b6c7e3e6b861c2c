"""Notebook 09: its prose follows its tables, and it runs at a user's state."""

import nbformat
import pandas as pd
import pytest

from hydratelib.core.parameters import ROOT

STORED = ROOT / "figures/09_hydrogen_storage"
NOTEBOOK = nbformat.read(ROOT / "notebooks/09_hydrogen_storage.ipynb", 4)


def table(name, folder=STORED):
    return pd.read_csv(folder / f"{name}.csv", index_col=0)


def test_it_is_as_short_as_a_papers_notebook():
    assert sum(len(cell.source.splitlines()) for cell in NOTEBOOK.cells if cell.cell_type == "code") <= 200


def test_the_answer_follows_the_tables():
    answer, stores, bids = NOTEBOOK.cells[0].source, table("stores"), table("conflict").H2_mass_percent
    assert f"| {bids.min():.1f} to {bids.max():.1f} |" in answer
    for name in ("sH with MCH", "sH with MCH, H₂:CH₄ = 7"):
        assert f"| {stores.p_MPa[name]:.0f} MPa | {stores.H2_mass_percent[name]:.2g} |" in answer
    assert (stores.H2_kg_per_m3 < stores.tank_kg_per_m3).all()
    assert stores.index[stores.MJ_per_L > stores.tank_MJ_per_L].tolist() == ["sH with MCH, H₂:CH₄ = 7"]


def test_no_bid_meets_both_florusse_and_anderson():
    assert (table("filling") < 0.8).all(axis=None)
    fitted, *anderson = table("conflict").miss_K
    assert abs(fitted) < 0.2 and min(anderson) > 279.6 - 277.45  # "more than doubles the rise"
    assert table("conflict").k.max() == pytest.approx(4, abs=0.5)


def test_a_store_too_warm_for_structure_h_leaves_its_row_empty(run_notebook):
    stores = table("stores", run_notebook("09", store_K=280, store_MPa=20))
    assert stores.loc["sH with MCH"].isna().all()
    assert 0 < stores.H2_mass_percent["sII with THF"] < table("stores").H2_mass_percent["sII with THF"]
