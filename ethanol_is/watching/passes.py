"""One pass of the watcher: some of the pipeline's steps, under the writer's lock."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from ethanol_is import pipeline
from ethanol_is.intake.reading import Candidate
from ethanol_is.intake.scan import as_text, is_run_folder
from ethanol_is.intake.settling import Settled
from ethanol_is.ledger import batches, database, files, lookups
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing import collect
from ethanol_is.publishing.publish import Publication
from ethanol_is.publishing.scope import Scope, batches_of, whole_archive
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings, is_under
from gc_exports.errors import InputError
from gc_exports.messages import Message

_log = logging.getLogger(__name__)


@dataclass
class Task:
    is_pressing: bool = False  # any other gives way to new runs
    verify: bool = False
    directories: list[Settled] = field(default_factory=list)
    hurried: set[str] = field(default_factory=set)  # the directories to report at once
    tidy: bool = False  # believe that what is missing is gone
    report: bool = False  # the whole archive
    journal: bool = False
    problems: list[InputError] = field(default_factory=list)  # that the ledger does not know of


@dataclass
class Result:
    is_finished: bool = False
    affects_reports: bool = False
    with_losses: list[str] = field(default_factory=list)  # directories that lack a known file
    unread: list[str] = field(default_factory=list)
    unwritten: list[InputError] = field(default_factory=list)  # reports
    met_locked_trace: bool = False
    journal_problems: list[InputError] | None = None  # None: it was not written


class Pass:
    """Gives way at the next file or batch once `is_interrupted`. To go on, do it again."""

    def __init__(self, task: Task, settings: Settings, is_interrupted: Callable[[], bool]) -> None:
        self._task, self._settings, self._is_interrupted = task, settings, is_interrupted
        self._result = Result()

    def run(self, on_wait: Callable[[], None]) -> Result:
        task, result, path = self._task, self._result, self._settings.ledger_file
        with database.writing(path, on_wait) as ledger:
            if task.verify:
                database.verify(ledger, path)
            known = set(map(str, batches.write_problems(ledger, waiting_only=True)))
            result.is_finished = self._work(ledger)
            result.unread = lookups.unread_directories(ledger)
            result.unwritten = batches.write_problems(ledger, waiting_only=True)
        for problem in result.unwritten:
            if str(problem) not in known:
                _log.warning(problem)
        return result

    def _work(self, ledger: Ledger) -> bool:
        task, result = self._task, self._result
        problems_before = set(map(str, files.file_problems(ledger)))
        changed = self._find_changes(ledger)
        result.affects_reports = task.tidy or any(each.is_sheet for each in changed)
        for _ in collect.read_into(ledger, changed, Workers()):
            if self._is_interrupted():
                return False
        problems = {str(each): each for each in files.file_problems(ledger)}
        for text in problems.keys() - problems_before:
            _log.warning(problems[text])
        directories = {each.listing.directory for each in task.directories}
        result.affects_reports |= bool(self._times(ledger, changed, directories))

        news = task.journal or task.report
        if times := set(filter(None, self._times(ledger, changed, task.hurried))):
            news |= self._publish(ledger, batches_of(ledger, self._settings, times)) > 0
        if task.report:
            self._publish(ledger, whole_archive(ledger, self._settings))
        if self._is_interrupted():
            return False
        if news or problems.keys() != problems_before:
            self._write_journal(ledger)
        return True

    def _find_changes(self, ledger: Ledger) -> list[Candidate]:
        with ledger:
            changed = collect.central_sheet_changes(ledger, self._settings)
            for listing, moving in self._task.directories:
                known = files.files_in(ledger, listing.directory)
                lost = collect.lost_files(known, listing)
                if self._task.tidy:
                    collect.note_lost(ledger, listing, lost)
                elif lost:
                    self._result.with_losses.append(listing.directory)
                found = collect.changed_files(ledger, known, listing, self._settings)
                found.sort(key=lambda each: -each.file_time_ns)
                changed += [each for each in found if os.path.basename(each.path) not in moving]
            if self._task.tidy:
                collect.note_missing(ledger, self._is_reachable)
        return changed

    def _is_reachable(self, folder: str) -> bool:
        roots = (root for root in self._settings.data if is_under(folder, as_text(str(root))))
        return all(map(os.path.isdir, roots))

    def _times(
        self, ledger: Ledger, changed: list[Candidate], directories: set[str]
    ) -> set[datetime | None]:
        """Of the injections that the changes in these directories bear on."""
        own = [each for each in changed if each.directory in directories]
        # A new trace changes a run, though none of its exports is read again.
        beside_traces = [
            os.path.join(listing.directory, name)
            for listing, _ in self._task.directories
            if listing.directory in directories and is_run_folder(listing.directory)
            for name in listing.files
        ]
        paths = [each.path for each in own] + beside_traces
        return lookups.injection_times(ledger, paths, [c.folder for c in own if c.is_sheet])

    def _publish(self, ledger: Ledger, scope: Scope) -> int:
        publication = Publication(ledger, self._settings, scope)
        for batch in publication.run(Workers()):
            _log.info(Message("Batch {batch} was processed.", batch=batch))
            if self._is_interrupted():
                break
        self._result.met_locked_trace |= publication.met_locked_trace
        return publication.redone

    def _write_journal(self, ledger: Ledger) -> None:
        _, self._result.journal_problems = pipeline.write_journal(
            ledger, self._settings, self._task.problems
        )
