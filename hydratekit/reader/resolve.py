"""The stage resolve, for a table of points: where its cells or its other columns change what a heading means."""

from dataclasses import replace
from itertools import pairwise

from hydratelib.composition.names import listed_names, own_names, recognise
from hydratelib.core.species import GASES, SALTS

from .classify import tidy
from .column import AMOUNTS, Column, Role
from .ledger import remedy
from .numbers import SPREADSHEET_ERROR, is_number
from .page import Page, with_marks
from .phrases import is_pure_water
from .prose import solutes_named
from .units import UNITS, Share, is_unit, share_of
from .vocabulary import WORDS, words

_OF_POINTS = (Role.T, Role.P, Role.CELL_SIZE)


def resolve(page: Page, need: tuple[str, ...], strict: bool) -> Page:
    """`need` has the quantities that every row must have. Unless `strict`, a vague heading names no solute."""
    foreign = [column for column in page.columns if column.role in UNITS and column.role not in _OF_POINTS]
    page = with_marks(_attach_units(_as_role(page, foreign, Role.OTHER)))
    for role in (Role.P, Role.T):
        page = _choose(page, role, role in need)
    for step in (_false_components, _find_names, _names_or_amounts, _practical_salinity, _pair_amounts):
        page = step(page)
    return page if strict else _as_role(page, [c for c in page.having(Role.AQUEOUS) if c.vague], Role.OTHER)


def _as_role(page: Page, columns: list[Column], role: Role) -> Page:
    return page.changed(*(replace(column, role=role, vague=False) for column in columns))


def _has_numbers(page: Page, column: Column) -> bool:
    return any(map(is_number, page.distinct(column)))


def _attach_units(page: Page) -> Page:
    """A column of units belongs to the numbers at its left."""
    for before, column in pairwise(page.columns):
        numeric = before.role in (*_OF_POINTS, *AMOUNTS, Role.WATER_IN_GAS)
        if column.role is Role.UNIT and (numeric or (before.role is Role.AQUEOUS and _has_numbers(page, before))):
            units = [text for text in page.distinct(column) if not SPREADSHEET_ERROR.fullmatch(text)]
            if any(map(is_unit, units)) or not (before.unit or before.share.scale or before.role is Role.COMPONENT):
                page = page.changed(replace(before, units_in=column.name))
                page.ledger.used[column.name] = f"the unit of {before.name!r}"
    return page


def _choose(page: Page, role: Role, needed: bool) -> Page:
    """A plain T or p goes before a qualified one, such as "Line pressure", and that before a mere unit."""
    columns = page.having(role)
    plain = [column for column in columns if column.plain]
    if any(column.has_unit for column in plain):  # a bare t beside T (°C) is the time
        plain = [column for column in plain if column.name != "t"]
    numeric = [column for column in columns if _has_numbers(page, column)]
    with_unit = [c for c in numeric if not c.vague and (c.unit or page.texts(c).str.contains("[A-Za-z]").any())]
    given = [column for column in columns if column.given]
    chosen = given or plain or with_unit
    chosen = chosen + [column for column in plain if column not in chosen and column.has_unit]
    rivals = chosen[1:] if chosen else numeric
    if plain or given:
        rivals = []
    if rivals and role is Role.T and not needed and page.having(Role.P):
        chosen = []  # the hydrate temperature does not depend on it
        names = " and ".join(repr(column.name) for column in numeric)
        page.ledger.notes.append(f'passes over {names}. To use one, give --column "{numeric[0].name}=T (UNIT)".')
    elif rivals and not (chosen and _one_quantity(page, chosen)):
        what = f"and so could {chosen[0].name!r}" if chosen else "but is not understood"
        raise page.refusal(rivals[0], f"could be {role}, {what}. {remedy(rivals[0].name, f'{role} (UNIT)')}")
    return _as_role(page, [column for column in columns if column not in chosen], Role.OTHER)


def _one_quantity(page: Page, columns: list[Column]) -> bool:
    """Whether these are in different units, or else take turns."""
    filled = (page.cells[[column.name for column in columns]] != "").sum(axis=1)
    return len({column.unit for column in columns}) == len(columns) or filled.max() < 2


def _false_components(page: Page) -> Page:
    """MCH alone is a promoter, which takes no amount. Co may be a company, and Water the kind of water."""
    components = page.having(Role.COMPONENT)
    if [column.species for column in components] == [("MCH",)]:
        page = _as_role(page, components, Role.OTHER)
    firms = [c for c in components if c.name.rstrip(".") in ("Co", "co") and not _has_numbers(page, c)]
    page = _as_role(page, firms, Role.OTHER)
    for column in page.having(Role.WATER):
        if (texts := page.distinct(column)) and not any(is_number(text) or text[0] == "#" for text in texts):
            page = _as_role(page, [column], Role.AQUEOUS if any(map(solutes_named, texts[:1000])) else Role.OTHER)
    return page


def _find_names(page: Page) -> Page:
    """Cells that name solutes explain a heading: "Glycol" beside "Glycol (wt %)", or "Salt" beside "Salinity (ppm)"."""
    known = {name for column in page.having(Role.SOLUTE) for name in column.species}
    for column in page.having(Role.OTHER, Role.AQUEOUS):
        if column.role is Role.OTHER and (column.given or not solutes_named(column.heading)):
            continue
        named = {recognise(text[:40]) for text in page.distinct(column)[:1000] if not is_pure_water(text)}
        if not named or not named <= set(listed_names("aqueous")) - known:
            continue
        page = page.changed(replace(column, role=Role.AQUEOUS))
        idle = {*words(column.heading), "inh"}
        if named <= set(SALTS) and not page.having(Role.AMOUNT):
            idle.add("salinity")
        for other in page.having(Role.OTHER, Role.AQUEOUS, Role.SALINITY):
            share = share_of(WORDS["dose"].removed([word for word in words(tidy(other.heading)) if word not in idle]))
            related = share and (share.basis or idle & set(words(other.heading)))
            if share and share.scale and related and other.name != column.name and not other.given:
                page = page.changed(replace(other, role=Role.AMOUNT, share=share, species=(), vague=False))
    return page


def _names_or_amounts(page: Page) -> Page:
    """A column such as "Inhibitor" may hold either."""
    for column in page.having(Role.AQUEOUS):
        texts = page.distinct(column)
        numbers = any(is_number(text) and not solutes_named(text) and not is_pure_water(text) for text in texts)
        if column.vague and texts and all(recognise(text[:40]) in (*GASES, *own_names("gas")) for text in texts[:100]):
            page = _as_role(page, [column], Role.OTHER)  # "Chemical: methane"
        elif numbers and (any(column.share) or not page.having(Role.SOLUTE, Role.SALINITY)):
            page = _as_role(page, [column], Role.AMOUNT)
    return page


def _practical_salinity(page: Page) -> Page:
    """It has no unit, and no brine holds 28 to 42 % of sea salt. Any other lone S is no salinity."""
    for column in page.having(Role.SALINITY, Role.SOLUTE):
        if column.species == ("seawater",) and not any(column.share):
            if 28 <= page.rough(column).max() <= 42:
                page = page.changed(replace(column, share=Share("", 1e-3, "‰"), vague=False))
            elif column.vague:
                page = _as_role(page, [column], Role.OTHER)
    return page


def _pair_amounts(page: Page) -> Page:
    """Give each column of amounts the nearest one that names solutes."""

    def names_solutes(column: Column) -> bool:
        texts = page.distinct(column)[:1000]
        named = any(recognise(text) in listed_names("aqueous") for text in texts if len(text) < 40)
        if column.role is Role.OTHER:
            return named and not column.given
        return named or not any(is_number(text) or "=" in text for text in texts)

    amounts = page.having(Role.AMOUNT)
    free = [column for column in page.having(Role.AQUEOUS, Role.OTHER) if names_solutes(column)] if amounts else []
    for column in sorted(amounts, key=lambda column: not column.share.basis)[: len(free)]:
        ranks = [(c.name not in column.name, abs(column.place - c.place), column.place < c.place) for c in free]
        names = free.pop(ranks.index(min(ranks)))
        page = _as_role(page, [names], Role.NAMES).changed(replace(column, named_in=names.name))
    return page


def with_dried_gas(page: Page) -> Page:
    """Water in ppm, mg/Sm³ or lb/MMscf is that of a dried gas, unless it was read as one component of an analysis."""
    traces = [c for c in page.having(Role.WATER) if c.share.trace and c.name not in page.ledger.used]
    return _as_role(page, traces, Role.WATER_IN_GAS)
