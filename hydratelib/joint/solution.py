"""The default model's aqueous phase: the activity of water among salts, alcohols, THF and dissolved gas.

tools/derive_solutions.py fits the coefficients, without any hydrate data.
"""

from collections.abc import Sequence

import numpy as np

from hydratelib.core.constants import T0, Array
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS, SALTS

TERMS = [f"{kind}{n}" for kind in ("x", "T", "p") for n in range(5)]
_ORDERS = np.arange(1, 6)


def osmotic_terms(share: Array, T: Array, p: Array, salt: bool) -> Array:
    """The terms of an osmotic coefficient, (n, term). `share` is the concentration over the end of its range.

    Beyond that the coefficient keeps its last value, so more solute always lowers the activity. Ions enter
    with the square root, as Debye and Hückel require.
    """
    share = np.minimum(share, 1)[:, None]
    # Unlike powers, these cosines are level at the end of the range, so they join the constant smoothly.
    shapes = np.sqrt(share) ** _ORDERS if salt else 1 - np.cos(np.pi * np.sqrt(share) * _ORDERS)
    cold = T0 / np.clip(T, 200, 330)[:, None] - 1
    return np.hstack([shapes, shapes * cold, shapes * np.tanh(p[:, None] / 2e8) * 2 * T0 / T[:, None]])


def ln_water_activity(solutes: Sequence[str], ratio: Array, T: Array, p: Array) -> tuple[Array, Array]:
    """The part of the salts and that of the rest, from the moles of each solute a mole of water, (n, solute).

    Among the salts, and among the organics, each solute has the osmotic coefficient that it would have alone
    at the group's total concentration. Salts, organics and THF add up, as in Hu, Lee & Sum (2018).
    """
    table, salts, rest = parameters("solutions_fitted"), np.zeros(len(T)), np.zeros(len(T))
    for group, total in ((SALTS, salts), (ORGANICS, rest)):
        if members := {name: ratio[:, i] for i, name in enumerate(solutes) if name in group}:
            amount = np.sum([table[name]["charges"] * moles for name, moles in members.items()], axis=0) + 1e-300
            for name, moles in members.items():
                row = table[name]
                terms = osmotic_terms(amount / row["most"], T, p, group is SALTS)
                osmotic = 1 + terms @ [row[term] for term in TERMS]
                total -= osmotic * row["particles"] * moles * np.log1p(amount) / amount
    if "THF" in solutes:
        x = _thf_fraction(solutes, ratio)
        rest += np.log1p(-x) + _ln_gamma_dilute(T) * x**2
    return salts, rest


def _thf_fraction(solutes: Sequence[str], ratio: Array) -> Array:
    moles = ratio[:, solutes.index("THF")]
    return moles / (1 + moles)


def _ln_gamma_dilute(T: Array) -> Array:
    row, cold = parameters("solutions_fitted")["THF"], T0 / np.clip(T, 250, 330) - 1
    return row["g0"] + row["g1"] * cold + row["g2"] * cold**2


def thf_activity(solutes: Sequence[str], ratio: Array, T: Array) -> Array:
    """Against pure liquid THF: Margules' equation on the measured limiting activity coefficient."""
    x = _thf_fraction(solutes, ratio)
    return x * np.exp(_ln_gamma_dilute(T) * (1 - x) ** 2)


def salting_out(solutes: Sequence[str], ratio: Array) -> Array:
    """What dissolved gas takes from the activity of the water, over what it takes in pure water.

    Salt lowers the solubility by exp(−s) (Setchenov), and Gibbs-Duhem then asks for the factor 1 + s.
    CO2's coefficients serve for every gas.
    """
    table = parameters("solutions_fitted")
    s = ratio @ np.array([table[name].get("setchenov", 0.0) for name in solutes])
    return np.exp(-s) * (1 + s)


def dissolve(solutes: Sequence[str], ratio: Array, T: Array) -> Array:
    """The mole ratios that stay in solution: NaCl and KCl beyond their solubility precipitate."""
    table, ratio, warmth = parameters("solutions_fitted"), ratio.copy(), np.clip(T, 230, 330) / T0 - 1
    for i, name in enumerate(solutes):
        if "cold0" in (row := table[name]):
            alone = np.minimum(row["cold0"] + row["cold1"] * warmth, row["warm0"] + row["warm1"] * warmth)
            common = ratio @ np.array([row.get(f"common_{other}", 0.0) for other in solutes])
            ratio[:, i] = np.minimum(ratio[:, i], np.exp(alone - common))
    return ratio
