"""Writing: a file is replaced whole or not at all, and text in a CSV file stays text."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?|-")


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


@contextmanager
def _refusing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, RuntimeError) as error:  # a null byte, a loop of links
        why = getattr(error, "strerror", None) or error
        raise InputError(f"{str(path)!r:.200} cannot be written ({why}). Choose another place.") from None


def writable(path: str | Path, folder: bool = False) -> Path:
    """Refuse, before any work is done, a place where no file can be saved. A `folder` need not exist yet."""
    with _refusing(path):
        place = Path(path).resolve()
        if folder:
            home = next(parent for parent in (place, *place.parents) if parent.exists())
        elif place.is_dir() or str(path).endswith(("/", os.sep)):
            raise ValueError("it is a folder, and the name of a file is needed")
        elif str(path) == "-" or (place.exists() and not place.is_file()):
            raise ValueError("it is no ordinary file")
        elif place.exists() and not os.access(place, os.W_OK):
            raise ValueError("it is read-only")
        elif not (home := place.parent).exists():
            raise ValueError("its folder does not exist")
        TemporaryFile(dir=home).close()
    return Path(path)


def write_whole(path: Path, content: str | bytes) -> None:
    """Write beside `path`, then rename: a failure leaves an existing file as it was. A link is followed."""
    place = writable(path).resolve()
    draft = place.with_name(f".{place.name[:40]}.{os.getpid()}")
    with _refusing(path):
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(place)
        finally:
            draft.unlink(missing_ok=True)


def _inert(cell: object) -> object:
    """A spreadsheet runs text that starts with one of = + - @ as a formula, unless a ' stands before it."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(str(cell)) else cell


def to_csv(frame: "pd.DataFrame") -> str:
    safe = frame.apply(lambda column: column if column.dtype.kind in "fiub" else column.map(_inert))
    return safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n")
