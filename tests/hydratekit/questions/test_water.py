"""Water in the gas, gas in the water, and the boundary of a dried gas."""

import pickle
import re
from dataclasses import FrozenInstanceError

import gsw
import numpy as np
import pandas as pd
import pytest
from CoolProp.HumidAirProp import HAPropsSI

import hydratelib as hl
from hydratelib.core.constants import ATM, MPA
from hydratelib.core.parameters import DATA

LEAN = "CH4=0.9;C2H6=0.07;C3H8=0.03"
RICH = "CH4=0.6;C3H8=0.3;n-C5H12=0.1"


@pytest.mark.parametrize(("T", "p"), [(240.0, 1e5), (265.0, 1e5), (280.0, 1e5), (300.0, 1e6), (300.0, 5e6)])
def test_air_holds_what_coolprop_says(T, p):
    wet = hl.water_content("N2=0.79;O2=0.21", T=T, p=p)
    assert wet.mole_fraction == pytest.approx(HAPropsSI("Y", "T", T, "P", p, "R", 1), rel=0.003 + 8e-9 * p)
    assert wet.phase == ("I" if T < 273 else "Lw")


@pytest.mark.parametrize(
    ("name", "measured", "quantity"),
    [("water_content", "y_H2O", "water content"), ("solubility", "x_gas", "solubility")],
)
def test_the_quoted_measurements_are_met_as_stated(name, measured, quantity):
    table = pd.read_csv(DATA / f"measurements/{name}.csv")
    for gas, rows in table.groupby("gas"):
        found = getattr(hl, name)(gas, T=rows.T_K, p=rows.p_MPa * MPA).mole_fraction
        table.loc[rows.index, "found"] = found if name == "water_content" else found[gas.removesuffix("=1")]
    errors = 100 * (table.found / table[measured] - 1).abs().groupby(table.source).mean()
    stated = pd.read_csv(DATA / "validation/water_studies.csv").query("quantity == @quantity")
    whole = stated.assign(source=stated.study.str.replace(r" .* ", "", regex=True).str.lower()).set_index("source")
    whole = whole[whole.points == table.source.value_counts().reindex(whole.index)]
    assert len(whole) and errors[whole.index].to_numpy() == pytest.approx(whole.fitted_percent.to_numpy(), abs=1)
    assert errors.median() < 10


@pytest.mark.parametrize(
    ("gas", "p", "aqueous"),
    [
        ("CH4", 10e6, None),
        ("CH4", 1.5e6, None),
        ("CO2", 2e6, None),
        ("CO2", 20e6, None),
        (LEAN, 5e6, {"MEG": 0.2}),
        ("CH4", 20e6, {"seawater": 0.035}),
    ],
)
def test_both_are_continuous_across_the_three_phase_line(gas, p, aqueous):
    line = hl.equilibrium(gas, p=p, aqueous=aqueous)
    state = {"T": line.T + np.array([-1e-4, 1e-4]), "p": p, "aqueous": aqueous}
    wet, held = hl.water_content(gas, **state), hl.solubility(gas, **state)
    assert list(wet.phase) == ["H", line.phases.split("-")[0]]
    assert wet.mole_fraction[0] == pytest.approx(wet.mole_fraction[1], rel=1e-4)
    assert all(x[0] == pytest.approx(x[1], rel=1e-4) for x in held.mole_fraction.values())
    assert line.phases.startswith("I") or list(held.phase == "H") == [True, False]


def test_the_interval_holds_the_quoted_measurements_and_narrows_in_a_thin_gas():
    inside = []
    for gas, rows in pd.read_csv(DATA / "measurements/water_content.csv").groupby("gas"):
        wet = hl.water_content(gas, T=rows.T_K, p=rows.p_MPa * MPA)
        inside += list(rows.y_H2O.between(wet.mole_fraction_low, wet.mole_fraction_high))
    thin = hl.water_content("CH4", T=290.0, p=1e5)
    assert np.mean(inside) > 0.9 and thin.mole_fraction_high < 1.1 * thin.mole_fraction


def test_the_manual_repeats_the_computed_figures():
    manual = (DATA.parent / "docs/water.md").read_text(encoding="utf-8")
    for row in pd.read_csv(DATA / "validation/water_accuracy.csv").itertuples():
        assert (
            f"| {row.group} | {row.points} | {row.studies} | {row.left_out_percent} % | {row.fitted_percent} % |"
            in manual
        )


def test_solubility_peaks_on_the_line():
    T = hl.equilibrium("CH4", p=20e6).T + np.arange(-15, 16)
    steps = np.diff(hl.solubility("CH4", T=T, p=20e6).mole_fraction["CH4"])
    assert (steps[:15] > 0).all() and (steps[15:] < 0).all()


@pytest.mark.parametrize("practical", [0.0, 35.0])
def test_oxygen_from_air_dissolves_as_gsw_says(practical):
    held = hl.solubility("N2=0.7905;O2=0.2095", T=288.15, p=ATM, aqueous={"seawater": practical * 1.0047e-3})
    moles = (1 - practical / 1e3) / 0.018015 + practical / 31.4  # in a kilogram
    assert 1e6 * held.mole_fraction["O2"] * moles == pytest.approx(gsw.O2sol_SP_pt(practical, 15), rel=0.1)


def test_a_solute_dries_the_gas_only_while_the_liquid_is_stable():
    pure, salty = (hl.water_content("CH4", T=[270, 298.15], p=10e6, aqueous=w) for w in (None, {"NaCl": 0.0552}))
    assert salty.mole_fraction / pure.mole_fraction == pytest.approx([1, 0.967], abs=0.002)  # 1 mol/kg


def test_condensate_comes_without_a_jump():
    wet = hl.water_content(RICH, T=300.0, p=np.geomspace(2e5, 3e7, 300))
    assert "L-V" in wet.fluid and wet.fluid[0] == "V" and wet.fluid[-1] != "L-V"
    assert np.abs(np.diff(np.log(wet.mole_fraction))).max() < 0.04


@pytest.mark.parametrize("call", [hl.water_content, hl.solubility])
def test_results_broadcast_and_are_sealed(call):
    gas = {"CH4": [0.99, 0.98, 0.97], "C6+": [0.01, 0.02, 0.03]}
    result = pickle.loads(pickle.dumps(call(gas, T=[[275.0], [300.0]], p=8e6)))
    single = call({"CH4": 0.98, "C6+": 0.02}, T=300.0, p=8e6)
    pd.testing.assert_frame_equal(result.to_frame()[4:5].reset_index(drop=True), single.to_frame())
    assert result.status.shape == (2, 3) and isinstance(single.status, str) and "C6+" in result.notes[0]
    with pytest.raises(ValueError, match="read-only"):
        result.T[0, 0] = 1
    with pytest.raises(FrozenInstanceError):
        result.status = "ok"
    assert call("CH4", T=[], p=1e6).to_frame().empty


@pytest.mark.parametrize(
    ("call", "gas", "T", "p", "status"),
    [
        (hl.water_content, LEAN, 270, 10e6, "ok"),
        (hl.water_content, "CH4", 220, 10e6, "extrapolated: for water in the gas, T"),
        (hl.water_content, "CH4", 280, 90e6, "extrapolated: for water in the gas, p"),
        (hl.water_content, "H2", 280, 10e6, "extrapolated: .*validated for"),
        (hl.water_content, "CH4=0.5;CO2=0.5", 290, 10e6, "extrapolated: .*rich in CO2"),
        (hl.water_content, "CH4", 290, 10, "no saturation: p is below"),
        (hl.water_content, "CH4", 500, 10e6, "no saturation: T or p"),
        (hl.solubility, "CH4", 278, 20e6, "ok"),
        (hl.solubility, "CH4", 260, 20e6, "extrapolated: ice is stable"),
        (hl.solubility, "N2", 280, 1e6, "extrapolated: the solubility of N2"),
        (hl.solubility, "CH4", 290, 10, "no saturation: p is below"),
    ],
)
def test_ok_is_a_promise(call, gas, T, p, status):
    result = call(gas, T=T, p=p)
    assert re.match(status, result.status)
    assert np.isnan(result.to_frame().iloc[0, 2]) == status.startswith("no")


@pytest.mark.parametrize(
    ("gas", "T", "p"),
    [
        ("CH4", [240, 260, 280], 10e6),
        (LEAN, [250, 275], 4e6),
        ("CO2", [250, 280], 10e6),
        ("CO2", [273.5, 279], 3.5e6),  # the vapour, just above where it condenses and takes its water back
        ("C3H8", [250, 275], 3e6),
        (RICH, [270], 4e6),
    ],
)
def test_water_in_gas_inverts_water_content(gas, T, p):
    wet = hl.water_content(gas, T=T, p=p)
    dried = hl.equilibrium(gas, p=p, water_in_gas=wet.mole_fraction)
    assert np.abs(dried.T - T).max() < 1e-5 and all(phases.startswith("H-") for phases in dried.phases)
    assert (dried.T_low < dried.T).all() and (dried.T_high > dried.T).all()
    assert (dried.T_high <= hl.equilibrium(gas, p=p).T_high + 1e-6).all()


def test_water_in_gas_gives_the_lowest_pressure():
    y = hl.water_content("CH4", T=270.0, p=[4e6, 12e6]).mole_fraction
    assert hl.equilibrium("CH4", T=270.0, water_in_gas=y).p == pytest.approx([4e6, 12e6], rel=1e-6)


@pytest.mark.parametrize(("T", "p", "word", "phases"), [(295.0, 10e6, "dew", "Lw-H-V"), (262.0, 1e6, "ice", "I-H-V")])
def test_dew_or_ice_can_come_first(T, p, word, phases):
    dried = hl.equilibrium("CH4", p=p, water_in_gas=hl.water_content("CH4", T=T, p=p).mole_fraction)
    wet = hl.equilibrium("CH4", p=p)
    assert dried.status.startswith(f"{word} first") and f"{T:.2f} K" in dried.status and dried.phases == phases
    assert (dried.T, dried.T_high, dried.enthalpy) == pytest.approx((wet.T, wet.T_high, wet.enthalpy))


@pytest.mark.parametrize("gas", ["CH4", "CO2", "C2H6", "C3H8", "H2S"])
def test_no_warmer_hydrate_is_stepped_over(gas):
    """Against a fine scan of `water_content`, through the jump where the guest condenses."""
    rng = np.random.default_rng(8)
    p, y = 10 ** rng.uniform(5.3, 6.8, 8), 10 ** rng.uniform(-4.7, -3, 8) * (10 if gas == "H2S" else 1)
    T = np.arange(190, 310, 0.25)[:, None]
    scan = hl.water_content(gas, T=T, p=p)
    warmest = np.where((scan.phase == "H") & (scan.mole_fraction <= y), T, 0).max(axis=0)
    found = hl.equilibrium(gas, p=p, water_in_gas=y).T
    assert (warmest > 0).sum() > 4 and found[warmest > 0] == pytest.approx(warmest[warmest > 0] + 0.125, abs=0.126)


def test_a_gas_can_be_too_dry():
    dried = hl.equilibrium("CH4", T=280.0, water_in_gas=[1e-6, 150e-6])
    assert np.isnan(dried.p[0]) and "too dry" in dried.status[0] and dried.status[1] == "ok"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"water_in_gas": 50}, "50 ppm is 50e-6"),
        ({"water_in_gas": 0}, "water_in_gas"),
        ({"water_in_gas": 5e-5, "aqueous": {"MEG": 0.2}}, "no solution"),
        ({"water_in_gas": 5e-5, "model": "klauda_sandler"}, "default model"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium("CH4", p=10e6, **arguments)


@pytest.mark.parametrize("call", [hl.water_content, hl.solubility])
def test_a_pressure_in_kilopascals_is_questioned(call):
    assert "Is it in Pa?" in call("CH4", T=274.0, p=20_000).status
