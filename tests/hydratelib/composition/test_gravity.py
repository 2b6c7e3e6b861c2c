"""A gas known by its gravity."""

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.fit import Points
from hydratekit.joint.interval import boundary_shift
from hydratekit.joint.rows import format_composition
from hydratelib.composition import fractions, make_feed
from hydratelib.core.parameters import DATA
from hydratelib.core.species import molar_mass
from hydratelib.physics.properties import drive_slope

FIELD = {"gravity": 0.65, "CO2": 0.02, "N2": 0.01}


def analysis(gas):
    feed, _ = make_feed(gas)
    return dict(zip(feed.gases, feed.y[0], strict=True))


@pytest.mark.parametrize("known", [{}, {"CO2": 0.03}, {"N2": 0.0}, {"CO2": 0.02, "N2": 0.05, "H2S": 0.01}])
def test_the_typical_gas_has_what_was_given(known):
    gravity = np.linspace(0.61, 1.35, 40)
    feed, _ = make_feed({"gravity": gravity, **known})
    assert feed.y @ [molar_mass(name) for name in feed.gases] / 0.02896 == pytest.approx(gravity, rel=2e-4)
    assert (feed.y >= 0).all()
    for name, y in known.items():
        assert feed.y @ np.isin(feed.gases, name) == pytest.approx(y)


def test_the_gravity_of_methane_is_methane_and_a_heavier_gas_is_warmer():
    T = hl.equilibrium({"gravity": [0.55, 0.58, 0.6, 0.7, 0.8]}, p=4e6).T
    assert T[0] == pytest.approx(hl.equilibrium("CH4", p=4e6).T) and (np.diff(T) > 1).all()


@pytest.mark.parametrize(
    "text", ["gravity=0.65;CO2=0.02;N2=0.01", "N2=1%; CO2=2%; Specific gravity=0.65", "SG: 0.65, CO2: 0.02, N2: 0.01"]
)
def test_text(text):
    assert format_composition(fractions(text, "gas")) == "gravity=0.65;CO2=0.02;N2=0.01"
    assert hl.equilibrium(text, p=7e6).T == hl.equilibrium(FIELD, p=7e6).T


def test_a_stated_zero_is_knowledge():
    text = format_composition(fractions({"gravity": 0.65, "CO2": 0, "N2": 0}, "gas"))
    assert hl.equilibrium(text, p=7e6).T_low > hl.equilibrium("gravity=0.65", p=7e6).T_low + 3


def test_the_note_says_what_was_assumed():
    (note,) = hl.equilibrium("gas gravity 0.65", p=7e6).notes
    assert "typical hydrocarbons, CO2, N2" in note and "C3H8 2." in note and "free of H2S" in note


@pytest.mark.parametrize(
    ("gas", "message"),
    [
        ({"gravity": 0.5}, "from 0.554 to"),
        ({"gravity": -0.65}, "not -0.65"),
        ({"gravity": [0.6, 18.8]}, "not 18.8"),
        ("gravity=65", "not 65"),
        ({"gravity": 0.6, "CO2": 0.2}, "with this much CO2 has a gravity from 0.747"),
        ("gravity=0.65;CO2=2", "2 % is 0.02"),
        ({"gravity": 0.65, "N2": -0.01}, "negative"),
        ({"gravity": 0.65, "CH4": 0.9}, "not CH4"),
        ({"gravity": 0.65, "SG": 0.65}, "twice"),
        ({"gravity": np.nan}, "NaN"),
    ],
)
def test_refusals(gas, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium(gas, p=7e6)


def test_a_fit_takes_no_gravity():
    row = {"gas": "gravity=0.65", "aqueous": "", "promoter": "", "T_K": 285, "p_MPa": 4, "study": ""}
    with pytest.raises(hl.InputError, match="needs its analysis"):
        Points.of(pd.DataFrame([row]))


def test_a_gas_unlike_real_ones_is_flagged():
    status = hl.equilibrium({"gravity": [0.6, 0.75, 1.2, 0.9], "N2": [0, 0, 0, 0.7]}, p=2e6).status
    assert list(status[:2]) == ["ok", "ok"] and "above 1" in status[2] and "half hydrocarbons" in status[3]


@pytest.mark.parametrize("gas", [FIELD, {"gravity": 0.65}])
def test_every_interval_is_wider_than_that_of_the_same_gas_analysed(gas):
    def both(call, *arguments, **options):
        return (call(given, *arguments, **options) for given in (gas, analysis(gas)))

    for options in ({"p": [3e5, 7e6]}, {"T": 285.0}, {"p": 7e6, "water_in_gas": 5e-5}):
        wide, narrow = both(hl.equilibrium, **options)
        assert pytest.approx(narrow.T) == wide.T
        assert np.all(wide.T_low < narrow.T_low) and np.all(wide.T_high > narrow.T_high)
    wide, narrow = both(hl.inhibitor_dose, "methanol", T=285.0, p=7e6)
    assert wide.mass_fraction_high > narrow.mass_fraction_high + 1e-4
    wide, narrow = both(hl.water_content, T=275.0, p=7e6)
    assert wide.mole_fraction_low < narrow.mole_fraction_low and wide.mole_fraction_high > narrow.mole_fraction_high
    wide, narrow = both(hl.stability_zone, depth=[0, 1000], T=[285, 277], gradient=0.03)
    assert wide.base_low < narrow.base_low and wide.base_high > narrow.base_high


@pytest.mark.parametrize("p", [4e5, 8e5, 1.2e6, 7e6])
def test_the_shift_of_the_boundary_is_the_solvers_also_across_the_ice_point(p):
    gases, model, p = ("CH4=0.97;C3H8=0.03", "CH4=0.985;C3H8=0.015"), Joint(), np.array([p])
    T, colder = (hl.equilibrium(gas, p=p).T for gas in gases)
    feed, leaner = (make_feed(gas, p=p)[0] for gas in gases)
    state = model.state(feed, T, p)
    shift = boundary_shift(state, model.state(leaner, T, p), drive_slope(model, feed, T, p, state))
    assert shift == pytest.approx(colder - T, rel=0.15)


def test_measured_natural_gases_from_their_gravity():
    """Independent of the analyses that the typical gas comes from."""
    points = pd.read_csv(DATA / "measurements/equilibria.csv").fillna("")
    points = points[(points.gas.str.count("=") > 4) & points.gas.str.match("CH4=0.[89]") & (points.aqueous == "")]
    gas = pd.DataFrame([fractions(text, "gas") for text in points.gas]).fillna(0).astype(float)
    known = gas.reindex(columns=["CO2", "N2"], fill_value=0)
    gravity = gas @ [molar_mass(name) for name in gas] / 0.02896
    found = hl.equilibrium({"gravity": gravity, **known}, p=points.p_MPa * 1e6)
    assert len(points) > 5 and np.abs(found.T - points.T_K).median() < 1
    assert ((found.T_low < points.T_K) & (found.T_high > points.T_K)).mean() > 0.85
