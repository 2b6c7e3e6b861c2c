import numpy as np
import pytest

import hydratelib as hl
from hydratelib.calls.models import get_model
from hydratelib.composition import make_feed


@pytest.mark.parametrize(
    "gas",
    [
        {"CH4": 0.87, "C2H6": 0.09, "C3H8": 0.04},
        {"CH4": 0.8, "C3H8": 0.1, "n-C6H14": 0.1},
        {"C3H8": 0.95, "He": 0.05},
        {"C3H8": 0.3, "H2": 0.7},
        {"i-C4H10": 0.15, "N2": 0.85},
        {"CO2": 0.9, "N2": 0.1},
    ],
    ids=lambda gas: "+".join(gas),
)
def test_pressure_is_the_first_stable_point_of_a_dense_scan(gas):
    """The scan uses the full flash at every pressure, and none of the search's short cuts."""
    grid, model = np.geomspace(1e3, 1e9, 400), get_model(None)
    temperatures = np.nan_to_num(hl.equilibrium(gas, p=[2e5, 8e5, 3e6, 2e7]).T - 0.02, nan=280)
    for T, p in zip(temperatures, hl.equilibrium(gas, T=temperatures).p, strict=True):
        with np.errstate(all="ignore"):
            first = grid[np.argmax(model.state(make_feed(gas, p=grid)[0], np.full(400, T), grid).drive() > 0)]
        assert first / 1.04 < p <= first


def test_a_root_that_would_form_hydrate_on_warming_is_no_answer():
    cold = hl.equilibrium("H2", T=[130.0, 150.0, 175.0, 250.0, 280.0], aqueous={"THF": 0.19})
    assert np.isnan(cold.p[:4]).all() and np.isnan(cold.enthalpy[:4]).all() and np.isfinite(cold.p[4])
    assert all(status.startswith("no equilibrium: hydrate is stable") for status in cold.status[:4])


@pytest.mark.parametrize("gas", ["H2", "CH4", "N2"])
@pytest.mark.parametrize("thf", [0.02, 0.19])
def test_with_thf_every_pressure_gives_its_temperature_back(gas, thf):
    curve = hl.equilibrium(gas, T=np.arange(120.0, 300.0, 10), aqueous={"THF": thf})
    found = np.isfinite(curve.p)
    assert found.any()
    back = hl.equilibrium(gas, p=curve.p[found], aqueous={"THF": thf}).T
    assert back == pytest.approx(curve.T[found], abs=1e-4)
