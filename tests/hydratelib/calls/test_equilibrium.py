"""The interface of `equilibrium`: shapes, statuses, errors, pickling."""

import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import hydratelib as hl
from hydratelib.calls.models import MODELS, get_model


def test_scalars_give_scalars_and_arrays_keep_their_shape():
    point = hl.equilibrium("methane", p=5e6)
    assert (type(point.T), point.structure, point.phases, point.status) == (float, "sI", "Lw-H-V", "ok")
    share = np.array([[0.9], [1.0]])
    grid = hl.equilibrium({"CH4": share, "C3H8": 1 - share}, p=[1e6, 5e6, 1e7])
    assert grid.T.shape == grid.occupancy["large"]["C3H8"].shape == (2, 3)
    assert grid.T[1, 1] == pytest.approx(point.T, abs=1e-6)
    assert grid.to_frame().p_MPa.tolist() == [1, 5, 10] * 2
    assert len(hl.equilibrium("CH4", p=[]).to_frame()) == len(hl.equilibrium("CH4", T=[]).to_frame()) == 0


def test_more_points_than_one_block():
    T = hl.equilibrium("CH4", p=np.linspace(3e6, 3e7, 9000)).T
    assert (np.diff(T) > 0).all() and T[-1] == pytest.approx(hl.equilibrium("CH4", p=3e7).T, abs=1e-6)


def test_a_point_without_equilibrium_is_nan_and_leaves_the_others_alone():
    curve = hl.equilibrium("C3H8", T=[275, 290, 1000])
    assert curve.p[0] == pytest.approx(hl.equilibrium("C3H8", T=275).p) and np.isnan(curve.p[1:]).all()
    assert curve.structure.tolist() == ["sII", "", ""] and np.isnan(curve.occupancy["large"]["C3H8"][1])
    assert "no hydrate forms" in curve.status[1] and "limits" in curve.status[2]
    assert "stable down to the lowest" in hl.equilibrium("H2", T=275, aqueous={"THF": 0.19}).status


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({"gas": "CH4", "p": 7e8}, "500 MPa"),
        ({"gas": "CH4", "T": 130}, "140-350 K"),
        ({"gas": "CH4", "p": 2e7, "aqueous": {"methanol": 0.7}}, "stronger than validated"),
        ({"gas": "CH4", "p": 5e6, "aqueous": {"NaCl": 0.3}}, "salt precipitates"),
        ({"gas": "CH4", "p": 5e6, "aqueous": {"THF": 0.19}}, "H2 only"),
        ({"gas": "H2", "p": 4e7}, "H2 alone"),
        ({"gas": "CH4", "p": 8e7, "promoter": "MCH"}, "mix fully"),
    ],
)
def test_a_point_outside_the_validated_range_says_so(given, why):
    point = hl.equilibrium(**given)
    assert point.status.startswith("extrapolated") and why in point.status and np.isfinite(point.T + point.p)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"gas": "methan", "p": 1e6}, "gas: 'methan'.*Did you mean methane"),
        ({"gas": "Ar", "p": 1e7}, "no parameters for Ar"),
        ({"gas": "He", "p": 1e7}, "forms no hydrate"),
        ({"gas": "CH4", "p": -1}, "p: -1 is not positive"),
        ({"gas": "CH4", "T": 10}, "°C"),
        ({"gas": "CH4", "T": [280, np.nan]}, "NaN"),
        ({"gas": "CH4", "p": "50 bar"}, "p: give a number"),
        ({"gas": "CH4", "p": np.ma.masked_invalid([1e6, np.nan])}, "mask"),
        ({"gas": "CH4"}, "exactly one"),
        ({"gas": "CH4", "T": 280, "p": 1e6}, "exactly one"),
        ({"gas": {"CH4": 90, "C3H8": 10}, "p": 1e6}, "add up to 100"),
        ({"gas": {"CH4": 1.1, "C3H8": -0.1}, "p": 1e6}, "negative"),
        ({"gas": {"CH4": 0.5, "methane": 0.5}, "p": 1e6}, "twice"),
        ({"gas": {}, "p": 1e6}, "add up to 0"),
        ({"gas": ["CH4"], "p": 1e6}, "names and fractions"),
        ({"gas": {"CH4": [1, 1]}, "p": [1e6, 2e6, 3e6]}, "shapes"),
        ({"gas": {"CH4": 0.9, "MCH": 0.1}, "p": 1e6}, "`promoter`"),
        ({"gas": "CH4", "p": 1e6, "aqueous": {"NaCl": 3.5}}, "0.035"),
        ({"gas": "CH4", "p": 1e6, "aqueous": {"TEG": 0.1}}, "aqueous: TEG is not modelled"),
        ({"gas": "CH4", "p": 1e6, "promoter": "THF"}, "`aqueous`"),
        ({"gas": "CH4", "p": 1e6, "model": "kahn"}, "Did you mean khan"),
    ],
)
def test_bad_input_names_the_argument_and_the_mend(given, message):
    with pytest.raises(hl.InputError, match=message):
        hl.equilibrium(**given)
    assert issubclass(hl.InputError, ValueError)


def test_results_are_immutable_and_survive_pickling():
    p = np.array([2e6, 5e6])
    curve = hl.equilibrium("CH4", p=p)
    p[0] = 1
    copy = pickle.loads(pickle.dumps(curve))
    assert copy.to_frame().equals(curve.to_frame()) and copy.p[0] == 2e6
    for result in (curve, copy):
        with pytest.raises(ValueError, match="read-only"):
            result.occupancy["small"]["CH4"][0] = 0
        with pytest.raises(FrozenInstanceError):
            result.T = 0


@pytest.mark.parametrize("name", MODELS)
def test_models_are_immutable_and_survive_pickling(name):
    given = {
        "khan": {"gas": "CH4", "promoter": "MCH"},
        "lattice_distortion": {"gas": "H2", "aqueous": {"THF": 0.19}},
    }.get(name, {"gas": "CH4"})
    model = pickle.loads(pickle.dumps(get_model(name)))
    assert hl.equilibrium(**given, p=5e6, model=model).T == hl.equilibrium(**given, p=5e6, model=name).T
    with pytest.raises(FrozenInstanceError):
        model.name = "other"


def test_a_first_point_loads_no_heavy_package():
    code = "import sys, hydratelib; hydratelib.equilibrium('CH4', p=5e6); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "scipy", "matplotlib", "CoolProp"} & set(loaded)


def test_every_public_name_exists():
    assert all(callable(getattr(hl, name)) for name in hl.__all__)
