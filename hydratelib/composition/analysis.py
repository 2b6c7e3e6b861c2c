"""Whether a gas adds up, and whether the models take it as it stands. The kit treats a laboratory's full analysis."""

from collections.abc import Mapping

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError
from hydratelib.core.species import Minor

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
