"""The extraction for all of the paper's hydrates at once. A hydrate is named as in "sI CH4"."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters

from .extraction import Extraction
from .fit import extract_from
from .points import stated_structures, usable_points

HYDRATES = pd.Index(list(parameters("published/zhang_tables")), name="hydrate")


def points_by_hydrate(table: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The rows of each of the paper's hydrates that has enough for a line, and notes on what is left out."""
    points, notes = {}, []
    if (unstated := (table["gas"] == "c-C3H6=1") & (stated_structures(table) == "")).any():
        notes.append("c-C3H6 forms sI and sII, so its rows count only if a column 'structure' says which.")
    for hydrate in HYDRATES:
        structure, guest = hydrate.split()
        rows, left_out = usable_points(table[~unstated], guest, None if guest == "c-C3H6" else structure)
        rows = rows[stated_structures(rows) == structure] if guest == "c-C3H6" else rows
        notes += [note for note in left_out if note not in notes]
        try:
            notes += [f"{hydrate}: {note}." for note in extract_from(rows, guest, structure).notes]
            points[hydrate] = rows
        except InputError as error:
            notes += [f"{hydrate} is not used: {error}"] if len(rows) else []
    if not points:
        raise InputError(" ".join(["data:", *notes, f"Give three points or more of one of {', '.join(HYDRATES)}."]))
    return points, notes


def extract_all(points: Mapping[str, pd.DataFrame], **options: Any) -> dict[str, Extraction]:
    """`extract_from` for each hydrate, but for those that have no constants in the set, or no solution."""
    found = {}
    for hydrate, rows in points.items():
        structure, guest = hydrate.split()
        with suppress(InputError):
            found[hydrate] = extract_from(rows, guest, structure, **options)
    return found


def summary(found: Mapping[str, Extraction]) -> pd.DataFrame:
    """Δμ0, and Δh0 from each side of the ice point, with the half-widths of their 95 % intervals. In J/mol."""
    table = pd.DataFrame(np.nan, HYDRATES, ["dmu0", "dmu0_95", "above", "above_95", "below", "below_95"])
    for hydrate, result in found.items():
        for name, estimate in {"dmu0": result.dmu0, "above": result.dh0_above, "below": result.dh0_below}.items():
            table.loc[hydrate, [name, f"{name}_95"]] = estimate.value, estimate.margin
    return table
