"""The scatter behind the joint model's intervals: where a new measurement is likely to fall.

Each source has a size, calibrated on left-out studies, and each point an exposure to it.
"""

from collections.abc import Mapping

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed

from .phases import Phases
from .solution import among

# The gases whose share is in doubt, by the name of their source. "other gases" has the rest.
_GASES = {"methane": ("CH4",), "ethane": ("C2H6",), "propane and butanes": ("C3H8", "i-C4H10", "n-C4H10")}
CALIBRATED = ("always", "ice", "pressure", "salts", "organics", "organics beyond methane", *_GASES, "other gases")
SOURCES = ("always", "mixture", "ice", "solutes", "pressure")  # those of version 1


def exposure(feed: Feed, p: Array, others: Phases, slope: Array, caged: Mapping[str, Array]) -> dict[str, Array]:
    """How much of each source a point has. `caged` is the moles of each guest a mole of water.

    A gas's exposure is what 10 % more of it would add to T, by Gibbs-Duhem: large for the little propane that
    carries a natural gas's hydrate, and nothing for a pure gas or a vanishing component.
    """
    frozen = others.ice < others.liquid
    tens = ~frozen / np.abs(10 * slope)  # tens of kelvin a unit of log activity
    salts, solutes = np.abs(others.ln_salts) * tens, np.abs(others.ln_solutes) * tens
    organics = np.abs(solutes - salts)
    amounts = np.column_stack([caged.get(name, 0 * p) for name in feed.gases])
    total = amounts.sum(axis=1, keepdims=True)
    leverage = np.maximum(amounts - feed.y * total, 0) / np.abs(10 * slope[:, None])
    groups = np.column_stack([among(feed.gases, names) for names in _GASES.values()])
    by_group = np.sqrt(leverage**2 @ np.column_stack([groups, 1 - groups.sum(axis=1)]))
    foreign = 1 - caged.get("CH4", 0.0) / sum(caged.values())
    return {
        "always": np.ones(len(p)),
        "ice": frozen * 1.0,
        "pressure": p / 2e8,
        "salts": salts,
        "organics": organics,
        "organics beyond methane": np.tanh(2 * organics) * np.sqrt(foreign),
        **dict(zip((*_GASES, "other gases"), by_group.T, strict=True)),
        "mixture": np.minimum(1, 50 * (1 - feed.y.max(axis=1))),
        "solutes": solutes,
    }


def margin(parameter_error: Array, exposure: Array, sizes: Array) -> Array:
    """Half the 95 % interval in K, from the exposures, (n, source), and the sizes of the same sources."""
    return 1.96 * np.sqrt(parameter_error**2 + exposure**2 @ sizes**2)
