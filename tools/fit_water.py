"""Fit water's interactions with the gases, and score water contents and solubilities by study left out.

    python tools/fit_water.py water_content.csv solubility.csv

The tables have the columns gas, T_K, p_MPa, and reference or source; then y_H2O or x_gas. An optional column
flag may say `suspect` (the row is neither fitted nor scored) or `liquid_guest`. The command writes
parameters/water_fitted.csv, validation/water_accuracy.csv and validation/water_studies.csv.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd
from chemicals.iapws import iapws11_Psub
from CoolProp.CoolProp import PropsSI
from scipy.optimize import least_squares
from table_writer import Row, write

import hydratelib as hl
from hydratekit.joint import Joint, dissolved, moisture
from hydratelib.composition import make_feed
from hydratelib.core.constants import BAR, MPA, T0, Array, R
from hydratelib.core.parameters import DATA, parameters
from hydratelib.physics.fluids.cubic import peng_robinson

SCATTER = 0.05  # of ln y and ln x in a good study; the loss levels off beyond it
SERIES = 8  # points of one study share their errors, so a longer series counts by the square root of its length
GASES, ACID = (*moisture.MEASURED, "other"), ("CO2", "H2S")
TARGETS = {("water content", "natural gases"): 10, ("solubility", "CH4"): 5}  # %

Residuals = Callable[[Array], Array]


def read(path: str) -> pd.DataFrame:
    table = pd.read_csv(path, keep_default_na=False)
    table = table.assign(study=table.get("reference", table.get("source")), flag=table.get("flag", ""))
    return table[~table.flag.str.contains("suspect")].reset_index(drop=True)


def ice_fugacity() -> Array:
    """Through IAPWS's sublimation pressure, and above the triple point through the model's liquid to IAPWS-95."""
    cold, warm = np.linspace(150, 273, 42), np.linspace(274, 370, 49)
    sublimation = np.array([iapws11_Psub(T) for T in cold])
    ln_cold = np.log(sublimation) + parameters("ballard2002")["ice"]["v0"] * (BAR - sublimation) / (R * cold)
    p, Z = (PropsSI(name, "T", warm, "Q", 1, "Water") for name in "PZ")
    liquid = Joint().state(make_feed("N2", T=warm)[0], warm, p).liquid
    target = np.append(ln_cold, np.log(p) + Z - 1 - liquid)  # at these pressures ln φ = Z − 1
    terms = moisture.ice_terms(np.append(cold, warm))
    fitted = np.linalg.lstsq(terms, target)[0]
    print(f"fugacity of ice and water: within {np.abs(terms @ fitted - target).max():.2%} of IAPWS")
    return fitted


def interactions(shifts: Array) -> tuple[float, dict[str, Array]]:
    """Water's b and each gas's (k0, k1), from shifts that are each a standard normal before the data.

    A gas differs a little from its kind, so one that is left out falls back on its fellows.
    """
    usual = [0.5, 0.0] + shifts[1:3] * [0.3, 1.0]
    acid = usual + shifts[3:5] * [0.3, 0.5]
    own = np.vstack([shifts[5:].reshape(-1, 2) * [0.05, 0.2], [0, 0]])
    k = {name: (acid if name in ACID else usual) + shift for name, shift in zip(GASES, own, strict=True)}
    return peng_robinson(("H2O",)).b[0] * (1 + 0.2 * shifts[0]), k


def sampled_pressure(rows: pd.DataFrame) -> Array:
    """A pure guest at its vapour pressure is put 2 % to the side of the phase that was sampled."""
    T, p, liquid = rows.T_K.to_numpy(), rows.p_MPa.to_numpy() * MPA, rows.flag.str.contains("liquid_guest").to_numpy()
    feed = make_feed(rows.gas.iloc[0], T=T)[0]
    moved = p * np.where(liquid, 1.02, 0.98)
    here, there = (Joint().state(feed, T, at).fluid == "L" for at in (p, moved))
    return np.where((here != liquid) & (there == liquid) & (len(feed.gases) == 1), moved, p)


def water_residuals(table: pd.DataFrame, ice: Array) -> Residuals:
    """ln(computed/measured) as a function of the shifts. Fills in the column `group`."""
    parts = []
    for gas, rows in table.groupby("gas"):
        T, p = rows.T_K.to_numpy(), sampled_pressure(rows)
        feed = make_feed(gas, T=T)[0]
        state = Joint().state(feed, T, p)
        ideal = moisture.ice_terms(T) @ ice + moisture.condensed(state)[0] - np.log(p * rows.y_H2O.to_numpy())
        names = [name if name in GASES else "other" for name in feed.gases]
        parts.append((rows.index, names, ideal, moisture.solvent(feed, T, p, state.fluid)))
        table.loc[rows.index, "group"] = moisture.classify(feed, state)

    def residuals(shifts: Array) -> Array:
        (b, k), result = interactions(shifts), np.empty(len(table))
        for index, names, ideal, solvent in parts:
            result[index] = ideal - solvent.ln_phi(np.append(b, np.transpose([k[name] for name in names])))
        return result

    return residuals


def solubility_residuals(table: pd.DataFrame) -> Residuals:
    """Likewise. The one shift is of methane's partial molar volume, in steps of 2 cm³/mol."""
    plain, work = np.empty(len(table)), np.zeros(len(table))
    for gas, rows in table.groupby("gas"):
        T, p = rows.T_K.to_numpy(), rows.p_MPa.to_numpy() * MPA
        ((name, x),) = hl.solubility(gas, T=T, p=p).mole_fraction.items()
        plain[rows.index] = np.log(x / dissolved.correction((name,), T, p)[:, 0] / rows.x_gas)
        work[rows.index] = 2e-6 * p / (R * T) * (name == "CH4")
        table.loc[rows.index, "group"] = name
    return lambda shifts: plain - work * shifts[0]


def cross_validate(table: pd.DataFrame, residuals: Residuals, size: int) -> Array:
    """The shifts fitted to every row. Fills in the columns `fitted` and `left_out`, as ln(computed/measured)."""
    weight = np.minimum(1, np.sqrt(SERIES / table.groupby(["study", "group"]).T_K.transform("size").to_numpy()))

    def fit(used: Array) -> Array:
        def costs(shifts: Array) -> Array:  # Cauchy's loss on the data, and squares on the shifts
            z = residuals(shifts)[used] / SCATTER
            return np.append(np.sign(z) * np.sqrt(2 * weight[used] * np.log1p(z * z / 2)), shifts)

        plain = least_squares(lambda shifts: np.append(residuals(shifts)[used] / 0.3, shifts), np.zeros(size))
        return least_squares(costs, plain.x).x

    for study in table.study.unique():
        out = (table.study == study).to_numpy()
        table.loc[out, "left_out"] = residuals(fit(~out))[out]
    shifts = fit(np.full(len(table), True))
    table["fitted"] = residuals(shifts)
    return shifts


def scores(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Absolute deviations in per cent of the measurement."""
    errors = table.assign(**{name: 100 * np.expm1(table[name]).abs() for name in ("left_out", "fitted")})
    return errors.groupby(by).agg(
        points=("T_K", "size"),
        studies=("study", "nunique"),
        left_out_percent=("left_out", "mean"),
        left_out_median_percent=("left_out", "median"),
        fitted_percent=("fitted", "mean"),
    )


def save(ice: Array, shifts: Array, dv: float, spread: pd.Series) -> None:
    b, k = interactions(shifts)
    rows: list[Row] = [
        ("ice", f"f{n}", value, "1", "fitted to IAPWS's vapour pressures") for n, value in enumerate(ice)
    ]
    rows.append(("H2O", "b", 1e6 * b, "cm3/mol", "fitted to water contents"))
    for name, values in k.items():
        note = "stand-in: the mean of the alkanes and N2" if name == "other" else "fitted to water contents"
        rows += [(name, f"k{n}", value, "1", note) for n, value in enumerate(values)]
    rows.append(("CH4", "dv", dv, "cm3/mol", "fitted to solubilities; adds to the partial molar volume"))
    rows += [
        ("spread", name, value, "1", "95 % of |ln y| errors over exposure, study left out")
        for name, value in spread.items()
    ]
    write("water_fitted", rows)
    parameters.cache_clear()


def main(water_path: str, solubility_path: str) -> None:
    water, gas, ice = read(water_path), read(solubility_path), ice_fugacity()
    shifts = cross_validate(water, water_residuals(water, ice), 5 + 2 * len(moisture.MEASURED))
    exposure = moisture.exposure(water.group.to_numpy(), water.T_K.to_numpy(), water.p_MPa.to_numpy() * MPA)
    spread = (water.left_out.abs() / exposure).groupby(water.group).quantile(0.95)
    spread = spread.reindex(moisture.CLASSES, fill_value=spread.max()).round(3)
    save(ice, shifts, 0.0, spread)  # the solubility needs the water in the gas
    save(ice, shifts, 2 * cross_validate(gas, solubility_residuals(gas), 1)[0], spread)

    both = pd.concat([water.assign(quantity="water content"), gas.assign(quantity="solubility")], ignore_index=True)
    natural = both[both.group == "natural gases"]
    halves = natural.assign(group=np.where(natural.T_K > T0, "natural gases above 0 °C", "natural gases below 0 °C"))
    accuracy = scores(pd.concat([both, halves]), ["quantity", "group"])
    accuracy["target_percent"] = [TARGETS.get(key) for key in accuracy.index]
    studies = scores(both, ["quantity", "group", "study"]).drop(columns="studies")
    for name, table in (("water_accuracy", accuracy), ("water_studies", studies)):
        table.round(1).to_csv(DATA / f"validation/{name}.csv", lineterminator="\n")
        print(table.round(1).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
