"""Which liquid a set of H2 + THF points favours. All points here are synthetic."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.papers.ghorbanzadeh import (
    LIQUIDS,
    LatticeDistortion,
    best_fit,
    boundary,
    calibrated,
    fit_excess,
    mass_fraction,
    tied,
)
from hydratelib.papers.ghorbanzadeh.liquids.fit import _true_saturation
from hydratelib.physics import parameters, reference_saturation

THF = {"THF": mass_fraction(1 / 18)}


def made_by(model, p, noise=0.0):
    T = boundary(model, p).T_K.to_numpy() + np.random.default_rng(1).normal(0, noise, len(p))
    return pd.DataFrame({"T_K": T, "p_MPa": p, "x_THF": 1 / 18})


def best_liquids(points):
    potentials = [calibrated(liquid) for liquid in LIQUIDS.values()]
    fits = {name: best_fit([LatticeDistortion(name, guests=each) for each in potentials], points) for name in LIQUIDS}
    return tied(pd.DataFrame({name: fit.points.dT_K for name, fit in fits.items()}))


@pytest.mark.slow
@pytest.mark.parametrize(("liquid", "calibrated_on"), [*zip(LIQUIDS, LIQUIDS, strict=True), ("PR", "GV-SSAFT")])
def test_on_exact_points_the_liquid_that_made_them_wins(liquid, calibrated_on):
    model = LatticeDistortion(liquid, -50, -100, guests=calibrated(LIQUIDS[calibrated_on]))
    assert best_liquids(made_by(model, np.geomspace(4, 15, 6))) == [liquid]


@pytest.mark.slow
def test_with_noise_the_cubic_equations_tie():
    assert {"PR", "DPTG", "PRSV-WS"} <= set(
        best_liquids(made_by(LatticeDistortion("PR"), np.geomspace(4, 15, 12), 0.1))
    )


@pytest.mark.parametrize("apart", [0.01, 0.03, 0.05, 0.1])
def test_chance_seldom_puts_the_true_model_out_of_a_tie(apart):
    rng, bend = np.random.default_rng(0), apart * np.cos(np.arange(20))
    frames = (pd.DataFrame({"true": noise, "rival": noise + bend}) for noise in rng.normal(0, 0.05, (200, 20)))
    assert sum("true" not in tied(frame) for frame in frames) <= 5


def test_a_clear_loser_and_one_with_no_answer_are_out_but_three_points_decide_nothing():
    errors = pd.DataFrame({"far": 1.0, "lost": [np.nan] + [0.0] * 5, "near": 0.011, "best": 0.01})
    assert tied(errors) == ["best", "near"] and len(tied(errors[:3])) == 4


def test_the_aapd_counts_the_points_that_have_a_pressure_and_all_have_a_temperature():
    points = made_by(LatticeDistortion("PR"), np.geomspace(3, 95, 8))
    fit = fit_excess(LatticeDistortion("NRTL"), points)
    row, found = fit.summary(), hl.equilibrium("H2", p=points.p_MPa * 1e6, aqueous=THF, model=fit.model)
    assert np.isnan(fit.aapd) and np.isfinite(row["AAPD"]) and 3 < row["points_in_AAPD"] < 8
    assert row["dT_K"] == pytest.approx(np.sqrt(np.mean((found.T - points.T_K) ** 2)))


def test_the_quick_boundary_is_that_of_equilibrium_and_blank_where_there_is_none():
    model, p = LatticeDistortion("NRTL", -700, guests=calibrated(LIQUIDS["PR"])), np.array([0.2, 5, 40])
    quick, full = boundary(model, p), hl.equilibrium("H2", p=p * 1e6, aqueous=THF, model=model)
    np.testing.assert_allclose(quick.T_K, full.T)
    np.testing.assert_allclose(quick.small, full.occupancy["small"]["H2"])
    np.testing.assert_allclose(quick.THF, full.occupancy["large"]["THF"])
    assert quick.loc[0.2].isna().all() and quick.loc[5].notna().all() and boundary(model, 0.2).T_K.isna().all()


@pytest.mark.slow
@pytest.mark.parametrize("fluid", ["H2O", "THF"])
def test_the_stored_saturation_states_are_coolprops(fluid):
    stored = np.array([float(name.split()[2]) for name in parameters("saturation") if name.startswith(fluid)])
    for T in (stored, stored + 0.5):
        np.testing.assert_allclose(_true_saturation(fluid, T), reference_saturation(fluid, T), rtol=1e-7)
