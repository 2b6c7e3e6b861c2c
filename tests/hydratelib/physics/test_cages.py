import numpy as np
import pytest
from scipy.integrate import quad

from hydratekit.joint import published
from hydratelib.core.constants import BOLTZMANN
from hydratelib.papers.zhang.langmuir_sets import combined_kihara
from hydratelib.physics.cages import Exp6, Kihara, langmuir, printed_kihara, shells_of
from hydratelib.physics.lattice import compression

A = 1e-10
KIHARA, EXP6 = Kihara(0.38 * A, 3.14 * A, 155.0), Exp6(70.0, 3.6 * A, 15.0)


def pair_energy(potential, d):
    if isinstance(potential, Kihara):
        x = potential.sigma / (d - potential.core)
        return 4 * potential.epsilon * (x**12 - x**6)
    alpha, x = potential.alpha, d / potential.r_m
    return potential.epsilon / (alpha - 6) * (6 * np.exp(alpha * (1 - x)) - alpha / x**6)


@pytest.mark.parametrize("potential", [KIHARA, EXP6])
@pytest.mark.parametrize("r", [0.05 * A, 0.7 * A, 1.5 * A])
def test_shell_is_the_average_of_the_pair_potential_over_a_sphere(potential, r):
    R = 3.9 * A
    average = quad(lambda c: pair_energy(potential, np.sqrt(R * R + r * r - 2 * R * r * c)), -1, 1)[0] / 2
    assert potential.shell(np.array(r), np.array(R)) == pytest.approx(average, rel=1e-9)


def test_exp6_has_the_well_of_the_kihara_potential():
    like = Exp6.like(KIHARA)
    d = like.r_m + np.array([-1e-4, 0, 1e-4]) * A
    assert pair_energy(like, d) == pytest.approx(pair_energy(KIHARA, d), rel=1e-10)


CASES = [
    *((printed_kihara()[g], cage) for g in ("CH4", "H2") for cage in shells_of("published/khan_table3", "sH")),
    (printed_kihara()["MCH"], shells_of("published/khan_table3", "sH")[2]),
    *((combined_kihara(g), shells_of("klauda2000", "sII")[1]) for g in ("CO2", "C3H8", "i-C4H10")),
    (published.potential("CO2"), shells_of("ballard2002", "sI")[0]),
    (EXP6, shells_of("klauda2000", "sII")[0]),
]


@pytest.mark.parametrize(("potential", "shells"), CASES)
@pytest.mark.parametrize("T", [140.0, 275.0, 350.0])
def test_langmuir_integral_against_adaptive_quadrature(potential, shells, T):
    def integrand(r):
        return np.exp(-sum(z * potential.shell(np.array(r * A), np.array(R)) for R, z in shells) / T) * r * r

    wall = (min(R for R, _ in shells) - potential.core) / A - (1 if potential is EXP6 else 0.01)
    exact = quad(integrand, 0, wall, epsabs=0, epsrel=1e-11, limit=200)[0] * A**3 * 4 * np.pi / (BOLTZMANN * T)
    assert langmuir(potential, shells, T) == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("guest", published.GUESTS)
@pytest.mark.parametrize("structure", ["sI", "sII", "sH"])
def test_series_of_the_joint_model_is_the_quadrature(guest, structure):
    rng = np.random.default_rng(0)
    T, p = rng.uniform(120, 370, 40), 10 ** rng.uniform(3, 9, 40)
    exact = published.exact_ln_langmuir(guest, structure, T, compression(p))
    series = published.polynomials(T, p) @ published.ln_langmuir_series(guest, structure)
    assert np.abs(np.maximum(series, -28) - np.maximum(exact, -28)).max() < 1e-4
