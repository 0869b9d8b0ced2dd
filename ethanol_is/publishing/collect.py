"""Brings the ledger up to date with what the data folders hold."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from ethanol_is.intake.reading import Candidate, Content, begins_with, candidates_in, read_candidate
from ethanol_is.intake.scan import FileState, Listing, as_text, on_disk, state_of
from ethanol_is.ledger import files, lookups, readings, sheets
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing.digests import digest_of_code
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SHEET_NAMES, SampleSheet

_FILES_IN_A_TASK = 32
_CENTRAL = ""  # the directory under which the central sample sheet is filed


def find_changes(ledger: Ledger, listing: Listing, settings: Settings) -> list[Candidate]:
    """Notes what is gone from a directory, and returns what must be read."""
    known = files.files_in(ledger, listing.directory)
    note_lost(ledger, listing, lost_files(known, listing))
    return changed_files(ledger, known, listing, settings)


def changed_files(
    ledger: Ledger, known: Mapping[str, files.FileRecord], listing: Listing, settings: Settings
) -> list[Candidate]:
    if not listing.files:
        return []
    central = as_text(str(settings.sample_sheet))
    options = settings.folder_rule(listing.directory).read_options
    changed = []
    for candidate in candidates_in(listing, options, digest_of_code("gc_exports")):
        record = known.get(candidate.path)
        if candidate.path == central:
            continue
        if record is None or record.stamp != candidate.stamp:
            changed.append(candidate)
        elif record != _record(candidate):
            files.note_file(ledger, _record(candidate))
    return changed


def lost_files(known: Mapping[str, files.FileRecord], listing: Listing) -> list[files.FileRecord]:
    return [
        record
        for path, record in known.items()
        if record.present and os.path.basename(path) not in listing.files
    ]


def note_lost(ledger: Ledger, listing: Listing, lost: list[files.FileRecord]) -> None:
    for record in lost:
        if sheets.sheet_content(ledger, record.path) and _is_taken_back(ledger, listing):
            sheets.forget_sheet(ledger, record.path)
    for record in lost:
        files.note_file(ledger, record._replace(present=False))


def _is_taken_back(ledger: Ledger, listing: Listing) -> bool:
    """So is a sheet that goes alone, or makes way for another. One that goes with runs is not."""
    exports = lookups.exports_in_folder(ledger, listing.directory)
    if not exports or any(name.lower() in SHEET_NAMES for name in listing.files):
        return True
    last_seen = [path for path, present in exports if present]
    return bool(last_seen) and all(os.path.exists(on_disk(path)) for path in last_seen)


def central_sheet_changes(ledger: Ledger, settings: Settings) -> list[Candidate]:
    known = files.files_in(ledger, _CENTRAL)
    changed = []
    if path := settings.sample_sheet:
        try:
            state = state_of(path.stat())
        except OSError:
            state = FileState(0, 0, 0)  # reading it will say what is wrong
        listing = Listing(_CENTRAL, _CENTRAL, {"samples.csv": state}, [])
        options = settings.folder_rule(path).read_options
        (candidate,) = candidates_in(listing, options, digest_of_code("gc_exports"))
        candidate = candidate._replace(path=as_text(str(path)))
        changed = [candidate] if known.pop(candidate.path, None) != _record(candidate) else []
    for record in known.values():
        files.note_file(ledger, record._replace(present=False))
    return changed


def note_vanished(ledger: Ledger, seen: set[str], was_scanned: Callable[[str], bool]) -> None:
    """Directories that a scan did not meet, and others whose folder has moved away."""
    exists: dict[str, bool] = {_CENTRAL: True}
    gone = []
    for directory, folder in files.present_directories(ledger):
        if directory not in seen and directory != _CENTRAL:
            if folder not in exists:
                exists[folder] = os.path.isdir(on_disk(folder))
            if not exists[folder] or was_scanned(directory):
                gone.append(directory)
    files.note_gone(ledger, gone)


def note_missing(ledger: Ledger, is_reachable: Callable[[str], bool]) -> None:
    """The same without a scan: it lists the folders that hold runs, and opens no run's own."""

    @cache
    def names_in(folder: str) -> set[str] | None:
        try:
            return set(map(as_text, os.listdir(on_disk(folder))))
        except OSError as error:
            is_gone = isinstance(error, FileNotFoundError | NotADirectoryError)
            return set() if is_gone and is_reachable(folder) else None

    gone = [
        directory
        for directory, folder in files.present_directories(ledger)
        if directory != _CENTRAL
        and (names := names_in(folder)) is not None
        and os.path.basename(directory) not in names
        and not os.path.isdir(on_disk(directory))
    ]
    files.note_gone(ledger, gone)


def read_into(ledger: Ledger, candidates: Iterable[Candidate], workers: Workers) -> Iterator[int]:
    """Commits as it goes, so an interrupted pass loses nothing. Yields the count of each lot."""
    waiting = iter(candidates)
    lots = iter(lambda: list(islice(waiting, _FILES_IN_A_TASK)), [])
    for lot, contents in workers.map(_read_lot, lots):
        with ledger:
            for candidate, (content, found) in zip(lot, contents, strict=True):
                _store(ledger, candidate, content, found)
        yield len(lot)


def _read_lot(lot: list[Candidate]) -> list[tuple[Content, list[readings.NewReading]]]:
    contents = map(read_candidate, lot)
    return [
        (each._replace(export=None), readings.readings_of(each.export) if each.export else [])
        for each in contents
    ]


def _record(candidate: Candidate) -> files.FileRecord:
    return files.FileRecord(*candidate[:6])


def _store(
    ledger: Ledger, candidate: Candidate, content: Content, found: list[readings.NewReading]
) -> None:
    record = _record(candidate)
    files.note_file(ledger, record._replace(stamp="") if content.try_again else record)
    files.note_problem(ledger, candidate.path, content.problem)
    if not content.try_again:
        readings.store_readings(ledger, candidate.path, candidate.file_time_ns, content.size, found)
        readings.withdraw_beginnings(ledger, candidate.path, partial(begins_with, candidate))
    if sheet := _sheet_after(ledger, candidate, content):
        sheets.store_sheet(ledger, candidate.path, candidate.file_time_ns, sheet.to_json())


def _sheet_after(ledger: Ledger, candidate: Candidate, content: Content) -> SampleSheet | None:
    """A broken edit leaves the last good rows in force, with the problem beside them."""
    if content.sheet:
        return replace(content.sheet, path=candidate.path)
    if not (candidate.is_sheet and content.problem):
        return None
    stored = sheets.sheet_content(ledger, candidate.path)
    rows = SampleSheet.from_json(stored).rows if stored else None
    return SampleSheet(candidate.path, rows, [content.problem])
