"""Numbers as people write them: decimal commas, grouped thousands, a unit behind."""

import math
import re
from collections.abc import Iterable

from hydratelib.core.errors import InputError

from .header import UNIT_HELP, UNITS, unit_key

BLANKS = {"", "-", "–", "—", "na", "n/a", "nan", "null", "none"}
GROUPED = "g"  # among the marks: the other mark is known to group thousands
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LEADING = re.compile(r"([-+−]?[\d.,](?:[\d.,]|[\s'’](?=\d{3}(?!\d)))*(?:[eE][-+−]?\d+)?)\s*(.*)", re.S)


def decimal_marks(small: Iterable[str], large: Iterable[str]) -> str:
    """The decimal marks that a file shows beyond doubt. `large` cells may hold thousands, as in 1,924."""
    marks = {mark for cell in small for mark in ".," if mark in cell and _LEADING.match(cell)}
    for cell in large:
        if (match := _LEADING.match(cell)) and (last := max(match[1].rfind("."), match[1].rfind(","))) >= 0:
            mark = match[1][last]
            if not _THOUSANDS[mark].fullmatch(match[1]):
                marks |= {mark, GROUPED} if "." in match[1] and "," in match[1] else {mark}
    return "".join(sorted(marks))


def split_number(text: str, marks: str) -> tuple[float, str]:
    """The number that `text` starts with, and what follows it. `marks` are the file's decimal marks."""
    if "," not in marks and _PLAIN.fullmatch(text):
        digits, rest = text, ""
    elif match := _LEADING.fullmatch(text.strip()):
        digits, rest = re.sub(r"[\s'’]", "", match[1]).replace("−", "-"), match[2]
        mark = digits[max(digits.rfind("."), digits.rfind(","))]
        if mark in ".," and _THOUSANDS[mark].fullmatch(digits):
            if digits.count(mark) > 1 or (marks, mark) in ((".", ","), (".g", ","), (",g", ".")):
                digits = digits.replace(mark, "")
            elif marks.rstrip(GROUPED) != mark and "," in marks + mark:
                raise InputError(
                    f"{text!r} may be {digits.replace(mark, '.')} or {digits.replace(mark, '')}. "
                    "Use one decimal mark and no thousands mark, or name it with --decimal or decimal=."
                )
        elif "." in digits and "," in digits:
            other, (whole, _, part) = ",."[mark == ","], digits.rpartition(mark)
            digits = f"{whole.replace(other, '')}.{part}" if _THOUSANDS[other].fullmatch(whole) else ""
        digits = digits.replace(",", ".")
    else:
        digits = rest = ""
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        raise InputError(f"{text!r:.40} is not a number. Correct it or leave the row out.")
    return float(digits), rest


def quantity(text: str, role: str, unit: str = "", marks: str = "") -> float:
    """T, p or a in SI, from text with a unit of its own ("50 bar") or under a heading's `unit`."""
    value, rest = split_number(text, marks)
    own = unit_key(rest) if rest else ""
    if rest and (not own or (unit and own != unit)):
        raise InputError(f"{text!r:.40} is not a number in the column's unit. Leave only the number.")
    if (own or unit) not in UNITS[role]:
        raise InputError(f"{text!r:.40} {unit_fault(role, own or unit)}")
    scale, offset = UNITS[role][own or unit]
    return value * scale + offset


def unit_fault(role: str, unit: str) -> str:
    if unit == "psi":
        return "is in psi, which may be absolute or gauge. Write psia or psig."
    return f"has {'a unit that is not known' if unit else 'no unit'}. Add one of {UNIT_HELP[role]}."
