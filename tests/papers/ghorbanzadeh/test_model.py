from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.feed import make_feed
from hydratelib.papers.ghorbanzadeh.fit import fit_excess
from hydratelib.papers.ghorbanzadeh.liquids import LIQUIDS
from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, mass_fraction

THF = {"THF": mass_fraction(1 / 18)}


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


def test_an_unstable_liquid_says_so():
    given = {"gas": "H2", "p": 5e6, "aqueous": {"THF": mass_fraction(0.12)}}
    assert "unstable" in hl.equilibrium(**given, model="lattice_distortion").status
    assert hl.equilibrium(**given, model="lattice_distortion:NRTL").status == "ok"
