import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.composition import make_feed
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.ghorbanzadeh.fit import fit_excess
from hydratelib.papers.ghorbanzadeh.liquids import ALL_LIQUIDS, LIQUIDS
from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, calibrated, mass_fraction
from hydratelib.papers.zhang.radii import softened

THF = {"THF": mass_fraction(1 / 18)}


@pytest.mark.parametrize("liquid", ALL_LIQUIDS)
def test_lattice_distortion_meets_its_calibration(liquid):
    model, T, x = LatticeDistortion(liquid), np.array([272.06]), 0.0106
    assert abs(hl.equilibrium("H2", p=4900, aqueous=THF, model=model).T - 277.45) < 0.02
    solution = ALL_LIQUIDS[liquid].fugacity(T, 1100, x)
    ln_activity = np.log(solution[:, 0] / ALL_LIQUIDS[liquid].fugacity(T, 1100, 0)[:, 0])
    eutectic = model.filled(T, 0 * T + 1100, solution * [0, 1], ln_activity, 0 * T + model.inputs.dmu0[1])
    assert eutectic.hydrate()[0] == pytest.approx(eutectic.liquid, abs=1e-8)
    assert eutectic.ice == pytest.approx(eutectic.liquid, abs=0.003)  # 0.3 K


def test_lattice_distortion_predicts_florusse():
    point = hl.equilibrium("H2", p=5e6, aqueous=THF, model="lattice_distortion")
    assert abs(point.T - 279.6) < 1
    assert hl.equilibrium("H2", T=point.T, aqueous=THF, model="lattice_distortion").p == pytest.approx(5e6, rel=1e-6)


@pytest.mark.parametrize("p", [1e5, 5e6, 15e6])
def test_the_default_is_warmest_at_the_stoichiometric_solution(p):
    x = np.linspace(0.01, 0.13, 121)
    curve = hl.equilibrium("H2", p=p, aqueous={"THF": mass_fraction(x)}, model="lattice_distortion")
    assert x[curve.T.argmax()] == pytest.approx(1 / 18, abs=0.001)
    assert set(curve.status) == {"ok"}


def test_the_default_follows_the_melting_curve_that_it_was_not_fitted_to():
    points = pd.read_csv(DATA / "measurements/thf_melting.csv").query("x_THF < 0.13")
    curve = hl.equilibrium("H2", p=1e3, aqueous={"THF": mass_fraction(points.x_THF)}, model="lattice_distortion")
    assert np.abs(curve.T - points.T_K).mean() < 1  # the series is good to 0.5-1 K


def test_size_aware_spheres_take_away_most_of_the_false_warmth_of_rich_solutions():
    def warmth(liquid):
        rich = {"THF": mass_fraction(np.array([1 / 18, 0.13]))}
        return np.diff(hl.equilibrium("H2", p=5e6, aqueous=rich, model=LatticeDistortion(liquid)).T).item()

    assert abs(warmth("GV-SSAFT")) < 0.1 and warmth(replace(LIQUIDS["GV-SSAFT"], size_aware=False)) > 1.5


def test_the_sixth_liquid_is_chosen_by_name_in_any_case():
    names = ["lattice_distortion", "lattice_distortion:NRTL-Poynting", "lattice_distortion:nrtl-poynting"]
    assert len({hl.equilibrium("H2", p=5e6, aqueous=THF, model=name).T for name in names}) == 1


def test_other_stand_ins_meet_the_calibration_too():
    liquid, table = ALL_LIQUIDS["NRTL-Poynting"], parameters("distortion")
    radii = {cage: {**row, "alpha1": 1.02 * row["alpha1"]} for cage, row in table.items()}
    model = LatticeDistortion(liquid, radii=radii, guests=calibrated(liquid, radii, 1.2, dmu0=(1000.0, 1100.0)))
    melting, warm = hl.equilibrium("H2", p=[1e3, 5e6], aqueous=THF, model=model).T
    assert melting == pytest.approx(277.45, abs=0.02) and warm > 281


def test_ice_concentrates_a_dilute_solution_up_to_the_eutectic():
    curve = hl.equilibrium("H2", p=1100, aqueous={"THF": [0.005, 0.02]}, model="lattice_distortion")
    assert pytest.approx(272.06, abs=0.1) == curve.T
    assert set(curve.phases) == {"I-H-V"}


def test_hydrogen_content_stays_below_what_the_cages_hold():
    single, cluster = (
        hl.equilibrium("H2", p=1e8, aqueous=THF, model=LatticeDistortion(filling=f)) for f in ("single", "cluster")
    )
    for point, most in ((single, 0.0105), (cluster, 0.0209)):
        assert point.mass_fraction["H2"] == pytest.approx(most * point.occupancy["small"]["H2"], rel=0.02)


@pytest.mark.parametrize("liquid", LIQUIDS)
def test_a_and_b_are_recovered_from_synthetic_points(write, liquid):
    model, p = LatticeDistortion(liquid), np.geomspace(2, 25, 6)
    T = hl.equilibrium("H2", p=p * 1e6, aqueous=THF, model=replace(model, A=-300.0, B=-500.0)).T
    path = write(pd.DataFrame({"T_K": T, "p_MPa": p, "THF (mol %)": 100 / 18}).to_csv(index=False))
    fit = fit_excess(model, hl.read_table(path, gas="H2"))
    assert (fit.A.value, fit.B.value, fit.correlation, fit.aapd) == pytest.approx((-300, -500, 1, 0), abs=0.01)


def test_one_point_gives_its_reference_state_but_not_a_and_b():
    model, p = LatticeDistortion(A=-200.0), np.array([8e6])
    T = hl.equilibrium("H2", p=p, aqueous=THF, model=model).T
    dmu0, Z = model.measured_reference(make_feed("H2", THF, p=p)[0], T, p)
    assert dmu0 == pytest.approx(model.inputs.dmu0[0] - 200 * Z.prod(), abs=1e-4)
    with pytest.raises(hl.InputError, match="three points"):
        fit_excess(model, pd.DataFrame({"T_K": T, "p_MPa": 8.0, "x_THF": 1 / 18}))


@pytest.mark.parametrize(
    ("model", "x", "p", "why"),
    [
        (LatticeDistortion("GV-SSAFT"), 0.12, 5e6, "unstable"),
        (LatticeDistortion("GV-SSAFT"), 0.04, 5e6, "unstable"),  # inside the gap, though stable to small changes
        (LatticeDistortion("PRSV-WS"), 0.10, 5e6, "unstable"),
        (LatticeDistortion("NRTL"), 0.05, 8e6, "ignores pressure"),
        (LatticeDistortion(filling="cluster"), 0.05, 5e6, "clusters"),
        (LatticeDistortion("NRTL", guests=LatticeDistortion("GV-SSAFT").inputs), 0.05, 5e6, "melting point"),
        (LatticeDistortion(), 0.05, 20e6, "above 15 MPa"),
        (LatticeDistortion(), 0.20, 5e6, "outside 1-13"),
        (LatticeDistortion(), 0.005, 5e6, "outside 1-13"),
    ],
)
def test_no_ok_where_the_model_cannot_promise_it(model, x, p, why):
    assert why in hl.equilibrium("H2", p=p, aqueous={"THF": mass_fraction(x)}, model=model).status


@pytest.mark.parametrize("liquid", ALL_LIQUIDS)
@pytest.mark.parametrize("known", ["T", "p"])
def test_a_root_has_hydrate_on_its_cold_side_only_or_is_called_an_artefact(liquid, known):
    random, model = np.random.default_rng(4), LatticeDistortion(liquid)
    w = mass_fraction(np.exp(random.uniform(np.log(0.003), np.log(0.2), 40)))
    given = random.uniform(262, 290, 40) if known == "T" else 10 ** random.uniform(4, 7.5, 40)
    curve = hl.equilibrium("H2", **{known: given}, aqueous={"THF": w}, model=model)
    artefact = np.array(["artefact" in status for status in curve.status])
    assert liquid != "NRTL-Poynting" or not artefact.any()
    found = np.isfinite(curve.T + curve.p) & ~artefact
    T, p = curve.T[found], curve.p[found]
    feed = make_feed("H2", {"THF": w[found]}, p=p)[0]
    assert found.any()
    for step in (0.01, 1):
        assert (model.state(feed, T + step, p).drive() < 0).all()
    assert (model.state(feed, T - 0.01, p).drive() > 0).all()


def test_the_default_knows_neither_florusses_point_nor_where_to_be_warmest(monkeypatch):
    """Calibrated with no H2 point in its table, and with the melting point moved to another solution."""
    module, liquid = "hydratelib.papers.ghorbanzadeh.model.parameters", ALL_LIQUIDS["NRTL-Poynting"]
    shipped = LatticeDistortion().inputs
    table = {name: dict(parameters("measurements/thf_hydrogen")[name]) for name in ("melting point", "eutectic")}
    monkeypatch.setattr(module, lambda name: table if name.startswith("measurements") else parameters(name))
    assert calibrated(liquid) == shipped
    table["melting point"]["x_THF"] = 0.03
    moved, x = LatticeDistortion(guests=calibrated(liquid)), np.linspace(0.01, 0.13, 121)
    assert moved.melting_point(0.03) == pytest.approx(277.45, abs=0.02)
    T = hl.equilibrium("H2", p=5e6, aqueous={"THF": mass_fraction(x)}, model=moved).T
    assert x[T.argmax()] == pytest.approx(1 / 18, abs=0.001)


def test_the_default_meets_both_with_the_other_order_of_nrtl():
    nrtl, x = ALL_LIQUIDS["NRTL-Poynting"], np.linspace(0.01, 0.13, 121)
    model = LatticeDistortion(replace(nrtl, dg12=nrtl.dg21, dg21=nrtl.dg12))
    T = hl.equilibrium("H2", p=5e6, aqueous={"THF": mass_fraction(x)}, model=model).T
    assert x[T.argmax()] == pytest.approx(1 / 18, abs=0.001) and abs(T.max() - 279.6) < 1


@pytest.mark.parametrize("liquid", ALL_LIQUIDS)
def test_the_melting_point_is_the_boundary_with_next_to_no_hydrogen(liquid):
    model, x = LatticeDistortion(liquid), np.array([0.02, 0.05, 0.08])
    boundary = hl.equilibrium("H2", p=100, aqueous={"THF": mass_fraction(x)}, model=model)
    assert model.melting_point(x) == pytest.approx(boundary.T, abs=0.05)


def test_an_excess_enthalpy_acts_as_an_excess_potential_would_by_gibbs_helmholtz():
    rigid = softened(0)
    model = LatticeDistortion(radii=rigid, guests=calibrated(ALL_LIQUIDS["NRTL-Poynting"], rigid))
    T = hl.equilibrium("H2", p=3e7, aqueous=THF, model=replace(model, A_h=-600.0)).T
    same = replace(model, A=-600 * (273.15 / T - 1))
    assert pytest.approx(T, abs=1e-5) == hl.equilibrium("H2", p=3e7, aqueous=THF, model=same).T


@pytest.mark.parametrize("wrong", [{"gas": "CH4=1"}, {"promoter": "MCH"}, {"x_THF": 0.0}])
def test_points_of_another_system_are_refused(wrong):
    table = pd.DataFrame({"T_K": [279.0, 280, 281], "p_MPa": [4.0, 6, 8], "x_THF": 0.05} | wrong)
    with pytest.raises(hl.InputError, match="not of pure H2"):
        fit_excess(LatticeDistortion(), table)


@pytest.mark.parametrize("liquid", ["GV-SSAFT", "NRTL-Poynting"])
def test_guests_given_alone_keep_the_liquid_of_their_calibration(liquid):
    assert LatticeDistortion(guests=calibrated(ALL_LIQUIDS[liquid], depth=1.2)).liquid == liquid


def unpickled(**state):
    """As `pickle` rebuilds a model that version 0.1 stored."""
    model = object.__new__(LatticeDistortion)
    model.__setstate__({"A": 0.0, "B": 0.0, "filling": "single", "guests": None, "radii": None} | state)
    return model


@pytest.mark.parametrize(
    ("liquid", "T"),
    [
        ("NRTL-Poynting", 282.1276),
        ("nrtl", 279.3896),
        ("PR", 281.7807),
        ("PRSV-WS", 282.0423),
        ("DPTG", 282.8632),
        ("GV-SSAFT", 281.4859),
    ],
)
def test_a_released_pickle_that_names_its_liquid_keeps_the_answer_of_its_release(liquid, T):
    model = unpickled(liquid=liquid, A_h=0.0)
    for stored in (model, pickle.loads(pickle.dumps(model))):
        assert abs(hl.equilibrium("H2", p=12e6, aqueous={"THF": 0.19}, model=stored).T - T) < 1e-4


def test_only_the_first_releases_pickles_mean_one_fluid_by_gv_ssaft():
    assert not unpickled(liquid="GV-SSAFT").liquid.size_aware
    assert pickle.loads(pickle.dumps(LatticeDistortion("GV-SSAFT"))) == LatticeDistortion("GV-SSAFT")


def test_the_default_stays_one_liquid_where_the_papers_order_of_nrtl_splits():
    T, x = (grid.ravel() for grid in np.meshgrid(np.linspace(270, 300, 7), np.linspace(0.01, 0.13, 13)))
    p = np.full(len(T), 5e6)
    assert not ALL_LIQUIDS["NRTL-Poynting"].splits(T, p, x).any() and LIQUIDS["NRTL"].splits(T, p, x).any()


def test_a_point_that_no_reference_state_explains_is_refused_or_counts_against_the_model():
    radii, p = softened(15), np.array([3, 5, 8, 12, 95])
    model = LatticeDistortion("NRTL", guests=calibrated(LIQUIDS["NRTL"], radii), radii=radii)
    T = hl.equilibrium("H2", p=p * 1e6, aqueous=THF, model="lattice_distortion").T
    table = pd.DataFrame({"T_K": T, "p_MPa": p, "x_THF": 1 / 18})
    with pytest.raises(hl.InputError, match="no Δμ0 explains row 4"):
        fit_excess(model, table)
    lenient, without = fit_excess(model, table, strict=False), fit_excess(model, table[:4])
    assert lenient.model == without.model and np.isnan(lenient.aapd) and without.aapd < 20
