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
        return f"{self}: {why}"

    def of(self, statuses: Any) -> Array:
        """Where these statuses were made from this reason."""
        found = [status.partition(":")[0] == self for status in np.ravel(statuses)]
        return np.array(found, dtype=bool).reshape(np.shape(statuses))

    def why(self, status: str) -> str:
        """The rest of a status that was made from this reason."""
        return status.removeprefix(self.because(""))


NOT_CONVERGED = Reason.NO_EQUILIBRIUM.because("the solver did not converge")


def flagged(status: Array, caveats: Iterable[Caveat], reason: Reason | None = Reason.EXTRAPOLATED) -> Array:
    """Add each caveat to the statuses, an array of objects, where it applies.

    What was "ok" takes the `reason`. With None, each caveat's text begins with its own.
    """
    for where, text in caveats:
        if np.count_nonzero(where):
            here = np.broadcast_to(where, status.shape)
            first = reason.because(text) if reason else text
            status[here] = np.where(status[here] == Reason.OK.value, first, status[here] + f"; {text}")
    return status
