"""What the reader did not use must not matter: the other columns, and the rows that are no data."""

import re

import pandas as pd

from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import COMPONENTS, UnknownSpecies, recognise, unmodelled

from .composition import is_system, species_of
from .conditions import mend
from .layout import Remark
from .names import ANY, BY_MASS, gases_named, may_name_solute, solutes_named, states_solution
from .numbers import is_number
from .overrides import Overrides
from .phrases import is_pure_water
from .sheet import Sheet
from .units import UNITS, is_unit, share_unit, unit_key, words

_CITATIONS = {"title", "citation", "reference", "references", "source", "authors", "doi", "via", "journal", "url"}
_GAUGE = re.compile(r"(?i)\b(?:are|is|as|in|pressures?:?) gauge\b|\bgauge pressures?\b|\(gauge\)")


def check_strangers(sheet: Sheet) -> None:
    """A column that may be part of the gas or the solution, and that holds something, stops the run."""
    for column in sheet.columns("stranger"):
        _stop(sheet, column)


def _stop(sheet: Sheet, column: str) -> None:
    numbers = any(map(is_number, sheet.distinct(column)))
    if not (used := sheet.holds_something(column)).any() or not (numbers or solutes_named(column)):
        return
    if name := next(
        (name for word in [*column.split("("), *re.split(r"[\W_]", column)] if (name := unmodelled(word))), None
    ):
        why = str(UnknownSpecies("aqueous", name)).removeprefix("aqueous: ")
        raise sheet.refuse(column, f'{why} To go on without it, give --ignore "{column}".', used.idxmax())
    example = "H2S (ppm)" if gases_named(column) else "MEG (wt %)"
    if re.search(r"(?i)tds|solids|sal|brine|chlor|conduct", column):
        example = "NaCl (mg/L)" if "mg" in column.lower() else "NaCl (wt %)"
    why = "may be a component that is not known, or is in a unit that is not."
    raise sheet.refuse(column, f"{why} {mend(column, example)}", used.idxmax())


def check_columns(sheet: Sheet, values: dict[str, pd.Series], given: dict[str, str | None]) -> None:
    """Headings that hint at a composition which the file does not state, and cells that name one."""
    has_gas = bool(sheet.columns("gas", "component", "ratio", "compounds"))
    has_solution = bool(sheet.columns("aqueous", "solute", "names", "compounds")) or given["aqueous"] is not None
    for column in sheet.columns("amount"):  # x may be a distance
        if column not in sheet.read_as and not (len(column) < 3 and sheet.numbers(column).max() > 1):
            _stop(sheet, column)
    for column in sheet.columns(*["aqueous?"] * (not has_solution), *["gas?"] * (not has_gas)):
        if sheet.headings[column].role == "aqueous?" or not gases_named(column) <= _all(values["gas"]):
            _stop(sheet, column)
    stated = _all(values["aqueous"]) | _all(values["promoter"])
    names = list(sheet.headings)
    for column in sheet.columns("", "unit"):
        if column in sheet.said or column in sheet.units.values() or set(words(column)) & _CITATIONS:
            continue
        texts = [text for text in sheet.distinct(column) if not text.replace(".", "").isdecimal()]
        for text in texts if may_name_solute("\n".join(texts)) else ():
            named = solutes_named(text) - stated - ({ANY} if has_solution else set())
            if named and states_solution(text) and (not has_solution or len(text) < 25) and given["aqueous"] is None:
                raise _names(sheet, column, text, "a solute", "aqueous")
        gases = [] if has_gas else [text for text in texts[:1000] if _is_gas(text) and gases_named(text)]
        for text in gases:
            if gases_named(text) != (species_of(given["gas"]) if given["gas"] else gases_named(gases[0])):
                raise _names(sheet, column, text, "another gas", "gas")
        before = sheet.headings[names[names.index(column) - 1]]
        if sheet.headings[column].role == "unit" and (
            before.role or len(words(column)) > 1 or "basis" in words(column)
        ):
            for text in texts[:1000]:
                if (is_unit(text) and len(text) > 1) or text.lower() == "gauge":
                    _check_unit(sheet, column, text)


def _check_unit(sheet: Sheet, column: str, text: str) -> None:
    """A column of units that stands apart from its numbers may only repeat what their headings say."""
    share, key = share_unit(text), unit_key(text)
    amounts = [sheet.headings[name].share.basis or "mole" for name in sheet.columns("component")]
    amounts += [sheet.headings[name].share.basis or "mass" for name in sheet.columns("solute", "amount")]
    if share and share.basis and (not amounts or share.basis in amounts):
        return
    if (share and not share.basis) or key in [sheet.headings[name].unit for name in sheet.columns("T", "p")]:
        return
    row = (sheet.cells[column] == text).idxmax()
    message = f'says {text!r}, and the headings do not. Put the unit in the headings, or give --ignore "{column}".'
    raise sheet.refuse(column, message, row)


def _is_gas(text: str) -> bool:
    """Whether a cell is nothing but gases and their amounts."""
    names = [name for name in re.split(r"[+;,/=]|\b[\d.]+\b ?(?:mol|vol|wt)? ?%?", text[:200]) if name.strip()]
    return bool(names) and all(recognise(name) in COMPONENTS for name in names)


def _names(sheet: Sheet, column: str, text: str, what: str, argument: str) -> InputError:
    row = (sheet.cells[column] == text).idxmax()
    return sheet.refuse(column, f"{text!r:.60} names {what}, which would be left out. {mend(column, argument)}", row)


def _all(compositions: pd.Series) -> set[str]:
    return species_of(";".join(compositions.unique()))


def check_remarks(
    sheet: Sheet, values: dict[str, pd.Series], given: dict[str, str | None], overrides: Overrides, tab: str
) -> None:
    """A title, a footnote or the name of the sheet may say what the columns do not."""
    has_solution = bool(sheet.columns("aqueous", "solute", "names"))
    has_gas = bool(sheet.columns("gas", "component", "ratio", "compounds"))
    stated = {name for heading in sheet.headings.values() for name in heading.species}
    stated |= _all(values["promoter"]) | ({ANY, *_all(values["aqueous"])} if has_solution else set())
    nist = sheet.columns("compounds") or any(is_system(cell) for remark in sheet.remarks for cell in remark.cells)
    bad = [] if has_solution else sheet.cells.index.intersection(list(sheet.problems))[:1000]
    numeric = sheet.cells[[*sheet.columns("T", "p"), *(name for name in sheet.cells if name.startswith("column "))]]
    remarks = [Remark(0, [tab]), *sheet.remarks, *(Remark(row, list(numeric.loc[row]), True) for row in bad)]
    for remark in remarks:
        text, name = remark.text, f"row {remark.row}" if remark.row else f"sheet {tab}"
        if not text or overrides.said(name, text, *filter(None, remark.cells[:1])) is not None:
            continue

        def refuse(why: str, text: str = text, name: str = name) -> InputError:
            return InputError(f'{name}: {text!r:.80} {why}, or give --ignore "{name}".')

        named = solutes_named(text) - stated if not nist else set()
        if remark.between:
            pure = given["aqueous"] and not has_solution and is_pure_water(text.strip("#: "))
            if pure or (named and (states_solution(text) or not text.startswith("#"))):
                raise refuse("names a solution for the rows under it. Put that in a column 'aqueous', split the file")
            if not has_gas and gases_named(text) - _all(values["gas"]):
                raise refuse("names a gas for the rows under it. Put that in a column 'gas', split the file")
            if _other_unit(sheet, remark):
                raise refuse("may be a new header, or a change of unit. Give the rows under it a full header")
        elif named and states_solution(text) and given["aqueous"] is None:
            raise refuse("names a solute that no column gives. State it with --aqueous or in a column")
        if BY_MASS.search(text) and not solutes_named(text) and not re.search(r"(?i)solution|aqueous|mol", text):
            if any(
                not sheet.headings[c].share.basis and not sheet.headings[c].share.trace
                for c in sheet.columns("component")
            ):
                raise refuse('may mean that the gas is by mass. Say so in each heading, as in "CH4 (wt %)"')
        if re.search(r"(?i)\b(?:vol\w*|mol\w*)[ .-]*(?:%|per ?cent)|by vol|v/v", text) and not gases_named(text):
            if any(sheet.headings[c].share == share_unit("%") for c in sheet.columns("solute", "amount")):
                raise refuse('may mean that the solutes are not by mass. Say so in each heading, as in "MEG (vol %)"')
        if _GAUGE.search(text) and any(_may_be_gauge(sheet.headings[column].unit) for column in sheet.columns("p")):
            raise refuse('may mean that the pressures are gauge. Say so in the heading, as in "p (barg)"')


def _may_be_gauge(unit: str) -> bool:
    return unit + "g" in UNITS["p"]


def _other_unit(sheet: Sheet, remark: Remark) -> bool:
    """Whether a row between the data names a unit that its columns do not have."""
    own = [UNITS[role].get(sheet.headings[column].unit) for role in ("T", "p") for column in sheet.columns(role)]
    shares = [sheet.headings[column].share for column in sheet.columns("component", "solute", "amount")]
    for cell in remark.cells:
        marked = re.findall(r"[(\[]([^()[\]]{1,20})[)\]]|(?:\bin |/|\bto |: ?)(°? ?[^\s,;]+)", cell[:300])
        for text in [cell.lstrip("#"), *(a or b for a, b in marked)]:
            key, share = unit_key(text[:40]), share_unit(text[:40])
            unit = UNITS["p"].get(key) or UNITS["T"].get(key)
            if (key == "psi" or (unit and unit not in own)) and (len(key) > 1 or text != text.lower()):
                return True
            if shares and share and share.basis and share.name != "fraction" and share.scale and share not in shares:
                return True
    return False


def account(sheet: Sheet) -> str:
    """How the columns were read, and which columns and rows were passed over."""
    read_as = sheet.read_as | {
        units: f"the unit of {column!r}" for column, units in sheet.units.items() if column in sheet.read_as
    }
    used = [f"{name!r} as {read_as[name]}" for name in sheet.cells if name in read_as]
    others = [repr(name) for name in sheet.cells if name not in read_as]
    if rows := sorted({remark.row for remark in sheet.remarks} - set(sheet.cells.index)):
        others.append(name_rows(rows))
    return f"read {'; '.join(used)}. Passed over: {', '.join(others) or 'nothing'}."
