"""Writes under the output folder so that a failed save never destroys the earlier file."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from gc_exports.errors import InputError
from gc_exports.messages import Message

REPORT_FILES = ("results.csv", "report.html", "report.xlsx")
_FORMS = "form-*.xlsx"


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


def replace_reports(folder: Path, files: Mapping[str, bytes]) -> InputError | None:
    """Makes these the batch's only reports. One locked file does not hold up the others."""
    problems = []
    for name, content in files.items():
        try:
            write_file(folder / name, content)
        except InputError as problem:
            problems.append(problem)
    for path in [*(folder / name for name in REPORT_FILES), *folder.glob(_FORMS)]:
        try:
            if path.name not in files:
                path.unlink(missing_ok=True)
        except OSError as error:
            problems.append(_waiting(path, error))
    if not files:
        with suppress(OSError):  # the lab's own files keep it
            folder.rmdir()
            folder.parent.rmdir()
    return problems[0] if problems else None


def has_reports(folder: Path) -> bool:
    return all(os.path.isfile(folder / name) for name in REPORT_FILES)


def _waiting(path: Path, error: OSError) -> InputError:
    message = Message(
        "The file is out of date and cannot be replaced ({reason}). Close it in Excel, or make "
        "room on the disk. The next pass tries again.",
        reason=error.strerror or type(error).__name__,
    )
    return InputError(message, path)
