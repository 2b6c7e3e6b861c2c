"""Columns of amounts, and rows that are no points."""

import numpy as np
import pandas as pd

from hydratekit.joint.rows import format_composition
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError

from .amounts import Part, Reject
from .column import Column, Role
from .numbers import BLANKS, amount
from .page import Page
from .units import Share
from .vocabulary import WORDS, words


def rejecter(page: Page, name: str) -> Reject:
    return lambda rows, message: page.reject(rows, name, message)


def blank(page: Page, column: Column) -> Array:
    return page.where(column, lambda text: text.lower() in BLANKS)


def holds_something(page: Page, column: Column) -> Array:
    """The rows in which a column has more than a blank, a zero or a limit of detection."""

    def something(text: str) -> bool:
        try:
            found = amount(text, Share(), ".")
        except InputError:
            return text.lower() not in (*BLANKS, "no", "false")
        return found.kind == "balance" or (found.value > 0 and not found.kind)

    return page.where(column, something)


def parts_of(page: Page, column: Column, species: str, share: Share | None = None) -> list[Part]:
    """A column of amounts, a part for each unit in it. A blank is zero."""
    unit = column.share if share is None else share
    places, amounts = page.parse(column, lambda text: amount(text, unit, page.marks), None)
    parts = []
    for own, kind in dict.fromkeys((item.share, item.kind) for item in amounts if item) or [(unit, "")]:
        values = np.zeros(len(amounts))
        for place, item in enumerate(amounts):
            if item and (item.share, item.kind) == (own, kind):
                values[place] = 1.0 if kind == "balance" else item.value
        parts.append(Part(species, own, values[places], kind))
    return parts


def as_text(page: Page, shares: dict[str, Array], label: str) -> pd.Series:
    """The clean form of each row, written once for each distinct one."""
    if not shares:
        return pd.Series("", page.cells.index, name=label, dtype=object)
    rows, places = np.unique(np.column_stack(list(shares.values())), axis=0, return_inverse=True)
    texts = np.array([format_composition(dict(zip(shares, row, strict=True))) for row in rows.tolist()], object)
    return pd.Series(texts[places.ravel()], page.cells.index, name=label, dtype=object)


def reject_cut_off(page: Page) -> None:
    """A row may leave out its last cells, but not the file's last row before an inhibitor that all others have."""
    for column in page.having(Role.SOLUTE, Role.SALINITY, Role.AQUEOUS, Role.AMOUNT, Role.PROMOTER):
        short = page.facts["lengths"] <= column.place
        only_last = short[-1] and short.sum() == 1 and len(short) > 2
        if page.delimiter and only_last and holds_something(page, column)[~short].all():
            page.reject(short, column.name, "the row ends before this column. Complete it, with 0 if there is none.")


def reject_statistics(page: Page) -> None:
    """Sums and spreads at the foot of a table are no points. A stream that is only named Total is one."""
    measures, count = [page.rough(column) for column in page.having(Role.T, Role.P, Role.SEABED)], len(page.cells)
    for column in page.having(Role.OTHER, Role.STATION):
        for at in range(max(count - 8, 0), count):
            label = page.cells[column.name].iloc[at]
            adds_up = at > 1 and any(np.isclose(values[:at].sum(), values[at], 1e-3) for values in measures)
            if words(label) in WORDS["spread"] or (words(label) in WORDS["sum"] and adds_up):
                message = f'{label!r} is a statistic and no point. Give --ignore "row {page.cells.index[at]}".'
                page.reject(np.arange(count) == at, column.name, message)
