"""Lets the parts of the joint model share the terms in T and p that two of them need."""

from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np

from hydratelib.core.constants import Array


def once_a_state(terms: Callable[[Array, Array], Array]) -> Callable[[Array, Array], Array]:
    """Keeps the last answer, read-only, for a second call with the same numbers."""

    @lru_cache(maxsize=1)
    def of_bytes(T: bytes, p: bytes) -> Array:
        answer = terms(np.frombuffer(T), np.frombuffer(p))
        answer.flags.writeable = False
        return answer

    return wraps(terms)(lambda T, p: of_bytes(np.asarray(T, float).tobytes(), np.asarray(p, float).tobytes()))
