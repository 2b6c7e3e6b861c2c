"""Whether a new file differs from the stored one by more than the rounding noise of another processor."""

import json
import math
import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

RELATIVE = 1e-6  # of any number
DIGITS = 4  # a number printed with so many digits or more may also move by one in the last of them
SHADE = 0.02  # of the way from black to white, in any pixel

_DECIMAL = re.compile(r"([-+]?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]\d+))")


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


def same_picture(old: Path, new: Path) -> bool:
    """Two PNG files. Noise moves a line by so little that only the shade of its edge changes."""
    from matplotlib.image import imread

    a, b = imread(old), imread(new)
    return a.shape == b.shape and bool(np.abs(a - b).max() <= SHADE)


def same(old: Path, new: Path, exactly: bool = False) -> bool:
    """Whether the stored file `old` can stay in place of `new`. One that is missing or damaged cannot."""
    try:
        a, b = old.read_bytes(), new.read_bytes()
        if a == b or exactly:
            return a == b
        if new.suffix == ".png":
            return same_picture(old, new)
        if new.suffix == ".pdf":  # it goes with the PNG of the same figure
            return a.endswith(b"%%EOF\n") and same_picture(old.with_suffix(".png"), new.with_suffix(".png"))
        if new.suffix == ".json":
            return same_json(json.loads(a), json.loads(b))
        return same_text(a.decode(), b.decode())
    except (OSError, ValueError, SyntaxError, ArithmeticError):  # Pillow raises SyntaxError
        return False
