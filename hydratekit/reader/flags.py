"""Quality flags. A column of them judges one other column, by the scheme that it or the file names."""

import re

import numpy as np

from hydratelib.core.constants import Array

from .classify import classify
from .column import Column, Role
from .numbers import BLANKS
from .page import Page
from .vocabulary import WORDS, any_of, section, words

USABLE = {  # the flags of values that are good, unchecked, corrected or interpolated
    "WOCE": "1 2 6 7",
    "Argo": "0 1 2 5 8",  # also SeaDataNet's, OceanSITES' and GTSPP's
    "QARTOD": "1 2",
    "ODV": "0 1",
    "WOD": "0",
}
_SCHEMES = section("flag_schemes")
_NEVER_GOOD = ("3", "4", "8", "9")  # in no scheme is one of these a sound measurement


def _heading(column: Column) -> tuple[str, ...]:
    return words(re.sub(r"\(?column \d+\)?$", "", column.name))


def _judged(page: Page, flag: Column) -> list[Column]:
    """The column that the flag names, or else the one before it. A table's only flag judges the whole row."""
    idle = any_of("flag", "of_flag")
    for names in _SCHEMES.values():
        idle |= names
    others = [column for column in page.columns if column.role is not Role.FLAG]
    if not (target := idle.removed(flag.qualifiers) or idle.removed(_heading(flag))):
        follows = len(page.having(Role.FLAG)) > 1 or _heading(flag)[:1] in (("qv",), ("qf",))
        return [column for column in others if column.place < flag.place][-1:] if follows else others
    if target in WORDS["whole_row"]:
        return others
    alike = [column for column in others if _heading(column)[: len(target)] == target]
    if not alike and (named := classify(" ".join(WORDS["ocean"].removed(target)))).role and not named.qualifiers:
        alike = [column for column in others if column.role is named.role]
    return sorted(alike, key=lambda column: "adjusted" in _heading(column))[:1]


def _scheme(page: Page, flag: Column) -> str | None:
    for texts in ([flag.qualifiers], [_heading(flag)], [words(remark.text) for remark in page.remarks]):
        named = [scheme for scheme, names in _SCHEMES.items() if any(map(names.among, texts))]
        if len(named) == 1:
            return named[0]
    return "Argo" if re.fullmatch(r"(?i)(?:pres|temp|psal)(?:_adjusted)?_qc\b.*", flag.name) else None


def _code(text: str) -> str:
    """Such as "2" for 2.0. A flag in words is "good" or "bad"."""
    if text.lower() in BLANKS or words(text) in WORDS["good"]:
        return "good"
    return "bad" if words(text) in WORDS["bad"] or text == "-9.990e-29" else re.sub(r"[.,]0*(?:e\+00)?$", "", text)


def flagged_bad(page: Page, column: Column) -> Array:
    """The rows in which a flag speaks against this column. An unknown scheme with unlike flags raises a doubt."""
    bad = np.zeros(len(page.cells), bool)
    for flag in page.having(Role.FLAG):
        if column not in _judged(page, flag):
            continue
        codes = np.array(page.convert(flag, _code, "good"), str)
        numbered = sorted(set(codes.tolist()) - {"good", "bad"})
        if scheme := _scheme(page, flag):
            bad |= ~np.isin(codes, ["good", *USABLE[scheme].split()])
        else:
            bad |= np.isin(codes, ["bad", *_NEVER_GOOD])
        if not scheme and len(numbered) > 1 and flag.name not in page.ledger.used:
            page.ledger.doubt(
                f"{flag.name!r} holds the flags {', '.join(numbered[:6])} of an unknown scheme. Name it with "
                f'--column "{flag.name}=SCHEME flag", as one of {", ".join(USABLE)}, or give --ignore "{flag.name}"'
            )
        page.ledger.used[flag.name] = f"{scheme} flags" if scheme else "flags"
    return bad
