"""A trial pass over the newest runs: the program's own reading and analysis, all in memory."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.batching import PlannedBatch, grouped, plan_batches
from ethanol_is.analysis.overview import Overview
from ethanol_is.analysis.sighting import Sighting
from ethanol_is.analysis.summary import BatchSummary
from ethanol_is.doctor.newest import Entry, listings_of
from ethanol_is.ledger import batches, database, files, readings, sheets
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing import collect
from ethanol_is.publishing.handover import Handover
from ethanol_is.publishing.job import Job, legacy_of
from ethanol_is.publishing.sheet_choice import SheetChoice
from ethanol_is.publishing.summary import summarise, summarise_fault, summarise_undated
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SampleSheet
from gc_exports.errors import InputError
from gc_exports.messages import Message

_BATCHES_IN_FULL = 5  # of each instrument; the earlier ones only give their calibrations


@dataclass
class Trial:
    sightings: list[Sighting]
    plans: list[PlannedBatch]
    problems: list[InputError]
    sheet_paths: list[str]
    results: list[BatchResult] = field(default_factory=list)  # oldest first
    summaries: list[BatchSummary] = field(default_factory=list)

    @property
    def overview(self) -> Overview:
        return Overview(self.summaries, self.problems)


def run_trial(entries: list[Entry], settings: Settings) -> Trial:
    with database.in_memory() as ledger, Workers() as workers:
        changed, problems = collect.central_sheet_changes(ledger, settings), []
        for found in listings_of(entries, settings.out_folder):
            if isinstance(found, InputError):
                problems.append(found)
            else:
                changed += collect.find_changes(ledger, found, settings)
        list(collect.read_into(ledger, changed, workers))
        sightings = list(readings.all_sightings(ledger))
        read = [SampleSheet.from_json(each.content) for each in sheets.all_sheets(ledger)]
        problems += files.file_problems(ledger)
        problems += [InputError(each, sheet.path) for sheet in read for each in _faults(sheet)]
        plans = plan_batches(sightings, settings)
        trial = Trial(sightings, plans, problems, [sheet.path for sheet in read])
        for own in grouped(plans, lambda plan: plan.instrument).values():
            _analyse(own, ledger, settings, trial)
    return trial


def _faults(sheet: SampleSheet) -> list[Message]:
    return sheet.problems + [each for row in sheet.rows or () for each in row.problems.values()]


def _analyse(plans: list[PlannedBatch], ledger: Ledger, settings: Settings, trial: Trial) -> None:
    """One instrument's batches."""
    choice, handover = SheetChoice(ledger, settings), Handover()
    for batch, started_at, legacy in _earlier_legacies(plans[0], settings):
        handover.add(batch, plans[0].instrument, started_at, legacy)
    jobs = []
    for plan in plans:
        ids = {each.reading for run in plan.runs for each in run.sightings}
        inherited, _ = handover.in_force(plan.instrument, plan.started_at or datetime.min)
        found = readings.load_readings(ledger, ids)
        job = Job(plan, found, {}, choice.sheets_for(plan), inherited, settings, 0, "")
        if plan.started_at:
            handover.add(plan.id, plan.instrument, plan.started_at, legacy_of(job))
            jobs.append(job)
        else:
            trial.summaries.append(summarise_undated(plan, job.runs(), settings))
    quantified = 0
    while jobs and quantified < _BATCHES_IN_FULL:
        job = jobs.pop()
        try:
            result = job.analyse()
        except Exception as error:  # as in a real pass
            trial.summaries.insert(0, summarise_fault(job.plan, error))
            continue
        trial.results.insert(0, result)
        trial.summaries.insert(0, summarise(result, 1, settings))
        quantified += bool(result.detectors)


def _earlier_legacies(
    first: PlannedBatch, settings: Settings
) -> Iterator[tuple[str, datetime, str]]:
    """The real ledger may know a calibration that is older than the runs looked at."""
    if first.started_at is None:
        return
    with suppress(InputError), database.reading(settings.ledger_file) as ledger:
        for each in sorted(batches.current_summaries(ledger), key=lambda each: each["started_at"]):
            is_earlier = "" < each["started_at"] < first.started_at.isoformat()
            if is_earlier and each["instrument"] == first.instrument:
                started_at = datetime.fromisoformat(each["started_at"])
                yield each["id"], started_at, batches.stored_legacy(ledger, each["id"])
