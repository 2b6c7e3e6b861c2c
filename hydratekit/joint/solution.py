"""The default model's aqueous phase: the activity of water among salts, alcohols, THF and dissolved gas.

tools/derive_solutions.py writes the coefficients to the table TABLE, without any hydrate data. Parameter
files of version 1 were fitted on another, VERSION_1. An effect that has no rows in a table is absent.
`ratio` is always the moles of each solute a mole of water, (n, solute).
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import T0, Array
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS, SALTS, OwnName
from hydratelib.physics.water import ln_water_fraction

TABLE, VERSION_1 = "solutions_fitted", "solutions_version1"
TERMS = [f"{kind}{n}" for kind in ("x", "T", "p", "C") for n in range(5)]
POLAR = ("CO2", "H2S")  # salt drives these out of water less than it does the other gases
SHIFTED = (  # the subject and quantity of each column of `shift_terms`
    ("brine", "osmotic"),
    ("brine", "squeeze"),
    ("organic", "salted"),
    *((name, quantity) for quantity in ("strength", "warmth", "squeeze") for name in ORGANICS),
)
_RICHEST = 0.6  # moles of organics a mole of water: 52 mass % of methanol
_ORDERS = np.arange(1, 6)


def osmotic_terms(share: Array, T: Array, p: Array, salt: bool) -> Array:
    """The terms of an osmotic coefficient, (n, term). `share` is the concentration over the end of its range.

    They are those of water's excess Gibbs energy, enthalpy, volume and heat capacity. Beyond the range the
    coefficient keeps its last value, so more solute always lowers the activity. Ions enter with the square
    root, as Debye and Hückel require.
    """
    share = np.minimum(share, 1)[:, None]
    # Unlike powers, these cosines are level at the end of the range, so they join the constant smoothly.
    shapes = np.sqrt(share) ** _ORDERS if salt else 1 - np.cos(np.pi * np.sqrt(share) * _ORDERS)
    cold = T0 / np.clip(T, 200, 330)[:, None] - 1
    squeeze = np.tanh(p[:, None] / 2e8) * 2 * T0 / T[:, None]
    return np.hstack([shapes, shapes * cold, shapes * squeeze, shapes * (cold - np.log1p(cold))])


@cache
def _values(table: str, subjects: tuple[str, ...], quantities: tuple[str, ...]) -> Array:
    """(subject, quantity), with zero where the table has no row."""
    rows = [dict(parameters(table).get(name, {})) for name in subjects]
    return np.array([[row.get(quantity, 0.0) for quantity in quantities] for row in rows])


def ln_activity_parts(solutes: Sequence[str], ratio: Array, T: Array, p: Array, table: str = TABLE) -> Array:
    """What each solute takes from the log activity of the water, (n, solute).

    Among the salts, and among the organics, each solute has the osmotic coefficient that it would have alone
    at the group's total concentration. Salts, organics and THF add up, as in Hu, Lee & Sum (2018).
    """
    rows, parts = parameters(table), np.zeros(ratio.shape)
    coefficients = _values(table, tuple(solutes), tuple(TERMS))
    for group in (SALTS, ORGANICS):
        members = {i: rows[name] for i, name in enumerate(solutes) if name in group}
        amount = sum(row["charges"] * ratio[:, i] for i, row in members.items()) + np.full(len(T), 1e-300)
        for i, row in members.items():
            osmotic = 1 + osmotic_terms(amount / row["most"], T, p, group is SALTS) @ coefficients[i]
            parts[:, i] = -osmotic * row["particles"] * ratio[:, i] * np.log1p(amount) / amount
    if "THF" in solutes:
        x = _thf_fraction(solutes, ratio)
        parts[:, solutes.index("THF")] = np.log1p(-x) + _ln_gamma_dilute(T) * x**2
    return parts


def ln_water_activity(solutes: Sequence[str], ratio: Array, T: Array, p: Array) -> tuple[Array, Array]:
    """The part of the salts, and that of the other solutes."""
    parts, salt = ln_activity_parts(solutes, ratio, T, p), among(solutes, SALTS)
    return parts @ salt, parts @ (1 - salt)


def among(names: Sequence[str], group: Sequence[str]) -> Array:
    """One for each name that is in the group, else zero."""
    return np.array([float(name in group) for name in names])


def _thf_fraction(solutes: Sequence[str], ratio: Array) -> Array:
    moles = ratio[:, solutes.index("THF")]
    return moles / (1 + moles)


def _ln_gamma_dilute(T: Array) -> Array:
    row, cold = parameters(TABLE)["THF"], T0 / np.clip(T, 250, 330) - 1
    return row["g0"] + row["g1"] * cold + row["g2"] * cold**2


def thf_activity(solutes: Sequence[str], ratio: Array, T: Array) -> Array:
    """Against pure liquid THF: Margules' equation on the measured limiting activity coefficient."""
    x = _thf_fraction(solutes, ratio)
    return x * np.exp(_ln_gamma_dilute(T) * (1 - x) ** 2)


def organic_fractions(solutes: Sequence[str], ratio: Array) -> Array:
    """Of each alcohol or glycol in the salt-free solvent, (n, solute), held where the hydrate data end."""
    moles = ratio * among(solutes, ORGANICS)
    moles /= np.maximum(moles.sum(axis=1, keepdims=True) / _RICHEST, 1)
    return moles / (1 + moles.sum(axis=1, keepdims=True))


def exclusion(gases: Sequence[str], solutes: Sequence[str], ratio: Array, T: Array, table: str = TABLE) -> Array:
    """ln(a gas's solubility in water over that in the solution), (n, gas).

    Salt drives gas out by Setchenov's rule, the more so when cold. An alcohol or glycol draws it in: the log
    of Henry's constant is linear in the mole fraction, between water and the neat solvent.
    """
    solutes, cold = tuple(solutes), T0 / np.clip(T, 250, 330)[:, None] - 1
    growth, chill, nonpolar = _values(table, ("salting out",), ("level", "cold", "nonpolar"))[0]
    salts = ratio @ _values(table, solutes, ("setchenov",)) * (1 + growth + chill * cold)
    total = salts * (1 + nonpolar * (1 - among(gases, POLAR)))
    if any(name in ORGANICS for name in solutes):
        x = organic_fractions(solutes, ratio)
        level, slope = (_values(table, solutes, tuple(f"draws{n}_{gas}" for gas in gases)) for n in (0, 1))
        total -= x @ level + x @ slope * cold
    return total


def dissolve(solutes: Sequence[str], ratio: Array, T: Array) -> Array:
    """The mole ratios that stay in solution: NaCl and KCl beyond their solubility precipitate."""
    table, ratio, warmth = parameters(TABLE), ratio.copy(), np.clip(T, 230, 330) / T0 - 1
    for i, name in enumerate(solutes):
        if name in table and "cold0" in (row := table[name]):
            alone = np.minimum(row["cold0"] + row["cold1"] * warmth, row["warm0"] + row["warm1"] * warmth)
            common = ratio @ np.array([row.get(f"common_{other}", 0.0) for other in solutes])
            ratio[:, i] = np.minimum(ratio[:, i], np.exp(alone - common))
    return ratio


def density(solute: str, w: Array) -> Array:
    """In kg/m³ at 20 °C, of the solution with this mass fraction."""
    table = parameters("densities")
    return np.polyval([*(table[solute].get(f"d{n}", 0.0) for n in (3, 2, 1)), table["H2O"]["d0"]], w)


def specific_volume(solutes: Sequence[str], w: Array) -> Array:
    """Of a solution with the mass fractions w, (n, solute), in m³/kg at 20 °C."""
    total = w.sum(axis=1)
    added = [share * apparent_volume(name, total) for name, share in zip(solutes, w.T, strict=True)]
    return np.sum([(1 - total) / parameters("densities")["H2O"]["d0"], *added], axis=0)


def apparent_volume(solute: str, w: Array) -> Array:
    """The m³ that a kilogram of the solute adds to its water, in a solution as strong as w."""
    if isinstance(solute, OwnName):  # it mixes ideally, and without a density is as dense as water
        return np.full(np.shape(w), 1 / (solute.species.density or parameters("densities")["H2O"]["d0"]))
    w = np.clip(w, 1e-3, parameters("densities")[solute]["w_max"])
    return (1 / density(solute, w) - (1 - w) / density(solute, np.zeros(1))) / w


class Mixed(NamedTuple):
    parts: Array  # what each solute takes from the log activity of the water
    ln_gas: Array  # and what the dissolved gas takes
    dissolved: Array  # its mole fractions, (n, gas)


def mix(
    gases: Sequence[str], in_water: Array, solutes: Sequence[str], ratio: Array, T: Array, p: Array, table: str = TABLE
) -> Mixed:
    """A solution under gases that would reach the mole fractions `in_water` in pure water.

    The solutes change a solubility by exp(−s), and Gibbs-Duhem then gives the gas's effect the factor 1 + s.
    """
    ratio = dissolve(solutes, ratio, T)
    s = exclusion(gases, solutes, ratio, T, table)
    dissolved = in_water * np.exp(-s)
    return Mixed(ln_activity_parts(solutes, ratio, T, p, table), ln_water_fraction(dissolved * (1 + s)), dissolved)


def shift_terms(solutes: Sequence[str], ratio: Array, parts: Array, melting: Array, p: Array) -> Array:
    """What a unit of each fitted shift adds to the log activity, (n, term). `melting` is ice minus pure water.

    "osmotic" scales the part of the salts, and "squeeze" does so with pressure. An organic's shifts scale its part
    too, but fade below 10 mol %, where Raoult's law takes over: "strength" is constant, and "warmth" grows from zero
    at the freezing point, as an excess enthalpy does.
    "salted" is the term between the two groups, which no data fix: it only widens the interval.
    """
    salts, squeeze = parts @ among(solutes, SALTS), 2 * np.tanh(p / 2e8)
    own = parts @ np.array([among(ORGANICS, [name]) for name in solutes])
    organics = own.sum(axis=1)
    excess = own * np.tanh(10 * organic_fractions(solutes, ratio).sum(axis=1, keepdims=True))
    thawed = np.tanh(melting - organics)
    organic_terms = excess, excess * thawed[:, None], excess * squeeze[:, None]
    return np.column_stack([salts, salts * squeeze, salts * np.tanh(organics), *organic_terms])
