"""One suite for the five models of water + THF, then each against another package where there is one."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import teqp
import thermo
from CoolProp.CoolProp import PropsSI

import hydratelib as hl
from hydratelib.core.constants import ATM, R
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.ghorbanzadeh.liquids import ALL_LIQUIDS, LIQUIDS
from hydratelib.papers.ghorbanzadeh.liquids.base import COMPONENTS
from hydratelib.papers.ghorbanzadeh.liquids.fit import (
    aapd,
    bubble_errors,
    fit_binary,
    fit_dptg,
    fit_saft,
    reference_saturation,
    saturation_errors,
)
from hydratelib.papers.ghorbanzadeh.liquids.nrtl import nrtl_ln_gamma
from hydratelib.papers.ghorbanzadeh.liquids.saft import SAFT, contact, hard_sphere, unequal_spheres

every_model = pytest.mark.parametrize("liquid", ALL_LIQUIDS.values(), ids=list(ALL_LIQUIDS))
every_eos = pytest.mark.parametrize("liquid", list(LIQUIDS.values())[1:], ids=list(LIQUIDS)[1:])
X, T_FIT = np.array([0.01, 0.0556, 0.3, 0.7, 0.95]), np.linspace(280, 350, 8)
BOTH = np.column_stack([1 - X, X])
WATER, THF = parameters("species")["H2O"], parameters("liquids")["THF"]
TC, PC, OMEGA = ([WATER[key], THF[key]] for key in ("Tc", "pc", "acentric"))


@every_model
@pytest.mark.parametrize("p", [ATM, 1e8])
def test_gibbs_duhem(liquid, p):
    slope = (liquid.ln_gamma(280, p, X + 1e-5) - liquid.ln_gamma(280, p, X - 1e-5)) / 2e-5
    assert (BOTH * slope).sum(axis=1) == pytest.approx(0, abs=1e-4)


@every_model
def test_pure_limits(liquid):
    assert liquid.ln_gamma(290, ATM, [1e-9, 1 - 1e-9]).diagonal() == pytest.approx(0, abs=1e-8)
    assert liquid.fugacity(290, ATM, 0)[1] == 0
    true = [reference_saturation(name, 330.0)[0] for name in COMPONENTS]
    assert liquid.bubble_point(330, [0, 1])[0] == pytest.approx(true, rel=0.15)


@every_model
def test_fugacity_is_the_derivative_of_the_gibbs_energy(liquid):
    def gibbs(water, thf):
        return water * np.log(liquid.fugacity(285, 1e7, thf / (water + thf)))[:, 0] + thf * np.log(
            liquid.fugacity(285, 1e7, thf / (water + thf))[:, 1]
        )

    slope = (gibbs(1 - X, X + 1e-6) - gibbs(1 - X, X - 1e-6)) / 2e-6
    assert slope == pytest.approx(np.log(liquid.fugacity(285, 1e7, X)[:, 1]), abs=1e-4)


@every_eos
def test_fugacity_against_differences_of_the_helmholtz_energy(liquid):
    T, p = 0 * X + 285, 0 * X + 1e7
    rho = liquid.density(T, p, BOTH)

    def energy(n):
        total = n.sum(axis=1)
        return total * liquid.helmholtz(T, rho * total, n / total[:, None])

    mu = np.column_stack([(energy(BOTH + d) - energy(BOTH - d)) / 2e-6 for d in 1e-6 * np.eye(2)])
    assert BOTH * (rho * R * T)[:, None] * np.exp(mu) == pytest.approx(liquid.fugacity(285, 1e7, X), rel=1e-6)


@every_eos
@pytest.mark.parametrize(("T", "p"), [(250, 1e3), (300, ATM), (350, 1e8)])
def test_the_liquid_root_is_the_densest(liquid, T, p):
    T, p = 0 * X + T, 0 * X + p
    rho, limit = liquid.density(T, p, BOTH), liquid.close_packing(T, BOTH)
    assert liquid.pressure(T, rho, BOTH) == pytest.approx(p, abs=1)
    for share in np.linspace(0.001, 0.99, 30):
        assert (liquid.pressure(T, rho + share * (limit - rho), BOTH) > p).all()
    assert liquid.density(T, 0 * p + 10, BOTH, vapour=True) == pytest.approx(10 / (R * T), rel=1e-3)


def test_nrtl_against_thermo():
    ours = LIQUIDS["NRTL"]
    taus = [[0, ours.dg12 / R / 290], [ours.dg21 / R / 290, 0]]
    theirs = thermo.NRTL_gammas([0.8, 0.2], taus, [[0, ours.alpha], [ours.alpha, 0]])
    assert np.exp(ours.ln_gamma(290, ATM, 0.2)) == pytest.approx(theirs)


def test_peng_robinson_against_thermo():
    k = LIQUIDS["PR"].k12
    theirs = thermo.PRMIX(T=290, P=5e6, Tcs=TC, Pcs=PC, omegas=OMEGA, zs=[0.8, 0.2], kijs=[[0, k], [k, 0]])
    assert LIQUIDS["PR"].fugacity(290, 5e6, 0.2) == pytest.approx(theirs.fugacities_l, rel=1e-7)


def test_peng_robinson_energy_against_teqp():
    k, x = LIQUIDS["PR"].k12, np.array([0.8, 0.2])
    theirs = teqp.canonical_PR(TC, PC, OMEGA, np.array([[0, k], [k, 0]])).get_Ar00(290, 3e4, x)
    assert LIQUIDS["PR"].helmholtz(np.array([290.0]), np.array([3e4]), x[None]) == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize("i", [0, 1])
def test_prsv_against_thermo(i):
    kappa1 = parameters("liquids")["PRSV"][f"kappa1_{COMPONENTS[i]}"]
    theirs = thermo.PRSV(T=290, P=5e6, Tc=TC[i], Pc=PC[i], omega=OMEGA[i], kappa1=kappa1)
    assert LIQUIDS["PRSV-WS"].fugacity(290, 5e6, i)[i] == pytest.approx(theirs.fugacity_l, rel=1e-6)


def test_wong_sandler_has_the_excess_energy_of_nrtl_at_infinite_pressure():
    ws, T = LIQUIDS["PRSV-WS"], 0 * X + 290
    a, b = ws.pure(T)
    excess = (ws.mix(T, BOTH)[0] - (BOTH * a / b).sum(axis=1) / (R * T)) * -0.623225
    assert excess == pytest.approx((BOTH * nrtl_ln_gamma(BOTH, ws.tau21, ws.tau12, ws.alpha)).sum(axis=1), rel=1e-5)


def test_dptg_has_its_critical_point_where_it_should():
    T, x, rho = np.full(3, TC[1]), np.tile([0.0, 1.0], (3, 1)), 3 * PC[1] / (R * TC[1])
    assert LIQUIDS["DPTG"].pressure(T, rho * np.array([0.99, 1, 1.01]), x) == pytest.approx(PC[1], rel=2e-5)


def test_only_the_mended_sign_makes_eq_17_the_integral_of_eq_23():
    xi = np.array([0.1, 0.3, 0.5])
    expected = 4 * np.pi * np.sqrt(2) / 6 * contact(xi)
    assert hard_sphere(xi + 1e-30j).imag / 1e-30 == pytest.approx(expected, rel=0.01)
    assert (hard_sphere(xi + 1e-30j, printed_sign=True).imag / 1e-30 / expected > 1.03).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", COMPONENTS)
def test_table_1_against_the_reference_equations(name):
    saft = LIQUIDS["GV-SSAFT"]
    errors = np.abs(saturation_errors(saft, name, T_FIT))
    assert (errors.max(axis=1) < [0.06, 0.03]).all()
    assert saturation_errors(replace(saft, printed_sign=True), name, T_FIT)[0].min() > 0.3
    assert np.abs(saturation_errors(fit_saft(saft, name, T_FIT), name, T_FIT)).sum() < errors.sum() / 2


def test_unequal_spheres_of_carnahan_and_starling_are_boubliks():
    amounts, d = BOTH * [1.85, 3.4], np.tile([0.55, 0.8], (len(X), 1))
    z0, z1, z2, z3 = ((amounts * d**power).sum(axis=1) * 0.4 / (amounts * d**3).sum(axis=1) for power in range(4))
    energy, g = unequal_spheres(z3, (4 * z3 - 3 * z3**2) / (1 - z3) ** 2, (1 - z3 / 2) / (1 - z3) ** 3, amounts, d)
    boublik = 3 * z1 * z2 / (1 - z3) + z2**3 / (z3 * (1 - z3) ** 2) + (z2**3 / z3**2 - z0) * np.log(1 - z3)
    assert energy == pytest.approx(boublik / z0)
    half = d.T / 2
    assert pytest.approx(1 / (1 - z3) + 3 * half * z2 / (1 - z3) ** 2 + 2 * (half * z2) ** 2 / (1 - z3) ** 3) == g.T


def test_the_two_hard_sphere_rules_agree_for_pure_fluids_only():
    aware, one = (SAFT(size_aware=rule).fugacity(298.15, ATM, [0, 1, 0.01]) for rule in (True, False))
    assert aware[:2] == pytest.approx(one[:2])
    assert one[2, 1] > 2 * aware[2, 1]


def test_only_the_size_aware_rule_gives_back_the_printed_k12_and_deviation():
    points = pd.read_csv(DATA / "measurements/thf_bubble_points.csv")

    def deviation(**fields):
        return aapd(SAFT(**fields).bubble_point(points.T_K, points.x_THF)[0], 1e6 * points.p_MPa)

    assert deviation(k12=-0.115) > deviation() < deviation(k12=-0.125)
    assert deviation() == pytest.approx(9, abs=1)
    assert deviation(size_aware=False) > 20


def test_a_pickle_keeps_its_hard_sphere_rule():
    unnamed = SAFT()
    del unnamed.__dict__["size_aware"]
    assert [pickle.loads(pickle.dumps(model)).size_aware for model in (SAFT(), unnamed)] == [True, False]


@pytest.mark.parametrize(("i", "fluid"), [(0, "Water"), (1, "Tetrahydrofuran")])
def test_poynting_term_against_the_reference_equations(i, fluid):
    p = np.array([ATM, 15e6])
    rise = np.diff(np.log(ALL_LIQUIDS["NRTL-Poynting"].fugacity(282, p, i)[:, i]))
    assert rise == pytest.approx(np.diff(PropsSI("Gmolar", "T", 282, "P", p, fluid)) / (R * 282), rel=0.01)


@every_model
def test_tangent_plane_finds_the_gap_of_the_convex_hull(liquid):
    left, right = liquid.miscibility_gap(276.0)
    x = np.array([0.97 * left, 1.03 * left, (left + right) / 2, 1 - 1.1 * (1 - right), 1 - 0.9 * (1 - right)])
    assert liquid.splits(0 * x + 276, 0 * x + ATM, x).tolist() == [False, True, True, True, False]


@pytest.mark.slow
def test_shipped_dptg_functions_are_what_the_fit_gives():
    fitted = fit_dptg(np.linspace(280, 500, 12), degrees=(1, 1))
    assert np.array(fitted.shapes) == pytest.approx(np.array(LIQUIDS["DPTG"].shapes), abs=1e-3)


def test_the_quoted_values_are_chemseps():
    from thermo.interaction_parameters import IPDB

    quoted, pair = parameters("liquids")["ChemSep NRTL"], ["109-99-9", "7732-18-5"]
    theirs = R * np.array(IPDB.get_ip_asymmetric_matrix("ChemSep NRTL", pair, "bij"))
    assert [quoted["dg12"], quoted["dg21"]] == pytest.approx([theirs[0, 1], theirs[1, 0]], rel=1e-4)


def test_thf_as_component_1_of_nrtl_is_nearer_the_bubble_points():
    points, nrtl = pd.read_csv(DATA / "measurements/thf_bubble_points.csv"), LIQUIDS["NRTL"]
    exchanged = replace(nrtl, dg12=nrtl.dg21, dg21=nrtl.dg12)
    assert np.abs(bubble_errors(nrtl, points)).mean() < np.abs(bubble_errors(exchanged, points)).mean() / 2


def test_prsv_meets_the_vapour_pressure_of_thf_with_chemseps_critical_point():
    assert np.abs(saturation_errors(LIQUIDS["PRSV-WS"], "THF", T_FIT)[0]).max() < 0.01


@pytest.mark.parametrize("name", ["PR", "PRSV-WS", "DPTG"])
def test_a_pickle_keeps_its_critical_point(name):
    unnamed = replace(LIQUIDS[name])
    del unnamed.__dict__["thf"]
    assert [pickle.loads(pickle.dumps(model)).thf[1] for model in (LIQUIDS[name], unnamed)] == [5.19e6, 5304440]


def test_miscibility_gap_has_equal_fugacities_at_its_ends():
    ends = LIQUIDS["PR"].fugacity(298.15, ATM, LIQUIDS["PR"].miscibility_gap(298.15))
    assert ends[0] == pytest.approx(ends[1], rel=5e-3)
    assert LIQUIDS["NRTL"].miscibility_gap(320.0) is None


@pytest.mark.parametrize(
    ("name", "change"), [("PR", {"k12": -0.25}), ("NRTL", {"dg12": 5000.0, "dg21": 5500.0, "alpha": 0.45})]
)
def test_binary_fit_recovers_parameters_from_a_file(write, name, change):
    x = np.linspace(0, 1, 9)
    table = pd.DataFrame(
        {"T (K)": 320, "x_THF": x, "p (kPa)": replace(LIQUIDS[name], **change).bubble_point(320, x)[0] / 1e3}
    )
    fitted, deviation = fit_binary(LIQUIDS[name], hl.read_table(write(table.to_csv(index=False)), "solution"))
    assert {key: getattr(fitted, key) for key in change} == pytest.approx(change, rel=1e-3)
    assert deviation < 0.01


@pytest.mark.parametrize("wrong", [{"x_THF": [0.1, 0.5, 1.5]}, {"T_K": [300, 300, 50]}])
def test_binary_fit_refuses_impossible_rows(wrong):
    with pytest.raises(hl.InputError, match="row 2"):
        fit_binary(LIQUIDS["PR"], pd.DataFrame({"T_K": 300, "p_MPa": 0.02, "x_THF": [0.1, 0.5, 0.9]} | wrong))
