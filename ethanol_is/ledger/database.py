"""Opens the ledger. One that is damaged, foreign or too new is refused and left untouched."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from json import JSONDecodeError
from pathlib import Path
from urllib.parse import quote

from ethanol_is.ledger.migrations import LONG_TEXTS, MIGRATIONS
from ethanol_is.saving import not_saved, saved_aside
from gc_exports.errors import InputError
from gc_exports.messages import Message

Ledger = sqlite3.Connection

_APPLICATION_ID = int.from_bytes(b"EtIS")
_BACKUP_ID = int.from_bytes(b"EtIB")  # until a writer first opens it
_BUSY_TIMEOUT_S = 30
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_DAMAGED = Message(
    "The ledger is damaged, or is some other file. Nothing in it was changed. Move it aside, with "
    "its -wal and -shm files if there are any, and put a backup in its place. Without a backup, "
    "the next pass builds a new ledger from the exports, and the history starts afresh."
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
    with _as_it_is(path) as ledger:
        if _version(ledger) == len(MIGRATIONS):
            yield ledger
            return
        # Only the writer may change the file, so an older ledger is brought up in a copy.
        with closing(sqlite3.connect("")) as copy:
            ledger.backup(copy)
            _migrate(copy)
            yield copy


@contextmanager
def writing(path: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Ledger]:
    """Waits for any other writer to finish. The system frees the lock if its holder dies."""
    from filelock import FileLock, Timeout

    refuse_share(path)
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
        _prepare(path)
        with _connection(path, "mode=rw") as ledger:
            if _pragma(ledger, "application_id") == _BACKUP_ID:
                ledger.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            _migrate(ledger)
            # Readers then never block the writer, and a commit survives a crash of the program.
            ledger.execute("PRAGMA journal_mode = WAL")
            ledger.execute("PRAGMA synchronous = NORMAL")
            yield ledger
    finally:
        lock.release()


@contextmanager
def in_memory() -> Iterator[Ledger]:
    """An empty ledger that leaves nothing behind."""
    with closing(sqlite3.connect(":memory:")) as ledger:
        _migrate(ledger)
        yield ledger


def verify(ledger: Ledger, path: Path) -> None:
    """Reads every page, so it belongs at the start of a job and not in each pass of a watcher."""
    if not _is_sound(ledger, "quick_check"):
        raise LedgerError(_DAMAGED, path)


def back_up(path: Path, target: Path) -> None:
    """One moment of the ledger as a single file, checked before it replaces an earlier one."""
    with _as_it_is(path) as ledger:
        verify(ledger, path)
        _copy(ledger, target)


def refuse_share(path: Path) -> None:
    drive = os.path.splitdrive(os.path.realpath(path))[0]
    if drive.startswith("\\\\") and not drive.endswith(":"):
        message = Message(
            "The ledger would be on a network share, where it can be corrupted. "
            "Set `ledger` in the settings to a file on this computer's own disk."
        )
        raise LedgerError(message, path)


def side_files(path: Path) -> list[Path]:
    """SQLite's own, beside the file that a link leads to. The first holds the latest changes."""
    return [Path(os.path.realpath(path) + end) for end in ("-wal", "-shm", "-journal")]


def _prepare(path: Path) -> None:
    """All that must come before a writer changes the first byte."""
    try:
        if not os.path.exists(path):
            return _create(path)
        was_interrupted = _size(side_files(path)[0]) > 0
        with _as_it_is(path) as ledger:
            version = _version(ledger)
            is_older = version < len(MIGRATIONS)
            if is_older or was_interrupted or _pragma(ledger, "application_id") == _BACKUP_ID:
                verify(ledger, path)
            if is_older:
                _copy(ledger, Path(f"{path}.v{version}.backup"))
    except LedgerError:
        raise
    except InputError as error:
        raise LedgerUnavailableError(error.message, error.path) from error


def _create(path: Path) -> None:
    """It appears whole, so an empty file can only be one that was cut."""
    with saved_aside(Path(os.path.realpath(path))) as aside:
        for left in side_files(path):  # by a ledger that is gone
            left.unlink(missing_ok=True)
        try:
            with closing(sqlite3.connect(aside)) as ledger:
                _migrate(ledger)
                ledger.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            raise LedgerUnavailableError(_cannot_write(str(error)), path) from error


def _copy(ledger: Ledger, target: Path) -> None:
    with saved_aside(target) as aside:
        try:
            with closing(sqlite3.connect(aside)) as copy:
                ledger.backup(copy)
                # The copy inherits the ledger's mode, in which it would need files beside it.
                copy.execute("PRAGMA journal_mode = DELETE")
                copy.execute(f"PRAGMA application_id = {_BACKUP_ID}")
            with closing(sqlite3.connect(aside)) as copy:
                if not _is_sound(copy, "integrity_check"):
                    raise not_saved(target, Message("the copy fails its check"))
        except sqlite3.DatabaseError as error:
            raise not_saved(target, str(error)) from error
        finally:
            for left in side_files(aside):
                left.unlink(missing_ok=True)


@contextmanager
def _as_it_is(path: Path) -> Iterator[Ledger]:
    """A ledger of ours, of this version or an older one, in one read transaction."""
    if not os.path.isfile(path):
        raise LedgerError(
            Message("There is no ledger yet. Run `ethanol-is reprocess` or `watch` first."), path
        )
    refuse_share(path)
    has_log = _size(side_files(path)[0]) > 0
    if not _size(path):
        raise LedgerError(_DAMAGED, path)
    if has_log:
        _refuse_log_of_another(path)
    # On closing, a connection that may write moves the log into the file. One that may not
    # leaves an empty log behind.
    with _connection(path, "mode=ro" if has_log else "mode=rw") as ledger:
        ledger.execute("PRAGMA query_only = ON")
        ledger.execute("BEGIN")
        is_ours = _pragma(ledger, "application_id") in (_APPLICATION_ID, _BACKUP_ID)
        # SQLite fills a last page that is cut short with zeros.
        is_cut = not has_log and _size(path) % _pragma(ledger, "page_size")
        if not is_ours or is_cut or _version(ledger) < 1:
            raise LedgerError(_DAMAGED, path)
        if _version(ledger) > len(MIGRATIONS):
            message = Message(
                "The ledger was written by a newer version of ethanol-is. Nothing in it was "
                "changed. Install that version, or restore a backup made with this one."
            )
            raise LedgerError(message, path)
        yield ledger


def _refuse_log_of_another(path: Path) -> None:
    """SQLite would lay the log of the replaced ledger over a restored one, and mix the two."""
    # Not with open(): closing any handle of the file would drop this process's locks on it.
    with suppress(sqlite3.DatabaseError), closing(_connect(path, "immutable=1")) as file:
        if _pragma(file, "application_id") == _BACKUP_ID:
            message = Message(
                "A backup was put here, but files of the earlier ledger are still beside it. "
                "Nothing was changed. Stop the watcher, and move these away: {names}.",
                names=[each.name for each in side_files(path) if each.exists()],
            )
            raise LedgerError(message, path)


def _connect(path: Path, options: str) -> Ledger:
    address = f"file:{quote(os.fsencode(path), safe='')}?{options}"
    return sqlite3.connect(address, timeout=_BUSY_TIMEOUT_S, uri=True)


@contextmanager
def _connection(path: Path, options: str) -> Iterator[Ledger]:
    try:
        with closing(_connect(path, options)) as ledger:
            yield ledger
    except JSONDecodeError as error:
        raise LedgerError(_DAMAGED, path) from error
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.IntegrityError | sqlite3.ProgrammingError):
            raise  # a bug of ours
        # Text that is not UTF-8 is Python's finding, and has no code.
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE:
            raise LedgerError(_DAMAGED, path) from error
        raise LedgerUnavailableError(_cannot_write(str(error)), path) from error


def _cannot_write(reason: str | None) -> Message:
    return Message(
        "The ledger cannot be used ({reason}). Check that the disk has room and that you may "
        "write to this folder.",
        reason=reason,
    )


def _is_sound(ledger: Ledger, check: str) -> bool:
    """SQLite checks the pages' structure, which the last page of a long text does not have."""
    if ledger.execute(f"PRAGMA {check}(1)").fetchone() != ("ok",):
        return False
    queries = (
        f"SELECT 1 FROM {table} WHERE substr(CAST({column} AS BLOB), -1) = x'00'"
        for table, column in LONG_TEXTS
    )
    return not any(ledger.execute(query).fetchone() for query in queries)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _pragma(ledger: Ledger, name: str) -> int:
    value: int = ledger.execute(f"PRAGMA {name}").fetchone()[0]
    return value


def _version(ledger: Ledger) -> int:
    return _pragma(ledger, "user_version")


def _migrate(ledger: Ledger) -> None:
    """All the missing steps, or none of them."""
    if scripts := MIGRATIONS[_version(ledger) :]:
        ledger.executescript(
            f"BEGIN; {';'.join(scripts)}; PRAGMA application_id = {_APPLICATION_ID};"
            f"PRAGMA user_version = {len(MIGRATIONS)}; COMMIT;"
        )
