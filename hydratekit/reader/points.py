"""A table of points: equilibria, solutions or lattice parameters."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Literal

import pandas as pd

from hydratelib.calls.models import ModelLike, get_model
from hydratelib.composition.names import knowing
from hydratelib.core.errors import InputError

from .audit import Stated, audit
from .cells import reject_cut_off, reject_statistics
from .column import AMOUNTS, Column, Role
from .composition import clean, compositions
from .conditions import COLUMNS, check_state, measured, moisture
from .gases import require_gas
from .laboratory import Analysis, gas_from_file, is_analysis, is_file
from .ledger import Doubt, reading
from .numbers import plain_number
from .overrides import Names
from .page import Options, Page, pages
from .resolve import resolve, with_dried_gas
from .vocabulary import WORDS, words

Kind = Literal["equilibria", "lattice", "solution"]

_NO_HEADER = (
    "no header row with a temperature or a pressure was found. Put headings such as T_K and p_MPa, "
    'or T (°C) and p (bar), above the numbers, or name a column by its heading or its place: --column "2=p (UNIT)".'
)
_ANALYSIS = "This is a gas analysis. Give it to predict with --pressure or --temperature, or anywhere as --gas FILE."


@dataclass(frozen=True)
class Table:
    """A file as read. Both frames are indexed by the row's number in the file."""

    name: str
    cells: pd.DataFrame  # every column of the file, as text
    values: pd.DataFrame  # T_K, p_MPa, a_angstrom, gas, aqueous, promoter, water_in_gas, doubt: those that apply
    problems: dict[int, str]  # what is wrong with each bad row
    notes: list[str]  # what the user should know
    account: str = ""  # how the columns were read and what was passed over: a line for each file
    as_named: tuple[str, ...] = ()  # the columns that were read as what their headings say, and in full

    @property
    def of_a_plant(self) -> bool:
        """Whether a heading, such as "Distance (km)", shows the rows to be states and not measured equilibria."""
        return any(WORDS["of_a_line"].among(words(name)) for name in self.cells.columns)

    def frame(self) -> pd.DataFrame:
        """The good rows: the clean columns, then the others with their names in lower case."""
        others = self.cells.rename(columns=lambda name: name.lower() if name.isalpha() else name)
        others = others.loc[:, ~others.columns.duplicated() & ~others.columns.isin(self.values.columns)]
        return pd.concat([self.values, others], axis=1).drop(index=list(self.problems))

    def complaints(self, most: int = 10) -> list[str]:
        lines = [f"{self.name}, {self.problems[row]}" for row in sorted(self.problems)[:most]]
        if len(self.problems) > most:
            lines.append(f"{self.name}: {len(self.problems) - most} more bad rows.")
        return lines

    def checked(self) -> Table:
        """Itself, if no row is bad."""
        if self.problems:
            raise InputError("\n".join(self.complaints()))
        return self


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
    if not isinstance(path, str | PathLike):
        raise InputError(f"path: give the name of a file, not {path!r:.60}.")
    options, path = Options.of(encoding, decimal, sheet, column, ignore), Path(expanduser(path))
    analysis = Analysis("", {}, "")
    if gas and kind != "lattice" and is_file(gas):
        analysis = gas_from_file(gas, decimal=decimal, overrides=options.overrides, alone=False)
        gas = analysis.only()
    stated: dict[str, str | None] = {"gas": None, "aqueous": None, "promoter": None}
    doubts: list[str] = []
    for argument, text in {"gas": gas, "aqueous": aqueous, "promoter": promoter}.items():
        if text:  # the guests of a lattice have free names
            stated[argument] = str(text) if kind == "lattice" else clean(text, argument, doubts.append, decimal)
    notes = [*analysis.notes, *(f"{doubt}." for doubt in doubts)]
    with reading(path.name or str(path)):
        found, values = _convert(path, kind, need, stated, options)
        for page in found:
            notes += [f"{path.name} {note}" for note in dict.fromkeys(page.ledger.notes)]
            notes += [f"{path.name}: {doubt.text}." for doubt in page.ledger.doubts[:10]]
        lines = [f"from row {page.header_row}, {page.account()}" for page in found]
        account = " Then ".join(lines) if len(found) > 1 else found[0].account()
        return Table(
            path.name,
            pd.concat(map(_plain_cells, found)).fillna(""),
            _with_doubts(values, found, [*analysis.doubts, *doubts]),
            {row: text for page in found for row, text in page.ledger.problems.items()},
            notes,
            f"{analysis.account}\n{path.name}: {account}".lstrip("\n"),
            tuple(column.name for page in found for column in page.columns if _as_named(page, column)),
        )


def _convert(
    path: Path, kind: Kind, need: tuple[str, ...], given: dict[str, str | None], options: Options
) -> tuple[list[Page], list[pd.DataFrame]]:
    """Each table of the file, resolved, and its values."""
    try:
        if not (found := pages(path, options, (Role.T, Role.P))):
            raise InputError(_NO_HEADER)
        strict = kind == "equilibria" or (kind == "solution" and bool(found[0].having(Role.P)))
        found = [resolve(page, (*need, "T") if kind == "lattice" else need, strict) for page in found]
        values = [pd.DataFrame(_values(page, kind, need, given, strict)) for page in found]
        options.overrides.check(column.name for page in found for column in page.columns)
    except InputError as error:
        if path.is_file() and is_analysis(path, options.encoding, options.sheet):
            raise InputError(f"{error} {_ANALYSIS}".removeprefix(f"{_NO_HEADER} ")) from None
        raise InputError(str(error)) from None
    return found, values


def _with_doubts(values: list[pd.DataFrame], found: list[Page], of_options: list[str]) -> pd.DataFrame:
    """Each row has the first three doubts that touch it."""
    for frame, page in zip(values, found, strict=True):
        if doubts := [*map(Doubt, of_options), *page.ledger.doubts]:
            texts, counts = pd.Series("", frame.index, dtype=object), pd.Series(0, frame.index)
            for doubt in doubts:
                here = (counts < 3) & (True if doubt.rows is None else frame.index.isin(doubt.rows))
                texts[here] += f"; {doubt.text}"
                counts += here
            frame["doubt"] = texts.str.removeprefix("; ")
    return pd.concat(values).fillna({"doubt": ""})


def read_table(
    path: str | PathLike[str],
    kind: Kind = "equilibria",
    *,
    gas: str | PathLike[str] | None = None,
    aqueous: str | None = None,
    promoter: str | None = None,
    column: Names | Mapping[str, str] = None,
    ignore: Names = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    need: tuple[str, ...] = (),
    model: ModelLike = None,
) -> pd.DataFrame:
    """A CSV, text or Excel file as a clean frame, indexed by row number. Any bad row raises InputError.

    Parameters
    ----------
    path : str or path
        The file.
    kind : str, default "equilibria"
        "equilibria" gives T_K, p_MPa, gas, aqueous and promoter. "lattice" gives T_K, p_MPa, a_angstrom and guest.
        "solution" is like "equilibria", but needs no gas. Other columns pass through as text.
    gas, aqueous, promoter : optional
        As for `equilibrium`, for a file that states none.
    column : str, list or mapping, optional
        What a column holds, by its heading or its place: "Glycol=MEG (wt %)" or "2=T (K)".
    ignore : str or list, optional
        Columns or rows to pass over: "Heading", "row 3" or "rows 10-14".
    encoding, decimal, sheet : str, optional
        For a file that leaves them open.
    need : tuple of str, optional
        Those of "T", "p" and "a" that every row must have.
    model : str, path or Model, optional
        A fitted one, whose own species the file names.

    Returns
    -------
    pandas.DataFrame
        Its `attrs["account"]` says how the columns were read. If something that was passed over could change the
        answer, there is a warning, and a column `doubt` says so in the rows that it touches.

    Examples
    --------
    >>> import hydratelib as hl, pathlib
    >>> _ = pathlib.Path("points.csv").write_text("T (degC),p (bar)\\n4,40")
    >>> hl.read_table("points.csv", gas="CH4")[["T_K", "p_MPa"]].to_numpy().tolist()
    [[277.15, 4.0]]
    """
    if kind not in ("equilibria", "lattice", "solution"):
        raise InputError(f"kind: give 'equilibria', 'lattice' or 'solution', not {kind!r}.")
    with knowing(() if model is None else get_model(model).own_species()):
        table = read(
            path, kind, need=need, gas=gas, aqueous=aqueous, promoter=promoter,
            column=column, ignore=ignore, encoding=encoding, decimal=decimal, sheet=sheet,
        ).checked()  # fmt: skip
    for note in table.notes:
        warnings.warn(note, stacklevel=2)
    frame = table.frame()
    frame.attrs["account"] = table.account
    return frame


def _values(
    page: Page, kind: Kind, need: tuple[str, ...], given: dict[str, str | None], strict: bool
) -> dict[str, pd.Series]:
    reject_cut_off(page)
    reject_statistics(page)
    roles = COLUMNS if kind == "lattice" else (Role.T, Role.P)
    values = {COLUMNS[role][0]: measured(page, role, role in need) for role in roles}
    if kind == "lattice":
        return values | {"guest": _guests(page, given["gas"])}
    check_state(page, values["T_K"], values["p_MPa"])
    values |= compositions(page, given)
    page = with_dried_gas(page)
    values |= moisture(page)
    audit(page, Stated.of(page, values, given), strict)
    if kind == "equilibria":
        require_gas(page, values["gas"])
        neat = values["aqueous"].isin([text for text in values["aqueous"].unique() if text.endswith("=1")])
        page.reject(neat, "aqueous", "the solute leaves no water. Give its share of the solution.")
    return values


def _guests(page: Page, gas: str | None) -> pd.Series:
    """Lattice tables name their guests freely."""
    if not (columns := [column.name for column in page.having(Role.GAS)]) and not gas:
        raise InputError("does not name the guest. Add a column 'guest', or give it with --gas or gas=.")
    column = min(columns or ["guest"], key=lambda name: name.lower() != "guest")
    names = page.cells.get(column, pd.Series("", page.cells.index)).replace("", gas or "")
    page.reject(names == "", column, "is empty. Name the guest.")
    used = ("structure", "host", "method", "reference", "weight")
    page.ledger.used |= {name: f"the {name.lower()}" for name in page.cells.columns if name.lower() in used}
    page.ledger.used[column] = "the guest"
    return names


def _as_named(page: Page, column: Column) -> bool:
    partial_gas = column.role is Role.GAS and page.having(Role.COMPONENT)
    return column.name in page.ledger.used and not column.given and column.role is not Role.NAMES and not partial_gas


def _plain_cells(page: Page) -> pd.DataFrame:
    """The file's cells, with a decimal point in the numbers that were understood."""
    cells = page.cells.copy()
    for column in page.having(*COLUMNS, Role.WATER_IN_GAS, *AMOUNTS):
        small, texts = column.role in AMOUNTS and not column.share.trace, cells[column.name]
        marked = [text for text in texts.unique() if "," in text or "," in page.marks]
        if marked:
            texts = texts.map({text: plain_number(text, page.marks, small) for text in marked}).fillna(texts)
        cells[column.name] = texts.astype(str)
    return cells
