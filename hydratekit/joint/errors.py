"""Says which of a user's inputs an error is about."""

from collections.abc import Iterator
from contextlib import contextmanager

from hydratelib.core.errors import InputError


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Puts the name of an option or a file before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
