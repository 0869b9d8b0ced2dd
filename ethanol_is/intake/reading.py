"""Which files of a listing need reading, and the reading itself, which any process can do."""

import hashlib
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ethanol_is.intake.scan import FileState, Listing, data_root, is_run_folder, on_disk, state_of
from ethanol_is.settings.sample_sheet import SHEET_NAMES, SampleSheet, read_sample_sheet
from gc_exports import companions, may_be_export, read_export, trace_files
from gc_exports.errors import InputError, NotAnExportError, UnavailableError
from gc_exports.messages import Message
from gc_exports.records import Export, ReadOptions

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


class Candidate(NamedTuple):
    path: str
    directory: str
    folder: str  # that holds the run
    root: str
    stamp: str  # of all that its reading depends on
    trace_stamp: str
    file_time_ns: int
    is_sheet: bool
    options: ReadOptions
    companions: list[str]  # the paths of the files that are read with it


class Content(NamedTuple):
    """All None for a foreign file."""

    export: Export | None = None
    sheet: SampleSheet | None = None
    problem: Message | None = None
    try_again: bool = False
    size: int = 0  # with its companions


def candidates_in(listing: Listing, options: ReadOptions, readers: str) -> Iterator[Candidate]:
    """`readers` changes with the readers' code, so that a mended one reads everything again."""
    directory, files = listing.directory, listing.files
    in_run = is_run_folder(directory)
    folder = os.path.dirname(directory) if in_run else directory
    traces = trace_stamp(listing)
    how = f"{readers} {options.date_order} {options.decimal_mark} {options.encoding}"
    root = data_root(listing)
    for name in sorted(filter(may_be_export, files)):
        others = companions(name, files)
        states = [files[each] for each in (name, *others)]
        yield Candidate(
            os.path.join(directory, name),
            directory,
            folder,
            root,
            " ".join([how, *(str(number) for state in states for number in state)]),
            traces,
            max(state.modified_ns for state in states),
            name.lower() in SHEET_NAMES and not in_run,
            options,
            [os.path.join(directory, each) for each in others],
        )


def trace_stamp(listing: Listing) -> str:
    return "".join(f"{name} {listing.files[name][:2]}" for name in trace_files(listing.files))


def read_candidate(candidate: Candidate) -> Content:
    before = _states(candidate)
    content = _read(candidate)
    if _states(candidate) != before:
        message = Message("The file is still being written. The next pass reads it.")
        return Content(problem=message, try_again=True) if content != Content() else content
    return content._replace(size=sum(state.size for state in before))


def begins_with(candidate: Candidate, size: int, sha256: str) -> bool:
    """Whether the file has only grown since it had this size and hash."""
    try:
        data = b"".join(path.read_bytes() for path in _paths(candidate))
    except OSError:
        return False
    return size < len(data) and hashlib.sha256(data[:size]).hexdigest() == sha256


def _paths(candidate: Candidate) -> list[Path]:
    return [Path(on_disk(each)) for each in (candidate.path, *candidate.companions)]


def _states(candidate: Candidate) -> list[FileState]:
    try:
        return [state_of(path.stat()) for path in _paths(candidate)]
    except OSError:
        return []


def _read(candidate: Candidate) -> Content:
    path = Path(on_disk(candidate.path))
    try:
        # A table of areas may well be called samples.csv.
        try:
            return Content(export=read_export(path, candidate.options))
        except NotAnExportError:
            if not candidate.is_sheet:
                return Content()
        return Content(sheet=read_sample_sheet(path, candidate.options))
    except InputError as error:
        return Content(problem=error.message, try_again=isinstance(error, UnavailableError))
    except Exception as error:  # a fault of ours in one file must not stop the others
        _log.exception("The file %s could not be read", path)
        message = Message(
            "The file could not be read, through a fault in the program ({cause}). "
            "Please send it to the developers.",
            cause=repr(error),
        )
        return Content(problem=message)
