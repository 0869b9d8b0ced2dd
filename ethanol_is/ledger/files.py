"""The files that scans have met: which need reading, which are gone, which have a problem."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from ethanol_is.ledger.database import Ledger
from gc_exports.errors import InputError
from gc_exports.messages import Message


class FileRecord(NamedTuple):
    path: str
    directory: str
    folder: str
    root: str
    stamp: str
    trace_stamp: str
    present: bool = True


def files_in(ledger: Ledger, directory: str) -> dict[str, FileRecord]:
    rows = ledger.execute(
        f"SELECT {', '.join(FileRecord._fields)} FROM files WHERE directory = ?", (directory,)
    )
    return {row[0]: FileRecord(*row) for row in rows}


def note_file(ledger: Ledger, file: FileRecord) -> None:
    """Leaves its problem as it is."""
    ledger.execute(
        "INSERT INTO files VALUES (?, ?, ?, ?, ?, ?, ?, NULL) ON CONFLICT (path) DO UPDATE SET "
        "directory = excluded.directory, folder = excluded.folder, root = excluded.root, "
        "stamp = excluded.stamp, trace_stamp = excluded.trace_stamp, present = excluded.present",
        file,
    )


def note_problem(ledger: Ledger, path: str, problem: Message | None) -> None:
    text = json.dumps(problem.to_json()) if problem else None
    ledger.execute("UPDATE files SET problem = ? WHERE path = ?", (text, path))


def present_directories(ledger: Ledger) -> list[tuple[str, str]]:
    """Each with the folder that holds its runs."""
    return ledger.execute("SELECT DISTINCT directory, folder FROM files WHERE present").fetchall()


def note_gone(ledger: Ledger, directories: Iterable[str]) -> None:
    """What was read from them stays."""
    ledger.executemany(
        "UPDATE files SET present = 0 WHERE directory = ?", ((each,) for each in directories)
    )


def file_problems(ledger: Ledger) -> list[InputError]:
    rows = ledger.execute("SELECT path, problem FROM files WHERE present AND problem IS NOT NULL")
    return [InputError(Message.from_json(json.loads(problem)), path) for path, problem in rows]


def read_all_again(ledger: Ledger) -> None:
    ledger.execute("UPDATE files SET stamp = ''")
    ledger.execute("UPDATE surveys SET stamp = '?'")
