"""Hide what we know: fit known species under other names, and predict other laboratories' points.

    make tool SCRIPT=prove_fits PARAMS=path/to/measurements

The folder holds equilibria.csv, cyclopropane_hydrate.csv and sh_other_promoters.csv. docs/accuracy.md quotes the table.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import hydratelib as hl
from hydratekit.joint.rows import group_rows
from hydratekit.questions import fitting
from hydratelib.composition.names import knowing
from hydratelib.core.parameters import parameters
from hydratelib.physics import ATM, MPA, water

Row = tuple[str, str, pd.DataFrame]  # what was fitted, what is predicted, and those points with their errors
MOLAR_MASSES = {  # from the formulae, in kg/mol; they change no temperature
    "bromocycloheptane": 0.1771,
    "chlorocycloheptane": 0.1326,
    "iodocyclopentane": 0.1960,
    "trans-1,4-dichlorocyclohexane": 0.1530,
}


def predicted(rows: pd.DataFrame, model: hl.HydrateModel, known: str = "", alias: str = "") -> pd.DataFrame:
    """For each row the computed minus the measured T, whether it is ok, and whether the interval holds it."""
    feeds = rows.reindex(columns=["gas", "aqueous", "promoter"], fill_value="")
    if known:
        feeds = feeds.replace(rf"(^|;){known}=", rf"\1{alias}=", regex=True)
    found = []
    with knowing(model.species):
        for i, feed in group_rows(feeds.to_numpy()):
            T, curve = (
                rows["T_K"].to_numpy()[i],
                hl.equilibrium(**feed, p=rows["p_MPa"].to_numpy()[i] * MPA, model=model),
            )
            inside = (curve.T_low <= T) & (curve.T_high >= T)
            found.append(
                pd.DataFrame({"error": curve.T - T, "ok": curve.ok, "inside": inside, "half": curve.T_high - curve.T})
            )
    return pd.concat(found)


def disguised(name: str, **more: object) -> hl.Species:
    row = parameters("species")[name]
    return hl.Species("hidden", Tc=row["Tc"], pc=row["pc"], omega=row["acentric"], molar_mass=row["M"], **more)


def guest(table: pd.DataFrame, name: str, structure: str, study: str, label: str, **more: object) -> Iterator[Row]:
    """The guest's own published potential is also kept from the lines that give the default core and σ."""
    alone = table[(table["gas"] == f"{name}=1") & (table["aqueous"] == "")]
    own = alone[(alone["reference"] == study) & (alone["phases"] == "Lw-H-V")]
    with patch.object(fitting, "WITH_POTENTIALS", [other for other in fitting.WITH_POTENTIALS if other != name]):
        fit = hl.fit_guest(disguised(name, **more), structure, own["T_K"], own["p_MPa"] * MPA)
    print(fit, file=sys.stderr)
    others = table[(table["reference"] != study) & (table["p_MPa"] <= 100)]
    holds = others["gas"].str.contains(f"(?:^|;){name}=")
    label = f"{label}, {len(own)} points"
    yield label, "alone, other studies", predicted(others[others.index.isin(alone.index)], fit.model(), name, "hidden")
    yield label, "mixtures", predicted(others[holds & (others["kind"] == "mixture")], fit.model(), name, "hidden")


def glycol(table: pd.DataFrame) -> Iterator[Row]:
    from CoolProp.CoolProp import PropsSI

    hidden = hl.Species("hidden", molar_mass=parameters("species")["MEG"]["M"])
    rows = table[table["aqueous"].str.fullmatch(r"MEG=[\d.]+")]
    w = rows["aqueous"].str.removeprefix("MEG=").astype(float)
    own = (rows["reference"] == "Robinson & Ng 1986") & (rows["gas"] == "CH4=1")
    fit = hl.fit_solute(hidden, w[own], rows["T_K"][own], rows["p_MPa"][own] * MPA, gas="CH4")
    print(fit, file=sys.stderr)
    label = f"MEG, {own.sum()} points of CH4"
    yield label, "CH4, another study", predicted(rows[~own & (rows["gas"] == "CH4=1")], fit.model(), "MEG", "hidden")
    yield label, "other gases", predicted(rows[rows["gas"] != "CH4=1"], fit.model(), "MEG", "hidden")
    strengths = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
    freezing = [PropsSI("T_freeze", "T", 290, "P", ATM, f"INCOMP::MEG[{share}]") for share in strengths]
    fit = hl.fit_solute(hidden, strengths, freezing)
    print(fit, file=sys.stderr)
    for share in strengths:
        here = rows[(w == share) & (rows["gas"] == "CH4=1")]
        yield "MEG, 5 freezing points", f"CH4 at {100 * share:.0f} %", predicted(here, fit.model(), "MEG", "hidden")


def promoters(table: pd.DataFrame) -> Iterator[Row]:
    found = []
    for name, rows in table.groupby("promoter"):
        species = hl.Species(str(name), molar_mass=MOLAR_MASSES[str(name)])
        for row in rows.index:
            rest = rows.drop(row)
            fit = hl.fit_guest(species, "sH", rest["T_K"], rest["p_MPa"] * MPA, gas="CH4")
            found.append(predicted(rows.loc[[row]], fit.model()))
    print(fit, file=sys.stderr)
    yield "four promoters of sH", "each point, left out", pd.concat(found)


def cyclopropane(table: pd.DataFrame) -> Iterator[Row]:
    rows = table[table["phases"] != "quadruple"].sort_values("T_K")
    own = rows[::4]
    fit = hl.fit_guest("cyclopropane", own["structure"], own["T_K"], own["p_MPa"] * MPA)
    print(fit, file=sys.stderr)
    yield (
        f"cyclopropane, {len(own)} points of sI and sII",
        "the other points",
        predicted(rows.drop(own.index), fit.model()),
    )


def main(folder: Path) -> None:
    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"{name}.csv", keep_default_na=False)

    table = read("equilibria").query("scored == 1")
    T = np.array([273.15, 283.15])
    henry = dict(zip(T, ATM / water.dissolved(["CO2"], np.full((2, 1), ATM), T, np.zeros(2))[:, 0], strict=True))
    rows = [
        *guest(table, "C3H8", "sII", "Englezos & Ngan 1993", "propane"),
        *guest(table, "CO2", "sI", "Adisasmito et al. 1991", "CO2"),
        *guest(table, "CO2", "sI", "Adisasmito et al. 1991", "CO2 with its Henry constant", henry=henry),
        *glycol(table),
        *promoters(read("sh_other_promoters")),
        *cyclopropane(read("cyclopropane_hydrate")),
    ]
    print("| fitted | predicted | points | mean error | bias | `ok` | their mean error | within the interval |")
    for fitted, what, found in rows:
        error, ok = found["error"], found["ok"]
        figures = f"{len(found)} | {error.abs().mean():.2f} K | {error.mean():+.2f} K"
        where_ok = f"{ok.sum()} | {error[ok].abs().mean():.2f} K"
        print(f"| {fitted} | {what} | {figures} | {where_ok} | {found['inside'].mean():.0%} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
