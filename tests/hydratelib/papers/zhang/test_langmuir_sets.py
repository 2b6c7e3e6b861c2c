import pickle
from functools import partial

import numpy as np
import pytest

import hydratelib as hl
from hydratekit.questions import saved
from hydratelib.core.parameters import ROOT, parameters
from hydratelib.papers.zhang.langmuir_sets import combined_kihara, gas_phase_kihara, lee_holder
from hydratelib.papers.zhang.model import Zhang

SAVED = ROOT / "tests/saved"


def pressure(model):
    return hl.equilibrium("CH4", T=282.0, model=model).p


def test_swelling_cages_that_a_release_stored_keep_their_answer():
    pickled = pickle.loads((SAVED / "fe1895a_lee_holder.pickle").read_bytes())
    models = [SAVED / "v1_reference_lee_holder.json", pickled, pickle.loads(pickle.dumps(pickled))]
    np.testing.assert_allclose([pressure(model) for model in models], 6390100.746, rtol=1e-6)


def test_todays_swelling_cages_come_back_from_a_file_and_a_pickle(write):
    found = hl.extract_reference("CH4", "sI", [275, 280, 285], [3.1e6, 5.2e6, 8.9e6], constants="lee_holder")
    by_hand = Zhang.linear(
        "CH4", "sI", partial(lee_holder, dmu0=found.dmu0.value), found.dmu0.value, found.dh0, 0, (0, 400)
    )
    file = write(saved.reference_text(found, "lee_holder", "made-up points"), "fit.json")
    models = [file, pickle.loads(pickle.dumps(found)).model(), pickle.loads(pickle.dumps(by_hand))]
    assert [pressure(model) for model in models] == pytest.approx([pressure(found.model())] * 3, rel=1e-6)


@pytest.mark.parametrize("guest", ["CH4", "CO2", "i-C4H10"])
def test_the_gas_phase_potential_is_zero_at_the_mean_of_the_two_diameters(guest):
    """Lorentz's rule, between the centres."""
    table, pair = parameters("klauda2000"), gas_phase_kihara(guest)
    assert (pair.core + pair.sigma) / (table[guest]["sigma"] + table["H2O"]["sigma"]) == pytest.approx(0.5)
    assert (pair.core, pair.epsilon) == (table[guest]["core"], combined_kihara(guest).epsilon)
