"""The substances that a heading, a title or a remark names."""

import re
import unicodedata
from functools import lru_cache

from hydratelib.core.species import GASES, PROMOTERS, SOLUTES, UNMODELLED, molar_mass, recognise

ANY = "a solute"  # what "brine" or "glycol" names
BY_MASS = re.compile(
    r"(?i)\b(?:wt|mass|weight)[ .-]*(?:%|per ?cent|fractions?|basis)|by (?:mass|weight)|"
    r"% ?w(?:t|/w)|basis\W+(?:mass|weight)"
)

_TOKEN = re.compile(r"[^\W_]+(?:\+|=(?![\s\d.]*\d))?")
_VAGUE = (
    r"(?:[dt]r?i|mono|poly)?(?:ethylene? ?|propylene? ?)?gl[yi][ck]ols?|glycerol|alcohol|(?:iso)?propanol|m?etanol|"
    r"méthanol|метанол|антифриз|antifreeze|brines?|salts?|salinity|NaC[I1]|"
    r"saline|sea[ _-]?water|(?:formation|produced)[ _]water|inhibitors?|inh(?:ib)?|tds|dissolved[ _]solids|chlorides?|"
    r"urea|ammonia|formate|acetone|dioxane|tbab|tbac|D2O|heavy[ _]water|"
    r"(?:Na|K|Ca|Mg|Li|Zn|NH4|Ba|Sr)\d?(?:Cl|Br|SO4|HCO3|CO3|NO3)\d?"
)
_KNOWN = {
    alias.lower(): name
    for name, aliases in (SOLUTES | PROMOTERS | UNMODELLED).items()
    for alias in [name, *aliases.split(", ")]
    if alias not in ("CP", "EG", "DEG", "seawater")
}
_SOLUTE = re.compile(
    rf"(?<![a-z])(?:{'|'.join(map(re.escape, sorted(_KNOWN, key=len, reverse=True)))}|{_VAGUE}|"
    r"(?-i:EG|DEG(?![ .]?[CFKR]\b|[)\]]$))|(?<=%)deg|(?<=% )deg)(?![a-z])",
    re.I,
)
_NAME = "|".join(
    [*sorted((name for name in (*_KNOWN, *GASES) if len(name) > 2), key=len, reverse=True), _VAGUE, "(?-i:EG|Sal)"]
)
_UNIT = "wt|vol|mol|mass|pp[mtb]|psu|pct|perc|conc|frac|mgl|gp?l"
_RUN_IN = re.compile(  # a name with a unit or another word hard before or behind it
    rf"(?:(?<![A-Za-z])(?=(?i:{_NAME})(?:[A-Z][a-z]{{2}}|Wt|(?i:{_UNIT})))|(?<=[a-z]{{2}})(?=[A-Z]))"
    rf"((?i:{_NAME}))(?=[A-Z][a-z]|(?i:{_UNIT})|(?![^\W_]))"
)
_DENIED = re.compile(
    r"(?:\b(?:no|without|non|sans|ohne)|(?<![\d.,])0(?:[.,]0+)? ?(?:wt|mass|vol|mol)?\.? ?%)\W*$", re.I
)
_AMOUNT = re.compile(r"[%‰]|(?<![a-z])(?:pp[mt]|psu|wt|molal|percent|fraction|m?(?:g|mol) ?/ ?(?:l|kg))(?![a-z])", re.I)
_BARE_AMOUNT = re.compile(
    r"(?<![\w(])(?:100 ?)?[wx]\d? ?= ?(?P<a>0[.,]\d+)(?![\d ]*[a-z])|"
    r"(?P<b>\d[\d.,]{0,9}) ?(?:(?i:wt|mass|weight|gew|vol|mol)[ .-]*%|% ?(?:w/w|v/v|wt)|g/[Ll]\b|mol/kg|molal|psu|ppt)"
)
_MIXED = re.compile(r"\+|(?<![a-z])(?:solutions?|aq|aqueous|inhibited|brine|sea ?water|in)(?![a-z])", re.I)
_ADDED = re.compile(r"(?i)\b(?:with|containing|(?:effect|presence) of) \0|\0 (?:was |is )?(?:added|injected|dosed)")
_HOUSEKEEPING = re.compile(r"(?i)clean|rins|wash|flush|calibrat|cool|bath")


def plain(text: str) -> str:
    """With ordinary digits for subscripts."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def parted(heading: str) -> str:
    """With spaces between words that run together, as in MeOHVolPct and NaClppm."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", _RUN_IN.sub(r" \1 ", heading)).strip()


@lru_cache(maxsize=4096)
def species_in(text: str) -> tuple[tuple[str, ...], str]:
    """The known species that a short text names, and the rest of it. Water and `total` count only alone."""
    text = plain(text)
    tokens = list(_TOKEN.finditer(text))[:30]
    found: list[tuple[str, int, int]] = []
    first = 0
    while first < len(tokens):
        for last in range(min(first + 5, len(tokens) - 1), first - 1, -1):
            start, end = tokens[first].start(), tokens[last].end()
            if name := recognise(text[start:end]):
                found.append((name, start, end))
                first = last
                break
        first += 1
    found = [item for item in found if item[0] not in ("H2O", "total")] or found[:1]
    names: list[str] = []
    for name, start, end in found:
        formula = re.fullmatch(r"C\d+(H\d+)?", text[start:end], re.I)  # as in "isobutane, C4H10"
        if name not in names and not (names and formula and abs(molar_mass(name) - molar_mass(names[0])) < 1e-5):
            names.append(name)
        text = text[:start] + " " * (end - start) + text[end:]
    return tuple(names), text


def gases_named(text: str) -> set[str]:
    """The main gases in a title or a label. C1, C2 and the like may number anything, and do not count."""
    text = re.sub(r"\b(?:C\d|h[eE]|a[rR])\b", "", text[:300])
    return set(species_in(text)[0]) & set(GASES)


def solutes_named(text: str) -> set[str]:
    """What a title or a remark says is in the water. "No MEG", "0 % MEG" and "salt-free" say nothing."""
    text = plain(text[:2000])
    return {
        _KNOWN.get(match[0].lower()) or recognise(match[0]) or ("DEG" if match[0].upper() == "DEG" else ANY)
        for match in _SOLUTE.finditer(text)
        if not _DENIED.search(text[max(0, match.start() - 20) : match.start()])
        and not re.match(
            r"(?i)[ -]free|\W*(?:\([^)]*\)\W*)?(?:none|no|0(?:[.,]0+)?(?!\W{0,2}\d))\b", text[match.end() :]
        )
    }


def states_solution(text: str) -> bool:
    """Whether a text that names a solute gives it as part of the system, and not in passing."""
    text = plain(text[:2000])
    rest = _SOLUTE.sub("\0", text)
    numbered = re.search(r"\0\)?[\s=:,(]*\d*[.,]\d|\0\s*[=:,]\s*\d|\d ?[mM]? ?\0", rest)
    labelled = re.search(r"[=:]\s*\0\W*$", rest) or not re.search(r"[^\W\d]", rest)
    added = _MIXED.search(text) or (_ADDED.search(rest) and not _HOUSEKEEPING.search(rest))
    return bool(numbered or labelled or added or (_AMOUNT.search(text) and re.search(r"\d", rest)))


def is_bare_amount(text: str) -> bool:
    """Whether a title or a label gives a concentration, as "w = 0.10" or "20 wt%" do, and does not say of what."""
    match = _BARE_AMOUNT.search(text := plain(text[:300]))
    of_gas = gases_named(text) or re.search(r"(?i)\bgas\b|pur(?:e|ity)|uncertaint|±|\bu ?\(", text)
    return bool(match and re.search("[1-9]", match["a"] or match["b"]) and not of_gas and not _SOLUTE.search(text))


def may_name_solute(text: str) -> bool:
    """A quick look through a long text."""
    return bool(_SOLUTE.search(plain(text)))
