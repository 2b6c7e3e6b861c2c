"""The inhibitor in the gas, and the rate to pump."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import hydratelib as hl
from hydratekit.joint import solution, volatile
from hydratelib.cli import main
from hydratelib.composition import make_feed

GAS = "CH4=0.9;C2H6=0.07;C3H8=0.03"
LINE = {"T": 277.0, "p": 10e6, "gas_flow": 500.0}


@pytest.mark.parametrize("name", ["methanol", "ethanol", "MEG"])
def test_the_two_activities_obey_gibbs_duhem(name):
    feed, _ = make_feed("CH4", {name: [0.299, 0.301]})
    T, p, ratio = np.full(2, 280.0), np.full(2, 1e7), feed.solute_ratio()
    of_water = np.diff(solution.ln_activity_parts([name], ratio, T, p)[:, 0])
    assert ratio.mean() * np.diff(volatile.ln_activity(name, feed, T, p)) == pytest.approx(-of_water, rel=2e-3)


@pytest.mark.parametrize("T", [278.0, 298.0])
def test_strong_methanol_at_low_pressure_follows_raoult(T):
    from CoolProp.CoolProp import PropsSI

    y = hl.water_content("CH4", T=T, p=2e5, aqueous={"methanol": 0.877}).solutes["methanol"]  # 80 mol %
    assert y * 2e5 == pytest.approx(0.8 * PropsSI("P", "T", T, "Q", 0, "Methanol"), rel=0.15)


@pytest.mark.parametrize(("inhibitor", "purity", "salt"), [("methanol", 1, 0), ("MEG", 0.8, 0), ("MEG", 0.8, 0.06)])
def test_the_pumped_rate_puts_the_boundary_at_the_line(inhibitor, purity, salt):
    pump = hl.injection_rate(GAS, inhibitor, **LINE, water_flow=0.05, purity=purity, aqueous={"NaCl": salt}, margin=2)
    assert pump.in_water + pump.in_gas + pump.in_condensate == pytest.approx(purity * pump.rate)
    mass = 0.05 + (1 - purity) * pump.rate + pump.in_water
    aqueous = {inhibitor: pump.in_water / mass, "NaCl": 0.05 * salt / mass}
    assert pytest.approx(275, abs=2e-3) == hl.equilibrium(GAS, p=10e6, aqueous=aqueous).T
    assert pump.rate_high > pump.rate


def test_the_gas_takes_much_methanol_and_hardly_any_glycol():
    methanol, glycol = (hl.injection_rate(GAS, name, **LINE, water_flow=0.001) for name in ("methanol", "MEG"))
    y = hl.water_content(GAS, T=277, p=10e6, aqueous={"methanol": methanol.mass_fraction}).solutes["methanol"]
    assert methanol.in_gas == pytest.approx(500 * y * 0.03204, rel=2e-3)
    assert methanol.in_gas > 0.9 * methanol.rate and glycol.in_gas < 0.02 * methanol.in_gas


def test_a_condensate_takes_its_share_and_is_flagged():
    pump = hl.injection_rate("CH4=0.8;C3H8=0.1;C7+=0.1", "methanol", **LINE, water_flow=0.01)
    assert pump.in_condensate > 0.1 * pump.rate and "condensate is an estimate" in pump.status


def test_the_free_water_is_what_the_gas_drops():
    pump = hl.injection_rate(GAS, "MEG", **LINE, saturated_at=(313, 12e6))
    before = hl.water_content(GAS, T=313, p=12e6).mole_fraction
    after = hl.water_content(GAS, T=277, p=10e6, aqueous={"MEG": pump.mass_fraction}).mole_fraction
    assert pump.water_flow == pytest.approx(500 * (before - after) * 0.018015, rel=3e-3)


def test_a_warm_line_needs_none_and_a_weak_liquid_never_suffices():
    pump = hl.injection_rate(GAS, "MEG", T=[305, 277], p=10e6, gas_flow=500, water_flow=0.05, purity=0.2)
    assert (pump.rate[0], pump.in_gas[0], pump.status[0]) == (0, 0, "ok")
    assert np.isnan(pump.rate[1]) and pump.status[1].startswith("no dose")


@pytest.mark.parametrize(
    "bad",
    [{"purity": 80}, {"water_flow": -1}, {"saturated_at": 313}, {"saturated_at": (313, 120)}, {"water_flow": None}],
)
def test_bad_input_is_named(bad):
    with pytest.raises(hl.InputError, match=next(iter(bad))):
        hl.injection_rate(GAS, "MEG", **LINE, **({"water_flow": 0.05} | bad))


@pytest.mark.parametrize(
    ("gas", "water"), [("1 MMscfd", "10 bbl/d"), ("28262 Sm³/d", "1.59 m³/d"), ("49.8 kmol/h", "66.1 kg/h")]
)
def test_the_command_takes_field_units(capsys, gas, water):
    line = ["--gas", GAS, "--inhibitor", "MeOH", "--pressure", "100 bar", "--temperature", "277 K"]
    assert main(["inject", *line, "--gas-flow", gas, "--water-flow", water]) == 0
    row = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
    pump = hl.injection_rate(GAS, "methanol", T=277, p=10e6, gas_flow=13.834, water_flow=0.018368)
    assert [row.rate_kg_per_h, row.in_gas_kg_per_h] == pytest.approx([3600 * pump.rate, 3600 * pump.in_gas], rel=2e-3)
    assert row.rate_L_per_h == pytest.approx(row.rate_kg_per_h / 0.791, rel=3e-3)
    assert row.rate_gal_per_d == pytest.approx(row.rate_L_per_h * 24 / 3.785, rel=1e-3)
    assert main(["inject", *line, "--gas-flow", "30", "--water-flow", water]) == 2


@pytest.mark.parametrize(("inhibitor", "purity"), [("methanol", 1), ("MEG", 0.8)])
def test_the_gas_strips_the_methanol_that_the_water_brings(inhibitor, purity):
    """Rebuild the solution in the line from the flows alone. It must put the boundary at the line's T."""
    pump = hl.injection_rate("CH4", inhibitor, **LINE, water_flow=0.01, purity=purity, aqueous={"methanol": 0.2})
    water = 0.008 + (1 - purity) * pump.rate

    def line(methanol):
        masses = {"methanol": methanol} | ({"MEG": pump.in_water} if inhibitor == "MEG" else {})
        return {name: mass / (water + sum(masses.values())) for name, mass in masses.items()}

    def unbalanced(methanol):
        y = hl.water_content("CH4", T=277, p=10e6, aqueous=line(methanol)).solutes["methanol"]
        return methanol + 500 * y * 0.032042 - 0.002 - (inhibitor == "methanol") * pump.rate

    left = brentq(unbalanced, 1e-6, 0.01, rtol=1e-5)
    assert pump.rate > 1e-3 and pytest.approx(277, abs=0.01) == hl.equilibrium("CH4", p=10e6, aqueous=line(left)).T


def test_each_kilogram_that_the_water_brings_is_one_less_to_pump():
    brought = np.linspace(0, 0.6, 13)
    pump = hl.injection_rate("CH4", "methanol", **LINE, water_flow=0.01 / (1 - brought), aqueous={"methanol": brought})
    supply = 0.01 * brought / (1 - brought)
    assert pump.rate == pytest.approx(np.maximum(pump.rate[0] - supply, 0), abs=1e-8) and pump.rate[-1] == 0
    in_line = supply + pump.in_water
    assert pump.mass_fraction == pytest.approx(in_line / (0.01 + in_line), abs=1e-6)


def test_the_rate_carries_the_caveats_of_the_water_in_the_gas():
    pump = hl.injection_rate("CH4", "MEG", **LINE, saturated_at=([310.0, 360.0], 12e6))
    why = hl.water_content("CH4", T=360.0, p=12e6).status.removeprefix("extrapolated: ")
    assert pump.status.tolist() == pump.status_high.tolist() == ["ok", f"extrapolated: at saturated_at, {why}"]


@pytest.mark.parametrize(
    ("water", "said"),
    [({"water_flow": 0}, True), ({"saturated_at": (270, 10e6)}, True), ({"saturated_at": (300, 10e6)}, False)],
)
def test_free_water_that_is_assumed_is_said(water, said):
    pump = hl.injection_rate("CH4", "methanol", **LINE, **water)
    assert pump.rate > 0 and any("no free water" in note for note in pump.notes) == said


@pytest.mark.parametrize("slip", [{"gas_flow": 1e6}, {"water_flow": 5e3}])
def test_a_flow_in_field_units_is_questioned(slip):
    assert hl.injection_rate("CH4", "methanol", **LINE | {"water_flow": 0.05} | slip).status.endswith("/s?")
