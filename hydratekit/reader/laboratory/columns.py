"""Which columns of a report are samples, and in which unit."""

import re
from dataclasses import dataclass, field, replace

from hydratelib.composition import SUM_TOLERANCE
from hydratelib.core.errors import InputError

from ..amounts import UNNORMALISED
from ..classify import classify
from ..column import Role
from ..load import cell_at
from ..numbers import amount
from ..prose import BY_MASS, guests_named, solutes_named
from ..units import Share, share_of
from ..vocabulary import WORDS, any_of, words
from .outline import NoAnalysis, Report, is_amount, is_property


@dataclass(frozen=True)
class Sample:
    name: str
    place: int
    share: Share
    gap: float  # how far its amounts are from adding up to a gas
    traces: dict[int, Share] = field(default_factory=dict)  # columns in ppm or the like that complete it

    @property
    def whole(self) -> bool:
        return self.gap <= UNNORMALISED


def unit_in(text: str) -> Share | None:
    """The unit in a heading that may also name a sample, as "Well W (mol %)" does. None if it contradicts itself."""
    every = words(re.sub(r"(?i)^([xyzw])_?i$", r"\1", text))
    if (whole := share_of(every)) is not None:
        return whole
    inner = re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", text)
    if inner and (share := share_of(words(inner[1]))) and share.basis:
        return share
    return share_of(_unit_words(every))


def _unit_words(every: tuple[str, ...]) -> list[str]:
    text = re.sub(r"\b([wvm]) \1\b", r"\1\1", " ".join(every).replace("per cent", "%"))
    return [word for word in text.split() if (len(word) > 1 or word == "%") and any(share_of([word]) or ())]


def _label(heading: str) -> tuple[str, ...]:
    """What tells a sample from the others: its heading without the unit."""
    if share_of(words(heading)) is not None:
        return ()
    every = words(re.sub(r"(?i)\b([wvm])/\1\b", "", heading))
    named = any_of("no_sample", "raw").removed(every)
    return tuple(word for word in named if (len(word) == 1 and word != "%") or share_of([word]) is None)


def _gap(report: Report, place: int) -> float:
    cells = [cell_at(line.cells, place) for line in report.listed if line.what.role in (Role.COMPONENT, Role.WATER)]
    items = [amount(cell.lstrip(">≥"), Share(), ".") for cell in cells if is_amount(cell)]
    total = sum(item.value for item in items if not item.kind and not item.share.trace)
    has_balance = any(item.kind == "balance" for item in items)
    return 0.0 if has_balance else min(abs(total / goal - 1) for goal in (1, 100, 1e6))


def _is_condition(heading: str) -> bool:
    return (column := classify(heading)).role in (Role.T, Role.P) and column.has_unit and not column.vague


def _candidate(report: Report, place: int) -> Sample | None:
    """The column, unless it cannot hold amounts. One that the user names always can."""
    heading, cells = report.headings[place], [cell_at(line.cells, place) for line in report.listed]
    said = report.overrides.said(heading, *report.overrides.place_names(place))
    share = unit_in(said or heading)
    if said == "" or share is None or place == report.names or not any(map(is_amount, cells)):
        return None
    sample = Sample(heading or f"column {place + 1}", place, share, 0.0 if said else _gap(report, place))
    if not said and (is_property(heading) or _is_condition(heading)):
        return None
    if not sample.whole and (WORDS["sampling"].among(words(heading)) or (place < report.names and not any(share))):
        return None
    return sample


def _rank(sample: Sample) -> tuple[bool, ...]:
    """Of one sample on several bases, that by mole is read. Lower is better."""
    share, raw = sample.share, WORDS["raw"].among(words(sample.name))
    off = raw or sample.gap > SUM_TOLERANCE
    doubtful = not (sample.whole or share.basis)
    return doubtful, not any(share), share.trace, share.basis == "mass", not sample.whole, off, share.basis != "mole"


def samples_of(report: Report, choice: str) -> list[Sample]:
    """Every sample, or the one that `choice` names."""
    found = [sample for place in range(len(report.headings)) if (sample := _candidate(report, place))]
    if not found:
        kind = NoAnalysis if any(_is_condition(heading) for heading in report.headings) else InputError
        raise kind('has no column of amounts. Head one mol %, or give --column "HEADING=UNIT".')
    traces = [sample for sample in found if sample.share.trace and not sample.whole]
    found = [sample for sample in found if sample not in traces] or found
    if any(any(sample.share) for sample in found):  # then other numbers need to add up, or they are something else
        found = [sample for sample in found if sample.whole or any(sample.share)]
    said = [each for each in found if report.overrides.said(each.name, *report.overrides.place_names(each.place))]
    wanted = _chosen(found, choice) if choice else said or found
    groups: dict[tuple[str, ...], list[Sample]] = {}
    for sample in wanted:
        groups.setdefault(_label(sample.name), []).append(sample)
    best = [sample for group in groups.values() for sample in group if _rank(sample) == min(map(_rank, group))]
    if any(sample.share.basis in ("mole", "volume") for sample in best) and not said:  # a bare wt % repeats one
        best = [sample for sample in best if _label(sample.name) or sample.share.basis != "mass"]
    names, basis = [sample.name for sample in best], _stated_basis(report, best)
    return [
        replace(
            sample,
            name=f"{sample.name} (column {sample.place + 1})" if names.count(sample.name) > 1 else sample.name,
            share=sample.share._replace(basis=sample.share.basis or basis),
            traces={t.place: t.share for t in traces if _label(t.name) in ((), _label(sample.name)) and t != sample},
        )
        for sample in best
    ]


def _chosen(samples: list[Sample], choice: str) -> list[Sample]:
    wanted = " ".join(words(choice))
    names = [(" ".join(words(sample.name)), f"column {sample.place + 1}", sample) for sample in samples]
    named = [sample for name, column, sample in names if wanted in (name, column, f"{name} {column}")]
    if named := named or [sample for name, _, sample in names if f" {wanted} " in f" {name} "]:
        return named
    choices = ", ".join(repr(sample.name) for sample in samples[:20])
    raise InputError(f"has no sample or sheet {choice!r}. Choose from {choices}.")


def _stated_basis(report: Report, samples: list[Sample]) -> str:
    """A title, a footnote or the heading of the names may say that amounts with no basis of their own are by mass."""
    if not (unstated := [sample for sample in samples if not sample.share.basis]) or report.units is not None:
        return ""
    for sample in unstated:
        if re.search(r"[^\W\0-\u024f]", "".join(words(sample.name))):  # another script may well say "by mass"
            raise InputError(f'{sample.name!r} is not understood. Give its unit with --column "{sample.name}=UNIT".')
    for line in report.lines:
        own = [cell for at, cell in enumerate(line.cells) if cell and not _is_heading(report, at, cell)]
        text = " ".join(own)
        if not BY_MASS.search(text) or report.overrides.said(line.name, *own[:1]) is not None:
            continue
        if any(map(is_amount, own)) or guests_named(text) or solutes_named(text) or re.search(r"(?i)mol|vol", text):
            remedy = f'Give its unit with --column "{unstated[0].name}=UNIT".'
            raise report.refuse(line, f"may mean that the gas is by mass. {remedy}")
        return "mass"
    return ""


def _is_heading(report: Report, place: int, cell: str) -> bool:
    """Whether a cell heads a column of its own, and so says nothing of the others."""
    in_use = any(is_amount(cell_at(line.cells, place)) for line in report.listed)
    return in_use and cell in cell_at(report.headings, place)
