"""The scatter behind the joint model's intervals: where a new measurement is likely to fall.

Each source has a size, calibrated on left-out studies, and each point an exposure to it. Pressure is no source:
the covariance of the shifts already grows with it.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hydratelib.core.constants import Array
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.physics.model import State

from .gravity import HYDROCARBONS
from .phases import Phases
from .solution import among

# The gases whose share is in doubt, by the name of their source. "other gases" has the rest.
_GASES = {"methane": ("CH4",), "ethane": ("C2H6",), "propane and butanes": ("C3H8", "i-C4H10", "n-C4H10")}
CALIBRATED = ("always", "ice", "salts", "organics", "organics beyond methane", *_GASES, "other gases")
SOURCES = ("always", "mixture", "ice", "solutes", "pressure")  # those of parameter files of version 1
_MELTING = 0.0097  # ΔH/RT² of ice in 1/K: what the balance loses of its slope where the water freezes
_FADE = 3.0  # K


def sources(scatter: Mapping[str, float]) -> tuple[str, ...]:
    """Which of the two sets a table of sizes is for."""
    return SOURCES if "mixture" in scatter else CALIBRATED


def thawed(ice: Array, liquid: Array, slope: Array) -> tuple[Array, Array]:
    """How far a point counts as over liquid water, from 0 to 1, and the slope of the balance that goes with it.

    The warm end of an interval just below the freezing point lies over liquid. So the interval passes to that
    over ice within a few kelvin, and has no jump.
    """
    wet = np.exp(np.minimum(ice - liquid, 0) / (_MELTING * _FADE))
    return wet, np.abs(slope) + np.where(ice < liquid, _MELTING * wet, 0)


def exposures(feed: Feed, others: Phases, wet: Array, slope: Array, caged: Mapping[str, Array]) -> Array:
    """How much of each of CALIBRATED a point has, (n, source). `caged` is the moles of each guest a mole of water.

    A solute's exposure is its depression in tens of kelvin. A gas's is what 10 % more of it would add to T, by
    Gibbs-Duhem: large for the little propane that carries a natural gas's hydrate, and nothing for a pure gas or
    a vanishing component.
    """
    result = np.zeros((len(wet), len(CALIBRATED)))
    result[:, 0], result[:, 1] = 1, 1 - wet
    if feed.solutes:
        depressions = np.column_stack([others.ln_salts, others.ln_solutes - others.ln_salts])
        result[:, 2:4] = np.abs(depressions) * (wet / (10 * slope))[:, None]
        foreign = 1 - caged.get("CH4", 0.0) / sum(caged.values())
        result[:, 4] = np.tanh(result[:, 3]) * np.tanh(5 * foreign)  # beyond 10 K these data scatter no more
    if len(feed.gases) > 1:
        amounts = np.column_stack([caged.get(name, np.zeros(len(wet))) for name in feed.gases])
        leverage = np.maximum(amounts - feed.y * amounts.sum(axis=1, keepdims=True), 0) / (10 * slope[:, None])
        groups = np.column_stack([among(feed.gases, names) for names in _GASES.values()])
        result[:, 5:] = np.sqrt(leverage**2 @ np.column_stack([groups, 1 - groups.sum(axis=1)]))
    return result


def exposure(feed: Feed, p: Array, others: Phases, slope: Array) -> Array:
    """The same for SOURCES."""
    mixture, frozen = np.minimum(1, 50 * (1 - feed.y.max(axis=1))), others.ice < others.liquid
    depression = np.where(frozen, 0, np.abs(others.ln_solutes / slope))
    return np.column_stack([np.ones(len(p)), mixture, frozen, depression / 10, p / 2e8])


def enriched(state: State, factor: float) -> State:
    """The same phases with this many times the ethane, propane and butanes."""
    scale = np.where(np.isin(state.guests, HYDROCARBONS[1:]), factor, 1)
    return replace(state, loading={name: loading * scale for name, loading in state.loading.items()})


def real_gas(feed: Feed, state: State, side: str) -> State:
    """For a gas known by its gravity, the phases with a real gas at the "warm" or "cold" end of their scatter."""
    return enriched(state, parameters("gravity")[side][feed.assumed])


def boundary_shift(state: State, other: State, slope: Array) -> Array:
    """How much warmer in K the boundary of `other` is than that of `state`. It may lie across the freezing point."""
    over_liquid = np.abs(slope) + np.where(state.ice < state.liquid, _MELTING, 0)
    over_ice = np.maximum(over_liquid - _MELTING, over_liquid / 5)
    hydrate = other.hydrate().min(axis=0) + state.drive()
    return np.minimum((state.liquid - hydrate) / over_liquid, (state.ice - hydrate) / over_ice)


def margin(parameter_error: Array, exposure: Array, sizes: Array) -> Array:
    """Half the 95 % interval in K, from the exposures, (n, source), and the sizes of the same sources."""
    return 1.96 * np.sqrt(parameter_error**2 + exposure**2 @ sizes**2)
