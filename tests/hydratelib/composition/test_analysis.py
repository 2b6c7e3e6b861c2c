"""Gas analyses as laboratories print them."""

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.joint.rows import format_composition
from hydratelib.composition import make_feed
from hydratelib.composition.names import _SPELLINGS, COMPONENTS, MINOR, parse_composition, recognise
from hydratelib.core.species import molar_mass

REPORT = {
    "Nitrogen": 1.2, "Carbon Dioxide": 1.5, "Methane (C1)": 87.0, "C2": 6.0, "C3": 2.8, "iso-Butane": 0.4, "nC4": 0.1,
    "neo-Pentane": 0.01, "iC5": 0.15, "nC5": 0.64, "Hexanes Plus": 0.12, "Water": 0.05, "Ar": 0.02, "CO": 0.01,
    "Total": 100,
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "name"),
    [("C6 +", "C6+"), ("C7plus", "C7+"), ("Heptanes and heavier", "C7+"), ("n-Decane", "n-C10H22"), ("Octanes", "C8"),
     ("2,2-Dimethylpropane", "neo-C5H12"), ("i-Butane (C4H10)", "i-C4H10"), ("Nitrogen, N2", "N2"), ("H₂O", "H2O"),
     ("Methyl Mercaptan", "CH3SH"), ("O2 + Ar", "O2+Ar"), ("sea water", "seawater"), ("C6", "n-C6H14"),
     ("Methane (C2)", None), ("CO (ppm)", None), ("Total (C1)", None), ("TEG", None)],
)  # fmt: skip
def test_spellings(text, name):
    assert recognise(text) == name


def test_no_spelling_is_taken_for_another_species():
    assert all(recognise(alias) in (name, None) for alias, name in _SPELLINGS.items())


def test_every_component_has_a_mass_and_survives_the_clean_text():
    gas = {name: 1e-4 for name in COMPONENTS if name != "total"}
    assert parse_composition(format_composition(gas), "gas") == gas
    assert all(0.002 < molar_mass(name) < 0.6 for name in gas)
    assert molar_mass("C7+") - molar_mass("C6+") == pytest.approx(molar_mass("C2H6") - molar_mass("CH4"), abs=1e-6)


def test_a_report_is_taken_whole_and_each_treatment_is_noted():
    point = hl.equilibrium(REPORT, p=5e6)
    lumped = "N2=1.23;CO2=1.5;C1=87.05;C2=6;C3=2.8;iC4=0.4;nC4=0.1;iC5=0.16;nC5=0.64;nC6=0.12"
    assert point.status == "ok" and 0 <= point.T - hl.equilibrium(lumped, p=5e6).T < 0.05
    assert all(name in " ".join(point.notes) for name in ("neo-C5H12", "C6+", "H2O", "Ar", "CO", "i-C5H12"))
    assert hl.quadruple_points(REPORT, p_range=(2e5, 2e6)).notes == point.notes
    assert hl.inhibitor_dose(REPORT, "MEG", T=280, p=5e6).status == "ok"
    assert hl.equilibrium("CH4", p=5e6).notes == ()


def test_every_minor_component_passes_as_a_trace_and_no_guest_is_colder_than_an_inert_gas():
    names = [name for name in MINOR if name not in ("total", "H2O")]
    shares = 1e-6 * np.eye(len(names))
    gas = {"CH4": 0.95, "C3H8": 0.05}
    traced = hl.equilibrium(gas | dict(zip(names, shares, strict=True)), p=5e6)
    rise = traced.T - hl.equilibrium(gas | {"n-C6H14": 1e-6}, p=5e6).T
    guests = [MINOR[name].kind == "guest" for name in names]
    assert set(traced.status) == {"ok"} and (rise[guests] > -1e-7).all() and rise.max() < 0.02


@pytest.mark.parametrize("gas", [{"CH4": 0.72, "C3H8": 0.08, "H2O": 0.2}, {"CH4": 0.9, "C3H8": 0.1, "H2O": 0.2},
                                 {"CH4": 90, "C3H8": 10, "Sum": 100}, "C1=90;C3=10;Total=100",
                                 {"CH4": 0.9, "C3H8": 0.1, "total": 1, "cyclopentane": 0}])  # fmt: skip
def test_water_and_totals_leave_the_gas_as_it_is(gas):
    feed, _ = make_feed(gas)
    assert feed.gases == ("CH4", "C3H8") and feed.y[0] == pytest.approx([0.9, 0.1])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"gas": {"CH4": 90, "Total": 100}}, "add up to 0.9"),
        ({"gas": {"CH4": 0.9, "C3H8": 0.1, "Total": 0.9}}, "not the stated 0.9"),
        ({"gas": "H2O"}, "nothing but water"),
        ({"gas": {"CH4": 0.5, "CO": 0.5}}, "CO passes only as a minor component"),
        ({"gas": {"CH4": 0.99, "cyclopentane": 0.01}}, "cyclopentane is not modelled"),
        ({"gas": "CH4", "promoter": "cyclopentane"}, "cyclopentane is not modelled"),
        ({"gas": "CH4", "aqueous": "diethylene glycol=0.2"}, "DEG is not modelled"),
        ({"gas": "CH4=99;C7+=1", "promoter": "MCH", "model": "khan"}, r"no parameters for C7\+. It takes CH4, H2.$"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium(**given, p=5e6)


@pytest.mark.parametrize("model", ["joint", "khan", "klauda_sandler", "lattice_distortion"])
def test_a_message_offers_only_what_the_model_takes(model):
    with pytest.raises(hl.InputError) as refusal:
        hl.equilibrium("unobtainium", p=5e6, model=model)
    given = {"khan": {"promoter": "MCH"}, "lattice_distortion": {"aqueous": {"THF": 0.19}}}.get(model, {})
    for name in str(refusal.value).split("Choose from ")[1].rstrip(".").split(", "):
        hl.equilibrium(
            {"CH4": 0.5} | {name: 1 - 0.5 * (name != "CH4")} if model == "joint" else name, p=[], model=model, **given
        )


def test_a_subtotal_beside_its_parts_is_not_counted_again():
    gas = {"CH4": 0.976, "iC4": 0.003, "nC4": 0.003, "nC6": 0.012, "C7": 0.006}
    meant = hl.equilibrium(gas, p=5e6).T
    assert pytest.approx(meant) == hl.equilibrium(gas | {"C4": 0.006, "C6+": 0.018, "methanol": 0}, p=5e6).T
    by_chance = make_feed({"CH4": 0.98, "nC6": 0.01, "C6+": 0.01})[0]
    assert by_chance.minor["C6+"] == pytest.approx(0.01)


def test_a_gas_that_falls_short_says_so():
    assert "only 99.2 %" in hl.equilibrium({"CH4": 0.992}, p=5e6).notes[0]
    assert not hl.equilibrium({"CH4": 0.9995}, p=5e6).notes
