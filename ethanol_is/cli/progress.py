"""Progress bars, on a terminal only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ethanol_is.cli.output import warn, wording
from ethanol_is.pipeline import Progress
from gc_exports.messages import Message

if TYPE_CHECKING:
    import rich.progress


class _Quiet(Progress):
    def waiting_for_ledger(self) -> None:
        warn(Message("Another ethanol-is is writing to the ledger. Waiting for it."))


class _Bars(_Quiet):
    def __init__(self, bars: "rich.progress.Progress") -> None:
        self._bars = bars
        self._files, self._batches = (
            bars.add_task(wording().say(title), visible=False)
            for title in (Message("Reading files"), Message("Writing reports"))
        )

    def reading(self, done: int, total: int) -> None:
        self._bars.update(self._files, completed=done, total=total, visible=True)

    def reporting(self, done: int, total: int) -> None:
        self._bars.update(self._batches, completed=done, total=total, visible=True)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield _Quiet()
        return
    import rich.console
    import rich.progress

    columns = (*rich.progress.Progress.get_default_columns(), rich.progress.MofNCompleteColumn())
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(*columns, console=console, transient=True) as bars:
        yield _Bars(bars)
