"""What is in the vessel: the gas, the solutes and the promoter, checked once."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array, Index
from .errors import InputError, common_shape, numbers
from .species import ARGUMENTS, canonical, molar_mass, parse_composition

Composition = str | Mapping[str, ArrayLike]

SUM_TOLERANCE = 0.01  # rounding in a gas analysis; a larger gap means that a component is missing


@dataclass(frozen=True, eq=False)
class Feed:
    """The composition at each of n points. Species stand in one fixed order, whatever the user's."""

    gases: tuple[str, ...]
    y: Array  # (n, gas) water-free mole fractions
    solutes: tuple[str, ...]
    w: Array  # (n, solute) mass fractions of the solution
    promoter: str | None = None

    def take(self, index: Index | slice) -> "Feed":
        return replace(self, y=self.y[index], w=self.w[index])

    def solute_ratio(self) -> Array:
        """Moles of each solute a mole of water, (n, solute)."""
        water = (1 - self.w.sum(axis=1, keepdims=True)) / molar_mass("H2O")
        return self.w / np.array([molar_mass(name) for name in self.solutes]) / water


def fractions(given: Composition, argument: str) -> dict[str, Array]:
    """Checked fractions by canonical name, in the library's order."""
    if isinstance(given, str):
        given = parse_composition(given, argument)
    if not hasattr(given, "items"):
        example = "{'CH4': 0.9, 'C3H8': 0.1}" if argument == "gas" else "{'NaCl': 0.035}"
        raise InputError(f"{argument}: give names and fractions, like {example}, not {given!r:.60}.")
    found: dict[str, Array] = {}
    for spelling, value in given.items():
        name = canonical(spelling, argument)
        if name in found:
            raise InputError(f"{argument}: {name} is given twice. Give each component once.")
        found[name] = numbers(f"{argument}[{spelling!r}]", value)
        if (found[name] < 0).any():
            raise InputError(f"{argument}: the fraction of {name} is negative. Give fractions from 0 to 1.")
    common_shape(**found)
    total = np.asarray(sum(found.values()), dtype=float)
    if argument == "gas" and (gap := np.abs(total - 1)).max(initial=0) > SUM_TOLERANCE + 1e-12:
        raise InputError(
            f"gas: the mole fractions add up to {total.flat[gap.argmax()]:g}, not 1. "
            "Give every component, as fractions and not per cent."
        )
    if argument == "aqueous" and (total >= 1).any():
        raise InputError(
            f"aqueous: the mass fractions add up to {total.max():g}, which leaves no water. "
            "Give fractions of the whole solution: 3.5 % is 0.035."
        )
    return {name: found[name] for name in ARGUMENTS[argument] if name in found}


def make_feed(
    gas: Composition, aqueous: Composition | None = None, promoter: str | None = None, **conditions: Array
) -> tuple[Feed, tuple[int, ...]]:
    """The feed at every point, flattened, and the shape that it and the `conditions` broadcast to."""
    y, w = fractions(gas, "gas"), fractions({} if aqueous is None else aqueous, "aqueous")
    shape = common_shape(**conditions, **y, **w)

    def columns(given: dict[str, Array]) -> tuple[tuple[str, ...], Array]:
        names = tuple(name for name, value in given.items() if value.any() or not value.size)
        table = np.empty((*shape, len(names)))
        for column, name in enumerate(names):
            table[..., column] = given[name]
        return names, table.reshape(int(np.prod(shape)), len(names))

    gases, moles = columns(y)
    promoter = None if promoter is None else canonical(promoter, "promoter")
    return Feed(gases, moles / moles.sum(axis=1, keepdims=True), *columns(w), promoter), shape


def group_rows(rows: Iterable[tuple[str, str, str]]) -> Iterator[tuple[Index, dict[str, Any]]]:
    """Rows of (gas, aqueous, promoter) text that have the same species, as arguments of `equilibrium`."""
    parse = cache(parse_composition)
    groups: dict[tuple[Any, ...], list[tuple[int, dict[str, float], dict[str, float]]]] = {}
    for position, (gas, aqueous, promoter) in enumerate(rows):
        y, w = parse(gas, "gas"), parse(aqueous, "aqueous")
        groups.setdefault((tuple(y), tuple(w), promoter), []).append((position, y, w))
    for (gases, solutes, promoter), members in groups.items():
        positions, ys, ws = zip(*members, strict=True)
        arguments = {
            "gas": {name: np.array([y[name] for y in ys]) for name in gases},
            "aqueous": {name: np.array([w[name] for w in ws]) for name in solutes},
            "promoter": promoter or None,
        }
        yield np.array(positions), arguments
