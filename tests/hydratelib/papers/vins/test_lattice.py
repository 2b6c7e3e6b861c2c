import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratelib.core.parameters import DATA
from hydratelib.papers.vins import rivals as lattice_rivals
from hydratelib.papers.vins.fit import paper_weights, synthetic_points
from hydratelib.physics import lattice

A = 1e-10
COUNTS = {s: pd.read_csv(DATA / f"published/vins_table{n}.csv") for n, s in ((1, "sI"), (2, "sII"))}


def test_eq_12_against_a_measurement_and_against_tse():
    assert hl.lattice_parameter("THF + H2S", "sII", 253.15) == pytest.approx(17.31 * A, abs=1e-4 * A)
    T = np.linspace(20, 200, 10)
    for guest, structure in (("EtO", "sI"), ("THF", "sII")):
        assert hl.lattice_parameter(guest, structure, T) == pytest.approx(
            lattice_rivals.tse(structure, T), abs=0.004 * A
        )


def test_all_29_guests_answer_to_their_names():
    sizes = [hl.lattice_parameter(guest, s, 273.15) for s in COUNTS for guest in COUNTS[s].guest]
    assert len(set(sizes)) == 29
    assert hl.lattice_parameter("methane", "sI", T=273.15) == pytest.approx(11.970005 * A, rel=1e-12, abs=0)


def test_expansivity_compressibility_and_work_follow_from_the_volume():
    def volume(T, p):
        return lattice.molar_volume("sI", hl.lattice_parameter("CH4", "sI", T, p))

    assert np.log(volume(250.5, 1e8) / volume(249.5, 1e8)) == pytest.approx(lattice.expansivity("sI", 250), rel=1e-5)
    assert np.log(volume(250, 0.99e8) / volume(250, 1.01e8)) / 2e6 == pytest.approx(
        lattice.compressibility(1e8), rel=1e-5, abs=0
    )
    p = np.linspace(0, 1e9, 2001)
    assert np.trapezoid(volume(250, p), p) / volume(250, 0) == pytest.approx(lattice.compression_work(p[-1]), rel=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("CH5", "sI", 280), "Did you mean CH4"), (("C3H8", "sI", 280), "not known"), (("CH4", "sH", 280), "structure"),
     (("CH4", "sI", -5), "kelvin"), (("CH4", "sI", 280, -1), "negative")],
)  # fmt: skip
def test_bad_input(arguments, message):
    with pytest.raises(hl.InputError, match=message):
        hl.lattice_parameter(*arguments)


def test_beyond_the_data_it_says_so():
    with pytest.warns(UserWarning, match="extrapolated"):
        hl.lattice_parameter("CH4", "sI", 280, 3e9)


@pytest.mark.parametrize("structure", COUNTS)
@pytest.mark.parametrize("joint", [False, True])
def test_fit_recovers_the_tables_from_exact_synthetic_points(structure, joint):
    fit = hl.fit_lattice(synthetic_points(COUNTS[structure], structure), structure, joint=joint)
    assert [alpha.value for alpha in fit.alpha] == pytest.approx(lattice.alphas(structure), rel=1e-7, abs=0)
    assert {g: a0.value for g, a0 in fit.a0.items()} == pytest.approx(lattice.reference_sizes(structure), abs=1e-8 * A)
    assert fit.AAD < 1e-8 * A


def test_standard_errors_match_the_scatter_of_repeated_fits():
    fits = [
        hl.fit_lattice(synthetic_points(COUNTS["sI"], "sI", 0.014, seed), "sI", joint=True, prune=False)
        for seed in range(40)
    ]
    z = [
        (alpha.value - true) / alpha.error
        for fit in fits
        for alpha, true in zip(fit.alpha, lattice.alphas("sI"), strict=True)
    ]
    assert 0.75 < np.std(z) < 1.25


def test_weights_follow_the_paper():
    table = pd.DataFrame({
        "host": ["H2O", "D2O", "H2O", "D2O", "H2O", "H2O"],
        "p_MPa": [700, 0, 701, 0, 0, 0],
        "reference": ["", "", "", "Hansen 2016", "Hansen 2016", "Docherty"],
    })  # fmt: skip
    assert paper_weights(table).tolist() == [1, 0.25, 0.25, 0, 1, 1e-4]


def test_fit_says_what_the_data_cannot_determine():
    fit = hl.fit_lattice(
        pd.DataFrame({"guest": "CH4", "T_K": [200, 200, 200, np.nan], "a_angstrom": [11.9, 11.91, 11.92, 12]}), "sI"
    )
    assert all(np.isnan(alpha.error) for alpha in fit.alpha)
    assert sum("cannot determine" in note for note in fit.notes) == 3
    assert "row 3 left out" in fit.notes[0]
    assert fit.size("CH4", np.array(200.0)) == pytest.approx(11.91 * A, rel=1e-9, abs=0)


def test_fit_refuses_the_wrong_cell():
    with pytest.raises(hl.InputError, match="row 0 cannot be sI"):
        hl.fit_lattice(pd.DataFrame({"guest": ["THF"], "T_K": [200.0], "a_angstrom": [17.2]}), "sI")


@pytest.mark.parametrize("wrong", [{"T_K": -20.0}, {"p_MPa": 101325.0}, {"p_MPa": -100.0}])
def test_fit_refuses_other_units(wrong):
    with pytest.raises(hl.InputError, match=r"outside .* in row 0"):
        hl.fit_lattice(pd.DataFrame({"guest": ["CH4"], "T_K": 200.0, "a_angstrom": 11.9} | wrong), "sI")
