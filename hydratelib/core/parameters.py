"""The parameter tables of `data/`, in SI units.

A table has one number a row, with the columns subject, quantity, value, unit, source, via and note.
"""

import csv
import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from hydratelib import _kit

from .constants import ANGSTROM, ATM, BAR, MPA

V = TypeVar("V")

_PACKAGE = Path(__file__).resolve().parent.parent
ROOT = _PACKAGE if (_PACKAGE / "data").is_dir() else _PACKAGE.parent  # a wheel, or a checkout
DATA = ROOT / "data"

_IN_SI = dict.fromkeys(["1", "K", "Pa", "J", "mol", "m", "kg"], 1.0) | {
    "angstrom": ANGSTROM, "nm": 1e-9, "cm": 1e-2, "g": 1e-3, "kJ": 1e3,
    "kPa": 1e3, "bar": BAR, "atm": ATM, "MPa": MPA, "GPa": 1e9,
}  # fmt: skip


class Frozen(Mapping[str, V]):
    """A read-only mapping that can be pickled."""

    def __init__(self, items: Mapping[str, V]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> V:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


class Versioned:
    """A base that lets a pickle of release 0.1 keep the parameters that its numbers were fitted with."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"version": 2}

    def __setstate__(self, state: dict[str, Any]) -> None:
        old = state.pop("version", 1) == 1
        vars(self).update(_kit.module("kit.questions.version1").as_released(self, state) if old else state)


def si_factor(unit: str) -> float:
    """The value in SI of a unit such as `cm3/mol/K2`: each slash divides by the factor after it."""
    factor = 1.0
    for sign, name, power in re.findall(r"(/?)(1|[^\s/\d]+)(\d*)", unit):
        factor *= _IN_SI[name] ** (int(power or 1) * (-1 if sign else 1))
    return factor


@cache
def parameters(name: str) -> Frozen[Frozen[float]]:
    """`data/parameters/<name>.csv`, or `data/<name>.csv` if `name` has a folder, as [subject][quantity]."""
    table: dict[str, dict[str, float]] = {}
    path = DATA / f"{name if '/' in name else 'parameters/' + name}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            value = float(row["value"]) * si_factor(row["unit"])
            table.setdefault(row["subject"], {})[row["quantity"]] = value
    return Frozen({subject: Frozen(values) for subject, values in table.items()})
