"""Nothing says when a file is complete, so each must stand still before it is read."""

from dataclasses import dataclass
from typing import NamedTuple

from ethanol_is.intake.scan import Listing, is_run_folder
from gc_exports import companions, trace_files
from gc_exports.file_names import has_vendor_name

_LOOKS_WHILE_SETTLING = 4
_ITSELF = ""  # stands for the directory: for what goes from it, and for its subfolders


class Settled(NamedTuple):
    listing: Listing
    moving: frozenset[str] = frozenset()  # the names in it that are not to be read yet


@dataclass
class _Waiting:
    listing: Listing
    changed_at: dict[str, float]
    looked_at: float


class Settling:
    """Goes by what it sees change, never by a file's own time, which may be years out."""

    def __init__(self, settle_s: float) -> None:
        self._settle_s = settle_s
        self._waiting: dict[str, _Waiting] = {}

    def __len__(self) -> int:
        return len(self._waiting)

    def __contains__(self, directory: str) -> bool:
        return directory in self._waiting

    def due(self, now: float) -> list[str]:
        """The directories to look at again."""
        before = now - self._settle_s / _LOOKS_WHILE_SETTLING
        return [name for name, each in self._waiting.items() if each.looked_at <= before]

    def drop(self, directory: str) -> None:
        self._waiting.pop(directory, None)

    def note(self, listing: Listing, now: float) -> Settled | None:
        """Returns the listing whenever something in it has newly come to rest."""
        directory, files = listing.directory, listing.files
        waiting = self._waiting.get(directory)
        before = waiting.listing.files if waiting else {}
        changed_at = waiting.changed_at if waiting else {}
        changed_at |= {name: now for name, state in files.items() if before.get(name) != state}
        if not waiting or _entries(waiting.listing) != _entries(listing):
            changed_at[_ITSELF] = now
        moving = {name: at for name, at in changed_at.items() if now - at < self._settle_s}
        if is_run_folder(directory) and any(_belongs_to_run(name, listing) for name in moving):
            moving = changed_at
        self._waiting[directory] = _Waiting(listing, moving, now)
        if not moving:
            self.drop(directory)
        return Settled(listing, frozenset(moving)) if len(moving) < len(changed_at) else None


def _entries(listing: Listing) -> set[str]:
    return {*listing.files, *listing.subdirectories}


def _belongs_to_run(name: str, listing: Listing) -> bool:
    """A run's exports, their tables and its traces are read together."""
    tables = companions("Report00.CSV", listing.files)
    return has_vendor_name(name) or name in tables or bool(trace_files([name]))
