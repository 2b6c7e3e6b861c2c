"""Options that several commands share, and their values."""

from argparse import ArgumentParser, Namespace
from typing import Any

from hydratelib.core.errors import InputError
from hydratelib.reader.numbers import quantity

FILE_OPTIONS = ("gas", "aqueous", "promoter", "sheet", "encoding", "decimal")


def add_feed_options(parser: ArgumentParser, needs_gas: bool = False) -> None:
    parser.add_argument("--gas", required=needs_gas, help='a name, or mole fractions: "CH4=0.9;C3H8=0.1"')
    parser.add_argument("--aqueous", help='mass fractions of the solution: "NaCl=0.035;MEG=0.2"')
    parser.add_argument("--promoter", help="a liquid promoter in excess: MCH")
    parser.add_argument("--model", help="joint (default), khan, klauda_sandler, lattice_distortion, or a file from fit")


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for a file that leaves it open")
    group.add_argument("--sheet", help="the sheet of a workbook")
    group.add_argument("--encoding", help="such as cp1251")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")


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
