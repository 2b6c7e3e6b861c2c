"""Options that several commands share, and their values."""

import io
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hydratekit.joint.errors import about
from hydratekit.questions.doubts import doubted_statuses
from hydratekit.reader import (
    Analysis,
    Kind,
    Overrides,
    Table,
    clean,
    degrees,
    gas_from_file,
    is_file,
    marks_of,
    measure,
    read,
    water_fraction,
)
from hydratelib.calls.models import get_model
from hydratelib.cli import tell
from hydratelib.composition.names import UnknownSpecies
from hydratelib.core.errors import InputError
from hydratelib.core.writing import significant, to_csv, writable, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FOR_A_FILE = ("sheet", "encoding", "decimal", "column", "ignore")
FILE_OPTIONS = ("gas", "aqueous", "promoter", *FOR_A_FILE)
_MOST = {"p": 1e8, "depth": 11e3}  # in SI: 1.000 bar and 101.325 kPa group no thousands


def add_feed_options(parser: ArgumentParser, needs_gas: bool = False, joint_only: bool = False) -> None:
    gas = 'a name, mole fractions such as "CH4=0.9;C3H8=0.1", or the file of a gas analysis'
    parser.add_argument("--gas", required=needs_gas, help=gas)
    parser.add_argument("--aqueous", help='mass fractions, "NaCl=0.035;MEG=0.2", or with units: "30 vol%% MEG"')
    if joint_only:
        parser.add_argument("--model", help="a file from fit guest, in place of the joint model")
        return
    parser.add_argument("--promoter", help="a liquid promoter in excess: MCH")
    parser.add_argument("--model", help="joint (default), khan, klauda_sandler, lattice_distortion, or a file from fit")


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for a file that leaves it open")
    examples = '"Glycol=MEG (wt %%)", or "2=T (K)"'
    group.add_argument("--column", action="append", metavar="HEADING=MEANING", help=examples)
    group.add_argument("--ignore", action="append", metavar="HEADING", help='a column to pass over, or "rows 3-7"')
    group.add_argument("--sheet", help="the sheet of a workbook")
    group.add_argument("--encoding", help="such as cp1251")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or , in the file and in options")


def plot_file(options: Namespace) -> Path:
    """That of --plot, or the first free one named after the command."""
    names = (Path(f"{options.command}-{n}.png" if n > 1 else f"{options.command}.png") for n in count(1))
    plot = writable(options.plot or next(name for name in names if not name.exists()))
    if plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"--plot: {plot} must end in .png, .pdf or .svg.")
    return plot


def save_plot(plot: Path, figure: "Figure") -> None:
    figure.savefig(buffer := io.BytesIO(), format=plot.suffix[1:].lower(), dpi=200)
    write_whole(plot, buffer.getvalue())


def gas_label(options: Namespace) -> str:
    """--gas for a title: a file goes by its name alone."""
    return Path(options.gas).name if is_file(options.gas) else options.gas


def reader_options(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in FILE_OPTIONS}


def read_file(options: Namespace, kind: Kind = "equilibria", **changes: Any) -> Table:
    """The command's FILE. Says on standard error how it was read."""
    try:
        table = read(options.file, kind, **reader_options(options) | changes)
    except UnknownSpecies as error:
        raise _explained(error, options) from None
    tell(table.account, *table.notes)
    return table


def read_analysis(options: Namespace, path: str, own_options: bool = True) -> Analysis:
    """A laboratory's report. The options for a file apply to it, unless they are those of another file."""
    sheet, encoding, decimal, column, ignore = (getattr(options, name, None) for name in FOR_A_FILE)
    if own_options:
        analysis = gas_from_file(path, encoding, decimal, sheet, Overrides.of(column, ignore))
    else:
        analysis = gas_from_file(path, decimal=decimal, overrides=Overrides.of(column, ignore), alone=False)
    tell(analysis.account, *analysis.notes)
    options.doubts = [*doubts(options), *analysis.doubts]
    return analysis


def doubts(options: Namespace) -> list[str]:
    """Those of the options that have been read."""
    return getattr(options, "doubts", [])


def _doubt(options: Namespace, text: str) -> None:
    tell(f"{text}.")
    options.doubts = [*doubts(options), text]


def number(options: Namespace, option: str, text: str, parse: Callable[[str | None], float], most: float) -> float:
    """What `parse` makes of an option's text, given --decimal. `most` is the largest value that is at all likely.

    Without --decimal, 500.000 raises a doubt if the other reading is likely too. A round 500,000 is thousands.
    """
    value = parse(decimal := getattr(options, "decimal", None))
    if not decimal and re.match(r"\s*[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE])", text):
        with suppress(InputError):  # then the other reading is impossible
            if "." in text and parse(",") < most:
                _doubt(options, f"{option}: the point in {text!r} is read as a decimal mark. --decimal settles it")
            elif "," in text and (value >= most or not re.search(r",\d00", text)):
                _doubt(options, f"{option}: the comma in {text!r} is read as grouping thousands. --decimal settles it")
    return value


def quantity(options: Namespace, option: str, text: str, role: str, bare: str = "") -> float:
    """An option such as --pressure "50 bar", in SI. `bare` is the unit of a number that has none."""
    return number(options, option, text, partial(measure, option, text, role, bare), _MOST.get(role, 0))


def with_doubts(table: pd.DataFrame, options: Namespace) -> pd.DataFrame:
    return table.assign(**doubted_statuses(table, doubts(options)))


def write_result(table: pd.DataFrame, options: Namespace, digits: int) -> None:
    """To standard output, with so many significant digits."""
    table = table.assign(**table.select_dtypes("float").map(significant, digits=digits))
    sys.stdout.write(to_csv(with_doubts(table, options)))


def margin(options: Namespace) -> float:
    return degrees("--margin", options.margin or "0", getattr(options, "decimal", None))


def water_in_gas(text: str, options: Namespace | None = None) -> float:
    def parse(decimal: str | None) -> float:
        with about("--water-in-gas"):
            return water_fraction(text, marks=marks_of(decimal))

    return number(options or Namespace(), "--water-in-gas", text, parse, most=0.01)


def feed(options: Namespace) -> dict[str, Any]:
    """--gas, --aqueous and the like, as far as the command has them, as arguments of its call."""
    kinds = {"gas": "gas", "aqueous": "aqueous", "pore_water": "aqueous", "promoter": "promoter"}
    given = {name: text for name, text in vars(options).items() if name in kinds}
    has_own_file = bool(getattr(options, "file", None))
    if is_file(options.gas):
        given["gas"] = read_analysis(options, options.gas, not has_own_file).only()
    elif not has_own_file:
        refuse(options, ("sheet", "encoding", "column", "ignore"), "is for a file")
    cleaned = partial(clean, on_doubt=partial(_doubt, options), decimal=getattr(options, "decimal", None))
    try:
        return {name: (text and cleaned(text, kinds[name])) or None for name, text in given.items()}
    except UnknownSpecies as error:
        raise _explained(error, options) from None


def _explained(error: UnknownSpecies, options: Namespace) -> InputError:
    """With the list of what the chosen model takes."""
    return get_model(getattr(options, "model", None)).explain(error)


def refuse(options: Namespace, names: tuple[str, ...], why: str) -> None:
    """No option is accepted and then ignored."""
    for name in names:
        if getattr(options, name):
            raise InputError(f"--{name.replace('_', '-')} {why}. Leave it out.")
