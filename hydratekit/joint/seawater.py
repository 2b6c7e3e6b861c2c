"""Sea water by TEOS-10, through the gsw package: the activity of its water, and the pressure at depth.

The solute `seawater` is sea salt of the reference composition, so its mass fraction is the Absolute Salinity.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hydratelib.core.constants import ATM, T0, Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.species import SALTS, molar_mass
from hydratelib.physics.model import Caveat, State

from . import solution

STANDARD = 0.03516504  # the mass fraction of sea salt at a practical salinity of 35
DBAR = 1e4  # Pa
COLDEST = T0 - 4  # K: no sea is colder, even under an ice shelf

# The range of TEOS-10. Its lowest temperature is the freezing point, which is 262 K at 100 MPa.
SALTIEST, T_RANGE, P_MAX = 0.042, (262.0, T0 + 40), 1e8 + ATM


def _in_range(salinity: Array, T: Array, p: Array) -> tuple[Array, Array, Array]:
    """The nearest state that TEOS-10 covers, in gsw's units: g/kg, °C and dbar above the atmosphere."""
    return 1e3 * np.minimum(salinity, SALTIEST), np.clip(T, *T_RANGE) - T0, (np.clip(p, ATM, P_MAX) - ATM) / DBAR


def _salinity(feed: Feed) -> Array:
    """Of the sea water alone, before any other solute was added to it."""
    salt = feed.w[:, feed.solutes.index("seawater")]
    return salt / (salt + 1 - feed.w.sum(axis=1))


def _nacl_worth(salinity: Array, T: Array, p: Array) -> Array:
    """The mass of NaCl that lowers the activity of water as much as a unit mass of sea salt does."""
    import gsw

    SA, t, dbar = _in_range(np.maximum(salinity, 1e-6), T, p)
    lowering = gsw.chem_potential_water_t_exact(SA, t, dbar) - gsw.chem_potential_water_t_exact(0, t, dbar)  # J/g
    wanted = 1e3 * lowering * molar_mass("H2O") / (R * (t + T0))
    same_mass = SA / (1e3 - SA) * molar_mass("H2O") / molar_mass("NaCl")
    worth = np.ones(len(T))
    for _ in range(3):  # ln a is all but proportional to the salt, so each pass gains two digits
        ratio = (worth * same_mass)[:, None]
        worth *= wanted / solution.ln_water_activity(("NaCl",), ratio, t + T0, dbar * DBAR + ATM)[0]
    return worth


def as_nacl(feed: Feed, T: Array, p: Array) -> Feed:
    """The feed with its sea salt replaced by the NaCl that gives the water the activity of TEOS-10.

    Sea salt then mixes with other solutes, salts out gas and carries on beyond TEOS-10's range as NaCl does.
    """
    if "seawater" not in feed.solutes:
        return feed
    masses = dict(zip(feed.solutes, feed.w.T, strict=True))
    salt = masses.pop("seawater") * _nacl_worth(_salinity(feed), T, p) + masses.pop("NaCl", 0.0)
    w, water = np.column_stack([salt, *masses.values()]), 1 - feed.w.sum(axis=1, keepdims=True)
    return replace(feed, solutes=("NaCl", *masses), w=w / (water + w.sum(axis=1, keepdims=True)))


def caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    """Where liquid sea water lies beyond TEOS-10."""
    if "seawater" in feed.solutes:
        salinity = _salinity(feed)
        yield salinity > SALTIEST + 1e-12, f"the sea water is saltier than TEOS-10's {1e3 * SALTIEST:g} g/kg"
        beyond = (T_RANGE[0] > T) | (T_RANGE[1] < T) | (p > P_MAX)
        yield beyond & (salinity > 0) & (state.liquid <= state.ice), "sea water is outside TEOS-10's 262-313 K, 100 MPa"


def salt(solutes: Mapping[str, Array]) -> Array:
    """The mass fraction of all salts, for `weight`: the others are taken to weigh as sea salt does."""
    return np.asarray(sum(w for name, w in solutes.items() if name in ("seawater", *SALTS)), dtype=float)


def weight(salinity: Array, T: Array, p: Array, latitude: Array | float) -> Array:
    """ρg of the water in Pa/m, which is how fast the pressure rises with depth."""
    import gsw

    SA, t, dbar = _in_range(salinity, T, p)
    return gsw.rho_t_exact(SA, t, dbar) * gsw.grav(latitude, dbar)


def reaches(depth: float, seabed: float) -> bool:
    """Whether a cast down to this depth gives the temperature of the seabed: it ends within 10 m and 2 % of it."""
    return seabed - depth <= 10 + 0.02 * depth
