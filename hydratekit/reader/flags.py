"""Quality flags. A column of them judges one other column, by the scheme that it or the file names."""

import re
from dataclasses import replace
from functools import reduce
from operator import or_

import numpy as np

from hydratelib.core.constants import Array

from .cells import blank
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
_NOMINAL = "7"  # in OceanSITES, as the depths of a mooring are
_NUMBERED = re.compile(r"\(?column \d+\)?$")


def _heading(column: Column) -> tuple[str, ...]:
    return words(_NUMBERED.sub("", column.name))


def holds_flags(page: Page, column: Column) -> bool:
    """Whether its cells are one character each, or words such as "good"."""
    codes = map(_code, page.distinct(column))
    return all(len(code.lstrip("-")) == 1 or code.lower() in ("good", "bad", "true", "false") for code in codes)


def with_flags(page: Page) -> Page:
    """Under a heading such as "Tflag", "QA" or "Status", the cells show whether they are flags."""
    for column in page.columns:
        hint = WORDS["may_be_flag"].among(words(column.name)) or re.search(r"(?i)flag|qc", column.name)
        has_role = column.role is Role.FLAG or column.given or column.has_unit or "/" in column.name
        if hint and not has_role and holds_flags(page, column):
            page = page.changed(replace(column, role=Role.FLAG, qualifiers=()))
    return page


def _judged(page: Page, flag: Column) -> list[Column] | None:
    """The column that the flag names, or else the one before it, or the whole row. None if there is no telling."""
    idle = reduce(or_, _SCHEMES.values(), any_of("flag", "of_flag", "may_be_flag"))
    others = [column for column in page.columns if column.role is not Role.FLAG]
    own = words(re.sub(r"(?i)^QV:\w+|q?c?flags?$|qc$", "", _NUMBERED.sub("", flag.name)))  # less ODV's QV:SCHEME
    said = idle.removed(flag.qualifiers if flag.given else ()) or idle.removed(own)
    if not (target := WORDS["whole_row"].removed(said)):
        if said or (len(page.having(Role.FLAG)) == 1 and _heading(flag)[:1] not in (("qv",), ("qf",))):
            return others
        return [column for column in others if column.place == flag.place - 1] or None
    alike = [column for column in others if _heading(column)[: len(target)] == target]
    named = classify(" ".join(WORDS["ocean"].removed(target)))
    if not alike and named.role and not named.qualifiers:
        alike = [column for column in others if column.role is named.role and column.species == named.species]
    if not alike and not WORDS["other_sensor"].among(target):
        return None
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
    """The rows in which a flag speaks against this column. Flags that differ and are not understood raise a doubt."""
    bad, filled = np.zeros(len(page.cells), bool), ~blank(page, column)
    for flag in page.having(Role.FLAG):
        if (judged := _judged(page, flag)) is not None and column not in judged:
            continue
        codes, scheme = np.array(page.convert(flag, _code, "good"), str), _scheme(page, flag)
        if judged and scheme:
            nominal = [_NOMINAL] if scheme == "Argo" and column.role in (Role.DEPTH, Role.P, Role.SEABED) else []
            bad |= ~np.isin(codes, ["good", *USABLE[scheme].split(), *nominal])
        elif judged:
            bad |= np.isin(codes, ["bad", *_NEVER_GOOD])
        kinds = sorted(set(codes[filled].tolist()))
        if len(kinds) > 1 and not (judged and (scheme or kinds == ["bad", "good"])):
            which = "of an unknown scheme" if judged else "of an unknown column"
            form = f'--column "{flag.name}={"" if judged else "QUANTITY "}SCHEME flag"'
            page.ledger.doubt(
                f"{flag.name!r} holds the flags {', '.join(sorted(page.distinct(flag))[:6])} {which}. Name it with "
                f'{form}, the scheme being one of {", ".join(USABLE)}, or give --ignore "{flag.name}"'
            )
        if judged:
            page.ledger.used[flag.name] = f"{scheme} flags" if scheme else "flags"
    return bad
