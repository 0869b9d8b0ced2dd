"""One batch's analysis and reports, as a piece of work that any process can do."""

import json
import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ethanol_is.analysis.batch import BatchResult, analyse_batch
from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.analysis.calibration import Standing
from ethanol_is.analysis.flatten import result_rows
from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.analysis.runs import Reading, Run, assemble_run
from ethanol_is.analysis.sheet_rows import Sheets
from ethanol_is.analysis.sighting import Sighting
from ethanol_is.analysis.summary import BatchSummary
from ethanol_is.analysis.trace_survey import TraceSurvey, survey_trace
from ethanol_is.intake.reading import trace_stamp
from ethanol_is.intake.scan import list_directory, on_disk
from ethanol_is.ledger.injection_json import injection_from_json
from ethanol_is.ledger.readings import StoredReading, Surveys
from ethanol_is.publishing.digests import digest, digest_of_code
from ethanol_is.publishing.handover import NO_LEGACY, legacy_json
from ethanol_is.publishing.summary import summarise, summarise_fault, summarise_undated
from ethanol_is.settings.model import Settings
from gc_exports import read_trace
from gc_exports.errors import InputError, UnavailableError
from gc_exports.records import Signal

_TRACE_INSIDE = ("andi-cdf", "shimadzu-txt")
_finite_json = json.JSONEncoder(allow_nan=False).encode
_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


@dataclass
class Job:
    plan: PlannedBatch
    readings: Mapping[str, StoredReading]
    surveys: Surveys
    sheets: Sheets
    inherited: Mapping[str, Standing]
    settings: Settings
    revision: int  # as last reported
    values_digest: str
    new_surveys: Surveys = field(default_factory=dict)
    trace_was_locked: bool = False

    def analyse(self, standards_only: bool = False) -> BatchResult:
        return analyse_batch(
            self.plan, self.runs(), self.sheets, self.inherited, self.settings, standards_only
        )

    def runs(self) -> list[Run]:
        readings = {
            key: Reading(sha256, place, injection_from_json(text))
            for key, (sha256, place, text) in self.readings.items()
        }
        return [assemble_run(run, readings, self._survey) for run in self.plan.runs]

    def _survey(self, home: Sighting, reading: Reading, signal: Signal) -> TraceSurvey | None:
        """Each trace is decoded once. Its survey outlives it."""
        key, stamp = (home.reading, signal.name), home.trace_stamp + digest_of_code("ethanol_is")
        known_stamp, known = self.new_surveys.get(key) or self.surveys.get(key) or (None, "")
        has_trace = home.present and (home.trace_stamp or home.format in _TRACE_INSIDE)
        if has_trace and stamp != known_stamp:
            options = self.settings.folder_rule(home.path).read_options
            try:
                trace = read_trace(Path(on_disk(home.path)), reading.place, signal.name, options)
                known = survey_trace(trace, signal.peaks).to_json() if trace else known
            except UnavailableError as error:
                self.trace_was_locked = True
                return TraceSurvey.from_json(known) if known else TraceSurvey(problem=error.message)
            except InputError as error:
                known = TraceSurvey(problem=error.message).to_json()
            if _has_traces_as_scanned(home):
                self.new_surveys[key] = stamp, known
            else:
                self.trace_was_locked = True
        return TraceSurvey.from_json(known) if known else None


def _has_traces_as_scanned(home: Sighting) -> bool:
    """What was found in a folder that is half copied must not be kept."""
    try:
        listing = (
            list_directory(os.path.dirname(home.path), home.root) if home.trace_stamp else None
        )
    except OSError:
        return False
    return listing is None or trace_stamp(listing) == home.trace_stamp


@dataclass(frozen=True)
class Done:
    rows: list[tuple[ResultRow, str]]
    revision: int
    values_digest: str
    summary: BatchSummary
    files: dict[str, bytes]  # none for a batch that is only listed
    problem: InputError | None  # with the lab's own templates or form
    new_surveys: Surveys
    trace_was_locked: bool


def legacy_of(job: Job) -> str:
    """What later batches inherit. If this fails, so will `do_job`, which says why."""
    if job.plan.started_at:
        with suppress(Exception):
            return legacy_json(job.analyse(standards_only=True))
    return NO_LEGACY


def do_job(job: Job) -> Done:
    try:
        return (
            _report(job)
            if job.plan.started_at
            else _list(job, summarise_undated(job.plan, job.runs(), job.settings))
        )
    except Exception as error:  # a fault of ours in one batch must not stop the others
        _log.exception("The batch %s could not be reported", job.plan.id)
        return _list(job, summarise_fault(job.plan, error))


def _list(job: Job, summary: BatchSummary) -> Done:
    return Done([], job.revision, "", summary, {}, None, {}, False)


def _report(job: Job) -> Done:
    # Jinja and XlsxWriter load only when there is something to write.
    from ethanol_is.reports.batch.files import report_files
    from ethanol_is.reports.csv_text import results_csv

    batch = job.analyse()
    rows = [(row, _finite_json(behind)) for row, behind in result_rows(batch)]
    table = results_csv(row for row, _ in rows)
    values_digest = digest(table) if rows else ""
    revision = job.revision + (values_digest != job.values_digest)
    files: dict[str, bytes] = {}
    problem = None
    if batch.detectors:
        files, problem = report_files(batch, revision, job.settings)
        files["results.csv"] = table
    summary = summarise(batch, revision, job.settings)
    return Done(
        rows,
        revision,
        values_digest,
        summary,
        files,
        problem,
        job.new_surveys,
        job.trace_was_locked,
    )
