"""The joint model before any fitting: published potentials and reference states in Vinš's lattice."""

from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from hydratelib.core.constants import T0, Array
from hydratelib.core.parameters import parameters
from hydratelib.core.species import OwnName
from hydratelib.physics import water
from hydratelib.physics.cages import Kihara, cage_constants, shells_of
from hydratelib.physics.lattice import compression, molar_volume, relative_size, typical_size
from hydratelib.physics.model import Model
from hydratelib.physics.reference import ballard_reference

GUESTS = ("CH4", "C2H6", "C3H8", "i-C4H10", "n-C4H10", "CO2", "H2S", "N2", "O2", "H2", "Xe", "THF", "MCH")
HEAVY_ENDS = ("n-C7H16", "n-C8H18", "n-C9H20", "n-C10H22", "n-C14H30", "n-C20H42", "n-C30H62", "toluene")
BYSTANDERS = ("i-C5H12", "n-C5H12", "n-C6H14", "He", *HEAVY_ENDS)  # in the fluid only
STAND_INS = {"O2": "N2", "Xe": "H2S", "THF": "C3H8"}  # whose potential a guest without one starts from

_DEGREES = (11, 5)
_COLD = 1 / np.array(Model.T_limits) * [1.01, 0.99]
_SQUEEZE = compression(np.array([0.0, Model.p_limits[1]]))
_SCALE = 2 / np.diff([_COLD, _SQUEEZE])
_MIDDLE = np.mean([_COLD, _SQUEEZE], axis=1, keepdims=True) * _SCALE


def potential(guest: str) -> Kihara:
    table = parameters("published/khan_table4" if guest in ("H2", "MCH") else "ballard2002")
    return Kihara.from_row(table[STAND_INS.get(guest, guest)])


def _swelling(structure: str, T: Array | float, p: Array | float) -> Array:
    """a(T, p)/a0. Vinš did not treat sH, for which sII's curve stands in."""
    return relative_size("sII" if structure == "sH" else structure, T, p)


def exact_ln_langmuir(guest: str, structure: str, T: Array, squeeze: Array) -> Array:
    """ln(C Pa) by quadrature, (..., cage), in cages that follow the guest's lattice. `squeeze` is a(p)/a(0)."""
    scale = _swelling(structure, T, 1.0) * squeeze
    if structure == "sH":
        cages = shells_of("published/khan_table3", "sH")
    else:
        cages = shells_of("ballard2002", structure)
        scale = scale * typical_size(structure, guest) / parameters("ballard2002")[structure]["a_ref"]
    swollen = [[(radius * scale, z) for radius, z in shells] for shells in cages]
    if isinstance(guest, OwnName):
        return np.log(guest.species.langmuir(structure, swollen, T) + 1e-300)
    return np.log(cage_constants(potential(guest), swollen, T) + 1e-300)


def _powers(x: Array, degree: int) -> Array:
    powers = np.ones((degree + 1, len(x)))
    for n in range(degree):
        np.multiply(powers[n], x, out=powers[n + 1])
    return powers


def _polynomials(cold: Array, squeeze: Array) -> Array:
    first, second = _powers(cold, _DEGREES[0]), _powers(squeeze, _DEGREES[1])
    return (first[:, None] * second).reshape(len(first) * len(second), len(cold)).T


def polynomials(T: Array, p: Array) -> Array:
    """The basis in which `ln_langmuir_series` is written, (n, term)."""
    scaled = np.array([1 / T, compression(p)]) * _SCALE - _MIDDLE  # to run from −1 to 1
    return _polynomials(*np.where(scaled < -1, np.nan, np.minimum(scaled, 1)))


@lru_cache(maxsize=512)
def ln_langmuir_series(guest: str, structure: str) -> Array:
    """The quadrature as a polynomial in 1/T and compression through Chebyshev's nodes, (term, cage): far cheaper."""
    cold, squeeze = (axis.ravel() for axis in np.meshgrid(*(chebpts1(n + 1) for n in _DEGREES)))
    T = 1 / np.interp(cold, [-1, 1], _COLD)
    values = exact_ln_langmuir(guest, structure, T, np.interp(squeeze, [-1, 1], _SQUEEZE))
    values[:, (values.max(axis=0) < -30) | (values.min(axis=0) < -600)] = -200  # the guest does not fit
    return np.linalg.solve(_polynomials(cold, squeeze), values)


@cache
def empty_lattice(structure: str) -> tuple[float, float, float]:
    """Δμ0 and Δh0 against ice, and the volume a mole of water, at 273.15 K and zero pressure."""
    dmu0, dh0 = ballard_reference(structure)
    if structure == "sH":
        return (dmu0, dh0, float(water.solid_volume(parameters("published/khan_table2")["sH"], np.array(T0), 0.0)))
    # The classical Δμ0: Ballard & Sloan's, without their activity term, would leave the cages too empty.
    classical = parameters("reference_state")[structure]["dmu0"]
    return classical, dh0, float(molar_volume(structure, typical_size(structure)))


def empty_volume(structure: str, T: Array, p: Array | float) -> Array:
    """In m³/mol of water."""
    size = _swelling(structure, T, p)
    return empty_lattice(structure)[2] * size * size * size
