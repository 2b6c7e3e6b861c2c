"""Seeded properties of the joint model over its whole range."""

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.joint.model import GASES
from hydratekit.joint.validity import LIMITS
from hydratelib.calls.models import get_model
from hydratelib.composition import make_feed

GUESTS = ["CH4", "C2H6", "C3H8", "i-C4H10", "CO2", "H2S", "N2", "O2", "Xe"]
INHIBITORS = [name for name in LIMITS if name != "THF"]
seeds = pytest.mark.parametrize("seed", range(16))


def case(seed):
    """A gas of one to four components, often with solutes, now and then with a promoter; and 12 pressures."""
    rng = np.random.default_rng(seed)
    names = list(dict.fromkeys([GUESTS[seed % 9], *map(str, rng.choice(GASES, seed % 4))]))
    shares = rng.dirichlet([3] + [1] * (len(names) - 1))
    solutes = map(str, rng.choice(INHIBITORS, seed % 3, replace=False))
    aqueous = {name: rng.uniform(0, LIMITS[name] / 2) for name in solutes} | ({"THF": 0.1} if seed % 7 == 5 else {})
    given = {
        "gas": dict(zip(names, shares, strict=True)),
        "aqueous": aqueous,
        "promoter": "MCH" if seed % 8 == 0 else None,
    }
    return given, np.sort(10 ** rng.uniform(3.7, np.log10(5e8), 12))


def same(a, b, tolerance=1e-6):
    np.testing.assert_allclose(a, b, rtol=0, atol=tolerance)


@seeds
def test_every_point_is_converged_or_nan_with_a_reason(seed):
    given, p = case(seed)
    curve = hl.equilibrium(**given, p=p)
    solved = np.isfinite(curve.T)
    assert solved.any()
    assert all(status.startswith("no equilibrium: no hydrate forms") for status in curve.status[~solved])
    same(get_model(None).state(make_feed(**given, p=p[solved])[0], curve.T[solved], p[solved]).drive(), 0, 1e-9)
    assert ((curve.T_low < curve.T) & (curve.T_high > curve.T) & (curve.enthalpy > 0) & (curve.hydration_number > 5.6))[
        solved
    ].all()
    for guests in curve.occupancy.values():
        theta = np.array(list(guests.values()))[:, solved]
        assert (theta >= 0).all() and (theta.sum(axis=0) <= 1 + 1e-12).all()


@seeds
def test_order_changes_nothing_and_arrays_agree_with_single_calls(seed):
    given, p = case(seed)
    T = hl.equilibrium(**given, p=p).T
    backwards = given | {key: dict(reversed(given[key].items())) for key in ("gas", "aqueous")}
    same(hl.equilibrium(**backwards, p=p).T, T, 0)
    same([hl.equilibrium(**given, p=one).T for one in p[::4]], T[::4])


@seeds
def test_a_vanishing_component_changes_nothing(seed):
    given, p = case(seed)
    gas = dict.fromkeys(GASES[seed % 3 :: 3], 1e-99) | given["gas"]  # far below the dew point of n-C30
    aqueous = dict.fromkeys(list(LIMITS)[seed % 2 :: 2], 1e-16) | given["aqueous"]
    plain, traced = hl.equilibrium(**given, p=p), hl.equilibrium(gas, aqueous=aqueous, promoter=given["promoter"], p=p)
    same(traced.T, plain.T, 1e-3)
    same(traced.T_high, plain.T_high, 1e-3)


@seeds
def test_pressure_is_the_lowest_root_and_inverts_temperature(seed):
    given, p = case(seed)
    T = hl.equilibrium(**given, p=p).T
    back = hl.equilibrium(**given, T=T[np.isfinite(T)])
    always = np.array(["stable down to" in status for status in back.status])  # THF needs no gas
    assert "THF" in given["aqueous"] or not always.any()
    assert (back.p <= p[np.isfinite(T)] * (1 + 1e-4))[~always].all()
    T, lowest = back.T[~always], back.p[~always]
    same(hl.equilibrium(**given, p=lowest).T, T, 1e-4)
    assert not (T[:, None] < hl.equilibrium(**given, p=lowest[:, None] * [0.1, 0.5, 0.9, 0.99]).T).any()


def test_a_curve_that_turns_back_gives_its_lower_pressure():
    peak = hl.equilibrium("CO2", p=np.linspace(2e8, 4.5e8, 501))
    top = peak.T.argmax()
    assert 0 < top < 500
    assert 0.9 * peak.p[top] < hl.equilibrium("CO2", T=peak.T[top] - 1e-3).p < peak.p[top]
    assert np.isnan(hl.equilibrium("CO2", T=peak.T[top] + 1e-3).p)


@pytest.mark.parametrize(
    "given",
    [{"gas": "CO2"}, {"gas": "C3H8"}, {"gas": {"CH4": 0.3, "C3H8": 0.7}}, {"gas": {"CH4": 0.8, "C2H6": 0.2}},
     {"gas": "H2S", "aqueous": {"NaCl": 0.1}}, {"gas": "CH4", "promoter": "MCH"}],
)  # fmt: skip
def test_curves_are_continuous_through_quadruple_points(given):
    corners = hl.quadruple_points(**given)
    assert len(corners.p)
    sides = hl.equilibrium(**given, p=corners.p[:, None] * [1 - 1e-6, 1 + 1e-6])
    same(sides.T[:, 0], sides.T[:, 1], 1e-3)
    assert (np.char.add(sides.phases, sides.structure)[:, 0] != np.char.add(sides.phases, sides.structure)[:, 1]).all()
    assert np.nanmax(np.abs(np.diff(hl.equilibrium(**given, p=np.geomspace(1e4, 5e8, 1500)).T))) < 1.5


@pytest.mark.parametrize("inhibitor", INHIBITORS)
@pytest.mark.parametrize(("gas", "base"), [("CH4", {}), ("CO2", {}), ("N2", {"NaCl": 0.03}), ("CH4", {"MEG": 0.1})])
def test_more_inhibitor_always_lowers_the_temperature(inhibitor, gas, base):
    """Strictly so unless ice fixes the activity of the water, or the salt no longer dissolves."""
    w = np.linspace(0, 0.3 if "Cl" in inhibitor else 0.75, 31)[:, None]
    curve = hl.equilibrium(gas, aqueous=base | {inhibitor: w + base.get(inhibitor, 0)}, p=[2e6, 2e7, 1e8, 5e8])
    fall = -np.diff(curve.T, axis=0)
    dissolved = np.char.startswith(curve.phases, "Lw") & ~np.vectorize(lambda status: "precipitates" in status)(
        curve.status
    )
    assert (fall[dissolved[1:] & dissolved[:-1]] > 0).all()
    assert not (fall < -1e-6).any()
