"""Write data/parameters/gravity.csv: the typical natural gas at each gravity, and the scatter of real ones about it.

    make tool SCRIPT=derive_gravity PARAMS=path/to/natural_gases.csv

The table has a row a gas and a column a component, in mol %; ours is of NIST's AGA8 test gases (usnistgov/AGA8).
Each component is a running median of its share in what the gas weighs beyond methane. No hydrate data enter.
data/validation/gravity.csv gets the errors against the full analyses, of gases that were left out of all this.
"""

import sys

import numpy as np
import pandas as pd
from table_writer import write

import hydratelib as hl
from hydratekit.joint import Joint
from hydratekit.joint.gravity import (
    HYDROCARBONS,
    OPTIONAL,
    RICHEST,
    USUAL,
    assumed,
    caveats,
    gravity_of,
    typical_gas,
)
from hydratekit.joint.interval import boundary_shift, enriched
from hydratelib.core.constants import MPA
from hydratelib.core.parameters import DATA
from hydratelib.physics.properties import drive_slope

METHANE = float(gravity_of({"CH4": 1}))
KNOTS = np.array([METHANE, 0.56, 0.57, 0.58, 0.6, 0.625, 0.65, 0.7, 0.8, 1.0, RICHEST])
BANDWIDTH = 0.5  # of the running median, in the log of the gravity beyond methane's
PRESSURES = np.array([[2.0], [4.0], [8.0], [16.0]]) * MPA
FACTORS = {"warm": np.geomspace(1, 4, 60), "cold": np.geomspace(1, 0.02, 120)}
TAIL = 0.04  # the part of real gases beyond each end of the scatter, which the model's own interval then widens
FOLDS = 10


def excess(name: str) -> float:
    return float(gravity_of({name: 1})) - METHANE


def running_median(values: pd.Series, extra: pd.Series, knot: float) -> float:
    """Among gases whose gravity beyond methane's, `extra`, is near that of the knot."""
    distance = np.log(extra / max(knot - METHANE, 1e-3)) / BANDWIDTH
    return np.quantile(values, 0.5, weights=np.exp(-(distance**2) / 2), method="inverted_cdf")


def curves(gases: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Each hydrocarbon as a fraction of the hydrocarbons, at their gravity; CO2 and N2 as one of the sweet gas."""
    alkanes = gases.filter(regex=r"C\d*H\d")
    added = alkanes.div(alkanes.sum(axis=1), axis=0) * [excess(name) for name in alkanes]
    added = added[added.sum(axis=1) > 1e-4]
    extra = added.sum(axis=1)
    shares = added[list(HYDROCARBONS[1:-1])].div(extra, axis=0)
    shares[HYDROCARBONS[-1]] = 1 - shares.sum(axis=1)

    sweet = gases[(gases["H2S"] < 0.005) & (gravity_of(gases) < 1)]
    whole = pd.Series(gravity_of(sweet) - METHANE, sweet.index)
    inerts = (sweet[list(USUAL)] * [excess(name) for name in USUAL]).div(whole, axis=0)

    table = {}
    for knot in KNOTS:
        typical = shares.apply(running_median, args=(extra, knot))
        usual = inerts.apply(running_median, args=(whole, knot))
        together = running_median(inerts.sum(axis=1), whole, knot)  # skewed, so more than the sum of the two
        parts = pd.concat([typical / typical.sum(), together * usual / usual.sum()])
        gas = {name: (knot - METHANE) * part / excess(name) for name, part in parts.items()}
        table[f"{knot:.8g}"] = {"CH4": 1 - sum(gas[name] for name in HYDROCARBONS[1:]), **gas}
    return pd.DataFrame(table).to_dict("index")


def study(gases: pd.DataFrame, known: tuple[str, ...], truth: np.ndarray) -> tuple[str, dict[str, float], dict]:
    """With these components given: what is assumed, the factors at the ends of the scatter, and the errors."""
    given = pd.DataFrame({"gravity": gravity_of(gases)}).join(gases[list(known)])
    fold = np.arange(len(gases)) % FOLDS
    parts = [pd.DataFrame(typical_gas(given[fold == k], curves(gases[fold != k]))) for k in range(FOLDS)]
    typical = pd.concat([part.set_axis(gases.index[fold == k]) for k, part in enumerate(parts)]).sort_index()
    usable = ~np.any([where for where, _ in caveats(typical)], axis=0)

    model, found = Joint(), hl.equilibrium(typical, p=PRESSURES)
    feed, T, p = model.feed(typical, p=PRESSURES)[0], found.T.ravel(), found.p.ravel()
    state, error = model.state(feed, T, p), truth - found.T
    slope = drive_slope(model, feed, T, p, state)
    factors, margins = {}, {}
    for side, sign in (("warm", 1), ("cold", -1)):
        shifts = [boundary_shift(state, enriched(state, factor), slope) for factor in FACTORS[side]]
        reach = sign * np.reshape(shifts, (-1, *error.shape))
        beyond = (sign * error > reach + 0.05).mean(axis=1)  # (factor, gas); 0.05 K spares gases with nothing to scale
        enough = [np.argmax(beyond[:, usable & (fold != k)].mean(axis=1) <= TAIL) for k in range(FOLDS + 1)]
        factors[side] = FACTORS[side][enough[FOLDS]]  # no gas is in that fold
        left_out = np.take_along_axis(reach, np.array(enough)[fold][None, None], axis=0)[0]
        margins[side] = np.hypot(left_out, found.T_high - found.T)
    inside = (error <= margins["warm"]) & (-error <= margins["cold"])
    errors = {
        "gases": usable.sum(),
        "mean_K": np.abs(error[:, usable]).mean(),
        "median_K": np.median(np.abs(error[:, usable])),
        "bias_K": -error[:, usable].mean(),
        "coverage": inside[:, usable].mean(),
        "above_K": np.median(margins["warm"][:, usable]),
        "below_K": np.median(margins["cold"][:, usable]),
        "with_flagged_mean_K": np.abs(error).mean(),
        "with_flagged_coverage": inside.mean(),
    }
    return assumed(given), factors, errors


def main(path: str) -> None:
    gases = pd.read_csv(path).drop(columns=["gas_number", "gravity", "H2O"], errors="ignore")
    gases = gases.div(gases.sum(axis=1), axis=0)
    note = f"median of {len(gases)} gases of NIST's AGA8 test data"
    rows = [(name, knot, y, "1", note) for name, curve in curves(gases).items() for knot, y in curve.items()]
    truth, errors = hl.equilibrium(gases, p=PRESSURES).T, {}
    for known in (OPTIONAL, ("CO2", "H2S"), ("N2", "H2S"), ("H2S",)):
        case, factors, errors[case] = study(gases, known, truth)
        rows += [(side, case, factor, "1", "on ethane, propane and the butanes") for side, factor in factors.items()]
    write("gravity", rows)
    table = pd.DataFrame.from_dict(errors, orient="index").rename_axis("assumed").round(3)
    table.to_csv(DATA / "validation/gravity.csv", lineterminator="\n")
    print(table.to_string())


if __name__ == "__main__":
    main(sys.argv[1])
