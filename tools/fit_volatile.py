"""Write parameters/volatile_fitted.csv: methanol, ethanol and MEG in the gas and the condensate.

    python tools/fit_volatile.py alcohol_water_gamma_inf.csv methanol_in_gas.csv

The first table has the columns solute, T_K and gamma_inf; the second gas, aqueous, T_K, p_MPa and y_inhibitor.
One number is fitted to the second: how much more than water methanol attracts a gas. The command prints its errors.
"""

import sys

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq, least_squares
from table_writer import Row, write
from thermo import Chemical
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from hydratekit.joint import moisture, volatile
from hydratelib.core.constants import MPA, T0, Array
from hydratelib.core.feed import make_feed
from hydratelib.core.parameters import parameters
from hydratelib.core.species import ORGANICS
from hydratelib.physics.fluids.cubic import peng_robinson

T_FIT = np.linspace(230, 370, 57)
WATER, HEXANE, TOLUENE = {16: 1}, {1: 2, 2: 4}, {9: 5, 11: 1}  # UNIFAC's groups
GROUPS = {"methanol": {15: 1}, "ethanol": {1: 1, 2: 1, 14: 1}, "MEG": {62: 1}}
AROMATICS = 0.2  # the mole fraction of toluene in a condensate that takes up much
PIPELINE = 277.0, 7 * MPA, 0.3  # K, Pa and the inhibitor's mass fraction at which the condensate's factor is set


def unifac(name: str, T: float, x: list[float], *others: dict[int, int]) -> float:
    """Dortmund UNIFAC's activity coefficient of the inhibitor, which stands first in x."""
    groups = [GROUPS[name], *others]
    return UNIFAC.from_subgroups(T, x, groups, DOUFSG, DOUFIP2016, version=1).gammas()[0]


def neat_fugacity(name: str, T: Array) -> Array:
    if name == "MEG":
        return np.array([Chemical("ethylene glycol").VaporPressure(t) for t in T])
    p, Z = (PropsSI(quantity, "T", T, "Q", 1, name) for quantity in "PZ")
    return p * np.exp(Z - 1)  # at these pressures ln φ = Z − 1


def henry(name: str, limits: pd.DataFrame) -> list[Row]:
    """ln(γ∞ f/Pa), where ln γ∞ has a constant excess heat capacity."""

    def terms(T: Array) -> Array:
        return moisture.ice_terms(T)[:, :3]

    rows, origin = limits[limits.solute == name], "measured limiting activity coefficients"
    T, gamma = rows.T_K.to_numpy(), rows.gamma_inf.to_numpy()
    if rows.empty:
        T, origin = T_FIT, "a stand-in, Dortmund UNIFAC"
        gamma = np.array([unifac(name, t, [1e-9, 1 - 1e-9], WATER) for t in T])
    ln_henry = terms(T_FIT) @ np.linalg.lstsq(terms(T), np.log(gamma))[0] + np.log(neat_fugacity(name, T_FIT))
    series = np.linalg.lstsq(moisture.ice_terms(T_FIT), ln_henry)[0]
    return [(name, f"h{n}", value, "1", f"from the vapour pressure and {origin}") for n, value in enumerate(series)]


def molecules(attraction: float) -> list[Row]:
    """Methanol has ethane's size. Ethanol adds the CH2 that propane does, and MEG a second OH to that."""
    alkanes = peng_robinson(("CH4", "C2H6", "C3H8", "H2O"))
    sqrt_a = alkanes.sqrt_a(np.array([T0]))[0]
    methane, ethane, propane, _ = np.column_stack([1e6 * alkanes.b, sqrt_a / sqrt_a[-1]])
    water = 1 - parameters("water_fitted")["CH4"]["k0"]
    methanol = np.array([ethane[0], water + attraction])
    ethanol = methanol + propane - ethane
    rows: list[Row] = []
    for name, (b, strength) in {"methanol": methanol, "ethanol": ethanol, "MEG": ethanol + methanol - methane}.items():
        origin = "fitted to methanol in methane" if name == "methanol" else "stand-in: methanol's, by groups"
        rows += [(name, "b", b, "cm3/mol", "from the alkanes"), (name, "attraction", strength - water, "1", origin)]
    return rows


def save(rows: list[Row], factors: dict[str, float]) -> None:
    note = f"stand-in: brings hexane onto Dortmund UNIFAC's hexane with {AROMATICS:.0%} toluene"
    write("volatile_fitted", rows + [(name, "condensate", factor, "1", note) for name, factor in factors.items()])
    parameters.cache_clear()


def computed(gas: str, aqueous: str | dict[str, float], T: float, p: float) -> float:
    feed, at = make_feed(gas, aqueous)[0], (np.array([T]), np.array([p]))
    return volatile.mole_fractions(feed.solutes[0], feed, *at, moisture.solvent(feed, *at))[0, 0]


def condensate_factor(name: str) -> float:
    """The cubic knows neither the clusters that an alcohol forms in an oil, nor what aromatics add."""
    T, p, w = PIPELINE
    at = np.array([T]), np.array([1.0])
    activity = (volatile.fugacity(name, make_feed("CH4", {name: w})[0], *at) / neat_fugacity(name, at[0])).item()

    def excess(x: float) -> float:
        return x * unifac(name, T, [x, (1 - x) * (1 - AROMATICS), (1 - x) * AROMATICS], HEXANE, TOLUENE) - activity

    return max(1.0, brentq(excess, 1e-9, 0.1) / computed("n-C6H14", {name: w}, T, p))


def main(limits_path: str, points_path: str) -> None:
    points, plain = pd.read_csv(points_path), dict.fromkeys(ORGANICS, 1.0)
    constants = [row for name in ORGANICS for row in henry(name, pd.read_csv(limits_path))]

    def errors(attraction: Array, rows: pd.DataFrame) -> Array:
        save(constants + molecules(attraction[0]), plain)
        found = [computed(row.gas, row.aqueous, row.T_K, row.p_MPa * MPA) for row in rows.itertuples()]
        return np.log(found / rows.y_inhibitor.to_numpy())

    def fit(rows: pd.DataFrame) -> Array:
        return least_squares(errors, [0.3], diff_step=1e-3, args=(rows,)).x

    for T, isotherm in points.groupby("T_K"):
        points.loc[isotherm.index, "isotherm_left_out"] = np.expm1(errors(fit(points[T != points.T_K]), isotherm))
    best = fit(points)
    points["fitted"] = np.expm1(errors(best, points))
    save(constants + molecules(best[0]), {name: condensate_factor(name) for name in ORGANICS})
    print(points[["T_K", "p_MPa", "fitted", "isotherm_left_out"]].round(3).to_string())
    print(points[["fitted", "isotherm_left_out"]].abs().mean().map("{:.1%}".format).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
