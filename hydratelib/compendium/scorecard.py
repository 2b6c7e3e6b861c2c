"""The rows of a paper's scorecard, and the verdicts on its conclusions.

A notebook states no status and no verdict. Both follow here from its numbers and its tests.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from hydratelib import _kit
from hydratelib.core.writing import significant

_kit.forward(__name__)

X = TypeVar("X")

COLUMNS = ["paper", "item", "quantity", "published", "computed", "tolerance", "status", "file", "note"]
STATUSES = ["reproduced", "substituted", "differs", "transcribed", "missing-input", "self-test"]
FINDING_COLUMNS = ["paper", "conclusion", "verdict", "evidence", "file", "where", "main"]
VERDICTS = ["holds", "depends", "fails", "untested"]
BEYOND = "Beyond the tolerance."  # opens the note of a substituted row or a self-test that disagrees
CANNOT_FAIL = "Its control passes too, so it is no evidence."
CLAIM = "claim (1 = holds): "
POWER = 0.9  # the share of true worlds that a test must pass, and of false worlds that it must fail


@dataclass(frozen=True)
class Varied:
    """The evidence for each plausible value of one input that the paper does not print."""

    name: str
    evidence: Mapping[Any, Any]  # by the value of the input


def _complete(evidence: Any) -> bool:
    """Whether no number is missing, in an array, a frame, or any nest of them."""
    if isinstance(evidence, Mapping):
        return all(map(_complete, evidence.values()))
    if isinstance(evidence, list | tuple):
        return all(map(_complete, evidence))
    values = np.asarray(evidence)
    return bool((values == values).all()) if values.dtype.kind in "fO" else True


def _passes(test: Callable[[Any], Any], cases: Iterable[Any], what: str) -> list[bool]:
    cases = list(cases)
    if not cases or not _complete(cases):
        raise ValueError(f"the {what} must be one or more, with no NaN in them")
    return [bool(np.all(test(case))) for case in cases]


def by_vote(passed: list[bool]) -> str:
    if all(passed):
        return "holds"
    return "depends" if any(passed) else "fails"


class Scorecard:
    """The rows and findings of one notebook.

    Each points to a file of the notebook's folder: the one that it names, or else the last of `contents`.
    """

    def __init__(self, folder: str, paper: str) -> None:
        self.folder, self.paper = folder, paper
        self.contents: dict[str, str] = {}  # file: caption
        self.rows: list[list[object]] = []
        self.findings: list[list[str]] = []
        self.power: dict[str, tuple[float, float]] = {}  # conclusion: the shares of true and false worlds that pass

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
        status = "reproduced" if agrees else "differs"
        if self_test or stand_in:
            status = "self-test" if self_test else "substituted"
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

    def judge(
        self,
        conclusion: str,
        test: Callable[[Any], Any],
        observed: Any,
        *,
        true_worlds: Iterable[Any],
        false_worlds: Iterable[Any],
        evidence: str,
        settle: str,
        where: str,
        file: str,
        main: bool = False,
    ) -> str:
        """Give and return the verdict on a conclusion that the paper draws in section `where`.

        `test` says whether some evidence bears the conclusion out, and `observed` is the real evidence, or a
        `Varied` of it. The worlds are made-up evidence, with the real size of the effect and of the noise, in
        which the conclusion is true or false. A test that cannot tell them apart leaves it untested, and the
        sentence `settle`, on what would settle it, then follows the sentence `evidence`. A `main` conclusion
        is one that the paper's abstract or conclusions rest on.
        """
        in_true = _passes(test, true_worlds, f"true worlds of {conclusion!r}")
        in_false = _passes(test, false_worlds, f"false worlds of {conclusion!r}")
        self.power[conclusion] = float(np.mean(in_true)), float(np.mean(in_false))
        cases = list(observed.evidence.values()) if isinstance(observed, Varied) else [observed]
        has_power = in_true.count(True) >= POWER * len(in_true) and in_false.count(False) >= POWER * len(in_false)
        if not has_power or not _complete(cases):
            self.untested(conclusion, f"{evidence} {settle}", where=where, file=file, main=main)
            return "untested"
        passed = _passes(test, cases, f"observations of {conclusion!r}")
        found = by_vote(passed)
        if found == "depends" and observed.name.lower() not in evidence.lower():
            evidence += f" The answer depends on {observed.name}."
        self._add(conclusion, found, evidence, file, where, main)
        return found

    def untested(self, conclusion: str, evidence: str, *, where: str, file: str, main: bool = False) -> None:
        """A conclusion that the data at hand cannot judge. `evidence` says what would settle it."""
        self._add(conclusion, "untested", evidence, file, where, main)

    def finding(self, conclusion: str, outcome: bool | Mapping[str, bool] | None, evidence: str, file: str) -> None:
        """A verdict with no check of its test's power, for released notebooks. Use `judge`."""
        self._add(conclusion, _kit.module("kit.questions.retired").verdict(outcome), evidence, file, "", False)

    def _add(self, conclusion: str, found: str, evidence: str, file: str, where: str, main: bool) -> None:
        self.findings.append([self.paper, conclusion, found, evidence, self._file("", file), where, str(bool(main))])
