"""Bad input. Any other exception is a bug."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from gc_exports.messages import Message


class InputError(Exception):
    """Something the user can mend. The message gives the cause and the fix; `path`, the file."""

    def __init__(self, message: Message, path: str | PathLike[str] | None = None) -> None:
        super().__init__(message, path)
        self.message = message
        self.path = path

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else str(self.message)


class ExportError(InputError):
    """An export or a trace that cannot be read, and will not be until it changes."""


class UnavailableError(ExportError):
    """A file that is locked, forbidden or gone just now: worth another try."""


class NotAnExportError(InputError):
    """A file of some other kind: a method, a log, the lab's own workbook."""


@contextmanager
def naming(path: str | PathLike[str]) -> Iterator[None]:
    """A mistake is told with the file that it is in."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, path) from error
