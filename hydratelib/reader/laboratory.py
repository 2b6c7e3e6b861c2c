"""A laboratory's report of a gas: components down the rows, and a column of amounts for each sample."""

import re
from collections import Counter
from dataclasses import dataclass, field
from os import PathLike
from os.path import expanduser, isfile
from pathlib import Path

from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import UnknownSpecies, recognise, unmodelled

from .cells import DELIMITERS, Grid, load
from .header import Heading, classify
from .limits import PREAMBLE
from .names import BY_MASS, solutes_named, states_solution
from .numbers import BLANKS, GROUPED, SPREADSHEET_ERROR, Amount, amount, decimal_marks, is_number
from .overrides import Overrides
from .phrases import from_amounts
from .units import Share, cell_share, share_name, share_of, share_unit, words
from .workbook import Row

_PROPERTIES = re.compile(  # of a component or of the sample, and no amounts
    r"\b(?:mw|m w|(?:mol|molecular|molar) (?:wt|weight|mass)|(?<!kg )kmol|g mol|gravity|sg|density|heating|calorific|"
    r"wobbe|[gnhl][hc]v|btu|mj|gpm|gal|liq|liquid|lv|area|height|retention|rt|time|date|factor|compressibility|"
    r"viscosity|point|pressure|temperature|depth|number|no|id|cas|cylinder|bottle|uncertainty|unc|u|sd|std|rsd|error|"
    r"precision|repeatability|limit|lod|loq|mdl|spec|specification|min|max|tc|pc|critical|acentric|page|ratio|gor)\b|±"
)
_HEADER = re.compile(r"(?:gas )?(?:components?|compounds?|species|constituents?|name|analyte|parameter|gas|sample.*)?")
_GAS_ROLES = ("component", "water", "total")


class NoAnalysis(InputError):
    """The file is of another kind."""


@dataclass
class Analysis:
    name: str
    samples: dict[str, str]  # the clean gas of each column
    account: str
    notes: list[str] = field(default_factory=list)

    def only(self) -> str:
        if len(set(self.samples.values())) > 1:
            first = next(iter(self.samples))
            names = ", ".join(map(repr, self.samples))
            raise InputError(f'{self.name}: holds the samples {names}. Choose one, as in "{self.name}#{first}".')
        return next(iter(self.samples.values()))


def is_file(gas: object) -> bool:
    """Whether what was given as a gas is a path. A known name goes before a file that happens to bear it."""
    if not isinstance(gas, str):
        return isinstance(gas, PathLike)
    ending = re.search(r"(?i)\.(?:csv|tsv|txt|dat|xlsx?|xlsm|ods)(?:#.*)?$", gas)
    return not recognise(gas) and bool(ending or isfile(expanduser(gas)) or gas.startswith("/dev/"))


def gas_from_file(
    path: str | PathLike[str],
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    overrides: Overrides | None = None,
    alone: bool = True,
) -> Analysis:
    """The gases of a report. `FILE#NAME` chooses one sample, or one sheet.

    Unless it is the command's only file, which `alone` says, `overrides` may name columns of the other.
    """
    file, choice = Path(expanduser(path)), ""
    if "#" in str(path) and not isfile(file):
        name, _, choice = (
            str(path).partition("#") if isfile(expanduser(str(path).partition("#")[0])) else str(path).rpartition("#")
        )
        file = Path(expanduser(name))
    overrides = overrides or Overrides()
    try:
        try:
            grid = _load(file, encoding, choice or sheet, overrides)
            choice = "" if grid.sheet == choice else choice
        except InputError as error:
            if not choice or not str(error).startswith("has no sheet"):
                raise
            grid = _load(file, encoding, sheet, overrides)
        report = _Report(grid, decimal, overrides)
        if alone and report.turned and any(what.valid for what in report.what):
            raise NoAnalysis("is a table of points.")
        samples = {name: report.gas(place) for name, place in report.samples(choice).items()}
        if alone:
            overrides.check(cell for _, cells in report.rows for cell in cells if cell and not is_number(cell))
    except InputError as error:
        text = str(error).removeprefix("gas: ")
        kind = NoAnalysis if isinstance(error, NoAnalysis) else InputError
        raise kind(f"{file.name}{',' if text.startswith('row') else ':'} {text}") from None
    return Analysis(
        file.name, samples, f"{file.name}: {report.account(samples)}", [f"{file.name} {n}" for n in grid.notes]
    )


def is_analysis(path: Path, encoding: str | None, sheet: str | None) -> bool:
    try:
        return bool(_load(path, encoding, sheet, Overrides()))
    except InputError:
        return False


def _load(path: Path, encoding: str | None, sheet: str | None, overrides: Overrides) -> Grid:
    def find(rows: list[Row]) -> tuple[tuple[float, ...], int]:
        (down, _), (across, _) = _name_column(_rejoined(rows), overrides), _name_column(_turned(rows), overrides)
        return (max(down, across), down >= across), int(across > down)

    grid = load(path, encoding, sheet, find, (*DELIMITERS[:-1], ":", "=", " "))
    if grid is None:
        raise NoAnalysis(
            "is no gas analysis. Put the components down the rows, under headings such as Component, mol %."
        )
    if len(grid.rows) > 10 * PREAMBLE:
        raise NoAnalysis("is too long for a gas analysis. Keep one analysis in the file.")
    if grid.header:
        grid.rows, grid.delimiter = _turned(grid.rows, 10 * PREAMBLE), "turned"
    elif grid.delimiter == " ":
        grid.rows = _rejoined(grid.rows)
    return grid


def _rejoined(rows: list[Row]) -> list[Row]:
    """Where single spaces part the cells, "Carbon dioxide" is still one name."""
    joined = []
    for number, cells in rows:
        length = next((n for n in (3, 2) if len(cells) > n and all(cells[:n]) and recognise(" ".join(cells[:n]))), 1)
        joined.append((number, [" ".join(cells[:length]), *cells[length:]]))
    return joined


def _turned(rows: list[Row], most: int = 30) -> list[Row]:
    """An analysis across the columns, turned to run down the rows. Titles above it are left out."""
    counts = [sum(classify(cell).role == "component" for cell in cells[:PREAMBLE]) for _, cells in rows[:30]]
    table = [cells for _, cells in rows[counts.index(max(counts)) :][:most]] if counts else []
    return [
        (at + 1, [_cell(cells, at) for cells in table]) for at in range(min(len(table[0]), PREAMBLE) if table else 0)
    ]


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _is_amount(text: str) -> bool:
    try:
        return amount(text, Share(), ".").value >= 0
    except InputError:
        return False


def _name_column(rows: list[Row], overrides: Overrides) -> tuple[int, int]:
    """How many distinct components stand in one column with an amount beside them, and which column that is."""
    found = {
        (place, heading.species)
        for _, cells in rows
        if any(map(_is_amount, cells[:50]))
        for place, cell in enumerate(cells[:10])
        if not _is_amount(cell) and (heading := classify(overrides.meaning(cell))).role == "component"
    }
    counts = Counter(sorted(place for place, _ in found)).most_common(1)
    return (counts[0][1], counts[0][0]) if counts else (0, 0)


def _unit_in(text: str) -> Share | None:
    """The unit in a heading that may also name a sample, as "Well W (mol %)" does. None if it contradicts itself."""
    every = words(re.sub(r"(?i)^([xyzw])_?i$", r"\1", text))
    if (whole := share_of(every)) is not None:
        return whole
    if (
        (inner := re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", text))
        and (share := share_of(words(inner[1])))
        and share.basis
    ):
        return share
    text = " ".join(every).replace("per cent", "%")
    text = re.sub(r"\b([wvm]) \1\b", r"\1\1", text)
    known = [word for word in text.split() if (len(word) > 1 or word == "%") and any(share_of([word]) or ())]
    return share_of(known)


class _Report:
    """The rows of a report, sorted into components, headings and the rest."""

    def __init__(self, grid: Grid, decimal: str | None, overrides: Overrides) -> None:
        self.rows, self.overrides, self.turned = grid.rows, overrides, grid.delimiter == "turned"
        self.names = _name_column(self.rows, overrides)[1]
        self.what = [self._meaning(cells) for _, cells in self.rows]
        listed = [
            at
            for at, what in enumerate(self.what)
            if what.role == "component" and any(map(_is_amount, self.rows[at][1]))
        ]
        main = [at for at in listed if not self.what[at].share.trace] or listed
        self.first = main[0]
        self.end = next((at for at in range(self.first, len(self.rows)) if self.what[at].role == "total"), main[-1])
        self.body = [self.rows[at][1] for at in main if at <= self.end]
        while self.first and self._is_listed(self.first - 1):
            self.first -= 1
        self.units = next((at for at in range(min(max(map(len, self.body)), 50)) if self._holds_units(at)), None)
        numbers = [cell for cells in self.body for cell in cells if is_number(cell)]
        self.marks = (
            decimal + GROUPED
            if decimal
            else decimal_marks(
                [c for c in numbers if "pp" not in c and not re.fullmatch(r"[1-9]\d{0,2}[.,]000", c)], []
            )
        )
        self.shares: dict[int, Share] = {}
        self.used: set[int] = set()
        self.headings = {at: self._heading(at) for at in range(min(max(map(len, self.body)), 1000))}

    def _meaning(self, cells: list[str]) -> Heading:
        """A row's component, by its name or else by the formula beside it."""
        name = _cell(cells, self.names).rstrip(":= ")
        if (said := self.overrides.said(name)) is not None:
            return classify(said) if said else Heading("ignored")
        if _PROPERTIES.search(" ".join(words(name))) and classify(name).role not in _GAS_ROLES:
            return Heading("property")
        beside = [classify(cell) for cell in (name, _cell(cells, self.names + 1), *cells[: self.names])]
        found = next((heading for heading in beside if heading.role in _GAS_ROLES), beside[0])
        return Heading("water", species=("H2O",)) if found.role == "water_in_gas" else found

    def _is_listed(self, at: int) -> bool:
        """Whether the row above the first known component belongs to the list as well."""
        (number, cells), name = self.rows[at], " ".join(words(_cell(self.rows[at][1], self.names)))
        amounts = [place for place, cell in enumerate(self.body[0]) if _is_amount(cell)]
        adjacent = self.rows[at + 1][0] == number + 1
        plain = self.what[at].role not in ("property", "T", "p") and not _HEADER.fullmatch(name)
        silent = self.what[at].role in _GAS_ROLES
        return adjacent and plain and (silent or any(_is_amount(_cell(cells, place)) for place in amounts))

    def _holds_units(self, place: int) -> bool:
        texts = [text for cells in self.body if (text := _cell(cells, place))]
        units = [text for text in texts if not is_number(text) and (share := share_unit(text)) and share.scale]
        return 2 * len(units) > len(texts)

    def _heading(self, place: int) -> str:
        """The text over a column, from up to three rows. A group's heading reaches to the right."""
        texts: list[str] = []
        for at in range(self.first - 1, max(self.first - 4, -1), -1):
            cells = self.rows[at][1]
            own = _cell(cells, place)
            if texts and (self.rows[at + 1][0] > self.rows[at][0] + 1 or self.what[at].role == "property"):
                break
            if texts and not own:
                own = next((cell for cell in reversed(cells[self.names + 1 : place]) if cell), "")
            if texts and sum(map(bool, cells)) == 2 and _cell(cells, self.names).endswith(":"):
                break
            if own and own not in texts and not re.fullmatch(r"[-=_: ]+", own):
                texts.insert(0, own)
        return " ".join(texts)

    def samples(self, choice: str) -> dict[str, int]:
        """The columns of amounts. Of one sample on several bases, that by mole."""
        ranked: dict[int, int] = {}
        for place, heading in self.headings.items():
            cells = [_cell(cells, place) for cells in self.body]
            said = self.overrides.said(heading, f"column {place + 1}")
            share = _unit_in(said or heading)
            if said == "" or share is None or not any(map(_is_amount, cells)) or place == self.names:
                continue
            text = " ".join(words(heading)) + "±" * ("±" in heading)
            counter = (
                cells == [str(n + int(cells[0])) for n in range(len(cells))]
                if cells[0].isdecimal() and len(cells[0]) < 4
                else False
            )
            other = _PROPERTIES.search(re.sub(r"\b(?:sample|well|cylinder|bottle) (?:no|id|number|point)\b", "", text))
            if not said and (
                other
                or classify(heading).role in ("T", "p")
                or (not any(share) and ((counter and len(cells) > 1) or place < self.names))
            ):
                continue
            self.shares[place] = share
            raw = bool(re.search(r"\b(?:un|non) ?norm|\braw\b", text))
            rank = {"mole": 0, "volume": 2, "mass": 6}.get(share.basis, 4 if share.scale else 8)
            ranked[place] = -1 if said else rank + raw + 20 * share.trace
        if not ranked:
            states = any(classify(heading).valid for heading in self.headings.values())
            raise (NoAnalysis if states else InputError)(
                'has no column of amounts. Head one mol %, or give --column "Heading=mol %".'
            )
        labels = {place: self.headings[place] or f"column {place + 1}" for place in ranked}
        if choice:
            named = [at for at in ranked if words(choice) == words(labels[at])]
            named = named or [
                at for at in ranked if f" {' '.join(words(choice))} " in f" {' '.join(words(labels[at]))} "
            ]
            if not named:
                raise InputError(
                    f"has no sample or sheet {choice!r}. Choose from {', '.join(map(repr, labels.values()))}."
                )
            ranked = {at: ranked[at] for at in named}
        best = [place for place, rank in ranked.items() if rank == min(ranked.values())]
        self.traces = [at for at in ranked if self.shares[at].trace and at not in best]
        twice = len({labels[place] for place in best}) < len(best)
        return {labels[place] + f" (column {place + 1})" * twice: place for place in best}

    def _refuse(self, at: int, message: str) -> InputError:
        number, cells = self.rows[at]
        name = _cell(cells, self.names) or next(filter(None, cells), "")
        return InputError(f"{'column' if self.turned else 'row'} {number}, {name!r:.60}: {message}")

    def gas(self, place: int) -> str:
        """One sample in the clean form. Every row with an amount is used, is known not to matter, or stops the run."""
        items: dict[str, Amount] = {}
        share = self.shares[place]
        for at, (_, cells) in enumerate(self.rows):
            what, inside = self.what[at], self.first <= at <= self.end
            if what.role == "ignored":
                continue
            self._check_remark(at, place)
            text, unit = self._amount_cell(at, place, share, inside)
            if what.role not in _GAS_ROLES:
                heading = _unit_in(" ".join(cells)) if at > self.first and not any(map(_is_amount, cells)) else None
                if heading and heading.scale and what.role != "property":  # such as "Sulfur compounds (ppm)"
                    share = heading
                else:
                    self._check_unknown(at, text, unit, inside)
                continue
            if text.lower() in BLANKS or (not inside and what.role != "component"):
                continue
            try:
                item = amount(text, unit, self.marks)
            except InputError as error:
                if what.role != "component" and not SPREADSHEET_ERROR.fullmatch(text):  # "saturated"
                    continue
                raise self._refuse(at, str(error)) from None
            (species,) = what.species
            if not inside and species.endswith("+") and not item.share.trace:  # a summary of the heavy end
                continue
            if species in items and (
                item.share.trace == items[species].share.trace or not _agree(item, items[species])
            ):
                raise self._refuse(at, f"{species} is listed twice. Keep one analysis in the file, or on a sheet.")
            if not inside and not item.share.trace and item.value and not item.kind:
                raise self._refuse(
                    at, "stands outside the list and its total. Move it in, or give its unit, such as ppm."
                )
            if species not in items or item.share.trace:
                items[species] = item
            self.used.add(at)
        if not set(items) - {"total"}:
            raise InputError(
                f"has no amounts under {self.headings[place]!r}. Fill them in, or pass it over with --ignore."
            )
        return from_amounts(list(items.items()), "gas")

    def _amount_cell(self, at: int, place: int, share: Share, inside: bool) -> tuple[str, Share]:
        """A row's amount and its unit, which may stand in the name, in a column of units, or over another column."""
        cells, own = self.rows[at][1], self.what[at].share
        text = _cell(cells, place)
        for other in self.traces:
            if _is_amount(_cell(cells, other)) and (not _is_amount(text) or not amount(text, Share(), ".").value):
                return _cell(cells, other), self.shares[other]
        if not inside and not text:
            place = next((other for other, cell in enumerate(cells) if _is_amount(cell)), place)
            text = _cell(cells, place)
        beside = _cell(cells, place + 1) if self.units is None or not inside else _cell(cells, self.units)
        if self.units is not None and not inside:
            beside = _cell(cells, self.units) or beside
        if beside and not is_number(beside) and (unit := cell_share(share, beside)):
            return text, unit
        if self.units is not None and beside.lower() not in BLANKS and self.what[at].role == "component":
            raise self._refuse(at, f"the unit {beside!r} is not known. Give mol %, wt % or ppm.")
        if own.scale:
            return text, own if own.basis or own.trace else own._replace(basis=share.basis)
        return text, share._replace(basis=own.basis or share.basis)

    def _check_unknown(self, at: int, text: str, unit: Share, inside: bool) -> None:
        name = _cell(self.rows[at][1], self.names)
        if self.what[at].role in ("property", "T", "p") or not _is_amount(text) or _is_amount(name):
            return
        item = amount(text, unit, ".") if not unit.trace else amount(text, Share(), ".")._replace(share=unit)
        subtotal = re.match(r"(?i)(?:sub-? ?)?totals?\b|sum\b", name) and not item.share.trace
        if not item.value or item.kind or subtotal or (not name and at > self.end):
            return
        follows = (
            at > self.end
            and self.what[self.end].role != "total"
            and self.rows[at][0] - self.rows[self.end][0] == at - self.end
        )
        if inside or follows or item.share.trace or self.what[at].role == "stranger":
            why = str(UnknownSpecies("gas", name)).removeprefix("gas: ")
            mend = f'Say what it is, as in --column "{name}=C6+", or give --ignore "{name}".'
            raise self._refuse(at, why if unmodelled(name) else f"{why} {mend}")

    def _check_remark(self, at: int, place: int) -> None:
        cells, what = self.rows[at][1], self.what[at]
        text = ", ".join(filter(None, cells))
        name = _cell(cells, self.names) or next(filter(None, cells), "")
        if what.role in _GAS_ROLES:
            others = {classify(cell).species for cell in cells[self.names + 2 :] if classify(cell).role == "component"}
            if len(others - {what.species}) and any(map(_is_amount, cells[place + 2 :])):
                raise self._refuse(at, "has a second list of components beside it. Put them in one column.")
        elif self.overrides.said(name) is not None:
            return
        elif solutes_named(text) and states_solution(text) and re.search(r"[1-9]", text):
            raise self._refuse(at, f'names a solute. State it with --aqueous, and give --ignore "{name}".')
        elif (
            BY_MASS.search(text)
            and not re.search(r"(?i)mol|vol", text)
            and not self.shares[place].basis
            and self.units is None
            and at < self.first
        ):
            heading = self.headings[place] or f"column {place + 1}"
            raise self._refuse(at, f'may mean that the gas is by mass. Say which, as in --column "{heading}=wt %".')

    def account(self, samples: dict[str, str]) -> str:
        units = {
            share_name(share)
            for place, share in self.shares.items()
            if any(name.startswith(self.headings[place]) for name in samples)
        }
        lines = "columns" if self.turned else "rows"
        others = [number for at, (number, _) in enumerate(self.rows) if at not in self.used]
        passed = [
            repr(text)
            for at, text in self.headings.items()
            if text
            and at != self.names
            and at != self.units
            and at not in self.traces
            and not any(name.startswith(text) for name in samples)
        ]
        passed += [name_rows(others).replace("row", lines[:-1])] * bool(others)
        how = f" in {units.pop()}" if len(units) == 1 and "" not in units else ""
        read = f"read {', '.join(map(repr, samples))} as a gas{how}, from {len(self.used)} {lines}."
        return f"{read} Passed over: {', '.join(passed) or 'nothing'}."


def _agree(first: Amount, second: Amount) -> bool:
    """Whether an amount in ppm is the one that the list rounds to two decimals of a per cent."""
    a, b = (item.value * (item.share.scale or 0.01) * (not item.kind) for item in (first, second))
    return abs(a - b) < 1e-4 + 0.02 * a
