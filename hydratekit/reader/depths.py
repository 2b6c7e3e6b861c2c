"""What casts, boreholes and tables of sites share: their columns, their numbers, and what their titles state."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hydratekit.joint.seawater import STANDARD
from hydratelib.core.constants import T0, Array
from hydratelib.core.errors import InputError

from .classify import classify
from .column import Column, Role
from .flags import flagged_bad, with_flags
from .formats import OF_CASTS, seabird
from .ledger import remedy
from .numbers import GROUPED, split_number
from .page import Options, Page, pages, with_marks
from .prose import figures_in, gases_in, plain, solutes_named
from .units import UNITS, unit_key
from .vocabulary import VOCABULARY, WORDS, any_of, listed, words

TEMPERATURES = (Role.T, Role.POTENTIAL, Role.CONSERVATIVE)
_EXAMPLES = {  # of a heading with its units
    Role.DEPTH: ("depth", "m, ft or mbsf"),
    Role.SEABED: ("water depth", "m or ft"),
    Role.P: ("pressure", "dbar, or bar and the like if absolute"),
    Role.T: ("temperature", "°C, °F or K"),
    Role.POTENTIAL: ("potential temperature", "°C, °F or K"),
    Role.CONSERVATIVE: ("conservative temperature", "°C, °F or K"),
    Role.SALINITY: ("salinity", "psu, g/kg, ppm or wt %"),
    Role.CONDUCTIVITY: ("conductivity", "S/m, mS/cm or µS/cm"),
    Role.GRADIENT: ("gradient", "K/km or K/m"),
    Role.HEAT_FLOW: ("heat flow", "mW/m2 or W/m2"),
    Role.THERMAL_CONDUCTIVITY: ("thermal conductivity", "W/m/K"),
    Role.REFLECTOR: ("BSR depth", "mbsf or mbsl"),
}
_FILLS = [-99, -99.9, -99.99, -999, -999.9, -999.99, -999.25, -9999, -99999, 9999, 9999.9, 9999.99, 99999, 999999]
_OCEAN_WORDS = "|".join(sorted(listed(VOCABULARY["words"]["ocean"]), key=len, reverse=True)).replace(" ", r"[\W_]*")
_FILLER = re.compile(rf"(?<![^\W_])(?:{_OCEAN_WORDS})(?![^\W_])", re.I)
_LEFT_BEHIND = re.compile(r"(?<=[(\[])[\s,]+|,\s*(?=[(\[])|[(\[][\s,]*[)\]]")  # stray commas and empty brackets
_STATEMENT = re.compile(r"([^\W\d][^\d,;*|:=]{0,60}?)[\s:=,~]*(-?\d+(?:[.,]\d+| \d{3}\b)*)(?=,? ?([^,;*|)]{0,20}))")


def depth_page(path: Path, options: Options) -> Page:
    """The one table of a file, with the headings of ocean data understood."""
    found = pages(path, options, (*TEMPERATURES, Role.DEPTH, Role.SEABED, Role.P), OF_CASTS)
    if not found:
        raise InputError(
            'has no headings of a cast. Head the columns like "Depth (m)" and "Temperature (°C)", or name them by '
            'their place, as in --column "1=depth (m)" --column "2=temperature (°C)".'
        )
    if len(found) > 1:
        raise InputError(f'has {len(found)} tables. To keep the first, give --ignore "rows {found[1].header_row}-".')
    page = found[0]
    options.overrides.check(column.name for column in page.columns)
    return with_marks(with_flags(page.changed(*map(_without_filler, page.columns))))


def _without_filler(column: Column) -> Column:
    """As in "Pressure, Strain Gauge [db]" and "sea_water_temperature". Argo's PRES is in dbar."""
    if column.given or column.role in (Role.FLAG, Role.STATION) or (has_unit(column) and column.plain):
        return column
    heading = re.sub(r"^PRES(?:_ADJUSTED)?$", "pressure (dbar)", column.heading)
    bare = classify(_LEFT_BEHIND.sub("", _FILLER.sub("", heading)).strip(" _,"))
    if not bare.role or (column.role is Role.SEABED and bare.role is Role.DEPTH):
        return column
    return replace(bare, name=column.name, heading=column.heading, place=column.place, species=column.species)


def has_unit(column: Column) -> bool:
    if column.role is Role.SALINITY:  # a bare % is often a mangled ‰
        return column.share.basis == "mass" or (not column.share.basis and column.share.name != "%")
    return column.has_unit


def is_below_seabed(column: Column) -> bool:
    return column.role is Role.DEPTH and WORDS["below_seabed"].among(words(column.heading))


def is_plain(column: Column) -> bool:
    """Whether the heading names the quantity itself, and not another of its kind, such as a mixed layer's depth."""
    rest = any_of("ocean", "below_seabed", "numbering").removed(column.qualifiers)
    return column.given or column.role is Role.SALINITY or not (column.vague or set(rest) - {"tag"})


def candidates(page: Page, *roles: Role) -> list[Column]:
    """The filled columns of these roles, the best first: named by the user, plain, in a known unit, adjusted."""
    found = [column for role in roles for column in page.having(role) if page.distinct(column)]
    found = [column for column in found if is_plain(column) or (column.has_unit and not column.vague)]
    return sorted(found, key=lambda c: (not is_plain(c), not has_unit(c), not c.given, "adjusted" not in words(c.name)))


def plain_candidates(page: Page, *roles: Role) -> list[Column]:
    return [column for column in candidates(page, *roles) if is_plain(column)]


def required(page: Page, *roles: Role) -> list[Column]:
    if not (found := candidates(page, *roles)):
        names, (name, units) = ", ".join(page.cells.columns), _EXAMPLES[roles[0]]
        how = f'Name one with --column "HEADING={name} (UNIT)", in {units}.'
        raise InputError(f"has no column of {name} among {names:.200}. {how}")
    return found


def numbers(page: Page, column: Column) -> Array:
    """As written. A blank is NaN, and so is a run of nines that lies far beyond the other numbers."""

    def number(text: str) -> float:
        value, rest = split_number(text, page.marks)
        if rest and not (column.has_unit and unit_key(rest) == column.unit):
            raise InputError(f"{text!r:.40} is not a number in the column's unit. Leave only the number.")
        return np.nan if value == seabird.BAD_VALUE else value

    raw = page.convert(column, number, np.nan).to_numpy(copy=True)
    fills = np.isin(raw, _FILLS)
    others = raw[~fills & np.isfinite(raw)]
    raw[fills & (np.abs(raw) > 1.5 * np.abs(others).max(initial=0))] = np.nan
    is_height = others.size and -others.min() > 10 * max(others.max(), 0) and np.median(others) < 0
    if is_height and column.role in (Role.DEPTH, Role.SEABED, Role.P):
        page.ledger.notes.append(f"{column.name!r} is negative, and is read as counting upward.")
        return -raw
    return raw


def measured(page: Page, column: Column) -> Array:
    """In SI, and a salinity as a mass fraction. The column counts as used."""
    raw, (name, units) = numbers(page, column), _EXAMPLES[column.role]
    if not has_unit(column):
        column = _with_assumed_unit(page, column, raw)
    if not has_unit(column):
        how = remedy(column.name, f"{name} (UNIT)")
        raise InputError(f"column {column.name!r} has no unit that is known: {units}. {how}")
    page.ledger.used[column.name] = name
    if column.role is Role.SALINITY:
        raw[(raw < 0) | np.isin(raw, [99, 99.9, 99.99, 99.999, 99.9999])] = np.nan
        w = raw * (STANDARD / 35 if column.share.name == "psu" else column.share.scale or STANDARD / 35)
        return np.where(w < 0.4, w, np.nan)
    scale, offset = UNITS[column.role][column.unit]
    if column.role in TEMPERATURES and (page.facts.get("old scale") or re.search(r"(?i)ts\W?68|68[cf]?$", column.name)):
        return T0 + (raw * scale + offset - T0) / 1.00024  # from IPTS-68
    if column.role is Role.P:
        page.ledger.used[column.name] = "sea pressure" if offset else "absolute pressure"
    return raw * scale + offset


def _with_assumed_unit(page: Page, column: Column, raw: Array) -> Column:
    """A temperature may be possible on one scale only. Beside one in °C or K, a depth is likely to be in metres."""
    said = [words(remark.text) for remark in page.remarks]
    if column.unit or any(map(WORDS["other_units"].among, said)):
        return column
    if column.role in TEMPERATURES:
        usual = np.median(known) if (known := raw[raw > -60]).size else np.nan
        if usual < 27 or T0 - 60 < usual < T0 + 75:  # sea water freezes at 28 °F
            unit = "°C" if usual < 27 else "K"
            page.ledger.notes.append(f"{column.name!r} has no unit, and can only be in {unit}.")
            return replace(column, unit=unit_key(unit))
    if column.role in (Role.DEPTH, Role.SEABED) and not any(each.unit == "f" for each in page.having(*TEMPERATURES)):
        form = "depth below seabed" if is_below_seabed(column) else _EXAMPLES[column.role][0]
        how = f'State it: --column "{column.name}={form} (UNIT)"'
        page.ledger.doubt(f"{column.name!r} has no unit, and is taken in m. {how}")
        return replace(column, unit="m")
    return column


def good_values(page: Page, column: Column) -> Array:
    """The same, with NaN where a quality flag rejects the value."""
    return np.where(flagged_bad(page, column), np.nan, measured(page, column))


class Statement(NamedTuple):
    """A number in a title, in SI, with its place and the option that passes it over."""

    role: Role
    value: float
    where: str
    remedy: str


def statements(page: Page, *roles: Role) -> Iterator[Statement]:
    """What the titles state in a strict form, such as "Water depth: 960 m" or "Latitude = 45 30.0 S"."""
    for remark in (remark for remark in page.remarks if remark.row):
        text = re.sub(r"(?i)(\d[\d.,]* ?m) (?:of )?water(?: depth)?\b", r"water depth \1", plain(remark.text[:2000]))
        for name, digits, after in _STATEMENT.findall(text):
            every = [word for word in name.split() if words(word) not in WORDS["linking"]]
            named = (classify(" ".join(every[start:])) for start in range(max(len(every) - 4, 0), len(every)))
            column = next((column for column in named if column.role), Column())
            if column.role in roles and is_plain(column) and (value := _stated(column, digits, after, page.marks)):
                yield Statement(column.role, value, f"row {remark.row}", f'--ignore "row {remark.row}"')


def _stated(column: Column, digits: str, after: str, marks: str) -> float | None:
    try:
        value = split_number(digits, marks if "," in marks else "." + GROUPED)[0]
    except InputError:
        return None
    if column.role is Role.LATITUDE:
        minutes, side = re.match(r"[\s°]*(\d+\.?\d*)?[\s']*([Ss]\b)?", after).groups()  # type: ignore[union-attr]
        degrees = np.copysign(abs(value) + float(minutes or 0) / 60, -1 if side else value)
        return float(degrees) if abs(degrees) <= 90 else None
    keys = [unit_key(" ".join(after.split()[:count])) for count in (3, 2, 1)]
    unit = next((key for key in (*keys, column.unit, "m") if key in UNITS[column.role]), None)
    return value * UNITS[column.role][unit][0] if unit and value > 0 else None


def audit(page: Page, knows_water: bool, knows_gas: bool) -> None:
    """Refuse a column that gives a solute and was not used. Doubt a title that gives another water or gas."""
    for column in page.unused():
        salty = solutes_named(column.heading) or WORDS["of_salt"].among(words(column.heading))
        if column.role is Role.SOLUTE or (salty and not knows_water and column.role is not Role.FLAG):
            message = f"could change the answer, and is not understood. {remedy(column.name, 'salinity (UNIT)')}"
            raise InputError(f"column {column.name!r} {message}")
    for remark in page.remarks:
        text, where = plain(remark.text), remark.where
        amount = any(figure.share.scale for figure in figures_in(text))
        salinity = re.search(r"(?i)\b(?:salinity|s)\W{1,9}(?:(?:of|is|psu|ppt)\W+)?\d|\d ?(?:psu|ppt|‰)", text)
        of_water = salinity or WORDS["other_water"].among(words(text)) or (amount and solutes_named(text))
        if of_water and not knows_water:
            page.ledger.doubt(f'{where}, {text!r:.60}, speaks of the water. Give --aqueous, or --ignore "{where}"')
        if not knows_gas and amount and {gas.name for gas in gases_in(text)} - {"CH4", "O2", "N2"}:
            page.ledger.doubt(f'{where}, {text!r:.60}, speaks of a gas. Give --gas, or --ignore "{where}"')
