"""`make refit` and `make score`: rebuild the joint model's shipped files, or check them, on a table."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from hydratekit.joint import validation
from hydratekit.joint.anchors import anchors
from hydratekit.joint.shifts import Shifts, shipped
from hydratekit.joint.validation import LONE, classify, cross_validate, deviations
from hydratekit.reader import read
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import DATA
from hydratelib.core.writing import to_csv, writable, write_whole

_ROUNDING = 0.01  # K: the last digit of the stated errors


def scored_rows(path: str | Path) -> pd.DataFrame:
    """The rows to 500 MPa that the column `scored`, if there is one, does not rule out; with their study."""
    table = read(path, need=("T", "p"))
    wanted = table.cells.get("scored", pd.Series("1", table.cells.index)) != "0"
    if bad := [f"{table.name}, {text}" for row, text in sorted(table.problems.items()) if wanted[row]]:
        raise InputError("\n".join(bad[:10]))
    rows = table.frame()
    rows = rows[wanted[rows.index] & (rows["p_MPa"] <= 500)]
    if not (column := next((name for name in ("reference", "source", "study") if name in rows), None)):
        raise InputError(f"{table.name}: no column names the study of each row. Add one, headed reference.")
    # "A and B 2001" and "A & B 2001 (inferred)" are one study.
    return rows.assign(study=rows[column].str.replace(" and ", " & ").str.replace(r" \(.*", "", regex=True))


def shipped_files(shifts: Shifts, result: pd.DataFrame) -> dict[str, pd.DataFrame]:
    sizes, errors = shifts.unit_sizes, np.sqrt(np.diag(shifts.covariance))
    rows, credit = [], ("hydratelib", "make refit")
    for name, value, unit, error in zip(shifts.names, shifts.values / sizes, shifts.units, errors / sizes, strict=True):
        rows.append((*name.rsplit(" ", 1), f"{value:.6g}", unit, *credit, f"fitted; standard error {error:.2g}"))
    for name, value in shifts.scatter.items():
        rows.append(("scatter", name, f"{value:.3g}", "K", *credit, "fitted to left-out studies"))
    values = pd.DataFrame(rows, columns=["subject", "quantity", "value", "unit", "source", "via", "note"])
    root = np.linalg.cholesky(shifts.covariance / np.outer(sizes, sizes))
    cells = [[f"{cell:.5g}" if abs(cell) > 1e-6 * np.abs(row).max() else "" for cell in row] for row in root]
    head = pd.DataFrame({"shift": shifts.names, "unit": shifts.units, "source": "hydratelib"})
    return {
        "parameters/joint.csv": values,
        "parameters/joint_covariance.csv": pd.concat([head, pd.DataFrame(cells).add_prefix("L")], axis=1),
        "validation/studies.csv": validation.breakdown(result, "study", "group").drop(columns="studies").round(2),
        "validation/systems.csv": validation.by_system(result).round(2),
        "validation/methane_inhibited.csv": validation.by_concentration(result).round(2),
        "validation/accuracy.csv": validation.accuracy(result).round(3).reset_index(),
    }


def refit(path: str | Path, folder: Path = DATA) -> pd.DataFrame:
    """Write the parameters, their covariance, and the tables of accuracy. Returns that by class."""
    writable(folder, folder=True)
    table = scored_rows(path)
    if table["study"][classify(table) != LONE].nunique() < 5:
        raise InputError("table: cross-validation needs five studies or more. For one guest, use hydratelib fit.")
    files = shipped_files(*cross_validate(table, anchors()))
    for name, frame in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_whole(folder / name, to_csv(frame))
    return files["validation/accuracy.csv"]


def _beside_stated(table: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """Each row's ΔT and the stated error of its own kind: fitted if the fit held its study, else left out."""
    studies, systems = (pd.read_csv(DATA / f"validation/{name}.csv") for name in ("studies", "systems"))
    group = classify(table, lone=systems["system"][systems["group"] == LONE])
    rows = table[["study"]].assign(group=group, dT=deviations(shipped(), table)["dT_K"])
    rows["points"] = rows.groupby(["study", "group"])["dT"].transform("size")
    rows = rows.merge(studies.drop(columns="failed"), how="left", on=["study", "group", "points"])
    left_out = rows["group"].replace(LONE, "single guest").map(classes["left_out_K"])
    return rows.assign(fitted=rows["fitted_K"].notna(), stated=rows["fitted_K"].fillna(left_out))


def score(path: str | Path) -> pd.DataFrame:
    """The shipped parameters on a table, by class. `as_stated`: no failed solve, and no study named in `worse`.

    A fitted study may be no further off, and no colder, than at the fit. The others of a class count as one.
    """
    classes = pd.read_csv(DATA / "validation/accuracy.csv", index_col="group")
    rows = _beside_stated(scored_rows(path), classes)
    study, error = rows["study"].where(rows["fitted"], "those not fitted"), rows["dT"].abs()
    losses = pd.DataFrame({"further": error - rows["stated"], "colder": rows["fitted_bias_K"] - rows["dT"]})
    worse = losses.groupby([study, rows["group"]]).transform("mean").max(axis=1) > _ROUNDING
    parts = rows.assign(error=error, worse=study.where(worse)).groupby(["group", "fitted"])
    found = parts["error"].agg(points="size", failed=lambda e: e.isna().sum(), mean_K="mean", median_K="median")
    found = found.assign(bias_K=parts["dT"].mean(), stated_K=parts["stated"].mean())
    # The targets are for studies left out, so they are held against the errors of the cross-validation.
    judged = classes["left_out_K"].mask(classes.index == "inhibitors", classes["median_K"])
    classes["target"] = np.select([judged <= classes["target_K"], classes["target_K"] > 0], ["met", "MISSED"], "")
    found = found.join(classes[["target_K", "target"]])
    found["worse"] = parts["worse"].agg(lambda names: "; ".join(names.dropna().unique()))
    return found.assign(as_stated=(found["failed"] == 0) & (found["worse"] == "")).round(3).reset_index()


if __name__ == "__main__":
    try:
        outcome = {"refit": refit, "score": score}[sys.argv[1]](sys.argv[2])
    except InputError as error:
        sys.exit(f"error: {error}")
    print(outcome.to_string(index=False))
    sys.exit(int("as_stated" in outcome and not outcome["as_stated"].all()))
