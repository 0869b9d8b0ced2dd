"""Times `doctor`, `export`, `history` and `backup` at the size of ten years' work.

`python -m benchmarks.ledger_commands`. The demo's runs and results are repeated to that size.
"""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import sample_exports
from ethanol_is.analysis.result_row import ResultRow

RUNS, ROWS, RUNS_PER_FOLDER = 30_000, 200_000, 25
COMMANDS = [
    "doctor",
    "export table.csv",
    "export table.csv --russian-excel",
    "export table.xlsx",
    "history Vodka",
    "backup copy.sqlite3",
]


def cpu_seconds(command: str, folder: Path) -> float:
    before = os.times()
    arguments = [sys.executable, "-m", "ethanol_is", *command.split()]
    ran = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    if ran.stderr:
        sys.exit(ran.stderr)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def add_old_runs(data: Path) -> None:
    export = next(data.rglob("REPORT01.xls"))
    for number in range(RUNS):
        run = data / "old" / str(number // RUNS_PER_FOLDER) / f"{number}.D"
        run.mkdir(parents=True)
        os.link(export, run / export.name)
        os.utime(run, (number, number))


def add_old_results(path: Path) -> None:
    columns = ", ".join(["current, withdrawn, revision, reported_at, cause", *ResultRow._fields])
    moved = columns.replace("batch,", "batch || :n,").replace("sample,", "sample || :n,")
    moved = moved.replace(
        "injected_at", "strftime('%Y-%m-%dT%H:%M:%S', injected_at, -:n || ' day')"
    )
    with closing(sqlite3.connect(path)) as ledger, ledger:
        (count,) = ledger.execute("SELECT count(*) FROM results").fetchone()
        ledger.executemany(
            f"INSERT INTO results ({columns}, behind) "
            f"SELECT {moved}, behind FROM results WHERE id <= {count}",
            ({"n": number} for number in range(1, ROWS // count + 1)),
        )


def main() -> None:
    demo = Path(sample_exports.__file__).parent
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(demo / "DATA", folder / "DATA")
        settings = (demo / "ethanol-is.toml").read_text("utf-8")
        (folder / "ethanol-is.toml").write_text(f'out = "out"\n{settings}', "utf-8")
        cpu_seconds("reprocess", folder)
        add_old_runs(folder / "DATA")
        add_old_results(folder / "out" / "ledger.sqlite3")
        print(f"{RUNS} runs, {ROWS} results; seconds of CPU")
        for command in COMMANDS:
            print(f"{cpu_seconds(command, folder):6.1f}  {command}")


if __name__ == "__main__":
    main()
