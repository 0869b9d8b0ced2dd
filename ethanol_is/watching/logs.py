"""Rotating UTF-8 logs, which must never be the reason that the watcher fails."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from queue import Full, Queue
from threading import Thread

from gc_exports.errors import InputError
from gc_exports.messages import Message, Wording

_MOST_BYTES = 2**20
_OLD_LOGS = 5
_MOST_UNPRINTED = 1000


class Log(RotatingFileHandler):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "a", _MOST_BYTES, _OLD_LOGS, "utf-8", True, "backslashreplace")
        self.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            os.makedirs(os.path.dirname(self.baseFilename), exist_ok=True)
            super().emit(record)
            self._let_go()  # so that it can be moved or deleted at any time

    def doRollover(self) -> None:
        """While another program holds the log, it grows on, and the old logs stay as they are."""
        self._let_go()
        with suppress(OSError):
            os.rename(self.baseFilename, f"{self.baseFilename}.free")
            os.rename(f"{self.baseFilename}.free", self.baseFilename)
            super().doRollover()

    def handleError(self, record: logging.LogRecord) -> None:
        """As on a full disk, which the journal and `status` tell of."""

    def _let_go(self) -> None:
        stream, self.stream = self.stream, None
        if stream:
            stream.close()


class Console(logging.Handler):
    """The same news in the lab's language. The log is in English, for whoever is asked to help.

    A thread prints it: a click in a Windows console stops all output, and must not stop the work.
    """

    def __init__(self, wording: Wording) -> None:
        super().__init__()
        self._wording = wording
        self._lines: Queue[str | None] = Queue(_MOST_UNPRINTED)
        self._printer = Thread(target=self._print, daemon=True)
        self._printer.start()

    def emit(self, record: logging.LogRecord) -> None:
        news, where = record.msg, ""
        if isinstance(news, InputError):
            where = f"{news.path}: " if news.path else ""
            news = news.message
        if isinstance(news, Message):
            with suppress(Full):
                self._lines.put_nowait(f"{time.strftime('%X')} {where}{self._wording.say(news)}")

    def close(self) -> None:
        if self._printer.is_alive():
            self._lines.put(None)
            self._printer.join()
        super().close()

    def _print(self) -> None:
        while line := self._lines.get():
            with suppress(OSError):  # the console may be closed
                print(line, flush=True)


def log_file(ledger: Path) -> Path:
    return ledger.parent / "logs" / "watch.log"


@contextmanager
def logging_to(handler: logging.Handler) -> Iterator[None]:
    logging.getLogger("ethanol_is").setLevel(logging.INFO)
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
        handler.close()
