"""A public call whose gas or solution is a file or a text with units: see `hydratelib.calls.text`."""

from collections.abc import Callable
from typing import Any

from hydratekit.reader import clean, gas_from_file, is_file
from hydratelib.calls.text import SOLUTIONS, needs_reader
from hydratelib.composition.names import UnknownSpecies

from .doubts import doubted_statuses

_NO_OPTIONS = "A call has no --ignore. To clear a doubt, take that row out of the file, or give the gas as fractions."


def _cleaned(given: Any, argument: str, doubts: list[str]) -> Any:
    try:
        return clean(given, argument, doubts.append) if needs_reader(given, argument) else given
    except UnknownSpecies:  # the model refuses it too, and lists what it takes
        return given


def call_with_text(call: Callable[..., Any], gas: Any, others: tuple[Any, ...], named: dict[str, Any]) -> Any:
    """The reader's notes and doubts go into the result."""
    doubts: list[str] = []
    notes: list[str] = []
    named = named | {name: _cleaned(named[name], "aqueous", doubts) for name in SOLUTIONS if name in named}
    if needs_reader(gas, "gas") and is_file(gas):
        analysis = gas_from_file(gas)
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
