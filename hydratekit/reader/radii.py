"""A user's file of α and β, for `hydratelib.physics.read_radii`."""

import csv
from pathlib import Path

from hydratelib.core.errors import InputError
from hydratelib.core.parameters import si_factor
from hydratelib.physics.reference import RADII_LAYOUT, Radii


def read(path: Path) -> Radii:
    radii: dict[str, dict[str, float]] = {}
    try:
        rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), restval=""))
    except (OSError, csv.Error) as error:
        raise InputError(f"radii: cannot read {path}: {error}. Give a CSV file.") from None
    for number, row in enumerate(rows, 2):
        try:
            radii.setdefault(row["subject"], {})[row["quantity"]] = float(row["value"]) * si_factor(row["unit"])
        except (KeyError, ValueError):
            needs = "needs a subject, a quantity, a value and a known unit"
            raise InputError(f"radii: {path.name}, row {number} {needs}. {RADII_LAYOUT}") from None
    return radii
