import numpy as np
import pytest

import hydratelib as hl


@pytest.mark.parametrize(
    ("gas", "T", "p_MPa"),
    [
        ("CH4", 263.2, 1.830),
        ("CH4", 273.2, 2.583),
        ("CH4", 283.2, 6.871),
        ("C2H6", 273.7, 0.512),
        ("CO2", 273.7, 1.311),
        ("C3H8", 273.7, 0.188),
    ],
)
def test_klauda_sandler_against_an_independent_implementation(gas, T, p_MPa):
    assert hl.equilibrium(gas, T=T, model="klauda_sandler").p == pytest.approx(p_MPa * 1e6, rel=0.02)


def test_klauda_sandler_gives_cyclopropane_both_structures():
    assert set(hl.equilibrium("c-C3H6", T=np.arange(240, 288, 2), model="klauda_sandler").structure) == {"sI", "sII"}
