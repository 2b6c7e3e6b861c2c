"""A flag follows from what an amount can do."""

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.physics.model import MATTERS

RICH = {"CH4": 0.9, "C2H6": 0.06, "C3H8": 0.04}


def with_some(gas, name, share):
    return {other: amount * (1 - share) for other, amount in gas.items()} | {name: share}


@pytest.mark.parametrize("gas", [{"CH4": 1.0}, RICH], ids=["methane", "rich"])
@pytest.mark.parametrize("name", ["neo-C5H12", "CO", "benzene", "mercaptans", "C2H4"])
def test_a_trace_is_ok_and_a_tenth_is_named(gas, name):
    trace, tenth = hl.equilibrium(with_some(gas, name, np.array([1e-5, 0.1])), p=5e6).status
    assert trace == "ok" and tenth.startswith("extrapolated") and name in tenth


@pytest.mark.parametrize("name", ["i-C5H12", "C6+", "C7+"])
def test_a_former_of_structure_h_is_named_in_a_lean_gas_alone(name):
    assert name in hl.equilibrium({"CH4": 0.9, name: 0.1}, p=5e6).status
    assert "structure H" not in hl.equilibrium(with_some(RICH, name, 0.1), p=5e6).status


def test_only_the_stand_in_that_matters_is_named():
    status = hl.equilibrium({"CH4": 0.98, "neoC5": 0.02, "Ar": 1e-5}, p=5e6).status
    assert "neo-C5H12" in status and "Ar" not in status


@pytest.mark.parametrize("name", ["neo-C5H12", "CO", "CH3SH", "propylene"])
def test_an_ok_stand_in_is_within_the_limit_of_a_gas_that_stays_out_of_the_cages(name):
    share, p = np.geomspace(1e-5, 0.1, 25), np.array([[3e5], [3e6], [2e7]])
    taken, inert = (hl.equilibrium(with_some(RICH, one, share), p=p) for one in (name, "He"))
    ok = taken.status == "ok"
    assert MATTERS / 3 < np.abs(taken.T - inert.T)[ok].max() < 1.1 * MATTERS


@pytest.mark.parametrize(
    ("given", "why"),
    [
        (lambda x: {"gas": "CH4", "aqueous": {"ethanol": x}}, "ethanol has no hydrate data"),
        (lambda x: {"gas": "CH4", "aqueous": {"methanol": 0.3, "NaCl": x / 2}}, "inhibitor together with salt"),
        (lambda x: {"gas": "CH4", "aqueous": {"THF": x}}, "H2 only"),
        (lambda x: {"gas": {"H2": 1 - x, "CH4": x}, "aqueous": {"THF": 0.19}}, "H2 only"),
        (lambda x: {"gas": {"H2": 1 - 9 * x, "He": 9 * x}, "aqueous": {"THF": 0.19}}, "H2 only"),
        (lambda x: {"gas": "H2", "aqueous": {"THF": 0.19, "NaCl": x / 2}}, "without other solutes"),
        (lambda x: {"gas": {"CH4": 1 - x, "CO2": x}, "promoter": "MCH"}, "MCH is validated"),
        (lambda x: {"gas": {"CH4": 1 - x, "Xe": x}, "p": 1e4}, "Xe is validated down to 240 K"),
        (lambda x: {"gas": {"CH4": 1 - x, "C3H8": x}, "p": 2e8}, "validated to 100 MPa"),
    ],
)
def test_what_is_unvalidated_is_flagged_by_its_amount(given, why):
    trace, much = hl.equilibrium(**{"p": 5e6} | given(np.array([1e-7, 0.1]))).status
    assert trace == "ok" and why in much


def test_ten_ppm_of_n_butane_is_ok():
    assert set(hl.equilibrium({"CH4": 1 - 1e-5, "n-C4H10": 1e-5}, p=[1e6, 5e6, 3e8]).status) == {"ok"}


def test_helium_over_thf_and_a_cold_root_are_not_ok():
    assert "ok" not in hl.equilibrium("He", p=[1e5, 5e6], aqueous={"THF": 0.19}).status
    assert np.isnan(hl.equilibrium("H2", T=150, aqueous={"THF": 0.19}).p)


@pytest.mark.parametrize("model", ["joint", "lattice_distortion:NRTL"])
def test_beside_ice_thf_hydrate_has_the_enthalpy_that_it_has_in_the_eutectic_solution(model):
    curve = hl.equilibrium("H2", p=5e6, aqueous={"THF": np.linspace(0.01, 0.05, 41)}, model=model)
    frozen = curve.phases == "I-H-V"
    assert 0 < frozen.sum() < 41
    assert curve.enthalpy[frozen] == pytest.approx(curve.enthalpy[~frozen][0], rel=0.02)


def test_a_trace_of_thf_leaves_the_enthalpy_on_ice_alone():
    curve = hl.equilibrium("CH4", p=1e6, aqueous={"THF": [0, 1e-9]})
    assert curve.enthalpy[1] == pytest.approx(curve.enthalpy[0], rel=1e-3)
