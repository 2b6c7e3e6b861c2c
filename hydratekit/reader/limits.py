"""How large a file may be."""

from hydratelib.core.errors import InputError

MAX_ROWS = 1_000_000
MAX_BYTES = 500_000_000  # of a file, or of a workbook once unpacked
MAX_COLUMNS = 1000  # that hold something
MAX_TABLES = 100  # one under another
PREAMBLE = 200  # the header stands within this many rows of the top


def too_long() -> InputError:
    return InputError(f"more than {MAX_ROWS:,} rows, which is the limit. Split it into smaller files.")


def check_spread(places: int, filled: int) -> None:
    """Memory follows the cells that hold something: a huge rectangle must not be nearly empty."""
    if places > 5_000_000 + 50 * filled:
        raise InputError("has a few cells spread over a huge area. Copy the table alone to a new file.")
