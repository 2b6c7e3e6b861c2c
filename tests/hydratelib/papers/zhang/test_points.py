import numpy as np
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA
from hydratelib.papers.zhang.fit import extract_from
from hydratelib.papers.zhang.langmuir_sets import parrish_prausnitz
from hydratelib.papers.zhang.points import stated_structures, usable_points

GUEST = "c-C3H6"


@pytest.fixture(scope="module")
def both():
    return hl.read_table(DATA / "measurements/cyclopropane.csv")


@pytest.mark.parametrize(("structure", "count", "printed"), [("sI", 15, 555.0), ("sII", 13, 1958.4)])
def test_the_stated_structure_selects_the_points(both, structure, count, printed):
    rows, (note,) = usable_points(both, GUEST, structure)
    assert len(rows) == count and set(rows.structure) == {structure} and f"not {structure}." in note
    found = extract_from(both, GUEST, structure)
    assert found.points.index.equals(rows.index) and found.notes == (note,)
    assert found.dmu0.value == pytest.approx(printed, abs=45) and np.isfinite(found.dh0_below.value)


@pytest.mark.parametrize(("structure", "classical"), [("sI", 1264), ("sII", 883)])
def test_parrish_and_prausnitz_constants_give_their_own_reference_state(both, structure, classical):
    assert extract_from(both, GUEST, structure, constants=parrish_prausnitz).dmu0.value == pytest.approx(
        classical, abs=5
    )


def test_spellings_of_a_structure_in_a_users_file(write):
    cells = ["I,Lw-H-V", "Structure II,", "s2,I-H-V", ",Lw-sII-V", ",I + sI + V", ",I-H-V", "?,"]
    text = "T_K,p_MPa,Structure,phases\n" + "".join(f"273,0.06,{cell}\n" for cell in cells)
    table = hl.read_table(write(text), gas=GUEST)
    assert stated_structures(table).tolist() == ["sI", "sII", "sII", "sII", "sI", "", ""]


def test_an_unstated_structure_counts_only_where_no_other_is_stated(both):
    table = both.assign(structure=both.structure.mask(both.index == 2, ""))
    rows, notes = usable_points(table, GUEST, "sI")
    assert 2 not in rows.index and "row 2 left out: no structure is stated" in notes[1]
    rows, notes = usable_points(table[table.structure != "sII"], GUEST, "sI")
    assert 2 in rows.index and not notes
    assert len(usable_points(both.drop(columns="structure"), GUEST, "sII")[0]) == len(both)


def test_points_of_the_other_structure_are_refused(both):
    with pytest.raises(hl.InputError, match="stated to be sI, not sII"):
        extract_from(both[both.structure == "sI"], GUEST, "sII")


def test_each_unusable_row_is_named_once(write):
    text = "T_K,p_MPa,gas,aqueous\n275,1.6,CO2,\n275,,CO2,NaCl=0.03\n276,,CO2,\n283.5,9,CO2,\n275,3,CH4,\n"
    rows, notes = usable_points(hl.read_table(write(text)), "CO2", "sI")
    assert rows.index.tolist() == [2]
    assert [note.split(" left")[0] for note in notes] == ["CO2: row 3", "CO2: row 4", "CO2: row 5"]
    assert usable_points(rows, "Ar", "sII")[0].empty
