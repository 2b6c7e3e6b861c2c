"""Write parameters/solutions_fitted.csv: water activity in the default model. No hydrate data enter.

Salts follow the low-temperature Pitzer model of Toner and Catling, PHREEQC's ColdChem database, and CO2 in
brine follows its pitzer database (pip install phreeqc). Methanol, ethanol and MEG follow CoolProp's
freezing points, carried to other temperatures by the excess enthalpy of Dortmund UNIFAC. The effect of
pressure comes from the densities of the solutions.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from phreeqc import Phreeqc
from scipy.optimize import brentq
from table_writer import Row, write
from thermo.electrochem import Laliberte_density
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from hydratelib.core.constants import ATM, T0, Array, R
from hydratelib.core.parameters import DATA
from hydratelib.core.species import molar_mass
from hydratelib.joint.solution import TERMS, osmotic_terms
from hydratelib.physics import water

SALTS = {  # cation, its charge, CAS number, the highest mass fraction fitted
    "NaCl": ("Na", 1, "7647-14-5", 0.27),
    "KCl": ("K", 1, "7447-40-7", 0.30),
    "CaCl2": ("Ca", 2, "10043-52-4", 0.32),
    "MgCl2": ("Mg", 2, "7786-30-3", 0.28),
}
ORGANICS = {"methanol": ("MMA", {15: 1}), "ethanol": ("MEA", {1: 1, 2: 1, 14: 1}), "MEG": ("MEG", {62: 1})}
SOLIDS = {"NaCl": ("Hydrohalite", "Halite"), "KCl": ("Sylvite",)}


def mole_ratio(name: str, w: Array) -> Array:
    return w / (1 - w) * molar_mass("H2O") / molar_mass(name)


def pitzer(ratios: dict[str, float], T: float, wanted: str, database: str = "ColdChem.dat") -> float:
    """The value of a PHREEQC expression in a brine with these moles of salt a mole of water."""
    ions = {SALTS[name][0]: ratio for name, ratio in ratios.items()}
    ions |= {"Cl": sum(SALTS[name][1] * ratio for name, ratio in ratios.items())} | (
        {"C(4)": 1e-8} if "CO2" in wanted else {}
    )
    lines = "".join(f"{ion} {ratio / molar_mass('H2O')}\n" for ion, ratio in ions.items())
    program = Phreeqc()
    program.LoadBuiltInDatabase(database)
    program.RunString(
        f"SOLUTION 1\nunits mol/kgw\ntemp {T - T0}\npH 5\n{lines}SELECTED_OUTPUT\n-reset false\n"
        f"-high_precision true\nUSER_PUNCH\n-headings value\n10 PUNCH {wanted}\nEND"
    )
    return program.GetSelectedOutput()["value"][-1]


def solubility(name: str) -> list[Row]:
    """ln(mole ratio at saturation) as a line in T for each solid, and its fall with each other salt."""

    def saturated(solid: str, T: float, others: dict[str, float]) -> float:
        return np.log(brentq(lambda r: pitzer({name: r, **others}, T, f'SI("{solid}")'), 0.005, 0.14, xtol=1e-6))

    rows: list[Row] = []
    for kind, solid in zip(("cold", "warm"), (SOLIDS[name] * 2)[:2], strict=True):
        T = np.linspace(252, 273, 4) if kind == "cold" else np.linspace(273, 298, 4)
        line = np.polynomial.polynomial.polyfit(T / T0 - 1, [saturated(solid, t, {}) for t in T], 1)
        rows += [
            (name, f"{kind}{n}", value, "1", f"fitted to the solubility of {solid.lower()}")
            for n, value in enumerate(line)
        ]
    for other in SALTS:
        if other != name:
            fall = (saturated(SOLIDS[name][0], 263, {}) - saturated(SOLIDS[name][0], 263, {other: 0.015})) / 0.015
            rows.append(
                (
                    name,
                    f"common_{other}",
                    fall,
                    "1",
                    "the fall of ln solubility with the other salt's mole ratio, at 263 K",
                )
            )
    return rows


def excess_volume(density: Callable[[float], float], w: Array) -> Array:
    """The partial molar volume of water minus that of pure water, from a function density(w)."""
    v = np.vectorize(lambda share: 1 / density(share))
    return molar_mass("H2O") * (v(w) - w * (v(w) - v(w - 1e-4)) / 1e-4 - v(0.0))


def regress(ideal: Array, share: Array, T: Array, p: Array, ln_a: Array, salt: bool, columns: slice) -> Array:
    """Coefficients of one kind of term, such that ideal × terms meets `ln_a`."""
    design = ideal[:, None] * osmotic_terms(share, T, p, salt)[:, columns]
    return np.linalg.lstsq(design / np.sqrt(-ideal[:, None]), ln_a / np.sqrt(-ideal), rcond=1e-4)[0]


def solute(name: str) -> list[Row]:
    salt = name in SALTS
    w = np.linspace(0.005, SALTS[name][3] if salt else 0.6, 40)
    particles, charges = (SALTS[name][1] + 1, 2 * SALTS[name][1]) if salt else (1, 1)
    ratio, one, rows = mole_ratio(name, w), np.ones(len(w)), []
    most = ratio[-1] * (1 if salt else 1.2)  # an organic's terms level off at the end, so that lies beyond its data
    ideal, share = -particles / charges * np.log1p(charges * ratio), ratio / most
    if salt:
        T, origin = T0 * one, "fitted to the ColdChem Pitzer model"
        ln_a, cold, warm = (np.log([pitzer({name: r}, t, 'ACT("H2O")') for r in ratio]) for t in (T0, 258.15, 293.15))
        both = np.repeat([258.15, 293.15], len(w)), np.zeros(2 * len(w)), np.append(cold - ln_a, warm - ln_a)
        thermal = regress(np.tile(ideal, 2), np.tile(share, 2), *both, salt, slice(5, 10))
        ln_co2 = np.log([pitzer({name: r}, T0, 'GAMMA("CO2")', "pitzer.dat") for r in ratio])
        volume = excess_volume(lambda share: Laliberte_density(283.15, [share], [SALTS[name][2]]), w)
        rows.append(
            (
                name,
                "setchenov",
                ln_co2 @ ratio / (ratio @ ratio),
                "1",
                "ln γ of CO2 over the salt's mole ratio, from PHREEQC's pitzer database",
            )
        )
        rows += solubility(name) if name in SOLIDS else []
    else:
        fluid, groups = ORGANICS[name]
        T = np.array([PropsSI("T_freeze", "T", 280, "P", ATM, f"INCOMP::{fluid}[{share}]") for share in w])
        ln_a, origin = (
            water.ice_potential(T, ATM * one) - water.liquid_potential(T, ATM * one),
            "fitted to CoolProp's freezing points",
        )

        def ln_gamma(t: float) -> Array:
            options = {
                "chemgroups": [{16: 1}, groups],
                "version": 1,
                "interaction_data": DOUFIP2016,
                "subgroups": DOUFSG,
            }
            return np.log([UNIFAC.from_subgroups(t, [1 / (1 + r), r / (1 + r)], **options).gammas()[0] for r in ratio])

        thermal = regress(ideal, share, 233.15 * one, 0 * one, ln_gamma(233.15) - ln_gamma(T0), salt, slice(5, 10))
        ln_a = ln_a - ideal * (osmotic_terms(share, T, 0 * one, salt)[:, 5:10] @ thermal)
        volume = excess_volume(lambda share: PropsSI("D", "T", 274, "P", ATM, f"INCOMP::{fluid}[{share}]"), w)
    base = regress(ideal, share, T, 0 * one, ln_a - ideal, salt, slice(0, 5))
    squeeze = regress(ideal, share, T0 * one, 1e6 * one, volume * 1e6 / (R * T0), salt, slice(10, 15))
    notes = [origin] * 5 + [origin if salt else "fitted to Dortmund UNIFAC"] * 5
    notes += ["fitted to Laliberté's densities" if salt else "fitted to CoolProp's densities"] * 5
    rows += [
        (name, term, value, "1", note)
        for term, value, note in zip(TERMS, [*base, *thermal, *squeeze], notes, strict=True)
    ]
    return [
        *rows,
        (name, "particles", particles, "1", "a formula unit"),
        (name, "charges", charges, "1", "a formula unit; 1 for a neutral solute"),
        (name, "most", charges * most, "1", "the charges a mole of water beyond which the coefficient is constant"),
    ]


def thf() -> list[Row]:
    data = pd.read_csv(DATA / "measurements/limiting_activity.csv").query("solute == 'THF'")
    series = np.polynomial.polynomial.polyfit(T0 / data["T_K"] - 1, np.log(data["gamma_inf"]), 2)
    return [
        ("THF", f"g{n}", value, "1", "fitted to the measured limiting activity coefficients")
        for n, value in enumerate(series)
    ]


if __name__ == "__main__":
    write("solutions_fitted", [row for name in (*SALTS, *ORGANICS) for row in solute(name)] + thf())
