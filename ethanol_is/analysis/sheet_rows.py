"""Which rows of which sample sheet are about a sample, and which runs they exclude."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.analysis.runs import Run
from ethanol_is.settings.certificates import solution_key
from ethanol_is.settings.sample_sheet import SampleSheet, SheetRow
from gc_exports.messages import Message
from gc_exports.tolerant.text import fold

_YES = {fold(word) for word in ("yes", "y", "true", "all", "x", "да", "истина", "все")}
_NO = {fold(word) for word in ("no", "n", "false", "0", "нет", "ложь")}


@dataclass(frozen=True)
class Sheets:
    """The sheets that bear on one batch, with only the rows that do."""

    beside: dict[str, list[SampleSheet]]  # by the folder that holds the runs
    central: list[SampleSheet]

    def covering(self, runs: Sequence[Run]) -> list[list[SampleSheet]]:
        """In their order of precedence."""
        folders = sorted({folder for run in runs for folder in run.folders})
        return [[s for folder in folders for s in self.beside.get(folder, ())], self.central]


def rows_about(batch: PlannedBatch, sheet: SampleSheet, is_central: bool) -> SampleSheet:
    """The sheet with only the rows whose date and batch, where they have them, are this one's."""
    if sheet.rows is None:
        return sheet
    days = {None, *(f"{run.injected_at:%Y-%m-%d}" for run in batch.runs if run.injected_at)}
    titles = [batch.id, batch.title, f"{batch.title}.S", *map(os.path.basename, batch.folders)]
    names = {"", *map(fold, titles)}
    rows = []
    for row in sheet.rows:
        problem = row.problems.get("date")
        if is_central and not (problem or "date" in row.texts or "batch" in row.texts):
            problem = Message(
                "Line {line} of the central sample sheet is not used. Names recur for years, "
                "so give it a date or a batch.",
                line=row.line,
            )
        if problem:
            rows.append(SheetRow(row.line, row.sample, {}, {}, {"date": problem}))
        elif row.texts.get("date") in days and fold(row.texts.get("batch", "")) in names:
            rows.append(row)
    # The central sheet changes daily, in rows that are no business of this batch's report.
    return replace(sheet, rows=rows, sha256=None if is_central else sheet.sha256)


def _as_number(name: str) -> float | str:
    return float(name.replace(",", ".")) if re.fullmatch(r"\d{1,15}([.,]\d+)?", name) else name


def find_name(typed: str, samples: Mapping[str, str]) -> str | None:
    """The one sample that a cell means: as typed, in another spelling, or as Excel's number.

    `samples` leads from each known spelling to its sample.
    """
    for key in (str, solution_key, _as_number):
        if found := {name for spelling, name in samples.items() if key(spelling) == key(typed)}:
            return found.pop() if len(found) == 1 else None
    return None


def near_misses(sample: str, strays: Sequence[SheetRow]) -> list[Message]:
    """Rows of no sample may be for runs to come. One that looks like a slip is pointed out."""

    def numbering(name: str) -> list[str]:
        """`Vodka 2` and `Vodka B` are no slips for `Vodka 1` and `Vodka A`."""
        return re.findall(r"\d+|\b[^\W\d]{1,2}\b", name.casefold())

    return [
        Message(
            "Line {line} is about “{typed}”, which is not in this batch. Did you mean “{name}”?",
            line=row.line,
            typed=row.sample,
            name=sample,
        )
        for row in strays
        if numbering(row.sample) == numbering(sample)
        and get_close_matches(fold(row.sample), [fold(sample)], cutoff=0.8)
    ]


def is_yes(text: str | None) -> bool:
    return fold(text or "") in _YES or text in ("1", "+")


def excluded_runs(row: SheetRow, runs: Sequence[Run]) -> tuple[dict[Run, str], Message | None]:
    """The runs of one sample that a row excludes, each with the reason; or what is wrong."""
    which, reason = row.texts.get("exclude"), row.texts.get("reason")
    if not which or fold(which) in _NO:
        return {}, None
    if not reason:
        return {}, Message("Line {line} excludes nothing: it gives no reason.", line=row.line)
    if fold(which) in _YES:
        return dict.fromkeys(runs, reason), None
    excluded = {}
    which = re.sub(r"^(\d)[.,]0+$", r"\1", which)  # a column of numbers, as programs save it
    for reference in filter(None, map(str.strip, re.split("[;,]", which))):
        found = [
            run for number, run in enumerate(runs, 1) if fold(reference) in _names_of(run, number)
        ]
        if len(found) != 1:
            return {}, Message(
                "Line {line} excludes nothing: “{reference}” is not one run of this sample. "
                "Give the run's folder or file, its time, its number among the replicates, or all.",
                line=row.line,
                reference=reference,
            )
        excluded[found[0]] = reason
    return excluded, None


def _names_of(run: Run, number: int) -> set[str]:
    files = [name for path in run.paths for name in path.split(os.sep)[-2:]]
    clocks = [f"{run.injected_at:%H:%M}", f"{run.injected_at:%H:%M:%S}"]
    clocks += [clocks[0] + ":00", *(clock.removeprefix("0") for clock in clocks)]
    days = ["", f"{run.injected_at:%Y-%m-%d} ", f"{run.injected_at:%Y-%m-%d}T"]
    days.append(f"{run.injected_at:%d.%m.%Y} ")
    names = [*files, *(os.path.splitext(name)[0] for name in files), str(number)]
    return set(map(fold, names + [day + clock for day in days for clock in clocks]))
