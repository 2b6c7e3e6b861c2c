import pickle
from functools import partial

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.questions import saved
from hydratelib.compendium import quoted_points
from hydratelib.core.parameters import ROOT, parameters
from hydratelib.papers.zhang.langmuir_sets import SWELLING_SETS, combined_kihara, gas_phase_kihara
from hydratelib.papers.zhang.model import Zhang
from hydratelib.physics import distorted_shells, reference_saturation, shells_of
from hydratelib.physics.reference import resolved_shells

SAVED = ROOT / "tests/saved"


def pressure(model):
    return hl.equilibrium("CH4", T=282.0, model=model).p


def test_swelling_cages_that_a_release_stored_keep_their_answer():
    pickled = pickle.loads((SAVED / "fe1895a_lee_holder.pickle").read_bytes())
    models = [SAVED / "v1_reference_lee_holder.json", pickled, pickle.loads(pickle.dumps(pickled))]
    np.testing.assert_allclose([pressure(model) for model in models], 6390100.746, rtol=1e-6)


@pytest.mark.parametrize("name", SWELLING_SETS)
def test_todays_swelling_cages_come_back_from_a_file_and_a_pickle(write, name):
    found = hl.extract_reference("CH4", "sI", [275, 280, 285], [3.1e6, 5.2e6, 8.9e6], constants=name)
    by_hand = Zhang.linear(
        "CH4", "sI", partial(SWELLING_SETS[name], dmu0=found.dmu0.value), found.dmu0.value, found.dh0, 0, (0, 400)
    )
    file = write(saved.reference_text(found, name, "made-up points"), "fit.json")
    models = [file, pickle.loads(pickle.dumps(found)).model(), pickle.loads(pickle.dumps(by_hand))]
    assert [pressure(model) for model in models] == pytest.approx([pressure(found.model())] * 3, rel=1e-6)


@pytest.mark.parametrize("guest", ["CH4", "CO2", "i-C4H10"])
def test_the_gas_phase_potential_is_zero_at_the_mean_of_the_two_diameters(guest):
    """Lorentz's rule, between the centres."""
    table, pair = parameters("klauda2000"), gas_phase_kihara(guest)
    assert (pair.core + pair.sigma) / (table[guest]["sigma"] + table["H2O"]["sigma"]) == pytest.approx(0.5)
    assert (pair.core, pair.epsilon) == (table[guest]["core"], combined_kihara(guest).epsilon)


def on_deatons_points(guest, structure, constants):
    rows = quoted_points("measurements/equilibria").query(f"source == 'deaton1946' and gas == '{guest}=1'")
    return hl.extract_reference(guest, structure, rows.T_K, rows.p_MPa * 1e6, constants=constants)


@pytest.mark.parametrize(
    ("guest", "structure", "handa"), [("CH4", "sI", 6.0), ("C2H6", "sI", 7.67), ("C3H8", "sII", 17)]
)
def test_the_calibrated_set_gives_handas_hydration_numbers(guest, structure, handa):
    """It was fitted to the first two."""
    model = on_deatons_points(guest, structure, "calibrated").model()
    assert hl.equilibrium(guest, T=273.15, model=model).hydration_number == pytest.approx(handa, abs=0.005)


@pytest.mark.parametrize(("constants", "dmu0"), [("lee_holder", 1683.2), ("calibrated", 1336.3)])
def test_a_named_set_keeps_its_answer(constants, dmu0):
    """Saved files name their set, and their numbers fit no other."""
    assert on_deatons_points("CH4", "sI", constants).dmu0.value == pytest.approx(dmu0, abs=0.05)


@pytest.mark.parametrize("structure", ["sI", "sII"])
def test_a_resolved_wall_keeps_its_waters_and_their_mean_distance(structure):
    cages = resolved_shells(structure, 2000.0), distorted_shells(structure, 2000.0), shells_of("ballard2002", structure)
    for resolved, (first, *outer), crystal in zip(*cages, strict=True):
        radii, waters = np.array(resolved[:-2]).T
        assert (1e10 * np.average(radii, weights=waters), waters.sum()) == pytest.approx((1e10 * first[0], first[1]))
        assert radii / radii[0] == pytest.approx([radius / crystal[0][0] for radius, _ in crystal])
        assert resolved[-2:] == outer


@pytest.mark.slow
def test_the_steam_table_is_coolprops_water():
    T, c = np.linspace(273.15, 293.15, 8), parameters("steam_table")["H2O"]
    p = np.exp(c["A"] * np.log(T) + c["B"] / T + c["C"] + c["D"] * T)
    assert p == pytest.approx(reference_saturation("H2O", T)[0], rel=1e-5)
