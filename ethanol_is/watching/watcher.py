"""`watch`: the loop, and all that outlasts a change of the settings."""

import gc
import logging
import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path
from queue import Empty, SimpleQueue

from ethanol_is.config import load_settings
from ethanol_is.pipeline import check_folders
from ethanol_is.reports.translation import wording_of
from ethanol_is.settings.model import Settings
from ethanol_is.version import __version__
from ethanol_is.watching.claim import Claim
from ethanol_is.watching.edits import Edits
from ethanol_is.watching.heartbeat import BEAT_S, Activity, Heartbeat
from ethanol_is.watching.logs import Log, log_file, logging_to
from ethanol_is.watching.session import Session
from gc_exports.errors import InputError
from gc_exports.messages import Message

_EDITS_S = 0.5
_SHORTEST_STEP_S = 0.02
# A new session compares everything with the ledger, and gets a new observer for a deaf one.
_SESSION_S = 12 * 3600
_log = logging.getLogger(__name__)


class Watcher:
    def __init__(self, config: Path, folders: Sequence[Path], out: Path | None) -> None:
        self._config, self._folders, self._out = config.absolute(), folders, out
        self._is_stopping = False
        # Unlike an Event, it is safe to use in a signal handler.
        self._wakings: SimpleQueue[None] = SimpleQueue()
        self._started_at = _now()
        self._settings_problem: InputError | None = None
        self._said: tuple[Activity | None, list[str]] = None, []
        self._next_beat = self._next_edits = 0.0
        self._ledger_was_there = False

    def stop(self) -> None:
        """From any thread, or from a signal handler."""
        self._is_stopping = True
        self._wake()

    def run(self, on_start: Callable[[], None] = lambda: None) -> None:
        """Until it is stopped. Raises InputError if it cannot begin."""
        self._config_edits = Edits([self._config])
        settings = self._load()
        self._claim = Claim(settings.ledger_file)
        with ExitStack() as self._logs:
            self._begin(settings)
            _log.info("ethanol-is %s started with %s", __version__, self._config)
            journal = str(settings.out_folder / "index.html")
            _log.info(Message("The reports are in {journal}", journal=journal))
            try:
                on_start()
                while not self._is_stopping:
                    self._step()
            except Exception as error:
                _log.error("Cannot go on: %s", error, exc_info=not isinstance(error, InputError))
                raise
            finally:
                self._end()
                self._claim.release()
                _log.info(Message("The watcher has stopped."))

    def _step(self) -> None:
        started = time.monotonic()
        if started >= self._next_edits:
            self._next_edits = started + _EDITS_S
            self._follow_edits()
        self._session.step(self._settings_problem)
        self._beat(self._session.activity)
        if pause_s := self._session.pause_s:
            if not self._wakings.empty():  # in a storm of events
                time.sleep(_SHORTEST_STEP_S)
            with suppress(Empty):
                self._wakings.get(timeout=pause_s)

    def _wake(self) -> None:
        if self._wakings.empty():
            self._wakings.put(None)

    def _load(self) -> Settings:
        settings = load_settings(self._config, self._folders, self._out)
        check_folders(settings)
        self._config_edits.follow(settings.include)
        return settings

    def _begin(self, settings: Settings) -> None:
        self._logs.close()
        self._logs.enter_context(logging_to(Log(log_file(settings.ledger_file))))
        self._session = Session(settings, self._wake)
        gc.collect()  # the earlier session's picture of the folders
        self._session_ends_at = time.monotonic() + _SESSION_S
        self._input_edits = Edits([settings.sample_sheet, settings.templates, settings.form])
        self._ledger_was_there = False

    def _end(self) -> None:
        self._session.close()
        self._beat(None)

    def _follow_edits(self) -> None:
        settings = self._session.settings
        if self._input_edits.take():
            self._session.agenda.report_soon()
        if self._config_edits.take():
            self._reload()
        elif self._has_lost_ledger() or time.monotonic() > self._session_ends_at:
            _log.info("Comparing all the data folders with the ledger")
            with suppress(InputError):  # the passes meet the same trouble, and tell of it
                self._change_to(settings)

    def _has_lost_ledger(self) -> bool:
        is_there = os.path.exists(self._claim.ledger)
        was_there, self._ledger_was_there = self._ledger_was_there, is_there
        return was_there and not is_there

    def _reload(self) -> None:
        try:
            self._change_to(self._load())
        except InputError as error:
            message = Message(
                "The edited settings cannot be used, so the earlier ones stay in force. {cause}",
                cause=error.message,
            )
            self._settings_problem = InputError(message, error.path or self._config)
            self._config_edits.follow([Path(error.path or self._config)])
        else:
            self._settings_problem = None
            _log.info(Message("The edited settings are in force."))

    def _change_to(self, settings: Settings) -> None:
        is_same = os.path.realpath(settings.ledger_file) == os.path.realpath(self._claim.ledger)
        if is_same and self._claim.is_intact and settings.out == self._session.settings.out:
            self._session.close()
        else:
            claim = (
                self._claim if is_same and self._claim.is_intact else Claim(settings.ledger_file)
            )
            self._end()
            if claim is not self._claim:
                self._claim.release()
            self._claim = claim
        self._begin(settings)

    def _beat(self, activity: Activity | None) -> None:
        settings, problems = self._session.settings, self._session.problems
        said = activity, list(map(str, problems))
        if said == self._said and time.monotonic() < self._next_beat:
            return
        for problem in problems:
            if str(problem) not in self._said[1]:
                _log.warning(problem)
        self._said, self._next_beat = said, time.monotonic() + BEAT_S
        folders = list(map(str, settings.data))
        beat = Heartbeat(os.getpid(), self._started_at, _now(), activity, folders, problems)
        beat.write(settings.ledger_file, settings.out_folder, wording_of(settings))


def _now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)
