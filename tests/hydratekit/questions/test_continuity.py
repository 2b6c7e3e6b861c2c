"""Each answer of each call is continuous, and monotonic, along every argument where physics says that it is."""

import numpy as np
import pytest

import hydratelib as hl

GASES = ["CH4", "CH4=0.9;C2H6=0.07;C3H8=0.03", "CH4=0.85;CO2=0.1;N2=0.05"]
RISES, FALLS, SMOOTH = 1, -1, 0
STEPS = 17


def dose(gas, T, p, salt=0.0, margin=0.0, inhibitor="MEG"):
    return hl.inhibitor_dose(gas, inhibitor, T=T, p=p, margin=margin, aqueous={"NaCl": salt})


def salt_dose(gas, T, p):
    return dose(gas, T + 6, p, inhibitor="NaCl")


def pump(gas, T, p, inhibitor="methanol", gas_flow=500.0, water_flow=0.01, wet=None, purity=0.9, **aqueous):
    flows = {"gas_flow": gas_flow, "water_flow": water_flow, "saturated_at": None if wet is None else (wet, p)}
    return hl.injection_rate(gas, inhibitor, T=T, p=p, purity=purity, aqueous=aqueous, **flows)


def glycol_pump(gas, T, p, **more):
    return pump(gas, T, p, "MEG", **more)


def water(gas, T, p, **aqueous):
    return hl.water_content(gas, T=T, p=p, aqueous=aqueous)


def dissolved(gas, T, p, **aqueous):
    return hl.solubility(gas, T=T, p=p, aqueous=aqueous)


def dried(gas, T, p, ln_water):
    return hl.equilibrium(gas, p=p, water_in_gas=np.exp(ln_water))


def amount(gas, T, p, water=4.0, NaCl=0.03):
    return hl.hydrate_amount(gas, T=T, p=p, water=water, aqueous={"NaCl": NaCl})


def promoted(gas, T, p, THF=0.23):
    return hl.hydrate_amount("H2", T=T, p=p, water=2.0, aqueous={"THF": THF})


def cell(gas, T, p, volume=4e-4):
    return hl.hydrate_amount(gas, T=T, volume=volume, water=8.0)


def sites(gas, T, p, water_depth=1500.0, gradient=0.04, seawater=0.035):
    return hl.sediment_zone(gas, water_depth=water_depth, T=T, gradient=gradient, aqueous={"seawater": seawater})


def reflector(gas, T, p, thickness):
    return hl.sediment_zone(gas, water_depth=1500.0, T=T, thickness=thickness)


def cast(gas, T, p):
    return hl.stability_zone(gas, depth=[0, 300, 1500], T=np.add.outer(T, [15, 5, 0]), gradient=0.04)


DOSES, RATES = "mass_fraction mass_fraction_high", "rate rate_high"
WATER, THICKNESS = "mole_fraction mole_fraction_low mole_fraction_high", "thickness thickness_low thickness_high"
SWEEPS = [
    (dose, "T", 255, 300, {FALLS: DOSES}),
    (dose, "p", 1e6, 12e6, {RISES: DOSES}),
    (dose, "salt", 0, 0.2, {FALLS: DOSES}),
    (dose, "margin", 0, 15, {RISES: DOSES}),
    (salt_dose, "T", 272, 295, {FALLS: DOSES}),
    (pump, "methanol", 0, 0.6, {FALLS: f"{RATES} in_water", RISES: "in_gas mass_fraction"}),
    (pump, "MEG", 0, 0.5, {FALLS: f"{RATES} in_gas mass_fraction"}),
    (pump, "NaCl", 0, 0.2, {FALLS: RATES}),
    (pump, "T", 265, 300, {FALLS: "mass_fraction in_water", SMOOTH: f"{RATES} in_gas"}),
    (pump, "gas_flow", 0, 1000, {RISES: f"{RATES} in_gas"}),
    (pump, "water_flow", 0, 0.1, {RISES: f"{RATES} in_water"}),
    (pump, "purity", 0.6, 1, {FALLS: RATES}),
    (pump, "wet", 260, 315, {RISES: f"{RATES} water_flow"}),
    (glycol_pump, "MEG", 0, 0.6, {FALLS: RATES, RISES: "mass_fraction"}),
    (glycol_pump, "methanol", 0, 0.6, {FALLS: f"{RATES} mass_fraction"}),
    (water, "T", 240, 310, {RISES: WATER}),
    (water, "p", 1e6, 8e6, {FALLS: WATER}),
    (water, "methanol", 0, 0.6, {FALLS: WATER, RISES: "solutes.methanol"}),
    (dissolved, "T", 274, 310, {SMOOTH: "mole_fraction.CH4"}),
    (dissolved, "p", 1e6, 12e6, {SMOOTH: "mole_fraction.CH4"}),
    (dissolved, "NaCl", 0, 0.2, {SMOOTH: "mole_fraction.CH4"}),
    (dried, "ln_water", -11.5, -7, {RISES: "T T_low T_high"}),
    (amount, "T", 271, 295, {FALLS: "conversion uptake.CH4 aqueous.NaCl"}),
    (amount, "p", 1e6, 12e6, {RISES: "conversion", FALLS: "volume"}),
    (amount, "water", 1, 12, {FALLS: "conversion", SMOOTH: "volume uptake.CH4"}),
    (amount, "NaCl", 0.01, 0.2, {FALLS: "conversion"}),
    (promoted, "T", 266, 285, {FALLS: "conversion aqueous.THF"}),
    (promoted, "THF", 0.04, 0.26, {SMOOTH: "conversion uptake.H2"}),
    (cell, "T", 274, 295, {FALLS: "conversion", RISES: "p"}),
    (cell, "volume", 2.5e-4, 2e-3, {FALLS: "conversion p"}),
    (sites, "water_depth", 700, 3000, {RISES: THICKNESS}),
    (sites, "T", 272, 295, {FALLS: THICKNESS}),
    (sites, "gradient", 0.02, 0.1, {FALLS: THICKNESS}),
    (sites, "seawater", 0, 0.04, {FALLS: THICKNESS}),
    (reflector, "thickness", 100, 600, {FALLS: "gradient gradient_low gradient_high"}),
    (cast, "T", 273, 280, {FALLS: "base base_low base_high", RISES: "top top_low top_high"}),
]


def answer(result, name):
    field, _, key = name.partition(".")
    return getattr(result, field)[key] if key else getattr(result, field)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(SWEEPS)), ids=[f"{call.__name__}-{name}" for call, name, *_ in SWEEPS])
def test_no_answer_jumps_or_turns_back(seed):
    """Each answer's largest step is cut into eight, twice over. A slope shrinks with the step, and a jump does not."""
    call, argument, low, high, trends = SWEEPS[seed]
    random = np.random.default_rng(seed)
    state = {"gas": GASES[random.integers(len(GASES))], "T": random.uniform(275, 279), "p": random.uniform(8e6, 12e6)}
    signs = {name: sign for sign, names in trends.items() for name in names.split()}
    x, largest = np.tile(np.linspace(low, high, STEPS), (len(signs), 1)), []
    for _ in range(3):
        points, place = np.unique(x, return_inverse=True)
        result = call(**state | {argument: points})
        values = np.array([answer(result, name)[row] for name, row in zip(signs, place, strict=True)])
        steps = np.diff(values)
        for (name, sign), row, step in zip(signs.items(), values, steps, strict=True):
            assert (sign * step >= -1e-5 * np.abs(row).max()).all(), f"{name} turns back, or is NaN: {row}"
        largest.append(np.abs(steps).max(axis=1))
        x = np.array([np.linspace(*row[i : i + 2], 9) for row, i in zip(x, np.abs(steps).argmax(axis=1), strict=True)])
    assert not [name for name, first, *_, last in zip(signs, *largest, strict=True) if not last < 0.25 * first]
