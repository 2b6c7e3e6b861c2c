"""Ice, liquid water and the empty lattices on the scale of Ballard & Sloan (2002), dissolved gas, and saturation."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from hydratelib.core.constants import ATM, BAR, Array, Index, R
from hydratelib.core.parameters import parameters
from hydratelib.core.roots import find_root
from hydratelib.core.species import row_of

from .lattice import expansion

T_STANDARD = 298.15  # K; the standard pressure is 1 bar
COOLPROP = {"H2O": "Water", "THF": "Tetrahydrofuran"}


def standard_potential(phase: Mapping[str, float], T: Array) -> Array:
    """μ/RT at 1 bar, from g0, h0 and cp/R = Σ c_n Tⁿ (Khan 2015, eqs. 3 and 6)."""
    c, t = [phase[key] for key in ("c0", "c1", "c2", "c3")], T_STANDARD
    h_zero = phase["h0"] / R - t * (c[0] + t * (c[1] / 2 + t * (c[2] / 3 + t * c[3] / 4)))

    def integral(t: Array | float) -> Array:  # of h/RT²
        return -h_zero / t + c[0] * np.log(t) + t * (c[1] / 2 + t * (c[2] / 6 + t * (c[3] / 12)))

    return phase["g0"] / (R * T_STANDARD) + integral(T_STANDARD) - integral(T)


def solid_volume(phase: Mapping[str, float], T: Array, p: Array | float) -> Array:
    """Of ice or an empty lattice, in m³/mol of water (eq. 7)."""
    alpha = [phase["alpha1"], phase["alpha2"], phase["alpha3"]]
    return phase["v0"] * expansion(alpha, T - T_STANDARD) * np.exp(-phase["kappa"] * (p - BAR))


def solid_work(phase: Mapping[str, float], T: Array, p: Array) -> Array:
    """∫ v dp/RT from 1 bar."""
    return solid_volume(phase, T, BAR) * np.expm1(-phase["kappa"] * (p - BAR)) / (-phase["kappa"] * R * T)


def solid_potential(phase: Mapping[str, float], T: Array, p: Array) -> Array:
    """μ/RT of ice or an empty lattice (eq. 6)."""
    return standard_potential(phase, T) + solid_work(phase, T, p)


def ice_potential(T: Array, p: Array) -> Array:
    """μ/RT of ice Ih."""
    return solid_potential(parameters("ballard2002")["ice"], T, p)


def liquid_potential(T: Array, p: Array) -> Array:
    """μ/RT of pure liquid water, whose volume is a cubic in T and p."""
    liquid = parameters("ballard2002")["liquid"]
    work = sum(
        (p ** (n + 1) - BAR ** (n + 1)) / (n + 1) * sum(liquid[f"v_p{n}_T{k}"] * T**k for k in range(4))
        for n in range(4)
    )
    return standard_potential(liquid, T) + work / (R * T)


def dissolved(gases: Sequence[str], fugacity: Array, T: Array, p: Array) -> Array:
    """Mole fraction of each gas in liquid water, (n, gas), by Henry's law (Klauda & Sandler 2000).

    A gas without constants stays out of the water. The correlations are fits to liquid water and run wild
    far below its freezing point, so they keep their value at 250 K there.
    """
    t = np.maximum(T, 250.0)
    terms = np.array([np.ones(len(t)), 1 / t, np.log(t), t, p / (-R * T)]).T
    return fugacity / ATM * np.exp(terms @ _henry(tuple(gases)))


@lru_cache(maxsize=256)
def _henry(gases: tuple[str, ...]) -> Array:
    """The coefficients of each gas, (term, gas). One without them gets a logarithm so low that it gives zero."""
    absent = {"H1": -1e3, "H2": 0.0, "H3": 0.0, "H4": 0.0, "v_inf": 0.0}
    return np.array([[(row_of("henry", name) or absent)[key] for name in gases] for key in absent])


def ln_water_fraction(x: Array) -> Array:
    """ln(1 − Σx) for dissolved gases x. Henry's law means nothing past one half, where this levels off."""
    return np.log1p(-np.minimum(x.sum(axis=-1), 0.5))


def freeze_out(ln_activity: Callable[[Array, Index], Array], x: Array, ln_ice: Array, most: Array | float) -> Array:
    """The solute's mole fraction once ice, of activity exp(`ln_ice`), has drawn all the water that it can.

    `ln_activity(x, index)` is that of the water. The solution concentrates no further than `most`.
    """
    most = np.broadcast_to(most, x.shape)
    i = np.flatnonzero((x > 0) & (x < most) & (ln_ice < 0))
    i = i[ln_activity(x[i], i) > ln_ice[i]]
    liquidus = find_root(lambda x, j: ln_activity(x, i[j]) - ln_ice[i[j]], x[i], x[i], most[i], -1, 0.01, 1e-12)
    x = x.copy()
    x[i] = np.where(np.isnan(liquidus), most[i], liquidus)
    return x


def reference_saturation(component: str, T: Array) -> tuple[Array, Array]:
    """Vapour pressure in Pa and liquid density in mol/m³ of water or THF, from CoolProp's reference equation."""
    from CoolProp.CoolProp import PropsSI

    return PropsSI("P", "T", T, "Q", 0, COOLPROP[component]), PropsSI("Dmolar", "T", T, "Q", 0, COOLPROP[component])
