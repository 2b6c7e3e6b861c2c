"""The temperature, the pressure, the cell size and the water in the gas, in each row."""

from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from hydratelib.core.constants import ANGSTROM, MPA
from hydratelib.core.errors import InputError

from .column import Role
from .ledger import remedy
from .moisture import water_fraction
from .numbers import BARE, quantity
from .page import Page
from .units import unit_fault, unit_name

COLUMNS = {Role.T: ("T_K", 1.0), Role.P: ("p_MPa", MPA), Role.CELL_SIZE: ("a_angstrom", ANGSTROM)}


def measured(page: Page, role: Role, needed: bool) -> pd.Series:
    """T, p or a. Several columns for one quantity, say in K and in °C, must agree."""
    (name, scale), columns = COLUMNS[role], page.having(role)
    result = pd.Series(np.nan, page.cells.index)
    if needed and not columns:
        raise InputError(f"has no column for {role}. Add one, headed {name} for example, or name it with --column.")
    for column in sorted(columns, key=lambda column: column.name != name):
        if not column.has_unit and (column.unit or any(map(BARE.fullmatch, page.texts(column).unique()))):
            raise page.refusal(column, f"{unit_fault(role, column.unit)} {remedy(column.name, f'{role} (UNIT)')}")

        def parse(text: str, unit: str = column.unit) -> float:
            return float(f"{quantity(text, role, unit, page.marks) / scale:.13g}")

        values = page.convert(column, parse, np.nan)
        if (clash := (values - result).abs() > (0.2 if role is Role.T else 0.01 * result)).any():
            other = next(other.name for other in columns if other != column)
            message = f'disagrees with {other!r}. Pass one over with --ignore "{column.name}", or stack the two tables.'
            raise page.refusal(column, message, clash)
        page.reject(values < 0, column.name, "is below absolute zero or negative. Check the unit.")
        unit = unit_name(role, column.unit) if column.has_unit else "the unit of each cell"
        page.ledger.used[column.name] = f"{role} in {unit}"
        result = result.fillna(values)
    if needed:
        page.reject(result.isna(), columns[0].name, "is empty. Fill it in or leave the row out.")
    return result


def check_state(page: Page, T: pd.Series, p: pd.Series) -> None:
    if not (columns := page.having(Role.T, Role.P)):
        raise InputError('has no column of temperatures or pressures. Name one, as in --column "Heading=p (bar)".')
    page.reject(T.isna() & p.isna(), columns[0].name, "has neither T nor p. Give one, or start the row with #.")
    amounts = [c.place for c in page.having(Role.SOLUTE, Role.SALINITY, Role.AQUEOUS, Role.AMOUNT, Role.COMPONENT)]
    for first, second in combinations(columns, 2):
        same = (first.role, first.unit, first.qualifiers) == (second.role, second.unit, second.qualifiers)
        if same and amounts and min(amounts) < second.place < max(amounts) and second.name not in ("T_K", "p_MPa"):
            raise page.refusal(second, f"repeats {first.name!r}, as tables side by side do. Put one under the other.")
    for column in page.having(Role.T):
        page.reject(T <= 100, column.name, "is 100 K or less, and looks like °C. Correct the unit.")
    for column in page.having(Role.P):
        page.reject(p == 0, column.name, "is zero. Give the absolute pressure.")


def moisture(page: Page) -> dict[str, pd.Series]:
    """The column water_in_gas, as a mole fraction, if the file has one. One with no unit at all is passed over."""
    result = pd.Series(np.nan, page.cells.index)
    for column in page.having(Role.WATER_IN_GAS):
        has_units = column.share.scale or not all(map(BARE.fullmatch, page.texts(column).replace("", "0").unique()))
        if not has_units and not column.given:
            page.ledger.notes.append(f"has no known unit for {column.name!r}, so the gas is taken with free water.")
            continue
        values = page.convert(column, partial(water_fraction, unit=column.share, marks=page.marks), np.nan)
        page.reject(
            (values / result - 1).abs() > 0.02, column.name, "disagrees with the other water content. Give one."
        )
        page.ledger.used[column.name] = "the water in a dried gas"
        result = result.fillna(values)
    return {"water_in_gas": result} if result.notna().any() else {}
