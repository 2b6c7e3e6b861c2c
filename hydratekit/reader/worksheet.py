"""One sheet of a workbook as it is shown: merged cells, number formats and error values."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element

from hydratelib.core.errors import name_rows

from .limits import MAX_ROWS, PREAMBLE, check_spread, too_long

Row = tuple[int, list[str]]  # its number in the file, and its cells
Choose = Callable[[list[str]], list[str]]  # the sheets to read, of those that there are

NOT_CALCULATED = "#NOT CALCULATED!"  # a formula that was saved without its value
SCALED = "#SCALED BY ITS FORMAT!"  # a heading's unit may be that of the number shown, or of the one stored
BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys([*range(14, 18), *range(27, 32), 22], "yyyy")  # number formats
BUILT_IN |= dict.fromkeys([*range(18, 22), 32, 33, 45, 47], "h:mm") | {46: "[h]:mm"}
EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))
_NO_CODE = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|[_*].|general|standard')
_RAISE = str.maketrans("0123456789-−)abcdef", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁾ᵃᵇᶜᵈᵉᶠ")


@dataclass
class Worksheet:
    name: str
    hidden: bool = False
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # by row and column, both from 1
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # left, top, right, bottom
    hidden_rows: set[int] = field(default_factory=set)
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self.cells.setdefault(row, {})[column] = text
            if len(self.cells) > MAX_ROWS + PREAMBLE:
                raise too_long()

    def finish(self) -> "Worksheet":
        """Give each cell of a merged range its value, and close the gaps between far columns."""
        numbers, columns = sorted(self.cells), sorted({column for row in self.cells.values() for column in row})
        filled, places = sum(map(len, self.cells.values())), 0
        for left, top, right, bottom in self.merged:
            if text := self.cells.get(top, {}).get(left):
                across = columns[bisect_left(columns, left) : bisect_right(columns, right)]
                down = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
                check_spread(places := places + len(across) * len(down), filled)
                for number in down:
                    self.cells[number] |= dict.fromkeys(across, text)
        place, last = {}, 0
        for column in columns:
            place[column] = last = column if column <= 100 else min(column, last + 2)
        check_spread(sum(place[max(row)] for row in self.cells.values()), filled)
        for number in numbers:
            row = self.cells.pop(number)
            texts = [""] * place[max(row)]
            for column, text in row.items():
                texts[place[column] - 1] = text
            self.rows.append((number, texts))
        if hidden := [number for number in numbers if number in self.hidden_rows]:
            self.notes.append(f"hides {name_rows(hidden)}, read all the same. Delete what should not count.")
        return self


@lru_cache(maxsize=256)
def _look(number_format: str) -> tuple[float, str]:
    """The factor by which a number format scales what it shows, and the unit that it puts behind."""
    section = re.sub(r"\[[^\]]*\]|[_*].", "", number_format).split(";")[0]
    code = re.sub(r'"[^"]*"|\\.', "", section)
    literals = re.findall(r'"([^"]*)"|\\(.)', re.sub(r'^(?:"[^"]*"|\\.)*', "", section))
    unit = "".join(quoted or escaped for quoted, escaped in literals).strip()
    thousands = len(commas[1]) if (commas := re.search(r"[0#](,+)(?![0#,?])", code)) else 0
    if "%" in code:
        return 100.0, f"% {unit}".strip()
    return 1e-3**thousands, f" {unit}" if re.search(r"[^\W\d]|[%‰]", unit) else ""


def shown(value: object, number_format: str = "", epoch: datetime = EPOCHS[0]) -> str:
    """A cell as text. A number keeps all its digits, however few are shown."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip().removesuffix(" 00:00:00")
    if number_format and re.search("[dmyhs]", code := _NO_CODE.sub("", number_format.lower())) and 0 <= value < 2e6:
        minutes, seconds = divmod(round(86400 * value, 3), 60)
        if value < 1 or "[" in code or (value < 1000 and not re.search("[dy]", code)):  # a time, with no date
            return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return shown(epoch + timedelta(seconds=round(86400 * value)))
    factor, unit = _look(number_format)
    return SCALED if factor < 1 and not unit else f"{value * factor:.15g}{unit}"


def raised(text: str) -> str:
    """In superscripts, so that 12 with a footnote 1 is not 121."""
    return text.translate(_RAISE)


def in_runs(text: str, runs: list[tuple[int, bool]]) -> str:
    """A text in several fonts, given where each run starts and whether it is raised."""
    pieces = pairwise([(0, False), *runs, (len(text), False)])
    return "".join(raised(text[start:end]) if up else text[start:end] for (start, up), (end, _) in pieces).strip()


def tag(element: Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}
