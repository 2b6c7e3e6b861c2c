"""Whether an amount can matter: how far a doubtful part of the feed could move the temperature."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hydratelib.core.constants import Array

from .model import State

MATTERS = 0.25  # K: about the default model's own mean error on single guests
_SLOPES = (0.004, 0.012)  # −∂drive/∂T in 1/K over ice and over liquid, on the low side, so that effects come out large


def matters(change: Array, state: State) -> Array:
    """Where this change of the balance is worth more than MATTERS, or could not be computed."""
    return ~(np.abs(change) <= MATTERS * np.where(state.ice < state.liquid, *_SLOPES))


def rescaled(state: State, factors: Mapping[str, Array | float]) -> Array:
    """The change of the balance if these guests' fugacities were multiplied by `factors`."""
    scale = np.column_stack([np.broadcast_to(factors.get(guest, 1.0), state.ice.shape) for guest in state.guests])
    loading = {name: values * scale[:, None] for name, values in state.loading.items()}
    return replace(state, loading=loading).drive() - state.drive()
