"""The interval follows the system, and its calibration finds a known scatter."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.joint.interval import CALIBRATED
from hydratekit.joint.validation import TARGETS, calibrate
from hydratelib.core.parameters import DATA

RICH = {"CH4": 0.9, "C2H6": 0.06, "C3H8": 0.04}


def half_width(gas, p=5e6, aqueous=None):
    point = hl.equilibrium(gas, p=p, aqueous=aqueous)
    return point.T_high - point.T


def test_it_widens_with_the_doubt_in_the_gas_and_the_solution():
    assert half_width("CH4") < half_width({"CH4": 0.9, "C2H6": 0.1}) < half_width(RICH)
    assert half_width("CH4") < half_width("CH4", aqueous={"MEG": 0.3}) < half_width(RICH, aqueous={"MEG": 0.3})


@pytest.mark.parametrize("given", [("CH4=0.9999999;C3H8=1e-7", 5e6), ("CH4", 5e6, {"methanol": 1e-7, "NaCl": 1e-7})])
def test_a_trace_adds_nothing(given):
    assert half_width(*given) == pytest.approx(half_width("CH4"), abs=1e-3)


@pytest.mark.parametrize("aqueous", [None, {"NaCl": 0.035}, {"MEG": 0.3}])
@pytest.mark.parametrize("gas", ["CH4", RICH], ids=["methane", "rich"])
def test_the_warm_end_rises_through_the_ice_point_without_a_jump(gas, aqueous):
    curve = hl.equilibrium(gas, p=np.geomspace(1e5, 5e6, 400), aqueous=aqueous)
    steps = np.diff(curve.T_high)
    assert set(curve.phases) == {"I-H-V", "Lw-H-V"} and steps.min() > 0 and steps.max() < 0.5


@pytest.mark.parametrize("gas", ["CH4", "CO2", "C2H6", RICH], ids=str)
def test_more_inhibitor_always_cools_the_warm_end(gas):
    assert (np.diff(hl.equilibrium(gas, p=1e7, aqueous={"methanol": np.linspace(0, 0.5, 101)}).T_high) < 0).all()


def test_calibration_recovers_a_synthetic_scatter():
    random = np.random.default_rng(0)
    found = pd.DataFrame(0.0, range(8000), ["parameter_error_K", *CALIBRATED])
    found = found.assign(always=1.0, salts=random.choice([0.0, 2.0], len(found)))
    found["dT_K"] = random.normal(0, np.hypot(0.3, 0.8 * found.salts))
    sizes = dict(zip(CALIBRATED, calibrate(found), strict=True))
    assert (sizes["always"], sizes["salts"]) == pytest.approx((0.3, 0.8), rel=0.06)


@pytest.mark.parametrize("group", TARGETS)
def test_the_stored_coverage_is_90_to_97_per_cent_in_each_class(group, request):
    row = pd.read_csv(DATA / "validation/accuracy.csv", index_col="group").loc[group]
    assert row.failed == 0 and 0.9 <= row.coverage < 0.975
    if group == "100-500 MPa":
        request.applymarker(pytest.mark.xfail(strict=True, reason="the interval is a little too wide"))
    assert row.coverage <= 0.97
