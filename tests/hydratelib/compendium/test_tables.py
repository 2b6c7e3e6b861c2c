import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.compendium import quoted_points
from hydratelib.core.parameters import DATA

TABLES = ["measurements/equilibria", "measurements/cyclopropane", "measurements/lattice", "published/khan_table5"]


@pytest.mark.parametrize("name", TABLES)
def test_the_strict_loader_agrees_with_the_reader(name):
    read = hl.read_table(DATA / f"{name}.csv", "lattice" if "lattice" in name else "equilibria")
    pd.testing.assert_frame_equal(quoted_points(name), read, check_like=True, check_dtype=False)
