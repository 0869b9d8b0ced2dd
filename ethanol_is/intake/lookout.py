"""Keeps an eye on one root: on recent folders all the time, on old ones seldom."""

import heapq
import logging
import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Set
from itertools import islice
from math import inf

from ethanol_is.intake.events import Events
from ethanol_is.intake.scan import Listing, is_run_folder, on_disk
from ethanol_is.intake.settling import Settled, Settling
from ethanol_is.intake.tree import Tree
from ethanol_is.settings.sections import WatchSettings
from gc_exports.errors import InputError
from gc_exports.messages import Message

GLANCE_S = 0.3
_LISTED_AT_A_GLANCE = 4
_FOLDERS_AT_A_GLANCE = 40
_RECENT_RUNS, _RECENT_FOLDERS = 60, 20
_OLD_IN_A_RESCAN = 200
_SLICE_S = 0.1
_LARGE, _REST_PER_ENTRY_S = 200, 0.003
# More than this at once is an archive being copied in, which must not hold up a new run.
_MOST_SETTLING = 1000
# Linux needs a watch, and memory, for every directory; Windows needs one handle for all.
_MOST_WITH_EVENTS = 2000 if sys.platform == "linux" else inf
_log = logging.getLogger(__name__)


class Lookout:
    """Call `step` often. What it finds is handed to `on_new` and `on_old`."""

    def __init__(
        self,
        root: str,
        skipped: Set[str],
        settings: WatchSettings,
        on_new: Callable[[Settled], None],
        on_old: Callable[[str, int], None],
        wake: Callable[[], None],
    ) -> None:
        """`on_old` gets what was there before we looked: a directory, and when it was written."""
        self.root, self._skipped, self._settings = root, skipped, settings
        self._on_new, self._on_old, self._wake = on_new, on_old, wake
        self._events: Events | None = None
        self._identity: tuple[int, int] | None = None
        self._next_glance = 0.0
        self.is_missing = False
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.close()
        self._tree = Tree(self.root, self._skipped)
        self._settling = Settling(self._settings.settle_s)
        self._since_ns = time.time_ns()
        self._is_surveyed = False
        self._recent: dict[str, int] = {}  # when each last changed
        self._near: list[str] = []  # the folders where a new run or sequence is likely
        self._resting_until: dict[str, float] = {}
        self._routine: deque[str] = deque()
        self._sweep: Iterator[str] = iter(())
        self._next_rescan = 0.0

    def close(self) -> None:
        if self._events:
            self._events.close()
        self._events = None

    @property
    def is_surveying(self) -> bool:
        return not (self._is_surveyed or self.is_missing)

    @property
    def is_busy(self) -> bool:
        return not self.is_missing and bool(self._tree.unlisted or self._routine)

    @property
    def is_settling(self) -> bool:
        return len(self._settling) > 0

    @property
    def problems(self) -> list[InputError]:
        if not self.is_missing:
            return list(self._tree.problems.values())
        message = Message(
            "The data folder is missing or cannot be reached. Its results stay, and watching goes "
            "on when it is back. Check the network, and the folder's name in the settings."
        )
        return [InputError(message, self.root)]

    def take_losses(self) -> int:
        """How many directories have gone since the last call."""
        losses, self._tree.losses = self._tree.losses, 0
        return losses

    def step(self) -> None:
        started = time.monotonic()
        if started >= self._next_glance:
            self._check_root()
            self._glance()
            # A share that is slow or down is asked less often.
            spent_s = time.monotonic() - started
            self._next_glance = started + max(GLANCE_S, min(10 * spent_s, 5 + 3 * spent_s))
        if self.is_missing:
            return
        for directory in self._events.take() if self._events else ():
            self._follow(directory)
        for directory in self._settling.due(started):
            self._look(directory)
        if self._is_surveyed and started >= self._next_rescan and not self._routine:
            self._rescan()
        self._work_until(time.monotonic() + _SLICE_S)
        self._listen()

    def settled_listing(self, directory: str) -> Settled | None:
        """None if it is not as it was, in which case it comes to `on_new` in its time."""
        listing = None if self.is_missing else self._look(directory)
        return Settled(listing) if listing and directory not in self._settling else None

    def _check_root(self) -> None:
        try:
            status = os.stat(on_disk(self.root))
            identity = status.st_dev, status.st_ino
        except OSError:
            identity = None
        if identity != self._identity:
            self.close()  # the observer of a folder that was replaced stays deaf
        if identity is None and not self.is_missing:
            self._start_afresh()
        self._identity, self.is_missing = identity, identity is None

    def _listen(self) -> None:
        if self._tree.size > _MOST_WITH_EVENTS:
            self.close()
        elif not self._events and (self._is_surveyed or inf == _MOST_WITH_EVENTS):
            self._events = Events(self.root, self._wake)

    def _glance(self) -> None:
        for folder in filter(self._tree.has_new_entries, self._near):
            self._look(folder)
        if self._is_surveyed:
            for directory in list(islice(reversed(self._recent), _LISTED_AT_A_GLANCE)):
                self._look_again(directory)

    def _rescan(self) -> None:
        self._next_rescan = time.monotonic() + self._settings.rescan_s
        self._rank()
        changed = filter(self._tree.has_new_entries, list(self._tree.folder_times))
        self._tree.unlisted.extend(changed)
        old = list(islice(self._sweep, _OLD_IN_A_RESCAN))
        if len(old) < _OLD_IN_A_RESCAN:
            self._sweep = iter(self._tree)
        self._routine.extend(dict.fromkeys([*reversed(self._recent), *self._tree.problems, *old]))

    def _rank(self) -> None:
        """Keeps the recent directories few, and the latest last."""
        ranked = sorted((at, each) for each, at in self._recent.items() if each in self._tree)
        runs = [each for each in ranked if is_run_folder(each[1])][-_RECENT_RUNS:]
        folders = [each for each in ranked if not is_run_folder(each[1])][-_RECENT_FOLDERS:]
        self._recent = {directory: at for at, directory in sorted(runs + folders)}
        times = self._tree.folder_times
        parents = {os.path.dirname(folder) for folder in times} & times.keys()
        latest = heapq.nlargest(_FOLDERS_AT_A_GLANCE, parents, key=times.__getitem__)
        self._near = list({self.root, *latest, *(folder for _, folder in folders)} & times.keys())

    def _work_until(self, deadline: float) -> None:
        unlisted = self._tree.unlisted
        while (unlisted or self._routine) and time.monotonic() < deadline:
            if unlisted:
                self._look(unlisted.pop(), may_be_old=not self._is_surveyed)
            else:
                self._look_again(self._routine.popleft())
        if not (unlisted or self._is_surveyed):
            self._is_surveyed = True
            _log.info(Message("Watching {folder}", folder=self.root))
            self._rescan()

    def _follow(self, directory: str) -> None:
        """An event may tell of a directory before any tells of its parents."""
        if directory not in self._tree:
            is_skipped = os.path.normcase(directory) in self._skipped
            if is_skipped or len(directory) <= len(self.root):
                return
            self._follow(os.path.dirname(directory))
        self._look(directory)

    def _look_again(self, directory: str) -> None:
        """With no sign of a change, a directory of thousands of files is listed less often."""
        now = time.monotonic()
        if now >= self._resting_until.get(directory, now) and (listing := self._look(directory)):
            entries = len(listing.files) + len(listing.subdirectories)
            if entries > _LARGE:
                self._resting_until[directory] = now + entries * _REST_PER_ENTRY_S

    def _look(self, directory: str, may_be_old: bool = False) -> Listing | None:
        may_be_old = may_be_old and not self._tree.was_listed(directory)
        if not (found := self._tree.look(directory)):
            self._settling.drop(directory)
            return None
        listing, has_changed = found
        if may_be_old and (written_ns := self._written_before_us(listing)) is not None:
            self._note_recent(directory, written_ns)
            self._on_old(directory, written_ns)
        elif has_changed or directory in self._settling:
            self._settle(listing, has_changed)
        return listing

    def _settle(self, listing: Listing, has_changed: bool) -> None:
        directory = listing.directory
        if has_changed:
            self._note_recent(directory, time.time_ns())
            if not is_run_folder(directory) and directory not in self._near:
                self._near = [*self._near[-2 * _FOLDERS_AT_A_GLANCE :], directory]
        if len(self._settling) >= _MOST_SETTLING and directory not in self._settling:
            self._on_old(directory, time.time_ns())
        elif settled := self._settling.note(listing, time.monotonic()):
            self._on_new(settled)

    def _note_recent(self, directory: str, at_ns: int) -> None:
        self._recent.pop(directory, None)
        self._recent[directory] = at_ns
        if len(self._recent) > 20 * _RECENT_RUNS:
            self._rank()

    def _written_before_us(self, listing: Listing) -> int | None:
        """None if it was written since we began. Times only set the order of the work."""
        times = [state.modified_ns for state in listing.files.values()]
        try:
            written_ns = max(times) if times else os.stat(on_disk(listing.directory)).st_mtime_ns
        except OSError:
            return None
        is_new = self._since_ns <= written_ns <= time.time_ns()
        return None if is_new else min(written_ns, self._since_ns)
