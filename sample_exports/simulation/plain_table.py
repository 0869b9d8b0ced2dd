"""The plain table that a lab can make from any data system."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from gc_exports.records import Injection

from .common import write_file


def write_plain_table(injections: Iterable[Injection], path: Path) -> Path:
    """A CSV with a row for each peak of each run's first signal."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["sample", "injected_at", "compound", "area"])
    for run in injections:
        table.writerows([run.sample, run.injected_at, p.name, p.area] for p in run.signals[0].peaks)
    return write_file(path, text.getvalue().encode())
