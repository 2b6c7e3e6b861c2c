"""A header of several rows, joined into one: groups above the names, and units below them."""

import re
from itertools import zip_longest

from hydratelib.core.errors import InputError

from .classify import classify
from .column import Column, Role
from .load import is_comment
from .numbers import BARE, BLANKS, is_number
from .units import UNITS, is_unit, share_unit, unit_key
from .vocabulary import WORDS, words

_COMPOSITIONS = (Role.GAS, Role.AQUEOUS, Role.PROMOTER)
_MEMBERS = (Role.COMPONENT, Role.SOLUTE)
_BRACKET = re.compile(r"[(\[]([^()[\]]+)[)\]]\s*$")


def bracket(text: str) -> str:
    """What stands in brackets at the end of a heading."""
    return match[1].strip() if (match := _BRACKET.search(text)) else ""


def _stands_apart(name: str) -> bool:
    """Whether a heading is that of a label, or has a unit of its own."""
    return words(name)[:1] in WORDS["label"] or bool(bracket(name))


def join_below(names: list[str], columns: list[Column], cells: list[str]) -> list[str] | None:
    """The headings joined to the row under them, if that holds their units, or the names that they group."""
    below = [cell.lstrip("#").strip() for cell in cells]
    below = [bracket(cell) if _BRACKET.fullmatch(cell) else cell for cell in below]
    pairs = list(zip_longest(names, below, fillvalue=""))
    names, below = [name for name, _ in pairs], ["" if b.lower() in BLANKS or b == a else b for a, b in pairs]
    columns = columns + [Column()] * (len(names) - len(columns))
    for column, cell in zip(columns, below, strict=True):
        if is_number(cell) and (column.role in UNITS or BARE.fullmatch(cell)) and cell != "1":
            return None
    repeated = not any(below) and any(name == cell != "" for name, cell in pairs) and any(a != b for a, b in pairs)
    if not (repeated or _are_units(columns, below) or (_are_members(names, columns, below) and not is_comment(cells))):
        return None
    joined, group = [], ""
    for name, cell in zip(names, below, strict=True):
        group = name or (group if cell else "")  # it reaches to the right, as far as there are headings under it
        joined.append(_joined(name, group, cell))
    return joined


def _are_units(columns: list[Column], below: list[str]) -> bool:
    return any(
        (column.role and is_unit(cell))
        or (column.role in (Role.T, Role.P) and cell and not column.unit and column.plain)
        for column, cell in zip(columns, below, strict=True)
    )


def _are_members(names: list[str], columns: list[Column], below: list[str]) -> bool:
    """Whether a row names the species of the groups above it."""
    places = [place for place, cell in enumerate(below) if classify(cell).role in _MEMBERS]
    shared = len({names[place] for place in places}) < len(places)
    return shared or any(
        not names[place] or columns[place].role not in (Role.OTHER, *_COMPOSITIONS) or columns[place].share.scale
        for place in places
    )


def _joined(name: str, group: str, below: str) -> str:
    upper, lower = classify(name), classify(below)
    if not below or (upper.unit and upper.unit == unit_key(below)):
        return name
    if ((lower.species and not lower.vague) or lower.has_unit) and not is_unit(below):
        return _under(group, below)
    if upper.unit and upper.has_unit and is_unit(below):
        raise InputError(f"column {name!r} has {below!r} in the units row. Keep one unit, or --ignore that row.")
    if upper.role in _COMPOSITIONS and not is_unit(below):
        return name
    return f"{name or group} ({below})".strip()


def _under(group: str, name: str) -> str:
    """A heading with what its group adds: a unit for a name, a name for a unit, or a word that changes its sense."""
    lower, upper, short = classify(name), classify(group), len(group.split()) < 5
    if not group or group == name:
        return name
    if lower.role is Role.SOLUTE and short and WORDS["not_the_feed"].among(words(group)):
        return f"{group} {name}"
    if lower.role is Role.P and words(group) == ("gauge",):
        return f"{group} {name}"
    if lower.role in UNITS:
        return f"{name} ({group.strip('()[]')})" if not lower.unit and is_unit(group) else name
    if lower.role in (Role.AMOUNT, Role.OTHER) and upper.role in _MEMBERS and is_unit(name):
        return f"{group} ({name.strip('()[]')})"
    return f"{name} ({unit})" if (unit := _inherited_unit(group, name)) else name


def _inherited_unit(group: str, name: str) -> str:
    """The end of a group such as "Feed gas / mol %" that is a unit, if the heading under it lacks one."""
    lower, upper = classify(name), classify(group)
    foreign = (upper.role, lower.role) in ((Role.GAS, Role.SOLUTE), (Role.AQUEOUS, Role.COMPONENT))
    textual = lower.role in (Role.GAS, Role.PROMOTER, Role.COMPOUNDS, Role.UNIT, Role.GRAVITY, Role.FLAG, Role.STATION)
    if foreign or textual or upper.role in (Role.T, Role.P) or (not lower.role and _stands_apart(name)):
        return ""  # the group has ended
    ends = [group[at:] for at in range(min(len(group), 120)) if at == 0 or group[at - 1] in " ,:/_"]
    unit = bracket(group) or next((end for end in ends if (len(end) > 1 or end in ("%", group)) and is_unit(end)), "")
    share = share_unit(unit)
    if not share or not any(share) or lower.share.basis or lower.share.trace:
        return ""
    return unit.strip(" /") if lower.share.scale is None or share.basis else ""


def join_above(names: list[str], cells: list[str]) -> list[str]:
    """The headings with the units of the groups over them. A group ends at a measure that it does not start at."""
    joined, group = [], ""
    for name, cell in zip_longest(names, cells[: len(names)], fillvalue=""):
        is_measure = classify(name).role in UNITS
        group = cell or ("" if is_measure or not name else group)
        word = name.isalpha() and not classify(name).role and not _stands_apart(name)
        if word and sum(map(bool, cells)) > 1 and classify(cell).has_unit:
            name = f"{name} {cell}"  # "Pressure (bar)" over "Line"
        if name:
            joined.append(_under(group, name))
        else:
            joined.append(cell if classify(cell).role else "")
        group = "" if is_measure else group
    return joined
