"""Species as users spell them, the further components of a gas analysis, and compositions as plain text."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from hydratelib import _kit
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import DATA
from hydratelib.core.species import GASES, PROMOTERS, SOLUTES, Minor, OwnName

UNMODELLED = {
    "DEG": "diethylene glycol",
    "TEG": "triethylene glycol",
    "cyclopentane": "cC5, c-C5H10, cyclo-C5, CP",
}

with (DATA / "gas_components.csv").open(encoding="utf-8", newline="") as _file:
    _ROWS = list(csv.DictReader(_file))
MINOR = {row["name"]: Minor(row["kind"], row["stand_in"], float(row["weight"])) for row in _ROWS}
COMPONENTS = tuple(GASES | MINOR)  # all that `gas` may name
ARGUMENTS = {"gas": COMPONENTS, "aqueous": tuple(SOLUTES), "promoter": tuple(PROMOTERS)}

_SPELLINGS = {alias: row["name"] for row in _ROWS for alias in [row["name"], *row["spellings"].split("|")] if alias} | {
    alias: name
    for name, aliases in (GASES | SOLUTES | PROMOTERS | UNMODELLED).items()
    for alias in [name, *aliases.split(", ")]
}


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    key = re.sub(r"[\s_\-‐–]", "", unicodedata.normalize("NFKC", name)).casefold()
    return re.sub(r"(plus|(and|&|\+)(heavier|higher))$", "+", key)


_LOOKUP = {key_of(alias): name for alias, name in _SPELLINGS.items()}
_FITS = dict.fromkeys(["gas", "promoter"], "hl.fit_guest, or `hydratelib fit guest`, adds a new one from its points.")
_FITS["aqueous"] = "hl.fit_solute, or `hydratelib fit solute`, adds a new one from freezing points or hydrate points."
_OWN: ContextVar[tuple[OwnName, ...]] = ContextVar("own", default=())


@contextmanager
def knowing(species: Iterable[Any]) -> Iterator[None]:
    """Inside, and in this thread only, the names of one model's own species are read too, and come before ours."""
    token = _OWN.set(tuple(own.label for own in species))
    try:
        yield
    finally:
        _OWN.reset(token)


def own_names(*arguments: str) -> tuple[OwnName, ...]:
    """The user's species that may now be given as one of these arguments."""
    return tuple(name for name in _OWN.get() if set(arguments) & set(name.species.arguments))


def listed_names(argument: str) -> tuple[str, ...]:
    """All that "gas", "aqueous" or "promoter" may now name, in the library's order."""
    return ARGUMENTS[argument] + own_names(argument)


def identity(name: str) -> str:
    """The same text for all spellings of a species."""
    return _LOOKUP.get(key_of(name), key_of(name))


def spellings_of(name: str) -> list[str]:
    return [name, *(alias for alias, of in _SPELLINGS.items() if of == identity(name))]


def checked_name(name: object) -> str:
    """A name for a user's species that the text of a composition can hold."""
    if not isinstance(name, str) or not re.fullmatch(r"[^=:;|+%\n]*[^\W\d_][^=:;|+%\n]*", name):
        raise InputError(f"name: give a text with a letter in it and none of = : ; | + %, not {name!r:.60}.")
    if is_gravity(name) or identity(name) in ("H2O", "total"):
        raise InputError(f"name: {name!r} means something else in a composition. Choose another.")
    return name.strip()


class UnknownSpecies(InputError):
    """A name that no model takes. Its arguments are kept, so that a model can add what it does take."""

    def __init__(self, argument: str, name: object, takes: Iterable[str] = ()) -> None:
        super().__init__(argument, name, tuple(takes))

    def __str__(self) -> str:
        argument, name, takes = self.args
        choices = f" Choose from {', '.join(takes)}." if takes else ""
        if found := unmodelled(str(name)):
            if found == "cyclopentane":
                why = f"an answer without it would be too cold. {_FITS['gas']}{choices}"
            else:
                why = f"MEG in its place would give too cold an answer. {_FITS['aqueous']}{choices}"
            return f"{argument}: {found} is not modelled, and {why}"
        choices = f" {_FITS.get(argument, '')}".rstrip() + choices
        if recognise(str(name)):  # another substance, and no slip of the pen
            return f"{argument}: there are no parameters for {name} in this role.{choices}"
        offered = {alias.lower(): alias for alias, of in _SPELLINGS.items() if of in (takes or ARGUMENTS[argument])}
        typed = str(name).lower()[:100]
        close = sorted(get_close_matches(typed, offered, 12), key=lambda key: key[:2] != typed[:2])
        near = [offered[key] for key in close[:3] if argument != "promoter"]  # unlike liquids have like names
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        return f"{argument}: {name!r} is not known.{hint}{choices}"


def look_up(name: str) -> str | None:
    return next((own for own in _OWN.get() if identity(own) == identity(name)), None) or _LOOKUP.get(key_of(name))


def _find(name: str) -> str | None:
    """A laboratory may add a second spelling or a molar mass, which the kit reads."""
    if (found := look_up(name)) or ("(" not in name and ", " not in name):
        return found
    return _kit.module("kit.joint.analysis").annotated(name)


def recognise(name: str) -> str | None:
    """The library's name for any usual spelling of a species, or None. A bare NO is more often a row's number."""
    if key_of(name) == "no":
        return None
    return None if (found := _find(name)) in UNMODELLED else found


def unmodelled(name: str) -> str | None:
    """The library's name for a species that users ask for and that no model has, or None."""
    return found if (found := _find(name)) in UNMODELLED else None


def is_gravity(name: object) -> bool:
    """Whether this names the gravity of a gas, which may stand in place of its analysis."""
    return key_of(str(name)).removeprefix("gas") in ("gravity", "specificgravity", "sg", "relativedensity")


def canonical(name: object, argument: str) -> str:
    """The library's name for a species given as `gas`, `aqueous` or `promoter`."""
    name = getattr(name, "label", name)  # a Species stands for its name
    found = _find(name) if isinstance(name, str) else None
    if found and found in listed_names(argument):
        return found
    groups = {"gas": GASES, "aqueous": SOLUTES, "promoter": PROMOTERS}
    homes = [home for home, group in groups.items() if found in group or found in own_names(home)]
    if homes:
        raise InputError(f"{argument}: {found} does not belong here. Give it as `{homes[0]}`.")
    if found == "H2O" and argument == "aqueous":
        raise InputError("aqueous: give the solutes only. Water is the rest.")
    raise UnknownSpecies(argument, name)


_AMOUNT = r"(?P<value>[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(?P<unit>(?:mol|wt|mass)?[ .]?%)?"
_NAME_FIRST = re.compile(rf"(?P<name>[^=:;]+?=?)\s*[=:]\s*{_AMOUNT}(?:\s*[;+|]\s*|,(?!\d)\s*|\s+|$)", re.I)
_AMOUNT_FIRST = re.compile(rf"{_AMOUNT}\s*(?P<name>[a-z][^;+]*?(?:\+(?=\s*(?:[;,+]|$)))?)\s*(?:[;+]\s*|,\s+|$)", re.I)


def parse_composition(text: str, argument: str) -> dict[str, float]:
    """Fractions from `CH4=0.9;C3H8=0.1`, `CH4=90;C3H8=10` or `3.5 wt% NaCl`. A lone name is the pure gas."""
    text = text.strip()
    example = "CH4=0.9;C3H8=0.1" if argument == "gas" else "NaCl=0.035"
    if argument == "gas" and is_gravity(text.rstrip(" .0123456789")):
        text = re.sub(r"\s*([\d.]+)$", r"=\1", text)  # "SG 0.65"
    if argument == "gas" and (recognise(text) or not re.search(r"^[\d.]|[=:;+]", text)):
        return {canonical(text, argument): 1.0}
    fractions: dict[str, float] = {}
    position, marked = 0, False
    while position < len(text):
        item = _NAME_FIRST.match(text, position) or _AMOUNT_FIRST.match(text, position)
        if not item:
            raise InputError(f"{argument}: {text[position:]!r:.60} cannot be read. Write it like {example}.")
        name = "gravity" if argument == "gas" and is_gravity(item["name"]) else canonical(item["name"], argument)
        unit, position = (item["unit"] or "").lower(), item.end()
        if name in fractions:
            raise InputError(f"{argument}: {name} is given twice. Give each component once.")
        if unit.startswith(("wt", "mass") if argument == "gas" else "mol"):
            basis = "mole" if argument == "gas" else "mass"
            raise InputError(f"{argument}: {name} is given in {unit}. Give {basis} fractions, like {example}.")
        fractions[name] = float(item["value"].replace(",", ".")) / (100 if unit else 1)
        marked |= bool(unit) or name == "gravity"
    if argument == "gas" and not marked and 50 < sum(fractions.values()) - fractions.get("total", 0) < 150:
        return {name: value / 100 for name, value in fractions.items()}
    return fractions
