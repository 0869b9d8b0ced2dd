"""Watching under one version of the settings. Each session begins with a catch-up."""

import os
import time
from collections.abc import Callable
from math import inf

from ethanol_is.intake.lookout import GLANCE_S, Lookout
from ethanol_is.intake.scan import as_text
from ethanol_is.intake.settling import Settled
from ethanol_is.ledger.database import LedgerError, LedgerUnavailableError
from ethanol_is.settings.model import Settings, is_under
from ethanol_is.watching.agenda import Agenda, Retry
from ethanol_is.watching.heartbeat import Activity
from ethanol_is.watching.passes import Task
from ethanol_is.watching.worker import Worker
from gc_exports.errors import InputError
from gc_exports.messages import Message

_WORKER_LINGERS_S = 3.0
_BUSY_PAUSE_S = 0.05


class Session:
    def __init__(self, settings: Settings, wake: Callable[[], None]) -> None:
        self.settings, self._wake = settings, wake
        self.agenda = Agenda(settings.watch.settle_s, self._listing_of)
        # Where one root lies in another, the inner one has its own runs.
        roots = sorted({as_text(str(root)) for root in settings.data}, key=len, reverse=True)
        skipped = set(map(os.path.normcase, [*roots, as_text(str(settings.out_folder))]))
        self._lookouts = [
            Lookout(root, skipped, settings.watch, self.agenda.add_new, self.agenda.add_old, wake)
            for root in roots
        ]
        self._worker: Worker | None = None
        self._worker_needed_at = 0.0
        self._task: Task | None = None
        self._was_interrupted = self._was_settling = False
        self._failure: InputError | None = None
        self._after_failure = Retry(60)
        self._in_journal: list[InputError] = []

    @property
    def problems(self) -> list[InputError]:
        """Those that the ledger does not know of."""
        failure = [self._failure] if self._failure else []
        return self._in_journal + failure + self.agenda.journal_problems

    @property
    def activity(self) -> Activity:
        if self._task and self._worker and self._worker.is_waiting_for_ledger:
            return "waiting-for-ledger"
        if self.agenda.is_catching_up:
            return "catching-up"
        return "working" if self._task or self._was_settling or not self.agenda.is_empty else "idle"

    @property
    def pause_s(self) -> float:
        if any(lookout.is_busy for lookout in self._lookouts):
            return 0
        return _BUSY_PAUSE_S if self._was_settling else GLANCE_S

    def step(self, settings_problem: InputError | None) -> None:
        problems = [settings_problem] if settings_problem else []
        for lookout in self._lookouts:
            was_missing = lookout.is_missing
            lookout.step()
            if lookout.take_losses():
                self.agenda.tidy_later()
            if was_missing and not lookout.is_missing:
                self.agenda.tidy_soon()
            problems += lookout.problems
        if list(map(str, problems)) != list(map(str, self._in_journal)):
            self._in_journal, self.agenda.owes_journal = problems, True
        self._hear_worker()
        self._direct_worker()

    def close(self) -> None:
        for lookout in self._lookouts:
            lookout.close()
        self._dismiss_worker()

    def _hear_worker(self) -> None:
        if not (self._worker and (answer := self._worker.answer())):
            return
        task, self._task = self._task, None
        if isinstance(answer, InputError):
            self._dismiss_worker()
            if task:
                self._fail(task, answer)
        elif task:
            self._failure = None
            self._after_failure.note(False)
            self.agenda.finish(task, answer)

    def _fail(self, task: Task, problem: InputError) -> None:
        is_unusable = isinstance(problem, LedgerError)
        if is_unusable and task.verify and not isinstance(problem, LedgerUnavailableError):
            raise problem
        self._failure = problem
        self._after_failure.note(True)
        self.agenda.put_back(task)

    def _direct_worker(self) -> None:
        now = time.monotonic()
        is_settling = any(lookout.is_settling for lookout in self._lookouts)
        has_begun, self._was_settling = is_settling and not self._was_settling, is_settling
        if self._task and self._worker:
            self._worker_needed_at = now
            if self.agenda.is_pressing and not (self._task.is_pressing or self._was_interrupted):
                self._was_interrupted = True
                self._worker.interrupt()
            return
        if self._after_failure.at < inf and not self._after_failure.take():
            return
        is_surveying = any(lookout.is_surveying for lookout in self._lookouts)
        task = self.agenda.next_task(is_surveying, is_settling)
        if task or has_begun:  # it starts up while the files settle
            self._worker_needed_at = now
            self._start(task)
        elif now > self._worker_needed_at + _WORKER_LINGERS_S:
            self._dismiss_worker()

    def _start(self, task: Task | None) -> None:
        try:
            self._worker = self._worker or Worker(self._wake)
        except OSError as error:
            message = Message(
                "The program cannot start its working process ({reason}). It will try again.",
                reason=error.strerror or type(error).__name__,
            )
            self._fail(task or Task(), InputError(message))
            return
        if task:
            task.problems = self._in_journal
            self._task, self._was_interrupted = task, False
            self._worker.start(task, self.settings)

    def _dismiss_worker(self) -> None:
        if self._worker:
            self._worker.close()
        self._worker = None

    def _listing_of(self, directory: str) -> Settled | None:
        lookout = next((each for each in self._lookouts if is_under(directory, each.root)), None)
        return lookout.settled_listing(directory) if lookout else None
