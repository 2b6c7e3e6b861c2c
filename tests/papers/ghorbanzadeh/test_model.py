from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.feed import make_feed
from hydratelib.fits.excess import fit_excess
from hydratelib.liquids import LIQUIDS
from hydratelib.models.lattice_distortion import LatticeDistortion, mass_fraction
from hydratelib.parameters import DATA

THF = {"THF": mass_fraction(1 / 18)}


def test_khan_predicts_table_5():
    table = pd.read_csv(DATA / "published/khan_table5.csv")
    share = 1 / (1 + table.ratio_H2_to_CH4)
    given = {"gas": {"CH4": share, "H2": 1 - share}, "promoter": "MCH", "model": "khan"}
    curve = hl.equilibrium(**given, p=table.p_MPa * 1e6)
    error = np.abs(curve.T - table.T_K)
    assert error.mean() <= 0.45 and error.max() <= 1.2
    assert set(curve.structure) == {"sH"} and set(curve.phases) == {"Lw-H-L-V", "I-H-L-V"}
    assert hl.equilibrium(**given, T=curve.T).p == pytest.approx(table.p_MPa * 1e6, rel=1e-7)


@pytest.mark.parametrize(
    ("gas", "T", "p_MPa"),
    [
        ("CH4", 263.2, 1.830),
        ("CH4", 273.2, 2.583),
        ("CH4", 283.2, 6.871),
        ("C2H6", 273.7, 0.512),
        ("CO2", 273.7, 1.311),
        ("C3H8", 273.7, 0.188),
    ],
)
def test_klauda_sandler_against_an_independent_implementation(gas, T, p_MPa):
    assert hl.equilibrium(gas, T=T, model="klauda_sandler").p == pytest.approx(p_MPa * 1e6, rel=0.02)


def test_klauda_sandler_gives_cyclopropane_both_structures():
    assert set(hl.equilibrium("c-C3H6", T=np.arange(240, 288, 2), model="klauda_sandler").structure) == {"sI", "sII"}


@pytest.mark.parametrize("liquid", LIQUIDS)
def test_lattice_distortion_meets_its_calibration(liquid):
    model, T, x = LatticeDistortion(liquid), np.array([272.06]), 0.0106
    assert abs(hl.equilibrium("H2", p=4900, aqueous=THF, model=model).T - 277.45) < 0.02
    solution = LIQUIDS[liquid].fugacity(T, 1100, x)
    ln_activity = np.log(solution[:, 0] / LIQUIDS[liquid].fugacity(T, 1100, 0)[:, 0])
    eutectic = model.filled(T, 0 * T + 1100, solution * [0, 1], ln_activity, 0 * T + model.inputs.dmu0[1])
    assert eutectic.hydrate()[0] == pytest.approx(eutectic.liquid, abs=1e-8)
    assert eutectic.ice == pytest.approx(eutectic.liquid, abs=0.003)  # 0.3 K


def test_lattice_distortion_predicts_florusse():
    point = hl.equilibrium("H2", p=5e6, aqueous=THF, model="lattice_distortion")
    assert abs(point.T - 279.6) < 1
    assert hl.equilibrium("H2", T=point.T, aqueous=THF, model="lattice_distortion").p == pytest.approx(5e6, rel=1e-6)


def test_ice_concentrates_a_dilute_solution_up_to_the_eutectic():
    curve = hl.equilibrium("H2", p=1100, aqueous={"THF": [0.005, 0.02]}, model="lattice_distortion:NRTL")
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
    ("given", "message"),
    [
        ({"gas": "CH4", "model": "khan"}, "promoter='MCH'"),
        ({"gas": "CO2", "promoter": "MCH", "model": "khan"}, "no parameters for CO2"),
        ({"gas": "CH4", "promoter": "MCH", "aqueous": {"NaCl": 0.1}, "model": "khan"}, "no parameters for NaCl"),
        ({"gas": {"CH4": 0.5, "CO2": 0.5}, "model": "klauda_sandler"}, "single guests"),
        ({"gas": "CH4", "aqueous": {"MEG": 0.1}, "model": "klauda_sandler"}, "no parameters for MEG"),
        ({"gas": "H2", "model": "lattice_distortion"}, "needs THF"),
        ({"gas": "H2", "aqueous": THF, "model": "lattice_distortion:NTRL"}, "Did you mean NRTL"),
    ],
)
def test_a_model_refuses_what_it_would_ignore(given, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium(**given, p=5e6)


def test_an_unstable_liquid_says_so():
    given = {"gas": "H2", "p": 5e6, "aqueous": {"THF": mass_fraction(0.12)}}
    assert "unstable" in hl.equilibrium(**given, model="lattice_distortion").status
    assert hl.equilibrium(**given, model="lattice_distortion:NRTL").status == "ok"
