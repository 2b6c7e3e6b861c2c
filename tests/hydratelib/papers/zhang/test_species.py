"""The extraction for a user's own guest, and for the names that it has no parameters for."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.compendium import quoted_points
from hydratelib.composition.names import ARGUMENTS, UNMODELLED
from hydratelib.papers.zhang.langmuir_sets import calibrated_kihara, combined_kihara, gas_phase_kihara, munck
from hydratelib.physics import Kihara, parameters

ROWS = quoted_points("measurements/equilibria").query("source == 'deaton1946' and gas == 'C3H8=1'")
POINTS = "sII", ROWS.T_K, ROWS.p_MPa * 1e6
POTENTIALS = {
    "klauda_sandler": combined_kihara("C3H8"),
    "ballard_sloan": Kihara.from_row(parameters("ballard2002")["C3H8"]),
    "lee_holder": gas_phase_kihara("C3H8"),
    "calibrated": calibrated_kihara("C3H8"),
}


def propane_as(name, **more):
    row = parameters("species")["C3H8"]
    return hl.Species(name, Tc=row["Tc"], pc=row["pc"], omega=row["acentric"], molar_mass=row["M"], **more)


@pytest.mark.parametrize("constants", POTENTIALS)
@pytest.mark.parametrize("name", ["my guest", "Kr"])
def test_propane_under_another_name_gives_propanes_values_and_curve(name, constants):
    """Only its solubility is left out, which is worth 0.1 J/mol."""
    found = hl.extract_reference(propane_as(name, kihara=POTENTIALS[constants]), *POINTS, constants=constants)
    known = hl.extract_reference("C3H8", *POINTS, constants=constants)
    assert (found.guest, found.status) == (name, known.status) and "solubility is left out" in found.notes[0]
    assert found.dmu0.value == pytest.approx(known.dmu0.value, abs=0.3)
    T = np.array([265.0, 275.0])
    expected = hl.equilibrium("C3H8", T=T, model=known.model()).p
    for model in (found.model(), pickle.loads(pickle.dumps(found)).model(), pickle.loads(pickle.dumps(found.model()))):
        curve = hl.equilibrium(name, T=T, model=model)
        assert curve.p == pytest.approx(expected, rel=0.003) and list(curve.status) == ["ok", "ok"]


def test_a_species_henry_constant_lowers_dU_by_its_mole_fraction():
    dry = propane_as("mine", kihara=POTENTIALS["klauda_sandler"])
    without, found = (hl.extract_reference(each, *POINTS) for each in (dry, replace(dry, henry=1e8)))
    expected = np.where(found.points.ice, 0, -POINTS[2] / 1e8)
    assert (found.points.dU - without.points.dU).to_numpy() == pytest.approx(expected, rel=0.1)
    assert found.notes == ()


def test_a_function_serves_a_species_that_has_no_potential():
    found = hl.extract_reference(propane_as("mine"), *POINTS, constants=lambda _, s, T: munck("C3H8", s, T))
    known = hl.extract_reference("C3H8", *POINTS, constants="munck")
    assert found.dmu0.value == pytest.approx(known.dmu0.value, abs=0.3)


def test_a_potential_replaces_that_of_the_set():
    found = hl.extract_reference("C3H8", *POINTS, constants="lee_holder", potential=POTENTIALS["calibrated"])
    own = hl.extract_reference(propane_as("mine", kihara=POTENTIALS["calibrated"]), *POINTS, constants="lee_holder")
    assert found.dmu0.value == pytest.approx(own.dmu0.value, abs=0.3)
    assert abs(found.dmu0.value - hl.extract_reference("C3H8", *POINTS, constants="lee_holder").dmu0.value) > 10


@pytest.mark.parametrize(
    ("guest", "options", "message"),
    [
        ("Kr", {}, "none for Kr.*hl.Species"),
        ("Kr", {"constants": lambda _, s, T: munck("C3H8", s, T)}, "Kr lacks a critical point.*hl.Species"),
        ("MEG", {}, "MEG is none of our gases"),
        (propane_as("mine"), {}, "mine lacks a potential"),
        (hl.Species("mine", molar_mass=0.1, kihara=POTENTIALS["calibrated"]), {}, "mine lacks a critical point"),
        (propane_as("N2", kihara=POTENTIALS["calibrated"]), {"constants": "munck"}, "takes no potential"),
        ("C3H8", {"potential": (0.65, 3.4, 190)}, "potential, core"),
        ("C3H8", {"potential": POTENTIALS["calibrated"], "constants": munck}, "named set"),
    ],
)
def test_what_is_lacking_is_named(guest, options, message):
    with pytest.raises(hl.InputError, match=message):
        hl.extract_reference(guest, *POINTS, **options)


def test_every_name_gets_an_answer_or_is_told_of_species():
    names = {*UNMODELLED, *(name for group in ARGUMENTS.values() for name in group)}
    refusals = {}
    for name in names:
        try:
            hl.extract_reference(name, "sII", [274, 275, 276], [5e4, 6e4, 7e4])
        except hl.InputError as error:
            refusals[name] = str(error)
    guests = {name for name, row in parameters("klauda2000").items() if "sigma" in row} - {"H2O"}
    assert names - set(refusals) == guests
    assert [name for name, text in refusals.items() if "hl.Species" not in text] == []
