"""A cast or a borehole's log as people have it: temperature against depth or pressure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import gsw
import numpy as np

from hydratekit.joint.seawater import COLDEST, DBAR, STANDARD, reaches
from hydratelib.core.constants import ATM, T0, Array, Index
from hydratelib.core.errors import InputError, name_rows

from . import cast_rows, depths
from .column import Column, Role
from .depths import (
    TEMPERATURES,
    candidates,
    good_values,
    is_below_seabed,
    is_plain,
    measured,
    plain_candidates,
    statements,
)
from .flags import flagged_bad
from .ledger import Ledger, reading
from .page import Options, Page
from .vocabulary import WORDS, words

_WATER = (COLDEST, T0 + 75)  # K: from under an ice shelf to a brine pool
_GROUND = (T0 - 60, T0 + 400)
_DBAR_PER_M = 1.01  # near enough to compare levels and to correct temperatures


@dataclass(frozen=True, eq=False)
class Cast:
    """In SI. One of `depth` and `p`, the absolute pressure, is None. `salinity` is a mass fraction."""

    depth: Array | None
    p: Array | None
    T: Array
    salinity: Array | None
    latitude: float | None
    notes: list[str]
    doubts: tuple[str, ...] = ()  # what could change the answer. They are among the notes too.
    seabed: float | None = None  # as the user gives it, or as a log below it needs it
    deeper_seabed: float | None = None  # as the file states it, where the cast ends far above
    gradient: float | None = None  # as the file states it
    land: bool = False

    def arguments(self) -> dict[str, Any]:
        """Those of `stability_zone` that the file gives, but for the gradient."""
        aqueous = None if self.salinity is None else {"seawater": self.salinity}
        given = {"depth": self.depth, "p": self.p, "T": self.T, "aqueous": aqueous, "latitude": self.latitude}
        given |= {"seabed": self.seabed, "land": self.land or None}
        return {name: value for name, value in given.items() if value is not None}


def read_cast(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    column: Any = None,
    ignore: Any = None,
    needs_water: bool = True,
    seabed: float | None = None,
    land: bool = False,
) -> Cast:
    """Read a cast. The options are those of `read_table`. `notes` accounts for every column and every row.

    needs_water: False if the salinity is given apart, so that a title may speak of it.
    seabed, land: as for `stability_zone`.
    """
    path = Path(path).expanduser()
    with reading(path.name):
        page = depths.depth_page(path, Options.of(encoding, decimal, sheet, column, ignore))
        return cast_of(page, path.name, seabed, land, knows_water=not needs_water)


def cast_of(page: Page, name: str, seabed: float | None, land: bool, knows_water: bool, knows_gas: bool = True) -> Cast:
    """The measured quantity is preferred to one derived from it, and the first sensor to the second."""
    page = _with_levels(page)
    _check_one_cast(page)
    levels, heats = _levels(page, land), depths.required(page, *TEMPERATURES)
    T, level = good_values(page, heats[0]), measured(page, levels[0])
    if is_below_seabed(levels[0]):
        seabed = _seabed_of_log(page, levels, level, land) if seabed is None else seabed
        level, levels = level + seabed, levels[:1]
    by_pressure = levels[0].role is Role.P
    dbar = (level - ATM) / DBAR if by_pressure else level * _DBAR_PER_M
    salts = candidates(page, Role.SALINITY, Role.CONDUCTIVITY)
    salt = good_values(page, salts[0]) if salts else None
    latitude = _latitude(page)
    _refuse_bad_cells(page)

    in_water = np.full(len(T), not land) if seabed is None else dbar < seabed * _DBAR_PER_M
    T[flagged_bad(page, levels[0])] = np.nan
    _check_levels(page, levels, dbar)
    _check_warmth(heats[0], dbar[in_water], T[in_water])
    brine = salt is not None and salts[0].role is Role.SALINITY and np.nanmedian([0.0, *salt[-4:]]) > 0.05
    good = _good_rows(page, dbar, T, in_water, _thermometers_differ(page, heats, T), brine)
    if not brine and not heats[0].given:
        _doubt_drift(page, heats[0], dbar, T, good & in_water)
    deeper = None
    if seabed is None and not land:
        deeper = _doubt_seabed(page, dbar / _DBAR_PER_M, good)
        _doubt_sea(page, heats[0], dbar[good], T[good])
    salinity = None if salt is None else _salinity(page, salts[0], salt, dbar, T, good)
    T, gradient = _in_situ(page, heats[0], T[good], dbar[good], salinity), _gradient(page)
    depths.audit(page, knows_water or salt is not None, knows_gas)

    doubts = tuple(dict.fromkeys(doubt.text for doubt in page.ledger.doubts))
    notes = page.notes(name) + [f"{name}: {doubt}." for doubt in doubts]
    depth, p = (None, level[good]) if by_pressure else (level[good], None)
    return Cast(depth, p, T, salinity, latitude, notes, doubts, seabed, deeper, gradient, land)


def _with_levels(page: Page) -> Page:
    """A depth that is the same in every row is the seabed's. A water depth that alone varies is the level."""
    if len(page.cells) > 2 and len(candidates(page, Role.DEPTH, Role.P)) > 1:
        fixed = [column for column in page.having(Role.DEPTH) if len(page.distinct(column)) == 1 and not column.given]
        page = page.changed(*(replace(column, role=Role.SEABED) for column in fixed))
    if not plain_candidates(page, Role.DEPTH, Role.P):
        page = page.changed(*(replace(column, role=Role.DEPTH) for column in candidates(page, Role.SEABED)[:1]))
    return page


def _levels(page: Page, land: bool) -> list[Column]:
    """A depth below the seabed goes first, then the sea pressure. A well's pressure is not that of its pores."""
    found = depths.required(page, Role.DEPTH, Role.P)
    if land:
        found = [column for column in found if column.role is Role.DEPTH] or found
    found = [column for column in found if is_plain(column)] or found[:1]
    found.sort(key=lambda c: (not is_below_seabed(c), not c.has_unit, c.role is not Role.P, "sea" not in words(c.name)))
    return found


def _seabeds(page: Page) -> list[depths.Statement]:
    """The depths of the water that titles and columns state."""
    found = list(statements(page, Role.SEABED, Role.DEPTH))
    for column in candidates(page, Role.SEABED):
        if column.unit and not column.has_unit:
            continue
        values = measured(page, replace(column, unit=column.unit or "m"))
        if known := [value for value in values if 0 < value < 11_500]:
            remedy = f'--ignore "{column.name}"'
            found.append(depths.Statement(Role.SEABED, float(np.median(known)), f"column {column.name!r}", remedy))
    return [statement for statement in found if statement.value < 9999 or 10_000 < statement.value < 11_500]


def _seabed_of_log(page: Page, levels: list[Column], below: Array, land: bool) -> float:
    if land:
        raise InputError(f"column {levels[0].name!r} counts from the seabed, which land has not. Leave out --land.")
    stated = {statement.value for statement in _seabeds(page) if statement.role is Role.SEABED}
    if not stated and (others := [c for c in levels if c.role is Role.DEPTH and not is_below_seabed(c)]):
        stated = {float(np.nanmedian(measured(page, others[0]) - below))}
    if len(stated) != 1 or not min(stated) > 0:
        raise InputError(f"column {levels[0].name!r} counts from the seabed. Give the water's depth: --seabed DEPTH.")
    return stated.pop()


def _check_one_cast(page: Page) -> None:
    for column in page.having(Role.STATION):
        if len(names := page.distinct(column)) > 1:
            second = page.rows(page.cells[column.name] == names[1])[0]
            raise InputError(
                f'column {column.name!r} names {len(names)} casts. Keep the first with --ignore "rows {second}-", '
                f'or pool them with --ignore "{column.name}".'
            )


def _latitude(page: Page) -> float | None:
    if columns := candidates(page, Role.LATITUDE):
        name, degrees = columns[0].name, page.rough(columns[0])
        if (known := degrees[(degrees != 0) & (np.abs(degrees) <= 90)]).size:
            if np.ptp(np.percentile(known, [5, 95])) > 0.5:
                how = f'Give one, or pool them with --ignore "{name}".'
                raise InputError(f"column {name!r} shows several stations. {how}")
            page.ledger.used[name] = "latitude"
            return float(np.median(known))
    return next((statement.value for statement in statements(page, Role.LATITUDE)), None)


def _gradient(page: Page) -> float | None:
    """One for the whole cast, in a title or a column."""
    for column in plain_candidates(page, Role.GRADIENT):
        if len(page.distinct(column)) == 1:
            return float(np.nanmax(measured(page, column)))
    return next((statement.value for statement in statements(page, Role.GRADIENT)), None)


def _refuse_bad_cells(page: Page) -> None:
    if problems := page.ledger.problems:
        rows = name_rows(sorted(problems), most=len(problems) if len(problems) < 30 else 1)
        raise InputError(f'{problems[min(problems)]} To go on without it, give --ignore "{rows.partition(" and")[0]}".')


def _twin(page: Page, column: Column) -> Array:
    """The values of a second column for one quantity, which is only compared."""
    return good_values(replace(page, ledger=Ledger()), column)


def _disagreement(first: Column, other: Column) -> InputError:
    how = 'Pass the wrong one over: --ignore "HEADING".'
    return InputError(f"columns {first.name!r} and {other.name!r} disagree. {how}")


def _check_levels(page: Page, levels: list[Column], dbar: Array) -> None:
    for other in (column for column in levels[1:] if column.has_unit):
        twin = (_twin(page, other) - ATM) / DBAR if other.role is Role.P else _twin(page, other) * _DBAR_PER_M
        if (np.abs(twin - dbar) > 12 + 0.04 * dbar).mean() > 0.5:
            raise _disagreement(levels[0], other)


def _thermometers_differ(page: Page, heats: list[Column], T: Array) -> Array:
    """The rows in which one of two fails. In most rows they must agree."""
    failing = np.zeros(len(T), bool)
    for other in (c for c in heats[1:] if c.role is heats[0].role and c.has_unit and is_plain(c)):
        apart = np.abs(_twin(page, other) - T)
        if (apart > 0.2).mean() > 0.5 and not heats[0].given:
            raise _disagreement(heats[0], other)
        failing |= (apart > 1) & (not heats[0].given)
    return failing


def _check_warmth(column: Column, dbar: Array, T: Array) -> None:
    """Of the rows that should be in water. A few impossible ones are faults, and are left out later."""
    known = np.isfinite(T) & (dbar > 5)  # above that, a sensor may be in the air
    by_depth = T[known][np.argsort(dbar[known])]
    frozen = (by_depth > _GROUND[0]) & (by_depth < COLDEST) & ~np.isin((by_depth - T0).round(1), [-9, -9.9, -10])
    cold_top = by_depth.size > 1 and _GROUND[0] < by_depth[0] < COLDEST
    cold_top = cold_top and by_depth[1] < T0 + 0.05 * np.ptp(dbar[known])
    cold_early = frozen[np.sort(dbar[known]) < 200].any() or not frozen[-1:].all()  # or else a probe has failed
    if (frozen.sum() > 0.1 * len(frozen) and cold_early) or (cold_top and (frozen[:2].all() or len(frozen) < 10)):
        raise InputError(
            f"column {column.name!r} goes down to {by_depth[by_depth > _GROUND[0]].min() - T0:.1f} °C, far colder "
            "than any sea. For a borehole in permafrost give --land, or --seabed DEPTH if it lies under water."
        )
    if ((_WATER[0] > T) | (_WATER[1] < T)).sum() > np.isfinite(T).sum() / 2:
        form = f'--column "{column.name}=temperature (UNIT)"'
        raise InputError(f"column {column.name!r} does not hold temperatures of water. Check its unit: {form}.")


def _good_rows(page: Page, dbar: Array, T: Array, in_water: Array, failing: Array, brine: bool) -> Array:
    """Those with a sound temperature; of a cast that goes down and up again, those going down."""
    low, high = (np.where(in_water, water, ground) for water, ground in zip(_WATER, _GROUND, strict=True))
    good = (low <= T) & (high >= T) & (dbar <= 12_000)
    _leave_out(page, ~good, "blank, flagged or impossible")
    _leave_out(page, good & (dbar < 0), "above the surface")
    good &= dbar >= 0
    faults: dict[str, Callable[[Index], Array]] = {
        "a leap in depth": lambda i: cast_rows.leaps(dbar[i]),
        "upcast": lambda i: cast_rows.upcast(dbar[i]),
        "over 1 K apart in two thermometers (--ignore the faulty one)": lambda i: failing[i],
        "a spike in temperature": lambda i: cast_rows.spikes(dbar[i], T[i]),
        "the tail of a broken probe": lambda i: cast_rows.broken_tail(dbar[i], T[i]) & (not brine),
    }
    for why, fault in faults.items():
        if (rest := np.flatnonzero(good & in_water)).size:
            rows = np.isin(np.arange(len(T)), rest[fault(rest)])
            _leave_out(page, rows, why)
            good &= ~rows
    if not good.any():
        raise InputError("has no row below the surface with both a depth and a sound temperature.")
    if (scatter := cast_rows.scatter(dbar[good], T[good])) > 1:
        raise InputError(f"has rows at one depth that differ by {scatter:.1f} K. Give one cast at a time.")
    if (restart := cast_rows.restart(dbar[good])) is not None:
        row = page.rows(good)[restart]
        page.ledger.doubt(f'a second cast seems to begin in row {row}. To keep the first, give --ignore "rows {row}-"')
    return good


def _leave_out(page: Page, rows: Array, why: str) -> None:
    if rows.any():
        page.ledger.notes.append(f"left out as {why}: {name_rows(page.rows(rows), most=6)}.")


def _doubt_drift(page: Page, column: Column, dbar: Array, T: Array, rows: Array) -> None:
    if (start := cast_rows.drift(dbar[rows], T[rows])) is not None:
        name = "temperature" if column.role is Role.T else f"{column.role} temperature"
        row, end = page.rows(rows)[start], T[rows][dbar[rows].argmax()] - T0
        page.ledger.doubt(
            f"the probe seems to drift from about row {row}, to end at {end:.1f} °C. Pass that over with "
            f'--ignore "rows {row}-", or confirm it with --column "{column.name}={name} (UNIT)"'
        )


def _doubt_seabed(page: Page, depth: Array, good: Array) -> float | None:
    """The deepest good row will count as the seabed. Returns the file's own seabed, if that lies far deeper."""
    end, deeper = depth[good].max(), None
    ask = "Give the seabed's depth with --seabed DEPTH"
    for stated in _seabeds(page):
        text = f"the cast ends near {end:.0f} m, but {stated.where} puts the seabed at {stated.value:.0f} m"
        if not reaches(end, stated.value):
            deeper = stated.value
            page.ledger.doubt(f"{text}. Add a row for the seabed, accept that with --seabed, or give {stated.remedy}")
        elif stated.role is Role.SEABED and end > 1.1 * stated.value + 20:
            page.ledger.doubt(f"{text}. If the rows below are in the sediment give --seabed, or else {stated.remedy}")
    ordinary = depth[depth < 11_500]
    lowest = ordinary[~cast_rows.leaps(ordinary)].max(initial=0)
    if not deeper and not reaches(end, lowest):
        page.ledger.doubt(f"the good rows end near {end:.0f} m, but bad ones go on to {lowest:.0f} m. {ask}")
    elif not deeper and "unfinished" in page.facts:
        page.ledger.doubt(f"{page.facts['unfinished']}, so it may end above the seabed. {ask}")
    elif not deeper and end > 0.98 * page.facts.get("terminal depth", np.inf):
        page.ledger.doubt(f"the probe ran out near {end:.0f} m, its terminal depth. {ask}")
    return deeper


def _doubt_sea(page: Page, column: Column, dbar: Array, T: Array) -> None:
    """Whether the rows are of the sea at all."""
    if T.min() > T0 + 31 and not column.given:
        form = f'--column "{column.name}=temperature (UNIT)"'
        page.ledger.doubt(f"{column.name!r} is above 31 °C throughout, as no open sea is. State its unit: {form}")
    ask = "For a borehole give --land; otherwise give the depth of the water with --seabed DEPTH"
    if T[dbar.argmax()] > max(T.min() + 8, T.max() - 1) or np.median(np.sort(T)[:3]) < T0 - 3:
        page.ledger.doubt(f"the temperatures are like those in the ground, and not in the sea. {ask}")
    for remark in page.remarks:
        where = remark.where
        if WORDS["ground"].among(words(remark.text)):
            form = 'For a borehole give --land, for depths below the seabed --column "HEADING=depth (mbsf)"'
            page.ledger.doubt(f'{where}, {remark.text!r:.60}, speaks of the ground. {form}, or else --ignore "{where}"')


def _salinity(page: Page, column: Column, w: Array, dbar: Array, T: Array, good: Array) -> Array | None:
    """The mass fraction of sea salt in the good rows, with gaps filled from the depths around them."""
    if column.role is Role.CONDUCTIVITY:
        w = gsw.SR_from_SP(gsw.SP_from_C(10 * np.where(good & (w >= 0), w, np.nan), T - T0, dbar)) / 1e3
    known = np.flatnonzero(good & (w < 0.4))
    if not known.size:
        how = f'Give --ignore "{column.name}", with --aqueous if need be'
        page.ledger.doubt(f"{column.name!r} holds no good value. {how}")
        return None
    known = known[~cast_rows.spikes(dbar[known], 1e3 * w[known])]
    if not (0.005 < (usual := np.median(w[known])) < 0.06 or column.given or "format" in page.facts):
        form = f'--column "{column.name}={column.role} (UNIT)"'
        page.ledger.doubt(f"the salinity, about {1e3 * usual:.3g} g/kg, is not that of a sea. State its unit: {form}")
    gaps = good & ~np.isin(np.arange(len(w)), known)
    if gaps.any():
        rows = name_rows(page.rows(gaps), most=6)
        page.ledger.notes.append(f"the salinity of {rows} is bad or a spike, and is taken from the depths around.")
    known = known[np.argsort(dbar[known])]
    return np.where(gaps, np.interp(dbar, dbar[known], w[known]), w)[good]


def _in_situ(page: Page, column: Column, T: Array, dbar: Array, salinity: Array | None) -> Array:
    if column.role is Role.T:
        return T
    page.ledger.notes.append(f"the {column.role} temperature is turned into the temperature in situ.")
    SA = 1e3 * (STANDARD if salinity is None else salinity)
    return T0 + gsw.t_from_CT(SA, gsw.CT_from_pt(SA, T - T0) if column.role is Role.POTENTIAL else T - T0, dbar)
