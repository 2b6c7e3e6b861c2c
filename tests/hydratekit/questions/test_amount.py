"""hydrate_amount, by what must be true of any equilibrium."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import hydratelib as hl
from hydratekit.joint import Joint
from hydratelib.composition import make_feed
from hydratelib.core.species import molar_mass

NATURAL_GAS = {"CH4": 0.85, "C2H6": 0.07, "C3H8": 0.04, "CO2": 0.02, "N2": 0.02}
CASES = {
    "methane": {"gas": {"CH4": 1}},
    "liquid CO2": {"gas": {"CO2": 1}},
    "natural gas": {"gas": NATURAL_GAS},
    "brine": {"gas": {"CO2": 0.7, "N2": 0.3}, "aqueous": {"NaCl": 0.035}},
    "methanol": {"gas": NATURAL_GAS, "aqueous": {"methanol": 0.15}},
    "THF": {"gas": {"H2": 1}, "aqueous": {"THF": 0.1}},
    "MCH": {"gas": {"CH4": 0.5, "H2": 0.5}, "promoter": "MCH"},
}


@pytest.fixture(scope="module", params=[(name, cell) for name in CASES for cell in (False, True)], ids=str)
def case(request):
    name, cell = request.param
    random = np.random.default_rng(0)
    water, p = np.exp(random.uniform(np.log([0.1, 5e5]), np.log([50, 2e7]), (25, 2))).T
    T = random.uniform(262, 292, 25)
    state = {"volume": 2.4e-5 * water + 8.3 * T / p + 2e-5} if cell else {"p": p}
    return CASES[name], water, hl.hydrate_amount(**CASES[name], water=water, T=T, **state)


def test_every_species_balances(case):
    given, water, made = case
    solutes = given.get("aqueous", {})
    mass = water * molar_mass("H2O") / (1 - sum(solutes.values()))
    put_in = given["gas"] | {"H2O": water} | {name: w * mass / molar_mass(name) for name, w in solutes.items()}
    for name, moles in put_in.items():
        assert sum(phase[name] for phase in made.moles.values()) == pytest.approx(moles, rel=1e-7)
    assert all((moles >= 0).all() for phase in made.moles.values() for moles in phase.values())


def test_what_is_left_lies_on_the_boundary_or_on_its_warm_side(case):
    given, _, made = case
    gas_left = np.isfinite(sum(made.gas.values()))
    water_left = (
        made.moles["Lw"]["H2O"] > 0 if "aqueous" in given else made.moles["Lw"]["H2O"] + made.moles["I"]["H2O"] > 0
    )
    i = gas_left & water_left
    left = {part: {name: values[i] for name, values in getattr(made, part).items()} for part in ("gas", "aqueous")}
    boundary = hl.equilibrium(**left, p=made.p[i], promoter=given.get("promoter")).T
    formed = made.conversion[i] > 0
    assert i.sum() > 5
    assert boundary[formed] == pytest.approx(made.T[i][formed], abs=0.01)
    assert not (boundary[~formed] > made.T[i][~formed]).any()


def test_no_other_conversion_has_a_lower_gibbs_energy():
    """dG is the drive times the water that turns to hydrate, while the brine grows stronger."""
    conversion, salt = np.linspace(0, 0.8, 801), 0.035
    feed, _ = make_feed("CH4", {"NaCl": salt / (salt + (1 - salt) * (1 - conversion))})
    drive = Joint().state(feed, np.full(801, 278.0), np.full(801, 10e6)).drive()
    least = conversion[cumulative_trapezoid(-drive, conversion, initial=0).argmin()]
    made = hl.hydrate_amount("CH4", water=3, T=278, p=10e6, aqueous={"NaCl": salt})
    assert 0.5 < made.conversion == pytest.approx(least, abs=2e-3)


def test_a_cell_without_hydrate_has_the_pressure_of_coolprops_methane():
    from CoolProp.CoolProp import PropsSI

    gas, water = (1 / PropsSI("Dmolar", "T", 295, "P", 10e6, fluid) for fluid in ("Methane", "Water"))
    made = hl.hydrate_amount("CH4", water=0.5, T=295, volume=gas + 0.5 * water)
    assert (made.conversion, made.phases) == (0, "Lw-V") and made.p == pytest.approx(10e6, rel=0.01)


def test_a_closed_cell_falls_to_the_boundary():
    made = hl.hydrate_amount("CH4", water=20, T=277, volume=5.5e-4)
    assert made.phases == "Lw-H-V" and made.p == pytest.approx(hl.equilibrium("CH4", T=277).p, rel=1e-4)


def test_stripping_the_propane_brings_structure_one_beside_two():
    made = hl.hydrate_amount({"CH4": 0.95, "C3H8": 0.05}, water=4, T=277, p=10e6)
    assert made.structure == "sI+sII" and made.gas["C3H8"] < 0.005


def test_gas_that_runs_out_is_in_the_hydrate_and_the_water():
    made = hl.hydrate_amount("CH4", water=100, T=277, p=10e6)
    assert made.phases == "Lw-H" and np.isnan(made.gas["CH4"])
    assert made.moles["Lw"]["CH4"] / made.moles["Lw"]["H2O"] == pytest.approx(
        hl.solubility("CH4", T=277, p=10e6).mole_fraction["CH4"], rel=0.01
    )


def test_a_promoter_that_runs_out_limits_structure_h():
    made = hl.hydrate_amount("CH4", water=3, T=276, p=2.8e6, promoter="MCH", promoter_amount=0.02)
    assert made.structure == "sH" and 0.9 * 0.02 * 34 / 3 < made.conversion < 1.1 * 0.02 * 34 / 3


def test_a_state_without_an_answer_is_nan_with_its_reason():
    made = hl.hydrate_amount("CH4", water=3, T=[278, 600], p=10e6)
    assert made.ok.tolist() == [True, False] and np.isnan(made.conversion[1]) and "limits" in made.status[1]
    assert len(made.to_frame()) == 2 and len(hl.hydrate_amount("CH4", water=3, T=[], p=10e6).to_frame()) == 0


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"water": 20, "volume": 1e-4}, "volume: .* too small"),
        ({"water": -1, "p": 1e7}, "water"),
        ({"water": 1}, "p, volume"),
        ({"water": 1, "p": 1e7, "promoter_amount": 1}, "promoter_amount"),
        ({"water": 1, "p": 1e7, "model": "khan"}, "model"),
    ],
)
def test_bad_input_is_named(arguments, named):
    with pytest.raises(hl.InputError, match=named):
        hl.hydrate_amount("CH4", T=277, **arguments)


@pytest.mark.parametrize("given", [{"p": 1e7}, {"volume": 5e-4}])
def test_a_state_beyond_the_limits_is_nan_with_its_reason(given):
    made = hl.hydrate_amount("CH4", water=3.0, T=400.0, **given)
    assert np.isnan(made.conversion) and made.status == "no equilibrium: T or p is beyond the model's limits"


def test_the_standard_recipe_of_thf_freezes_whole():
    made = hl.hydrate_amount("H2", water=2, T=277, p=15e6, aqueous="5.56 mol% THF")
    assert (made.status, made.structure) == ("ok", "sII") and made.conversion > 0.99
    assert made.uptake["THF"] == pytest.approx(2 / 17, rel=0.01)


@pytest.mark.parametrize("cell", [False, True])
def test_thf_from_one_to_eight_per_cent_always_splits(cell):
    random = np.random.default_rng(29)
    x = np.append(random.uniform(0.01, 0.08, 100), random.normal(1 / 18, 1e-4, 100))
    water, T, p = random.uniform([0.3, 266, 2e6], [12, 284, 14e6], (200, 3)).T
    thf = x * molar_mass("THF")
    aqueous = {"THF": thf / (thf + (1 - x) * molar_mass("H2O"))}
    state = {"volume": 2.6e-5 * water + 8.3 * T / p} if cell else {"p": p}
    made = hl.hydrate_amount("H2", water=water, T=T, aqueous=aqueous, **state)
    assert sum(phase["THF"] for phase in made.moles.values()) == pytest.approx(water * x / (1 - x), rel=1e-7)
    assert (made.conversion <= 17 * x / (1 - x) * 1.05).all()  # THF fills nearly every large cage
    whole = (made.conversion > 0.99) & (x < 0.056) & (made.p < 15e6)
    assert whole.sum() > 30 and made.ok[whole].all()


def test_a_strong_solution_is_flagged_unless_it_is_a_mere_trace():
    made = hl.hydrate_amount("CH4", water=3, T=268, p=20e6, aqueous={"NaCl": [1e-4, 0.05]})
    assert (made.aqueous["NaCl"] > 0.23).all() and made.ok.tolist() == [True, False]


@pytest.mark.parametrize("guest", ["C2H6", "C3H8", "i-C4H10", "CO2", "H2S"])
def test_a_liquid_guest_shrinks_under_pressure(guest):
    made = hl.hydrate_amount(guest, water=0.5, T=[[245], [265], [285]], p=np.geomspace(1e5, 5e7, 30))
    assert (np.diff(made.volume) < 0).all()


def test_liquid_isobutane_has_coolprops_volume():
    from CoolProp.CoolProp import PropsSI

    p = np.array([3e5, 2e6, 2e7])
    made = hl.hydrate_amount("i-C4H10", water=1e-3, T=280, p=p)
    assert made.volume == pytest.approx(1 / PropsSI("Dmolar", "T", 280, "P", p, "IsoButane"), rel=0.02)


def test_a_cell_full_of_liquid_comes_back_to_its_pressure_and_says_how_touchy_that_is():
    volume = hl.hydrate_amount("C3H8", water=3, T=265, p=[0.43e6, 0.61e6]).volume
    made = hl.hydrate_amount("C3H8", water=3, T=265, volume=volume)
    assert made.p == pytest.approx([0.43e6, 0.61e6], rel=1e-3) and all("no vapour" in text for text in made.status)


@pytest.mark.parametrize("volume", [0.7, 700.0])
def test_a_volume_in_litres_or_millilitres_is_questioned(volume):
    assert "in m³?" in hl.hydrate_amount("CH4", water=3, T=277, volume=volume).status


def test_the_split_carries_the_caveats_of_the_solubility_where_much_dissolves():
    made = hl.hydrate_amount("H2S", water=[0.5, 50], T=300, p=5e5)
    assert made.status.tolist() == ["ok", hl.solubility("H2S", T=300, p=5e5).status] and not made.ok[1]
