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
STUDIES = ["deaton1946", "goddard1981", "hafemann1969", "larson1955", "marshall1964", "rouher1969", "selleck1952"]


def points_by_hydrate(table: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The rows of each of the paper's hydrates that has enough for a line, marked `ice` or not, and notes."""
    points, notes = {}, []
    stated = stated_structures(table)
    if ((table["gas"] == "c-C3H6=1") & (stated == "")).any():
        notes.append("c-C3H6 forms sI and sII, so its rows count only if a column 'structure' says which.")
    for hydrate in HYDRATES:
        structure, guest = hydrate.split()
        if guest == "c-C3H6":  # the rows of its other structure need no note
            rows, left_out = usable_points(table[stated == structure], guest)
        else:
            rows, left_out = usable_points(table, guest, structure)
        notes += [note for note in left_out if note not in notes]
        try:
            found = extract_from(rows, guest, structure)
            notes += [f"{hydrate}: {note}." for note in found.notes]
            points[hydrate] = rows.assign(ice=found.points["ice"])
        except InputError as error:
            if len(rows):
                notes.append(f"{hydrate} is not used: {error}")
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
