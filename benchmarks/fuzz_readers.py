"""Cuts, zeroes and mutates exports of every format, and sees what the readers make of them.

    python -m benchmarks.fuzz_readers [--rounds N] [--seed N] [FOLDER_OF_REAL_EXPORTS]

Only our own errors may come out, within the caps on time and memory. A cut or zeroed file must be
refused or read rightly. A changed byte cannot always be noticed, as the formats have no checksum:
those cases are counted. The caps need Linux.
"""

import argparse
import random
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from gc_exports import companions, read_export, read_trace
from gc_exports.errors import ExportError, NotAnExportError
from gc_exports.records import Export
from sample_exports import simulation as lab

SECONDS = 10
MEMORY_BYTES = 2 * 2**30
SECTOR_BYTES = 512


def cut(data: bytes, dice: random.Random) -> bytes:
    return data[: dice.randrange(len(data))]


def cut_at_a_line(data: bytes, dice: random.Random) -> bytes:
    kept = cut(data, dice)
    end = kept.rfind(b"\n") + 1
    return data[: end + (data[end : end + 1] == b"\0")]


def zeroed(data: bytes, dice: random.Random) -> bytes:
    start = dice.randrange(0, len(data), SECTOR_BYTES)
    lost = data[start : start + SECTOR_BYTES * dice.choice((1, 1, 8))]
    return data[:start] + bytes(len(lost)) + data[start + len(lost) :]


def mutated(data: bytes, dice: random.Random) -> bytes:
    changed = bytearray(data)
    for _ in range(dice.choice((1, 1, 3, 20))):
        at = dice.randrange(min(len(data), dice.choice((2000, len(data)))))
        choices = changed[at] ^ 1 << dice.randrange(8), 0xFF, dice.choice(b'09-e.,;"\n\t[:')
        changed[at] = dice.choice(choices)
    return bytes(changed)


Damage = Callable[[bytes, random.Random], bytes]
DAMAGES: list[Damage] = [cut, cut_at_a_line, zeroed, mutated]


def simulated_exports(folder: Path) -> Iterator[Path]:
    """One of each format, each in a folder of its own."""
    start, samples = datetime(2024, 3, 14, 9), [("Whisky", lab.WHISKY), ("Vodka", lab.VODKA)]
    runs = lab.inject_all(start, samples, sequence=r"C:\Day\Day.S", unknown_areas={9.5: 3.0})
    (russian,) = lab.inject_all(start, samples[:1], names="ru", signal="ПИД-1")
    _, trace = lab.with_trace(runs[0], step_s=0.5)
    for write in (lab.write_xls, lab.write_result_xml, lab.write_csv_set, lab.write_report_txt):
        yield write(runs[0], folder / f"{write.__name__}.D")
    yield lab.write_chromatec_csv(russian, folder / "csv" / "run.csv")
    yield lab.write_chromatec_xlsx(russian, folder / "xlsx" / "run.xlsx")
    yield lab.write_chromatec_pdf(russian, folder / "pdf" / "run.pdf", rows_per_page=7)
    yield lab.write_shimadzu(runs, folder / "shimadzu" / "runs.txt")
    yield lab.write_andi(runs[0], folder / "andi" / "run.cdf", trace)
    yield lab.write_plain_table(runs, folder / "table" / "areas.csv")


def outcomes(path: Path, damage: Damage, rounds: int, seed: int) -> Iterator[str]:
    """Damages the export in place, one of its files at a time, and then restores it."""
    whole = read_export(path)
    names = [path.name, *companions(path.name, (file.name for file in path.parent.iterdir()))]
    for number in range(rounds):
        dice = random.Random(f"{seed} {number}")
        victim = path.with_name(dice.choice(names))
        data = victim.read_bytes()
        victim.write_bytes(damage(data, dice))
        try:
            yield _outcome(path, whole)
        finally:
            victim.write_bytes(data)


def is_allowed(outcome: str, damage: Damage, format_name: str) -> bool:
    """A plain table has no end mark, so nothing shows that it was cut."""
    is_unprovable = damage is mutated or (format_name == "table" and damage is not zeroed)
    return outcome in ("refused", "right", "part") or is_unprovable


def _outcome(path: Path, whole: Export) -> str:
    try:
        export = read_export(path)
    except (ExportError, NotAnExportError):
        return "refused"
    for found in export.injections[0].signals[:1]:
        assert all(0 < peak.area < float("inf") for peak in found.peaks)
        with suppress(ExportError):
            read_trace(path, 0, found.name)
    got, wanted = _substance(export), _substance(whole)
    if got == wanted:
        return "right"
    return "part" if set(got) <= set(wanted) else "wrong"


def _substance(export: Export) -> list[tuple[object, ...]]:
    """For each signal, all that a result is made of."""
    return [
        (run.sample, run.injected_at, *((p.name, p.time_min, p.area) for p in found.peaks))
        for run in export.injections
        for found in run.signals
    ]


def _real_exports(root: Path, scratch: Path) -> Iterator[Path]:
    for path in sorted(shutil.copytree(root, scratch / "real").rglob("*")):
        with suppress(NotAnExportError):
            read_export(path)
            path.parent.chmod(0o755)
            for file in path.parent.iterdir():
                file.chmod(0o644)
            yield path


def main() -> int:
    import resource

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, nargs="?")
    parser.add_argument("--rounds", type=int, default=200, help="for each file and kind of damage")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    total: Counter[str] = Counter()
    slowest_s, failures = 0.0, 0
    with tempfile.TemporaryDirectory() as scratch:
        paths = list(simulated_exports(Path(scratch)))
        paths += _real_exports(arguments.real, Path(scratch)) if arguments.real else []
        for path in paths:
            name = read_export(path).format
            for damage in DAMAGES:
                counts: Counter[str] = Counter()
                started = time.process_time()
                signal.alarm(SECONDS)  # ends the process, as no reader can catch it
                for outcome in outcomes(path, damage, arguments.rounds, arguments.seed):
                    signal.alarm(SECONDS)
                    slowest_s = max(slowest_s, time.process_time() - started)
                    started = time.process_time()
                    counts[outcome] += 1
                signal.alarm(0)
                total += counts
                failed = sum(n for key, n in counts.items() if not is_allowed(key, damage, name))
                failures += failed
                note = "MISREAD" if failed else ""
                print(f"{name:16}{path.name[:24]:26}{damage.__name__:14}{dict(counts)} {note}")
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{total.total()} files: {dict(total)}; {failures} cut or zeroed ones misread")
    print(f"slowest {slowest_s:.2f} s, peak memory {peak_mb:.0f} MB")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
