"""Condensates and captured CO2: their fluid, their flags, and that each has an answer."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.precision import TYPICAL, study_weights
from hydratelib.composition import make_feed

CONDENSATE = "CH4=0.7103;C2H6=0.1073;C3H8=0.0465;iC4=0.0146;nC4=0.0185;iC5=0.0082;nC5=0.0049;nC6=0.0107;C7+=0.0311;CO2=0.0322;N2=0.0157"  # noqa: E501
STREAM = "CO2=0.9412;N2=0.0267;H2=0.0112;Ar=0.0093;CH4=0.0069;O2=0.0047"
RANGES = {
    "condensate": {
        "CH4": (0.6, 0.85), "C2H6": (0.05, 0.11), "C3H8": (0.02, 0.06), "iC4": (0.005, 0.015), "nC4": (0.005, 0.02),
        "iC5": (0.002, 0.01), "nC5": (0.002, 0.01), "nC6": (0.003, 0.015), "C7+": (0.01, 0.08), "CO2": (0, 0.04),
    },
    "captured CO2": {
        "CO2": (0.9, 0.98), "Ar": (0.005, 0.015), "N2": (0, 0.04), "O2": (0, 0.01), "H2": (0, 0.015), "CO": (0, 0.002),
        "SO2": (0, 1e-4), "NO2": (0, 1e-4),
    },
}  # fmt: skip


@pytest.mark.parametrize("kind", RANGES)
def test_a_sweep_has_no_failure_and_is_mostly_ok(kind):
    random = np.random.default_rng(0)
    moles = {name: random.uniform(*limits, 3000) for name, limits in RANGES[kind].items()}
    gas = {name: amount / sum(moles.values()) for name, amount in moles.items()}
    found = hl.equilibrium(gas, p=random.uniform(1e6, 30e6, 3000))
    assert np.isfinite(found.T).all()
    assert found.ok.mean() >= 0.7


@pytest.mark.parametrize("gas", [CONDENSATE, STREAM])
def test_a_dense_curve_through_the_critical_region_is_smooth(gas):
    T = hl.equilibrium(gas, p=np.arange(50, 300, 0.1) * 1e5).T
    assert np.abs(np.diff(T, 2)).max() < 0.02


@pytest.mark.parametrize(("heavy", "theirs"), [("nC7", "Heptane"), ("nC8", "Octane"), ("nC10", "Decane")])
def test_the_dew_of_a_heavy_end_agrees_with_coolprop(heavy, theirs, request):
    """What a condensate does to the boundary is to dissolve the propane."""
    from CoolProp.CoolProp import PT_INPUTS, AbstractState

    fluid = AbstractState("HEOS", f"Methane&Propane&{theirs}")
    fluid.set_mole_fractions([0.9, 0.05, 0.05])
    fluid.update(PT_INPUTS, 3e6, 285)
    vapour = AbstractState("HEOS", f"Methane&Propane&{theirs}")
    vapour.set_mole_fractions(fluid.mole_fractions_vapor())
    vapour.specify_phase(5)  # gas
    vapour.update(PT_INPUTS, 3e6, 285)
    feed, _ = make_feed({"CH4": 0.9, "C3H8": 0.05, heavy: 0.05})
    ours = Joint().phases(feed, np.array([285.0]), np.array([3e6])).fugacity[0]
    assert ours[0] == pytest.approx(vapour.fugacity(0), rel=0.01)
    assert 0.91 < ours[1] / vapour.fugacity(1) < 1
    if heavy != "nC7":
        request.applymarker(pytest.mark.xfail(strict=True, reason="propane is up to 8 % low: see docs/models.md"))
    assert ours[1] == pytest.approx(vapour.fugacity(1), rel=0.05)  # worth 0.15 K


def test_a_plus_fraction_takes_its_molar_mass():
    def boundary(heavy):
        return hl.equilibrium({"CH4": 0.88, "C3H8": 0.06, heavy: 0.06}, p=20e6).T

    assert boundary("C7+ (198 g/mol)") == boundary("nC14") != boundary("C7+")
    assert boundary("Heptanes plus (MW 114)") == boundary("nC8")
    with pytest.raises(hl.InputError, match=r"cannot be the molar mass of C7\+"):
        boundary("C7+ (0.142)")


@pytest.mark.parametrize("p", [2e6, 5e6, 15e6])
def test_structure_h_cannot_compete_beside_propane(p):
    """Even with its best former as a neat liquid."""
    assert hl.equilibrium("CH4", p=p, promoter="MCH").structure == "sH"
    assert hl.equilibrium({"CH4": 0.95, "C3H8": 0.05}, p=p).T > hl.equilibrium("CH4", p=p, promoter="MCH").T


def test_argon_counts_as_oxygen_and_much_of_it_is_flagged():
    little, much = (hl.equilibrium({"CO2": 1 - share, "Ar": share}, p=10e6) for share in (0.01, 0.1))
    assert little.ok and little.T == hl.equilibrium({"CO2": 0.99, "O2": 0.01}, p=10e6).T
    assert "stand-in for Ar" in much.status


def test_the_released_weight_of_a_study_rests_on_its_own_scatter_alone():
    random, p = np.random.default_rng(0), np.geomspace(3, 30, 400)

    def study(name, scatter, offset=0.0):
        T = 265 + 8.5 * np.log(p) + offset + random.normal(0, scatter / 0.6745, len(p))  # 0.6745: the median of |z|
        return pd.DataFrame({"study": name, "gas": "CH4=1", "aqueous": "", "promoter": "", "T_K": T, "p_MPa": p})

    table = pd.concat([study("fine", TYPICAL / 2, 3), study("rough", 3 * TYPICAL), study("lone", 1)[:2]])
    weights = study_weights(table.reset_index(drop=True))
    assert weights.to_dict() == pytest.approx({"fine": 2, "rough": 1 / 3, "lone": 1}, rel=0.15)
    assert study_weights(table[table["study"] == "fine"])["fine"] == weights["fine"]
