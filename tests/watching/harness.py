"""A real `watch` process on a simulated lab, and the ways to wait for it."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from ethanol_is import pipeline
from ethanol_is.config import load_settings
from ethanol_is.sample_exports.simulation import VODKA
from tests.lab import CONTROLS, day

QUICK = "[watch]\nsettle_s = 0.1\nrescan_s = 0.5\n"
_PATIENCE_S = 180


def eventually(condition, tell=lambda: ""):
    """The condition's first true value. The deadline only ends a test that has failed."""
    deadline = time.monotonic() + _PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, tell()
        time.sleep(0.05)
    return value


def routine(lab, number, sample="Vodka", **options):
    """A day's batch, with a sample sheet. Returns its folder."""
    folder = lab.inject(
        f"day {number}", day(number), [*CONTROLS, *[(sample, VODKA)] * 2], **options
    )
    lab.sheet(folder.name, f"sample,strength_pct\n{sample},40.0\n")
    return folder


def tables_in(out):
    tables = {}
    with suppress(OSError):  # a batch's folder may go while we look
        for path in out.glob("*/*/results.csv"):
            tables[path.parent.name] = path.read_text("utf-8")
    return tables


def reprocessed(lab):
    """What one pass over the lab's folders as they are now gives, on a ledger of its own."""
    with tempfile.TemporaryDirectory() as out:
        pipeline.reprocess(load_settings(lab.config, out=Path(out)))
        tables = tables_in(Path(out))
    assert tables
    return tables


def text_of(path):
    try:
        return path.read_text("utf-8")
    except OSError:
        return ""


class Watch:
    def __init__(self, lab):
        self.lab, self.process = lab, None
        self.output = lab.folder / "watch.out"

    def start(self, *arguments):
        with self.output.open("ab") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "ethanol_is", "watch", *map(str, arguments)],
                cwd=self.lab.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        return self

    def family(self):
        watcher = psutil.Process(self.process.pid)
        return [watcher, *watcher.children()]

    def kill(self):
        if self.process and self.process.poll() is None:
            for each in self.family():
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            self.process.wait()

    @property
    def heartbeat(self):
        with suppress(ValueError):
            beat = json.loads(text_of(self.lab.out / "ledger.sqlite3.watcher.json"))
            if beat["pid"] == self.process.pid:
                return beat
        return {"activity": None, "problems": []}

    @property
    def log(self):
        return text_of(self.lab.out / "logs" / "watch.log")

    @property
    def journal(self):
        return text_of(self.lab.out / "index.html")

    def status(self, *arguments):
        done = self.lab.command("status", "--json", *arguments)
        return done.returncode, json.loads(done.stdout)

    def until(self, condition):
        def checked():
            assert self.process.poll() is None, text_of(self.output)
            return condition()

        return eventually(checked, lambda: f"{self.heartbeat}\n{self.log[-3000:]}")

    def until_idle(self):
        self.until(lambda: self.heartbeat["activity"] == "idle")
        return self

    def until_results_are(self, tables):
        """And stay so, once the watcher has nothing more to do."""
        self.until(lambda: tables_in(self.lab.out) == tables)
        self.until_idle()
        assert tables_in(self.lab.out) == tables

    def until_as_reprocessed(self):
        self.until_results_are(reprocessed(self.lab))
