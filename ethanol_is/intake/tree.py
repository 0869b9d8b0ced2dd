"""What was last seen under one root, kept as one number for each directory."""

import os
from collections.abc import Iterator, Set
from sys import intern

from ethanol_is.intake.scan import Listing, is_run_folder, list_directory, on_disk, unlistable
from gc_exports.errors import InputError


class Tree:
    def __init__(self, root: str, skipped: Set[str]) -> None:
        """`skipped` are the reports' folder and the other roots, after `os.path.normcase`."""
        self._root, self._skipped = root, skipped
        # By parent and name, since names recur. None: met, but not yet listed.
        self._prints: dict[str, dict[str, int | None]] = {"": {root: None}}
        self._targets = {root: os.path.realpath(on_disk(root))}
        self._taken = set(self._targets.values())
        self.folder_times: dict[str, int] = {}  # of all directories but the runs' own
        self.unlisted = [root]
        self.problems: dict[str, InputError] = {}
        self.size = 1
        self.losses = 0  # how many directories have gone

    def __contains__(self, directory: str) -> bool:
        parent, name = self._place(directory)
        return name in self._prints.get(parent, ())

    def __iter__(self) -> Iterator[str]:
        """The tree may change meanwhile."""
        for parent in list(self._prints):
            for name in list(self._prints.get(parent, ())):
                yield os.path.join(parent, name)

    def was_listed(self, directory: str) -> bool:
        parent, name = self._place(directory)
        return self._prints.get(parent, {}).get(name) is not None

    def has_new_entries(self, folder: str) -> bool:
        """By the folder's own time, which is quick, but blind to a file that is overwritten."""
        try:
            return os.stat(on_disk(folder)).st_mtime_ns != self.folder_times.get(folder)
        except OSError:
            return True

    def look(self, directory: str) -> tuple[Listing, bool] | None:
        """Its listing, and whether that has changed. None if it is gone or cannot be listed."""
        if directory not in self:
            return None
        parent, name = self._place(directory)
        try:
            if not is_run_folder(directory):
                self.folder_times[directory] = os.stat(on_disk(directory)).st_mtime_ns
            listing = list_directory(directory, self._root)
        except OSError as error:
            if isinstance(error, FileNotFoundError | NotADirectoryError) and parent:
                self._forget(directory)
            else:
                self.problems[directory] = unlistable(directory, error)
                self._prints[parent][name] = 0
            return None
        self.problems.pop(directory, None)
        self._note_children(listing)
        now = hash((frozenset(listing.files.items()), *listing.subdirectories))
        before, self._prints[parent][name] = self._prints[parent][name], now
        return listing, now != before

    def _note_children(self, listing: Listing) -> None:
        directory = listing.directory
        paths = {each.rpartition(os.sep)[2]: each for each in listing.subdirectories}
        for name in self._prints.get(directory, {}).keys() - paths.keys():
            self._forget(os.path.join(directory, name))
        for name, path in paths.items():
            if name not in self._prints.get(directory, ()) and self._admit(path):
                self._prints.setdefault(directory, {})[intern(name)] = None
                self.unlisted.append(path)
                self.size += 1

    def _admit(self, directory: str) -> bool:
        if os.path.normcase(directory) in self._skipped:
            return False
        if not is_run_folder(directory):  # a link can lead in a circle
            target = os.path.realpath(on_disk(directory))
            if target in self._taken:
                return False
            self._targets[directory] = directory if target == directory else target
            self._taken.add(self._targets[directory])
        return True

    def _forget(self, directory: str) -> None:
        for child in list(self._prints.get(directory, ())):
            self._forget(os.path.join(directory, child))
        parent, name = self._place(directory)
        del self._prints[parent][name]
        self._taken.discard(self._targets.pop(directory, ""))
        for table in (self._prints, self.folder_times, self.problems):
            table.pop(directory, None)
        self.size, self.losses = self.size - 1, self.losses + 1

    def _place(self, directory: str) -> tuple[str, str]:
        return ("", directory) if directory == self._root else os.path.split(directory)
