"""One reader for every table that a user gives. docs/files.md describes what it accepts."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from hydratelib.core.constants import ANGSTROM, MPA
from hydratelib.core.errors import InputError
from hydratelib.core.writing import significant

from .cells import load
from .composition import clean, compositions, require_gas
from .header import UNITS, words
from .numbers import quantity, split_number, unit_fault
from .sheet import Sheet, cut

Kind = Literal["equilibria", "lattice", "solution"]

_COLUMNS = {"T": ("T_K", 1.0), "p": ("p_MPa", MPA), "a": ("a_angstrom", ANGSTROM)}


@dataclass(frozen=True)
class Table:
    """A file as read. Both frames are indexed by the row's number in the file."""

    name: str
    cells: pd.DataFrame  # every column of the file, as text
    values: pd.DataFrame  # T_K, p_MPa, a_angstrom, gas, aqueous, promoter: those that apply, clean
    problems: dict[int, str]  # what is wrong with each bad row
    notes: list[str]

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
    gas: str | None = None,
    aqueous: str | None = None,
    promoter: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    column: str | Iterable[str] | Mapping[str, str] | None = None,
    ignore: str | Iterable[str] | None = None,
) -> Table:
    """Read a file. A fault of the whole file raises InputError; faults of single rows are in `problems`.

    `need` names the quantities, of T, p and a, that every row must have.
    """
    given = {"gas": gas, "aqueous": aqueous, "promoter": promoter}
    if kind != "lattice":  # whose guests have free names
        given = {argument: text and clean(text, argument) for argument, text in given.items()}
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: give '.' or ',', not {decimal!r}.")
    path = Path(path).expanduser()
    try:
        page = cut(load(path, encoding, sheet), decimal, _meanings(column, ignore))
        values = {_COLUMNS[role][0]: _measured(page, role, role in need) for role in _COLUMNS}
        if kind == "lattice":
            values["guest"] = _guests(page, gas)
        else:
            del values["a_angstrom"]
            _check_conditions(page, values["T_K"], values["p_MPa"])
            values |= compositions(page, given)
        if kind == "equilibria":
            require_gas(page, values["gas"])
    except InputError as error:
        raise InputError(f"{path.name}{',' if str(error).startswith('row') else ':'} {error}") from None
    notes = [f"{path.name} {note}" for note in page.notes + _near_misses(page)]
    return Table(path.name, _plain_cells(page), pd.DataFrame(values), page.problems, notes)


def read_table(path: str | PathLike[str], kind: Kind = "equilibria", **options: Any) -> pd.DataFrame:
    """A CSV, text or Excel file as a clean frame, indexed by row number. Any bad row raises InputError.

    kind: "equilibria" gives T_K, p_MPa, gas, aqueous and promoter; "lattice" gives T_K, p_MPa, a_angstrom
        and guest; "solution" is like "equilibria" but needs no gas. Other columns pass through as text.
    options: gas, aqueous and promoter for a file that states none; encoding, decimal and sheet;
        column="Heading=MEG (wt %)" to say what a column holds, and ignore="Heading" to pass it over.
    """
    if kind not in ("equilibria", "lattice", "solution"):
        raise InputError(f"kind: give 'equilibria', 'lattice' or 'solution', not {kind!r}.")
    table = read(path, kind, **options)
    if table.problems:
        raise InputError("\n".join(table.complaints()))
    for note in table.notes:
        warnings.warn(note, stacklevel=2)
    return table.frame()


def _meanings(column: Any, ignore: Any) -> dict[str, str]:
    """What the user says that each heading means. An ignored one means nothing."""
    if isinstance(column, Mapping):
        column = [f"{heading}={meaning}" for heading, meaning in column.items()]
    meanings = {}
    for text in [column] if isinstance(column, str) else column or []:
        heading, _, meaning = text.rpartition("=")
        if not heading or not meaning:
            raise InputError(f'column: write "Heading=MEG (wt %)", not {text!r}.')
        meanings[heading.strip()] = meaning.strip()
    return meanings | dict.fromkeys([ignore] if isinstance(ignore, str) else ignore or [], "")


def _measured(page: Sheet, role: str, needed: bool) -> pd.Series:
    """T, p or a. Several columns for one quantity, say in K and in °C, must agree."""
    name, scale = _COLUMNS[role]
    result = pd.Series(np.nan, page.cells.index)
    columns = page.columns(role)
    if needed and not columns:
        raise InputError(f"has no column for {role}. Add one, headed {name} for example.")
    for column in columns:
        unit, texts = page.headings[column].unit, page.cells[column]
        if unit not in UNITS[role] and (unit or texts.str.fullmatch(r"[-+\d.,eE]*\d").any()):
            raise page.refuse(column, unit_fault(role, unit))
        values = page.convert(texts, lambda text, u=unit: quantity(text, role, u, page.marks), np.nan)  # type: ignore[misc]
        values = (values.astype(float) / scale).map(lambda value: significant(value, 13))
        if (clash := (values - result).abs() > (0.2 if role == "T" else 0.01 * result)).any():
            raise page.refuse(column, f"disagrees with {columns[0]!r}. Rename one of them.", clash.idxmax())
        page.blame(values.index[values < 0], column, "is below absolute zero or negative. Check the unit.")
        result = result.fillna(values)
    if needed:
        page.blame(result.index[result.isna()], columns[0], "is empty. Fill it in or leave the row out.")
    return result


def _check_conditions(page: Sheet, T: pd.Series, p: pd.Series) -> None:
    first = page.columns("T", "p")[0]
    page.blame(T.index[T.isna() & p.isna()], first, "has neither T nor p. Give one, or start the row with #.")
    for column in page.columns("T"):
        page.blame(T.index[T <= 100], column, "is 100 K or less, and looks like °C. Correct the unit.")
    for column in page.columns("p"):
        page.blame(p.index[p == 0], column, "is zero. Give the absolute pressure.")


def _guests(page: Sheet, gas: str | None) -> pd.Series:
    """Lattice tables name their guests freely."""
    if not page.columns("gas") and not gas:
        raise InputError("does not name the guest. Add a column 'guest', or give it with --gas or gas=.")
    column = (page.columns("gas") or ["guest"])[0]
    names = page.cells.get(column, pd.Series("", page.cells.index)).replace("", gas or "")
    page.blame(names.index[names == ""], column, "is empty. Name the guest.")
    return names


def _near_misses(page: Sheet) -> list[str]:
    """Say so when a quantity is absent although some heading mentions it."""
    return [
        f"has a column {column!r} that is passed through. To use it, head it {role} and its unit."
        for role, hints in (("T", {"t", "temp", "temperature"}), ("p", {"p", "pressure"}))
        for column in page.columns("")
        if not page.columns(role)
        and hints & set(words(column))
        and not {"u", "calc", "low", "high"} & set(words(column))
    ]


def _plain_cells(page: Sheet) -> pd.DataFrame:
    """The file's cells, with a decimal point in the numbers that were understood."""

    def plain(text: str) -> str:
        try:
            value, rest = split_number(text, page.marks) if "," in text else (0.0, "as it is")
        except InputError:
            return text
        return text if rest else f"{value:.15g}"

    numeric = page.columns("T", "p", "a", "component", "solute", "ratio")
    return page.cells.assign(**{column: page.cells[column].map(plain) for column in numeric})
