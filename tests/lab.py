"""A simulated lab on disk, for tests that go through the whole pipeline."""

import csv
import subprocess
import sys
from datetime import datetime

from ethanol_is import pipeline
from ethanol_is.config import load_settings
from ethanol_is.sample_exports.simulation import (
    PB_1,
    PB_2,
    PB_3,
    certificate_toml,
    inject_all,
    write_sequence,
)

CALIBRATION_DAY = datetime(2024, 3, 4, 9)
STANDARDS = [("PB-3", PB_3), ("PB-2", PB_2), ("PB-1", PB_1)] * 2
CONTROLS = [("PB-2", PB_2)] * 2


def day(number, hour=9):
    """A day of March 2024. The usual calibration is on the 4th."""
    return datetime(2024, 3, number, hour)


class Lab:
    def __init__(self, folder):
        self.folder, self.data, self.out = folder, folder / "DATA", folder / "reports"
        self.config = folder / "ethanol-is.toml"
        self.data.mkdir(parents=True)
        self.configure()

    def configure(self, extra="", certificate=None):
        """`extra` holds top-level keys first, then tables."""
        certificate = certificate_toml() if certificate is None else certificate
        text = f'data = ["DATA"]\nout = "reports"\n{extra}\n{certificate}'
        self.config.write_text(text, encoding="utf-8")

    @property
    def settings(self):
        return load_settings(self.config)

    def write(self, name, injections, **options):
        write_sequence(injections, self.data / name, **options)
        return self.data / name

    def inject(self, name, start, samples, **options):
        """`samples` are (name, mg/L AA) or (name, mg/L AA, strength)."""
        return self.write(name, inject_all(start, samples, **options))

    def calibrate(self, start=CALIBRATION_DAY, name="calibration", **options):
        return self.inject(name, start, STANDARDS, **options)

    def sheet(self, name, text):
        (self.data / name / "samples.csv").write_text(text, encoding="utf-8")

    def reprocess(self, **options):
        outcome = pipeline.reprocess(self.settings, **options)
        faults = [str(each) for each in outcome.overview.problems if "fault" in str(each)]
        assert not faults
        return outcome

    def command(self, *arguments):
        """As a user runs it, in a process of its own."""
        return subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "ethanol_is", *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )

    def rows(self, **wanted):
        """The rows of every results.csv that have the wanted cells."""
        rows = []
        for path in sorted(self.out.glob("*/*/results.csv")):
            with path.open(encoding="utf-8", newline="") as file:
                rows += csv.DictReader(file)
        return [row for row in rows if all(row[key] == value for key, value in wanted.items())]

    def row(self, sample, compound="methanol", **wanted):
        (row,) = self.rows(sample=sample, compound=compound, **wanted)
        return Row(row)

    def report(self, sample, name="report.html"):
        """The path of a file of the one batch that has this sample."""
        (batch,) = {row["batch"] for row in self.rows(sample=sample)}
        return self.out / batch[:4] / batch / name


class Row(dict):
    def number(self, column="ethanol_is_mg_l_aa"):
        return float(self[column]) if self[column] else None

    @property
    def flags(self):
        return set(self["flags"].split())
