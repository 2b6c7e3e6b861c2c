"""A paper on trial: the rows of the scorecard, and the findings that rest on them.

A notebook states no status and no verdict. Both follow here from its numbers and from its stand-ins.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from hydratelib.core.writing import significant

X = TypeVar("X")

COLUMNS = ["paper", "item", "quantity", "published", "computed", "tolerance", "status", "file", "note"]
STATUSES = ["reproduced", "substituted", "differs", "transcribed", "missing-input", "self-test"]
FINDING_COLUMNS = ["paper", "conclusion", "verdict", "evidence", "file"]
VERDICTS = ["holds", "depends", "fails", "untested"]
BEYOND = "Beyond the tolerance."  # opens the note of a substituted row or a self-test that disagrees
CANNOT_FAIL = "Its control passes too, so it is no evidence."
CLAIM = "claim (1 = holds): "


def _complete(evidence: Any) -> bool:
    """Whether no number is missing, in an array, a frame, or any nest of them."""
    if isinstance(evidence, Mapping):
        return all(map(_complete, evidence.values()))
    if isinstance(evidence, list | tuple):
        return all(map(_complete, evidence))
    values = np.asarray(evidence)
    return bool((values == values).all()) if values.dtype.kind in "fO" else True


def verdict(outcome: bool | Mapping[str, bool] | None) -> str:
    """Of a conclusion that is true or false from the stated inputs, or with each named stand-in, or not tested."""
    if outcome is None:
        return "untested"
    if isinstance(outcome, bool | np.bool_):
        return "holds" if outcome else "fails"
    results = list(dict(outcome).values())
    if len(results) < 3 or not all(isinstance(result, bool | np.bool_) for result in results):
        raise ValueError("a verdict on stand-ins needs three of them or more, each True or False")
    return "holds" if all(results) else "depends" if any(results) else "fails"


class Scorecard:
    """The rows and findings of one notebook.

    Each points to a file of the notebook's folder: the one that it names, or else the last of `contents`.
    """

    def __init__(self, folder: str, paper: str) -> None:
        self.folder, self.paper = folder, paper
        self.contents: dict[str, str] = {}  # file: caption
        self.rows: list[list[object]] = []
        self.findings: list[list[str]] = []

    def _file(self, item: str, file: str) -> str:
        """An item such as "Table 3" finds table_3.csv by itself."""
        wanted = file or item.lower().replace(" ", "_")
        found = [name for name in self.contents if wanted in (name, name.rpartition(".")[0])]
        if file and not found:
            raise ValueError(f"{file!r} is no figure or table of this notebook")
        return f"{self.folder}/{(found or list(self.contents))[-1]}"

    def record(
        self,
        item: str,
        quantity: str,
        status: str,
        note: str,
        computed: float = math.nan,
        published: float = math.nan,
        tolerance: float = math.nan,
        *,
        file: str = "",
    ) -> None:
        """A row whose status no comparison decides: transcribed, missing-input, or with no printed number."""
        if status not in STATUSES:
            raise ValueError(f"{status!r} is not a status of the scorecard")
        places = 2 - math.floor(math.log10(tolerance)) if tolerance > 0 else None
        computed = significant(computed, 4) if places is None else round(float(computed), places) + 0.0
        numbers = [significant(published, 10), computed, significant(tolerance, 3)]
        self.rows.append([self.paper, item, quantity, *numbers, status, self._file(item, file), note])

    def compare(
        self,
        item: str,
        quantity: str,
        published: float,
        computed: float,
        tolerance: float,
        note: str = "",
        *,
        stand_in: str = "",
        cause: str = "Cause unknown.",
        self_test: bool = False,
        file: str = "",
    ) -> None:
        """A computed number beside a published one. `cause` enters the note only if they disagree.

        `self_test` marks an identity, or a number recovered from points that were made from it.
        """
        agrees = abs(computed - published) <= tolerance * (1 + 1e-9)
        status = "self-test" if self_test else "substituted" if stand_in else "reproduced" if agrees else "differs"
        parts = ["" if agrees or status == "differs" else BEYOND, note, "" if agrees else cause]
        parts.append(stand_in and f"Stand-in: {stand_in}.")
        self.record(item, quantity, status, " ".join(filter(None, parts)), computed, published, tolerance, file=file)

    def check(
        self, item: str, text: str, test: Callable[[X], Any], evidence: X, control: X, note: str = "", **context: Any
    ) -> bool:
        """Score a statement of the paper by `test(evidence)`, and return whether it holds.

        `control` is evidence from a world in which the statement is false, such as a model with a part
        broken. If the test passes there too, it cannot fail, and the row is only a self-test.
        Evidence with a NaN in it never passes. `context` is as in `compare`.
        """
        if not _complete(control):
            raise ValueError(f"the control of {text!r} holds NaN, and so would fail any test")
        if not (complete := _complete(evidence)):
            context["cause"] = "Some of its points have no answer."
        holds = complete and bool(np.all(test(evidence)))
        if np.all(test(control)):
            note, context["self_test"] = f"{note} {CANNOT_FAIL}".strip(), True
        self.claim(item, text, holds, note, **context)
        return holds

    def claim(self, item: str, text: str, holds: bool, note: str = "", **context: Any) -> None:
        """A statement with no control. Prefer `check`."""
        self.compare(item, CLAIM + text, 1, float(holds), 0, note, **context)

    def finding(self, conclusion: str, outcome: bool | Mapping[str, bool] | None, evidence: str, file: str) -> None:
        """One conclusion of the paper, with the `verdict` of its outcome and a sentence of computed numbers."""
        self.findings.append([self.paper, conclusion, verdict(outcome), evidence, self._file("", file)])
