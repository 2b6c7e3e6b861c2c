"""The gas of one sample. Every row with an amount is used, is known not to matter, or stops the run."""

import re
from dataclasses import replace

from hydratelib.composition.names import MINOR, UnknownSpecies, recognise, unmodelled
from hydratelib.core.errors import InputError
from hydratelib.core.species import SOLUTES, molar_mass

from ..amounts import NEGLIGIBLE, SCALED_UP, unknown_fraction
from ..classify import classify
from ..column import Role
from ..load import cell_at
from ..numbers import BLANKS, MISSING, SPREADSHEET_ERROR, Amount, amount, is_number
from ..phrases import from_amounts
from ..prose import amounts_of, figures_in, gases_in, may_be_limit, plain, solutes_named
from ..units import Share, cell_share
from ..vocabulary import WORDS, any_of, words
from .columns import Sample, unit_in
from .outline import GAS_ROLES, Line, Report, is_amount

VAPOUR = 2e-3  # of an inhibitor in the gas; to leave it out errs on the warm side


class Reading:
    """Goes down the rows of a report, for one of its samples."""

    def __init__(self, report: Report, sample: Sample) -> None:
        self.report, self.sample = report, sample
        self.share = sample.share  # until a heading further down changes it
        self.items: dict[str, Amount] = {}
        self.names: set[str] = set()
        self.used: set[int] = set()
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.remarks: list[Line] = []  # each with its whole text for a name

    def gas(self) -> str:
        """In the clean form."""
        for at, line in enumerate(self.report.lines):
            inside = self.report.first <= at <= self.report.last
            if line.what.role in GAS_ROLES:
                self._component(line, inside)
                self._side_remarks(line)
            elif line.what.role is Role.WATER_IN_GAS:
                self._water_content(line)
            elif not line.what.given:
                self._other(line, inside, at > self.report.first)
        for line in self.remarks:
            if self.report.overrides.said(line.cells[0]) != "":  # not passed over with --ignore
                self._remark(line)
        if not set(self.items) - {"total"}:
            raise InputError(f"has no amounts under {self.sample.name!r}. Fill them in, or pass it over with --ignore.")
        total = self.items.get("total", Amount(1.0, Share())).value
        if 0.9 < total < 0.99 or 90 < total < 99:  # a smaller gap is noted with the answer
            self.notes.append(f"states a total of only {total:g}. {SCALED_UP}")
        try:
            return from_amounts([(self._weighed(name), item) for name, item in self.items.items()], "gas")
        except InputError as error:
            raise InputError(f"under {self.sample.name!r}, {str(error).removeprefix('gas: ')}") from None

    def _weighed(self, species: str) -> str:
        """A plus fraction as the cut of its molar mass, where a row of its own or a column gives that."""
        if not species.endswith("+"):
            return species
        for line in self.report.lines:
            if species not in (*line.what.species, *(gas.name for gas in gases_in(plain(line.name)))):
                continue
            if WORDS["molar_mass"].among(words(line.name)):
                cells = [cell_at(line.cells, self.sample.place), *line.cells]
            else:
                under = zip(line.cells, self.report.headings, strict=False)
                cells = [cell for cell, heading in under if WORDS["molar_mass"].among(words(heading))]
            masses = [_rough(cell.split()[0], Share()).value for cell in cells if cell and is_amount(cell.split()[0])]
            if masses and 850 * molar_mass(species) <= masses[0] <= 1e3 * molar_mass("C40"):
                cut = recognise(f"{species} ({masses[0]:.1f})") or species
                if cut != species and cut not in self.items:
                    self.notes.append(f"gives {species} a molar mass of {masses[0]:g} g/mol, so it counts as {cut}.")
                    return cut
        return species

    def _cell(self, line: Line, inside: bool) -> tuple[str, Share]:
        """A row's amount and its unit, which may stand in the name, in a column of units, or over another column."""
        cells, place, units = line.cells, self.sample.place, self.report.units
        text = cell_at(cells, place)
        for other, share in self.sample.traces.items():
            if is_amount(cell_at(cells, other)) and not (is_amount(text) and _rough(text, Share()).value):
                return cells[other], share
        if not inside and not text:
            place = next((other for other, cell in enumerate(cells) if is_amount(cell)), place)
            text = cell_at(cells, place)
        beside = cell_at(cells, place + 1 if units is None else units) or ("" if inside else cell_at(cells, place + 1))
        if beside and not is_number(beside) and (unit := cell_share(self.share, beside)):
            return text, unit
        if units is not None and beside.lower() not in BLANKS and line.what.role is Role.COMPONENT:
            raise self.report.refuse(line, f"the unit {beside!r} is not known. Give mol %, wt % or ppm.")
        own = line.what.share
        if line.what.role not in GAS_ROLES:
            own = unit_in("".join(re.findall(r"\(.*\)", line.name))) or Share()
        if own.scale:
            return text, own if own.basis or own.trace else own._replace(basis=self.share.basis)
        return text, self.share._replace(basis=own.basis or self.share.basis)

    def _component(self, line: Line, inside: bool) -> None:
        (species,), (text, unit) = line.what.species, self._cell(line, inside)
        if line.what.role is Role.COMPONENT:
            self._check_place(line, inside)
        if text.lower() in MISSING and inside and line.what.role is Role.COMPONENT and 1e-3 < self.sample.gap < 0.05:
            raise self.report.refuse(line, "is not given, and the rest falls short of the whole. Give its amount.")
        if text.lower() in BLANKS or (not inside and species == "total"):
            return
        if not inside and species == "H2O":
            return self._water_content(line)
        try:
            item = amount(text.lstrip(">≥"), unit, self.report.marks)
        except InputError as error:
            if line.what.role is not Role.COMPONENT and not SPREADSHEET_ERROR.fullmatch(text):  # "saturated"
                return
            raise self.report.refuse(line, str(error)) from None
        if text[0] in ">≥":
            if item.value < 50:
                raise self.report.refuse(line, f"{text!r} is only a lower limit. Give a number.")
            item = Amount(0.0, unit, "balance")
        if inside or item.share.trace or not species.endswith("+"):  # or else a summary of the heavy end
            self._add(line, species, item, inside)

    def _add(self, line: Line, species: str, item: Amount, inside: bool) -> None:
        before = self.items.get(species)
        heavy = species in MINOR and MINOR[species].kind in ("cut", "heavy") and line.name not in self.names
        if before and not item.value and item.kind != "balance":
            return
        if before and before.value and not before.kind:
            if heavy and inside and item.share == before.share:  # such as C7 and C7-C9
                item = item._replace(value=item.value + before.value)
            elif (inside and item.share.trace == before.share.trace) or not _agree(item, before):
                raise self.report.refuse(line, f"{species} is listed twice. Keep one analysis in the file or sheet.")
            elif not item.share.trace:
                return
        elif not inside and not item.share.trace and item.value and not item.kind:
            raise self.report.refuse(line, "stands outside the list and its total. Move it in, or give it in ppm.")
        self.items[species] = item
        self.names.add(line.name)
        self.used.add(line.number)

    def _check_place(self, line: Line, inside: bool) -> None:
        report, place = self.report, self.sample.place
        others = {classify(cell).species for cell in line.cells[place + 1 :] if classify(cell).role is Role.COMPONENT}
        if others - {line.what.species} and any(map(is_amount, line.cells[place + 2 :])):
            raise report.refuse(line, "has a second list of components beside it. Put them in one column.")
        split = all(cell_at(line.cells, at).isdecimal() for at in (place, place + 1))  # 0,8 in a file of commas
        if split and inside and report.headings[place] and not cell_at(report.headings, place + 1):
            raise report.refuse(line, "has more cells than headings. Quote a number that holds the delimiter.")
        if report.aligned and inside and len(line.cells) < len(report.headings):
            earlier = any(map(is_amount, line.cells[report.names + 1 : place])) or len(line.cells) <= place
            later = map(unit_in, report.headings[place + 1 :])
            if earlier or any(share and (share.trace or share == self.sample.share) for share in later):
                raise report.refuse(line, "has fewer cells than headings. Write - for an empty cell.")

    def _water_content(self, line: Line) -> None:
        if any(map(is_amount, line.cells)):
            self.notes.append(
                f"has {line.name!r} in row {line.number}, which is not used: the gas is taken as wet. "
                "For a dried gas, give --water-in-gas."
            )

    def _other(self, line: Line, inside: bool, below: bool) -> None:
        """A row that names no known component: a heading, a remark, a property, or an unknown component."""
        (text, unit), whole = self._cell(line, inside), " ".join(filter(None, line.cells))
        if self.report.overrides.said(next(filter(None, line.cells), "")) == "":
            return
        amounts = amounts_of(whole)
        if below and not line.is_property and not amounts and not any(map(is_amount, line.cells)):
            share = unit_in(text or whole)  # such as "Sulfur compounds (ppm)"
            if share and share.scale and not any(figure.share.scale for figure in figures_in(plain(whole))):
                self.share = share._replace(basis=share.basis or ("" if share.trace else self.sample.share.basis))
        item = _rough(text, unit) if is_amount(text) and not is_amount(line.name) else None
        named = {gas.name for gas in gases_in(plain(line.name))}
        found = {name for name, each in self.items.items() if each.value and not each.kind}
        in_list = inside and (not line.is_property or (named and unit.trace))
        is_trace = item and item.share.trace and (not line.is_property or named)
        if amounts and not (inside and item):
            self.remarks.append(replace(line, name=whole))
        elif item and item.value and not item.kind:
            if (in_list or is_trace) and not (may_be_limit(whole) and (line.is_property or not inside)):
                self._unknown(line, item, inside)
            elif may_be_limit(line.name) or (named - found and not line.is_property):  # "Max. H2S, 2"
                self.remarks.append(replace(line, name=f"{line.name} {100 * self._fraction(item):f} mol %"))
        if solutes_named(whole) and not inside and (re.search(r"[1-9]", whole) or not line.is_property):
            self.doubts.append(f"{self._where(line)} names a solute. State it with --aqueous, and {self._ignore(line)}")

    def _where(self, line: Line) -> str:
        return f"row {line.number}, {', '.join(filter(None, line.cells))!r:.60},"

    def _ignore(self, line: Line) -> str:
        return f'give --ignore "{next(filter(None, line.cells))}"'

    def _side_remarks(self, line: Line) -> None:
        """The words beside an amount may give another gas, or this one where its own cell has none."""
        has_own = self.items.get(line.what.species[0], Amount(0.0, Share()))
        for cell in line.cells:
            if cell != line.name and not is_amount(cell):
                text = cell if gases_in(plain(cell)) or (has_own.value and not has_own.kind) else f"{line.name} {cell}"
                if amounts_of(text):
                    self.remarks.append(replace(line, cells=[cell], name=text))

    def _remark(self, line: Line) -> None:
        """What is measured at the well stands in a remark. It is taken from a strict form: "H2S by tube: 8 ppm"."""
        text = plain(line.name)
        gases, figures = gases_in(text), [figure for figure in figures_in(text) if figure.share.scale]
        rest = text
        for start, end in [(gas.start, gas.end) for gas in gases] + [(each.start, each.end) for each in figures]:
            rest = rest[:start] + " " * (end - start) + rest[end:]
        if len(gases) == len(figures) == 1 and not any_of("measured_by", "linking").removed(words(rest)):
            try:
                item = amount(text[figures[0].start : figures[0].end], Share(), self.report.marks)
            except InputError as error:
                raise self.report.refuse(line, str(error)) from None
            return self._add(line, gases[0].name, item, inside=False)
        for name, share in (item for item in amounts_of(text) if item[1] > NEGLIGIBLE):
            listed = self.items.get(name, Amount(0.0, Share()))
            lacking = (not listed.value or listed.kind == "below") and listed.kind != "balance"
            if lacking and not may_be_limit(text):
                raise self.report.refuse(line, f"states {name} in a remark. Give it a row, or {self._ignore(line)}.")
            if lacking or not _agree(listed, Amount(share, Share("mole", 1.0))):
                how = f"Put it in the list if it was measured, or else {self._ignore(line)}"
                self.doubts.append(f"{self._where(line)} gives another amount of {name} than the list. {how}")

    def _unknown(self, line: Line, item: Amount, inside: bool) -> None:
        """An amount of something that is not known is left out only where it cannot matter."""
        name, fraction = line.name, self._fraction(item)
        lump = re.fullmatch(r"(?i)(?:C[23]|ethanes?|propanes?) ?(?:\+|plus)", name)
        is_sum = WORDS["sum"].among(words(name)) or (not name and item.value >= 0.99 * self._sum() > 0)
        is_solute = not inside and solutes_named(name) and not unmodelled(name)  # which raises a doubt
        if (lump and {"C2H6", "C3H8"} & set(self.items)) or (is_sum and not item.share.trace) or is_solute:
            return
        if fraction <= (VAPOUR if inside and recognise(name) in SOLUTES else NEGLIGIBLE):
            self.notes.append(f"has a trace of {name!r} in row {line.number}, which is left out.")
            return
        if not name:
            raise self.report.refuse(line, "has an amount but no name. Name the component.")
        if solutes_named(name) and not unmodelled(name):
            raise self.report.refuse(line, f"names a solute. State it with --aqueous, and {self._ignore(line)}.")
        how = "To go on without it," if unmodelled(name) else f'Say what it is with --column "{name}=SPECIES", or'
        why = str(UnknownSpecies("gas", name)).removeprefix("gas: ")
        raise self.report.refuse(line, f'{why} {how} give --ignore "{name}".')

    def _fraction(self, item: Amount) -> float:
        """Roughly, by mole."""
        return unknown_fraction(item.value * (item.share.scale or (1 if self._sum() < 1.5 else 0.01)), item.share)

    def _sum(self) -> float:
        """Of the sample's known components, as printed."""
        known = [line for line in self.report.listed if line.what.role is Role.COMPONENT]
        cells = [cell_at(line.cells, self.sample.place) for line in known]
        items = [_rough(cell, Share()) for cell in cells if is_amount(cell)]
        return 100 if any(item.kind == "balance" for item in items) else sum(item.value for item in items)


def _rough(text: str, unit: Share) -> Amount:
    """An amount, without regard to the decimal mark of the file."""
    item = amount(text.lstrip(">≥"), Share(), ".")
    return item._replace(share=item.share if item.share.scale else unit)


def _agree(first: Amount, second: Amount) -> bool:
    """Whether two amounts are one, where the list rounds to two decimals of a per cent."""
    a, b = (item.value * (item.share.scale or 0.01) for item in (first, second))
    return abs(a - b) < 1e-4 + 0.02 * a
