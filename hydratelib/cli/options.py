"""Options that several commands share, and their values."""

from argparse import ArgumentParser, Namespace
from typing import Any

from hydratelib.core.errors import InputError
from hydratelib.reader import Kind, Table, read
from hydratelib.reader.composition import clean
from hydratelib.reader.numbers import quantity

from . import tell

FILE_OPTIONS = ("gas", "aqueous", "promoter", "sheet", "encoding", "decimal", "column", "ignore")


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
    group.add_argument("--column", action="append", metavar="HEADING=MEANING", help='such as "Glycol=MEG (wt %%)"')
    group.add_argument("--ignore", action="append", metavar="HEADING", help="pass this column over")


def measure(option: str, text: str, role: str) -> float:
    """An option such as --pressure "50 bar", in SI."""
    try:
        return quantity(text, role)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def reader_options(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in FILE_OPTIONS}


def feed(options: Namespace) -> dict[str, Any]:
    """--gas, --aqueous and --promoter, as far as the command has them, as arguments of `equilibrium`."""
    given = {name: getattr(options, name) for name in ("gas", "aqueous", "promoter") if hasattr(options, name)}
    return {name: (text and clean(text, name)) or None for name, text in given.items()}


def read_file(options: Namespace, kind: Kind = "equilibria", **changes: Any) -> Table:
    """The command's FILE. Says on standard error how it was read."""
    table = read(options.file, kind, **reader_options(options) | changes)
    tell(*table.notes)
    return table


def refuse(options: Namespace, names: tuple[str, ...], why: str) -> None:
    """No option is accepted and then ignored."""
    for name in names:
        if getattr(options, name):
            raise InputError(f"--{name} {why}. Leave it out.")
