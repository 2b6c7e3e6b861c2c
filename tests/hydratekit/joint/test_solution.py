"""The joint model's solution against thermodynamics and measurements."""

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.solution import mix
from hydratekit.joint.validity import LIMITS
from hydratekit.questions.predictions import predict
from hydratelib.composition import make_feed
from hydratelib.core.parameters import DATA

MEASURED = hl.read_table(DATA / "measurements/inhibitors.csv").query("source == 'semenov2023'")


@pytest.mark.parametrize("solute", ["methanol", "MEG"])
def test_methane_is_not_too_cold_at_any_concentration(solute):
    rows = MEASURED[MEASURED.aqueous.str.contains(solute)]
    bias = (predict(rows).T_calc_K - rows.T_K).groupby(rows.aqueous).mean()
    assert len(bias) >= 5 and bias.abs().max(skipna=False) < 0.3


@pytest.mark.parametrize("solute", [name for name in LIMITS if name not in ("THF", "ethanol")])
def test_more_solute_always_lowers_the_potential_of_water(solute):
    feed, _ = make_feed("CO2", {solute: np.linspace(0, LIMITS[solute], 60)})
    for T, p in [(265.0, 2e6), (280.0, 2e7), (300.0, 1e8)]:
        assert (np.diff(Joint().state(feed, np.full(60, T), np.full(60, p)).liquid) < 0).all()


def test_salt_drives_gas_out_and_methanol_draws_it_in():
    def dissolved(aqueous):
        return Joint().phases(make_feed("CH4", aqueous)[0], np.array([290.0]), np.array([5e6])).dissolved.item()

    assert dissolved({"NaCl": 0.1}) < 0.8 * dissolved(None) and dissolved({"methanol": 0.3}) > 1.5 * dissolved(None)


def test_dissolved_gas_in_brine_obeys_gibbs_duhem():
    """dμ(water)/dln f = −x − r ∂μ(salt)/∂ln f, and by Maxwell's relation the last slope is −∂x/∂r."""

    def at(ratio):
        return mix(["CO2"], np.array([[1e-6]]), ["NaCl"], np.array([[ratio]]), np.array([280.0]), np.array([1e6]))

    r, step = 0.04, 1e-6
    slope = (at(r + step).dissolved - at(r - step).dissolved).item() / (2 * step)
    assert at(r).ln_gas.item() == pytest.approx(-at(r).dissolved.item() + r * slope, rel=1e-4)
