"""How large a file may be."""

import re
from itertools import takewhile
from typing import IO

from hydratelib.core.errors import InputError

MAX_ROWS = 1_000_000
MAX_BYTES = 500_000_000  # of a file, or of a workbook once unpacked
MAX_COLUMNS = 1000  # that hold something
MAX_TABLES = 100  # one under another
PREAMBLE = 200  # the header stands within this many rows of the top
_VALUE = re.compile(rb"</(?<!></)(?:\w+:)?[vtp]>")  # the end of a cell's content, in .xlsx and .ods
_TEXT = re.compile(rb'(?: t|value-type)="(?:s|str|inlineStr|string)"')


def too_long() -> InputError:
    return InputError(f"more than {MAX_ROWS:,} rows, which is the limit. Split it into smaller files.")


def check_length(sheet: IO[bytes]) -> None:
    """Count the filled rows in a sheet's XML, which is far quicker than to parse it. Titles and headers go free."""
    filled, rest = 0, b""
    while piece := sheet.read(4_000_000):
        *rows, rest = (rest[-100_000:] + piece).split(b"row>")
        rows = list(filter(_VALUE.search, rows))
        filled += len(rows) - (0 if filled else len(list(takewhile(_TEXT.search, rows[:PREAMBLE]))))
        if filled > MAX_ROWS:
            raise too_long()


def check_spread(places: int, filled: int) -> None:
    """Memory follows the cells that hold something: a huge rectangle must not be nearly empty."""
    if places > 5_000_000 + 50 * filled:
        raise InputError("has a few cells spread over a huge area. Copy the table alone to a new file.")
