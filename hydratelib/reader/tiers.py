"""A header of several rows, joined into one: groups above the names, and units below them."""

import re
from itertools import zip_longest

from hydratelib.core.errors import InputError

from .cells import is_comment
from .header import STATE, classify
from .numbers import BARE, BLANKS, is_number
from .overrides import Overrides
from .units import UNITS, is_unit, share_unit, unit_key

_APART = re.compile(  # a label, or a column with a unit of its own
    r"(?i)^(?:run|date|time|no|id|sample|well|case|remarks?|notes?|comments?|refs?|reference|source|method|structure|"
    r"phases?)\b|[(\[].+[)\]]$"
)
_QUALIFIES = {  # a short group with such a word changes what the column under it means
    "solute": re.compile(
        r"(?i)\b(?:required|needed|inject\w+|lean|rich|loss\w*|uncertaint\w+|option|alternative|case|scenario|"
        r"in (?:the )?(?:gas|vapou?r|condensate)|per kg|salt-free)\b"
    ),
    "p": re.compile(r"(?i)^\W*gauge\W*$"),
}


def _spread(cells: list[str], under: list[str]) -> list[str]:
    """A group heading reaches to the right over the empty cells, as far as there are headings under it."""
    groups, group = [], ""
    for cell, below in zip_longest(cells, under, fillvalue=""):
        group = cell or (group if below else "")
        groups.append(group)
    return groups


def join_below(names: list[str], cells: list[str], aligned: bool, overrides: Overrides) -> list[str] | None:
    """The headings joined to the row under them, if that holds their units, or the names that they group."""
    if aligned and len(cells) != len(names):
        return None
    below = [cell.lstrip("#").strip() for cell in cells]
    below = [cell[1:-1].strip() if re.fullmatch(r"\([^()]*\)|\[[^][]*\]", cell) else cell for cell in below]
    pairs = [
        (name, classify(overrides.meaning(name)), "" if cell.lower() in BLANKS or cell == name else cell)
        for name, cell in zip_longest(names, below, fillvalue="")
    ]
    if any(
        is_number(cell) and (heading.role in STATE or BARE.fullmatch(cell)) and cell != "1"
        for _, heading, cell in pairs
    ):
        return None
    units = any(
        (heading.role and is_unit(cell))
        or (heading.role in ("T", "p") and cell and not heading.unit and not heading.loose)
        for _, heading, cell in pairs
    )
    members = [(name, heading) for name, heading, cell in pairs if classify(cell).role in ("component", "solute")]
    grouped = any(not name or heading.role not in ("", "gas", "aqueous", "promoter") for name, heading in members)
    grouped |= len(members) > 1 and len({name for name, _ in members}) < len(members)
    grouped |= any(heading.share.scale for _, heading in members)
    repeated = (
        not any(cell for _, _, cell in pairs)
        and names != cells
        and any(a == b != "" for a, b in zip(names, cells, strict=False))
    )
    if not (units or repeated or (grouped and not is_comment(cells))):
        return None
    groups = _spread(names, [cell for _, _, cell in pairs])
    return [_joined(name, group, cell) for (name, _, cell), group in zip(pairs, groups, strict=True)]


def _joined(name: str, group: str, below: str) -> str:
    heading, lower = classify(name), classify(below)
    if not below or (heading.role in UNITS and heading.unit and heading.unit == unit_key(below)):
        return name
    if lower.species or lower.valid:
        return _under(group, below)
    if heading.valid and is_unit(below):
        raise InputError(f"column {name!r} has {below!r} in the units row. Keep one unit.")
    if heading.role in ("gas", "aqueous", "promoter") and not is_unit(below):
        return name
    return f"{name or group} ({below})".strip()


def _under(group: str, name: str) -> str:
    """A heading with what its group adds: a unit for a name, or a name for a unit."""
    heading, over = classify(name), classify(group)
    if heading.role in _QUALIFIES and len(group.split()) < 5 and _QUALIFIES[heading.role].search(group):
        return name if group == name else f"{group} {name}"
    if not group or group == name or heading.valid:
        return name
    if heading.role in ("T", "p"):
        return f"{name} ({group.strip('()[]')})" if not heading.unit and is_unit(group) else name
    if heading.role in ("amount", "") and over.role in ("component", "solute") and is_unit(name):
        return f"{group} ({name.strip('()[]')})"
    if over.role in ("T", "p") or heading.role in ("gas", "promoter", "compounds", "unit") or "?" in heading.role:
        return name
    if not heading.role and _APART.search(name):  # the group has ended
        return name
    text = _group_unit(group)
    share = share_unit(text)
    if not share or not (share.scale or share.basis) or heading.share.basis or heading.share.trace:
        return name
    if (over.role == "gas" and heading.role == "solute") or (over.role == "aqueous" and heading.role == "component"):
        return name  # the group has ended
    return f"{name} ({text})" if name and (heading.share.scale is None or share.basis) else name


def _group_unit(group: str) -> str:
    """The end of a heading such as "Feed gas / mol %" that is a unit."""
    if inner := re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", group):
        return inner[1].strip()
    ends = [group[word.start() :] for word in re.finditer(r"(?<![^\s,:/_])\S", group[:120])]
    return next((end for end in ends if len(end) > 1 or end in ("%", group) if is_unit(end)), "")


def join_above(names: list[str], cells: list[str]) -> list[str]:
    """The headings with the units of the groups over them. A group ends at a T or a p that it does not start at."""
    joined, group = [], ""
    for name, cell in zip_longest(names, cells[: len(names)], fillvalue=""):
        is_state = classify(name).role in STATE
        group = cell or ("" if is_state or not name else group)
        if sum(map(bool, cells)) > 1 and classify(cell).valid and name.isalpha() and not classify(name).role:
            name = name if _APART.search(name) else f"{name} {cell}"  # "Pressure (bar)" over "Line"
        joined.append(_under(group, name) if name else cell if classify(cell).role else "")
        group = "" if is_state else group
    return joined
