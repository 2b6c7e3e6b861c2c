"""The gas, the solution and the promoter of each row, from all the places in which a file may state them."""

import re
from functools import cache
from os import PathLike

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError
from hydratelib.core.species import GASES, SOLUTES, parse_composition, recognise

from .gases import gas_columns, nist_species
from .laboratory import gas_from_file, is_file
from .names import ANY, gases_named, solutes_named
from .numbers import BLANKS, SPREADSHEET_ERROR
from .phrases import composition
from .sheet import Sheet
from .solutions import check_blanks, check_water, solute_columns, sort_columns
from .units import share_name


def clean(text: str | PathLike[str], argument: str) -> str:
    """An option's composition, checked and in the clean form. A gas may be the file of an analysis."""
    if argument == "gas" and is_file(text):
        return gas_from_file(text).only()
    if not isinstance(text, str):
        raise InputError(f"{argument}: give a text such as CH4=0.9;C3H8=0.1 or NaCl=0.035, not {text!r:.60}.")
    return composition(text, argument)


def species_of(text: str) -> set[str]:
    """The names in a clean composition."""
    return {item.rpartition("=")[0] or item for item in text.split(";") if item}


def compositions(sheet: Sheet, given: dict[str, str | None], strict: bool) -> dict[str, pd.Series]:
    """The columns gas, aqueous and promoter. What the user has `given` fills the rows that state none."""
    named = _named_compounds(sheet)
    solution = solute_columns(sheet, sort_columns(sheet, strict))
    if solution is None and given["aqueous"] is None and not sheet.columns("aqueous"):
        check_water(sheet, {})
    result = {
        "gas": _gas(sheet, given["gas"]),
        "aqueous": _merged(sheet, "aqueous", solution, given["aqueous"]),
        "promoter": _merged(sheet, "promoter", None, given["promoter"]),
    }
    _use_named(sheet, named, result)
    check_blanks(sheet, result["aqueous"])
    return result


def _gas(sheet: Sheet, option: str | None) -> pd.Series:
    columns = sheet.columns("component")
    if columns and all(sheet.headings[column].share.trace for column in columns):
        base = _merged(sheet, "gas", None, option)
        gas, added = gas_columns(sheet, base)
        return base if gas is None else gas if added else gas.where(gas != "", base)
    return _merged(sheet, "gas", gas_columns(sheet, pd.Series("", sheet.cells.index))[0], option)


def _merged(sheet: Sheet, argument: str, from_columns: pd.Series | None, option: str | None) -> pd.Series:
    """Every statement of one composition. Where a row has two, they must agree."""
    stated = [] if from_columns is None else [from_columns]
    columns = sheet.columns(argument)
    texts = {column: _cells(sheet, column, argument) for column in columns}
    stated = [found for found, _ in texts.values()] + stated
    if option and argument == "aqueous":
        _check_none(sheet, stated, [*sheet.columns("solute", "names"), *(c for c in columns if not texts[c][1])])
    if option:
        stated.append(pd.Series(option, sheet.cells.index, name=f"--{argument}", dtype=object))
    merged, source = pd.Series("", sheet.cells.index, dtype=object), ""
    for other in stated:
        differ = (merged != "") & (other != "") & (merged != other)
        if differ.any():
            same = cache(lambda a, b: _same(a, b, argument))
            clash = [apart and not same(a, b) for apart, a, b in zip(differ, merged, other, strict=True)]
            sheet.blame(clash, source, f"differs from {other.name}. Give the {argument} once.")
        merged, source = merged.where(merged != "", other), source or str(other.name) * bool((other != "").any())
    for column, (found, faults) in texts.items():
        _settle_labels(sheet, column, argument, faults, merged, from_columns is not None, bool((found != "").any()))
    return merged


def _check_none(sheet: Sheet, stated: list[pd.Series], columns: list[str]) -> None:
    """--aqueous fills only blanks. A row that says 0 or none has stated its solution."""
    pure = np.all([texts == "" for texts in stated], axis=0)
    for column in columns:
        says = ~sheet.cells[column].str.lower().isin(BLANKS - {"none"})
        sheet.blame(
            pure & says, column, "says that there is none, which differs from --aqueous. Give the solution once."
        )


def _same(first: str, second: str, argument: str) -> bool:
    if argument == "promoter":
        return False
    a, b = parse_composition(first, argument), parse_composition(second, argument)
    return a.keys() == b.keys() and all(abs(a[name] / b[name] - 1) < 1e-6 for name in a)


def _cells(sheet: Sheet, column: str, argument: str) -> tuple[pd.Series, dict[str, str]]:
    """A column of compositions, and why each of the other texts in it is none."""
    share, faults = sheet.headings[column].share, {}
    salinity = any(sheet.headings[other].species == ("seawater",) for other in sheet.columns("solute"))

    def parse(text: str) -> str:
        if salinity and recognise(text) == "seawater":  # a label, then
            faults[text] = "has no salinity. Give it."
            return ""
        try:
            return composition(text, argument, share, sheet.marks)
        except InputError as error:
            faults[text] = str(error).removeprefix(f"{argument}: ")
            return ""

    return sheet.convert(column, parse, ""), faults


def _settle_labels(
    sheet: Sheet, column: str, argument: str, faults: dict[str, str], merged: pd.Series, has_columns: bool, read: bool
) -> None:
    """A text that is no composition, such as "Field A", is a label if the row has one from elsewhere that fits it."""
    cells = sheet.texts(column)
    failed = cells.isin(faults)
    rows = list(zip(cells[failed], merged[failed], strict=True))
    labels = {row: _is_label(*row, argument, has_columns) and (has_columns or not read) for row in set(rows)}
    for number, (text, stated) in zip(cells.index[failed], rows, strict=True):
        if not labels[text, stated]:
            fault = faults[text] + f' If it is only a label, give --ignore "{column}".' * (not read)
            if argument == "aqueous" and recognise(text) in SOLUTES:
                fault = f"names {text}, but no amount of it is given. Add a column of amounts, or write {text}=0.2."
            sheet.problems.setdefault(number, f"row {number}, column {column!r}: {fault}")
    if labels and all(labels.values()) and not read:
        sheet.recast(column, "label")
    else:
        unit = share_name(sheet.headings[column].share)
        sheet.read_as[column] = f"the {argument.replace('aqueous', 'solution')}" + f" in {unit}" * bool(unit)


def _is_label(text: str, stated: str, argument: str, has_columns: bool) -> bool:
    if argument == "promoter" or SPREADSHEET_ERROR.fullmatch(text) or "=" in text:
        return False
    named = gases_named(text) if argument == "gas" else solutes_named(text)
    if argument == "gas" and has_columns and re.search(r"(?i)\b(?:low|no|without|free|lean)\b", text):
        named = set()  # "Low CO2 case"
    if not stated:  # columns that say zero
        return argument == "aqueous" and has_columns and not named and text.lower() not in ("yes", "true")
    fits = named - {ANY} <= species_of(stated)
    formula = argument == "gas" and re.fullmatch(r"(?:[inc]-)?(?:[A-Z][a-z]?\d*){2,}", text)
    return fits and (has_columns or not (formula or re.search(r"\d ?(?:%|wt|mol|vol)", text)))


def _named_compounds(sheet: Sheet) -> pd.Series:
    """The system as NIST's database names it, "CH4 + H2O in Hydrate + ...", in a column or the title."""
    above = (cell for remark in sheet.remarks for cell in remark.cells)
    texts = pd.Series(next((cell for cell in above if is_system(cell)), ""), sheet.cells.index)
    for column in sheet.columns("compounds"):
        texts, sheet.read_as[column] = sheet.cells[column], "the system"
    names = {text: re.split(r"\s*\+\s*", text.split(" in ")[0]) for text in texts.unique()}
    water = ("H2O", "water", *BLANKS)
    return texts.map({text: tuple(nist_species(sheet, n) for n in names[text] if n not in water) for text in names})


def is_system(text: str) -> bool:
    return "H2O" in text.partition(" in Hydrate")[0] and " in Hydrate" in text


def _use_named(sheet: Sheet, named: pd.Series, result: dict[str, pd.Series]) -> None:
    """A lone named gas is the gas. Any other named compound must have an amount, or it would be ignored."""
    in_columns = {name for heading in sheet.headings.values() for name in heading.species}
    for compounds, rows in named.groupby(named).groups.items():
        assert isinstance(compounds, tuple)
        gases = [name for name in compounds if name not in SOLUTES]
        if len(gases) == 1 and gases[0] in GASES:
            result["gas"].loc[rows] = result["gas"].loc[rows].replace("", f"{gases[0]}=1")
        for name in sorted(set(compounds) - in_columns):
            stated = result["gas"].loc[rows] + ";" + result["aqueous"].loc[rows] + ";" + result["promoter"].loc[rows]
            absent = stated.index[~stated.str.contains(rf"(?:^|;){re.escape(name)}(?:=|$)")]
            message = f"names {name}, but no amount of it is given. Add a column for it, or --gas or --aqueous."
            sheet.blame(sheet.cells.index.isin(absent), "Compounds", message)
