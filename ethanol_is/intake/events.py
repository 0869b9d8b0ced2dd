"""The system's word that something changed under a root. It hurries things up, and no more."""

import logging
import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from watchdog import events
from watchdog.observers import Observer

from ethanol_is.intake.scan import as_text, on_disk
from gc_exports import may_be_export, trace_files

# Not a folder's own changes, nor openings: our looking causes those. Windows may still report
# the reading of a file as a change, which costs one needless look.
_KINDS: list[type[events.FileSystemEvent]] = [
    events.FileCreatedEvent,
    events.FileModifiedEvent,
    events.FileMovedEvent,
    events.FileDeletedEvent,
    events.DirCreatedEvent,
    events.DirMovedEvent,
    events.DirDeletedEvent,
]
_MOST_KEPT = 10_000
_log = logging.getLogger(__name__)


class Events(events.FileSystemEventHandler):
    def __init__(self, root: str, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._directories: deque[str] = deque(maxlen=_MOST_KEPT)
        self._observer = Observer()
        try:
            self._observer.schedule(self, on_disk(root), recursive=True, event_filter=_KINDS)
            self._observer.start()
        except OSError as error:
            _log.info("No events from %s (%s): scanning alone will do", root, error)
            self.close()

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        for path in filter(None, (event.src_path, event.dest_path)):
            directory, name = os.path.split(as_text(os.fsdecode(path)))
            if event.is_directory or may_be_export(name) or trace_files([name]):
                self._directories.append(directory)
                self._wake()

    def take(self) -> set[str]:
        """The directories in which something has changed since the last call."""
        return {self._directories.popleft() for _ in range(len(self._directories))}

    def close(self) -> None:
        with suppress(OSError):  # the folder may be gone, and its handle with it
            self._observer.stop()
