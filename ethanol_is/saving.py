"""Saves a file that no later pass makes good, so that a failed save leaves the earlier one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gc_exports.errors import InputError
from gc_exports.messages import Message


@contextmanager
def saved_aside(path: Path) -> Iterator[Path]:
    """Gives an empty file to fill. It takes the path's place once it is whole and on the disk."""
    if os.path.isdir(path):
        raise InputError(Message("This is a folder. Add a name for the file."), path)
    aside = path.with_name(f".{os.urandom(6).hex()}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        aside.touch()
        yield aside
        with aside.open("r+b") as file:
            os.fsync(file.fileno())
        os.replace(aside, path)
    except OSError as error:
        raise not_saved(path, error.strerror or type(error).__name__) from error
    finally:
        with suppress(OSError):
            aside.unlink()


def not_saved(path: Path, reason: Message | str) -> InputError:
    message = Message(
        "The file could not be saved ({reason}). An earlier file of this name is unchanged. "
        "Check that it is not open in Excel, that the disk has room and that you may write there.",
        reason=reason,
    )
    return InputError(message, path)
