"""Lets the public calls take what the reader takes: text such as "30 vol% MEG", and the file of a gas analysis."""

from collections.abc import Callable
from functools import wraps
from os import PathLike
from typing import Any, TypeVar, cast

from hydratelib import _kit
from hydratelib.composition.names import UnknownSpecies, knowing, parse_composition
from hydratelib.core.errors import InputError
from hydratelib.core.status import doubted_statuses

from .models import get_model

Call = TypeVar("Call", bound=Callable[..., Any])
_NO_OPTIONS = "A call has no --ignore. To clear a doubt, take that row out of the file, or give the gas as fractions."


def _needs_reader(given: Any, argument: str) -> bool:
    """The reader imports pandas, so it sees only what is not in the plain form."""
    if not isinstance(given, str):
        return isinstance(given, PathLike)
    try:
        parse_composition(given, argument)
    except InputError:
        return True
    return False


def _cleaned(given: Any, argument: str, doubts: list[str]) -> Any:
    if not _needs_reader(given, argument):
        return given
    try:
        return _kit.module("kit.reader").clean(given, argument, doubts.append)
    except UnknownSpecies:  # the model refuses it too, and lists what it takes
        return given


def takes_text(call: Call) -> Call:
    """For a call whose first argument is the gas. The reader's notes and doubts go into the result.

    The call and the reader also know the names of the model's own species.
    """

    @wraps(call)
    def with_model(gas: Any, *others: Any, **named: Any) -> Any:
        if named.get("model") is None:
            return with_text(gas, *others, **named)
        model = named["model"] = get_model(named["model"])
        with knowing(model.own_species()):
            return with_text(gas, *others, **named)

    def with_text(gas: Any, *others: Any, **named: Any) -> Any:
        doubts: list[str] = []
        notes: list[str] = []
        for name in ("aqueous", "pore_water"):
            if name in named:
                named[name] = _cleaned(named[name], "aqueous", doubts)
        if _needs_reader(gas, "gas"):
            reader = _kit.module("kit.reader")
            if reader.is_file(gas):
                analysis = reader.gas_from_file(gas)
                gas, doubts = analysis.only(), [*doubts, *analysis.doubts]
                notes = [analysis.account, *analysis.notes, *([_NO_OPTIONS] if analysis.doubts else [])]
            else:
                gas = _cleaned(gas, "gas", doubts)
        result = call(gas, *others, **named)
        if not notes and not doubts:
            return result
        fields = vars(result) | (result._asdict() if hasattr(result, "_asdict") else {})  # a Dose is a named tuple
        fields |= doubted_statuses(fields, doubts)
        return type(result)(**fields | {"notes": (*notes, *result.notes)})

    return cast(Call, with_model)
