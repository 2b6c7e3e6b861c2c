import pickle

import gsw
import numpy as np
import pytest

import hydratelib as hl
from hydratelib.core.constants import ATM

Z = np.linspace(0, 1200, 121)
T = 276.5 + 16 * np.exp(-Z / 300)


def zone(**changes):
    return hl.stability_zone(**{"gas": "CH4", "depth": Z, "T": T, "gradient": 0.04} | changes)


def boundary(depth):
    """By gsw's standard ocean, and not by the zone's own integral."""
    return hl.equilibrium("CH4", p=ATM + 1e4 * gsw.p_from_z(-depth, 45), aqueous={"seawater": 0.03516504})


def test_top_and_base_lie_on_the_boundary():
    found = zone()
    assert found.status == "ok" and found.thickness == pytest.approx(found.base - 1200)
    for line, top, base in (
        ("T", found.top, found.base),
        ("T_high", found.top_low, found.base_high),
        ("T_low", found.top_high, found.base_low),
    ):
        expected = np.interp(top, Z, T), T[-1] + 0.04 * (base - 1200)
        assert getattr(boundary(np.array([top, base])), line) == pytest.approx(expected, abs=0.03)
    frame = found.to_frame()
    assert (frame.stable == frame.depth_m.between(found.top, found.base)).all()


def test_pressure_follows_the_density():
    lake = zone(T=277.1, aqueous={}).to_frame().query("depth_m == 1000")
    assert lake.p_MPa.item() == pytest.approx(0.101325 + 9.807 * 1.0024, rel=1e-3)  # 0.24 % for compression
    by_depth = zone()
    p = np.interp(Z, by_depth.profile["depth"], by_depth.profile["p"])
    by_pressure = zone(depth=None, p=p)
    assert (by_pressure.top, by_pressure.base) == pytest.approx((by_depth.top, by_depth.base), abs=0.05)


def test_order_and_repeats_do_not_matter():
    order = np.random.default_rng(0).permutation(2 * len(Z))
    found = zone(depth=np.tile(Z, 2)[order], T=np.append(T + 0.3, T - 0.3)[order])
    assert (found.top, found.base) == pytest.approx((zone().top, zone().base), abs=1e-6)


def test_noise_makes_no_second_zone():
    z = np.linspace(0, 1200, 2401)
    found = zone(depth=z, T=np.interp(z, Z, T) + np.random.default_rng(1).normal(0, 0.05, len(z)))
    assert len(found.layers) > 1 and found.status == "ok" and found.top == pytest.approx(zone().top, abs=8)


def test_a_warm_layer_parts_the_zone():
    found = zone(T=T + 9 * np.exp(-(((Z - 850) / 70) ** 2)))
    (first, gap), (top, base) = found.layers
    assert first == pytest.approx(zone().top, abs=0.1) and gap < 850 < top and (top, base) == (found.top, found.base)
    assert found.status == f"several layers: hydrate is also stable at {first:.0f}-{gap:.0f} m"


@pytest.mark.parametrize(
    ("changes", "status", "known"),
    [
        ({"T": T + 15}, "no zone", (False, False)),
        ({"depth": Z / 10}, "no zone", (False, False)),
        ({"depth": 0.0, "T": 280.0}, "no zone", (False, False)),
        ({"depth": Z[80:], "T": T[80:]}, "no top", (False, True)),
        ({"T": np.where(Z > 1100, 300, T)}, "in the water only", (True, True)),
        ({"depth": [0, 215], "T": 271.5, "gradient": 0.015}, "in the sediment only", (True, True)),
        ({"gradient": 1e-4}, "no base", (True, False)),
        ({"aqueous": {"seawater": 0.06}}, "extrapolated", (True, True)),
    ],
)
def test_odd_casts_get_a_true_answer(changes, status, known):
    found = zone(**changes)
    assert found.status.startswith(status) and tuple(np.isfinite([found.top, found.base])) == known
    assert (found.thickness == 0) == (status in ("no zone", "in the water only"))


def test_a_zone_within_the_interval_is_called_so():
    edge = boundary(600.0).T
    inside, outside = (zone(depth=[0, 600], T=edge + shift) for shift in (-0.1, 0.1))
    assert inside.status.startswith("marginal") and np.isnan(inside.top_high)
    assert outside.status.endswith("within the model's interval") and outside.top_low < 600 < outside.base_high


def test_cases_broadcast():
    gas = {"CH4": [1, 0.98], "C2H6": [0, 0.02]}
    found = pickle.loads(pickle.dumps(zone(gas=gas, T=T + np.array([0, 2, 30])[:, None, None], gradient=[0.04, 0.05])))
    single = zone(gas={"CH4": 0.98, "C2H6": 0.02}, T=T + 2, gradient=0.05)
    assert found.top.shape == (3, 2) and (found.top[1, 1], found.base[1, 1]) == (single.top, single.base)
    assert found.top[1, 0] > found.top[0, 0] and found.base[1, 0] < found.base[0, 0] and np.isnan(found.top[2]).all()
    assert len(found.to_frame().query("case == 3")) == len(single.to_frame()) and not found.top.flags.writeable


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gradient": 40}, "40 K/km is 0.04"),
        ({"gradient": 0}, "gradient"),
        ({"depth": -Z}, "below the surface"),
        ({"T": T - 273.15}, "kelvin"),
        ({"T": np.append(T[1:], 9999)}, "bad values"),
        ({"T": T[1:]}, "shapes"),
        ({"depth": [], "T": []}, "empty"),
        ({"p": 1e6}, "exactly one"),
        ({"depth": None, "p": Z + 1}, "absolute pressure in Pa"),
        ({"aqueous": {"seawater": 35}}, "0.035"),
        ({"T": T - 14}, "land=True"),
        ({"land": True, "seabed": 5}, "only one"),
        ({"gradient": None}, "gradient: give it"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(hl.InputError, match=message):
        zone(**changes)


def test_a_log_may_go_on_below_the_seabed():
    below = np.array([50.0, 120, 200])
    log = {"depth": np.append(Z, 1200 + below), "T": np.append(T, T[-1] + 0.04 * below), "seabed": 1200}
    for gradient in (0.04, None):
        found = zone(**log, gradient=gradient)
        assert (found.top, found.base, found.gradient) == pytest.approx((zone().top, zone().base, 0.04), abs=0.01)
        assert found.ok and found.thickness == pytest.approx(found.base - 1200)


def test_a_cast_that_ends_above_the_seabed_gives_only_the_top():
    found = zone(seabed=3000, gradient=None)
    assert found.top == pytest.approx(zone().top) and np.isnan([found.base, found.base_high, found.thickness]).all()
    assert found.status == "no base: the cast ends at 1200 m, above the seabed at 3000 m"
    assert np.isnan(zone(depth=Z / 10, seabed=3000).thickness)  # too shallow to tell, which is not "no zone"
    assert zone(seabed=1215).ok and zone(seabed=1215).thickness == pytest.approx(zone().thickness, abs=4)


def test_pore_water_moves_the_base_alone():
    found = zone(pore_water={"NaCl": [0, 0.1]})
    assert found.top == pytest.approx(zone().top) and found.base[0] > zone().base > found.base[1]
    p = [1e6 * np.interp(found.base[i], rows.depth_m, rows.p_MPa) for i, rows in found.to_frame().groupby("case")]
    at_base = hl.equilibrium("CH4", p=p, aqueous={"NaCl": [0, 0.1]}).T
    assert at_base == pytest.approx(T[-1] + 0.04 * found.thickness, abs=0.01)


def test_permafrost_has_ice_at_the_top_and_fresh_water_at_the_base():
    well = zone(depth=[0, 600], T=[258, 273], gradient=0.03, land=True)
    ends = hl.equilibrium("CH4", p=ATM + 9.806 * np.array([998.5 * well.top, 1001.5 * well.base]))
    assert pytest.approx([258 + 0.025 * well.top, 273 + 0.03 * (well.base - 600)], abs=0.05) == ends.T
    assert list(ends.phases) == ["I-H-V", "Lw-H-V"] and set(well.to_frame().medium) == {"sediment"}
    assert well.ok and well.thickness == pytest.approx(well.base - well.top)
    assert np.isnan(zone(depth=[400, 600], T=[268, 273], land=True).thickness)  # the top is not in the log


@pytest.mark.parametrize("land", [[True, False], np.array([True, True]), "no"])
def test_land_is_one_truth_value(land):
    with pytest.raises(hl.InputError, match="land"):
        hl.stability_zone("CH4", depth=[0, 600], T=[275, 276], gradient=0.03, land=land)


@pytest.mark.parametrize(("given", "said"), [({}, True), ({"aqueous": {}}, False), ({"land": True}, False)])
def test_sea_water_that_is_assumed_is_said(given, said):
    zone = hl.stability_zone("CH4", depth=[0, 900], T=[277, 277], gradient=0.04, **given)
    assert any("Sea water" in note for note in zone.notes) == said


@pytest.mark.parametrize("slip", [{"T": [285, 276], "gradient": 0.04}, {"T": [263, 290], "land": True}])
def test_depths_in_kilometres_are_questioned(slip):
    assert hl.stability_zone("CH4", depth=[0, 1.2], **slip).status.endswith("?")
