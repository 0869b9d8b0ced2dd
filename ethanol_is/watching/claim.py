"""One ledger has one watcher. The system frees the claim if its holder dies."""

import os
from pathlib import Path

from filelock import FileLock, Timeout

from ethanol_is.ledger.database import refuse_share
from gc_exports.errors import InputError
from gc_exports.messages import Message

_LONGER_THAN_A_PROBE_S = 1.0


class Claim:
    def __init__(self, ledger: Path) -> None:
        refuse_share(ledger)
        self.ledger, self._lock = ledger, _lock_of(ledger)
        try:
            ledger.parent.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(_LONGER_THAN_A_PROBE_S)
        except Timeout as error:
            message = Message(
                "Another watcher is already running on this ledger, perhaps as a service. "
                "`ethanol-is status` tells how it is doing. Stop it before you start a new one."
            )
            raise InputError(message, ledger) from error
        except OSError as error:
            message = Message(
                "Nothing can be written here ({reason}). Check that the disk has room and that "
                "you may write to this folder.",
                reason=error.strerror or type(error).__name__,
            )
            raise InputError(message, ledger.parent) from error

    @property
    def is_intact(self) -> bool:
        return os.path.exists(self._lock.lock_file)

    def release(self) -> None:
        self._lock.release()


def is_free(ledger: Path) -> bool:
    """False also where we may not try, as when the watcher runs under another account."""
    try:
        with _lock_of(ledger).acquire(blocking=False):
            return True
    except OSError:  # a Timeout is one too
        return False


def _lock_of(ledger: Path) -> FileLock:
    return FileLock(f"{os.path.realpath(ledger)}.watcher.lock")
