"""A model put to a table: a prediction for each row, its deviations, and slips of unit that explain them."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import constants as si

from hydratekit.joint.rows import group_rows
from hydratekit.joint.shifts import Shifts
from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.composition.names import canonical, recognise
from hydratelib.core.constants import MPA, T0, Index
from hydratelib.core.errors import InputError
from hydratelib.core.status import Reason
from hydratelib.physics.solver import no_hydrate

from .dose import inhibitor_dose
from .doubts import doubted

FEED = ["gas", "aqueous", "promoter"]
_NUMBERS = ["T_calc_K", "p_calc_MPa", "T_low_K", "T_high_K", "T_free_water_K"]
_NUMBERS += ["dose_mass_fraction", "dose_high_mass_fraction"]
_STATUSES = ["status", "dose_status", "dose_high_status"]
_DOSE = ["dose_mass_fraction", "dose_status", "dose_high_mass_fraction", "dose_high_status"]


def predict(
    table: pd.DataFrame, model: ModelLike = None, inhibitor: str | None = None, margin: float = 0.0
) -> pd.DataFrame:
    """T at the pressure of each row, or p where a row has only T. Takes the clean columns of the reader.

    A row with both also gets the subcooling, T_calc − T, and on request the dose, with a `margin` in K. A row
    that the model cannot take gets "invalid: <why>" as its status. `attrs["notes"]` has the notes on the gases.
    """
    solver = get_model(model)
    T, p = table["T_K"].to_numpy(float), table["p_MPa"].to_numpy(float) * MPA
    water = table["water_in_gas"].to_numpy(float) if "water_in_gas" in table else np.full(len(table), np.nan)
    found: dict[str, np.ndarray] = {name: np.full(len(table), np.nan) for name in _NUMBERS}
    found |= {name: np.full(len(table), "", dtype=object) for name in ["structure", "phases_calc", *_STATUSES]}
    notes: list[str] = []

    def answer(i: Index, feed: dict[str, Any]) -> dict[str, Any]:
        """For rows that give the same quantities."""
        dried = None if np.isnan(water[i[0]]) else water[i]
        given: dict[str, Any] = {"T": T[i]} if np.isnan(p[i[0]]) else {"p": p[i]}
        curve = equilibrium(**feed, **given, water_in_gas=dried, model=solver)
        notes.extend(curve.notes)
        columns = {"structure": curve.structure, "phases_calc": curve.phases, "status": curve.status}
        if "T" in given:
            return columns | {"p_calc_MPa": curve.p / MPA}
        if dried is not None:
            columns["T_free_water_K"] = equilibrium(**feed, **given, model=solver).T
        if inhibitor and not np.isnan(T[i[0]]):
            if dried is not None:
                raise InputError("inhibitor: a dose is for free water, not for a dried gas. Give one of the two.")
            dose = inhibitor_dose(**feed, inhibitor=inhibitor, T=T[i], p=p[i], margin=margin, model=solver)
            columns |= dict(zip(_DOSE, (*dose, dose.mass_fraction_high, dose.status_high), strict=True))
        return columns | {"T_calc_K": curve.T, "T_low_K": curve.T_low, "T_high_K": curve.T_high}

    no_pressure, free_water, no_dose = np.isnan(p), np.isnan(water), np.isnan(T) & bool(inhibitor)
    kinds = np.column_stack([no_pressure, free_water, no_dose])  # rows of one kind ask the same question
    for rows, feed in group_rows(table[FEED].to_numpy()):
        for kind in np.unique(kinds[rows], axis=0):
            mask = (kinds[rows] == kind).all(axis=1)
            part = {key: {name: values[mask] for name, values in feed[key].items()} for key in ("gas", "aqueous")}
            try:
                columns = answer(rows[mask], feed | part | {"aqueous": part["aqueous"] or None})
            except InputError as error:
                columns = {"status": Reason.INVALID.because(str(error))}
            for name, values in columns.items():
                found[name][rows[mask]] = values
    subcooling = found["T_calc_K"] - T
    never = found["status"] == no_hydrate(solver, "p")
    stable = np.select([subcooling > 0, (subcooling <= 0) | (never & ~np.isnan(T + p))], ["yes", "no"], "")
    for doubt in table.get("doubt", pd.Series()).dropna().unique():
        touched = (table["doubt"] == doubt).to_numpy()
        for name in _STATUSES:
            found[name][touched] = doubted(found[name][touched], [doubt])
    result = pd.DataFrame(found | {"subcooling_K": subcooling, "hydrate_stable": stable}, table.index)
    result = result[predicted_columns(table, inhibitor)]
    result.attrs["notes"] = tuple(dict.fromkeys(notes))
    return result


def predicted_columns(table: pd.DataFrame, inhibitor: str | None = None) -> list[str]:
    has_T, has_p = table["T_K"].notna(), table["p_MPa"].notna()
    gives_T, gives_p = has_p.any() or not has_T.any(), (has_T & ~has_p).any()
    columns = [name for name, wanted in (("T_calc_K", gives_T), ("p_calc_MPa", gives_p)) if wanted]
    columns += ["structure", "status", "phases_calc"]
    if gives_T:
        columns += ["T_low_K", "T_high_K"]
    if (has_T & has_p).any():
        columns += ["subcooling_K", "hydrate_stable", *(_DOSE if inhibitor else [])]
    if gives_T and "water_in_gas" in table:  # the boundary that the same gas would have with free water
        columns.append("T_free_water_K")
    return columns


def summary(deviation: pd.Series) -> str:
    """One line on computed minus measured temperatures."""
    error, lost = deviation.dropna(), deviation.isna().sum()
    text = f"T_calc - T at {len(error)} point{'' if len(error) == 1 else 's'}"
    if len(error):
        text += f": mean {error.mean():+.2f} K, mean absolute {error.abs().mean():.2f} K"
        text += f", largest {error.iloc[error.abs().argmax()]:+.2f} K in row {error.abs().idxmax()}"
    return text + (f"; {lost} more have no computed temperature." if lost else ".")


def outliers(deviation: pd.Series) -> pd.Series:
    """Points that stand apart from the others: a modified z-score above 3.5, and more than 0.3 K."""
    apart = (deviation - deviation.median()).abs()
    return (apart > 3.5 * 1.4826 * apart.median()) & (apart > 0.3)


def _follows_boundary(T: pd.Series, deviation: pd.Series) -> bool:
    """Whether the points rise and fall with the boundary, at whatever distance. The fewer they are, the closer."""
    spread, scatter = ((x - x.median()).abs().mean() for x in (T, deviation.dropna()))
    return bool(deviation.count() > 2 and scatter < min(0.04 * (deviation.count() - 1), 0.3) * spread)


def are_equilibria(T: pd.Series, deviation: pd.Series) -> bool:
    """Whether rows look like measured points of the boundary, and not like the states of a pipeline."""
    near = deviation.abs().fillna(np.inf).quantile(0.75, "higher") < (3 if len(T) > 4 else 1.5)
    return bool(near or _follows_boundary(T, deviation))


def unit_slip(table: pd.DataFrame, model: ModelLike = None) -> str | None:
    """If the points miss the boundary but would meet it in another unit, a sentence that says which.

    Some unit brings almost any states near the boundary, so the points must then have its shape too.
    """
    rows = table.dropna(subset=["T_K", "p_MPa"])
    rows = rows.iloc[:: max(1, len(rows) // 25)]
    if len(rows) < 2:  # one point is a question, and some unit would always explain it
        return None
    T, p = rows["T_K"], rows["p_MPa"]

    def deviation(T: pd.Series, p: pd.Series) -> pd.Series:
        return predict(rows.assign(T_K=T.where(T > 100, 101), p_MPa=p), model)["subcooling_K"]

    def miss(error: pd.Series) -> float:
        return float(error.abs().fillna(np.inf).median())

    if (as_given := miss(deviation(T, p))) < 3:
        return None
    pairs = {"MPa and kPa": 1e3, "MPa and Pa": 1e6, "MPa and bar": 10, "bar and kPa": 100, "bar and Pa": 1e5}
    pairs |= {"MPa and psi": 1e6 / si.psi, "bar and psi": si.bar / si.psi, "psi and kPa": si.psi / 1e3}
    slips = {
        f"the pressures were {factor:.4g} times {way}, as when {units} are confused": (T, p * factor**sign)
        for units, factor in pairs.items()
        for way, sign in (("higher", 1), ("lower", -1))
    }
    slips["the pressures were gauge, not absolute"] = (T, p + si.atm / MPA)
    slips["the temperatures were in K, not °C"] = (T - T0, p)
    slips["the temperatures were in °F, not °C"] = (T0 + (T - T0 - 32) / 1.8, p)
    slips["the temperatures were in °C, not °F"] = (T0 + 32 + (T - T0) * 1.8, p)
    errors = {text: deviation(*values) for text, values in slips.items()}
    if np.isfinite(as_given):  # or else they are no states of anything
        errors = {text: error for text, error in errors.items() if _follows_boundary(slips[text][0], error)}
    misses = {text: miss(error) for text, error in errors.items()}
    if not (best := min(misses, key=misses.__getitem__, default="")) or misses[best] > min(1.5, as_given / 4):
        return None
    return f"Likely a unit slip: the points would lie on the boundary, within {misses[best]:.1f} K, if {best}."


def only_guest(table: pd.DataFrame, guest: str | None = None) -> str:
    """The guest that was asked for, or else the table's only gas."""
    if guest:
        return recognise(guest) or canonical(guest, "gas")
    gases = sorted(set(table["gas"].str.findall(r"([^;=]+)=").explode()))
    if len(gases) != 1:
        raise InputError(f"the table holds {', '.join(gases)}. Name the one to fit, with --guest or guest=.")
    return gases[0]


def shift_changes(before: Shifts, after: Shifts, guest: str) -> pd.DataFrame:
    """One guest's shifts of the joint model, before and after a refit."""
    columns = {"before": before.values, "value": after.values, "standard_error": np.sqrt(np.diag(after.covariance))}
    table = pd.DataFrame(columns, pd.Index(after.names, name="shift")).div(after.unit_sizes, axis=0)
    return table.assign(unit=after.units).loc[table.index.str.startswith(f"{guest} ")].reset_index()
