"""A user's measured equilibria: which rows are meant, which are metastable, and which stand apart."""

from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from hydratekit.joint.fit import OWN_STRUCTURE
from hydratekit.joint.rows import group_rows
from hydratekit.reader import Table, clean, read
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.composition import make_feed
from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.feed import Feed
from hydratelib.core.roots import find_root
from hydratelib.core.status import Reason
from hydratelib.papers.zhang.points import stated_structures
from hydratelib.physics.model import Model, State

from .predictions import FEED, outliers, predict

ON_BRANCH = 0.5  # K: a point that states no phases is taken as metastable if it lies this near such a branch


def read_points(path: str | PathLike[str], gas: str | None = None, **options: Any) -> Table:
    """Measured T and p. `gas` selects rows where the file states its gases, and else names the gas of all rows.

    Any bad row that is, or may be, among them raises InputError.
    """
    table = None
    if gas:
        with suppress(InputError):  # the second reading raises it again, unless the gas was what it lacked
            table = _selected(read(path, "solution", need=("T", "p"), **options), gas)
    table = (table or read(path, need=("T", "p"), gas=gas, **options)).checked()
    if table.values.empty:
        raise InputError("\n".join(table.notes[-1:]) or f"{table.name} has no rows.")
    return table


def _selected(table: Table, gas: str) -> Table | None:
    """The rows of this gas; None if the file states no other."""
    stated, wanted = table.values["gas"].fillna(""), clean(gas, "gas")
    others = stated.index[(stated != "") & (stated != wanted)]
    if others.empty:
        return None
    problems = {row: f"row {row}: states no gas, though other rows do. Name it." for row in stated.index[stated == ""]}
    problems |= {row: why for row, why in table.problems.items() if row not in others}
    note = f"{table.name}: {len(stated) - len(others)} of {len(stated)} rows are of {wanted.removesuffix('=1')}"
    if len(others) == len(stated):
        note += f". Most are of {', '.join(name.removesuffix('=1') for name in stated.value_counts().index[:8])}"
    cells, values = table.cells.drop(index=others), table.values.drop(index=others)
    return replace(table, cells=cells, values=values, problems=problems, notes=[*table.notes, f"{note}."])


def gas_notes(table: pd.DataFrame) -> list[str]:
    """How the minor components of the table's gases are treated."""
    feeds = (make_feed(given["gas"])[0] for _, given in group_rows(table[FEED].to_numpy()))
    return list(dict.fromkeys(note for feed in feeds for note in feed.notes))


def structure_of(table: pd.DataFrame, guest: str) -> str:
    """The structure that the table states for this guest alone, or else the guest's own."""
    stated = sorted(set(stated_structures(table[table["gas"] == f"{guest}=1"])) - {""})
    if len(stated) > 1:
        both = " and ".join(stated)
        raise InputError(f"the rows of {guest} state {both}. Choose one, with --structure or structure=.")
    if not stated and guest not in OWN_STRUCTURE:
        raise InputError(f"the structure of {guest} is not known. Give --structure or structure=.")
    return stated[0] if stated else OWN_STRUCTURE[guest]


def _drive(state: State, water: str = "", structure: str = "") -> Array:
    """The balance with this form of water and this structure, stable or not. An empty name means the stable one."""
    hydrates = dict(zip(state.lattice, state.hydrate(), strict=True))
    potential = {"I": state.ice, "Lw": state.liquid}.get(water, np.minimum(state.ice, state.liquid))
    return potential - hydrates.get(structure, state.hydrate().min(axis=0))


def _branch(model: Model, feed: Feed, T: Array, p: Array, *phases: str) -> Array:
    """The root of that balance next to T."""

    def drive(T: Array, i: Index) -> Array:
        return _drive(model.state(feed.take(i), T, p[i]), *phases)

    return find_root(drive, T, *model.T_limits, slope=-0.016, max_step=20)


def _metastable(model: Model, feed: Feed, T: Array, p: Array, water: str, structure: str) -> Array:
    """`metastable_temperatures` for points that state the same phases."""
    state, result = model.state(feed, T, p), np.full(len(T), np.nan)
    forms = [water] if water else ["", "Lw"]  # the stable form, or supercooled
    for form in forms:
        i = np.flatnonzero(_drive(state, form, structure) != _drive(state))
        own, stable = (_branch(model, feed.take(i), T[i], p[i], *phases) for phases in [(form, structure), ()])
        miss, other = np.abs(own - T[i]), np.abs(stable - T[i])
        explains = miss < (other if form == water else np.minimum(ON_BRANCH, other - ON_BRANCH))
        result[i[explains]] = own[explains]
    return result


def metastable_temperatures(table: pd.DataFrame, model: ModelLike = None) -> pd.Series:
    """The model's T on the metastable branch that a point lies on, and NaN for every other point.

    That is supercooled water, superheated ice or a less stable structure, as the columns `phases` and `structure`
    state them. A point with no phases counts if it lies on the line of supercooled water, well off that of ice.
    """
    model, T, p = get_model(model), table["T_K"].to_numpy(float), table["p_MPa"].to_numpy(float) * MPA
    T = np.clip(T, *model.T_limits)
    labels = table.get("phases", pd.Series("", table.index)).fillna("").astype(str)
    ice, liquid = (labels.str.contains(rf"\b(?:{names})\b", case=False) for names in ("i|ih|ice", "lw|aq|laq"))
    water = np.select([ice & ~liquid, liquid & ~ice], ["I", "Lw"], "")
    structure, result = stated_structures(table).to_numpy(str), np.full(len(table), np.nan)
    for rows, given in group_rows(table[FEED].to_numpy()):
        try:
            feed, _ = model.feed(**given, p=p[rows])
        except InputError:
            continue
        for form, name in set(zip(water[rows], structure[rows], strict=True)):
            k = np.flatnonzero((water[rows] == form) & (structure[rows] == name))
            with np.errstate(all="ignore"):
                result[rows[k]] = _metastable(model, feed.take(k), T[rows[k]], p[rows[k]], form, name)
    return pd.Series(result, table.index)


def compare(table: pd.DataFrame, model: ModelLike = None) -> pd.DataFrame:
    """Each point against the model at its pressure. A row that the model cannot take raises InputError.

    A metastable point is compared with its own branch, and is no outlier; nor is one inside the 95 % interval.
    """
    result = predict(table, model)
    if (invalid := Reason.INVALID.of(result["status"])).any():
        why = result["status"][invalid].iloc[0]
        raise InputError(f"{name_rows(result.index[result['status'] == why])}: {Reason.INVALID.why(why)}")
    branch = metastable_temperatures(table, model)
    columns = ["T_calc_K", "T_low_K", "T_high_K"]
    result[columns] = result[columns].add((branch - result["T_calc_K"]).fillna(0), axis=0)
    deviation, metastable = result["T_calc_K"] - table["T_K"], branch.notna()
    inside = table["T_K"].between(result["T_low_K"], result["T_high_K"])
    apart = outliers(deviation[~metastable]).reindex(table.index, fill_value=False)
    return result[[*columns, "structure", "status"]].assign(
        deviation_K=deviation, inside=inside, metastable=metastable, outlier=apart & ~inside
    )


def refuse_dried(table: pd.DataFrame) -> None:
    """Every fit takes its points to have free water."""
    if len(dried := table.get("water_in_gas", pd.Series()).dropna()):
        raise InputError(f"{name_rows(dried.index)}: the gas is dried, and a fit needs free water. Leave those out.")


def stable_points(table: pd.DataFrame, model: ModelLike = None) -> tuple[pd.DataFrame, list[str]]:
    """The rows for a refit, which describes stable phases only, and a note on the others."""
    refuse_dried(table)
    off = metastable_temperatures(table, model).notna()
    why = "metastable (supercooled water, superheated ice or a less stable structure)"
    notes = [f"Left out of the refit as {why}: {name_rows(table.index[off])}."] if off.any() else []
    return table[~off], notes
