"""One reader for every table that a user gives. docs/files.md describes what it accepts.

The rule: every column and every row is used, is known not to matter, or stops the run. A file goes through
cells and workbook (text cells), layout and tiers (headers, data, titles), header and units (what a heading means),
sheet, then conditions and composition (the values), and last leftovers (what was not used). laboratory reads
a gas analysis with its components down the rows.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from hydratelib.core.errors import InputError

from . import leftovers
from .cells import load
from .composition import clean, compositions
from .conditions import COLUMNS, check_state, choose_columns, measured, moisture
from .gases import require_gas
from .laboratory import gas_from_file, is_analysis, is_file
from .layout import blocks, find_header
from .numbers import plain_number
from .overrides import Names, Overrides
from .sheet import AMOUNTS, Sheet, cut
from .solutions import find_names

Kind = Literal["equilibria", "lattice", "solution"]

_NO_HEADER = (
    "no header row with a temperature or a pressure was found. Put headings such as T_K and p_MPa, "
    'or T (°C) and p (bar), above the numbers, or name a column with --column "HEADING=p (UNIT)".'
)
_ANALYSIS = "This is a gas analysis. Give it to predict with --pressure or --temperature, or anywhere as --gas FILE."


@dataclass(frozen=True)
class Table:
    """A file as read. Both frames are indexed by the row's number in the file."""

    name: str
    cells: pd.DataFrame  # every column of the file, as text
    values: pd.DataFrame  # T_K, p_MPa, a_angstrom, gas, aqueous, promoter, water_in_gas: those that apply, clean
    problems: dict[int, str]  # what is wrong with each bad row
    notes: list[str]  # what the user should know
    account: str = ""  # how the columns were read and what was passed over: a line for each file
    as_named: tuple[str, ...] = ()  # the columns that were read as what their headings say, and in full

    def frame(self) -> pd.DataFrame:
        """The good rows: the clean columns, then the others with their names in lower case."""
        others = self.cells.rename(columns=lambda name: name.lower() if name.isalpha() else name)
        others = others.loc[:, ~others.columns.duplicated() & ~others.columns.isin(self.values.columns)]
        return pd.concat([self.values, others], axis=1).drop(index=list(self.problems))

    def complaints(self, most: int = 10) -> list[str]:
        lines = [f"{self.name}, {self.problems[row]}" for row in sorted(self.problems)[:most]]
        return lines + [f"{self.name}: {len(self.problems) - most} more bad rows."] * (len(self.problems) > most)


def read(
    path: str | PathLike[str],
    kind: Kind = "equilibria",
    *,
    need: tuple[str, ...] = (),
    gas: str | PathLike[str] | None = None,
    aqueous: str | None = None,
    promoter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    column: Names | Mapping[str, str] = None,
    ignore: Names = None,
) -> Table:
    """Read a file. A fault of the whole file raises InputError; faults of single rows are in `problems`.

    `need` names the quantities, of T, p and a, that every row must have. `read_table` describes the rest.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: give '.' or ',', not {decimal!r}.")
    overrides, path = Overrides.of(column, ignore), Path(expanduser(path))
    accounts, notes = [], []
    if gas and kind != "lattice" and is_file(gas):
        analysis = gas_from_file(gas, overrides=overrides, alone=False)
        gas, accounts, notes = analysis.only(), [analysis.account], analysis.notes
    given = {"gas": gas, "aqueous": aqueous, "promoter": promoter}
    stated = {  # the guests of a lattice have free names
        argument: None if not text else str(text) if kind == "lattice" else clean(text, argument)
        for argument, text in given.items()
    }
    try:
        if not (grid := load(path, encoding, sheet, partial(find_header, overrides=overrides))):
            raise InputError(_NO_HEADER)
        pages = [cut(block, grid, decimal) for block in blocks(grid, overrides)]
        values = [_values(page, kind, need, stated, overrides) for page in pages]
        overrides.check(name for page in pages for name in page.headings)
    except InputError as error:
        text = f"{error} {_ANALYSIS}" if path.is_file() and is_analysis(path, encoding, sheet) else str(error)
        text = text.removeprefix(f"{_NO_HEADER} ")
        raise InputError(f"{path.name or path}{',' if text.startswith('row') else ':'} {text}") from None
    lines = [f"from row {page.header_row}, " * (len(pages) > 1) + leftovers.account(page) for page in pages]
    return Table(
        path.name,
        pd.concat(map(_plain_cells, pages)).fillna(""),
        pd.concat(map(pd.DataFrame, values)),
        {row: text for page in pages for row, text in page.problems.items()},
        notes + [f"{path.name} {note}" for note in grid.notes + [note for page in pages for note in page.notes]],
        "\n".join([*accounts, f"{path.name}: {' Then '.join(lines)}"]),
        tuple(name for page in pages for name in page.read_as if _as_named(page, name)),
    )


def read_table(path: str | PathLike[str], kind: Kind = "equilibria", **options: Any) -> pd.DataFrame:
    """A CSV, text or Excel file as a clean frame, indexed by row number. Any bad row raises InputError.

    Parameters
    ----------
    path : str or path
        The file.
    kind : str, default "equilibria"
        "equilibria" gives T_K, p_MPa, gas, aqueous and promoter. "lattice" gives T_K, p_MPa, a_angstrom and guest.
        "solution" is like "equilibria", but needs no gas. Other columns pass through as text.
    options
        `gas`, `aqueous` and `promoter` for a file that states none, where `gas` may be the file of an analysis.
        `column="Heading=MEG (wt %)"` says what a column holds and `ignore="Heading"` passes it over; each may be
        a list. `encoding`, `decimal` and `sheet` are for a file that leaves them open.

    Returns
    -------
    pandas.DataFrame
        Its `attrs["account"]` says how the columns were read.

    Examples
    --------
    >>> import hydratelib as hl, pathlib
    >>> _ = pathlib.Path("points.csv").write_text("T (degC),p (bar)\\n4,40")
    >>> hl.read_table("points.csv", gas="CH4")[["T_K", "p_MPa"]].to_numpy().tolist()
    [[277.15, 4.0]]
    """
    if kind not in ("equilibria", "lattice", "solution"):
        raise InputError(f"kind: give 'equilibria', 'lattice' or 'solution', not {kind!r}.")
    table = read(path, kind, **options)
    if table.problems:
        raise InputError("\n".join(table.complaints()))
    for note in table.notes:
        warnings.warn(note, stacklevel=2)
    frame = table.frame()
    frame.attrs["account"] = table.account
    return frame


def _values(
    page: Sheet, kind: Kind, need: tuple[str, ...], given: dict[str, str | None], overrides: Overrides
) -> dict[str, pd.Series]:
    choose_columns(page, (*need, "T") if kind == "lattice" else need)
    roles = COLUMNS if kind == "lattice" else ("T", "p")
    values = {COLUMNS[role][0]: measured(page, role, role in need) for role in roles}
    if kind == "lattice":
        return values | {"guest": _guests(page, given["gas"])}
    check_state(page, values["T_K"], values["p_MPa"])
    find_names(page)
    leftovers.check_strangers(page)
    strict = kind == "equilibria" or bool(page.columns("p"))  # a table of other properties may name a solute freely
    values |= compositions(page, given, strict) | moisture(page)
    stated = leftovers.Stated.of(page, values, given)
    leftovers.check_remarks(page, stated, overrides)
    if strict:
        leftovers.check_columns(page, stated)
        leftovers.check_gravity(page, given["gas"])
    if kind == "equilibria":
        require_gas(page, values["gas"])
        neat = values["aqueous"].isin([text for text in values["aqueous"].unique() if text.endswith("=1")])
        page.blame(neat, "aqueous", "the solute leaves no water. Give its share of the solution.")
    return values


def _guests(page: Sheet, gas: str | None) -> pd.Series:
    """Lattice tables name their guests freely."""
    if not page.columns("gas") and not gas:
        raise InputError("does not name the guest. Add a column 'guest', or give it with --gas or gas=.")
    column = min(page.columns("gas") or ["guest"], key=lambda name: name.lower() != "guest")
    names = page.cells.get(column, pd.Series("", page.cells.index)).replace("", gas or "")
    page.blame(names == "", column, "is empty. Name the guest.")
    page.read_as |= {column: "the guest"} if column in page.cells else {}
    used = ("structure", "host", "method", "reference", "weight")
    page.read_as |= {name: f"the {name.lower()}" for name in page.headings if name.lower() in used}
    return names


def _as_named(page: Sheet, column: str) -> bool:
    partial_gas = page.headings[column].role == "gas" and page.columns("component")
    return column not in page.said and page.headings[column].role != "names" and not partial_gas


def _plain_cells(page: Sheet) -> pd.DataFrame:
    """The file's cells, with a decimal point in the numbers that were understood."""
    cells = page.cells.copy()
    for column in page.columns("T", "p", "a", "water_in_gas", *AMOUNTS):
        heading = page.headings[column]
        small = heading.role in AMOUNTS and not heading.share.trace
        texts = [text for text in cells[column].unique() if "," in text or "," in page.marks]
        if texts:
            plain = {text: plain_number(text, page.marks, small) for text in texts}
            cells[column] = cells[column].map(plain).fillna(cells[column])
        cells[column] = cells[column].astype(str)
    return cells
