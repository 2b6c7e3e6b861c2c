import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.papers.vins import rivals
from hydratelib.papers.vins.evidence import measured_points, published_curves
from hydratelib.physics import lattice

CURVES = dict(list(published_curves().groupby("series")))


def test_manakovs_curve_has_the_printed_volume_and_modulus():
    curve = CURVES["Xe, Manakov's fit"]
    _, slope, ln_v0 = np.polyfit(curve.p_MPa[:4], 3 * np.log(curve.a_angstrom[:4]), 2)
    assert np.exp(ln_v0) == pytest.approx(1726, abs=0.1) and -1 / slope == pytest.approx(9300, rel=0.01)


def test_hansens_integrated_expansivity_agrees_with_ikedas_sizes():
    hansen, ikeda = CURVES["Xe, Hansen's curve, scaled"], CURVES["Xe, D2O, Ikeda's fit"]
    assert np.ptp(np.interp(ikeda.T_K, hansen.T_K, hansen.a_angstrom) - ikeda.a_angstrom) < 0.005


def test_points_find_their_structure_and_their_printed_a0():
    table = pd.DataFrame({"guest": ["methane", "CH4", "thf + h2s", "CH3F"], "T_K": 200.0})
    points = measured_points(table.assign(a_angstrom=[11.9, 17.2, 17.3, 11.9]))
    assert points.structure.tolist() == ["sI", "sII", "sII", "sI"]
    assert points.a0.tolist() == pytest.approx([11.970005, 17.277118, 17.336587, np.nan], nan_ok=True)
    with pytest.raises(hl.InputError, match="row 3 cannot be sII"):
        measured_points(table.assign(a_angstrom=[11.9, 17.2, 17.3, 119]))


def test_eq_6_obeys_the_third_law_and_eq_9_can_follow_eq_11():
    slope = rivals.log_slope(lambda T: rivals.einstein(T, 11.8, 0.3, 0, 300), np.arange(1.0, 300))
    assert abs(slope[0]) < 1e-12 < slope[-1]
    p, kappa = np.linspace(0, 5e8, 6), lattice.compressibility(0.0) / 3
    assert rivals.saturating_compressibility(p, kappa, 6.5 * kappa) == pytest.approx(lattice.compression(p), abs=1e-4)


def test_the_errata_of_eq_7():
    p, a = np.linspace(0, 1e9, 1001), 12e-10
    size = rivals.klauda_sandler("sI", a, p)
    assert p[size.argmin()] == pytest.approx(735e6) and size[0] == pytest.approx(a, rel=1e-12, abs=0)
    assert -1 / rivals.log_slope(lambda _: size, p)[0] == pytest.approx(2.8e9, rel=0.02)
