"""The status of an answer: a reason that code can compare, and after a colon the words for the user."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache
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


def doubted(status: Any, doubts: Iterable[str]) -> Any:
    """The status, or an array of them, of an answer that rests on a doubtful reading of a file or a text.

    What else it said follows the doubts. Where nothing was computed, it stays as it is.
    """
    text = "; ".join(doubts)

    @cache
    def with_doubts(before: str) -> str:
        if not text or before in ("", NOT_CONVERGED) or Reason.INVALID.of(before):
            return before
        return Reason.DOUBTFUL.because(text if before == Reason.OK else f"{text}; {Reason.DOUBTFUL.why(before)}")

    return np.frompyfunc(with_doubts, 1, 1)(np.asarray(status, dtype=object))


def doubted_statuses(fields: Any, doubts: list[str]) -> dict[str, Any]:
    """`doubted` for every status among the fields of a result or the columns of a table, such as `status_high`."""
    return {name: doubted(fields[name], doubts) for name in fields if "status" in name.split("_")}
