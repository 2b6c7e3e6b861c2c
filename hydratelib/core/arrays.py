"""Between the user's shapes and the flat arrays of points that the models take."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .constants import Array


def flat(values: Any, shape: tuple[int, ...]) -> Any:
    """An array, or a mapping of them, with a value for each point of this shape."""
    return each_array(lambda array: np.broadcast_to(array, shape).ravel(), values)


def each_array(function: Callable[..., Any], *values: Any) -> Any:
    """Apply the function to arrays, or to each array in mappings that have the same keys."""
    if isinstance(values[0], Mapping):
        return {key: each_array(function, *(value[key] for value in values)) for key in values[0]}
    return function(*values)


def in_blocks(answer: Callable[[slice], dict[str, Any]], shape: tuple[int, ...], size: int) -> dict[str, Any]:
    """The answers for all points, in their shape. Only `size` points are worked on at once, which bounds the memory."""

    def joined(*parts: Array) -> Array:
        return np.concatenate(parts).reshape(shape)

    starts = range(0, max(int(np.prod(shape)), 1), size)
    return each_array(joined, *(answer(slice(first, first + size)) for first in starts))
