"""What the watcher costs: `python -m benchmarks.watching DIR [--old N] [--new N]`.

Writes a simulated archive in DIR unless one is there, and reports it with `reprocess`. Then it
starts `watch` with the default settings, and measures: the time from an export's last byte to its
three reports; all its processes when idle; and its growth over a stream of new runs.
The new runs stay in DIR.
"""

import argparse
import csv
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import psutil

from benchmarks.archive import RUNS_PER_BATCH, write_archive, write_batch
from ethanol_is.watching.heartbeat import read_heartbeat

PROGRAM = [sys.executable, "-m", "ethanol_is"]


class Watcher:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.process = psutil.Popen([*PROGRAM, "watch"], cwd=root, stdout=subprocess.DEVNULL)

    def wait_until(self, condition: Callable[[], object]) -> None:
        while not condition():
            if self.process.poll() is not None:
                raise SystemExit("The watcher has ended.")
            time.sleep(0.01)

    def wait_until_idle(self) -> None:
        def is_idle() -> bool:
            time.sleep(0.5)
            beat = read_heartbeat(self.root / "reports" / "ledger.sqlite3")
            is_ours = beat and beat.pid == self.process.pid
            return bool(beat and is_ours and beat.activity == "idle" and not self.workers)

        self.wait_until(is_idle)

    @property
    def workers(self) -> list[psutil.Process]:
        return list(self.process.children(recursive=True))

    @property
    def cpu_s(self) -> float:
        """With that of the workers that have left."""
        return float(sum(self.process.cpu_times()[:4]))

    @property
    def memory_mb(self) -> float:
        return float(sum(each.memory_info().rss for each in [self.process, *self.workers]) / 1e6)

    @property
    def holdings(self) -> str:
        handles = self.process.num_handles() if psutil.WINDOWS else self.process.num_fds()
        return f"{self.memory_mb:.1f} MB, {handles} handles, {self.process.num_threads()} threads"


def new_runs(root: Path, staging: Path) -> Iterator[tuple[Path, Path]]:
    """The archive's next runs: where each is ready, and where it belongs."""
    for batch in count(len(list(root.glob("DATA/*/*/*")))):
        runs = write_batch(staging, batch, RUNS_PER_BATCH)
        for run in runs:
            yield run, root / run.relative_to(staging)
        shutil.rmtree(runs[0].parent)


def deliver(run: Path, target: Path) -> None:
    """As the instrument does: the export last."""
    if not target.parent.exists():
        target.parent.mkdir(parents=True)
        shutil.copy(run.parent / "samples.csv", target.parent)
    shutil.copytree(run, target, ignore=shutil.ignore_patterns("*.xls"))
    shutil.copy(run / "REPORT01.xls", target)


def latency_s(watcher: Watcher, run: Path, target: Path) -> float:
    day, instrument = target.parent.name.split()[1], target.parts[-4]
    folder = watcher.root / "reports" / day[:4] / f"{day}_{instrument}_SPIRITS"

    def injections() -> int:
        if not (folder / "results.csv").exists():  # it is written last
            return 0
        rows = csv.DictReader((folder / "results.csv").read_text("utf-8").splitlines())
        return sum(int(row["injections"]) for row in rows if row["compound"] == "methanol")

    before = injections()
    deliver(run, target)
    started = time.perf_counter()
    watcher.wait_until(lambda: injections() > before)
    return time.perf_counter() - started


def measure(watcher: Watcher, staging: Path, timed: int, idle_s: float, new: int) -> None:
    started = time.perf_counter()
    watcher.wait_until_idle()
    print(f"start: {time.perf_counter() - started:.0f} s, {watcher.cpu_s:.1f} s of CPU", flush=True)

    runs, times, cpu_s = new_runs(watcher.root, staging), [], watcher.cpu_s
    for _ in range(timed):
        times.append(latency_s(watcher, *next(runs)))
        watcher.wait_until_idle()  # as between real runs, so each pays for a worker's start
    print(
        f"last byte to report: median {statistics.median(times):.2f} s, longest {max(times):.2f} s"
        f" of {timed}; {(watcher.cpu_s - cpu_s) / timed:.1f} s of CPU in all for each run",
        flush=True,
    )

    cpu_s, memory_mb = watcher.cpu_s, 0.0
    for _ in range(20):
        time.sleep(idle_s / 20)
        memory_mb = max(memory_mb, watcher.memory_mb)
    share = (watcher.cpu_s - cpu_s) / idle_s
    print(f"idle: {share:.2%} of a core, at most {memory_mb:.1f} MB", flush=True)

    for done in range(1, new + 1):
        deliver(*next(runs))
        if done % max(new // 5, 1) == 0:
            watcher.wait_until_idle()
            print(f"after {done} more runs: {watcher.holdings}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--old", type=int, default=30_000, help="runs in the archive")
    parser.add_argument("--timed", type=int, default=10, help="runs whose reports are timed")
    parser.add_argument("--idle-s", type=float, default=60)
    parser.add_argument("--new", type=int, default=5000, help="runs to measure growth over")
    options = parser.parse_args()
    root = options.root.absolute()
    if not (root / "ethanol-is.toml").exists():
        write_archive(root, options.old)
    subprocess.run([*PROGRAM, "reprocess"], cwd=root, check=True, stdout=subprocess.DEVNULL)
    watcher = Watcher(root)
    try:
        with tempfile.TemporaryDirectory() as staging:
            measure(watcher, Path(staging), options.timed, options.idle_s, options.new)
    finally:
        watcher.process.terminate()
        watcher.process.wait()


if __name__ == "__main__":
    main()
