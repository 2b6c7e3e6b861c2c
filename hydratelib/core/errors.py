"""The errors that users meet, and the checks on numbers that raise them."""

from collections.abc import Callable, Iterable
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array


class InputError(ValueError):
    """An argument or a file is invalid. The message names it and says what to do.

    Examples
    --------
    >>> import hydratelib as hl
    >>> hl.equilibrium("CH4", T=4.0)
    Traceback (most recent call last):
    hydratelib.core.errors.InputError: T: 4 looks like °C or °F. Give kelvin: add 273.15 to a value in °C.
    """


def unknown(argument: str, name: object, known: Iterable[str], aliases: Iterable[str] = ()) -> InputError:
    """The error for a name that is not among `known`, with the nearest matches."""
    known = list(known)
    spelling = {choice.lower(): choice for choice in [*known, *aliases]}
    likeness = {choice: SequenceMatcher(None, key, str(name).lower()[:100]).ratio() for key, choice in spelling.items()}
    near = [choice for choice in sorted(likeness, key=lambda choice: -likeness[choice]) if likeness[choice] >= 0.5][:3]
    hint = f" Did you mean {' or '.join(near)}?" if near else ""
    return InputError(f"{argument}: {name!r} is not known.{hint} Choose from {', '.join(known)}.")


def numbers(argument: str, value: ArrayLike) -> Array:
    """A copy of `value` as finite floats."""
    if hasattr(value, "units") or np.ma.is_masked(value):
        raise InputError(f"{argument}: give plain numbers in SI units, with no unit or mask attached.")
    try:
        if np.asarray(value).dtype.kind not in "iufO":
            raise TypeError
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{argument}: give a number or an array of numbers, not {value!r:.60}.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{argument}: holds NaN or infinity. Leave those points out.")
    return array


def checked(argument: str, value: ArrayLike, allowed: Callable[[Array], Array], fault: str) -> Array:
    """`numbers` that are all `allowed`. The message names the first that is not, and goes on with `fault`."""
    array = numbers(argument, value)
    if (bad := array[~allowed(array)]).size:
        raise InputError(f"{argument}: {bad[0]:g} {fault}")
    return array


def within(argument: str, value: ArrayLike, low: float, high: float, unit: str) -> float:
    """One number, of a size that is possible in this unit."""
    fault = f"is outside {low:g} to {high:g}. Give it {'as' if unit.startswith('a ') else 'in'} {unit}."
    if (number := checked(argument, value, lambda x: (low <= x) & (x <= high), fault)).ndim:
        raise InputError(f"{argument}: give one number, not an array.")
    return float(number)


def temperatures(value: ArrayLike) -> Array:
    """Temperatures of a phase equilibrium in K. No hydrate question arises at 100 K or below."""
    return checked("T", value, lambda T: T > 100, "looks like °C or °F. Give kelvin: add 273.15 to a value in °C.")


def pressures(value: ArrayLike) -> Array:
    """Absolute pressures in Pa."""
    return checked("p", value, lambda p: p > 0, "is not positive. Give the absolute pressure in Pa (5 MPa is 5e6).")


def common_shape(**arrays: Array) -> tuple[int, ...]:
    """The shape that all the named arrays broadcast to."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"The shapes do not match: {shapes}. Give arrays of one length.") from None


def name_rows(rows: Iterable[object], most: int = 12) -> str:
    """Such as "row 3" or "rows 3, 4, 9", for a message."""
    names = [str(row) for row in rows]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return f"{'row' if len(names) == 1 else 'rows'} {', '.join(names[:most])}{more}"
