import numpy as np
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA, parameters
from hydratelib.physics import distorted_shells
from hydratelib.physics.cages import shells_of
from hydratelib.physics.reference import read_radii, softened

FILE = DATA / "parameters/distortion.csv"
POINTS = ("CH4", "sI", [275, 280, 285], [3.1e6, 5.2e6, 8.9e6])


@pytest.mark.parametrize(("factor", "dmu0"), [(0, 3000), (0.5, 1264), (2, 1264)])
def test_cages_at_rest_are_klauda_and_sandlers(factor, dmu0):
    at_rest = distorted_shells("sI", dmu0, softened(factor))
    np.testing.assert_allclose(at_rest, shells_of("klauda2000", "sI"), rtol=1e-6)


def test_a_file_and_a_mapping_are_the_same_radii():
    one_structure = {cage: row for cage, row in parameters("distortion").items() if cage.startswith("sI ")}
    found = [hl.extract_reference(*POINTS, constants="lee_holder", radii=r) for r in (None, str(FILE), one_structure)]
    assert len({result.dmu0 for result in found}) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sII large,beta2", "sII large,b2", "sII large lacks beta2"),
        (",angstrom,", ",m,", "Check the units"),
        (",angstrom,", ",furlong,", "row 2 needs"),
        (",", ";", "row 2 needs"),
    ],
)
def test_a_faulty_file_is_named(write, old, new, message):
    with pytest.raises(hl.InputError, match=message):
        read_radii(write(FILE.read_text(encoding="utf-8").replace(old, new)))


def test_an_absent_file_is_named(tmp_path):
    with pytest.raises(hl.InputError, match="cannot read"):
        read_radii(tmp_path / "zele.csv")
