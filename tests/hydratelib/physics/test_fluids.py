from dataclasses import replace

import numpy as np
import pytest
import teqp
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI, iphase_gas
from thermo import (
    PRMIX,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVL,
    HeatCapacityGas,
    PropertyCorrelationsPackage,
)

from hydratekit.joint.fluid import tuned_cubic
from hydratekit.joint.phases import phases
from hydratelib.composition import make_feed
from hydratelib.core.constants import ATM, R
from hydratelib.core.roots import find_root
from hydratelib.physics import water
from hydratelib.physics.fluids.cubic import peng_robinson, srk
from hydratelib.physics.fluids.flash import flash, over_promoter

NAMES, X = ("CH4", "C3H8", "CO2"), np.array([[0.6, 0.3, 0.1]])


def one(value):
    return np.array([float(value)])


@pytest.mark.parametrize("eos", [srk(NAMES), peng_robinson(NAMES), tuned_cubic(NAMES)])
@pytest.mark.parametrize(("T", "p"), [(280, 1e6), (280, 3e7), (150, 1e5), (320, 4e8)])
def test_pressure_and_fugacity_are_derivatives_of_the_helmholtz_energy(eos, T, p):
    ln_phi, Z = eos.ln_phi(one(T), one(p), X)
    rho, h = p / (Z * R * T), 1e-30
    assert 1 + eos.helmholtz(one(T), rho * (1 + 1j * h), X).imag / h == pytest.approx(Z, rel=1e-8)
    for i, extra in enumerate(1j * h * np.eye(3)):
        n = 1 + 1j * h
        mu = (n * eos.helmholtz(one(T), rho * n, (X + extra) / n)).imag / h
        assert mu - np.log(Z) == pytest.approx(ln_phi[0, i], abs=1e-9)


@pytest.mark.parametrize(("eos", "backend", "tolerance"), [(peng_robinson, "PR", 1e-3), (srk, "SRK", 0.01)])
def test_cubics_against_coolprop(eos, backend, tolerance):
    """CoolProp's SRK has Soave's α, and ours that of Ballard & Sloan."""
    state = AbstractState(backend, "Methane&Nitrogen")
    state.set_mole_fractions([0.7, 0.3])
    state.specify_phase(iphase_gas)
    state.update(PT_INPUTS, 1e7, 280)
    ours = eos(("CH4", "N2")).fugacity(one(280), one(1e7), np.array([[0.7, 0.3]]))[0]
    assert ours == pytest.approx([state.fugacity(0), state.fugacity(1)], rel=tolerance)


@pytest.mark.parametrize(("gas", "fluid"), [("CH4", "Methane"), ("CO2", "CO2"), ("C2H6", "Ethane"), ("N2", "Nitrogen")])
@pytest.mark.parametrize(("T", "p"), [(276, 1.3e6), (288, 2.2e7), (297, 1.1e8), (311, 4.3e8)])
def test_corrected_fugacity_against_the_reference_equations(gas, fluid, T, p):
    state = AbstractState("HEOS", fluid)
    state.update(PT_INPUTS, p, T)
    assert phases(make_feed(gas)[0], one(T), one(p)).fugacity.item() == pytest.approx(state.fugacity(0), rel=0.01)


def test_natural_gas_is_closer_to_the_multifluid_model_than_plain_peng_robinson():
    z, T, rho = np.array([0.9, 0.06, 0.04]), 292.0, 6000.0
    model = teqp.build_multifluid_model(["Methane", "Ethane", "n-Propane"], teqp.get_datapath())
    p = rho * R * T * (1 + model.get_Ar01(T, rho, z))
    feed, _ = make_feed(dict(zip(("CH4", "C2H6", "C3H8"), z, strict=True)))
    true = z * p * model.get_fugacity_coefficients(T, rho * z)
    corrected = np.abs(phases(feed, one(T), one(p)).fugacity[0] / true - 1)
    plain = np.abs(peng_robinson(feed.gases).fugacity(one(T), one(p), feed.y)[0] / true - 1)
    assert (corrected < plain).all() and corrected[0] < 0.01


def test_flash_against_thermo():
    eos = replace(peng_robinson(NAMES), kij=tuned_cubic(NAMES).kij)
    critical = {"Tcs": eos.Tc.tolist(), "Pcs": eos.pc.tolist(), "omegas": eos.acentric.tolist()}
    constants = ChemicalConstantsPackage(**critical, MWs=[16.0, 44.1, 44.0], CASs=["74-82-8", "74-98-6", "124-38-9"])
    heat = [HeatCapacityGas(poly_fit=(50, 1000, [30.0]))] * 3
    gas, liquid = (
        kind(PRMIX, critical | {"kijs": eos.kij.tolist()}, HeatCapacityGases=heat) for kind in (CEOSGas, CEOSLiquid)
    )
    peer = FlashVL(
        constants, PropertyCorrelationsPackage(constants, HeatCapacityGases=heat, skip_missing=True), gas, liquid
    )
    splits = 0
    for T, p in [(280, 1e6), (280, 3e6), (280, 8e6), (280, 2e7), (220, 5e5), (220, 9e6), (300, 8.5e6)]:
        theirs, ours = peer.flash(T=T, P=p, zs=X[0].tolist()), flash(eos, one(T), one(p), X)
        assert ours.fugacity[0] == pytest.approx(theirs.phases[0].fugacities(), rel=1e-5)
        assert (ours.phases[0] == "L-V") == (theirs.phase_count == 2)
        splits += theirs.phase_count == 2
    assert splits >= 3


def test_flash_converges_near_a_critical_point():
    T = np.linspace(270, 290, 21)
    z = np.tile([0.3908, 0.0971, 0.0068, 0.5053], (21, 1))
    assert np.isfinite(flash(tuned_cubic(("C2H6", "n-C4H10", "n-C5H12", "H2")), T, 0 * T + 5.87e7, z).fugacity).all()


def test_vapour_over_the_promoter_has_the_given_composition_and_the_same_fugacities():
    eos, T, p = srk(("CH4", "H2", "MCH")), one(280), one(1e7)
    fugacity = over_promoter(eos, T, p, np.array([[0.25, 0.75]])).fugacity
    y = np.array([[0.25, 0.75, 0]])
    for _ in range(30):
        y = fugacity / (p * np.exp(eos.ln_phi(T, p, y / y.sum())[0]))
    assert y.sum() == pytest.approx(1, abs=1e-9)
    assert y[0, 1] / y[0, 0] == pytest.approx(3, rel=1e-9)


def test_ice_melts_at_273_15_kelvin():
    T = find_root(
        lambda T, _: water.ice_potential(T, one(ATM)) - water.liquid_potential(T, one(ATM)), one(260), 200, 300, 0.01
    )
    assert pytest.approx(273.15, abs=0.005) == T


@pytest.mark.parametrize(("p", "tolerance"), [(ATM, 0.005), (2e7, 0.05), (1e8, 0.3)])
def test_melting_line_of_the_joint_model_against_iapws(p, tolerance):
    import CoolProp

    feed, _ = make_feed({"He": 1.0})

    def gap(T, _):
        state = phases(feed, T, one(p))
        return state.ice - state.liquid

    expected = AbstractState("HEOS", "Water").melting_line(CoolProp.iT, CoolProp.iP, p)
    assert find_root(gap, one(260), 200, 300, 0.01) == pytest.approx(expected, abs=tolerance)


def test_liquid_water_under_pressure_against_iapws():
    state = phases(make_feed("He")[0], np.array([300.0, 300.0]), np.array([1e5, 5e8]))
    gibbs = PropsSI("Gmolar", "T", 300, "P", [1e5, 5e8], "Water")
    assert np.diff(state.liquid) * R * 300 == pytest.approx(np.diff(gibbs), rel=1e-3)
