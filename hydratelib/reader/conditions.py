"""The temperature, the pressure, the cell size and the water in the gas, in each row."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from hydratelib.core.constants import ANGSTROM, MPA
from hydratelib.core.errors import InputError

from .header import Heading
from .moisture import water_fraction
from .names import plain
from .numbers import is_number, quantity
from .sheet import Sheet
from .units import unit_fault, unit_name

COLUMNS = {"T": ("T_K", 1.0), "p": ("p_MPa", MPA), "a": ("a_angstrom", ANGSTROM)}


def mend(column: str, form: str = "SPECIES (UNIT)") -> str:
    """How to settle a doubt about a column without editing the file. It offers no guess, which users would paste."""
    return f'Say what it holds with --column "{column}={form}", or pass it over with --ignore "{column}".'


def choose_columns(sheet: Sheet, need: tuple[str, ...]) -> None:
    """A plain T or p goes before a qualified one, such as "Line pressure", and that before a mere unit."""
    for role in ("p", "T"):
        columns = sheet.columns(role)
        plain = [column for column in columns if not sheet.headings[column].loose]
        if any(sheet.headings[column].valid for column in plain):  # a bare t beside T (°C) is the time
            plain = [column for column in plain if column.strip() != "t"]
        numeric = [c for c in columns + sheet.columns(role + "?") if any(map(is_number, sheet.distinct(c)))]
        loose = [column for column in numeric if column in columns]
        with_unit = [
            c for c in loose if sheet.headings[c].unit or not sheet.texts(c).str.fullmatch(r"[^A-Za-z]*").all()
        ]
        chosen = [column for column in columns if column in sheet.said] or plain or with_unit
        chosen += [column for column in plain if column not in chosen and sheet.headings[column].valid]
        doubtful = [] if plain or set(chosen) & sheet.said else chosen[1:] if chosen else numeric
        if doubtful and role == "T" and "T" not in need and sheet.columns("p"):
            chosen = []  # the hydrate temperature does not depend on it
            names = " and ".join(map(repr, numeric))
            sheet.notes.append(f'passes over {names}. To use one, give --column "{numeric[0]}={role} (UNIT)".')
        elif doubtful and (not chosen or not _agree(sheet, chosen, role)):
            what = (
                f"could be {role}, and so could {chosen[0]!r}" if chosen else f"could be {role}, but is not understood"
            )
            raise sheet.refuse(doubtful[0], f"{what}. {mend(doubtful[0], f'{role} (UNIT)')}")
        for column in {*columns, *sheet.columns(role + "?")} - set(chosen):
            sheet.recast(column)


def _agree(sheet: Sheet, columns: list[str], role: str) -> bool:
    """Whether these are one quantity in several units."""
    units = [sheet.headings[column].unit for column in columns]
    filled = (sheet.cells[columns] != "").sum(axis=1)
    return len(set(units)) == len(units) or filled.max() < 2


def measured(sheet: Sheet, role: str, needed: bool) -> pd.Series:
    """T, p or a. Several columns for one quantity, say in K and in °C, must agree."""
    name, scale = COLUMNS[role]
    result = pd.Series(np.nan, sheet.cells.index)
    columns = sheet.columns(role)
    if needed and not columns:
        raise InputError(f"has no column for {role}. Add one, headed {name} for example, or name it with --column.")
    for column in sorted(columns, key=lambda column: column != name):
        heading = sheet.headings[column]
        if not heading.valid and (heading.unit or sheet.texts(column).str.fullmatch(r"[-+\d.,eE]*\d").any()):
            raise sheet.refuse(column, f"{unit_fault(role, heading.unit)} {mend(column, f'{role} (UNIT)')}")

        def parse(text: str, unit: str = heading.unit) -> float:
            return float(f"{quantity(text, role, unit, sheet.marks) / scale:.13g}")

        values = sheet.convert(column, parse, np.nan)
        if (clash := (values - result).abs() > (0.2 if role == "T" else 0.01 * result)).any():
            other = next(other for other in columns if other != column)
            message = f'disagrees with {other!r}. Pass one over with --ignore "{column}", or stack the two tables.'
            raise sheet.refuse(column, message, clash.idxmax())
        sheet.blame(values < 0, column, "is below absolute zero or negative. Check the unit.")
        sheet.read_as[column] = (
            f"{role} in {unit_name(role, heading.unit) if heading.valid else 'the unit of each cell'}"
        )
        result = result.fillna(values)
    if needed:
        sheet.blame(result.isna(), columns[0], "is empty. Fill it in or leave the row out.")
    return result


def check_state(sheet: Sheet, T: pd.Series, p: pd.Series) -> None:
    if not (columns := sheet.columns("T", "p")):
        raise InputError('has no column of temperatures or pressures. Name one, as in --column "Heading=p (bar)".')
    sheet.blame(T.isna() & p.isna(), columns[0], "has neither T nor p. Give one, or start the row with #.")
    order, amounts = list(sheet.headings), sheet.columns("solute", "aqueous", "amount", "component")
    for first, second in combinations(columns, 2):
        at = order.index(second)
        between = set(amounts) & set(order[:at]) and set(amounts) & set(order[at:])
        if sheet.headings[first] == sheet.headings[second] and between and second not in ("T_K", "p_MPa"):
            raise sheet.refuse(second, f"repeats {first!r}, as tables side by side do. Put one under the other.")
    for column in sheet.columns("T"):
        sheet.blame(T <= 100, column, "is 100 K or less, and looks like °C. Correct the unit.")
    for column in sheet.columns("p"):
        sheet.blame(p == 0, column, "is zero. Give the absolute pressure.")


def moisture(sheet: Sheet) -> dict[str, pd.Series]:
    """The column water_in_gas, as a mole fraction, if the file has one. Several must agree.

    Water in ppm, mg/Sm³ or lb/MMscf is that of a dried gas, unless it is one component of an analysis.
    """
    for column in sheet.columns("water"):
        if sheet.headings[column].share.trace and column not in sheet.read_as:
            unit = re.sub(r"(?i)^\W*(?:water(?:[ _]vapou?r)?|h2o|moisture)[ _,/]*", "", plain(column)).strip("()[] ")
            sheet.headings[column] = Heading("water_in_gas", unit)
    result = pd.Series(np.nan, sheet.cells.index)
    for column in sheet.columns("water_in_gas"):
        unit = sheet.headings[column].unit or "mol/mol" * (column == "water_in_gas")
        values = sheet.convert(column, lambda text, unit=unit: water_fraction(text, unit, sheet.marks), np.nan)  # type: ignore[misc]
        sheet.blame((values / result - 1).abs() > 0.02, column, "disagrees with the other water content. Give one.")
        sheet.read_as[column] = "the water in a dried gas"
        result = result.fillna(values)
    return {"water_in_gas": result} if result.notna().any() else {}
