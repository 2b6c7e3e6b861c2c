"""Numbers as people print them: decimal commas, grouped thousands, an uncertainty, a limit, a unit behind."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from unicodedata import normalize

from hydratekit.joint.errors import about
from hydratelib.core.errors import InputError

from .units import UNITS, Share, cell_share, unit_fault, unit_key
from .vocabulary import WORDS, words

MISSING = {"na", "n/a", "n.a.", "nan", "null"}
BLANKS = {"", "-", "–", "—", "--", "---", "none", *MISSING}
GROUPED = "g"  # among the marks: the other mark is known to group thousands
DOUBT = "?"  # among the marks: nothing shows the decimal mark, and a point may group thousands
SPREADSHEET_ERROR = re.compile(r"#(?:N/[AD]|NV|[A-ZÄÜ¡¿/0 ]+[!?])|#{3,}|Err:\d+")  # a failed cell, not a comment
BARE = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?")  # a number and nothing else
_ABSENT = re.compile(  # without its points and spaces
    r"n/?d|nn|(?:not|none|non-?|un)detect(?:ed|able)?|absent|nil|tr|traces?|b(?:dl?|ld|ql|lq)|"
    r"(?:<|below)?(?:lod|loq|m?dl|m?rl)|(?:<|below)(?:the)?(?:detection(?:limit)?|limit(?:ofdetection)?)",
    re.I,
)
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_DIGITS = r"[.,]?\d(?:[\d.,]|[\s'’](?=\d{3}(?!\d))){0,40}"
_PRINTED = re.compile(
    rf"""(?P<open>\()?(?P<digits>[-+]?{_DIGITS})(?P<power>[eEdD][-+]?\d{{1,3}})?
    (?P<error>\s*(?:±|\+/?-)\s*{_DIGITS}(?:[eE]-\d+)?(?:\s?%(?=\s*\w))? | \s*\(\s*±?\s*{_DIGITS}\))?
    (?(open)(?(error)\)|(?!)))
    (?:[eE](?P<late>[-+]?\d{{1,3}}) | \s*[×xX*·]\s*10\s*(?:\^|\*\*|(?=-))(?P<ten>[-+]?\d{{1,3}}))?
    (?:[*†‡ᵃᵇᶜᵈᵉᶠ⁰¹²³⁴-⁹⁾]|(?<=[¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ]),)*\s*(?P<rest>.*)""",
    re.S | re.X,
)
_SIGNS = str.maketrans("−–‐‑‒，．", "-----,.")
_POWER = re.compile(r"(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+")  # any other raised digit marks a footnote


class UnclearMark(InputError):
    """A point or a comma may be the decimal mark, or may group thousands."""


def _printed(text: str) -> re.Match[str] | None:
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text.strip())  # how spreadsheets mark a cell as text
    return _PRINTED.fullmatch(_POWER.sub(lambda power: "^" + normalize("NFKC", power[0]), text).translate(_SIGNS))


def is_number(text: str) -> bool:
    """Whether a cell starts as a number does."""
    return text[:1].isdecimal() or bool(text and _printed(text.lstrip("<≤")))


def is_reading(text: str) -> bool:
    """Whether a cell is a number, alone or with a unit of T or p. A date is not, nor is "20 % MEG"."""
    if not text or not (match := _printed(text)):
        return False
    key = unit_key(match["rest"][:40])
    return not match["rest"] or key in UNITS["T"] or key in UNITS["p"] or key == "psi"


def marks_of(decimal: str | None, otherwise: str = "") -> str:
    """The marks where the user names the decimal one."""
    return decimal + GROUPED if decimal else otherwise


def decimal_marks(small: Iterable[str], large: Iterable[str]) -> str:
    """The decimal marks that a file shows beyond doubt. `large` cells may hold thousands, as in 1,924."""
    marks: set[str] = set()
    for cells, may_group in ((small, False), (large, True)):
        for cell in cells:
            if "," not in cell and ("." in marks or "." not in cell):
                continue
            digits = match["digits"] if (match := _printed(cell.lstrip("<≤"))) else ""
            if (last := max(digits.rfind("."), digits.rfind(","))) < 0:
                continue
            if not (may_group and _THOUSANDS[digits[last]].fullmatch(digits)):
                marks |= {digits[last], GROUPED} if "." in digits and "," in digits else {digits[last]}
    return "".join(sorted(marks))


def split_number(text: str, marks: str) -> tuple[float, str]:
    """The number that `text` starts with, and what follows it and its uncertainty. `marks` are the file's."""
    digits = rest = ""
    if "," not in marks and DOUBT not in marks and _PLAIN.fullmatch(text):
        digits = text
    elif match := _printed(text):
        powers = [power for power in (match["power"] and match["power"][1:], match["late"], match["ten"]) if power]
        unclear = not match["open"] and re.match(r"\s*[±+]", match["error"] or "") and (match["late"] or match["ten"])
        if len(powers) < 2 and not unclear:  # in 1.2 ± 0.1e3 the power may belong to both numbers, or to one
            digits = _with_point(match["digits"], small_marks(match["digits"]) if powers else marks, text)
            digits, rest = "e".join([digits, *powers]), match["rest"]
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        if SPREADSHEET_ERROR.fullmatch(text):
            raise InputError(f"{text!r:.40} is a spreadsheet's error, not a number. Correct the cell and save it.")
        raise InputError(f"{text!r:.40} is not a number. Correct it or leave the row out.")
    return float(digits), rest


def _with_point(digits: str, marks: str, text: str) -> str:
    """The digits with a decimal point and no mark between thousands."""
    digits = re.sub(r"[\s'’]", "", digits)
    mark = digits[max(digits.rfind("."), digits.rfind(","))]
    if mark in ".," and _THOUSANDS[mark].fullmatch(digits):
        if digits.count(mark) > 1 or (marks, mark) in ((".", ","), (".g", ","), (",g", ".")):
            return digits.replace(mark, "")
        if marks.rstrip(GROUPED) != mark and ("," in marks + mark or DOUBT in marks):
            raise UnclearMark(
                f"{text!r:.40} may be {digits.replace(mark, '.')} or {digits.replace(mark, '')}. "
                "Use one decimal mark and no thousands mark, or name it with --decimal or decimal=."
            )
    elif "." in digits and "," in digits:
        other = "." if mark == "," else ","
        whole, _, part = digits.rpartition(mark)
        return f"{whole.replace(other, '')}.{part}" if _THOUSANDS[other].fullmatch(whole) else ""
    return digits.replace(",", ".")


def quantity(text: str, role: str, unit: str = "", marks: str = "") -> float:
    """T, p or a in SI, from text with a unit of its own ("50 bar") or under a heading's `unit`."""
    value, rest = split_number(text, marks)
    if rest == "%" and re.search(r"±|\+/?-", text):  # a relative uncertainty
        rest = ""
    own = unit_key(rest) if rest else ""
    if rest and (not own or (unit and UNITS[role].get(own) != UNITS[role].get(unit))):
        raise InputError(f"{text!r:.40} is not a number in the column's unit. Leave only the number.")
    if (own or unit) not in UNITS[role]:
        raise InputError(f"{text!r:.40} {unit_fault(role, own or unit)}")
    scale, offset = UNITS[role][own or unit]
    if not math.isfinite(value * scale):
        raise InputError(f"{text!r:.40} is too large. Correct it or leave the row out.")
    return value * scale + offset


def measure(option: str, text: str, role: str, bare: str = "", decimal: str | None = None) -> float:
    """An option such as --pressure "50 bar", in SI. `bare` is the unit of a number that has none."""
    if bare and BARE.fullmatch(text.strip()):
        text = f"{text} {bare}"
    with about(option):
        return quantity(text, role, marks=marks_of(decimal, "." if bare else ""))


def degrees(option: str, text: str, decimal: str | None = None) -> float:
    """A margin of temperature such as "5 F", in K. A bare number is in K."""
    with suppress(InputError):
        value, unit = split_number(text, marks_of(decimal))
        if value >= 0 and (key := unit_key(unit or "K")) in UNITS["T"]:
            return value * UNITS["T"][key][0]
    raise InputError(f'{option}: {text!r} is no margin. Give zero or more degrees, like "3 K" or "5 F".')


class Amount(NamedTuple):
    """How much of a component there is."""

    value: float
    share: Share
    kind: str = ""  # "below" if the value is a limit of detection, "balance" for the rest of a gas


def amount(text: str, share: Share, marks: str = "") -> Amount:
    """A cell under a heading whose unit is `share`. What was not detected is zero."""
    if text[:1].isalpha() or text[:1] == "<":
        text = re.sub(r"(?i)^(?:less than|n\.?d\.? ?\(?<) ?([^()]+)\)?$", r"<\1", text)
        if _ABSENT.fullmatch(re.sub(r"[. ]", "", text)):
            return Amount(0.0, share, "below")
        if words(text) in WORDS["balance"]:
            return Amount(0.0, share, "balance")
    number = text.lstrip("<≤= ") if text[:1] in "<≤" else text
    value, rest = split_number(number, marks if share.trace else small_marks(number))
    if not (unit := cell_share(share, rest)) or not 0 <= value < 1e12:
        raise InputError(f"{text!r:.40} is not an amount in a known unit. Give a plain number, zero or more.")
    if unit.trace and not share.trace:  # 8,000 ppm in a column of per cent
        value = split_number(number, marks)[0]
    return Amount(value if value > 1e-30 else 0.0, unit, "" if number == text else "below")


def small_marks(text: str) -> str:
    """The marks for a number that is too small to group thousands."""
    return "," if "," in text else "."


def plain_number(text: str, marks: str, small: bool = False) -> str:
    """The cell with a decimal point and no thousands mark, if its number is understood."""
    try:
        value, _ = split_number(text, small_marks(text) if small and "pp" not in text else marks)
    except InputError:
        return text
    if not (digits := re.match(rf"[-+]?{_DIGITS}", text)) or re.match(r"[eEdD][-+\d]|\s*[×xX*·]", text[digits.end() :]):
        return text.replace(",", ".")
    return f"{value:.15g}" + text[digits.end() :].replace(",", ".")
