"""Notebook 08: its answer follows its tables, and a user's gas and cast replace the made-up ones."""

import pandas as pd

from hydratelib.core.parameters import ROOT

STORED = ROOT / "figures/08_pipeline_and_seabed"


def test_the_prose_follows_the_tables():
    doses = pd.read_csv(STORED / "doses.csv", index_col=0).best_wt_percent
    assert 20 < doses["methanol"] < doses["MEG"] < 60
    by_dew_point, saturated, design = pd.read_csv(STORED / "drying.csv").water_ppm
    assert by_dew_point > saturated > design
    ends = pd.read_csv(STORED / "warming.csv", index_col=0)
    miss = (ends.shift_by_the_slopes_m / ends.shift_m - 1).abs()
    assert ends.shift_m["top"] > 0 > ends.shift_m["base"] and miss["base"] < 0.05 < miss["top"]


def test_the_answer_on_the_drilled_sites_follows_their_table():
    sites = pd.read_csv(STORED / "drilled_sites.csv", index_col=0)
    miss = sites.predicted_m - sites.observed_m
    assert abs(miss["Hydrate Ridge"]) < 10 and (miss["Blake Ridge"] > 0).all()


def test_a_users_gas_and_cast_reach_every_table_and_figure(run_notebook, write):
    cast = write("depth (m),T (C)\n0,15\n200,9\n500,5\n1000,3\n1500,2.5\n")
    folder = run_notebook("08", gas="CH4", cast=str(cast))
    assert not pd.read_csv(folder / "contents.csv").caption.str.contains("made-up").any()
    assert pd.read_csv(folder / "warming.csv", index_col=0).now_m["base"] > 1500
    ours, theirs = (pd.read_csv(each / "doses.csv").best_wt_percent for each in (STORED, folder))
    assert (theirs < ours).all()  # methane alone forms hydrate less readily
