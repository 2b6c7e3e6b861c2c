"""Exports of NIST's clathrate database: a system such as "CH4 + H2O in Hydrate + ...", in the title or a column."""

import re

import pandas as pd

from hydratelib.composition.names import recognise
from hydratelib.core.species import GASES, SOLUTES

from ..column import Role
from ..numbers import BLANKS
from ..page import Page

SEVERAL_ISOMERS = ("C4", "C5", "propylene")  # what a bare formula would be taken for


def _is_system(text: str) -> bool:
    return " in Hydrate" in text and "H2O" in text.partition(" in Hydrate")[0]


def is_export(page: Page) -> bool:
    return bool(page.having(Role.COMPOUNDS)) or any(_is_system(cell) for each in page.remarks for cell in each.cells)


def species(page: Page, formula: str) -> str:
    """A formula, or the isomer that the block above the table names, as in "2-methylpropane(C4H10)"."""
    above = [cell for remark in page.remarks for cell in remark.cells]
    isomers = [cell.removesuffix(f"({formula})") for cell in above if cell.endswith(f"({formula})")]
    if len(isomers) == 1 and (found := recognise(isomers[0])):
        return found
    found = recognise(formula)
    return found if found and found not in SEVERAL_ISOMERS else formula


def _compounds(page: Page) -> pd.Series:
    """Those of each row, but for water."""
    above = (cell for remark in page.remarks for cell in remark.cells)
    texts = pd.Series(next(filter(_is_system, above), ""), page.cells.index)
    for column in page.having(Role.COMPOUNDS):
        texts, page.ledger.used[column.name] = page.cells[column.name], "the system"
    names = {text: re.split(r"\s*\+\s*", text.split(" in ")[0]) for text in texts.unique()}
    water = ("H2O", "water", *BLANKS)
    return texts.map({text: tuple(species(page, name) for name in names[text] if name not in water) for text in names})


def use_system(page: Page, result: dict[str, pd.Series]) -> None:
    """A lone named gas is the gas. Any other named compound must have an amount, or it would be ignored."""
    named, in_columns = _compounds(page), {name for column in page.columns for name in column.species}
    for compounds, rows in named.groupby(named).groups.items():
        assert isinstance(compounds, tuple)
        gases = [name for name in compounds if name not in SOLUTES]
        if len(gases) == 1 and gases[0] in GASES:
            result["gas"].loc[rows] = result["gas"].loc[rows].replace("", f"{gases[0]}=1")
        for name in sorted(set(compounds) - in_columns):
            stated = result["gas"].loc[rows] + ";" + result["aqueous"].loc[rows] + ";" + result["promoter"].loc[rows]
            absent = stated.index[~stated.str.contains(rf"(?:^|;){re.escape(name)}(?:=|$)")]
            message = f"names {name}, but no amount of it is given. Add a column for it, or --gas or --aqueous."
            page.ledger.reject(absent, "Compounds", message)
