"""A user's own guest, promoter and inhibitor. Known species are hidden under other names, and then predicted."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import hydratelib as hl
from hydratelib.compendium import quoted_points
from hydratelib.core.parameters import ROOT
from hydratelib.papers.khan import Khan

PROPANE = hl.Species("my guest", Tc=369.9, pc=4.25e6, omega=0.152, molar_mass=0.0441)
GLYCOL = hl.Species("DEG", molar_mass=0.06207)  # in truth MEG
HEAVY = hl.Species("trans-1,4-something", molar_mass=0.0982, density=770)  # in truth MCH
POINTS, INHIBITED = quoted_points("measurements/equilibria"), quoted_points("measurements/inhibitors")
OWN = POINTS.query("gas == 'C3H8=1' and aqueous == '' and phases == 'Lw-H-V'")
MEG = INHIBITED[INHIBITED.aqueous.str.startswith("MEG") & (INHIBITED.gas == "CH4=1")]
SH = quoted_points("published/khan_table5").query("gas == 'CH4=1'")
KEPT = SH.drop(SH.index[1])
T, P = OWN.T_K.to_numpy(), OWN.p_MPa.to_numpy() * 1e6
MIXTURE = {"CH4": 0.9, "my guest": 0.1}


@pytest.fixture(scope="module")
def guest():
    return hl.fit_guest(PROPANE, "sII", T=T, p=P)


@pytest.fixture(scope="module")
def solute():
    w = MEG.aqueous.str.removeprefix("MEG=").astype(float)
    return hl.fit_solute(GLYCOL, mass_fraction=w, T=MEG.T_K, p=MEG.p_MPa * 1e6, gas="CH4")


@pytest.fixture(scope="module")
def promoter():
    return hl.fit_guest(HEAVY, "sH", T=KEPT.T_K, p=KEPT.p_MPa * 1e6, gas="CH4")


def test_a_guest_meets_its_points_and_predicts_a_mixture(guest):
    alone = hl.equilibrium("my guest", p=P, model=guest.model())
    assert guest.ok and alone.ok.all() and np.abs(alone.T - T).mean() < 0.2
    np.testing.assert_allclose(alone.T - T, guest.points.residual_K, atol=0.01)
    mixed, real = hl.equilibrium(MIXTURE, p=2e6, model=guest.model()), hl.equilibrium("CH4=0.9;C3H8=0.1", p=2e6)
    assert (
        abs(mixed.T - real.T) < 1 and mixed.T_low < real.T < mixed.T_high and "not fitted in this gas" in mixed.status
    )
    assert mixed.occupancy["large"]["my guest"] > 0.9 and "occupancy_large_my guest" in mixed.to_frame()
    assert all(word in repr(guest) for word in ("core", "Henry", "k_ij", "cannot tell σ from ε"))
    assert (guest.to_frame().standard_error > 0).all() and hl.plot(guest).get_xlabel() == "T / K"


def test_a_guest_is_ok_only_where_it_was_fitted_or_does_not_matter(guest):
    def status(gas, **given):
        return hl.equilibrium(gas, **given, model=guest.model()).status

    assert "span" in status("my guest", T=260.0) and "end at" in status("my guest", p=5e7)
    assert status("my guest", T=275.0, aqueous={"NaCl": 0.02}) == "ok"
    assert status({"CH4": 1, "my guest": 1e-7}, p=5e6) == "ok"
    assert hl.equilibrium("CO2", p=2e6, model=guest.model()).to_frame().equals(hl.equilibrium("CO2", p=2e6).to_frame())


def test_a_fit_to_a_mixture_recovers_a_known_potential():
    known = replace(PROPANE, kihara=(0.7e-10, 3.38e-10, 195.0))
    gas, p = (
        {"CH4": [0, 0, 0.9, 0.9, 0.99, 0.99], "my guest": [1, 1, 0.1, 0.1, 0.01, 0.01]},
        [2e5, 4e5, 1e6, 9e6, 3e6, 9e6],
    )
    made = hl.equilibrium(gas, p=p, model=hl.get_model().replace(species=[known]))
    fit = hl.fit_guest(replace(PROPANE, core=0.7e-10), made.structure, made.T, p, gas=gas)
    assert (abs(fit.to_frame().value - [3.38, 195]) < fit.to_frame().standard_error).all()
    assert hl.equilibrium({"CH4": 0.95, "my guest": 0.05}, p=4e6, model=fit.model()).ok


def test_a_promoter_predicts_a_point_left_out(promoter):
    found = hl.equilibrium("CH4", p=SH.p_MPa[1:2] * 1e6, promoter=HEAVY.name, model=promoter.model())
    assert np.abs(found.T - SH.T_K[1:2]).max() < 0.3 and found.ok[0] and (found.structure == "sH").all()
    assert "not fitted in this gas" in hl.equilibrium("N2", T=286.0, promoter=HEAVY.name, model=promoter.model()).status
    with pytest.raises(hl.InputError, match="Give it as `promoter`"):
        hl.equilibrium(HEAVY.name, p=1e6, model=promoter.model())


@pytest.mark.slow
@pytest.mark.parametrize("base", ["joint", "khan"])
def test_a_promoter_with_a_critical_point(base, tmp_path):
    twin = hl.Species("neohexane", Tc=572.19, pc=3.4714e6, omega=0.235, molar_mass=0.0982)
    fit = hl.fit_guest(twin, "sH", SH.T_K, SH.p_MPa * 1e6, gas="CH4", model=base)
    fit.save(tmp_path / "fit.json")
    point = hl.equilibrium("CH4", p=SH.p_MPa.iloc[1] * 1e6, promoter="2,2-dimethylbutane", model=tmp_path / "fit.json")
    assert fit.ok and point.ok and abs(point.T - SH.T_K.iloc[1]) < 0.3


def test_a_solute_fitted_to_methane_predicts_other_gases_and_the_dose(solute):
    for gas in ("CO2", "C2H6"):
        own = hl.equilibrium(gas, p=1e6, aqueous="20 wt% diethylene glycol", model=solute.model())
        assert own.ok and pytest.approx(own.T, abs=0.5) == hl.equilibrium(gas, p=1e6, aqueous={"MEG": 0.2}).T
    dose, real = (hl.inhibitor_dose("CH4", name, T=277, p=1e7, model=solute.model()) for name in ("DEG", "MEG"))
    assert dose.ok and dose.mass_fraction == pytest.approx(real.mass_fraction, abs=0.01)
    assert dose.mass_fraction_high > dose.mass_fraction
    assert "stronger than" in hl.equilibrium("CH4", p=1e7, aqueous={"DEG": 0.6}, model=solute.model()).status
    assert "other solutes" in hl.equilibrium("CH4", p=1e7, aqueous="DEG=0.3;NaCl=0.1", model=solute.model()).status
    with pytest.raises(hl.InputError, match="volatility"):
        hl.injection_rate("CH4", "DEG", T=277, p=1e7, gas_flow=500, water_flow=0.1, model=solute.model())


@pytest.mark.parametrize(
    ("name", "fluid", "mass", "ions", "most"),
    [("MEG", "MEG", 0.06207, 1, 0.5), ("methanol", "MMA", 0.03204, 1, 0.5), ("NaCl", "MNA", 0.05844, 2, 0.2)],
)
def test_freezing_points_are_ok_only_where_they_are_right(name, fluid, mass, ions, most):
    w = np.linspace(0.1, 1, 10) * most
    frozen = [PropsSI("T_freeze", "T", 290, "P", 1e5, f"INCOMP::{fluid}[{share}]") for share in w]
    fit = hl.fit_solute(hl.Species("hidden", molar_mass=mass, ions=ions), w, frozen)
    own = hl.equilibrium("CH4", p=1e7, aqueous={"hidden": w}, model=fit.model())
    real = hl.equilibrium("CH4", p=1e7, aqueous={name: w}).T
    assert own.ok[0] and "freezing points" in own.status[-1]
    assert np.abs(own.T - real)[own.ok].max() < 0.5 and (real < own.T_high).all()


def test_new_species_serve_the_other_calls(guest, solute):
    model = guest.model().replace(species=[guest.species, solute.species])
    given = {"water": 2, "T": 277.0, "p": 5e6}
    own = hl.hydrate_amount(MIXTURE, **given, aqueous={"DEG": 0.1}, model=model)
    real = hl.hydrate_amount("CH4=0.9;C3H8=0.1", **given, aqueous={"MEG": 0.1})
    assert own.conversion == pytest.approx(real.conversion, rel=0.1)
    own = hl.injection_rate(MIXTURE, "MEG", T=277, p=5e6, gas_flow=500, water_flow=0.1, model=model)
    real = hl.injection_rate("CH4=0.9;C3H8=0.1", "MEG", T=277, p=5e6, gas_flow=500, water_flow=0.1)
    assert own.rate == pytest.approx(real.rate, rel=0.1)
    site = {"water_depth": 1000, "T": 277, "gradient": 0.04}
    assert hl.sediment_zone(MIXTURE, **site, model=model).base > hl.sediment_zone("CH4", **site).base
    assert hl.water_content(MIXTURE, T=300, p=5e6, model=model).mole_fraction > 0
    assert hl.solubility(MIXTURE, T=300, p=5e6, model=model).status != "ok"
    assert len(hl.quadruple_points("my guest", p_range=(1e5, 1e6), model=model).T) == 2


def test_a_species_lives_in_its_model(guest):
    krypton = replace(PROPANE, name="krypton")
    before = hl.equilibrium("CH4=0.9;Kr=0.1", p=2e6)
    first, second = (hl.fit_guest(krypton, "sII", T + shift, P).model() for shift in (0, 2))
    answers = [hl.equilibrium("Kr", p=3e5, model=model).T for model in (first, second, first)]
    assert answers[0] == answers[2] == pytest.approx(answers[1] - 2, abs=0.1)
    assert not hl.equilibrium("CH4=0.9;Kr=0.1", p=2e6, model=first).notes
    assert hl.equilibrium("CH4=0.9;Kr=0.1", p=2e6).to_frame().equals(before.to_frame()) and before.notes
    with pytest.raises(hl.InputError, match="not known"):
        hl.equilibrium("my guest", p=3e5)
    with pytest.raises(hl.InputError, match="fit_solute"):
        hl.equilibrium("CH4", p=3e6, aqueous={"DEG": 0.1})


def test_a_fit_pickles_and_saves_with_its_base(guest, solute, promoter, tmp_path):
    old = hl.get_model(ROOT / "tests/saved/v1_guest.json")
    dissolving = replace(guest.species, henry={273: 2e9, 283: 3e9}, kij={"methane": 0.01})
    model = old.replace(species=[dissolving, solute.species, promoter.species])
    question = {"gas": MIXTURE, "p": [2e6, 9e6], "aqueous": {"DEG": 0.2}, "promoter": HEAVY.name}
    for base in (model, model.replace(fluid="SRK")):
        fit = replace(solute, base=base.replace(species=[dissolving, promoter.species]))
        fit.save(path := tmp_path / "fit.json")
        assert json.loads(path.read_text())["version"] == 3
        expected = hl.equilibrium(**question, model=base).to_frame()
        for reopened in (path, pickle.loads(pickle.dumps(fit)).model()):
            pd.testing.assert_frame_equal(hl.equilibrium(**question, model=reopened).to_frame(), expected, rtol=1e-5)
    with pytest.raises(hl.InputError, match="its fluid is your own"):
        replace(solute, base=Khan().replace(fluid=lambda feed, T, p: None)).save(path)


def test_points_that_do_not_suit_the_structure_are_doubted():
    fit = hl.fit_guest(PROPANE, "sI", T, P)
    assert "do not suit sI" in fit.status and not hl.equilibrium("my guest", p=P[0], model=fit.model()).ok


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: hl.fit_guest(PROPANE, "sII", T[:2], P[:2]), "needs 3 different points"),
        (lambda: hl.fit_guest(PROPANE, "sII", [275] * 5, [2e5] * 5), "and has 1"),
        (lambda: hl.fit_guest(PROPANE, "sII", T - 273.15, P), "kelvin"),
        (lambda: hl.fit_guest(PROPANE, "sII", T, P / 1e6), "in Pa"),
        (lambda: hl.fit_guest(PROPANE, "sII", T, P / 1e3), "in Pa"),
        (lambda: hl.fit_guest(PROPANE, "sII", T, P[:-1]), "shapes"),
        (lambda: hl.fit_guest(PROPANE, "sIII", T, P), "structure"),
        (lambda: hl.fit_guest("propane", "sII", T, P), "has parameters for C3H8"),
        (lambda: hl.fit_guest(HEAVY, "sH", T, P), "help `gas`"),
        (lambda: hl.fit_guest(HEAVY, "sH", SH.T_K, SH.p_MPa * 1e3, gas="CH4"), "in Pa"),
        (lambda: hl.fit_guest(replace(PROPANE, kij={"methan": 0.1}), "sII", T, P), "kij: 'methan'"),
        (lambda: hl.fit_guest(replace(PROPANE, kij={"water": 0.1}), "sII", T, P), "kij: 'water'"),
        (lambda: hl.fit_guest(replace(PROPANE, Tc=209), "sII", T, P, gas="CH4"), "no promoter"),
        (lambda: hl.fit_guest(PROPANE, "sII", T, P, model="klauda_sandler"), "klauda_sandler"),
        (lambda: hl.fit_solute(replace(GLYCOL, name="MeOH"), [0.1, 0.2, 0.3], [270, 265, 260]), "for methanol"),
        (lambda: hl.fit_solute(GLYCOL, [10, 20, 30], [270, 265, 260]), "20 % is 0.2"),
        (lambda: hl.fit_solute(GLYCOL, [0.1, 0.2, 0.3], [283, 280, 277]), "no solution"),
        (lambda: hl.fit_solute(GLYCOL, [0.1, 0.2, 0.3], [283, 280, 277], [10, 10, 10], gas="CH4"), "in Pa"),
        (lambda: hl.fit_solute(GLYCOL, [0.1, 0.2, 0.3], [283, 280, 277], 1e7), "give both"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(hl.InputError, match=message):
        attempt()


def test_points_at_which_the_guest_does_nothing_widen_no_range():
    methane = hl.equilibrium("CH4", T=298.0).p
    y = np.append(np.ones(len(T)), 0)
    fit = hl.fit_guest(PROPANE, ["sII"] * len(T) + ["sI"], [*T, 298], [*P, methane], gas={"my guest": y, "CH4": 1 - y})
    assert fit.species.T_range == (T.min(), T.max()) and fit.species.p_max == P.max()
    idle = hl.fit_guest(HEAVY, "sH", T, hl.equilibrium("CH4", T=T).p, gas="CH4")
    assert "met as well without" in idle.status


@pytest.mark.parametrize("constants", [{}, {"Tc": 572.19, "pc": 3.4714e6, "omega": 0.235}])
def test_a_promoter_in_amounts_and_beside_a_heavy_end(constants):
    model = hl.fit_guest(replace(HEAVY, **constants), "sH", SH.T_K, SH.p_MPa * 1e6, gas="CH4").model()
    given = {"water": 20, "T": 285.0, "p": 7e6}
    own = hl.hydrate_amount("CH4", **given, promoter=HEAVY.name, model=model)
    real = hl.hydrate_amount("CH4", **given, promoter="MCH")
    assert own.structure == "sH" and own.conversion == pytest.approx(real.conversion, rel=0.02)
    lean, rich = (hl.equilibrium(gas, p=6e6, promoter=HEAVY.name, model=model) for gas in ("CH4", "CH4=99.9;C7+=0.1"))
    assert rich.enthalpy == pytest.approx(lean.enthalpy, rel=0.02)


def test_a_fitted_solute_beside_another_is_flagged_and_an_unused_constant_is_named():
    salt = hl.Species("my salt", molar_mass=0.05844, ions=2, core=1e-10)
    w = [0.03, 0.06, 0.1]
    fit = hl.fit_solute(salt, w, hl.equilibrium("CH4", p=5e6, aqueous={"NaCl": w}).T, 5e6, gas="CH4")
    assert "no use for core" in repr(fit)
    statuses = hl.equilibrium("CH4", p=5e6, aqueous={"my salt": 0.04, "CaCl2": [1e-4, 0.1]}, model=fit.model()).status
    assert statuses[0] == "ok" and "without other solutes" in statuses[1]


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("my guest", "T_range", None),
        ("my guest", "T_range", [1]),
        ("my guest", "p_max", "a"),
        ("my guest", "shares", [1]),
        ("my guest", "structures", None),
        ("my guest", "kihara", [7e-11, 3e-10, 100]),
        ("DEG", "ratios", []),
        ("DEG", "from_freezing", "no"),
        ("DEG", "axes", ...),
    ],
)
def test_a_damaged_file_is_refused(name, key, value, write):
    content = json.loads((ROOT / "tests/saved/v3_species.json").read_text())
    entry = content["parameters"][name] | {key: value}
    content["parameters"][name] = {field: item for field, item in entry.items() if item is not ...}
    with pytest.raises(hl.InputError, match="not a sound parameter file"):
        hl.get_model(write(json.dumps(content), "damaged.json"))
