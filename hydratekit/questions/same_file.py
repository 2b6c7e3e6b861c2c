"""Whether two parameter files differ by more than rounding noise, for `hydratelib.compendium.changes`."""

import math
from typing import Any

from hydratelib.compendium.changes import RELATIVE, same_number


def same_json(old: Any, new: Any, scale: float = 0.0) -> bool:
    """In a list, such as a row of a covariance matrix, the largest number sets the scale of the noise."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(same_json(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        scale = max((abs(item) for item in old if isinstance(item, float) and math.isfinite(item)), default=0.0)
        return len(old) == len(new) and all(same_json(a, b, scale) for a, b in zip(old, new, strict=True))
    if isinstance(old, float) and isinstance(new, float) and math.isfinite(old - new):
        return abs(old - new) <= RELATIVE * scale or same_number(repr(old), repr(new))
    return repr(old) == repr(new)
