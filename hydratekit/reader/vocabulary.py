"""The reader's one vocabulary, data/vocabulary.toml, and the words of a text to look up in it."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, wraps
from typing import TypeVar

from hydratelib.composition.names import own_names
from hydratelib.core.parameters import DATA

Found = TypeVar("Found")
VOCABULARY = tomllib.loads((DATA / "vocabulary.toml").read_text(encoding="utf-8"))
_WORD = re.compile(r"[^\W_]+|[%‰]")
_UNMARKED = dict.fromkeys(range(0x300, 0x370))  # for str.translate: accents go


def cached_for_model(function: Callable[[str], Found]) -> Callable[[str], Found]:
    """A cache for a function that recognises species, which differ with the model's own."""
    cached = lru_cache(maxsize=4096)(lambda own, text: function(text))
    return wraps(function)(lambda text: cached(own_names("gas", "promoter", "aqueous"), text))


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words, without accents, degree signs or punctuation."""
    for degree in ("Â°", "Âº", "º", "˚"):
        text = text.replace(degree, " ")
    return tuple(_WORD.findall(unicodedata.normalize("NFKD", text).translate(_UNMARKED).casefold()))


def listed(text: str) -> list[str]:
    """The phrases in one list of the vocabulary, as they are written."""
    return [phrase.strip() for phrase in text.split(",")]


class Phrases:
    """A list of the vocabulary, to look for among the words of a text."""

    def __init__(self, phrases: Iterable[tuple[str, ...]]) -> None:
        self.phrases = frozenset(phrases)
        self.longest = max(map(len, self.phrases))

    def __or__(self, other: "Phrases") -> "Phrases":
        return Phrases(self.phrases | other.phrases)

    def __contains__(self, every: Sequence[str]) -> bool:
        """Whether these words are one phrase, and nothing else."""
        return tuple(every) in self.phrases

    def length_at(self, every: Sequence[str], start: int) -> int:
        """Of the longest phrase that starts at this word; zero if none does."""
        lengths = range(min(self.longest, len(every) - start), 0, -1)
        return next((length for length in lengths if every[start : start + length] in self), 0)

    def among(self, every: Sequence[str]) -> bool:
        return any(self.length_at(every, start) for start in range(len(every)))

    def removed(self, every: Sequence[str]) -> tuple[str, ...]:
        """The words that belong to no phrase."""
        rest, start = [], 0
        while start < len(every):
            length = self.length_at(every, start)
            if not length:
                rest.append(every[start])
            start += length or 1
        return tuple(rest)


def section(name: str) -> dict[str, Phrases]:
    return {key: Phrases(map(words, listed(text))) for key, text in VOCABULARY[name].items()}


def synonyms(name: str) -> dict[str, str]:
    """A section turned round: from each spelling to the word that it stands for."""
    return {" ".join(words(spelling)): key for key, text in VOCABULARY[name].items() for spelling in listed(text)}


WORDS = section("words")


@lru_cache
def any_of(*keys: str) -> Phrases:
    """Several lists of [words] as one."""
    return Phrases(phrase for key in keys for phrase in WORDS[key].phrases)
