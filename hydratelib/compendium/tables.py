"""The project's own tables of points. They are clean, so they need none of the reader's guesswork."""

import pandas as pd

from hydratelib.core.parameters import DATA

_NUMBERS = ["T_K", "p_MPa", "a_angstrom"]


def quoted_points(name: str) -> pd.DataFrame:
    """`data/<name>.csv` in the form that `hl.read_table` gives: by row number, with all but T, p and a as text."""
    table = pd.read_csv(DATA / f"{name}.csv", dtype=str, keep_default_na=False, encoding="utf-8")
    table.index = pd.RangeIndex(2, len(table) + 2, name="row")
    for column in table.columns.intersection(_NUMBERS):
        table[column] = table[column].replace("", "nan").astype(float)
    if "gas" in table:
        table = table.assign(aqueous=table.get("aqueous", ""), promoter=table.get("promoter", ""))
    return table
