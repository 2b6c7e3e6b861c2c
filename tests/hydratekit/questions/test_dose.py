import pickle

import numpy as np
import pytest

import hydratelib as hl

GAS = {"CH4": 0.9, "C3H8": 0.1}


@pytest.mark.parametrize("inhibitor", ["MEG", "methanol"])
def test_the_high_dose_puts_the_warm_end_of_the_interval_at_the_margin(inhibitor):
    T, margin = np.array([277.0, 268.0, 285.0]), np.array([0.0, 3.0, 1.0])
    dose = hl.inhibitor_dose(GAS, inhibitor, T=T, p=8e6, margin=margin)
    best, high = (hl.equilibrium(GAS, p=8e6, aqueous={inhibitor: w}) for w in (dose[0], dose.mass_fraction_high))
    assert pytest.approx(T - margin, abs=1e-6) == best.T
    assert high.T_high == pytest.approx(T - margin, abs=1e-3)
    assert (dose.mass_fraction_high > dose.mass_fraction).all()


def test_a_point_just_outside_the_boundary_needs_only_the_high_dose():
    edge = hl.equilibrium(GAS, p=8e6)
    dose = hl.inhibitor_dose(GAS, "MEG", T=[(edge.T + edge.T_high) / 2, edge.T_high + 0.01], p=8e6)
    assert dose.mass_fraction.tolist() == [0, 0]
    assert 0 < dose.mass_fraction_high[0] < 0.05 and dose.mass_fraction_high[1] == 0


def test_salt_that_is_just_enough_gives_no_high_dose():
    saturated = hl.equilibrium("CH4", p=1e7, aqueous={"KCl": 0.35}).T
    dose = hl.inhibitor_dose("CH4", "KCl", T=saturated + 0.1, p=1e7)
    assert dose.mass_fraction > 0 and np.isnan(dose.mass_fraction_high) and "no amount" in dose.status_high


def test_a_dose_is_an_immutable_pair_that_survives_pickling():
    dose = hl.inhibitor_dose("CH4", "MEG", T=277.0, p=1e7)
    mass_fraction, status = copy = pickle.loads(pickle.dumps(dose))
    assert isinstance(mass_fraction, float) and status == "ok" and copy.mass_fraction_high == dose.mass_fraction_high
    with pytest.raises(AttributeError):
        dose.mass_fraction_high = 0


def test_a_negative_margin_is_refused():
    with pytest.raises(hl.InputError, match="margin"):
        hl.inhibitor_dose("CH4", "MEG", T=277.0, p=1e7, margin=-3)


def test_another_glycol_is_not_offered_meg_in_its_place():
    with pytest.raises(hl.InputError, match="TEG is not modelled"):
        hl.inhibitor_dose("CH4", "TEG", T=277.0, p=1e7)


def test_a_pressure_in_bar_psi_or_kpa_is_not_called_free_of_hydrate():
    dose = hl.inhibitor_dose("CH4", "MEG", T=277.0, p=[100, 1450, 10_000])
    assert all("Is it in Pa?" in status for status in (*dose.status, *dose.status_high))


def test_a_zero_that_rests_on_the_inhibitor_in_the_water_is_explained():
    weak, strong = (hl.inhibitor_dose("CH4", "methanol", T=277, p=1e7, aqueous={"methanol": w}) for w in (0.1, 0.3))
    assert not weak.notes and strong.mass_fraction == 0 and "injection_rate" in strong.notes[0]
