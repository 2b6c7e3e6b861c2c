"""Write a table of derived numbers in the layout of data/parameters."""

import csv

from hydratelib.core.parameters import DATA

Row = tuple[str, str, float, str, str]  # subject, quantity, value, unit, note


def write(name: str, rows: list[Row]) -> None:
    with (DATA / "parameters" / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["subject", "quantity", "value", "unit", "source", "via", "note"])
        for subject, quantity, value, unit, note in rows:
            writer.writerow([subject, quantity, f"{value:.8g}", unit, "hydratelib", "tools/", note])
