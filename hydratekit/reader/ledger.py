"""The one record of how a file was read: what was used, which rows are bad, and what is in doubt."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from hydratelib.core.errors import InputError, name_rows


class Doubt(NamedTuple):
    """Something that could change the answer. The text says where it stands, and how to clear it."""

    text: str
    rows: Sequence[int] | None = None  # those that it touches, if not all


@dataclass
class Ledger:
    used: dict[str, str] = field(default_factory=dict)  # how each column was read; the others are left over
    problems: dict[int, str] = field(default_factory=dict)  # the first fault of each bad row
    notes: list[str] = field(default_factory=list)  # what cannot change the answer
    doubts: list[Doubt] = field(default_factory=list)

    def reject(self, rows: Iterable[int], column: str, message: str) -> None:
        for row in rows:
            self.problems.setdefault(row, f"row {row}, column {column!r}: {message}")

    def doubt(self, text: str, rows: Sequence[int] | None = None) -> None:
        if (rows is None or len(rows)) and all(text != doubt.text for doubt in self.doubts):
            self.doubts.append(Doubt(text, rows))

    def account(self, columns: Sequence[str], rows: Iterable[int]) -> str:
        """How these columns were read, and what was passed over: the others, and these rows."""
        used = [f"{name!r} as {self.used[name]}" for name in columns if name in self.used]
        others = [repr(name) for name in columns if name not in self.used]
        if numbers := sorted(set(rows)):
            others.append(name_rows(numbers))
        return f"read {'; '.join(used)}. Passed over: {', '.join(others) or 'nothing'}."


def remedy(name: str, form: str = "SPECIES (UNIT)") -> str:
    """How to settle a column without editing the file. It offers no guess, which users would paste."""
    return f'Say what it holds with --column "{name}={form}", or pass it over with --ignore "{name}".'


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Puts the file's name before each refusal."""
    try:
        yield
    except InputError as error:
        kind, text = type(error) if len(error.args) == 1 else InputError, str(error).removeprefix("gas: ")
        raise kind(f"{name}, {text}" if text.startswith("row") else f"{name}: {text}") from None
    except MemoryError:
        raise InputError(f"{name}: there is not enough memory to read it. Split it into smaller files.") from None
