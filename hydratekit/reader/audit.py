"""The stage audit, for a table of points: one rule for all that was not used. docs/reader.md has it as a table.

A gas in an amount that could matter stops the run. So does a column of a solute, or of anything in a unit of
composition. A title, a note or a label that is at odds with what was read raises a doubt. The rest is passed over.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydratekit.joint.gravity import gravity_of
from hydratelib.composition.names import UNMODELLED, UnknownSpecies, parse_composition, unmodelled
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import GASES, ORGANICS, SALTS

from .amounts import NEGLIGIBLE, unknown_fraction
from .cells import holds_something
from .classify import classify, is_own_output, tidy
from .column import Column, Role
from .composition import species_of
from .flags import flagged_bad, holds_flags, with_flags
from .formats import nist
from .ledger import remedy
from .locate import Remark
from .numbers import BARE, is_number, is_reading
from .page import Page
from .phrases import is_pure_water
from .prose import (
    ANIONS,
    BY_MASS,
    CATIONS,
    amounts_of,
    figures_in,
    gases_in,
    guests_named,
    may_be_limit,
    plain,
    solutes_named,
    unit_within,
)
from .units import UNITS, Share, share_unit, unit_key
from .vocabulary import WORDS, any_of, words

_MOST = 1000  # distinct texts of a column that are looked at, beyond those that name a substance
_CLASSES = {"salt": {*SALTS, "seawater"}, "inhibitor": set(ORGANICS), "solute": {*SALTS, "seawater", *ORGANICS, "THF"}}
_NOT_BY_MASS = re.compile(r"(?i)\b(?:vol\w*|mol\w*)[ .-]*(?:%|per ?cent)|by vol|v/v")
_BARE_FRACTION = re.compile(r"(?<![\w(])(?:100 ?)?[wx]\d? ?= ?0[.,]0*[1-9]\d*(?![\d ]*[a-z])")
_IN_UNIT = re.compile(r"(?i)\b(?:in|are|units?:?|pressures?:) ([a-z]+(?: ?\([ag]\))?)")
_MARKED_UNIT = re.compile(r"[(\[]([^()[\]]{1,20})[)\]]|(?:\bin |/|\bto |: ?)(°? ?[^\s,;]+)")


@dataclass(frozen=True)
class Stated:
    """What a table and the options say is in the vessel."""

    gases: set[str]
    solutes: set[str]  # with the promoter, and with the classes that they belong to
    gas_option: str | None  # unless the file gives the gas
    aqueous_option: bool
    solution_in_file: bool

    @classmethod
    def of(cls, page: Page, values: dict[str, pd.Series], given: dict[str, str | None]) -> "Stated":
        gases, solutes, promoters = (species_of(";".join(values[name].unique())) for name in given)
        named = {name for column in page.columns if column.name in page.ledger.used for name in column.species}
        solutes |= promoters | (named & _CLASSES["solute"])
        solutes |= {kind for kind, members in _CLASSES.items() if members & solutes}
        in_file = bool(page.having(Role.AQUEOUS, Role.SOLUTE, Role.SALINITY, Role.NAMES, Role.COMPOUNDS))
        has_gas = page.having(Role.GAS, Role.RATIO, Role.COMPOUNDS) or named & set(GASES)
        return cls(gases | named, solutes, None if has_gas else given["gas"], given["aqueous"] is not None, in_file)


def audit(page: Page, stated: Stated, strict: bool) -> None:
    """Unless `strict`, the table is of other properties than equilibria, and its cells may name a solute freely."""
    _audit_flags(page)
    for column in page.unused():
        if not is_own_output(column.heading) and holds_something(page, column).any():
            _audit_heading(page, column, stated)
            if strict and not WORDS["citation"].among(words(column.heading)):
                _audit_cells(page, column, stated)
    if not nist.is_export(page):
        for remark in [*page.remarks, *_bad_rows(page)]:
            _audit_remark(page, remark, stated)


def _audit_flags(page: Page) -> None:
    """A point that is flagged keeps its row in the answer, with a doubt."""
    page = with_flags(page)
    page = page.changed(*(replace(c, role=Role.OTHER) for c in page.having(Role.FLAG) if not holds_flags(page, c)))
    for column in page.having(Role.T, Role.P):
        if rows := page.rows(flagged_bad(page, column)):
            page.ledger.doubt(f'{name_rows(rows)}: flagged as bad. Pass that over with --ignore "rows N, M"', rows)


def _bad_rows(page: Page) -> list[Remark]:
    """Those that may be titles, as "20 wt% MEG" is among numbers that spaces part."""
    unnamed = [column.name for column in page.columns if column.role in (Role.T, Role.P) or not column.heading]
    rows = set(sorted(page.ledger.problems)[:_MOST]) - {remark.row for remark in page.remarks}
    return [Remark(row, cells) for row, *cells in page.cells.loc[sorted(rows), unnamed].itertuples()]


# Headings


def _audit_heading(page: Page, column: Column, stated: Stated) -> None:
    text = tidy(column.heading[:200])
    every, share = words(text), column.share if column.share.scale else unit_within(text)
    is_error_bar = WORDS["uncertainty"].among(every) or set(text) & set("δΔ∆±σ")
    if is_error_bar or WORDS["not_of_the_system"].among(every) or column.role in (Role.WATER, Role.TOTAL):
        return
    if column.role is Role.GRAVITY:
        return _check_gravity(page, column, stated)
    solutes, texts = solutes_named(text) | set(filter(None, [unmodelled(text)])), page.distinct(column)[:_MOST]
    if text.rstrip("+-−2 ") in (*CATIONS[:1], *CATIONS[2:], *ANIONS):  # K alone is a unit
        solutes.add("salt")
    if not solutes and not any(map(is_number, texts)) and not WORDS["hint"].among(every):
        return
    is_label = every[:1] in WORDS["label"]  # "Run C2" is no ethane
    gases = (guests_named(text) if is_label else {gas.name for gas in gases_in(text)}) - solutes
    is_result = any_of("computed", "outcome").among(every)
    in_composition = bool(share.scale and (share.basis or share.name not in ("%", "fraction"))) and not column.vague
    is_distance = every in (("x",), ("y",)) and np.abs(page.rough(column)).max() > 1
    in_composition = (in_composition or (column.role is Role.AMOUNT and not column.vague)) and not is_distance
    if _is_sum(page, column, share):
        return
    if share.trace and not solutes and _is_trace(page, column, share):
        page.ledger.notes.append(f"has a trace in {column.name!r}, which is left out.")
    elif (gases - stated.gases or WORDS["other_guests"].among(every[:2])) and not WORDS["outcome"].among(every):
        _stop(page, column, "may be a component of the gas, which would be left out.")
    elif solutes or WORDS["hint"].among(every):
        given = solutes <= stated.solutes and (stated.solution_in_file or stated.aqueous_option)
        elsewhere = WORDS["not_the_feed"].among(every) or every[0] == "y"  # such as the methanol in the gas
        repeats = in_composition and not stated.aqueous_option and not elsewhere
        if (not given or (repeats and not is_result)) and not WORDS["in_gas"].among(every):
            _stop(page, column, "may be a component of the solution that is not known, or is in a unit that is not.")
    elif in_composition and not is_result and column.role is not Role.WATER_IN_GAS:
        _stop(page, column, "may be a component that is not known, or is in a unit that is not.")


def _is_trace(page: Page, column: Column, share: Share) -> bool:
    """In plain numbers, since 20,000 ppm is not 20."""
    simple = all(re.fullmatch(r"<? ?\d+(?:[.,]\d\d?)?", text) for text in page.distinct(column))
    return simple and unknown_fraction(page.rough(column).max() * (share.scale or 1), share) <= NEGLIGIBLE


def _is_sum(page: Page, column: Column, share: Share) -> bool:
    """Whether it adds up the solutes, or is a subtotal of a gas."""
    if not WORDS["sum"].among(every := words(column.heading)) and every[:1] != ("tds",):
        return False
    terms = [page.rough(other) for other in page.having(Role.SOLUTE) if other.share == share]
    of_a_gas = share.basis == "mole" and not share.trace and bool(page.having(Role.COMPONENT))
    return of_a_gas or (bool(terms) and np.allclose(np.sum(terms, axis=0), page.rough(column), rtol=0.01))


def _stop(page: Page, column: Column, why: str) -> None:
    how = remedy(column.name)
    if lacking := solutes_named(tidy(column.heading)) & set(UNMODELLED):
        why = str(UnknownSpecies("aqueous", max(lacking))).removeprefix("aqueous: ")
        how = f'To go on without it, give --ignore "{column.name}".'
    raise page.refusal(column, f"{why} {how}", holds_something(page, column))


def _check_gravity(page: Page, column: Column, stated: Stated) -> None:
    """A column of gas gravity must be that of the gas which an option gives."""
    if gas := parse_composition(stated.gas_option, "gas") if stated.gas_option else {}:
        own = gas.get("gravity") or float(gravity_of({name: np.array(y) for name, y in gas.items()}))
        found = page.rough(column)
        if (other := (found > 0.55) & (found < 0.99) & (np.abs(found - own) > 0.03)).any():
            message = f'is not the gravity of the gas given, {own:.2f}. Give its analysis, or --ignore "{column.name}".'
            raise page.refusal(column, message, other)


# Titles, notes and labels


def _audit_cells(page: Page, column: Column, stated: Stated) -> None:
    """A doubt touches the rows that hold the text."""
    texts = [text for text in page.distinct(column) if not BARE.fullmatch(text)]
    texts = texts[:_MOST] + [text for text in texts[_MOST:] if solutes_named(text)]
    faults: dict[str, list[str]] = {}
    is_unit_of_other = column.role is Role.UNIT and _unit_of_unused(page, column)
    for text in texts:
        if _adds_gas(text, stated):
            message = f"{text!r:.60} gives a gas which would be left out. {remedy(column.name, 'gas')}"
            raise page.refusal(column, message, page.cells[column.name] == text)
        other_unit = not is_unit_of_other and len(text) > 2 and _is_other_unit(page, text)
        if fault := _at_odds(page, text, stated) or ("is a unit that the headings do not have" if other_unit else ""):
            faults.setdefault(fault, []).append(text)
    for fault, found in faults.items():
        rows = page.rows(page.cells[column.name].isin(found))
        where = f"row {rows[0]}, column {column.name!r}: {found[0]!r:.60}"
        page.ledger.doubt(f'{where} {fault}. If it does not matter, give --ignore "{column.name}"', rows)


def _unit_of_unused(page: Page, column: Column) -> bool:
    before = [other for other in page.columns if other.place < column.place][-1:]
    follows_unused = any(other.name not in page.ledger.used for other in before)
    return follows_unused and words(column.heading) in (("unit",), ("units",))


def _audit_remark(page: Page, remark: Remark, stated: Stated) -> None:
    name, text = remark.where, remark.text
    if _adds_gas(text, stated) or _lists_gas(remark, stated):
        fault = "gives a gas which would be left out. Put it in --gas, which may be this very file"
        raise InputError(f'{name}: {text!r:.80} {fault}, or give --ignore "{name}".')
    elsewhere = not remark.row and remark.cells != [remark.sheet]
    if fault := ("" if elsewhere else _as_title(page, remark, stated)) or _at_odds(page, text, stated):
        page.ledger.doubt(f'{name}, {text!r:.80}, {fault}. If it does not matter, give --ignore "{name}"')


def _adds_gas(text: str, stated: Stated) -> bool:
    """Whether a text such as "with 8 % H2S" gives a guest that the gas lacks."""
    amounts = amounts_of(text) if stated.gases and re.search("%|pp|/|cent|frac", text) else []
    return any(name not in stated.gases and share > NEGLIGIBLE for name, share in amounts) and not may_be_limit(text)


def _lists_gas(remark: Remark, stated: Stated) -> bool:
    """Whether a row of an analysis, such as "C3, 10", stands outside the table and the gas of an option lacks it."""
    name, value, *_ = [*filter(None, remark.cells), "", ""]
    listed = is_number(value) and re.search("[1-9]", value) and (column := classify(name)).role is Role.COMPONENT
    return bool(listed and stated.gas_option and set(column.species) - stated.gases)


def _at_odds(page: Page, text: str, stated: Stated) -> str:
    """How a text differs from what was read, if it does."""
    solutes, gases = solutes_named(text), guests_named(text)
    if solutes - stated.solutes and not (stated.solution_in_file and solutes <= set(_CLASSES)):
        return "names a solute that was not given. State it with --aqueous or in a column"
    if gases - stated.gases - solutes and stated.gases:
        return "names another gas than the one read. State it with --gas or in a column"
    of_other = gases or solutes or any_of("in_gas", "outcome", "uncertainty").among(words(text)) or "±" in text
    if _has_concentration(text) and not of_other and not stated.solution_in_file and not stated.aqueous_option:
        return "gives a concentration, and does not say of what. State it with --aqueous or in a column"
    return _other_basis(page, text, bool(gases) or "gas" in words(text), bool(solutes))


def _has_concentration(text: str) -> bool:
    shares = [figure.share for figure in figures_in(plain(text)) if re.search("[1-9]", figure.digits)]
    return any(share.basis or share.name in ("psu", "‰") for share in shares) or bool(_BARE_FRACTION.search(text))


def _other_basis(page: Page, text: str, of_gas: bool, of_solute: bool) -> str:
    """A text may give a basis which the headings leave open."""

    def left_open(*roles: Role) -> bool:
        return any(not (c.share.basis or c.share.trace or c.given) for c in page.having(*roles))

    of_solution = of_solute or re.search(r"(?i)solut|aque|mol", text)
    if BY_MASS.search(text) and left_open(Role.COMPONENT) and not of_solution:
        return 'may mean that the gas is by mass. Say so for each column, as in --column "CH4=CH4 (wt %)"'
    if _NOT_BY_MASS.search(text) and not of_gas and left_open(Role.SOLUTE, Role.AMOUNT):
        return 'may mean that the solutes are not by mass. Say so for each, as in --column "HEADING=MEG (vol %)"'
    absolute = any(c.unit + "g" in UNITS[Role.P] and not c.given for c in page.having(Role.P))
    units = [unit_key(unit) for unit in _IN_UNIT.findall(text[:300])]
    gauge = WORDS["says_gauge"].among(words(text)) or "(gauge)" in text.lower() or text.lower() == "gauge"
    if absolute and (gauge or any(UNITS[Role.P].get(unit, (1, 0))[1] for unit in units)):
        return 'may mean that the pressures are gauge. Say so, as in --column "HEADING=p (barg)"'
    own = [UNITS[Role.P].get(column.unit) for column in page.having(Role.P) if not column.given]
    if own and any(len(unit) > 2 and UNITS[Role.P].get(unit, own[0]) not in own for unit in units):
        return 'gives another unit of pressure than the heading. State it with --column "HEADING=p (UNIT)"'
    return ""


def _as_title(page: Page, remark: Remark, stated: Stated) -> str:
    """What a row may mean for the rows of data under it, or whether it is data itself."""
    text = remark.text
    pieces = re.split(r"[,;\t|]", text) if len(remark.cells) == 1 else remark.cells
    if sum(map(is_reading, pieces)) > 1 and text[:1] != "#" and remark.row not in page.cells.index:
        if len(remark.cells) == 1:
            return "may be a point with another delimiter, and is not read. Use one delimiter"
        page.ledger.notes.append(f"has numbers outside the table, in row {remark.row}: not read.")
    if not page.cells.index[0] < remark.row < page.cells.index[-1]:
        return ""
    pure = stated.aqueous_option and is_pure_water(text.strip("#: "))
    if not stated.solution_in_file and (pure or solutes_named(text) or _has_concentration(text)):
        return "names a solution for the rows under it. Put that in a column 'aqueous'"
    if stated.gas_option and guests_named(text) not in (set(), stated.gases):
        return "names a gas for the rows under it. Put that in a column 'gas'"
    renames = any(classify(cell).role is Role.COMPONENT for cell in remark.cells[1:]) and len(set(remark.cells)) > 1
    marked = [a or b for cell in remark.cells for a, b in _MARKED_UNIT.findall(cell[:300])]
    other_unit = any(_is_other_unit(page, cell.lstrip("#")[:40]) for cell in [*remark.cells, *marked])
    if other_unit or (renames and page.having(Role.COMPONENT)):
        return "may be a new header, or a change of unit. Give the rows under it a full header"
    return ""


def _is_other_unit(page: Page, text: str) -> bool:
    """Whether a text is a unit of T, of p or of composition that no column has."""
    key, share = unit_key(text), share_unit(text)
    own = [UNITS[column.role].get(column.unit) for column in page.having(Role.T, Role.P)]
    unit = UNITS[Role.P].get(key) or UNITS[Role.T].get(key)
    if (key == "psi" or (unit and unit not in own)) and (len(key) > 1 or text != text.lower()):
        return True
    bases = [column.share.basis or "mole" for column in page.having(Role.COMPONENT)]
    bases += [column.share.basis or "mass" for column in page.having(Role.SOLUTE, Role.AMOUNT)]
    return bool(bases and share and share.basis and len(text) > 2 and share.basis not in bases)
