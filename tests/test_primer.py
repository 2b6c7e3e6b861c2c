"""The primer's balance, at the ends of the range that it invites."""

import re

import pandas as pd
import pytest


def test_methane_hydrate_at_one_bar_lies_near_195_K(run_notebook):
    captions = pd.read_csv(run_notebook("00", p_MPa=0.1) / "contents.csv", index_col="file").caption
    assert float(re.search(r"cross at (\S+) K", captions["balance.png"])[1]) == pytest.approx(195, abs=2)
