"""Lets the public calls take what the reader takes: text such as "30 vol% MEG", and the file of a gas analysis."""

from collections.abc import Callable
from functools import wraps
from os import PathLike
from typing import Any, TypeVar, cast

from hydratelib import _kit
from hydratelib.composition.names import knowing, parse_composition
from hydratelib.core.errors import InputError

from .models import get_model

Call = TypeVar("Call", bound=Callable[..., Any])
SOLUTIONS = ("aqueous", "pore_water")  # the arguments that are a solution


def needs_reader(given: Any, argument: str) -> bool:
    """The reader imports pandas, so it sees only what is not in the plain form."""
    if not isinstance(given, str):
        return isinstance(given, PathLike)
    try:
        parse_composition(given, argument)
    except InputError:
        return True
    return False


def takes_text(call: Call) -> Call:
    """For a call whose first argument is the gas. The reader's notes and doubts go into the result.

    The call and the reader also know the names of the model's own species.
    """

    @wraps(call)
    def with_text(gas: Any, *others: Any, **named: Any) -> Any:
        species: tuple[Any, ...] = ()
        if named.get("model") is not None:
            named["model"] = get_model(named["model"])
            species = named["model"].own_species()
        with knowing(species):
            if needs_reader(gas, "gas") or any(needs_reader(named.get(name), "aqueous") for name in SOLUTIONS):
                return _kit.module("kit.questions.through_reader").call_with_text(call, gas, others, named)
            return call(gas, *others, **named)

    return cast(Call, with_text)
