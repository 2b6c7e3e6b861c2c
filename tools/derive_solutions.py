"""Write parameters/solutions_fitted.csv: water activity in the default model. No hydrate data enter.

Salts follow the low-temperature Pitzer model of Toner and Catling, PHREEQC's ColdChem database, and CO2 in
brine follows its pitzer database (pip install phreeqc). Methanol, ethanol and MEG are pinned at both ends:
by CoolProp's freezing points when cold, and by the vapour-liquid equilibrium of Dortmund UNIFAC when warm.
CoolProp's heat capacities give the curvature between. The effect of pressure comes from the densities.
"""

from collections.abc import Callable

import gsw
import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from phreeqc import Phreeqc
from scipy.optimize import brentq
from table_writer import Row, write
from thermo.electrochem import Laliberte_density
from thermo.interaction_parameters import IPDB
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from hydratekit.joint import seawater
from hydratekit.joint.solution import TERMS, osmotic_terms
from hydratelib.composition import make_feed
from hydratelib.core.constants import ATM, T0, Array, R
from hydratelib.core.parameters import DATA
from hydratelib.core.species import molar_mass
from hydratelib.physics import water

SALTS = {  # cation, its charge, CAS number, the highest mass fraction fitted
    "NaCl": ("Na", 1, "7647-14-5", 0.27),
    "KCl": ("K", 1, "7447-40-7", 0.30),
    "CaCl2": ("Ca", 2, "10043-52-4", 0.32),
    "MgCl2": ("Mg", 2, "7786-30-3", 0.28),
}
ORGANICS = {  # CoolProp's name, UNIFAC's groups, CAS number
    "methanol": ("MMA", {15: 1}, "67-56-1"),
    "ethanol": ("MEA", {1: 1, 2: 1, 14: 1}, "64-17-5"),
    "MEG": ("MEG", {62: 1}, "107-21-1"),
}
GASES = {
    "CH4": "74-82-8", "C2H6": "74-84-0", "C3H8": "74-98-6", "i-C4H10": "75-28-5", "CO2": "124-38-9",
    "H2S": "7783-06-4", "N2": "7727-37-9", "O2": "7782-44-7", "H2": "1333-74-0",
}  # fmt: skip
WARM = 323.15  # K: among the vapour-liquid equilibria that UNIFAC was fitted to
LEVEL, THERMAL, SQUEEZE, CAPACITY = (slice(first, first + 5) for first in range(0, len(TERMS), 5))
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


def water_excess(specific: Callable[[float], float], w: Array) -> Array:
    """Water's partial molar value minus that of pure water, from the value of a kilogram of solution."""
    v = np.vectorize(specific)
    return molar_mass("H2O") * (v(w) - w * (v(w) - v(w - 1e-4)) / 1e-4 - v(0.0))


def regress(
    ideal: Array, share: Array, T: Array, p: Array, ln_a: Array, salt: bool, columns: slice, trust: Array | float = 1
) -> Array:
    """Coefficients of one kind of term, such that ideal × terms meets `ln_a`."""
    design = ideal[:, None] * osmotic_terms(share, T, p, salt)[:, columns]
    scale = np.sqrt(-ideal) / trust
    return np.linalg.lstsq(design / scale[:, None], ln_a / scale, rcond=1e-4)[0]


def described(name: str, kinds: list[tuple[slice, Array, str]], particles: int, charges: int, most: float) -> list[Row]:
    """The rows of a solute, from the coefficients of each kind of term and where they come from."""
    rows: list[Row] = [
        (name, term, value, "1", f"fitted to {origin}")
        for columns, values, origin in kinds
        for term, value in zip(TERMS[columns], values, strict=True)
    ]
    return [
        *rows,
        (name, "particles", particles, "1", "a formula unit"),
        (name, "charges", charges, "1", "a formula unit; 1 for a neutral solute"),
        (name, "most", charges * most, "1", "the charges a mole of water beyond which the coefficient is constant"),
    ]


def setchenov(name: str, ratio: Array) -> float:
    ln_gamma = np.log([pitzer({name: r}, T0, 'GAMMA("CO2")', "pitzer.dat") for r in ratio])
    return ln_gamma @ ratio / (ratio @ ratio)


def salt(name: str) -> list[Row]:
    _, charge, number, strongest = SALTS[name]
    w = np.linspace(0.005, strongest, 40)
    particles, charges, ratio, one = charge + 1, 2 * charge, mole_ratio(name, w), np.ones(len(w))
    ideal, share = -particles / charges * np.log1p(charges * ratio), ratio / ratio[-1]
    ln_a, cold, warm = (np.log([pitzer({name: r}, t, 'ACT("H2O")') for r in ratio]) for t in (T0, 258.15, 293.15))
    both = np.repeat([258.15, 293.15], len(w)), np.zeros(2 * len(w)), np.append(cold - ln_a, warm - ln_a)
    volume = water_excess(lambda share: 1 / Laliberte_density(283.15, [share], [number]), w)
    squeeze = regress(ideal, share, T0 * one, 1e6 * one, volume * 1e6 / (R * T0), True, SQUEEZE)
    kinds = [
        (LEVEL, regress(ideal, share, T0 * one, 0 * one, ln_a - ideal, True, LEVEL), "the ColdChem Pitzer model"),
        (THERMAL, regress(np.tile(ideal, 2), np.tile(share, 2), *both, True, THERMAL), "the ColdChem Pitzer model"),
        (SQUEEZE, squeeze, "Laliberté's densities"),
    ]
    note = "ln γ of CO2 over the salt's mole ratio, from PHREEQC's pitzer database"
    return [
        (name, "setchenov", setchenov(name, ratio), "1", note),
        *(solubility(name) if name in SOLIDS else []),
        *described(name, kinds, particles, charges, ratio[-1]),
    ]


def salting_out() -> list[Row]:
    """From O2 in sea water. The pitzer database has CO2 alone, with no change in T from its values at 25 °C."""
    T = np.linspace(T0, T0 + 25, 6)
    fresh, salty = gsw.O2sol_SP_pt(0, T - T0), gsw.O2sol_SP_pt(35, T - T0) / (1 - seawater.STANDARD)
    level, slope = np.polynomial.polynomial.polyfit(T0 / T - 1, np.log(fresh / salty), 1)
    nacl = seawater.as_nacl(make_feed("O2", {"seawater": seawater.STANDARD})[0], T[-1:], np.array([ATM]))
    co2 = nacl.solute_ratio().item() * setchenov("NaCl", mole_ratio("NaCl", np.linspace(0.005, SALTS["NaCl"][3], 40)))
    at_25 = level + slope * (T0 / T[-1] - 1)
    origin = "from gsw's solubility of O2 in sea water"
    return [
        ("salting out", "level", level / at_25 - 1, "1", f"its growth from 25 to 0 °C, {origin}"),
        ("salting out", "cold", slope / at_25, "1", f"its further growth with T0/T − 1, {origin}"),
        ("salting out", "nonpolar", at_25 / co2 - 1, "1", f"its excess over CO2's, {origin}"),
    ]


def organic(name: str) -> list[Row]:
    """CoolProp ends at 60 mass %. From there to 70 % UNIFAC goes on alone, with the last excess enthalpy."""
    fluid, groups, _ = ORGANICS[name]
    w = np.append(np.linspace(0.005, 0.6, 40), np.linspace(0.625, 0.7, 4))
    ratio, one, known = mole_ratio(name, w), np.ones(len(w)), np.minimum(w, 0.6)
    most = ratio[-1]
    ideal, share = -np.log1p(ratio), ratio / most

    def coolprop(quantity: str, T: float, w: float) -> float:
        return PropsSI(quantity, "T", T, "P", ATM, f"INCOMP::{fluid}[{w}]")

    def excess(specific: Callable[[float], float]) -> Array:  # the slope of CoolProp's fit is unsound at its end
        return water_excess(specific, np.minimum(w, 0.5))

    def part(T: Array, columns: slice, values: Array) -> Array:
        return ideal * (osmotic_terms(share, T, 0 * one, False)[:, columns] @ values)

    # ln γ = g + h τ − (cp/R)(τ − ln(1 + τ)), with τ = T0/T − 1
    options = {"chemgroups": [{16: 1}, groups], "version": 1, "interaction_data": DOUFIP2016, "subgroups": DOUFSG}
    warm = np.log([UNIFAC.from_subgroups(WARM, [1 / (1 + r), r / (1 + r)], **options).gammas()[0] for r in ratio])
    freezing = np.array([coolprop("T_freeze", 280, share) for share in known])
    cold = water.ice_potential(freezing, ATM * one) - water.liquid_potential(freezing, ATM * one) - ideal
    tau, tau_warm = T0 / freezing - 1, T0 / WARM - 1
    cp = excess(lambda share: coolprop("C", 280, share))
    capacity = regress(ideal, share, WARM * one, 0 * one, -cp / R * (tau_warm - np.log1p(tau_warm)), False, CAPACITY)
    cold, warm = cold - part(freezing, CAPACITY, capacity), warm - part(WARM * one, CAPACITY, capacity)
    h = np.interp(known, w, (warm - cold) / (tau_warm - tau))
    thermal = regress(ideal, share, WARM * one, 0 * one, h * tau_warm, False, THERMAL)
    g = np.where(w > known, warm - part(WARM * one, THERMAL, thermal), cold - part(freezing, THERMAL, thermal))
    level = regress(ideal, share, freezing, 0 * one, g, False, LEVEL, trust=np.where(w > known, 0.2, 1))
    volume = excess(lambda share: 1 / coolprop("D", 274, share))
    squeeze = regress(ideal, share, T0 * one, 1e6 * one, volume * 1e6 / (R * T0), False, SQUEEZE)
    kinds = [
        (LEVEL, level, "CoolProp's freezing points"),
        (THERMAL, thermal, "these and Dortmund UNIFAC at 50 °C"),
        (SQUEEZE, squeeze, "CoolProp's densities"),
        (CAPACITY, capacity, "CoolProp's heat capacities"),
    ]
    return described(name, kinds, 1, 1, most) + drawing_in(name)


def drawing_in(name: str) -> list[Row]:
    """ln(a gas's solubility in the neat solvent over that in water), as a line in T0/T − 1."""
    T, rows = np.linspace(255, 300, 10), []
    for gas, number in GASES.items():
        if h := IPDB.tables["PRTranslated Henry Best"].get(f"{number} {ORGANICS[name][2]}"):
            ln_henry = h["A"] + h["B"] / T + h["C"] * np.log(T) + h["D"] * T
            in_water = water.dissolved((gas,), np.ones((len(T), 1)), T, 0 * T)[:, 0]
            line = np.polynomial.polynomial.polyfit(T0 / T - 1, -ln_henry - np.log(in_water), 1)
            note = "from the thermo package's estimate of Henry's constant in the neat solvent"
            rows += [(name, f"draws{n}_{gas}", value, "1", note) for n, value in enumerate(line)]
    return rows


def thf() -> list[Row]:
    data = pd.read_csv(DATA / "measurements/limiting_activity.csv").query("solute == 'THF'")
    series = np.polynomial.polynomial.polyfit(T0 / data["T_K"] - 1, np.log(data["gamma_inf"]), 2)
    return [
        ("THF", f"g{n}", value, "1", "fitted to the measured limiting activity coefficients")
        for n, value in enumerate(series)
    ]


if __name__ == "__main__":
    solutes = [*map(salt, SALTS), salting_out(), *map(organic, ORGANICS), thf()]
    write("solutions_fitted", [row for rows in solutes for row in rows])
