"""The process that does the passes. It leaves when there is no work, and its memory with it."""

import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from logging.handlers import QueueHandler
from queue import SimpleQueue
from typing import IO, Any

from ethanol_is.settings.model import Settings
from ethanol_is.watching.passes import Pass, Result, Task
from gc_exports.errors import InputError
from gc_exports.messages import Message

_GRACE_S = 3.0
# At its usual pace, collecting garbage would take a fifth of the time to the first report.
_PROGRAM = f"import gc; gc.set_threshold(100_000); from {__name__} import serve; serve()"
_INTERRUPT, _WAITING = "interrupt", "waiting"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Order:
    task: Task
    settings: Settings


class Worker:
    """The watcher's end. Killing the process loses nothing: each step is a transaction."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._answers: SimpleQueue[Result | InputError] = SimpleQueue()
        self.is_waiting_for_ledger = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if sys.stderr else subprocess.DEVNULL,
            # Out of the reach of Ctrl+C, which is for the watcher to handle.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def start(self, task: Task, settings: Settings) -> None:
        self._send(_Order(task, settings))

    def interrupt(self) -> None:
        self._send(_INTERRUPT)

    def answer(self) -> Result | InputError | None:
        return None if self._answers.empty() else self._answers.get()

    def close(self) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(2 * _GRACE_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._listener.join(_GRACE_S)

    def _send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError):  # the listener tells of a worker that has died
            _write(self._process.stdin, message)

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                message = pickle.load(pipe)
                self.is_waiting_for_ledger = message == _WAITING
                if isinstance(message, logging.LogRecord):
                    logging.getLogger(message.name).handle(message)
                elif message != _WAITING:
                    self._answers.put(message)
                    self._wake()
        cause = Message("its process ended with the status {code}", code=self._process.wait())
        self._answers.put(_fault(cause))
        self._wake()


def serve() -> None:
    """The worker's end. It stops when its input closes, as that does if the watcher is killed."""
    # A library may print; and on Windows, loading one hangs while a thread reads standard input.
    orders, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    for number, mode in enumerate((os.O_RDONLY, os.O_WRONLY)):
        os.dup2(os.open(os.devnull, mode), number)

    class Forwarder(QueueHandler):
        def emit(self, record: logging.LogRecord) -> None:
            tell(record if isinstance(record.msg, Message | InputError) else self.prepare(record))

    def tell(message: object) -> None:
        with suppress(OSError):
            _write(answers, message)

    logging.getLogger("ethanol_is").setLevel(logging.INFO)
    logging.getLogger().addHandler(Forwarder(SimpleQueue()))
    waiting: SimpleQueue[_Order | None] = SimpleQueue()
    interrupted = threading.Event()
    threading.Thread(target=_receive, args=(orders, waiting, interrupted), daemon=True).start()
    # This happens while the files settle, and not after.
    import_module("ethanol_is.reports.batch.files")
    while order := waiting.get():
        try:
            tell(Pass(order.task, order.settings, interrupted.is_set).run(lambda: tell(_WAITING)))
        except InputError as problem:
            tell(problem)
        except Exception as error:  # the watcher must outlive a fault of ours
            _log.exception("A pass failed")
            tell(_fault(repr(error)))
    # All is written, and taking an archive's plans apart would keep the watcher waiting.
    os._exit(0)


def _receive(
    pipe: IO[bytes], waiting: SimpleQueue[_Order | None], interrupted: threading.Event
) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            if (message := pickle.load(pipe)) == _INTERRUPT:
                interrupted.set()
            else:
                interrupted.clear()
                waiting.put(message)
    interrupted.set()
    waiting.put(None)
    threading.Event().wait(_GRACE_S)
    os._exit(0)


def _write(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _fault(cause: Message | str) -> InputError:
    return InputError(
        Message(
            "A pass failed ({cause}), and will be tried again. If this goes on, please send the "
            "log to the developers.",
            cause=cause,
        )
    )
