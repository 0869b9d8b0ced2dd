"""Spreads work over processes, started afresh as on Windows, and only when it is worth it."""

import gc
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import chain, islice
from multiprocessing import get_context, parent_process
from typing import Self, TypeVar

_Task = TypeVar("_Task")
_Done = TypeVar("_Done")

# Starting a process costs as much as this many tasks.
_WORTH_A_POOL = 6
_MOST_BY_DEFAULT = 3  # each holds about 70 MB
_MOST_ON_WINDOWS = 61


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


def collect_garbage_seldom() -> None:
    """A report is thousands of small objects without cycles; searching them took a sixth of it."""
    gc.set_threshold(100_000)


class Workers:
    def __init__(self, jobs: int = 1) -> None:
        self._jobs = min(jobs, _MOST_ON_WINDOWS)
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(
        self, work: Callable[[_Task], _Done], tasks: Iterable[_Task]
    ) -> Iterator[tuple[_Task, _Done]]:
        """In order, and never far ahead, so that memory does not grow with the archive."""
        tasks = iter(tasks)
        first = list(islice(tasks, _WORTH_A_POOL))
        if self._jobs == 1 or (len(first) < _WORTH_A_POOL and not self._pool):
            yield from ((task, work(task)) for task in chain(first, tasks))
            return
        self._pool = self._pool or ProcessPoolExecutor(
            self._jobs, get_context("spawn"), _serve_parent
        )
        running: deque[tuple[_Task, Future[_Done]]] = deque()
        for task in chain(first, tasks):
            running.append((task, self._pool.submit(work, task)))
            if len(running) > 3 * self._jobs:
                oldest, future = running.popleft()
                yield oldest, future.result()
        yield from ((task, future.result()) for task, future in running)


def _serve_parent() -> None:
    """Ctrl+C is for the parent to handle; and if it is killed, its workers go too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_garbage_seldom()

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
