"""Options that several commands share, turned into values."""

from argparse import Namespace
from typing import Any

from ..errors import InputError
from ..reader.numbers import quantity

FILE_OPTIONS = ("gas", "aqueous", "promoter", "sheet", "encoding", "decimal")


def measure(option: str, text: str, role: str) -> float:
    """An option such as --pressure "50 bar", in SI."""
    try:
        return quantity(text, role)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def reader_options(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in FILE_OPTIONS}


def refuse(options: Namespace, names: tuple[str, ...], why: str) -> None:
    """No option is accepted and then ignored."""
    for name in names:
        if getattr(options, name):
            raise InputError(f"--{name} {why}. Leave it out.")
