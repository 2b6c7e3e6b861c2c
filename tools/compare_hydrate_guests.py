"""Print the guests of the first hydrate against those measured: python tools/compare_hydrate_guests.py equilibria.csv

Each case has a trace of water, at the measured pressure and 0.1 K below the model's boundary.
"""

import sys

import pandas as pd

import hydratelib as hl
from hydratelib.composition.names import parse_composition


def error(row: pd.Series) -> float:
    """Computed minus measured CO2 among the guests, in mole per cent."""
    p = row["p_MPa"] * 1e6
    T = hl.equilibrium(row["gas"], p=p).T - 0.1
    uptake = hl.hydrate_amount(row["gas"], water=0.005, T=T, p=p).uptake
    return 100 * (uptake["CO2"] / sum(uptake.values()) - parse_composition(row["hydrate_guests"], "gas").get("CO2", 0))


if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1]).dropna(subset="hydrate_guests")
    table = table[table["gas"].str.count("=") > 1]
    errors = table.apply(error, axis=1).groupby(table["reference"])
    print(errors.agg(points="count", of="size", mean_error=lambda values: values.abs().mean(), bias="mean").round(1))
