"""Whether a new file differs from the stored one by more than the rounding noise of another processor."""

import json
import math
import re
import zlib
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

RELATIVE = 1e-6  # of any number
DIGITS = 4  # a number printed with so many digits or more may also move by one in the last of them
POINTS = 0.02  # of a position in a figure; a point is 1/72 inch
PIXELS = 0.01  # the share of a picture that may differ when its drawing is the same: lines snap to pixels

_DECIMAL = re.compile(r"([-+]?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]\d+))")
_STREAM = re.compile(rb"<<([^<>]*(?:<<[^<>]*>>[^<>]*)*)>>\nstream\n(.*?)\nendstream", re.S)
_BOOKKEEPING = re.compile(rb"/Length1? \d+|obj\n\d+\nendobj|\nxref\n.*", re.S)
_OPERAND = re.compile(rb"-?\d+\.?\d*")
_PLACING = {b"m", b"l", b"c", b"re", b"cm", b"Td"}  # the PDF operators whose operands are positions


def _same_number(old: str, new: str) -> bool:
    a, b = Decimal(old).normalize(), Decimal(new).normalize()
    finer = min(a, b, key=lambda number: number.as_tuple().exponent).as_tuple()
    rounded_apart = len(finer.digits) >= DIGITS and abs(a - b) <= Decimal(10) ** int(finer.exponent)
    return rounded_apart or math.isclose(a, b, rel_tol=RELATIVE)


def same_text(old: str, new: str) -> bool:
    """A table or prose. Words and whole numbers must be equal."""
    a, b = (_DECIMAL.split(text.replace("\r\n", "\n")) for text in (old, new))
    return a[::2] == b[::2] and all(map(_same_number, a[1::2], b[1::2]))


def same_json(old: Any, new: Any, scale: float = 0.0) -> bool:
    """In a list, such as a row of a covariance matrix, the largest number sets the scale of the noise."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(same_json(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        scale = max((abs(item) for item in old if isinstance(item, float) and math.isfinite(item)), default=0.0)
        return len(old) == len(new) and all(same_json(a, b, scale) for a, b in zip(old, new, strict=True))
    if isinstance(old, float) and isinstance(new, float) and math.isfinite(old - new):
        return abs(old - new) <= RELATIVE * scale or _same_number(repr(old), repr(new))
    return repr(old) == repr(new)


def _drawing(pdf: bytes) -> list[bytes]:
    """The words of a PDF of matplotlib's: every position, letter, colour and dash, without the embedded fonts."""

    def unpack(match: re.Match[bytes]) -> bytes:
        head, body = match.groups()
        if b"/Length1" in head:
            return b""
        return head + b" " + (zlib.decompress(body) if b"/FlateDecode" in head else body)

    return _BOOKKEEPING.sub(b"", _STREAM.sub(unpack, pdf)).split()


def same_drawing(old: bytes, new: bytes) -> bool:
    """Two PDF figures. Only positions may differ, by POINTS."""
    first, second = _drawing(old), _drawing(new)
    if len(first) != len(second):
        return False
    operator = b""
    for a, b in zip(reversed(first), reversed(second), strict=True):  # an operator follows its operands
        if not (_OPERAND.fullmatch(a) and _OPERAND.fullmatch(b)):
            if a != b:
                return False
            operator = a
        elif abs(float(a) - float(b)) > (POINTS if operator in _PLACING else 1e-5):
            return False
    return True


def _same_picture(old: Path, new: Path) -> bool:
    """A PNG is judged by the PDF beside it, which holds the numbers that it was drawn from."""
    from matplotlib.image import imread

    if not same(old.with_suffix(".pdf"), new.with_suffix(".pdf")):
        return False
    a, b = imread(old), imread(new)
    return a.shape == b.shape and bool(np.mean(np.abs(a - b).max(axis=-1) > 0.1) < PIXELS)


def same(old: Path, new: Path, exactly: bool = False) -> bool:
    """Whether the stored file `old` can stay in place of `new`. One that is missing or damaged cannot."""
    try:
        a, b = old.read_bytes(), new.read_bytes()
        if a == b or exactly:
            return a == b
        if new.suffix == ".png":
            return _same_picture(old, new)
        if new.suffix == ".pdf":
            return a.endswith(b"%%EOF\n") and same_drawing(a, b)
        if new.suffix == ".json":
            return same_json(json.loads(a), json.loads(b))
        return same_text(a.decode(), b.decode())
    except (OSError, ValueError, SyntaxError, ArithmeticError, zlib.error):  # Pillow raises SyntaxError
        return False
