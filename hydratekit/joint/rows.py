"""Compositions as they stand in the rows of a table: as text."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from hydratelib.composition.names import COMPONENTS, own_names, parse_composition
from hydratelib.core.constants import Index
from hydratelib.core.species import SOLUTES

_ORDER = tuple(name for name in ("gravity", *COMPONENTS, *SOLUTES) if name != "total")


def format_composition(fractions: Mapping[str, float]) -> str:
    """The clean form, `CH4=0.9;C3H8=0.1`, in the library's order and without zeros, unless beside a gravity."""
    order = _ORDER + own_names("gas", "aqueous", "promoter")
    names = [name for name in order if name in fractions and (fractions[name] or "gravity" in fractions)]
    return ";".join(f"{name}={fractions[name]:.10g}" for name in names)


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
