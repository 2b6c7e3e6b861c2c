"""The solution of each row, from a column for each solute, or from a column of names beside one of amounts."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import GASES, ORGANICS, SALTS, SOLUTES, canonical, molar_mass, recognise

from .amounts import Part, mass_fractions
from .conditions import mend
from .gases import as_text, one_a_species
from .header import Heading
from .names import solutes_named
from .numbers import BLANKS, MISSING, is_number
from .phrases import is_pure_water
from .sheet import Sheet
from .units import Share, share_name, share_of, words


def find_names(sheet: Sheet) -> None:
    """Cells that name solutes explain a heading: "Glycol" beside "Glycol (wt %)", or "Salt" beside "Salinity (ppm)"."""
    given = {name for column in sheet.columns("solute") for name in sheet.headings[column].species}
    for column in sheet.columns("stranger", "aqueous"):
        named = {recognise(text[:40]) for text in sheet.distinct(column)[:1000] if not is_pure_water(text)}
        if not named or not named <= set(SOLUTES) - given:
            continue
        if sheet.headings[column].role == "stranger":
            sheet.recast(column, "aqueous")
        own = {*words(column), "inh", "dose", "dosage", "loading"}
        for other in sheet.columns("stranger", "aqueous", "solute"):
            lacking = named <= set(SALTS) and not sheet.columns("amount")
            known = own | {"salinity"} if lacking else own
            share = share_of([word for word in words(other) if word not in known])
            if share and share.scale and other != column and other not in sheet.said:
                sheet.headings[other] = Heading("amount", share=share)


def sort_columns(sheet: Sheet, strict: bool) -> dict[str, str]:
    """Tell names from amounts by their cells. Returns, for each column of amounts, the one that names the solute."""
    for column in sheet.columns("aqueous"):
        texts = sheet.distinct(column)
        numbers = [text for text in texts if is_number(text) and not solutes_named(text) and not is_pure_water(text)]
        if sheet.headings[column].loose and texts and all(recognise(text[:40]) in GASES for text in texts[:100]):
            sheet.recast(column)  # "Chemical: methane"
        elif numbers and (any(sheet.headings[column].share) or not sheet.columns("solute")):
            sheet.recast(column, "amount")
    for column in sheet.columns("solute"):  # practical salinity has no unit, and no brine holds 28 to 42 % of sea salt
        heading = sheet.headings[column]
        if heading.species == ("seawater",) and not any(heading.share) and 28 <= sheet.numbers(column).max() <= 42:
            sheet.headings[column] = replace(heading, share=Share("", 1e-3, "‰"))
    order, pairs = list(sheet.headings), {}

    def names_solutes(column: str) -> bool:
        texts = sheet.distinct(column)[:1000]
        named = any(recognise(text) in SOLUTES for text in texts if len(text) < 40)
        heading = sheet.headings[column]
        bare = heading.role == "aqueous" and not any(map(is_number, texts)) and not any("=" in text for text in texts)
        return (named or bare) and (heading.role == "aqueous" or column not in sheet.said)

    amounts = sheet.columns("amount")
    free = [column for column in sheet.columns("aqueous", "") if names_solutes(column)] if amounts else []
    for column in sorted(amounts, key=lambda column: not sheet.headings[column].share.basis):
        if free:
            gaps = {name: order.index(column) - order.index(name) for name in free}
            pairs[column] = min(free, key=lambda name: (name not in column, abs(gaps[name]), gaps[name] < 0))
            free.remove(pairs[column])
            sheet.recast(pairs[column], "names")
    for column in sheet.columns("aqueous"):
        if sheet.headings[column].loose and not strict:
            sheet.recast(column)
    return pairs


def solute_columns(sheet: Sheet, pairs: dict[str, str]) -> pd.Series | None:
    columns = sheet.columns("solute")
    if not columns and not pairs:
        return None
    parts, spare = one_a_species(sheet, columns, ("mass", ""))
    for column, names in pairs.items():
        parts += _named(sheet, column, names)
    for column in columns:
        (species,), texts = sheet.headings[column].species, sheet.texts(column)
        if sheet.headings[column].share.scale is None:
            if (bare := texts.str.fullmatch(r"[\d.,]+") & sheet.holds_something(column)).any():
                message = f"has no unit, such as wt % or vol %. {mend(column, f'{species} (UNIT)')}"
                raise sheet.refuse(column, message, bare.idxmax())
        elif not sheet.headings[column].share.basis and column in sheet.read_as:
            sheet.read_as[column] += " by mass"
    label = ", ".join([*columns, *pairs])
    w = mass_fractions(parts, sheet.blamer(label)) if parts else {}
    for part in spare:
        _check_spare(sheet, part, parts, w, label)
    for column in columns:
        (species,), most = sheet.headings[column].species, sheet.numbers(column).max()
        if species in ORGANICS and sheet.headings[column].share.name == "%" and 0 < most < 1:
            sheet.notes.append(f"has less than 1 % in {column!r}. If those are fractions, say so in the heading.")
    check_water(sheet, w)
    _check_shares(sheet, columns, w)
    if len({part.share.basis or "mass" for part in parts if part.values.any()}) > 1 or (len(w) > 1 and "seawater" in w):
        sheet.notes.append("gives its solutes in several ways. Each is taken as a share of the final solution.")
    return as_text(sheet, w, label)


def _named(sheet: Sheet, column: str, names: str) -> list[Part]:
    """Amounts of the solute that another column names."""
    parts = sheet.parts(column, "")
    some = sum(part.values * (not part.kind) for part in parts) > 0
    empty = sheet.cells[column].str.lower().isin(BLANKS)
    dosed = set(sheet.cells[names][some | empty])  # beside a zero may stand any label, such as "Base case"

    def species(text: str) -> str:
        return canonical(text, "aqueous") if text in dosed and not is_pure_water(text) else ""

    solute = sheet.convert(names, species, "").to_numpy()
    sheet.blame((solute == "") & some, names, f"names no solute, though {column!r} gives an amount. Name it.")
    sheet.blame((solute != "") & empty, column, f"is empty, though {names!r} names a solute. Give its amount.")
    if any(part.share.scale is None and part.values.any() for part in parts):
        raise sheet.refuse(column, f"has no unit, such as wt % or vol %. {mend(column, 'concentration (UNIT)')}")
    sheet.read_as[names] = "the solute"
    sheet.read_as[column] = f"its amount in {share_name(sheet.headings[column].share) or 'the unit of each cell'}"
    return [
        part._replace(species=name, values=part.values * (solute == name))
        for name in sorted(set(solute) - {""})
        for part in parts
    ]


def _check_shares(sheet: Sheet, columns: list[str], w: dict[str, Array]) -> None:
    """Beside other solutes, a salinity may be their sum, and a share "in water" may leave them out."""
    for column in columns:
        (species,), name = sheet.headings[column].species, " ".join(words(column))
        is_sum = species == "seawater" and "sea" not in name
        if (
            column not in sheet.said
            and species in w
            and (is_sum or re.search(r"in (?:\w+ )?(?:water|brine)(?! phase)", name))
        ):
            others = sum(amount for other, amount in w.items() if other != species and (other in SALTS or not is_sum))
            why = "may be the sum of the salts" if is_sum else "may be a share of only a part of the solution"
            sheet.blame((w[species] > 0) & (others > 0), column, f"{why}. {mend(column)}")


def _check_spare(sheet: Sheet, spare: Part, parts: list[Part], w: dict[str, Array], label: str) -> None:
    """A solute that is given twice, say by mass and by mole, must be the same amount."""
    others = [part for part in parts if part.species != spare.species]
    again = mass_fractions([*others, spare], lambda rows, message: None)[spare.species]
    differs = (spare.values > 0) & ~np.isclose(again, w[spare.species], rtol=0.05, atol=2e-3) & (not spare.kind)
    sheet.blame(differs, label, f"the two amounts of {spare.species} disagree. Pass one over with --ignore.")


def check_blanks(sheet: Sheet, solution: pd.Series) -> None:
    """A blank is none. But a series whose solution stands only in its first row has lost its merged cells."""
    columns = [name for name in sheet.columns("solute", "names", "aqueous") if name != "aqueous"]
    cells, dosed = sheet.cells[columns], (solution != "").to_numpy()
    if not columns or not dosed.any() or dosed.all():
        return
    blank = cells.apply(lambda texts: texts.str.lower().isin(BLANKS)).all(axis=1) & ~dosed
    empty = (cells == "").all(axis=1).to_numpy() & ~dosed
    if not empty[0] and empty.sum() > 1 and np.append(empty[1:], False)[dosed].all():
        message = "is filled only in the first row of a series. Fill in every row, with 0 where there is none."
        raise sheet.refuse(columns[0], message, sheet.cells.index[empty][0])
    if columns == sheet.columns("solute")[:1]:
        missing = cells[columns[0]].str.lower().isin(MISSING) & blank
        sheet.blame(missing, columns[0], "may mean none, or not known. Write 0 where there is none.")
    unsaid = blank if sheet.columns("solute") else empty
    if len(rows := sheet.cells.index[unsaid].difference(list(sheet.problems))):
        sheet.notes.append(f"has no amount of any solute in {name_rows(rows)}: taken as pure water.")


def check_water(sheet: Sheet, w: dict[str, Array]) -> None:
    """Where a column gives the water of the solution, it and the solutes must make up the whole."""
    for column in sheet.columns("water"):
        share = sheet.headings[column].share
        if column in sheet.read_as or share.name not in ("%", "fraction") or (not w and share.basis != "mass"):
            continue
        water = sheet.numbers(column).to_numpy() * (share.scale or 1)
        rest = 1 - sum(w.values(), np.zeros(len(water)))
        if share.basis == "mole":
            rest = rest / (rest + molar_mass("H2O") * sum(amount / molar_mass(name) for name, amount in w.items()))
        if (short := (water > 0.05) & (rest - water > (0.08 if share.basis == "volume" else 0.011))).any():
            for other in sheet.columns("amount") if not w else ():
                raise sheet.refuse(other, f"names no solute, and {column!r} leaves room for one. {mend(other)}")
            message = f'leaves a part of the solution unnamed. Add its column, or give --ignore "{column}".'
            raise sheet.refuse(column, message, sheet.cells.index[short][0])
        if (over := water - rest > (0.08 if share.basis == "volume" else 0.011)).any() and w:
            message = f'and the solutes make more than the whole. Correct them, or give --ignore "{column}".'
            raise InputError(f"row {sheet.cells.index[over][0]}, column {column!r} {message}")
        if w:
            sheet.read_as[column] = "the rest of the solution"
