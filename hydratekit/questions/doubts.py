"""The status of an answer whose input may have been misread."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from hydratelib.core.status import NOT_CONVERGED, Reason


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
