"""`make refit` and `make score`: rebuild the joint model's shipped files, or check them, on a table."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from hydratelib.core.constants import MPA
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import DATA, parameters
from hydratelib.core.writing import to_csv, write_whole
from hydratelib.joint.shifts import Shifts, shipped
from hydratelib.joint.validation import LONE, TARGETS, accuracy, classify, cross_validate, deviations
from hydratelib.papers.ghorbanzadeh.model import STOICHIOMETRIC, mass_fraction
from hydratelib.reader import read, read_table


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


def anchors() -> pd.DataFrame:
    """The project's own points for what tables of gas hydrates lack: sH, THF and pure H2.

    Some state a structure and nothing else: that on either side of methane + ethane's transition, and
    that N2 and O2 are still sII when cold, as their lattice parameters show.
    """
    rows = []
    for name, point in parameters("measurements/thf_hydrogen").items():
        if "T" in point:  # helium, which enters no cage, supplies the pressure of THF + water alone
            x = 0 if name.startswith("H2") else point.get("x_THF", STOICHIOMETRIC)
            solution = f"THF={mass_fraction(x)}" if x else ""
            rows.append(("He=1" if "x_THF" in point else "H2=1", solution, "", point["T"], point["p"] / MPA, name))
    few = pd.DataFrame(rows, columns=["gas", "aqueous", "promoter", "T_K", "p_MPa", "study"])
    cold = pd.DataFrame({"gas": ["N2=1", "O2=1"], "aqueous": "", "promoter": "", "T_K": 150.0, "p_MPa": 0.1})
    own = read_table(DATA / "measurements/equilibria.csv")
    return pd.concat(
        [
            few,
            cold.assign(study="Vinš et al. 2017", known_structure="sII"),
            read_table(DATA / "published/khan_table5.csv").assign(study="Khan et al. 2015"),
            own[own["structure"] != ""].assign(study="Subramanian et al. 2000", known_structure=own["structure"]),
        ]
    )


def shipped_files(shifts: Shifts, result: pd.DataFrame) -> dict[str, pd.DataFrame]:
    sizes, errors = shifts.unit_sizes, np.sqrt(np.diag(shifts.covariance))
    rows = [
        (*name.rsplit(" ", 1), f"{value:.6g}", unit, f"fitted; standard error {error:.2g}")
        for name, value, unit, error in zip(
            shifts.names, shifts.values / sizes, shifts.units, errors / sizes, strict=True
        )
    ]
    rows += [
        ("scatter", name, f"{value:.3g}", "K", "fitted to left-out studies") for name, value in shifts.scatter.items()
    ]
    values = pd.DataFrame(rows, columns=["subject", "quantity", "value", "unit", "note"])
    values = values.assign(source="hydratelib", via="make refit")[
        ["subject", "quantity", "value", "unit", "source", "via", "note"]
    ]
    root = np.linalg.cholesky(shifts.covariance / np.outer(sizes, sizes))
    cells = [[f"{cell:.5g}" if abs(cell) > 1e-6 * np.abs(row).max() else "" for cell in row] for row in root]
    head = pd.DataFrame({"shift": shifts.names, "unit": shifts.units, "source": "hydratelib"})
    by_study = result.assign(left_out_K=result["left_out_K"].abs(), fitted_K=result["fitted_K"].abs()).groupby(
        ["study", "group"]
    )
    studies = by_study.agg(points=("T_K", "size"), left_out_K=("left_out_K", "mean"), fitted_K=("fitted_K", "mean"))
    return {
        "parameters/joint.csv": values,
        "parameters/joint_covariance.csv": pd.concat([head, pd.DataFrame(cells).add_prefix("L")], axis=1),
        "validation/studies.csv": studies.round(2).reset_index(),
        "validation/accuracy.csv": accuracy(result).round(3).reset_index(),
    }


def refit(path: str | Path, folder: Path = DATA) -> pd.DataFrame:
    """Write the parameters, their covariance, the studies and the accuracy table. Returns the last."""
    table = scored_rows(path)
    if table["study"][classify(table) != LONE].nunique() < 5:
        raise InputError("table: cross-validation needs five studies or more. For one guest, use hydratelib fit.")
    files = shipped_files(*cross_validate(table, anchors()))
    for name, frame in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        write_whole(folder / name, to_csv(frame))
    return files["validation/accuracy.csv"]


def score(path: str | Path) -> pd.DataFrame:
    """The shipped parameters on a table. `as_stated`: no failed solve, and no worse than the stated error."""
    table = scored_rows(path)
    errors = deviations(shipped(), table)["dT_K"].abs().groupby(classify(table))
    stated = pd.read_csv(DATA / "validation/accuracy.csv", index_col="group")["left_out_K"]
    found = errors.agg(points="size", failed=lambda e: e.isna().sum(), mean_K="mean")
    found = found.assign(stated_K=stated, target_K=pd.Series(TARGETS))
    found["target"] = np.select([found["mean_K"] <= found["target_K"], found["target_K"] > 0], ["met", "MISSED"], "")
    found["as_stated"] = (found["failed"] == 0) & ~(found["mean_K"] > found["stated_K"])
    return found.round(3).reset_index(names="group")


if __name__ == "__main__":
    try:
        outcome = {"refit": refit, "score": score}[sys.argv[1]](sys.argv[2])
    except InputError as error:
        sys.exit(f"error: {error}")
    print(outcome.to_string(index=False))
    sys.exit(int("as_stated" in outcome and not outcome["as_stated"].all()))
