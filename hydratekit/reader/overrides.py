"""What the user says about a file with --column and --ignore."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from hydratelib.core.errors import InputError

Names = str | Iterable[str] | None
_SPAN = re.compile(r"(\d+)(?:(-|–|to)(\d*))?")


def _key(heading: str) -> str:
    """Spaces need not match, nor letter case, except that t is not T."""
    return "".join(heading.split()).casefold() if len(heading) > 1 else heading


@dataclass(frozen=True)
class Overrides:
    """The heading to read in place of each that the user names. What is ignored has an empty one.

    A column goes by its heading or its place ("2", "column 2"), and a row by its number ("row 3", "rows 3-7, 9").
    Numbers refer to a command's own file. Those of its gas analysis follow that file's name, the `prefix`.
    """

    meanings: dict[str, str] = field(default_factory=dict)
    met: set[str] = field(default_factory=set)
    prefix: str = ""

    @classmethod
    def of(cls, column: "Names | Mapping[str, str] | Overrides" = None, ignore: Names = None) -> "Overrides":
        if isinstance(column, Overrides):  # one that two files share
            return column
        if isinstance(column, Mapping):
            column = [f"{heading}={meaning}" for heading, meaning in column.items()]
        meanings = {}
        for text in _texts(column, "column"):
            heading, _, meaning = (part.strip() for part in text.rpartition("="))
            if not heading or not meaning:
                raise InputError(f'column: write the heading and its meaning, as "Glycol=MEG (wt %)", not {text!r}.')
            meanings[heading] = meaning
        ignored = [heading.strip() for heading in _texts(ignore, "ignore")]
        if both := sorted(set(meanings) & set(ignored)):
            raise InputError(f"column, ignore: {both[0]!r} is given to both. Keep one.")
        return cls(meanings | dict.fromkeys(ignored, ""))

    def for_second_file(self, name: str) -> "Overrides":
        return replace(self, prefix=f"{name} ")

    def by_heading(self) -> "Overrides":
        """Without those that name a column by its place, which make any row look like a header."""
        return replace(self, prefix="\0")

    def meaning(self, *names: str) -> str:
        """What to read for these names, the first of them unless the user says otherwise."""
        return next((self.meanings[heading] for heading in self._matches(names)), names[0])

    def said(self, *names: str) -> str | None:
        """The user's word on what goes by these names, if any. The option then counts as met."""
        for heading in self._matches(names):
            self.met.add(heading)
            return self.meanings[heading]
        return None

    def _matches(self, names: Iterable[str]) -> list[str]:
        keys = {_key(name) for name in names} if self.meanings else ()
        return [heading for heading in self.meanings if _key(heading) in keys]

    def place_names(self, place: int) -> tuple[str, str]:
        """Those of the column in this place, from zero."""
        return f"{self.prefix}{place + 1}", f"{self.prefix}column {place + 1}"

    def ignored_rows(self, numbers: Iterable[int]) -> set[int]:
        """Those of these rows that --ignore names."""
        spans = {heading: found for heading in self.meanings if (found := self._spans(heading))}
        numbers, ignored = list(numbers) if spans else [], set()
        for heading, found in spans.items():
            if rows := {number for number in numbers if any(number in span for span in found)}:
                self.met.add(heading)
                ignored |= rows
        return ignored

    def _spans(self, heading: str) -> list[range]:
        text, start = _key(heading), _key(f"{self.prefix}row")
        if self.meanings[heading] or not text.startswith(start):
            return []
        spans = []
        for part in text.removeprefix(start).removeprefix("s").split(","):
            if not (match := _SPAN.fullmatch(part)):
                return []
            last = (match[3] or 10**9) if match[2] else match[1]
            spans.append(range(int(match[1]), int(last) + 1))
        return spans

    def check(self, headings: Iterable[str]) -> None:
        """No option is accepted and then ignored."""
        known = list(dict.fromkeys(headings))
        for heading in self.meanings:
            if heading in self.met or _key(heading) in map(_key, known):
                continue
            if self._spans(heading):
                raise InputError(f'has nothing in {heading}. Leave out --ignore "{heading}".')
            raise InputError(f"has no column {heading!r}. Choose from {', '.join(map(repr, known[:60]))}.")


def _texts(given: Names, argument: str) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(text is None or isinstance(text, str) for text in texts):
        raise InputError(f"{argument}: give a text or a list of texts, not {given!r:.60}.")
    return [text for text in texts if text]
