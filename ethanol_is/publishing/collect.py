"""Brings the ledger up to date with what the data folders hold."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from ethanol_is.intake.reading import Candidate, Content, candidates_in, read_candidate
from ethanol_is.intake.scan import FileState, Listing, as_text, on_disk, state_of
from ethanol_is.ledger import files, readings, sheets
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing.digests import digest_of_code
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SampleSheet

_FILES_IN_A_TASK = 32
_CENTRAL = ""  # the directory under which the central sample sheet is filed


def find_changes(ledger: Ledger, listing: Listing, settings: Settings) -> list[Candidate]:
    """Notes what is gone from a directory, and returns what must be read."""
    known = files.files_in(ledger, listing.directory)
    if not known and not listing.files:
        return []
    central = as_text(str(settings.sample_sheet))
    options = settings.folder_rule(listing.directory).read_options
    changed = []
    for candidate in candidates_in(listing, options, digest_of_code("gc_exports")):
        record = known.pop(candidate.path, None)
        if candidate.path == central:
            continue
        if record is None or record.stamp != candidate.stamp:
            changed.append(candidate)
        elif record != _record(candidate):
            files.note_file(ledger, _record(candidate))
    for record in known.values():
        if record.present:
            files.note_file(ledger, record._replace(present=False))
            # A sheet that goes alone is taken back; one that goes with its runs stays true.
            if listing.files or listing.subdirectories:
                sheets.forget_sheet(ledger, record.path)
    return changed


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
        readings.store_readings(ledger, candidate.path, candidate.file_time_ns, found)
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
