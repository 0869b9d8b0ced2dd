"""Notices edits to a few files, once they have stood still from one look to the next."""

import os
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from ethanol_is.intake.scan import FileState, state_of

_MOST_IN_A_FOLDER = 200


class Edits:
    def __init__(self, places: Iterable[Path | None]) -> None:
        """A folder stands for the files in it."""
        self._places = list(filter(None, places))
        self._accepted = self._last = self._states()

    def follow(self, places: Iterable[Path]) -> None:
        """These too, without forgetting an edit that is under way."""
        added = Edits(each for each in places if each not in self._places)
        self._places += added._places
        self._accepted, self._last = self._accepted | added._last, self._last | added._last

    def take(self) -> bool:
        before, self._last = self._last, self._states()
        if self._last != before or self._last == self._accepted:
            return False
        self._accepted = self._last
        return True

    def _states(self) -> dict[Path, FileState]:
        states = {}
        for place in self._places:
            for path in _files_of(place):
                try:
                    states[path] = state_of(path.stat())
                except OSError:
                    continue
        return states


def _files_of(place: Path) -> list[Path]:
    if not os.path.isdir(place):
        return [place]
    found = (Path(folder, name) for folder, _, names in os.walk(place) for name in names)
    return list(islice(found, _MOST_IN_A_FOLDER))
