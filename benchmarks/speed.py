"""Times `reprocess` against the baseline, side by side: `python -m benchmarks.speed DIR`.

Archives are written into DIR once and kept. Each time is the median of several runs, taken in
turn so that a slow minute of the machine falls on both sides.
"""

import argparse
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil

from benchmarks.archive import RUNS_PER_BATCH, write_archive, write_batch

OURS = [sys.executable, "-m", "ethanol_is"]
BASELINE = [sys.executable, "-m", "benchmarks.baseline"]
Command = Sequence[str | Path]


def seconds(command: Command, check: bool = True) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=check, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def peak_megabytes(command: Command) -> float:
    """The resident memory of all its processes together. Sampling costs time, so none is taken."""
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.1)
    return peak / 1e6


class Archive:
    def __init__(self, folder: Path, runs: int, traces: bool = False) -> None:
        self.root, self.runs = folder / f"{runs}{'-traces' * traces}", runs
        self.settings, self.out = self.root / "ethanol-is.toml", self.root / "reports"
        if not self.settings.exists():
            write_archive(self.root, runs, traces=traces)
        self.reprocess: Command = [*OURS, "reprocess", "--config", self.settings]

    def forget(self) -> None:
        shutil.rmtree(self.out, ignore_errors=True)

    def cold(self, *options: str) -> float:
        self.forget()
        return seconds([*self.reprocess, *options])

    def baseline(self, *options: str) -> float:
        return seconds([*BASELINE, self.settings, self.root / "baseline", *options])

    def written(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in self.out.glob("*/*/*")}


def in_turn(repeats: int, jobs: dict[str, Callable[[], float]]) -> dict[str, float]:
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(repeats)]
    medians = {name: median(each[name] for each in rounds) for name in jobs}
    for name, value in medians.items():
        print(f"{name}: {value:.2f} s ({', '.join(f'{each[name]:.2f}' for each in rounds)})")
    return medians


def measure_usual(archive: Archive, repeats: int) -> float:
    found = in_turn(
        repeats,
        {
            "baseline": archive.baseline,
            "baseline, every sheet": lambda: archive.baseline("--every-sheet"),
            "cold, one process": lambda: archive.cold("--jobs", "1"),
            "cold": archive.cold,
            "unchanged": lambda: seconds(archive.reprocess),
        },
    )
    for slow in ("baseline", "baseline, every sheet"):
        print(f"{slow} / cold: {found[slow] / found['cold']:.1f}")
    print(f"cold / unchanged: {found['cold'] / found['unchanged']:.1f}")

    before = archive.written()
    (run,) = write_batch(archive.root, archive.runs // RUNS_PER_BATCH, 1)
    taken = seconds(archive.reprocess)
    rewritten = [path for path, stamp in archive.written().items() if before.get(path) != stamp]
    print(f"one new run: {taken:.2f} s, {len(rewritten)} report files written")
    shutil.rmtree(run.parent)
    return found["cold"]


def measure_commands(archive: Archive) -> None:
    export = next(archive.root.rglob("REPORT01.xls"))
    in_turn(
        7,
        {
            "--help": lambda: seconds([*OURS, "--help"]),
            "inspect": lambda: seconds([*OURS, "inspect", export]),
            "status": lambda: seconds([*OURS, "status", "--config", archive.settings], False),
        },
    )


def measure_large(archive: Archive, usual_cold_s: float) -> None:
    cold_s = archive.cold()
    print(f"{archive.runs} runs: {cold_s:.1f} s, {cold_s / usual_cold_s:.1f} times the usual")
    print(f"unchanged: {seconds(archive.reprocess):.1f} s")
    measure_commands(archive)
    archive.forget()
    print(f"memory: {peak_megabytes(archive.reprocess):.0f} MB")

    archive.forget()
    process = subprocess.Popen(archive.reprocess, stdout=subprocess.DEVNULL)
    time.sleep(0.6 * cold_s)
    process.send_signal(signal.SIGINT)
    process.wait()
    print(f"Ctrl+C after {0.6 * cold_s:.0f} s, then the rest: {seconds(archive.reprocess):.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--large", action="store_true", help="also ten times as many runs")
    parser.add_argument("--traces", action="store_true", help="also with a trace beside each run")
    arguments = parser.parse_args()
    usual = Archive(arguments.folder, arguments.runs)
    usual_s = measure_usual(usual, arguments.repeats)
    measure_commands(usual)
    if arguments.large:
        measure_large(Archive(arguments.folder, 10 * arguments.runs), usual_s)
    if arguments.traces:
        traced = Archive(arguments.folder, arguments.runs, traces=True)
        in_turn(1, {"with traces": traced.cold, "unchanged": lambda: seconds(traced.reprocess)})
