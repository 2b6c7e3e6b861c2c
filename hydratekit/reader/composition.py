"""The gas, the solution and the promoter of each row, from all the places in which a file may state them."""

import re
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from os import PathLike

import numpy as np
import pandas as pd

from hydratelib.composition import fractions
from hydratelib.composition.names import listed_names, parse_composition, recognise
from hydratelib.core.errors import InputError
from hydratelib.core.feed import Composition

from .column import Column, Role
from .formats import nist
from .gases import by_gravity, gas_columns
from .laboratory import gas_from_file, is_file
from .numbers import BLANKS, SPREADSHEET_ERROR, marks_of
from .page import Page
from .phrases import composition, point_in_doubt
from .prose import guests_named, solutes_named
from .solutions import check_blanks, check_repeats, check_water, solute_columns
from .units import share_name
from .vocabulary import VOCABULARY


def clean(
    text: Composition | PathLike[str],
    argument: str,
    on_doubt: Callable[[str], None] = warnings.warn,
    decimal: str | None = None,
) -> str:
    """An option's composition, checked and in the clean form. A gas may be the file of an analysis."""
    if isinstance(text, Mapping) and argument != "promoter":
        text = ";".join(f"{name}={value}" for name, value in fractions(text, argument).items())
    if argument == "gas" and isinstance(text, str | PathLike) and is_file(text):
        analysis = gas_from_file(text, decimal=decimal)
        for doubt in analysis.doubts:
            on_doubt(doubt)
        return analysis.only()
    if not isinstance(text, str):
        raise InputError(f"{argument}: give a text such as CH4=0.9;C3H8=0.1 or NaCl=0.035, not {text!r:.60}.")
    found = composition(text, argument, marks=marks_of(decimal))
    if not decimal and (doubt := point_in_doubt(text, argument)):
        on_doubt(f"{argument}: {doubt}")
    return found


def species_of(text: str) -> set[str]:
    """The names in a clean composition."""
    names = [item.rpartition("=")[0] or item for item in text.split(";") if item]
    return {recognise(name) or name for name in names}


def compositions(page: Page, given: dict[str, str | None]) -> dict[str, pd.Series]:
    """The columns gas, aqueous and promoter. What the user has `given` fills the rows that state none."""
    solution = solute_columns(page)
    if solution is None and given["aqueous"] is None and not page.having(Role.AQUEOUS):
        check_water(page, {})
    if given["aqueous"]:
        check_repeats(page, given["aqueous"])
    result = {
        "gas": _gas(page, given["gas"]),
        "aqueous": _merged(page, "aqueous", solution, given["aqueous"]),
        "promoter": _merged(page, "promoter", None, given["promoter"]),
    }
    nist.use_system(page, result)
    check_blanks(page, result["aqueous"])
    return result


def _gas(page: Page, option: str | None) -> pd.Series:
    columns = page.having(Role.COMPONENT)
    beside_gravity = all(column.species[0] in ("CO2", "N2", "H2S") and column.share.scale for column in columns)
    if page.having(Role.GRAVITY) and beside_gravity and not option and not page.having(Role.GAS, Role.RATIO):
        return by_gravity(page, page.having(Role.GRAVITY)[0])
    if columns and all(column.share.trace for column in columns):
        base = _merged(page, "gas", None, option)
        gas, added = gas_columns(page, base)
        assert gas is not None  # there are columns
        return gas if added else gas.where(gas != "", base)
    return _merged(page, "gas", gas_columns(page, pd.Series("", page.cells.index))[0], option)


def _merged(page: Page, argument: str, from_columns: pd.Series | None, option: str | None) -> pd.Series:
    """Every statement of one composition. Where a row has two, they must agree."""
    stated = [] if from_columns is None else [from_columns]
    columns = page.having(Role(argument))
    texts = {column: _cells(page, column, argument) for column in columns}
    stated = [found for found, _ in texts.values()] + stated
    if option and argument == "aqueous":
        readable = [column for column, (_, faults) in texts.items() if not faults]
        _check_none(page, stated, [*page.having(Role.SOLUTE, Role.SALINITY, Role.NAMES), *readable])
    if option:
        stated.append(pd.Series(option, page.cells.index, name=f"--{argument}", dtype=object))
    merged, source = pd.Series("", page.cells.index, dtype=object), ""
    for other in stated:
        differ = (merged != "") & (other != "") & (merged != other)
        if differ.any():
            same = cache(lambda a, b: _same(a, b, argument))
            clash = [apart and not same(a, b) for apart, a, b in zip(differ, merged, other, strict=True)]
            page.reject(clash, source, f"differs from {other.name}. Give the {argument} once.")
        merged, source = merged.where(merged != "", other), source or (str(other.name) if (other != "").any() else "")
    for column, (found, faults) in texts.items():
        _settle_labels(page, column, argument, faults, merged, from_columns is not None, bool((found != "").any()))
    return merged


def _check_none(page: Page, stated: list[pd.Series], columns: list[Column]) -> None:
    """--aqueous fills only blanks. A row that says 0 or none has stated its solution."""
    pure = np.all([texts == "" for texts in stated], axis=0)
    for column in columns:
        says = ~page.cells[column.name].str.lower().isin(BLANKS - {"none"})
        message = "says that there is none, which differs from --aqueous. Give the solution once."
        page.reject(pure & says, column.name, message)


def _same(first: str, second: str, argument: str) -> bool:
    if argument == "promoter":
        return False
    a, b = parse_composition(first, argument), parse_composition(second, argument)
    return a.keys() == b.keys() and all(abs(a[name] / b[name] - 1) < 1e-6 for name in a)


def _cells(page: Page, column: Column, argument: str) -> tuple[pd.Series, dict[str, str]]:
    """A column of compositions, and why each of the other texts in it is none."""
    share, faults, doubts = column.share, {}, {}
    marks = "." if page.delimiter == "," and not page.marks else page.marks
    salinity = any(other.species == ("seawater",) for other in page.having(Role.SOLUTE, Role.SALINITY))

    def parse(text: str) -> str:
        if salinity and recognise(text) == "seawater":  # a label, then
            faults[text] = "has no salinity. Give it."
            return ""
        try:
            found = composition(text, argument, share, marks)
        except InputError as error:
            faults[text] = str(error).removeprefix(f"{argument}: ")
            return ""
        if not marks and (doubt := point_in_doubt(text, argument, share)):
            doubts[text] = doubt
        return found

    read = page.convert(column, parse, "")
    if doubts:
        rows = page.rows(page.texts(column).isin(doubts))
        first = next(iter(doubts.values()))
        page.ledger.doubt(f"row {rows[0]}, column {column.name!r}: {first}. --decimal settles it", rows)
    return read, faults


def _settle_labels(
    page: Page, column: Column, argument: str, faults: dict[str, str], merged: pd.Series, has_columns: bool, read: bool
) -> None:
    """A text that is no composition, such as "Field A", is a label if the row has one from elsewhere that fits it."""
    cells = page.texts(column)
    failed = cells.isin(faults)
    rows = list(zip(cells[failed], merged[failed], strict=True))
    labels = {row: _is_label(*row, argument, has_columns) and (has_columns or not read) for row in set(rows)}
    for number, (text, stated) in zip(cells.index[failed], rows, strict=True):
        if not labels[text, stated]:
            fault = faults[text] if read else f'{faults[text]} If it is only a label, give --ignore "{column.name}".'
            if argument == "aqueous" and recognise(text) in listed_names("aqueous"):
                fault = f"names {text}, but no amount of it is given. Add a column of amounts, or write {text}=0.2."
            page.ledger.reject([number], column.name, fault)
    if read or not labels or not all(labels.values()):
        unit = f" in {share_name(column.share)}" if any(column.share) else ""
        page.ledger.used[column.name] = f"the {argument.replace('aqueous', 'solution')}{unit}"


def _is_label(text: str, stated: str, argument: str, has_columns: bool) -> bool:
    if argument == "promoter" or SPREADSHEET_ERROR.fullmatch(text) or "=" in text:
        return False
    named = guests_named(text) if argument == "gas" else solutes_named(text)
    if argument == "gas" and has_columns and re.search(r"(?i)\b(?:low|no|without|free|lean)\b", text):
        named = set()  # "Low CO2 case"
    if not stated:  # columns that say zero
        return argument == "aqueous" and has_columns and not named and text.lower() not in ("yes", "true")
    fits = named - set(VOCABULARY["classes"]) <= species_of(stated)
    formula = argument == "gas" and re.fullmatch(r"(?:[inc]-)?(?:[A-Z][a-z]?\d*){2,}", text)
    return fits and (has_columns or not (formula or re.search(r"\d ?(?:%|wt|mol|vol)", text)))
