"""What the reader did not use must not matter: the other columns, and the rows that are no data."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import COMPONENTS, UnknownSpecies, molar_mass, parse_composition, recognise, unmodelled

from .amounts import NEGLIGIBLE, unknown_fraction
from .composition import is_system, species_of
from .conditions import mend
from .header import classify
from .layout import Remark
from .names import ANY, BY_MASS, gases_named, is_bare_amount, may_name_solute, solutes_named, states_solution
from .numbers import is_number, is_reading
from .overrides import Overrides
from .phrases import is_pure_water
from .sheet import Sheet
from .units import UNITS, is_unit, share_unit, unit_key, words

_NOT_OF_THE_SYSTEM = re.compile(  # columns whose cells may name any substance
    r"\b(?:title|citation|ref|references?|source|paper|publication|authors?|operator|doi|via|journal|url|status)\b"
)
_FLOW = re.compile(r"(?i)(?:m?l|m[3³]|kg|t|lb|gal|bbl) ?/ ?(?:s|min|hr?|d|day)|gp[mhd]|bpd")
AIR = 0.029  # kg/mol
_DOSE = re.compile(r"(?i)[\d.,]{1,9} ?(?:wt|mass|vol|mol)?\.? ?(?:%|ppmv?) (?:of )?\w+")
_NOT_BY_MASS = re.compile(r"(?i)\b(?:vol\w*|mol\w*)[ .-]*(?:%|per ?cent)|by vol|v/v")
_GAUGE = re.compile(r"(?i)\b(?:are|is|as|in|pressures?:?) gauge\b|\bgauge pressures?\b|\(gauge\)")


@dataclass
class Stated:
    """What a table and the options say is in the vessel."""

    gases: set[str]
    solutes: set[str]  # with the promoter
    gas_in_file: bool
    solution_in_file: bool
    aqueous_option: str | None

    @classmethod
    def of(cls, sheet: Sheet, values: dict[str, pd.Series], given: dict[str, str | None]) -> "Stated":
        gases, solutes, promoters = (species_of(";".join(values[name].unique())) for name in given)
        in_file = bool(sheet.columns("aqueous", "solute", "names", "compounds"))
        with_columns = {name for column in sheet.columns("solute") for name in sheet.headings[column].species}
        solutes = promoters | ({ANY} | solutes | with_columns if in_file else set())
        has_gas = bool(sheet.columns("gas", "component", "ratio", "compounds"))
        return cls(gases, solutes, has_gas, in_file, given["aqueous"])


def check_strangers(sheet: Sheet) -> None:
    """A column that may be part of the gas or the solution, and that holds something, stops the run."""
    if [sheet.headings[column].species for column in sheet.columns("component")] == [("MCH",)]:
        sheet.recast(sheet.columns("component")[0], "stranger")  # a promoter, which takes no amount
    for column in sheet.columns("component"):
        if column.rstrip(".") in ("Co", "co") and not any(map(is_number, sheet.distinct(column))):  # a company
            sheet.recast(column)
    for column in sheet.columns("water"):
        if (texts := sheet.distinct(column)) and not any(is_number(text) or text[0] == "#" for text in texts):
            sheet.recast(column, "aqueous" * may_name_solute("\n".join(texts)))  # the kind of water
    for column in sheet.columns("stranger"):
        if not _adds_nothing(sheet, column):
            _stop(sheet, column)


def _adds_nothing(sheet: Sheet, column: str) -> bool:
    """Whether it is a sum of other columns, a mere trace beside a gas analysis, or a given solute's flow or grade."""
    unit = re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", column)
    share = share_unit(unit[1]) if unit else None
    if re.match(r"(?i)(?:total (?:salts?|inhibitors?|solutes?|dissolved)|tds)\b", column):
        terms = [sheet.numbers(other) for other in sheet.columns("solute") if sheet.headings[other].share == share]
        return bool(terms) and np.allclose(np.sum(terms, axis=0), sheet.numbers(column), rtol=0.01)
    if solutes := solutes_named(column):
        given = {name for other in sheet.columns("solute") for name in sheet.headings[other].species}
        is_prose = not any(is_number(text) or solutes_named(text) for text in sheet.distinct(column)[:1000])
        return solutes <= given and bool(_FLOW.fullmatch(unit[1]) if unit else is_prose)
    if not share or not share.scale or all(sheet.headings[other].share.trace for other in sheet.columns("component")):
        return False
    if not share.trace:
        return share.basis == "mole" and bool(re.match(r"(?i)(?:sub)?total\b|sum\b|Σ", column))
    plain = all(re.fullmatch(r"\d+(?:[.,]\d\d?)?|< ?\d(?:[.,]\d\d?)?", text) for text in sheet.distinct(column))
    if small := plain and unknown_fraction(sheet.numbers(column).max() * share.scale, share) <= NEGLIGIBLE:
        sheet.notes.append(f"has a trace in {column!r}, which is left out.")
    return small


def _stop(sheet: Sheet, column: str) -> None:
    numbers = any(map(is_number, sheet.distinct(column)))
    if not (used := sheet.holds_something(column)).any() or not (
        numbers or solutes_named(column) or unmodelled(column)
    ):
        return
    if name := next(filter(None, map(unmodelled, [*column.split("("), *re.split(r"[\W_]", column)])), None):
        why = str(UnknownSpecies("aqueous", name)).removeprefix("aqueous: ")
        raise sheet.refuse(column, f'{why} To go on without it, give --ignore "{column}".', used.idxmax())
    why = "may be a component that is not known, or is in a unit that is not."
    raise sheet.refuse(column, f"{why} {mend(column)}", used.idxmax())


def check_columns(sheet: Sheet, stated: Stated) -> None:
    """Headings that hint at a composition which is not stated, and cells that name one."""
    for column in sheet.columns("amount"):
        is_distance = column.lower() in ("x", "y") and sheet.numbers(column).abs().max() > 1
        if column not in sheet.read_as and not is_distance and not sheet.headings[column].loose:
            _stop(sheet, column)
    for column in sheet.columns("aqueous?"):
        if not stated.solution_in_file and stated.aqueous_option is None:
            _stop(sheet, column)
    for column in sheet.columns("gas?"):
        if (not stated.gas_in_file or sheet.headings[column].share.trace) and gases_named(column) - stated.gases:
            _stop(sheet, column)
    for column in sheet.columns("", "unit", "label"):
        settled = column in sheet.said or column in sheet.units.values()
        if not settled and not _NOT_OF_THE_SYSTEM.search(" ".join(words(column))):
            texts = [text for text in sheet.distinct(column) if not text.replace(".", "").isdecimal()]
            if fault := _names_more(column, texts, stated) or _gives_unit(sheet, column, texts):
                raise sheet.refuse(column, f"{fault[0]!r:.60} {fault[1]}", (sheet.cells[column] == fault[0]).idxmax())


def check_gravity(sheet: Sheet, gas: str | None) -> None:
    """A column of gas gravity must be that of the gas which an option gives."""
    for column in sheet.columns("") if gas else ():
        if re.fullmatch(r"(?:gas )?(?:sg|(?:specific )?gravity|relative density)(?: air 1)?", " ".join(words(column))):
            own = sum(y * molar_mass(name) for name, y in parse_composition(gas or "", "gas").items()) / AIR
            stated = sheet.numbers(column)
            if column not in sheet.said and (other := stated.between(0.55, 0.99) & ((stated - own).abs() > 0.03)).any():
                message = f'is not the gravity of the gas given, {own:.2f}. Give its analysis, or --ignore "{column}".'
                raise sheet.refuse(column, message, other.idxmax())


def _names_more(column: str, texts: list[str], stated: Stated) -> tuple[str, str] | None:
    """The first cell that names a solute or a gas which would be left out, and the complaint."""
    if stated.aqueous_option is None and may_name_solute("\n".join(texts)):
        for text in texts:
            is_prose = stated.solution_in_file and len(text) > 25  # as in a note on how the amounts were converted
            named = solutes_named(" ".join(_DOSE.findall(text)) if is_prose else text)
            if named - stated.solutes and (states_solution(text) or classify(text).share.scale):
                return text, f"names a solute, which would be left out. {mend(column, 'aqueous')}"
    if stated.aqueous_option is None and not stated.solution_in_file and "purity" not in words(column):
        flag = "inhibited" in words(column)
        for text in texts[:1000]:
            if is_bare_amount(text) or (flag and text.lower() in ("yes", "y", "true")):
                return text, f"hints at a solute that is not named. {mend(column)}"
    for text in texts[:1000]:
        if _adds_gas(text, stated):
            return text, f"gives a gas which would be left out. {mend(column, 'gas')}"
    gases = [] if stated.gas_in_file else [text for text in texts[:1000] if _is_gas(text) and gases_named(text)]
    for text in gases:
        if gases_named(text) != (stated.gases or gases_named(gases[0])):
            return text, f"names another gas, which would be left out. {mend(column, 'gas')}"
    return None


def _adds_gas(text: str, stated: Stated) -> bool:
    """Whether a remark such as "with 8 % H2S" gives an amount of something that the gas of an option lacks."""
    if stated.gas_in_file or not stated.gases or not ("%" in text or "ppm" in text):
        return False
    return bool(gases_named(" ".join(_DOSE.findall(text[:2000]))) - stated.gases)


def _lists_gas(remark: Remark, stated: Stated) -> bool:
    """Whether a row of an analysis, such as "C3, 10", stands outside the table and the gas of an option lacks it."""
    name, value, *_ = [*filter(None, remark.cells), "", ""]
    listed = is_number(value) and re.search("[1-9]", value) and (heading := classify(name)).role == "component"
    return bool(listed and stated.gases and not stated.gas_in_file and set(heading.species) - stated.gases)


def _is_gas(text: str) -> bool:
    """Whether a cell is nothing but gases and their amounts."""
    names = [name for name in re.split(r"[+;,/=]|\b[\d.]+\b ?(?:mol|vol|wt)? ?%?", text[:200]) if name.strip()]
    return bool(names) and all(recognise(name) in COMPONENTS for name in names)


def _gives_unit(sheet: Sheet, column: str, texts: list[str]) -> tuple[str, str] | None:
    """A column of units that stands apart from its numbers may only repeat what their headings say."""
    names = list(sheet.headings)
    of_its_neighbour = words(column) in (["unit"], ["units"]) and names[names.index(column) - 1] not in sheet.read_as
    only_units = all(len(text) > 2 and (is_unit(text) or text.lower() == "gauge") for text in texts[:20])
    if (sheet.headings[column].role != "unit" and not only_units) or of_its_neighbour:
        return None
    bases = [sheet.headings[name].share.basis or "mole" for name in sheet.columns("component")]
    bases += [sheet.headings[name].share.basis or "mass" for name in sheet.columns("solute", "amount")]
    pressures = [UNITS["p"].get(sheet.headings[name].unit) for name in sheet.columns("p")]
    for text in texts[:1000]:
        share, key = share_unit(text), unit_key(text)
        other_basis = bases and share and share.basis and share.basis not in bases and len(text) > 1
        gauge = text.lower() == "gauge" and not any(unit and unit[1] for unit in pressures)
        if other_basis or gauge or (pressures and key in UNITS["p"] and UNITS["p"][key] not in pressures):
            return text, f'is a unit that the headings do not have. Put it in them, or give --ignore "{column}".'
    return None


def check_remarks(sheet: Sheet, stated: Stated, overrides: Overrides) -> None:
    """A title, a footnote or the name of the sheet may say what the columns do not. So may a bad row."""
    nist = sheet.columns("compounds") or any(is_system(cell) for remark in sheet.remarks for cell in remark.cells)
    numeric = sheet.cells[[*sheet.columns("T", "p"), *(name for name in sheet.headings if name.startswith("column "))]]
    bad = [] if stated.solution_in_file else sorted(sheet.problems)[:1000]
    for remark in [*sheet.remarks, *(Remark(row, numeric.loc[[row]].iloc[0].tolist(), True) for row in bad)]:
        name = f"row {remark.row}" if remark.row else f"sheet {remark.text}"
        if not remark.text or overrides.said(name, remark.text, *filter(None, remark.cells[:1])) is not None:
            continue
        solutes = set() if nist else solutes_named(remark.text) - stated.solutes
        unnamed = not nist and not stated.solution_in_file and is_bare_amount(remark.text)
        if remark.between:
            fault = _starts_section(sheet, remark, solutes, stated)
        elif stated.aqueous_option is None and ((solutes and states_solution(remark.text)) or unnamed):
            fault = "names a solute that no column gives. State it with --aqueous or in a column"
        elif _adds_gas(remark.text, stated) or _lists_gas(remark, stated):
            fault = "gives a gas which would be left out. Put it in --gas, which may be this very file"
        else:
            fault = ""
        if fault := fault or _changes_basis(sheet, remark.text) or _other_delimiter(sheet, remark):
            raise InputError(f'{name}: {remark.text!r:.80} {fault}, or give --ignore "{name}".')
    titles = (
        remark for remark in sheet.remarks if remark.row < sheet.header_row and not nist and not stated.gas_in_file
    )
    if other := next((remark.text for remark in titles if gases_named(remark.text) - stated.gases), None):
        sheet.notes.append(f"is titled {other!r:.80}, which names another gas than the one given. Check it.")
    outside = [remark for remark in sheet.remarks if remark.row not in sheet.cells.index and remark.text[:1] != "#"]
    if rows := [remark.row for remark in outside if sum(map(is_reading, remark.cells)) > 1]:
        sheet.notes.append(f"has numbers outside the table, in {name_rows(rows)}: not read.")


def _starts_section(sheet: Sheet, remark: Remark, solutes: set[str], stated: Stated) -> str:
    """What is wrong with a title between rows of data, if the rows under it differ from those above."""
    text = remark.text
    pure = stated.aqueous_option and not stated.solution_in_file and is_pure_water(text.strip("#: "))
    dosed = is_bare_amount(text) and not sheet.columns("solute", "names", "aqueous")
    if pure or dosed or (solutes and (states_solution(text) or not text.startswith("#"))):
        return "names a solution for the rows under it. Put that in a column 'aqueous', split the file"
    if not stated.gas_in_file and gases_named(text) - stated.gases:
        return "names a gas for the rows under it. Put that in a column 'gas', split the file"
    renames = sheet.columns("component") and any(classify(cell).role == "component" for cell in remark.cells[1:])
    if (renames and len(set(remark.cells)) > 1) or _other_unit(sheet, remark):
        return "may be a new header, or a change of unit. Give the rows under it a full header"
    return ""


def _other_delimiter(sheet: Sheet, remark: Remark) -> str:
    """What is wrong with a remark that is the header of a table whose cells are parted in another way."""
    for mark in (mark for mark in ",;\t|" if len(remark.cells) == 1 and mark in remark.text):
        below = next((other.text for other in sheet.remarks[:200] if other.row == remark.row + 1), "")
        pairs = zip(remark.text.split(mark), below.split(mark), strict=False)
        if remark.text.count(mark) == below.count(mark) and any(classify(a).valid and is_reading(b) for a, b in pairs):
            return "is the header of a table with another delimiter. Use one delimiter, split the file"
    return ""


def _other_unit(sheet: Sheet, remark: Remark) -> bool:
    """Whether a row between the data names a unit that its columns do not have."""
    own = [UNITS[role].get(sheet.headings[column].unit) for role in ("T", "p") for column in sheet.columns(role)]
    shares = [sheet.headings[column].share for column in sheet.columns("component", "solute", "amount")]
    for cell in remark.cells:
        marked = re.findall(r"[(\[]([^()[\]]{1,20})[)\]]|(?:\bin |/|\bto |: ?)(°? ?[^\s,;]+)", cell[:300])
        for text in [cell.lstrip("#")[:40], *(a or b for a, b in marked)]:
            key, share = unit_key(text), share_unit(text)
            unit = UNITS["p"].get(key) or UNITS["T"].get(key)
            if (key == "psi" or (unit and unit not in own)) and (len(key) > 1 or text != text.lower()):
                return True
            if shares and share and share.basis and share.name not in ("", "fraction") and share not in shares:
                return True
    return False


def _changes_basis(sheet: Sheet, text: str) -> str:
    """What is wrong with a remark that gives a basis which the headings leave open."""
    gas = [sheet.headings[column].share for column in sheet.columns("component")]
    solution = [sheet.headings[column].share for column in sheet.columns("solute", "amount")]
    of_solution = solutes_named(text) or re.search(r"(?i)solution|solute|aqueous|mol", text)
    if BY_MASS.search(text) and not of_solution and any(not share.basis and not share.trace for share in gas):
        return 'may mean that the gas is by mass. Say so in each heading, as in "CH4 (wt %)"'
    of_gas = gases_named(text) or re.search(r"(?i)\bgas\b", text)
    if _NOT_BY_MASS.search(text) and not of_gas and share_unit("%") in solution:
        return 'may mean that the solutes are not by mass. Say so in each heading, as in "MEG (vol %)"'
    if _GAUGE.search(text) and any(sheet.headings[column].unit + "g" in UNITS["p"] for column in sheet.columns("p")):
        return 'may mean that the pressures are gauge. Say so in the heading, as in "p (barg)"'
    return ""


def account(sheet: Sheet) -> str:
    """How the columns were read, and which columns and rows were passed over."""
    read_as = sheet.read_as | {units: f"the unit of {column!r}" for column, units in sheet.units.items()}
    used = [f"{name!r} as {read_as[name]}" for name in sheet.headings if name in read_as]
    others = [repr(name) for name in sheet.headings if name not in read_as]
    if rows := pd.Index(sorted({remark.row for remark in sheet.remarks} - {0})).difference(sheet.cells.index).tolist():
        others.append(name_rows(rows))
    return f"read {'; '.join(used)}. Passed over: {', '.join(others) or 'nothing'}."
