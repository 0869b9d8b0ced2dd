"""Writes under the output folder so that a failed save never destroys the earlier file.

Unlike `saving.py` it does not wait for the disk, and it writes aside under a fixed name, so that
the next pass takes over what a crash has left.
"""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from gc_exports.errors import InputError
from gc_exports.messages import Message


def write_file(path: Path, content: bytes) -> None:
    """Leaves a file that already has this content alone. Raises InputError."""
    with suppress(OSError):
        if path.stat().st_size == len(content) and path.read_bytes() == content:
            return
    aside = path.with_name(f".{path.name}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        aside.write_bytes(content)
        os.replace(aside, path)
    except OSError as error:
        with suppress(OSError):
            aside.unlink()
        raise _waiting(path, error) from error


def replace_reports(
    out: Path, files: Mapping[str, bytes], earlier: Iterable[str]
) -> InputError | None:
    """Writes a batch's files, and removes its `earlier` ones that are not among them.

    One locked file does not hold up the others, and the lab's own files are never touched.
    """
    problems = []
    # First, since to Windows a form whose sample changed its letter case is still one file.
    for path in (out / name for name in earlier if name not in files):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            problems.append(_waiting(path, error))
        with suppress(OSError):  # they go only once they are empty
            path.parent.rmdir()
            path.parents[1].rmdir()
    for name, content in files.items():
        try:
            write_file(out / name, content)
        except InputError as problem:
            problems.append(problem)
    return problems[0] if problems else None


def _waiting(path: Path, error: OSError) -> InputError:
    message = Message(
        "The file is out of date and cannot be replaced ({reason}). Close it in Excel, or make "
        "room on the disk. The next pass tries again.",
        reason=error.strerror or type(error).__name__,
    )
    return InputError(message, path)
