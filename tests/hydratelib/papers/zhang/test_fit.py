from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import hydratelib as hl
from hydratelib.core.constants import T0, R
from hydratelib.core.parameters import DATA
from hydratelib.papers.zhang.langmuir_sets import FIXED_SETS, lee_holder, munck
from hydratelib.papers.zhang.model import Zhang
from hydratelib.physics.reference import ReferenceState, linear_reference, usual_reference

T = np.array([255.0, 260, 265, 269, 274, 276, 277, 278])


def own_curve(guest, structure, constants, dmu0, above, below):
    return hl.equilibrium(guest, T=T, model=Zhang.linear(guest, structure, constants, dmu0, above, below, (0, 400))).p


def test_reference_state_is_the_integral_of_its_enthalpy():
    state = ReferenceState(1264, -4858, -38, 0.14, 4.6e-6)
    heat = quad(lambda t: (-4858 - 38 * (t - T0) + 0.07 * (t - T0) ** 2) / t**2, T0, 295)[0]
    assert state.potential(np.array(295.0), 1e7) == pytest.approx((1264 / T0 - heat + 46 / 295) / R)
    assert np.diff(
        linear_reference("sI", 1264, 1200, False).potential(np.array([270.0, 280, 290]), 0), 2
    ) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("gas", "T", "p_MPa"), [("CH4", 273.2, 2.720), ("CH4", 283.2, 7.461)])
def test_munck_constants_against_an_independent_implementation(gas, T, p_MPa):
    """That one has SRK gas and a constant Δcp, hence the tolerance."""
    model = Zhang(gas, "sI", munck, *(usual_reference("sI", 1264, 1151, ice) for ice in (True, False)))
    assert hl.equilibrium(gas, T=T, model=model).p == pytest.approx(p_MPa * 1e6, rel=0.06)


@pytest.mark.parametrize(
    ("guest", "structure", "name", "dmu0"),
    [
        ("CH4", "sI", "klauda_sandler", 1950),
        ("CO2", "sI", "munck", 1250),
        ("C3H8", "sII", "ballard_sloan", 900),
        ("Ar", "sII", "klauda_sandler", 1100),
    ],
)
def test_known_values_are_recovered_from_a_models_own_curve(guest, structure, name, dmu0):
    p = own_curve(guest, structure, FIXED_SETS[name], dmu0, 1700, 1300)
    found = hl.extract_reference(guest, structure, T, p, constants=name)
    assert (found.dmu0.value, found.dh0_above.value, found.dh0_below.value) == pytest.approx(
        (dmu0, 1700, 1300), abs=1e-3
    )
    assert found.dcp_above.value == pytest.approx(2 * (1700 - 6010) / T0, rel=1e-6)
    assert hl.equilibrium(guest, T=T, model=found.model()).p == pytest.approx(p, rel=1e-7)


def test_lee_holder_loop_finds_the_reference_state_behind_the_radii():
    p = own_curve("CH4", "sI", partial(lee_holder, dmu0=1850.0), 1850, 1600, 1600)
    assert hl.extract_reference("CH4", "sI", T, p, constants="lee_holder").dmu0.value == pytest.approx(1850, abs=1e-3)


def test_confidence_intervals_hold_95_per_cent():
    p, rng = own_curve("CH4", "sI", munck, 1264, 1200, 1200), np.random.default_rng(3)
    fits = [
        hl.extract_reference("CH4", "sI", T, p * rng.lognormal(0, 0.005, len(T)), constants=munck) for _ in range(200)
    ]
    assert 0.9 < np.mean([abs(fit.dh0_above.value - 1200) < fit.dh0_above.margin for fit in fits]) < 0.99


def test_measured_methane_gives_klauda_and_sandlers_value():
    rows = hl.read_table(DATA / "measurements/equilibria.csv").query(
        "gas == 'CH4=1' and source == 'deaton1946' and aqueous == ''"
    )
    found = hl.extract_reference("CH4", "sI", rows.T_K, rows.p_MPa * 1e6)
    assert found.dmu0.value == pytest.approx(1931.2, abs=45)
    assert found.suspicions() == []


def test_signs_of_suspect_data():
    def signs(*values):
        return " ".join(
            hl.extract_reference("CH4", "sI", T, own_curve("CH4", "sI", munck, *values), constants="munck").suspicions()
        )

    assert signs(1264, 1200, 1200) == ""
    assert "mismatch" in signs(1264, 1200, 2400)
    assert "outlying Δμ0" in signs(500, 1200, 1200)


def test_faulty_points_are_named():
    with pytest.raises(hl.InputError, match=r"above the ice point \(rows 1, 2\)"):
        hl.extract_reference("CH4", "sI", [275, 280], [3e6, 5e6])
    with pytest.raises(hl.InputError, match="row 3: labelled ice, but above"):
        hl.extract_reference("CH4", "sI", [260, 265, 278], [1.7e6, 2e6, 4e6], phases=["I-H-V"] * 3)
    with pytest.raises(hl.InputError, match="row 1: labelled liquid water, but below"):
        hl.extract_reference("CH4", "sI", [260, 275, 278], [1.7e6, 3e6, 4e6], phases=["Lw-H-V"] * 3)
    with pytest.raises(hl.InputError, match="row 17: CO2 is liquid"):
        hl.extract_reference("CO2", "sI", pd.Series([275, 280, 283.5], [11, 12, 17]), [1.6e6, 2.9e6, 9e6])
    with pytest.raises(hl.InputError, match="none for Xe"):
        hl.extract_reference("Xe", "sI", [275, 280, 285], [2e5, 3e5, 5e5])


def test_one_side_is_enough():
    found = hl.extract_reference("CH4", "sI", [260, 275, 280, 285], [1.7e6, 3.1e6, 5.2e6, 8.9e6])
    assert np.isnan(found.dh0_below.value) and np.isfinite(found.dh0_above.value)
    assert "below the ice point (row 1)" in found.notes[0]


def test_the_usual_form_needs_a_liquid_line():
    with pytest.raises(hl.InputError, match="liquid line"):
        hl.extract_reference("CH4", "sI", [260, 265, 270], [1.7e6, 2e6, 2.3e6]).usual_model()


@pytest.mark.parametrize("factor", [0, 1, 3])
def test_the_usual_form_recovers_a_lattice_with_its_heat_capacity(factor):
    lattice = ReferenceState(1264, -4858, -38.12 * factor, 0.141 * factor, 4.6e-6)
    T = np.linspace(274, 295, 6)
    p = hl.equilibrium("CH4", T=T, model=Zhang("CH4", "sI", munck, usual_reference("sI", 1264, 1151, True), lattice)).p
    found = hl.extract_reference("CH4", "sI", T, p, constants=munck).usual_model(factor).liquid
    assert (found.dmu0, found.dh0, found.dcp) == pytest.approx((1264, -4858, lattice.dcp), abs=1e-2)
