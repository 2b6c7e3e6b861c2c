"""`hydrate_at` with the species of a fit. The points are synthetic: they are the joint model's own."""

import numpy as np
import pytest

import hydratelib as hl

pytestmark = pytest.mark.slow
T = np.linspace(275, 285, 5)


def test_a_guest_fitted_to_methanes_boundary_is_stored_like_methane():
    twin = hl.Species("twin", Tc=190.56, pc=4.599e6, omega=0.011, molar_mass=0.016043)
    model = hl.fit_guest(twin, "sI", T=T, p=hl.equilibrium("CH4", T=T).p).model()
    held, methane = hl.hydrate_at("twin", T=[278, 250], p=6e6, model=model), hl.hydrate_at("CH4", T=278, p=6e6)
    assert held.subcooling[0] == pytest.approx(methane.subcooling, abs=0.3)
    assert held.gas_volume["twin"][0] == pytest.approx(methane.gas_volume["CH4"], rel=0.05)
    assert held.stable.all() and held.ok.tolist() == [True, False]


def test_a_fitted_promoter_takes_up_mass_and_gives_no_gas():
    heavy = hl.Species("heavy", molar_mass=0.0982)
    model = hl.fit_guest(heavy, "sH", T=T, p=hl.equilibrium("CH4", T=T, promoter="MCH").p, gas="CH4").model()
    held = hl.hydrate_at("CH4", T=278, p=3e6, promoter="heavy", model=model)
    assert held.structure == "sH" and held.ok and list(held.gas_volume) == ["CH4"]
    with_mch = hl.hydrate_at("CH4", T=278, p=3e6, promoter="MCH")
    assert held.mass_fraction["heavy"] == pytest.approx(with_mch.mass_fraction["MCH"], rel=0.02)
