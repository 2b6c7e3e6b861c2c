"""A composition written as text, in a cell or an option: "30 vol% MEG", "CH4/C3H8 (90/10)", "CH4 90 wt%, ..."."""

import re
from collections.abc import Sequence

import numpy as np

from hydratekit.joint.rows import format_composition
from hydratelib.composition import fractions
from hydratelib.composition.names import UNMODELLED, UnknownSpecies, canonical, recognise
from hydratelib.core.errors import InputError

from .amounts import Part, mass_fractions, mole_fractions
from .numbers import DOUBT, Amount, UnclearMark, amount, decimal_marks
from .prose import solutes_named, species_in
from .units import Share
from .vocabulary import WORDS, words

NO_UNIT = Share()
SEA_WATER = "seawater=0.035"  # what the bare name means
_ZERO = re.compile(r"0(?:[.,]0*)? ?%?")
_BETWEEN = re.compile(  # two components
    r"\s*[;|]\s*|,\s+|,(?=[^\W\d])|\s+(?:\+|and|&|with|in(?! water))\s+|(?<=[%\d])\s+(?=[\w-]+\+?\s*[=:])"
)
_NAMES_THEN_AMOUNTS = re.compile(r"(.+?[^\s(])[\s(]+([\d.]+(?:\s*[/:]\s*[\d.]+)+)\s*([^\d()]*)\)?")  # A/B (90/10)
_IDLE = re.compile(r"(?i)\b(?:aq|aqueous|solution|brine|in water|of)\b\.?|[=:()\[\]]")


def is_pure_water(text: str) -> bool:
    every = words(text)
    return bool(_ZERO.fullmatch(text.strip()) or (every and not WORDS["pure_water"].removed(every)))


def composition(text: str, argument: str, share: Share = NO_UNIT, marks: str = "") -> str:
    """The clean form. `share` is the unit of numbers that have none of their own."""
    if argument == "promoter":
        return canonical(text, argument)
    if argument == "aqueous" and is_pure_water(text):
        return ""
    if argument == "aqueous" and recognise(text) == "seawater":
        return SEA_WATER
    if argument == "aqueous" and re.fullmatch(r"(?i)[\d.,]+ ?psu", text.strip()):
        text += " seawater"
    if len(text) > 5000:
        raise InputError(f"{argument}: {text!r:.40} is too long for a composition. Write it like CH4=0.9;C3H8=0.1.")
    if share != NO_UNIT and (items := _items(text, argument, share, marks)):
        return from_amounts(items, argument)
    try:
        found = format_composition({name: float(value) for name, value in fractions(text, argument).items()})
    except InputError:
        if items := _items(text, argument, share, marks):
            return from_amounts(items, argument)
        if lacking := solutes_named(text) & set(UNMODELLED):
            raise UnknownSpecies(argument, min(lacking)) from None
        raise
    mixture_by_mass = argument == "gas" and share.basis == "mass" and ";" in found
    if mixture_by_mass or (argument == "aqueous" and share != NO_UNIT):
        raise InputError(f"{argument}: {text!r:.40} cannot be read in the column's unit. Part the components with ;.")
    return found


def point_in_doubt(text: str, argument: str, share: Share = NO_UNIT) -> str:
    """The doubt about a point that is read as the decimal mark and may group thousands, as in 5.000 ppm; or ""."""
    numbers = re.findall(r"\d+\.[\d.]+", text)
    if not numbers or decimal_marks([], numbers):  # another number, such as 0.5, settles it
        return ""
    try:
        _items(text, argument, share, DOUBT)
    except UnclearMark:
        return f"the point in {text!r:.60} is read as a decimal mark. If it groups thousands, take it out"
    return ""


def _items(text: str, argument: str, share: Share, marks: str) -> list[tuple[str, Amount]]:
    """Each species with its amount, or nothing if any of the text is left over."""
    pieces = _BETWEEN.split(text.strip())
    if both := _NAMES_THEN_AMOUNTS.fullmatch(text.strip()):
        names, values = re.split(r"\s*[/:+]\s*", both[1]), re.split(r"\s*[/:]\s*", both[2])
        if len(names) != len(values):
            return []
        pieces = [f"{name} = {value} {both[3]}" for name, value in zip(names, values, strict=True)]
    items, unstated = [], "balance" if argument == "gas" and len(pieces) > 1 else ""
    for piece in filter(None, pieces):
        found, rest = species_in(piece[:200])
        rest = " ".join(_IDLE.sub(" ", rest).split())
        if found == ("H2O",) and argument == "aqueous" and not rest:
            continue
        if len(found) != 1 or len(piece) > 200:
            return []
        try:
            items.append((found[0], amount(rest or unstated, share, marks)))
        except UnclearMark as error:
            raise UnclearMark(f"{argument}: {error}") from None
        except InputError:
            return []
    if sum(item.kind == "balance" for _, item in items) > 1:  # "CH4 + C3H8" is a label
        return []
    if argument == "aqueous" and len({item.share for _, item in items}) == 1 and items[0][1].share.scale:
        whole = abs(sum(item.value for _, item in items) * items[0][1].share.scale - 1) < 1e-3
        items = [(name, item) for name, item in items if name != "H2O" or not whole]
    return [(name if name == "total" else canonical(name, argument), value) for name, value in items]


def from_amounts(items: Sequence[tuple[str, Amount]], argument: str) -> str:
    """The clean form of one gas or one solution."""

    def reject(rows: np.ndarray, message: str) -> None:
        if rows.any():
            raise InputError(f"{argument}: {message}")

    names = [name for name, _ in items]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{argument}: {twice[0]} is given twice. Give each component once.")
    if argument == "aqueous" and "total" in names:
        raise InputError("aqueous: give the solutes only, with no total.")
    values = {name: np.array([1.0 if item.kind == "balance" else item.value]) for name, item in items}
    parts = [Part(name, item.share, values[name], item.kind) for name, item in items]
    found = mole_fractions(parts, reject) if argument == "gas" else mass_fractions(parts, reject)
    text = format_composition({name: float(value[0]) for name, value in found.items()})
    if argument == "gas":
        fractions(text or {}, "gas")
    return text
