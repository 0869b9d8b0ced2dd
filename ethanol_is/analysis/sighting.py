"""The header of an injection in one file: all that is needed to plan batches."""

import os
from datetime import datetime
from typing import NamedTuple


class Sighting(NamedTuple):
    """One injection, as one file told of it."""

    reading: str  # a digest of what was read; the same for copies
    format: str
    sample: str | None
    injected_at: datetime | None
    has_time_of_day: bool
    instrument: str | None
    sequence: str | None
    path: str
    folder: str  # that holds the run: the file's own, or the parent of its `.D`
    root: str
    file_time_ns: int
    trace_stamp: str  # changes with the traces beside the file; empty if there are none
    present: bool

    @property
    def in_run_folder(self) -> bool:
        return os.path.dirname(self.path) != self.folder
