"""Opens the ledger. One that is damaged, foreign or too new is refused and left untouched."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from ethanol_is.ledger.migrations import MIGRATIONS
from gc_exports.errors import InputError
from gc_exports.messages import Message

Ledger = sqlite3.Connection

_APPLICATION_ID = int.from_bytes(b"EtIS")
_BUSY_TIMEOUT_S = 30
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_DAMAGED = Message(
    "The ledger is damaged, or is some other file. Nothing in it was changed. Move it aside and "
    "put a backup in its place; without one, the next pass builds a new ledger from the exports."
)


class LedgerError(InputError):
    """The ledger cannot be used until someone acts."""


class LedgerUnavailableError(LedgerError):
    """The ledger cannot be used just now, as on a full disk: worth another try."""


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@contextmanager
def reading(path: Path) -> Iterator[Ledger]:
    """One consistent view, whatever a writer does meanwhile."""
    if not path.is_file():
        raise LedgerError(
            Message("There is no ledger yet. Run `ethanol-is reprocess` or `watch` first."), path
        )
    with _connection(path) as ledger:
        if _version(ledger, path) < len(MIGRATIONS):
            # Only the writer may change the file, so an older ledger is brought up in a copy.
            with closing(sqlite3.connect("")) as copy:
                ledger.backup(copy)
                _migrate(copy, _version(copy, path))
                yield copy
            return
        ledger.execute("PRAGMA query_only = ON")
        ledger.execute("BEGIN")
        yield ledger


@contextmanager
def writing(path: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Ledger]:
    """Waits for any other writer to finish. The system frees the lock if its holder dies."""
    from filelock import FileLock, Timeout

    _refuse_share(path)
    lock = FileLock(f"{path}.lock")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=1)
        except Timeout:
            on_wait()
            lock.acquire()
    except OSError as error:
        raise LedgerUnavailableError(_cannot_write(error.strerror), path) from error
    try:
        with _connection(path) as ledger:
            version = _version(ledger, path)
            if 0 < version < len(MIGRATIONS):
                with closing(sqlite3.connect(f"{path}.v{version}.backup")) as backup:
                    ledger.backup(backup)
            _migrate(ledger, version)
            # Readers then never block the writer, and a commit survives a crash of the program.
            ledger.execute("PRAGMA journal_mode = WAL")
            ledger.execute("PRAGMA synchronous = NORMAL")
            yield ledger
    finally:
        lock.release()


def verify(ledger: Ledger, path: Path) -> None:
    """Reads every page, so it belongs at the start of a job and not in each pass of a watcher."""
    if ledger.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise LedgerError(_DAMAGED, path)


@contextmanager
def _connection(path: Path) -> Iterator[Ledger]:
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S)) as ledger:
            yield ledger
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", None)
        if code is None or isinstance(error, sqlite3.IntegrityError):
            raise  # a bug of ours
        if code & 0xFF in _DAMAGE:
            raise LedgerError(_DAMAGED, path) from error
        raise LedgerUnavailableError(_cannot_write(str(error)), path) from error


def _cannot_write(reason: str | None) -> Message:
    return Message(
        "The ledger cannot be used ({reason}). Check that the disk has room and that you may "
        "write to this folder.",
        reason=reason,
    )


def _version(ledger: Ledger, path: Path) -> int:
    version: int = ledger.execute("PRAGMA user_version").fetchone()[0]
    is_ours = ledger.execute("PRAGMA application_id").fetchone() == (_APPLICATION_ID,)
    if version > len(MIGRATIONS):
        message = Message(
            "The ledger was written by a newer version of ethanol-is. Nothing in it was changed. "
            "Install that version, or restore a backup made with this one."
        )
        raise LedgerError(message, path)
    is_empty = not ledger.execute("SELECT 1 FROM sqlite_master").fetchone()
    if not (is_ours and version > 0) and not (is_empty and version == 0):
        raise LedgerError(_DAMAGED, path)
    return version


def _migrate(ledger: Ledger, version: int) -> None:
    for number, script in enumerate(MIGRATIONS[version:], version + 1):
        ledger.executescript(
            f"BEGIN; {script}; PRAGMA application_id = {_APPLICATION_ID};"
            f"PRAGMA user_version = {number}; COMMIT;"
        )


def _refuse_share(path: Path) -> None:
    drive = os.path.splitdrive(os.path.realpath(path))[0]
    if drive.startswith("\\\\") and not drive.endswith(":"):
        message = Message(
            "The ledger would be on a network share, where it can be corrupted. "
            "Set `ledger` in the settings to a file on this computer's own disk."
        )
        raise LedgerError(message, path)
