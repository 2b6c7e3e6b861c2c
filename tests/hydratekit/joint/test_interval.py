"""The interval follows the system, and its calibration finds a known scatter."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.interval import CALIBRATED
from hydratekit.joint.validation import TARGETS, accuracy, calibrate, classify, cross_validate
from hydratekit.questions.predictions import predict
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


@pytest.fixture(scope="module")
def reach():
    """For each quoted measurement, by class: its distance from today's boundary over half the interval."""
    rows = pd.concat([hl.read_table(DATA / f"measurements/{name}.csv") for name in ("equilibria", "inhibitors")])
    rows = rows.query("gas != 'c-C3H6=1' and note == ''").reset_index(drop=True)
    found = predict(rows)
    margin = (found.T_high_K - found.T_low_K) / 2
    return (found.subcooling_K.abs() / margin).groupby(classify(rows.assign(study=rows.source)))


@pytest.mark.parametrize("group", TARGETS)
def test_it_holds_the_quoted_measurements_of_each_class_and_a_third_of_it_would_not(group, reach):
    """These points were fitted, so they bound the interval's size and do not test a prediction."""
    shares = reach.get_group(group)
    assert (shares <= 1).mean() >= 0.9 > (shares <= 1 / 3).mean()


@pytest.mark.slow
def test_an_interval_from_the_cross_validation_holds_95_per_cent_of_new_studies():
    """Synthetic laboratories, each 0.5 K off as a whole and scattering by 0.1 K: the right half-width is 1.0 K."""
    random = np.random.default_rng(0)

    def studies(offsets):
        p = random.uniform(3, 30, 3 * len(offsets))
        T = hl.equilibrium("CH4", p=p * 1e6).T + offsets.repeat(3) + random.normal(0, 0.1, len(p))
        columns = {"T_K": T, "p_MPa": p, "study": np.arange(len(p)) // 3}
        return pd.DataFrame({"gas": "CH4=1", "aqueous": "", "promoter": "", **columns})

    seen = studies(norm.ppf((np.arange(40) + 0.5) / 40, scale=0.5))
    shifts, result = cross_validate(seen, seen[:0])
    new = studies(random.normal(0, 0.5, 2000))
    curve = hl.equilibrium("CH4", p=new.p_MPa * 1e6, model=Joint(shifts))
    assert new.T_K.between(curve.T_low, curve.T_high).mean() == pytest.approx(0.95, abs=0.025)
    assert accuracy(result).coverage["single guest"] == pytest.approx(0.95, abs=0.05)
