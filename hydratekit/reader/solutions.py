"""The solution of each row, from a column for each solute, or from a column of names beside one of amounts."""

import re

import numpy as np
import pandas as pd

from hydratelib.composition.names import canonical, own_names, parse_composition
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import ORGANICS, SALTS, molar_mass

from .amounts import Part, mass_fractions
from .cells import as_text, blank, holds_something, parts_of, rejecter
from .column import Column, Role
from .gases import one_a_species
from .ledger import remedy
from .numbers import BLANKS
from .page import Page
from .phrases import is_pure_water
from .units import share_name
from .vocabulary import words


def solute_columns(page: Page) -> pd.Series | None:
    columns = page.having(Role.SOLUTE, Role.SALINITY)
    pairs = [column for column in page.having(Role.AMOUNT) if column.named_in]
    if not columns and not pairs:
        return None
    parts, spare = one_a_species(page, columns, ("mass", ""))
    for column in pairs:
        parts += _named(page, column, next(other for other in page.columns if other.name == column.named_in))
    for column in columns:
        (species,), texts = column.species, page.texts(column)
        if column.share.scale is None:
            if (bare := texts.str.fullmatch(r"[\d.,]+") & holds_something(page, column)).any():
                message = f"has no unit, such as wt % or vol %. {remedy(column.name, f'{species} (UNIT)')}"
                raise page.refusal(column, message, bare)
        elif not column.share.basis and column.name in page.ledger.used:
            page.ledger.used[column.name] += " by mass"
    label = ", ".join(column.name for column in [*columns, *pairs])
    w = mass_fractions(parts, rejecter(page, label)) if parts else {}
    for part in spare:
        _check_spare(page, part, parts, w, label)
    check_water(page, w)
    _check_shares(page, columns, w)
    _doubt_units(page, columns, parts, w)
    return as_text(page, w, label)


def _doubt_units(page: Page, columns: list[Column], parts: list[Part], w: dict[str, Array]) -> None:
    for column in columns:
        tiny = column.share.name == "%" and 0 < page.rough(column).max() < 1
        if column.species[0] in (*ORGANICS, *own_names("aqueous")) and tiny and not column.given:
            form = f'--column "{column.name}={column.species[0]} (UNIT)"'
            text = f"there is less than 1 % in {column.name!r}, which may be fractions"
            page.ledger.doubt(f"{text}. State its unit: {form}")
    bases = {part.share.basis or "mass" for part in parts if part.values.any()}
    if (len(bases) > 1 or "seawater" in w) and not (columns and all(column.given for column in columns)):
        several = np.sum([amount > 0 for amount in w.values()], axis=0) > 1
        text = "the solutes are given in several ways, and each is taken as a share of the final solution"
        page.ledger.doubt(f'{text}. Confirm each with --column "HEADING=SPECIES (UNIT)"', page.rows(several))


def _named(page: Page, column: Column, names: Column) -> list[Part]:
    """Amounts of the solute that another column names."""
    parts = parts_of(page, column, "")
    some = sum((part.values for part in parts if not part.kind), np.zeros(len(page.cells))) > 0
    empty = page.cells[column.name].str.lower().isin(BLANKS)
    dosed = set(page.cells[names.name][some | empty])  # beside a zero may stand any label, such as "Base case"

    def species(text: str) -> str:
        return str(canonical(text, "aqueous")) if text in dosed and not is_pure_water(text) else ""

    solute = page.convert(names, species, "").to_numpy()
    page.reject((solute == "") & some, names.name, f"names no solute, though {column.name!r} gives an amount. Name it.")
    page.reject(
        (solute != "") & empty, column.name, f"is empty, though {names.name!r} names a solute. Give its amount."
    )
    if any(part.share.scale is None and part.values.any() for part in parts):
        raise page.refusal(column, f"has no unit, such as wt % or vol %. {remedy(column.name, 'concentration (UNIT)')}")
    page.ledger.used[names.name] = "the solute"
    page.ledger.used[column.name] = f"its amount in {share_name(column.share) or 'the unit of each cell'}"
    rows = {canonical(name, "aqueous"): solute == name for name in sorted(set(solute) - {""})}
    return [part._replace(species=name, values=np.where(rows[name], part.values, 0)) for name in rows for part in parts]


def _check_shares(page: Page, columns: list[Column], w: dict[str, Array]) -> None:
    """Beside other solutes, a salinity may be their sum, and a share "in water" may leave them out."""
    for column in columns:
        (species,), name = column.species, " ".join(words(column.heading))
        is_sum = species == "seawater" and "sea" not in name
        if not column.given and species in w and (is_sum or re.search(r"in (?:\w+ )?(?:water|brine)(?! phase)", name)):
            others = sum(amount for other, amount in w.items() if other != species and (other in SALTS or not is_sum))
            why = "may be the sum of the salts" if is_sum else "may be a share of only a part of the solution"
            page.reject((w[species] > 0) & (others > 0), column.name, f"{why}. {remedy(column.name)}")


def _check_spare(page: Page, spare: Part, parts: list[Part], w: dict[str, Array], label: str) -> None:
    """A solute that is given twice, say by mass and by mole, must be the same amount."""
    others = [part for part in parts if part.species != spare.species]
    again = mass_fractions([*others, spare], lambda rows, message: None)[spare.species]
    differs = (spare.values > 0) & ~np.isclose(again, w[spare.species], rtol=0.05, atol=2e-3) & (not spare.kind)
    page.reject(differs, label, f"the two amounts of {spare.species} disagree. Pass one over with --ignore.")


def check_blanks(page: Page, solution: pd.Series) -> None:
    """A blank is none. But a series whose solution stands only in its first row has lost its merged cells."""
    columns = [c for c in page.having(Role.SOLUTE, Role.SALINITY, Role.NAMES, Role.AQUEOUS) if c.name != "aqueous"]
    dosed = (solution != "").to_numpy()
    if not columns or not dosed.any() or dosed.all() or all(column.given for column in columns):
        return
    cells, first = page.cells[[column.name for column in columns]], columns[0]
    empty = (cells == "").all(axis=1).to_numpy() & ~dosed
    if not empty[0] and empty.sum() > 1 and np.append(empty[1:], False)[dosed].all():
        message = "is filled only in the first row of a series. Fill in every row, with 0 where there is none."
        raise page.refusal(first, message, empty)
    if page.having(Role.SOLUTE, Role.SALINITY):
        empty = np.all([blank(page, column) for column in columns], axis=0) & ~dosed
    if rows := [row for row in page.rows(empty) if row not in page.ledger.problems]:
        text = f"there is no amount of any solute in {name_rows(rows)}: taken as pure water"
        page.ledger.doubt(f"{text}. Write 0 where there is none", rows)


def check_repeats(page: Page, option: str) -> None:
    """A column of amounts that names no solute, such as w, may only repeat one that --aqueous gives."""
    w = parse_composition(option, "aqueous")
    for column in (column for column in page.having(Role.AMOUNT) if not column.named_in):
        values = page.rough(column)[~blank(page, column)]
        scale = 0.01 if column.share.scale in (None, 1) and values.max(initial=0) > 1 else column.share.scale or 1
        for name in w:
            part = Part(name, column.share._replace(scale=scale), values)
            again = mass_fractions([part], lambda rows, message: None).get(name, values)
            if any(np.allclose(again, amount, rtol=5e-3) for amount in (w[name], sum(w.values()))):
                page.ledger.used[column.name] = "a check of --aqueous"


def check_water(page: Page, w: dict[str, Array]) -> None:
    """Where a column gives the water of the solution, it and the solutes must make up the whole."""
    for column in page.having(Role.WATER):
        share = column.share
        if column.name in page.ledger.used or share.name not in ("%", "fraction") or (not w and share.basis != "mass"):
            continue
        water = page.rough(column) * (share.scale or 1)
        rest = 1 - sum(w.values(), np.zeros(len(water)))
        if share.basis == "mole":
            rest = rest / (rest + molar_mass("H2O") * sum(amount / molar_mass(name) for name, amount in w.items()))
        tolerance = 0.08 if share.basis == "volume" else 0.011
        if (short := (water > 0.05) & (rest - water > tolerance)).any():
            if not w and (unnamed := page.having(Role.AMOUNT)):
                message = f"names no solute, and {column.name!r} leaves room for one. {remedy(unnamed[0].name)}"
                raise page.refusal(unnamed[0], message)
            message = f'leaves a part of the solution unnamed. Add its column, or give --ignore "{column.name}".'
            raise page.refusal(column, message, short)
        if (over := water - rest > tolerance).any() and w:
            message = f'and the solutes make more than the whole. Correct them, or give --ignore "{column.name}".'
            raise InputError(f"row {page.rows(over)[0]}, column {column.name!r} {message}")
        if w:
            page.ledger.used[column.name] = "the rest of the solution"
