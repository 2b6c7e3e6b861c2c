"""Which measured points an extraction can use, and on which side of the ice point each lies."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from hydratelib.core.constants import MPA, Array, R
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import row_of
from hydratelib.physics import water
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.fluids.flash import one_phase
from hydratelib.physics.lattice import structure_name
from hydratelib.physics.reference import heat_of_fusion


def gas_and_water(guest: str, T: Array, p: Array) -> tuple[Array, Array]:
    """The fugacity of the pure gas in Pa, (point, 1), and ln x_w of liquid water saturated with it."""
    if "Tc" not in row_of("species", guest):
        raise InputError(
            f"guest: {guest} lacks a critical point (Tc, pc and omega), and the method needs its potential with water "
            "too. In Python, give `extract_reference` an hl.Species with these and `kihara`."
        )
    fugacity = peng_robinson((guest,)).fugacity(T, p, np.ones((len(T), 1)), "vapour")
    return fugacity, water.ln_water_fraction(water.dissolved([guest], fugacity, T, p))


def _phase_names(label: object) -> set[str]:
    return set(re.split(r"[-+]", str(label).lower().replace(" ", "")))


def screen(guest: str, T: Array, p: Array, phases: Collection[str] | None = None) -> tuple[Array, dict[str, Array]]:
    """Which points lie on the ice line, and, by reason, which cannot be used.

    Dissolved gas and pressure lower the ice point. A label may disagree with it by 0.5 K, and a gas may
    exceed its vapour pressure by 3 %, before the point counts as wrong.
    """
    liquid = water.liquid_potential(T, p) + gas_and_water(guest, T, p)[1]
    above_ice_point = (water.ice_potential(T, p) - liquid) * R * T**2 / heat_of_fusion()  # K
    labels = [_phase_names(label) for label in ([""] * len(T) if phases is None else phases)]
    says_ice = np.array([bool(names & {"i", "ih", "ice"}) for names in labels], bool)
    says_liquid = np.array([bool(names & {"lw", "aq", "laq"}) for names in labels], bool)
    condensed = one_phase(peng_robinson((guest,)), T, p / 1.03, np.ones((len(T), 1))).phases == "L"
    faults = {
        "labelled ice, but above the ice point": says_ice & ~says_liquid & (above_ice_point > 0.5),
        "labelled liquid water, but below the ice point": says_liquid & ~says_ice & (above_ice_point < -0.5),
        f"{guest} is liquid there, and the method takes it for a gas": condensed,
    }
    on_ice = np.where(says_ice != says_liquid, says_ice, above_ice_point < 0)
    return on_ice, {why: bad for why, bad in faults.items() if bad.any()}


def stated_structures(rows: pd.DataFrame) -> pd.Series:
    """The structure of each row, from its column `structure` or from phases such as "Lw-sII-V"; empty if unstated."""
    cells = rows.reindex(columns=["structure", "phases"])
    in_phases = ["+".join(_phase_names(label) & {"si", "sii", "sh"}) for label in cells["phases"]]
    names = [structure_name(a) or structure_name(b) for a, b in zip(cells["structure"], in_phases, strict=True)]
    return pd.Series(names, rows.index, dtype=object)


def _leave_out(rows: pd.DataFrame, guest: str, faults: dict[str, Array]) -> tuple[pd.DataFrame, list[str]]:
    """The rows without a fault, and a note on the others. Each is named under its first fault."""
    keep, notes = np.ones(len(rows), bool), []
    for why, bad in faults.items():
        if (keep & bad).any():
            notes.append(f"{guest}: {name_rows(rows.index[keep & bad])} left out: {why}.")
            keep &= ~bad
    return rows[keep], notes


def of_structure(rows: pd.DataFrame, guest: str, structure: str) -> tuple[pd.DataFrame, list[str]]:
    """A row that states no structure is taken for this one, unless another row states a different one."""
    stated = stated_structures(rows).to_numpy()
    others = sorted({*stated} - {structure, ""})
    faults = {f"stated to be {other}, not {structure}": stated == other for other in others}
    if faults:
        faults["no structure is stated, and the guest has more than one"] = stated == ""
    return _leave_out(rows, guest, faults)


def usable_points(table: pd.DataFrame, guest: str, structure: str | None = None) -> tuple[pd.DataFrame, list[str]]:
    """The rows of a table that the extraction can use for this guest, and a note on each kind that it cannot.

    With a `structure`, rows that state another are among those.
    """
    rows = table[table["gas"] == f"{guest}=1"]
    faults = {
        "the water is not pure": ((rows["aqueous"] != "") | (rows["promoter"] != "")).to_numpy(),
        "T or p is empty": rows[["T_K", "p_MPa"]].isna().any(axis=1).to_numpy(),
    }
    rows, incomplete = _leave_out(rows, guest, faults)
    faults = screen(guest, rows["T_K"].to_numpy(), rows["p_MPa"].to_numpy() * MPA, rows.get("phases"))[1]
    rows, wrong = _leave_out(rows, guest, faults)
    rows, other = of_structure(rows, guest, structure) if structure else (rows, [])
    return rows, incomplete + wrong + other
