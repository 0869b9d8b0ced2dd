"""Which files of a listing need reading, and the reading itself, which any process can do."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ethanol_is.intake.scan import Listing, data_root, is_run_folder, on_disk
from ethanol_is.settings.sample_sheet import SHEET_NAMES, SampleSheet, read_sample_sheet
from gc_exports import companions, may_be_export, read_export, trace_files
from gc_exports.errors import InputError, NotAnExportError, UnavailableError
from gc_exports.messages import Message
from gc_exports.records import Export, ReadOptions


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


class Content(NamedTuple):
    """All None for a foreign file."""

    export: Export | None = None
    sheet: SampleSheet | None = None
    problem: Message | None = None
    try_again: bool = False


def candidates_in(listing: Listing, options: ReadOptions, readers: str) -> Iterator[Candidate]:
    """`readers` changes with the readers' code, so that a mended one reads everything again."""
    directory, files = listing.directory, listing.files
    in_run = is_run_folder(directory)
    folder = os.path.dirname(directory) if in_run else directory
    traces = "".join(f"{name} {files[name][:2]}" for name in trace_files(files))
    how = f"{readers} {options.date_order} {options.decimal_mark} {options.encoding}"
    root = data_root(listing)
    for name in sorted(filter(may_be_export, files)):
        states = [files[each] for each in (name, *companions(name, files))]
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
        )


def read_candidate(candidate: Candidate) -> Content:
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
