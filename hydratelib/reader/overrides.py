"""What the user says about a file's columns with --column and --ignore."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from hydratelib.core.errors import InputError

Names = str | Iterable[str] | None


def _key(heading: str) -> str:
    return "".join(heading.split()).casefold() if len(heading) > 1 else heading


@dataclass
class Overrides:
    """The heading to read in place of each that the user names. An ignored column has an empty one."""

    meanings: dict[str, str] = field(default_factory=dict)
    met: set[str] = field(default_factory=set)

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

    def meaning(self, *names: str) -> str:
        """What to read for a column that goes by these names, the first of them unless the user says otherwise."""
        wanted = {_key(name) for name in names} if self.meanings else ()
        return next((meaning for heading, meaning in self.meanings.items() if _key(heading) in wanted), names[0])

    def said(self, *names: str) -> str | None:
        """The user's word, if any. Spaces need not match, nor letter case, except that t is not T."""
        for heading, meaning in self.meanings.items():
            if _key(heading) in map(_key, names):
                self.met.add(heading)
                return meaning
        return None

    def check(self, headings: Iterable[str]) -> None:
        """No option is accepted and then ignored."""
        known = list(dict.fromkeys(headings))
        for heading in self.meanings:
            if heading not in self.met and _key(heading) not in map(_key, known):
                raise InputError(f"has no column {heading!r}. Choose from {', '.join(map(repr, known[:60]))}.")


def _texts(given: Names, argument: str) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(text is None or isinstance(text, str) for text in texts):
        raise InputError(f"{argument}: give a text or a list of texts, not {given!r:.60}.")
    return [text for text in texts if text]
