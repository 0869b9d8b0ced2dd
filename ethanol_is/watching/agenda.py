"""What the watcher owes, and in what order: new runs, then old ones, then the whole archive."""

import os
import time
from collections.abc import Callable, Iterable
from math import inf

from ethanol_is.intake.settling import Settled
from ethanol_is.watching.passes import Result, Task
from gc_exports.errors import InputError

_IN_A_PASS = 300
_LONG_CATCH_UP = 1000
# In multiples of `settle_s`. Deleting or moving a folder takes time, and goes file by file.
_STILL_BEFORE_TIDYING = 20
_STILL_BEFORE_REPORTING = 4
_LONGEST_DEFERRAL_S = 60.0
_LONGEST_RETRY_S = 300.0


class Retry:
    """The longer a trouble has lasted, the longer the pause."""

    def __init__(self, longest_s: float) -> None:
        self._longest_s, self._since = longest_s, inf
        self.at = inf

    def note(self, is_needed: bool) -> None:
        now = time.monotonic()
        if not is_needed:
            self._since = self.at = inf
        elif self.at == inf:
            self._since = min(self._since, now)
            self.at = now + min(1 + (now - self._since) / 2, self._longest_s)

    def take(self) -> bool:
        is_due = time.monotonic() >= self.at
        if is_due:
            self.at = inf
        return is_due


class Agenda:
    def __init__(self, settle_s: float, listing_of: Callable[[str], Settled | None]) -> None:
        self._settle_s, self._listing_of = settle_s, listing_of
        self._new: dict[str, Settled] = {}
        self._old: dict[str, int] = {}  # when each was written
        self._old_in_order: list[str] = []
        self._old_at = 0.0
        self._with_losses: set[str] = set()
        self._tidy_at, self._report_at, self._report_by = 0.0, 0.0, inf
        self._unread: list[str] = []
        self._locked: list[str] = []
        self._reading_again, self._writing_again = Retry(_LONGEST_RETRY_S), Retry(_LONGEST_RETRY_S)
        self._owes_verifying = self.owes_journal = True
        self.is_catching_up = True
        self.journal_problems: list[InputError] = []

    def add_new(self, settled: Settled) -> None:
        self._new.pop(settled.listing.directory, None)
        self._new[settled.listing.directory] = settled

    def add_old(self, directory: str, written_ns: int) -> None:
        self._old[directory] = written_ns
        self._old_at = time.monotonic() + self._settle_s
        self.is_catching_up = True

    def tidy_later(self) -> None:
        self._tidy_at = time.monotonic() + _STILL_BEFORE_TIDYING * self._settle_s

    def tidy_soon(self) -> None:
        self._tidy_at = 0.0 if self._tidy_at == inf else self._tidy_at

    def report_soon(self, delay_s: float = 0.0) -> None:
        self._report_at = time.monotonic() + delay_s
        self._report_by = min(self._report_by, self._report_at + _LONGEST_DEFERRAL_S)

    @property
    def is_pressing(self) -> bool:
        return bool(self._new) or self.owes_journal

    @property
    def is_empty(self) -> bool:
        return not (self.is_pressing or self._old) and self._tidy_at == self._report_at == inf

    def next_task(self, is_surveying: bool, is_settling: bool) -> Task | None:
        now = time.monotonic()
        self._retry()
        if self.is_pressing:
            latest = [self._new.popitem() for _ in range(min(len(self._new), _IN_A_PASS))]
            task = Task(True, self._owes_verifying, [each for _, each in latest], set(dict(latest)))
            task.journal, self.owes_journal = self.owes_journal, False
            return task
        if is_surveying or self._old:
            return self._catch_up() if not is_surveying and now >= self._old_at else None
        if now >= self._tidy_at:
            directories, self._with_losses, self._tidy_at = self._with_losses, set(), inf
            return Task(directories=self._listings(directories), tidy=True)
        is_calm = now >= self._report_at and not is_settling and self._tidy_at == inf
        if is_calm or now >= self._report_by:
            self._report_at = self._report_by = inf
            return Task(report=True)
        return None

    def _catch_up(self) -> Task:
        """Newest first. The very newest does not wait for the end of a long catch-up."""
        is_first = len(self._old_in_order) != len(self._old)
        if is_first:
            self._old_in_order = sorted(self._old, key=self._old.__getitem__)
        lot = self._old_in_order[-_IN_A_PASS:]
        del self._old_in_order[-_IN_A_PASS:]
        hurried = {lot[-1]} if is_first and len(self._old) > _LONG_CATCH_UP else set()
        for directory in lot:
            del self._old[directory]
        if not self._old:
            self._old = {}  # an emptied dictionary keeps its size
        return Task(directories=self._listings(reversed(lot)), hurried=hurried)

    def _listings(self, directories: Iterable[str]) -> list[Settled]:
        return list(filter(None, map(self._listing_of, directories)))

    def _retry(self) -> None:
        if self._reading_again.take():
            for settled in self._listings(self._unread):
                self.add_new(settled)
            self.owes_journal |= "" in self._unread  # any pass reads the central sample sheet
        if self._writing_again.take() or not all(map(_is_locked, self._locked)):
            self._locked = []
            self.report_soon()

    def finish(self, task: Task, result: Result) -> None:
        self._owes_verifying = False
        if not result.is_finished:
            self.put_back(task)
        if result.with_losses:
            self._with_losses.update(result.with_losses)
            self.tidy_later()
        if result.affects_reports:
            self.report_soon(_STILL_BEFORE_REPORTING * self._settle_s if task.hurried else 0)
        if result.journal_problems is not None:
            self.journal_problems = result.journal_problems
        self._unread = result.unread
        self._reading_again.note(bool(result.unread))
        troubles = [*result.unwritten, *self.journal_problems]
        self._locked = list(filter(_is_locked, (str(each.path) for each in troubles[:20])))
        if task.report or troubles or result.met_locked_trace:
            self._writing_again.note(bool(troubles) or result.met_locked_trace)
        if task.report and result.is_finished and not self._old:
            self.is_catching_up = False

    def put_back(self, task: Task) -> None:
        """After a pass that gave way or failed. Its listings may be out of date by now."""
        directories = [each.listing.directory for each in task.directories]
        self.owes_journal |= task.journal
        if task.tidy:
            self._with_losses.update(directories)
            self.tidy_soon()
        elif task.is_pressing:
            self._new = {each.listing.directory: each for each in task.directories} | self._new
        else:
            latest = directories[::-1]
            self._old_in_order += [each for each in latest if each not in self._old]
            self._old |= dict.fromkeys(latest, time.time_ns())
        self.report_soon()


def _is_locked(path: str) -> bool:
    """As Excel locks a workbook. It costs nothing to ask, so the report follows its closing."""
    try:
        os.close(os.open(path, os.O_RDWR))
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
