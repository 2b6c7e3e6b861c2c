"""Writing: a file is replaced whole or not at all, and text in a CSV file stays text."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?|-")


def significant(value: float, digits: int) -> float:
    """Rounded to so many significant digits."""
    return float(f"{value:.{digits}g}")


def write_whole(path: Path, content: str | bytes) -> None:
    """Write beside `path`, then rename: a failure leaves an existing file as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from None


def _inert(cell: object) -> object:
    """A spreadsheet runs text that starts with one of = + - @ as a formula, unless a ' stands before it."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(str(cell)) else cell


def to_csv(frame: "pd.DataFrame") -> str:
    safe = frame.apply(lambda column: column if column.dtype.kind in "fiub" else column.map(_inert))
    return safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n")
