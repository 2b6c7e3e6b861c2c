"""Whether a new file differs from the stored one by more than the rounding noise of another processor."""

import json
import math
import re
from decimal import Decimal
from pathlib import Path

import numpy as np

from hydratelib import _kit

_kit.forward(__name__)

RELATIVE = 1e-6  # of any number
DIGITS = 4  # a number printed with so many digits or more may also move by one in the last of them
SHADE = 0.02  # of the way from black to white, in any pixel

_DECIMAL = re.compile(r"([-+]?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]\d+))")


def same_number(old: str, new: str) -> bool:
    a, b = Decimal(old).normalize(), Decimal(new).normalize()
    finer = min(a, b, key=lambda number: number.as_tuple().exponent).as_tuple()
    rounded_apart = len(finer.digits) >= DIGITS and abs(a - b) <= Decimal(10) ** int(finer.exponent)
    return rounded_apart or math.isclose(a, b, rel_tol=RELATIVE)


def same_text(old: str, new: str) -> bool:
    """A table or prose. Words and whole numbers must be equal."""
    a, b = (_DECIMAL.split(text.replace("\r\n", "\n")) for text in (old, new))
    return a[::2] == b[::2] and all(map(same_number, a[1::2], b[1::2]))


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
        if new.suffix == ".json":  # a parameter file, which only the kit writes
            return _kit.module("kit.questions.same_file").same_json(json.loads(a), json.loads(b))
        return same_text(a.decode(), b.decode())
    except (OSError, ValueError, SyntaxError, ArithmeticError):  # Pillow raises SyntaxError
        return False
