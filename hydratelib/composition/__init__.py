"""From what a user writes for a gas or a solution to a checked `Feed`. The kit treats analyses and gravities."""

from collections.abc import Mapping

import numpy as np

from hydratelib import _kit
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, common_shape, numbers
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import SOLUTES, Minor, OwnName

from .names import MINOR, canonical, is_gravity, listed_names, parse_composition, recognise, unmodelled

_kit.forward(__name__)
SUM_TOLERANCE = 0.01  # rounding in a gas analysis; a larger gap means that a component is missing
MOST = 0.25  # beyond this mole fraction a guest is no minor component, and gets no stand-in
_ROUNDING = 1.5e-3  # a sum that is shorter may hide a guest that matters
IF_MISSING = "If the rest is propane, butane or H2S, hydrate forms at a higher temperature than this."


def is_plain(gas: Mapping[str, Array], table: Mapping[str, Minor]) -> bool:
    """Whether it has no gravity, and no minor component of this table. A guest on its own is none."""
    kinds = [table[name].kind for name in gas if name in table]
    return "gravity" not in gas and (not kinds or (len(gas) == 1 and kinds[0] in ("guest", "twin")))


def check_sum(wet: Array, dry: Array, total: Array | float = 1.0) -> None:
    """Refuse a gas that reaches the total neither with its water nor without."""
    gap = np.minimum(np.abs(wet - total), np.abs(dry - total))
    if gap.max(initial=0) > SUM_TOLERANCE + 1e-12:
        got, wanted = (np.broadcast_to(value, gap.shape).flat[gap.argmax()] for value in (wet, total))
        raise InputError(
            f"gas: the mole fractions add up to {got:g}, not {'1' if wanted == 1 else f'the stated {wanted:g}'}. "
            "Give every component, as fractions and not per cent."
        )


def shortfall(gas: dict[str, Array]) -> tuple[str, ...]:
    """A sentence if something may be missing. Half a per cent of propane warms methane's boundary by some 3 K."""
    if (least := np.min(sum(gas.values()), initial=1)) > 1 - _ROUNDING:
        return ()
    return (f"The gas adds up to only {100 * least:.1f} %, and is scaled to 100. {IF_MISSING}",)


def fractions(given: Composition, argument: str) -> dict[str, Array]:
    """Checked fractions by canonical name, in the library's order. A gravity comes first, and stays one."""
    if isinstance(given := getattr(given, "label", given), str):  # a Species stands for its name
        given = parse_composition(given, argument)
    if not hasattr(given, "items"):
        example = "{'CH4': 0.9, 'C3H8': 0.1}" if argument == "gas" else "{'NaCl': 0.035}"
        raise InputError(f"{argument}: give names and fractions, like {example}, not {given!r:.60}.")
    found: dict[str, Array] = {}
    for spelling, value in given.items():
        foreign = unmodelled(str(spelling)) or (argument == "gas" and recognise(str(spelling)) in SOLUTES)
        if foreign and not numbers(f"{argument}[{spelling!r}]", value).any():  # as a simulator lists them
            continue
        name = "gravity" if argument == "gas" and is_gravity(spelling) else canonical(spelling, argument)
        if name in found:
            raise InputError(f"{argument}: {name} is given twice. Give each component once.")
        found[name] = numbers(f"{argument}[{spelling!r}]", value)
        if name != "gravity" and (found[name] < 0).any():
            raise InputError(f"{argument}: the fraction of {name} is negative. Give fractions from 0 to 1.")
    common_shape(**found)
    total = np.asarray(sum(found.values()), dtype=float)
    if argument == "gas" and is_plain(found, MINOR):
        check_sum(total, total)
    elif argument == "gas":
        found = _kit.module("kit.joint.analysis").checked_gas(found)
    elif argument == "aqueous" and (total >= 1).any():
        raise InputError(
            f"aqueous: the mass fractions add up to {total.max():g}, which leaves no water. "
            "Give fractions of the whole solution: 3.5 % is 0.035."
        )
    return {name: found[name] for name in ("gravity", *listed_names(argument)) if name in found}


def make_feed(
    gas: Composition,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    table: Mapping[str, Minor] = MINOR,
    **conditions: Array,
) -> tuple[Feed, tuple[int, ...]]:
    """The feed at every point, flattened, and the shape that it and the `conditions` broadcast to."""
    analysis, w = fractions(gas, "gas"), fractions({} if aqueous is None else aqueous, "aqueous")
    shape = common_shape(**conditions, **analysis, **w)
    minor: dict[str, Array] = {}
    if is_plain(analysis, table):
        y, notes, assumed = analysis, shortfall(analysis), ""
    else:
        y, minor, notes, assumed = _kit.module("kit.joint.analysis").modelled(analysis, table)
    treated = {name: table[name] for name in minor}

    def columns(given: dict[str, Array]) -> tuple[tuple[str, ...], Array]:
        names = tuple(name for name, value in given.items() if value.any() or not value.size)
        table = np.empty((*shape, len(names)))
        for column, name in enumerate(names):
            table[..., column] = given[name]
        return names, table.reshape(int(np.prod(shape)), len(names))

    gases, moles = columns(y)
    promoter = None if promoter is None else canonical(promoter, "promoter")
    if isinstance(promoter, OwnName) and promoter in gases:
        raise InputError(f"promoter: {promoter} is in the gas too. Give it once.")
    total = moles.sum(axis=1)
    shares = {name: np.broadcast_to(amount, shape).ravel() / total for name, amount in minor.items()}
    return Feed(gases, moles / total[:, None], *columns(w), promoter, shares, notes, assumed, treated=treated), shape
