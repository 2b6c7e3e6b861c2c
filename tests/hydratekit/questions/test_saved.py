"""Parameter files of kind guest: both versions, in any order of keys."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.fit import fit_guest
from hydratekit.questions import saved

SAVED = Path(__file__).parents[2] / "saved"
ANSWERS = pd.read_csv(SAVED / "v1_guest_answers.csv", keep_default_na=False)  # of the release that wrote version 1


def answers(model):
    points = [
        hl.equilibrium(row.gas, p=row.p_Pa, aqueous=row.aqueous, promoter=row.promoter or None, model=model)
        for row in ANSWERS.itertuples()
    ]
    return np.array([(point.T, point.T_high) for point in points])


def reordered(text, order):
    return json.dumps(json.loads(text, object_pairs_hook=lambda pairs: dict(order(pairs))))


@pytest.mark.parametrize("order", [list, sorted, reversed])
def test_version_1_gives_the_answers_of_its_release_in_any_order_of_keys(write, order):
    model = saved.load(write(reordered((SAVED / "v1_guest.json").read_text(), order), "m.json"))
    assert answers(model) == pytest.approx(ANSWERS[["T_K", "T_high_K"]].to_numpy(), abs=1e-5)


def test_version_1_keeps_its_meaning_when_written_as_version_2_or_pickled(write):
    old = saved.load(SAVED / "v1_guest.json")
    text = saved.guest_text(old.shifts, "CO2", "")
    assert json.loads(text)["version"] == 2
    for model in (saved.load(write(text, "m.json")), pickle.loads(pickle.dumps(old))):
        assert answers(model) == pytest.approx(ANSWERS[["T_K", "T_high_K"]].to_numpy(), abs=1e-5)


def test_a_refit_from_version_1_stays_on_its_solution():
    old, p = saved.load(SAVED / "v1_guest.json"), np.array([4.0, 6, 8])
    T = hl.equilibrium("CH4", p=p * 1e6, aqueous="methanol=0.4", model=old).T
    table = pd.DataFrame({"gas": "CH4=1", "aqueous": "methanol=0.4", "promoter": "", "p_MPa": p, "T_K": T})
    moved = fit_guest(table, "CH4", old.shifts).values - old.shifts.values
    assert np.abs(moved / np.sqrt(np.diag(old.shifts.covariance))).max() < 1e-3


@pytest.mark.parametrize("order", [sorted, reversed])
def test_a_new_file_does_not_depend_on_the_order_of_its_keys(write, order):
    path = write(reordered(saved.guest_text(Joint().shifts, "CO2", ""), order), "m.json")
    assert answers(saved.load(path)) == pytest.approx(answers(Joint()), abs=1e-5)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda file: file.update(version=3), "Upgrade"),
        (lambda file: file.pop("order"), "'order' is missing"),
        (lambda file: file["order"].pop(), "does not match"),
        (lambda file: file["correlation"].reverse(), "no lower triangle"),
        (lambda file: file["correlation"][1].__setitem__(0, 1.5), "variance negative"),
        (lambda file: file["scatter_K"].pop("salts"), "'salts' is missing"),
    ],
)
def test_a_damaged_file_is_refused(write, damage, message):
    content = json.loads(saved.guest_text(Joint().shifts, "CO2", ""))
    damage(content)
    with pytest.raises(hl.InputError, match=message):
        saved.load(write(json.dumps(content), "m.json"))


@pytest.mark.parametrize("row", list(pd.read_csv(SAVED / "v3_species_answers.csv", keep_default_na=False).itertuples()))
def test_a_file_of_version_3_keeps_its_answers(row):
    given = {"p": row.p_MPa * 1e6, "aqueous": row.aqueous, "promoter": row.promoter or None}
    point = hl.equilibrium(row.gas, **given, model=SAVED / "v3_species.json")
    assert (point.T, point.T_high) == pytest.approx((row.T_K, row.T_high_K), abs=1e-3) and point.status == row.status
