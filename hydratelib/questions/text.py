"""Compositions in the words of a file, such as "30 vol% MEG", for the public calls."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from hydratelib.core.errors import InputError
from hydratelib.core.species import UnknownSpecies, parse_composition

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_KINDS = {"gas": "gas", "aqueous": "aqueous", "pore_water": "aqueous"}


def _understood(given: Any, kind: str) -> Any:
    """The reader, which needs pandas, sees only a text that is not in the plain form."""
    if not isinstance(given, str):
        return given
    try:
        parse_composition(given, kind)
    except InputError:
        from hydratelib.reader import clean

        try:
            return clean(given, kind)
        except UnknownSpecies:  # the model adds what it takes
            return given
    return given


def takes_text(call: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Lets a call, whose first argument is the gas, take whatever the reader takes as a gas or a solution."""

    @wraps(call)
    def with_text(*given: Any, **named: Any) -> Result:
        gas = [_understood(first, "gas") for first in given[:1]]
        named |= {name: _understood(named[name], kind) for name, kind in _KINDS.items() if name in named}
        return call(*gas, *given[1:], **named)

    return with_text
