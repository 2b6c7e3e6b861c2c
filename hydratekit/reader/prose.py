"""The substances and the amounts that a heading, a title or a note names."""

import re
import unicodedata
from typing import NamedTuple

from hydratelib.composition.names import UNMODELLED, listed_names, own_names, recognise
from hydratelib.core.species import GASES, PROMOTERS, SOLUTES, OwnName, molar_mass

from .amounts import unknown_fraction
from .units import Share, share_of, share_unit
from .vocabulary import VOCABULARY, WORDS, any_of, cached_for_model, listed, words

CATIONS, ANIONS = (listed(VOCABULARY["words"][key]) for key in ("cations", "anions"))
_SOLUTES = {spelling.lower(): kind for kind, text in VOCABULARY["classes"].items() for spelling in listed(text)}
_SOLUTES |= {
    spelling.lower(): name
    for name, aliases in (SOLUTES | PROMOTERS | UNMODELLED).items()
    for spelling in [name, *aliases.split(", ")]
    if spelling not in ("CP", "EG", "DEG", "seawater")  # which mean other things too
}
_NAMES = "|".join(re.escape(name).replace(r"\ ", "[ _-]?") for name in sorted(_SOLUTES, key=len, reverse=True))
_NAMES += rf"|(?:{'|'.join(CATIONS)})\d?(?:{'|'.join(ANIONS)})\d?|(?-i:EG)"
SOLUTE = re.compile(rf"(?<![a-z])(?:{_NAMES}|(?-i:DEG(?![ .]?[CFKR]\b|[)\]]$))|(?<=%)deg|(?<=% )deg)(?![a-z])", re.I)

_ANY = "|".join([_NAMES, *(name for name in GASES if len(name) > 2), "(?-i:Sal)"])
_UNIT = "wt|vol|mol|mass|pp[mtb]|psu|pct|perc|conc|frac|mgl|gp?l"
_RUN_IN = re.compile(  # a name with a unit or another word hard before or behind it
    rf"(?:(?<![A-Za-z])(?=(?i:{_ANY})(?:[A-Z][a-z]{{2}}|Wt|(?i:{_UNIT})))|(?<=[a-z]{{2}})(?=[A-Z]))"
    rf"((?i:{_ANY}))(?=[A-Z][a-z]|(?i:{_UNIT})|(?![^\W_]))"
)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})|(?<=[Tt]emp|ture|sure)(?=[A-Z])|(?<=^[pP])(?=[kM]Pa|bar|psi)")
_FOOTNOTE = re.compile(r"(?<=[\d₀-₉)\]%])(?<!10)[¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ]+⁾?|(?<!\S)[¹²³⁴-⁹]+⁾?(?=\d)")
_TOKEN = re.compile(r"[^\W_]+(?:\+|=(?![\s\d.]*\d))?")
_CARBONS = re.compile(r"C\d+(H\d+)?", re.I)
_NUMBER = re.compile(r"(?<![\w.])\d+(?:[.,]\d+| \d{3}\b)*")
_UNIT_END = re.compile(r"%|‰|[^\W_](?![^\W_])")
_ZERO_BEFORE = re.compile(r"(?i)(?<![\d.,])0(?:[.,]0+)? ?(?:wt|mass|vol|mol)?\.? ?%\W*$")
_ZERO_AFTER = re.compile(r"(?i)\W*(?:\([^)]*\)\W*)?(?:none|nil|no$|0(?:[.,]0+)?(?!\W{0,2}\d))\b")
BY_MASS = re.compile(
    r"(?i)\b(?:wt|mass|weight)[ .-]*(?:%|per ?cent|fractions?|basis)|by (?:mass|weight)|"
    r"% ?w(?:t|/w)|basis\W+(?:mass|weight)"
)
_SYMBOLS = (("x",), ("y",), ("w",))  # of a fraction before a name, but no unit: "33X" and "5 W" are none
_OTHER_UNITS = (("m",), ("mm",), ("cm",), ("km",), ("w",), ("m", "m"), ("v",))  # lengths, watts and volts
LONGEST = 2000  # characters of a text that are looked at


class Mention(NamedTuple):
    """A species, or a class of solutes, and where it stands in a text."""

    name: str
    start: int
    end: int


class Figure(NamedTuple):
    """A number in a text, with the unit of composition that follows it, if one does."""

    digits: str
    share: Share
    start: int
    end: int


def plain(text: str) -> str:
    """With ordinary digits for subscripts, and without the footnote of a number or a formula."""
    return text if text.isascii() else unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text).replace("º", "°"))


def parted(heading: str) -> str:
    """With spaces between words that run together, as in MeOHVolPct, NaClppm and TempC."""
    return _CAMEL.sub(" ", _RUN_IN.sub(r" \1 ", heading)).strip()


@cached_for_model
def mentions(text: str) -> tuple[Mention, ...]:
    """The known species in a plain text. The longest name counts: "carbon dioxide", and not "dioxide"."""
    tokens, found, first = list(_TOKEN.finditer(text[:LONGEST])), [], 0
    while first < len(tokens):
        for last in range(min(first + 5, len(tokens) - 1), first - 1, -1):
            start, end = tokens[first].start(), tokens[last].end()
            if name := recognise(text[start:end]):
                found.append(Mention(name, start, end))
                first = last
                break
        first += 1
    return tuple(found)


def species_in(text: str) -> tuple[tuple[str, ...], str]:
    """The known species that a short text names, and the rest of it. Water and `total` count only alone."""
    every = mentions(text := plain(text))
    names: list[str] = []
    for name, start, end in [item for item in every if item.name not in ("H2O", "total")] or every[:1]:
        formula = names and _CARBONS.fullmatch(text[start:end])  # as in "isobutane, C4H10"
        if name not in names and not (formula and abs(molar_mass(name) - molar_mass(names[0])) < 1e-5):
            names.append(name)
        text = text[:start] + " " * (end - start) + text[end:]
    return tuple(names), text


def _denied(text: str, mention: Mention) -> bool:
    """As in "no MEG", "0 % MEG", "salt-free" and "Inhibitor: none"."""
    before, after = words(text[max(0, mention.start - 20) : mention.start]), words(text[mention.end :][:20])
    if before[-1:] in WORDS["denial"] or before[-2:] in WORDS["denial"]:
        return True
    zero = _ZERO_BEFORE.search(text[max(0, mention.start - 20) : mention.start]) or _ZERO_AFTER.match(text, mention.end)
    return after[:1] == ("free",) or bool(zero)


def gases_in(text: str) -> list[Mention]:
    """The components of a gas that a plain text names. "He" and "co" are gases only if written as formulas."""
    found = []
    for item in mentions(text):
        written = text[item.start : item.end]
        is_short_word = written.isalpha() and len(written) <= 2 and written != item.name
        if item.name in listed_names("gas") and item.name not in ("H2O", "total") and not is_short_word:
            found.append(item)
    return [item for item in found if not _denied(text, item)]


def guests_named(text: str) -> set[str]:
    """The main gases in a title or a label. C1, C2 and the like may number anything, and do not count."""
    text = plain(text)
    named = {gas.name for gas in gases_in(text) if not re.fullmatch(r"[Cc]\d", text[gas.start : gas.end])}
    return named & {*GASES, *own_names("gas")}


def solutes_in(text: str) -> list[Mention]:
    """The solutes, and classes of them, that a plain text names."""
    found = []
    for match in SOLUTE.finditer(text[:LONGEST]):
        spelling = match[0].lower().replace("_", " ").replace("-", " ")
        name = "DEG" if spelling == "deg" else _SOLUTES.get(spelling) or recognise(match[0]) or "salt"
        if not isinstance(recognise(name), OwnName):
            found.append(Mention("salt" if name == "seawater" else name, *match.span()))
    if own := own_names("aqueous"):
        found += [item for item in mentions(text) if item.name in own]
    return [item for item in found if not _denied(text, item)]


def solutes_named(text: str) -> set[str]:
    return {item.name for item in solutes_in(plain(text))}


def figures_in(text: str) -> list[Figure]:
    """The numbers in a plain text, each with the longest unit of composition that follows it."""
    found = []
    for number in _NUMBER.finditer(text[:LONGEST]):
        rest = text[number.end() : number.end() + 20]
        ends = [end.end() for end in _UNIT_END.finditer(rest)][:4]
        units = ((share_unit(rest[:end]), end) for end in reversed(ends) if words(rest[:end]) not in _SYMBOLS)
        share, end = next(((share, end) for share, end in units if share and share.scale), (Share(), 0))
        found.append(Figure(number[0], share, number.start(), number.end() + end))
    return found


def amounts_of(text: str) -> list[tuple[str, float]]:
    """Each gas that is given an amount, and roughly its mole fraction. A limit is no amount."""
    text, found, clause = plain(text), [], 0
    gases = [gas for gas in gases_in(text) if gas.name not in ("He", "Ne")]  # which form no hydrate
    for figure in figures_in(text) if gases else []:
        gas = min(gases, key=lambda gas: max(gas.start - figure.end, figure.start - gas.end))
        between = text[min(gas.end, figure.end) : max(gas.start, figure.start)]
        share = figure.share
        if not share.scale and gas.end < figure.start and not re.search(r"\d", between):  # "H2S (mol %): 2"
            share = share_of(WORDS["measured_by"].removed(words(between))) or share
        near = len(between) < 40 or ((share.basis or share.trace) and not re.search(r"[.;] ", between))
        if share.scale and near and not solutes_in(text[figure.end :][:12]) and not _is_limit(text, figure, clause):
            grouped = re.fullmatch(r"[1-9]\d{0,2}(?:[ ,.]\d{3})+", figure.digits) and share.trace
            digits = re.sub(r"\D", "", figure.digits) if grouped else figure.digits.replace(",", ".")
            value = float(re.findall(r"\d+(?:\.\d+)?", digits)[0]) * share.scale
            found.append((gas.name, unknown_fraction(value, share)))
        clause = figure.end if share.scale else clause
    return found


def _is_limit(text: str, figure: Figure, clause: int) -> bool:
    """Whether it is "below 2 %", or that of a specification or a method. Its own words begin at `clause`."""
    before, after = words(text[: figure.start]), words(text[figure.end :])
    if "<" in text[: figure.start][-2:] or any(before[-count:] in WORDS["bound"] for count in (1, 2, 3)):
        return True
    own = () if any(each.share.scale for each in figures_in(text[figure.end :])) else after
    found = WORDS["finding"].among(words(text[clause : figure.start]) + own)
    return WORDS["specification"].among(before + own) and not found


def may_be_limit(text: str) -> bool:
    """As "max. 2 % H2S" may be: a doubt is then enough."""
    return any_of("limit", "specification").among(words(text))


def unit_within(heading: str) -> Share:
    """The unit of composition in a heading that is not understood: in brackets, or as its first or last words."""
    every = words(heading)
    places = [words(inner) for inner in re.findall(r"[(\[]([^()[\]]+)[)\]]", heading)]
    has_other_unit = any(place in _OTHER_UNITS for place in places)
    if every[:1] in _SYMBOLS and not has_other_unit and not (places and every[0] == "w"):
        places.append(every[:1])
    if not places:
        ends = [every[cut:] for cut in range(1, len(every))] + [every[:cut] for cut in range(len(every) - 1, 0, -1)]
        places = [end for end in ends if len("".join(end)) > 2 or "%" in end or "‰" in end]
    shares = (share_of(place) for place in places if place not in _OTHER_UNITS)
    return next((share for share in shares if share and share.scale), Share())
