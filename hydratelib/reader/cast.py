"""A cast as people have it: a table or a Sea-Bird .cnv file of temperature against depth or pressure."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import gsw
import numpy as np

from hydratelib.core.constants import ATM, T0, Array, Index
from hydratelib.core.errors import InputError, name_rows

from . import cast_rows
from .cast_headings import UNIT_HELP, Meaning, could_matter, meaning, names_unit, names_water
from .cells import load, read_text
from .numbers import BLANKS, GROUPED, decimal_marks, split_number
from .overrides import Overrides

Rows = list[tuple[int, list[str]]]  # each with its number in the file

_SEA_BIRD_BAD = -9.99e-29
_BAD_FLAGS = (3, 4, 8, 9)  # doubtful, bad or missing in the schemes of WOCE, Argo and ODV
_WATER = (T0 - 4, T0 + 75)  # K: from under an ice shelf to a brine pool


@dataclass(frozen=True, eq=False)
class Cast:
    """In SI. One of `depth` and `p`, the absolute pressure, is None. `salinity` is a mass fraction."""

    depth: Array | None
    p: Array | None
    T: Array
    salinity: Array | None
    latitude: float | None
    notes: list[str]

    def arguments(self) -> dict[str, Any]:
        """Those of `stability_zone` that the file gives."""
        aqueous = None if self.salinity is None else {"seawater": self.salinity}
        given = {"depth": self.depth, "p": self.p, "T": self.T, "aqueous": aqueous, "latitude": self.latitude}
        return {name: value for name, value in given.items() if value is not None}


@dataclass
class _Page:
    headings: list[str]
    rows: Rows
    notes: list[str]
    bad_value: float = _SEA_BIRD_BAD
    latitude: float | None = None
    bottom: float = 0.0  # the depth of the water in m, if the file states it
    marks: str = "."
    remarks: dict[int, str] = field(default_factory=dict)  # the titles and comments of a table, by row
    meanings: list[Meaning] = field(default_factory=list)

    def columns(self, *roles: str) -> list[int]:
        return [i for role in roles for i, found in enumerate(self.meanings) if found.role == role]

    def numbers(self, column: int) -> Array:
        """As written; NaN for a blank or the file's mark of a bad value."""
        values: dict[str, float] = {}
        for number, cells in self.rows:
            if (text := cells[column]) not in values:
                try:
                    value, rest = (np.nan, "") if text.lower() in BLANKS else split_number(text, self.marks)
                    if rest:
                        raise InputError(f"{text!r:.40} is not a number. Leave only the number.")
                except InputError as error:
                    raise InputError(f"row {number}, column {self.headings[column]!r}: {error}") from None
                values[text] = np.nan if value in (self.bad_value, _SEA_BIRD_BAD) else value
        return np.array([values[cells[column]] for _, cells in self.rows])

    def values(self, column: int) -> Array:
        """In SI; NaN also where a column of quality flags condemns the value."""
        found, raw = self.meanings[column], self.numbers(column)
        for i in self.columns("flag"):
            if (of := self.meanings[i].of) in ("row", found.role) or (of == "previous" and i == column + 1):
                flags = self.numbers(i)
                marked = np.isnan(flags) & [cells[i].lower() not in BLANKS for _, cells in self.rows]
                raw[marked | np.isin(flags, _BAD_FLAGS)] = np.nan
                if (flags == 0).any() and (flags == 1).any():  # either is good in some scheme: the rarer is the mark
                    raw[flags == int((flags == 1).sum() <= (flags == 0).sum())] = np.nan
        if found.role in ("depth", "p"):
            raw = self._downward(raw, self.headings[column])
        elif found.role == "salinity":
            raw[(raw < 0) | (raw >= 400) | np.isin(raw, [99, 99.9, 99.99, 99.999, 99.9999])] = np.nan
        return raw * found.scale + found.offset

    def _downward(self, raw: Array, heading: str) -> Array:
        """A run of nines far beyond the other depths marks a gap. Heights become depths."""
        nines = np.isin(raw, [-99, -999, -999.9, -999.99, -9999, -99999, 9999, 9999.9, 9999.99, 99999, 999999])
        others = raw[~nines & np.isfinite(raw)]
        raw[nines & (np.abs(raw) > 1.5 * np.abs(others).max(initial=0))] = np.nan
        if others.size and -others.min() > 10 * max(others.max(), 0) and np.median(others) < 0:
            self.notes.append(f"{heading!r} is negative, and is read as counting upward.")
            return -raw
        return raw

    def name(self, which: Array) -> str:
        return name_rows((self.rows[i][0] for i in np.flatnonzero(which)), most=6)


def read_cast(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    column: Any = None,
    ignore: Any = None,
    needs_water: bool = True,
) -> Cast:
    """Read a cast. The options are those of `read_table`. `notes` accounts for every column and every row.

    needs_water: False if the salinity is given apart, so that a title may speak of it.
    """
    path, overrides = Path(path).expanduser(), Overrides.of(column, ignore)
    try:
        page = _sea_bird(path, encoding) or _table(path, encoding, sheet, overrides)
        heeded = {row: text for row, text in page.remarks.items() if overrides.said(f"row {row}") is None}
        _understand(page, overrides, decimal, heeded)
        if needs_water and not page.columns("salinity", "conductivity"):
            _check_water(heeded)
        cast = _cast(page)
    except InputError as error:
        raise InputError(f"{path.name}{',' if str(error).startswith('row') else ':'} {error}") from None
    cast.notes[:] = [f"{path.name}: {note}" for note in cast.notes]
    return cast


def _sea_bird(path: Path, encoding: str | None) -> _Page | None:
    """A .cnv file, known by its header and not by its name. Columns take their short names, such as t090C."""
    if not path.is_file():
        return None  # a pipe can be read only once
    try:
        with path.open("rb") as file:
            start = file.read(200_000)
    except OSError:
        return None  # the loader of tables says why
    if not re.search(rb"^# name 0 = ", start, re.M):
        return None
    if re.search(rb"^# file_type = binary", start, re.M):
        raise InputError("is a binary .cnv file. Convert it to ASCII with Sea-Bird's Translate.")
    text = read_text(path, encoding or "latin-1")[0]
    named = re.findall(r"^# name \d+ = ([^:\n]+):?(.*)", text, re.M)
    headings = [(long if code in ("pr", "depS", "depF") else code).strip() for code, long in named]  # old, with no unit
    page = _Page(headings, [], [])
    if bad := re.search(r"^# bad_flag = *([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)", text, re.M):
        page.bad_value = float(bad[1])
    if place := re.search(r"^\*+ *(?:NMEA )?Latitude *[=:] *(\d+) +(\d+\.?\d*) *([NS])", text, re.M | re.I):
        page.latitude = (int(place[1]) + float(place[2]) / 60) * (-1 if place[3] in "Ss" else 1)
    if bottom := re.search(r"^\*+ *(?:water |bottom )?depth(?: *[(\[]m[)\]])? *[=:] *(\d+)", text, re.M | re.I):
        page.bottom = float(bottom[1])
    for number, line in enumerate(text.split("\n"), 1):
        if (cells := line.split()) and not line.startswith(("*", "#")) and re.search(r"\d", line):
            if len(cells) < len(headings) and len(line := line.rstrip()) == 11 * len(headings):  # full fields touch
                cells = [line[i : i + 11].strip() for i in range(0, len(line), 11)]
            if len(cells) != len(headings):
                raise InputError(f"row {number} has {len(cells)} values for {len(headings)} names. Mend or remove it.")
            page.rows.append((number, cells))
    if (stated := re.search(r"^# nvalues = *(\d+)", text, re.M)) and int(stated[1]) > len(page.rows):
        page.notes.append(f"has {len(page.rows)} of the {stated[1]} rows that its header states. Is it cut short?")
    return page


def _table(path: Path, encoding: str | None, sheet: str | None, overrides: Overrides) -> _Page:
    def score(cells: list[str], last: list[str]) -> tuple[int, ...]:
        """Of a row as the header, above data that end in the row `last`."""
        found = [meaning(overrides.meaning(cell.lstrip("# "))) for cell in cells if len(cell) < 100]
        kinds = {each.quantity for each in found} & {"depth", "p", "T", "salinity"}
        units, comment = sum(each.scale is not None for each in found), cells[0].startswith("#")
        return bool(kinds), len(last) > 1, min(len(kinds), 2), len(cells) == len(last), units, not comment

    def find(rows: Rows) -> tuple[tuple[int, ...], int]:
        last = next((cells for _, cells in rows[::-1] if re.match(r"[-+]?[\d.]", cells[-1] or cells[0])), [])
        best, place = max(((score(cells, last), -i) for i, (_, cells) in enumerate(rows)), default=((0,), 0))
        return best, -place

    if not (grid := load(path, encoding, sheet, find)):
        raise InputError('has no headings of a cast. Head the columns like "Depth (m)" and "Temperature (°C)".')
    headings, body = [cell.lstrip("# ") for cell in grid.rows[grid.header][1]], grid.rows[grid.header + 1 :]
    if grid.aligned and "-" in headings:  # an XBT's export parts its headings by dashes
        headings = " ".join(headings).split(" - ")
    if body and not any(re.fullmatch(r"[-+]?[\d.,]{2,}|[02-9]", cell) for cell in body[0][1]):  # a row of units
        units = [unit.strip("#()[] ") for unit in body.pop(0)[1]] + [""] * len(headings)
        headings = [f"{name} ({unit})" if unit else name for name, unit in zip(headings, units, strict=False)]
    page = _Page(headings, [], list(grid.notes), marks="")
    page.remarks = {number: " ".join(cells).strip()[:500] for number, cells in grid.rows[: grid.header]}
    for number, cells in body:
        if re.match(r"#(?![A-Z/0]+[!?]|N/A)|//|END_DATA", cells[0]) or re.fullmatch(r"[-=_ ]{3,}", "".join(cells)):
            page.remarks[number] = " ".join(cells).strip()[:500]
            continue
        if any(cells[len(headings) :]) or (grid.aligned and len(cells) < len(headings)):
            raise InputError(f"row {number} has {len(cells)} cells for {len(headings)} headings. Mend or remove it.")
        page.rows.append((number, cells + [""] * (len(headings) - len(cells))))
    return page


def _check_water(remarks: dict[int, str]) -> None:
    for row, text in remarks.items():
        if names_water(text):
            raise InputError(
                f"row {row}: {text!r:.80} speaks of the water, and no column gives its salinity. State it with "
                f'--aqueous or in a column, or give --ignore "row {row}".'
            )


def _understand(page: _Page, overrides: Overrides, decimal: str | None, remarks: dict[int, str]) -> None:
    """Give each column its meaning, or refuse one that could change the answer."""
    overrides.check(page.headings)
    if not page.rows:
        raise InputError("has no rows of data below its header.")
    texts = [overrides.meaning(heading) for heading in page.headings]
    page.meanings = [meaning(text) for text in texts]
    if not page.marks:
        small, large = (
            {cells[i] for i in page.columns(*roles) for _, cells in page.rows}
            for roles in (("T", "potential", "conservative", "salinity"), ("depth", "p"))
        )
        page.marks = decimal + GROUPED if decimal else decimal_marks(small, large)
    for i in page.columns("depth"):  # a "water depth" that is the same in every row
        if len(page.rows) > 2 and page.meanings[i].scale and len({cells[i] for _, cells in page.rows} - {""}) == 1:
            page.meanings[i] = page.meanings[i]._replace(role="bottom")
    if not any(map(names_unit, remarks.values())):
        _assume_units(page)
    clear = {found.quantity for found in page.meanings if found.scale}
    clear |= {"depth", "p"} if clear & {"depth", "p"} else set()
    for i, (heading, text, found) in enumerate(zip(page.headings, texts, page.meanings, strict=True)):
        mend = f'or pass it over with --ignore "{heading}"'
        if found.quantity in UNIT_HELP and not found.scale:
            if found.quantity not in clear | {"latitude"} | ({"conductivity"} if "salinity" in clear else set()):
                name = {"T": "temperature", "p": "pressure"}.get(found.role, found.role)
                units = UNIT_HELP[found.quantity]
                example = f'--column "{heading}={name}{" temperature" * (found.role != found.quantity)} '
                raise InputError(
                    f"column {heading!r} has no unit that is known. Give {units}, as in "
                    f'{example}({re.split(",| or", units)[0]})", {mend}.'
                )
            page.meanings[i] = Meaning()
        elif not found.role and (could_matter(text, clear) or text not in (heading, "")):
            raise InputError(
                f"column {heading!r} could change the answer, and is not understood. "
                f'If it is the salinity, give --column "{heading}=salinity (psu)" or its other unit, {mend}.'
            )
        elif found.role == "cast" and len(names := {cells[i] for _, cells in page.rows} - {""}) > 1:
            raise InputError(f"column {heading!r} names {len(names)} casts. Give one at a time, {mend} to pool them.")


def _assume_units(page: _Page) -> None:
    """A temperature without a unit may be possible on one scale only. Beside such a one, a depth is in metres."""
    for role in ("T", "depth"):
        found = [page.meanings[i] for i in page.columns(*((role, "p") if role == "depth" else (role,)))]
        bare = [i for i in page.columns(role) if page.meanings[i].bare]
        if not bare or any(each.scale for each in found):
            continue
        if role == "T":
            usual = np.median(known) if (known := (raw := page.numbers(bare[0]))[raw > -5]).size else np.nan
            unit = "°C" if usual < 27 else "K" if _WATER[0] < usual < _WATER[1] else ""  # sea water freezes at 28 °F
        else:
            metric = [page.meanings[i].scale == 1 for i in page.columns("T", "potential", "conservative")]
            unit = "m" if any(metric) else ""
        if unit:
            page.meanings[bare[0]] = meaning(f"{role} ({unit})")
            page.notes.append(f"{page.headings[bare[0]]!r} has no unit, and is taken in {unit}. If not, use --column.")


def _cast(page: _Page) -> Cast:
    """The measured quantity is preferred to one derived from it, and the first sensor to the second."""
    levels, heats = page.columns("p", "depth"), page.columns("T", "potential", "conservative")
    levels.sort(key=lambda i: "sea" not in page.headings[i].casefold())  # beside it, a plain pressure is the total
    for columns, what, example in ((levels, "depth or pressure", "depth (m)"), (heats, "temperature", "T (°C)")):
        if not columns:
            raise InputError(
                f"has no column of {what} among {', '.join(page.headings):.200}. "
                f'Name one, as in --column "Heading={example}".'
            )
    salts, places = page.columns("salinity", "conductivity"), page.columns("latitude")
    used = [columns[0] for columns in (levels, heats, salts, places) if columns]
    _account(page, used)
    latitude = page.latitude
    if places and (known := (found := page.numbers(places[0]))[np.abs(found) <= 90]).size:
        latitude = float(np.median(known))
        if np.ptp(np.percentile(known, [5, 95])) > 0.5:
            raise InputError(f"column {page.headings[places[0]]!r} shows several stations. Give one cast at a time.")

    level, T = page.values(levels[0]), page.values(heats[0])
    by_pressure, kind = page.meanings[levels[0]].role == "p", page.meanings[heats[0]].role
    dbar = (level - ATM) / 1e4 if by_pressure else level * 1.01  # near enough for the corrections below
    good = _good_rows(page, dbar, T, page.headings[heats[0]], _check_twins(page, levels, heats, dbar, T))
    _check_reach(page, dbar, good)
    salinity = _salinity(page, salts[0], dbar, T, good) if salts else None
    if kind != "T":
        SA, t = 35.16504 if salinity is None else 1e3 * salinity, np.where(good, T - T0, 0)
        T = T0 + gsw.t_from_CT(SA, gsw.CT_from_pt(SA, t) if kind == "potential" else t, np.where(good, dbar, 0))
        page.notes.append(f"the {kind} temperature is turned into the temperature in situ.")
    depth, p = (None, level[good]) if by_pressure else (level[good], None)
    return Cast(depth, p, T[good], None if salinity is None else salinity[good], latitude, page.notes)


def _account(page: _Page, used: list[int]) -> None:
    def label(found: Meaning) -> str:
        if found.role == "p":
            return "sea pressure" if found.offset else "absolute pressure"
        return {"T": "in situ"}.get(found.role, found.role) + " temperature" * (found.quantity == "T")

    used = used + page.columns("flag")
    read = ", ".join(f"{page.headings[i]!r} as {label(page.meanings[i])}" for i in used)
    others = [repr(heading) for i, heading in enumerate(page.headings) if heading and i not in used]
    rest = ", ".join(others + [name_rows(page.remarks, most=6)] * bool(page.remarks))
    page.notes.append(f"read {read}{'; passed over ' * bool(rest)}{rest}.")


def _check_twins(page: _Page, levels: list[int], heats: list[int], dbar: Array, T: Array) -> Array:
    """Columns for one quantity must agree in most rows. Gives the rows in which one of two thermometers fails."""
    failing = np.zeros(len(T), bool)
    for first, other in ((columns[0], other) for columns in (levels, heats) for other in columns[1:]):
        values, role = page.values(other), page.meanings[other].role
        if other in heats:
            apart = np.abs(values - T) > (0.2 if role == page.meanings[first].role else 1.5)
            failing |= (np.abs(values - T) > 1) & (role == page.meanings[first].role)
        else:
            apart = np.abs(((values - ATM) / 1e4 if role == "p" else values * 1.01) - dbar) > 12 + 0.04 * dbar
        if apart.mean() > 0.5:
            names = page.headings[first], page.headings[other]
            raise InputError("columns {!r} and {!r} disagree. Pass one of them over with --ignore.".format(*names))
    return failing


def _good_rows(page: _Page, dbar: Array, T: Array, heading: str, failing: Array) -> Array:
    """Those in the water with a sound temperature; of a cast that goes down and up again, those going down."""
    odd = (_WATER[0] > T) | (_WATER[1] < T)
    if odd.sum() > np.isfinite(T).sum() / 2:
        raise InputError(f"column {heading!r} does not hold temperatures of water. Check its unit.")
    faults: dict[str, Callable[[Index], Array]] = {
        "blank, flagged or impossible": lambda i: (np.isnan(dbar + T) | odd | (dbar > 12_000))[i],
        "above the surface": lambda i: dbar[i] < 0,
        "a leap in depth": lambda i: cast_rows.leaps(dbar[i]),
        "upcast": lambda i: cast_rows.upcast(dbar[i]),
        "over 1 K apart in two thermometers (--ignore the faulty one)": lambda i: failing[i],
        "a spike in temperature": lambda i: cast_rows.spikes(dbar[i], T[i]),
    }
    good = np.ones(len(T), bool)
    for why, fault in faults.items():
        rows = np.zeros(len(T), bool)
        rows[good] = fault(np.flatnonzero(good))
        if not (good := good & ~rows).any():
            raise InputError("has no row below the surface with both a depth and a temperature.")
        if rows.any():
            page.notes.append(f"left out as {why}: {page.name(rows)}.")
    if (scatter := cast_rows.scatter(dbar[good], T[good])) > 1:
        raise InputError(f"has rows at one depth that differ by {scatter:.1f} K. Give one cast at a time.")
    if T[good].min() > T0 + 31:
        page.notes.append(f"{heading!r} is above 31 °C throughout, as no open sea is. Check its unit.")
    return good


def _check_reach(page: _Page, dbar: Array, good: Array) -> None:
    """The deepest good row will count as the seabed, so say if the file knows of deeper water."""
    stated = [found for i in page.columns("bottom") for found in page.numbers(i) * page.meanings[i].scale]
    ordinary = dbar[dbar < 12_000]
    known = np.array([page.bottom, *stated, *ordinary[~cast_rows.leaps(ordinary)] / 1.01])
    bottom, reach = known[known < 9999].max(), dbar[good].max() / 1.01
    if bottom > 1.02 * reach + 10:
        page.notes.append(
            f"the good rows end near {reach:.0f} m, but the water is some {bottom:.0f} m deep. "
            "The base of the zone holds only for a cast that reaches the seabed: add a row for it."
        )


def _salinity(page: _Page, column: int, dbar: Array, T: Array, good: Array) -> Array | None:
    """The mass fraction of sea salt, with gaps filled from the depths around them."""
    w = page.values(column)
    if page.meanings[column].role == "conductivity":
        w = gsw.SR_from_SP(gsw.SP_from_C(10 * np.where(good & (w >= 0), w, np.nan), T - T0, dbar)) / 1e3
    known = np.flatnonzero(good & np.isfinite(w))
    if not known.size:
        page.notes.append(f"{page.headings[column]!r} holds no good value.")
        return None
    w[known[cast_rows.spikes(dbar[known], 1e3 * w[known])]] = np.nan
    known = known[np.isfinite(w[known])]
    if not 0.03 < (usual := np.median(w[known])) < 0.042:
        page.notes.append(f"the salinity, about {1e3 * usual:.3g} g/kg, is not that of the open sea. Check its unit.")
    if (gaps := good & np.isnan(w)).any():
        page.notes.append(f"the salinity of {page.name(gaps)} is bad or a spike, and is taken from the depths around.")
    known = known[np.argsort(dbar[known])]
    return np.where(np.isnan(w), np.interp(dbar, dbar[known], w[known]), w)
