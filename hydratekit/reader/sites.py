"""A table with a row a site: the depth of the water, its temperature at the bottom, and the heat or a reflector."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hydratelib.core.constants import T0, Array
from hydratelib.core.errors import InputError

from . import depths
from .cast import Cast, cast_of
from .cast_rows import too_cold
from .cells import reject_statistics
from .column import Column, Role
from .depths import candidates, good_values, is_below_seabed, is_plain, plain_candidates
from .ledger import Doubt, reading, remedy
from .page import Options, Page
from .vocabulary import WORDS, words

_HEAT = (Role.GRADIENT, Role.HEAT_FLOW, Role.REFLECTOR)
_LIMITS = {  # in SI, with what to say of a value beyond them
    Role.SEABED: (0.0, 11_500.0, "the depth of a sea"),
    Role.T: (T0 - 30, T0 + 98, "the temperature of a seabed"),
    Role.GRADIENT: (1e-4, 2.0, "a geothermal gradient, from 0.1 to 2000 K/km"),
    Role.HEAT_FLOW: (1e-4, 5.0, "a heat flow, from 0.1 to 5000 mW/m²"),
    Role.THERMAL_CONDUCTIVITY: (0.1, 10.0, "the conductivity of a sediment"),
    Role.REFLECTOR: (0.1, 15_000.0, "the depth of a reflector"),
    Role.SALINITY: (0.0, 0.4, "a salinity"),
}


@dataclass(frozen=True, eq=False)
class SiteTable:
    """`values` has a column in SI for each role that the file gives, with NaN for a blank. Both go by row."""

    cells: pd.DataFrame
    values: pd.DataFrame
    problems: dict[int, str]
    doubts: list[Doubt]
    notes: list[str]


def read_depths(
    path: Path, *, knows_water: bool, knows_gas: bool, seabed: float | None, land: bool, **options: Any
) -> Cast | SiteTable:
    """A cast, a borehole's log or a table of sites, whichever the file holds. The options are those of `read_table`.

    `knows_water` and `knows_gas` say whether the user has given these, so that a title may speak of them.
    """
    with reading(path.name):
        page = depths.depth_page(path.expanduser(), Options.of(**options))
        if seabed is None and not land and holds_sites(page):
            return sites_of(page, path.name, knows_water, knows_gas)
        return cast_of(page, path.name, seabed, land, knows_water, knows_gas)


def _at_seabed(column: Column) -> bool:
    return WORDS["at_seabed"].among(words(column.heading))


def holds_sites(page: Page) -> bool:
    """Whether each row is a place of its own, and not a level of one cast."""
    levels, heat = plain_candidates(page, Role.DEPTH, Role.P), plain_candidates(page, *_HEAT)
    if any(map(is_below_seabed, levels)) or any(column.role is Role.P for column in levels):
        return False
    if levels and candidates(page, Role.SEABED):
        return False
    labels = [column for column in page.columns if words(column.heading)[:1] in WORDS["site"]]
    named = len(page.cells) > 1 and any(len(page.distinct(column)) == len(page.cells) for column in labels)
    bottom = bool(page.having(Role.T)) and all(map(_at_seabed, page.having(Role.T)))
    if not levels:
        return bool(heat) or named or bottom
    geothermal = any(column.role is not Role.GRADIENT or (page.rough(column) >= 0).all() for column in heat)
    varies = len(page.cells) == 1 or any(len(page.distinct(column)) > 1 for column in heat)
    return bottom or (geothermal and (named or varies))


def sites_of(page: Page, name: str, knows_water: bool, knows_gas: bool) -> SiteTable:
    if not candidates(page, Role.SEABED) and (levels := plain_candidates(page, Role.DEPTH)):
        page = page.changed(replace(levels[0], role=Role.SEABED))
        if not any(map(_at_seabed, page.having(Role.T))):
            page.ledger.doubt(
                f'each row is taken for a site. Confirm it with --column "{levels[0].name}=water depth (UNIT)"; '
                "for a log give --land or --seabed DEPTH"
            )
    reject_statistics(page)
    values: dict[str, Array] = {}
    for role in (Role.SEABED, Role.T):
        column = _only(depths.required(page, role))
        values[role] = _checked(page, column)
        page.reject(np.isnan(values[role]), column.name, "is blank or flagged. Fill it in.")
    for role in (*_HEAT, Role.THERMAL_CONDUCTIVITY):
        if found := candidates(page, role):
            values[role] = _checked(page, _only(found))
    if Role.REFLECTOR in values:
        values[Role.REFLECTOR] = _below_seabed(page, values[Role.REFLECTOR], values[Role.SEABED])
    for column in reversed(candidates(page, Role.SALINITY)):
        key = "pore_water" if "pore" in words(column.heading) else "aqueous"
        values[key] = _checked(page, column)
        page.reject(np.isnan(values[key]), column.name, "is blank or no salinity. Fill it in.")
    salinity = 1e3 * np.fmax(values.get("aqueous", 0.12 if knows_water else 0.04), 0.04)  # an option may give a brine
    frozen = (values[Role.SEABED] > 0) & too_cold(values[Role.SEABED], values[Role.T], salinity)
    page.reject(frozen, _only(candidates(page, Role.T)).name, "is below the water's freezing point. Check it.")
    if latitudes := candidates(page, Role.LATITUDE):
        page.ledger.used[latitudes[0].name] = "latitude"
        values[Role.LATITUDE] = np.where(np.abs(degrees := page.rough(latitudes[0])) <= 90, degrees, 45.0)
    if Role.GRADIENT not in values and (stated := next(depths.statements(page, Role.GRADIENT), None)):
        values[Role.GRADIENT] = np.full(len(page.cells), stated.value)
        page.ledger.notes.append(f"the gradient is that of {stated.where}.")
    _audit(page, knows_water or "aqueous" in values or "pore_water" in values, knows_gas)
    table = pd.DataFrame(values, page.cells.index)
    return SiteTable(page.cells, table, page.ledger.problems, page.ledger.doubts, page.notes(name))


def _only(found: list[Column]) -> Column:
    """A site has one of each. Among temperatures, that of the seabed is meant."""
    for test in (lambda column: column.given, _at_seabed, is_plain):
        found = [column for column in found if test(column)] or found
    if len(found) > 1:
        raise InputError(f'has both {found[0].name!r} and {found[1].name!r}. Pass one over: --ignore "HEADING".')
    return found[0]


def _checked(page: Page, column: Column) -> Array:
    values, (low, high, what) = good_values(page, column), _LIMITS[column.role]
    page.reject((values < low) | (values > high), column.name, f"is not {what}. Check it and its unit.")
    return values


def _below_seabed(page: Page, reflector: Array, seabed: Array) -> Array:
    """A reflector counts from the seabed, unless its heading says otherwise."""
    column = _only(candidates(page, Role.REFLECTOR))
    if WORDS["below_surface"].among(heading := words(column.heading)):
        page.reject(reflector <= seabed, column.name, "lies above the seabed. Correct it.")
        return reflector - seabed
    if not WORDS["below_seabed"].among(heading) and not (reflector <= seabed).any():
        form = f'--column "{column.name}=BSR depth (UNIT)", in mbsf or mbsl'
        page.ledger.doubt(f"{column.name!r} is taken below the seabed, but may count from the sea surface. Give {form}")
    return reflector


def _audit(page: Page, knows_water: bool, knows_gas: bool) -> None:
    """Beyond the audit of a cast: a site's gas is that of its hydrate, and its heat must not go unread."""
    for column in page.unused():
        if column.role in (Role.GAS, Role.COMPONENT) and column.species != ("O2",):
            how = f'Give one for all with --gas, and --ignore "{column.name}".'
            raise InputError(f"column {column.name!r} gives a gas. {how}")
        has_heat = any(each.name in page.ledger.used for each in page.having(*_HEAT))
        if not has_heat and WORDS["of_heat"].among(words(column.heading)):
            raise InputError(f"column {column.name!r} is not understood. {remedy(column.name, 'QUANTITY (UNIT)')}")
        if not knows_water:
            rows = page.rows(page.where(column, lambda text: WORDS["other_water"].among(words(text))))
            how = f'Add a column "Salinity (psu)", or give --aqueous or --ignore "{column.name}"'
            page.ledger.doubt(f"column {column.name!r} speaks of other water than the sea's. {how}", rows)
    depths.audit(page, knows_water, knows_gas)
