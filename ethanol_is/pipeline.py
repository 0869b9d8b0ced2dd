"""scan -> read -> ledger -> analyse -> report: the one pipeline of `reprocess` and `watch`."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ethanol_is.analysis.overview import Overview
from ethanol_is.intake.reading import Candidate
from ethanol_is.intake.scan import as_text, walk
from ethanol_is.ledger import database
from ethanol_is.ledger.database import Ledger
from ethanol_is.ledger.files import read_all_again
from ethanol_is.ledger.overview import read_overview
from ethanol_is.publishing import collect
from ethanol_is.publishing.output import write_file
from ethanol_is.publishing.publish import Publication
from ethanol_is.publishing.scope import whole_archive
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings, is_under
from gc_exports.errors import InputError
from gc_exports.messages import Message


class Progress:
    """Hears how a pass is going. This one says nothing."""

    def waiting_for_ledger(self) -> None: ...

    def reading(self, done: int, total: int) -> None: ...

    def reporting(self, done: int, total: int) -> None: ...


@dataclass(frozen=True)
class Outcome:
    overview: Overview  # of the folders that were given
    files_read: int
    batches_redone: int


def reprocess(
    settings: Settings, jobs: int = 1, force: bool = False, progress: Progress | None = None
) -> Outcome:
    """One pass over the data folders. What has not changed is not done again."""
    check_folders(settings)
    for folder in settings.data:
        if not os.path.isdir(folder):
            message = Message("There is no such folder. Name the folder that holds the runs.")
            raise InputError(message, folder)
    progress = progress or Progress()
    with (
        database.writing(settings.ledger_file, progress.waiting_for_ledger) as ledger,
        Workers(jobs) as workers,
    ):
        database.verify(ledger, settings.ledger_file)
        with ledger:
            if force:
                read_all_again(ledger)
            changed, problems = scan(ledger, settings.data, settings)
        read(ledger, changed, workers, progress)
        redone = report(ledger, settings, workers, progress, force)
        overview, unwritten = write_journal(ledger, settings, problems)
    overview = replace(overview, file_problems=overview.file_problems + unwritten)
    return Outcome(_within(overview, settings), len(changed), redone)


def check_folders(settings: Settings) -> None:
    if not settings.data:
        raise InputError(Message("Name a data folder, here or as `data` in the settings."))
    for folder in settings.data:
        if os.path.isfile(folder):
            raise InputError(Message("This is a file. Name the folder that holds it."), folder)
        if is_under(folder, settings.out_folder) and is_under(settings.out_folder, folder):
            message = Message("Nothing may be written to a data folder. Choose another for `out`.")
            raise InputError(message, folder)


def scan(
    ledger: Ledger, roots: Sequence[Path], settings: Settings
) -> tuple[list[Candidate], list[InputError]]:
    """The files that must be read, and the folders that could not be listed."""
    changed = collect.central_sheet_changes(ledger, settings)
    seen: set[str] = set()
    problems = []
    # Where one root lies in another, the inner one has its own runs.
    for root in sorted(roots, key=lambda root: -len(root.parts)):
        for found in walk(root, settings.out_folder):
            if isinstance(found, InputError):
                problems.append(found)
            elif found.directory not in seen:
                seen.add(found.directory)
                changed += collect.find_changes(ledger, found, settings)

    def was_scanned(directory: str) -> bool:
        hidden = any(is_under(directory, str(problem.path)) for problem in problems)
        return not hidden and any(is_under(directory, as_text(str(root))) for root in roots)

    collect.note_vanished(ledger, seen, was_scanned)
    return changed, problems


def read(
    ledger: Ledger, candidates: Sequence[Candidate], workers: Workers, progress: Progress
) -> None:
    done = 0
    for count in collect.read_into(ledger, candidates, workers):
        done += count
        progress.reading(done, len(candidates))


def report(
    ledger: Ledger, settings: Settings, workers: Workers, progress: Progress, force: bool = False
) -> int:
    """Returns how many batches were redone."""
    publication = Publication(ledger, settings, whole_archive(ledger, settings), force)
    for _ in publication.run(workers):
        progress.reporting(publication.done, publication.total)
    return publication.redone


def write_journal(
    ledger: Ledger, settings: Settings, problems: Iterable[InputError]
) -> tuple[Overview, list[InputError]]:
    """`problems` are those that the ledger does not know of. Also returns the journal's own."""
    from ethanol_is.reports.journal import journal_files
    from ethanol_is.reports.live import NO_WATCHER, WATCHER_SCRIPT, stamped

    overview = read_overview(ledger)
    overview.file_problems.extend(problems)
    files, problem = journal_files(overview, settings)
    own = [problem] if problem else []
    if not os.path.exists(settings.out_folder / WATCHER_SCRIPT):
        files[WATCHER_SCRIPT] = NO_WATCHER
    for name, content in stamped(files).items():
        try:
            write_file(settings.out_folder / name, content)
        except InputError as error:
            own.append(error)
    return overview, own


def _within(overview: Overview, settings: Settings) -> Overview:
    """The ledger may also hold other folders, which this pass was not asked about."""
    roots = [as_text(str(root)) for root in settings.data]
    ours = [*roots, settings.out_folder, settings.sample_sheet, settings.templates, settings.form]

    def is_asked(folder: str) -> bool:
        # A run's own `.D` folder may be given, which lies under the folder that holds it.
        return any(is_under(folder, root) or folder == os.path.dirname(root) for root in roots)

    return Overview(
        [batch for batch in overview.batches if any(map(is_asked, batch["folders"]))],
        [
            problem
            for problem in overview.file_problems
            if any(is_under(str(problem.path), place) for place in ours if place)
        ],
    )
