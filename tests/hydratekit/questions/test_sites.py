import pickle

import gsw
import numpy as np
import pytest
from scipy.optimize import brentq

import hydratelib as hl
from hydratelib.core.constants import ATM

SEA = {"seawater": 0.03516504}


def sites(**changes):
    return hl.sediment_zone(**{"gas": "CH4", "water_depth": 1500, "T": 276.0, "gradient": 0.04} | changes)


@pytest.mark.parametrize(("depth", "T", "gradient"), [(600, 277, 0.06), (1500, 276, 0.04), (4000, 274.5, 0.1)])
def test_the_base_agrees_with_a_scalar_search_in_the_standard_ocean(depth, T, gradient):
    def excess(h, line):
        curve = hl.equilibrium("CH4", p=ATM + 1e4 * gsw.p_from_z(-depth - h, 45), aqueous=SEA)
        return getattr(curve, line) - T - gradient * h

    found = sites(water_depth=depth, T=T, gradient=gradient)
    expected = [brentq(excess, 0, 900, args=line, xtol=0.01) for line in ("T_low", "T", "T_high")]
    assert found.ok and [found.thickness_low, found.thickness, found.thickness_high] == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize(
    ("depth", "T", "given", "status"),
    [
        (1500, 276, {"gradient": 0.04, "pore_water": {"seawater": 0.02}}, "ok"),
        (900, 277, {"gradient": 0.04, "aqueous": {}, "model": "klauda_sandler"}, "ok"),
        (215, 271.5, {"gradient": 0.015}, "in the sediment only"),
        (200, 283, {"gradient": 0.04}, "no zone"),
        (1500, 276, {"gradient": 1e-4}, "no base"),
        (1500, 276, {"gradient": 0.04, "aqueous": {"seawater": 0.06}}, "extrapolated"),
    ],
)
def test_a_site_is_a_cast_of_one_row(depth, T, given, status):
    site, cast = sites(water_depth=depth, T=T, **given), hl.stability_zone("CH4", depth=[0, depth], T=T, **given)
    assert site.status.startswith(status) and cast.status.startswith(status)
    assert [site.thickness, site.base] == pytest.approx([cast.thickness, cast.base], rel=0.002, nan_ok=True)
    assert np.isnan(site.thickness_high) == ("model" in given or status == "no base")


@pytest.mark.parametrize("gas", ["CH4", "CO2"])
def test_a_map_gives_what_its_sites_give_alone(gas):
    rng = np.random.default_rng(0)
    depth, T, gradient, salt = rng.uniform([100, 272, 0.02, 0.034], [4000, 282, 0.1, 0.035], (2500, 4)).T
    many = sites(gas=gas, water_depth=depth, T=T, gradient=gradient, aqueous={"seawater": salt})
    i = np.argsort(depth)[[0, 100, 200, 300, 400, 900, 2499]]
    few = sites(gas=gas, water_depth=depth[i], T=T[i], gradient=gradient[i], aqueous={"seawater": salt[i]})
    assert many.thickness[i] == pytest.approx(few.thickness, abs=0.5) and list(many.status[i]) == list(few.status)
    assert (many.thickness_low <= many.thickness).all() and (many.thickness <= many.thickness_high).all()


def test_the_reflector_gives_back_the_gradient_and_its_interval():
    found = sites(gradient=None, thickness=sites().thickness)
    assert found.ok and found.gradient == pytest.approx(0.04, rel=1e-5) and found.thickness == sites().thickness
    assert sites(gradient=found.gradient_low).thickness_low == pytest.approx(found.thickness, abs=0.01)
    assert sites(gradient=found.gradient_high).thickness_high == pytest.approx(found.thickness, abs=0.01)


def test_a_reflector_that_cannot_be_the_base_has_no_gradient():
    found = sites(water_depth=[300, 215], T=[290, 271.5], gradient=None, thickness=[100, 45])  # the second is a top
    assert np.isnan(found.gradient).all() and all(status.startswith("no gradient") for status in found.status)


def test_sites_broadcast_and_are_sealed():
    gas = {"CH4": [1, 0.98], "C3H8": [0, 0.02]}
    found = pickle.loads(pickle.dumps(sites(gas=gas, water_depth=[[1000], [1500], [2000]])))
    assert found.thickness[1, 0] == pytest.approx(sites().thickness) and (np.diff(found.thickness) > 50).all()
    assert len(found.to_frame()) == 6 and not found.thickness.flags.writeable
    assert sites(water_depth=[]).thickness.shape == (0,)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gradient": 40}, "40 K/km is 0.04"),
        ({"gradient": None}, "exactly one"),
        ({"thickness": 100}, "exactly one"),
        ({"gradient": None, "thickness": 0}, "reflector"),
        ({"water_depth": -1500}, "water_depth"),
        ({"T": 3}, "kelvin"),
        ({"T": [276, 277], "water_depth": [1, 2, 3]}, "shapes"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(hl.InputError, match=message):
        sites(**changes)


def test_a_seabed_colder_than_any_sea_is_refused_but_not_a_brine_or_the_land():
    with pytest.raises(hl.InputError, match="colder than any sea"):
        hl.sediment_zone("CH4", water_depth=1000, T=[276, 263.16], gradient=0.04)
    assert hl.sediment_zone("CH4", water_depth=1000, T=263.16, gradient=0.04, aqueous={"NaCl": 0.2}).thickness > 0
    assert hl.sediment_zone("CH4", water_depth=0, T=263.16, gradient=0.02).thickness > 0


@pytest.mark.parametrize(
    "slip",
    [
        {"thickness": 0.45},
        {"thickness": 15},
        {"gradient": 1.8},
        {"gradient": 4e-5},
        {"water_depth": 2.8, "gradient": 0.04},
    ],
    ids=str,
)
def test_a_likely_slip_of_unit_is_questioned(slip):
    site = hl.sediment_zone("CH4", **{"water_depth": 2800, "T": 276.2} | slip)
    assert " m" in site.status and site.status.endswith("?") and not site.gradient > 2


def test_sea_water_that_is_assumed_is_said():
    site = {"water_depth": 1400, "T": 276.5, "gradient": 0.04}
    assert "Sea water" in hl.sediment_zone("CH4", **site).notes[0]
    assert not hl.sediment_zone("CH4", **site, aqueous={}).notes
