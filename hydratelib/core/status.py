"""The status of an answer: a reason that code can compare, and after a colon the words for the user."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any

import numpy as np

from .constants import Array

Caveat = tuple[Array | bool, str]  # which points lie outside the validated range, and why


class Reason(StrEnum):
    """How a status begins."""

    OK = "ok"
    EXTRAPOLATED = "extrapolated"
    DOUBTFUL = "doubtful"
    INVALID = "invalid"
    NO_EQUILIBRIUM = "no equilibrium"
    NO_DOSE = "no dose"
    NO_SATURATION = "no saturation"

    def because(self, why: str) -> str:
        """The whole status."""
        return f"{self}: {why}"

    def of(self, statuses: Any) -> Array:
        """Where these statuses were made from this reason."""
        found = [status.partition(":")[0] == self for status in np.ravel(statuses)]
        return np.array(found, dtype=bool).reshape(np.shape(statuses))


NOT_CONVERGED = Reason.NO_EQUILIBRIUM.because("the solver did not converge")


def flagged(status: Array, caveats: Iterable[Caveat]) -> Array:
    """Add each caveat to the statuses, an array of objects, where it applies. What was "ok" becomes extrapolated."""
    for where, text in caveats:
        if np.any(where):
            here = np.broadcast_to(where, status.shape)
            status[here] = np.where(status[here] == "ok", Reason.EXTRAPOLATED.because(text), status[here] + f"; {text}")
    return status
