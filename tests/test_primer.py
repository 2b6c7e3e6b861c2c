"""The primer's balance, at the ends of the range that it invites, and its opening picture."""

import re

import pandas as pd
import pytest

from hydratelib.compendium.changes import same
from hydratelib.core.parameters import ROOT


def test_methane_hydrate_at_one_bar_lies_near_195_K(run_notebook):
    captions = pd.read_csv(run_notebook("00", p_MPa=0.1) / "contents.csv", index_col="file").caption
    assert float(re.search(r"cross at (\S+) K", captions["balance.png"])[1]) == pytest.approx(195, abs=2)


def test_the_opening_picture_is_the_one_that_the_appendix_draws():
    """It lies beside the notebook, since an installed package has no figures/. Copy it there when it changes."""
    assert same(ROOT / "notebooks/cages.png", ROOT / "figures/00_primer/cages.png")
