"""`sediment_zone` for a file with a row a site."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hydratekit.reader import SiteTable
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.status import Reason

from .doubts import doubted
from .layers import SEA_WATER
from .sites import Sites, sediment_zone

_DIGITS = {"thickness": 1, "gradient": 2, "base": 1, "T_base": 2, "p_base": 3}


def zones_of(
    table: SiteTable, given: dict[str, Any], assumed: float, doubts: Sequence[str] = ()
) -> tuple[pd.DataFrame, list[Sites]]:
    """The file's columns with the answers beside them, and the results that those came from.

    `given` holds arguments of `sediment_zone`. A site with a gradient or a heat flow gets its thickness, and one with
    only a reflector gets its gradient. `assumed` is the gradient for a file that states nothing of the heat.
    """
    values, problems, given = table.values, dict(table.problems), dict(given)
    if twice := [name for name in ("aqueous", "pore_water") if name in given and name in values]:
        option = twice[0].replace("_", "-")
        raise InputError(f"--{option}: the table gives the salinity. Leave it out, or --ignore that column.")
    gradient, notes = _gradients(values, given.pop("gradient", None), assumed)
    if "aqueous" not in given and "aqueous" not in values:
        notes.append('The table gives no salinity of the water, so 35 is assumed. For a lake: --aqueous "seawater=0".')
    reflector = values.get("reflector", pd.Series(np.nan, values.index)).to_numpy()
    for row in values.index[np.isnan(gradient) & np.isnan(reflector)]:
        problems.setdefault(row, f"row {row} has no gradient, heat flow with conductivity, or reflector. Fill one in.")
    good = ~values.index.isin(list(problems))
    forward, inverse = good & np.isfinite(gradient), good & np.isnan(gradient)
    solved, parts = [], []
    for rows, known in ((forward, {"gradient": gradient[forward]}), (inverse, {"thickness": reflector[inverse]})):
        if rows.any():
            solved.append(sediment_zone(**_arguments(values[rows]) | known | given))
            parts.append(solved[-1].to_frame().set_axis(values.index[rows]))
    if not parts:
        raise InputError(problems[min(problems)])
    found = pd.concat(parts).drop(columns=["water_depth_m", "T_K"]).reindex(values.index)
    found = found.round({name: n for name in found.columns for start, n in _DIGITS.items() if name.startswith(start)})
    texts, found["status"] = [*(doubt.text for doubt in table.doubts), *doubts], found["status"].fillna("")
    for text, touched in reversed([*table.doubts, *((text, None) for text in doubts)]):
        at: Any = found.index if touched is None else touched
        found.loc[at, "status"] = doubted(found.loc[at, "status"], [text])
    found.loc[list(problems), "status"] = [Reason.INVALID.because(text) for text in problems.values()]
    kept = table.cells.rename(columns={name: f"{name}_input" for name in found})
    result = pd.concat([kept, found], axis=1)
    of_gas = [note for note in solved[0].notes if note != SEA_WATER]
    result.attrs["notes"] = (*notes, *(f"{text}." for text in texts), *of_gas)
    return result, solved


def _gradients(values: pd.DataFrame, option: float | None, assumed: float) -> tuple[Array, list[str]]:
    """In K/m: the site's own, or its heat flow over its conductivity, or else the user's. NaN where there is none."""
    none = pd.Series(np.nan, values.index)
    if "heat_flow" in values and not {"thermal_conductivity", "gradient", "reflector"} & set(values):
        raise InputError('a heat flow needs the sediment\'s conductivity. Add a column "Thermal conductivity (W/m/K)".')
    own = values.get("gradient", none).fillna(values.get("heat_flow", none) / values.get("thermal_conductivity", none))
    if option is not None:
        if own.notna().all():
            raise InputError("--gradient: the table gives each site its own. Leave it out, or --ignore those columns.")
        return own.fillna(option).to_numpy(), []
    if {"gradient", "heat_flow", "reflector"} & set(values):
        return own.to_numpy(), []
    note = f"The table gives no gradient, so {1e3 * assumed:g} K/km is assumed. Give the local one with --gradient."
    return np.full(len(values), assumed), [note]


def _arguments(values: pd.DataFrame) -> dict[str, Any]:
    arguments = {name: values[name].to_numpy() for name in ("T", "latitude") if name in values}
    waters = {name: {"seawater": values[name].to_numpy()} for name in ("aqueous", "pore_water") if name in values}
    return {"water_depth": values["seabed"].to_numpy(), **arguments, **waters}
