"""Brings the reports up to date with the ledger, redoing only what has changed."""

import json
import os
from collections.abc import Iterator
from datetime import datetime

from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.ledger import batches, readings, results
from ethanol_is.ledger.batches import BatchRecord
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing.digests import digest, digest_of_code, digest_of_files
from ethanol_is.publishing.job import Done, Job, do_job, legacy_of
from ethanol_is.publishing.output import replace_reports
from ethanol_is.publishing.scope import Scope
from ethanol_is.publishing.sheet_choice import SheetChoice
from ethanol_is.publishing.workers import Workers
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError

# These change no report, or are accounted for batch by batch.
_SETTINGS_ASIDE = {"data", "ledger", "watch", "include", "certificate", "sample_sheet"}


class Publication:
    """Iterate over `run` to do the work; `done` and `total` count the batches."""

    def __init__(
        self, ledger: Ledger, settings: Settings, scope: Scope, force: bool = False
    ) -> None:
        self._ledger, self._settings, self._force = ledger, settings, force
        self._scope = scope
        self._records = batches.batch_records(ledger)
        self._sheets = SheetChoice(ledger, settings)
        self._under_way: dict[str, tuple[dict[str, str], str]] = {}  # inputs and legacy
        self._shared_inputs = {
            "settings": digest(
                settings.model_dump(exclude=_SETTINGS_ASIDE),
                digest_of_files(settings.templates, settings.form),
            ),
            "program": digest_of_code("ethanol_is", "ethanol_is.templates"),
        }
        names = sorted({each.name for c in settings.certificates for each in c.solutions})
        self._certificates = {c.valid_from: digest(c, names) for c in settings.certificates}
        self._no_certificate = digest(names)
        self.total, self.done, self.redone = len(scope.plans), 0, 0
        self.met_locked_trace = False

    def run(self, workers: Workers) -> Iterator[str]:
        """Yields the id of each batch that is redone."""
        self._withdraw_outdated()
        for job, done in workers.map(do_job, self._jobs()):
            self._record(job.plan, done)
            self.done, self.redone = self.done + 1, self.redone + 1
            yield job.plan.id

    def _withdraw_outdated(self) -> None:
        planned = {plan.id for plan in self._scope.plans}
        for record in self._records.values():
            is_outdated = record.id not in planned and self._scope.covers(record.id)
            if is_outdated and (record.current or not record.written):
                with self._ledger:
                    results.store_results(
                        self._ledger, record.id, [], record.revision, ["regrouped"]
                    )
                    batches.withdraw_batch(self._ledger, record.id)
                self._write(record, {})

    def _jobs(self) -> Iterator[Job]:
        handover = self._scope.handover
        for plan in self._scope.plans:
            started_at = plan.started_at or datetime.min
            inherited, inherited_digest = handover.in_force(plan.instrument, started_at)
            inputs = self._inputs(plan) | {"calibration": inherited_digest}
            record = self._records.get(plan.id)
            if record and self._is_up_to_date(record, inputs):
                legacy = batches.stored_legacy(self._ledger, plan.id)
                self.done += 1
            else:
                ids = {each.reading for run in plan.runs for each in run.sightings}
                job = Job(
                    plan,
                    readings.load_readings(self._ledger, ids),
                    readings.load_surveys(self._ledger, ids),
                    self._sheets.sheets_for(plan),
                    inherited,
                    self._settings,
                    record.revision if record else 0,
                    record.values_digest if record else "",
                )
                legacy = legacy_of(job)
                if self._scope.wants(plan):
                    self._under_way[plan.id] = inputs, legacy
                    yield job
            handover.add(plan.id, plan.instrument, started_at, legacy)

    def _inputs(self, plan: PlannedBatch) -> dict[str, str]:
        """By cause: when a result changes, the digests that differ tell why."""
        sightings = [each for run in plan.runs for each in run.sightings]
        days = {run.injected_at.date() for run in plan.runs if run.injected_at}
        in_force = (self._settings.certificate_on(day) for day in sorted(days))
        return self._shared_inputs | {
            "runs": digest([f"{run.sample} {run.injected_at}" for run in plan.runs]),
            "exports": digest(sorted({each.reading for each in sightings})),
            "traces": digest(sorted({each.trace_stamp for each in sightings})),
            "files": digest(
                [f"{each.path} {each.file_time_ns} {each.present}" for each in sightings],
                plan.title,
                plan.instrument,
                plan.instrument_ambiguous,
            ),
            "sample-sheet": self._sheets.digest_for(plan),
            "certificate": digest(
                [self._certificates[c.valid_from] if c else self._no_certificate for c in in_force]
            ),
        }

    def _is_up_to_date(self, record: BatchRecord, inputs: dict[str, str]) -> bool:
        if self._force or not (record.current and record.written):
            return False
        out = self._settings.out_folder
        on_disk = all(os.path.isfile(os.path.join(out, name)) for name in record.files)
        return on_disk and json.loads(record.inputs) == inputs

    def _record(self, plan: PlannedBatch, done: Done) -> None:
        """The ledger first: a report never shows a value that the audit trail lacks."""
        inputs, legacy = self._under_way.pop(plan.id)
        before = self._records.get(plan.id)
        causes = _causes(json.loads(before.inputs) if before and before.current else None, inputs)
        if done.trace_was_locked:
            inputs["traces"] = "to be read again"
            self.met_locked_trace = True
        files = {f"{done.summary['report']}/{name}": data for name, data in done.files.items()}
        # The earlier files stay on record until they are gone, whatever happens next.
        ours = sorted({*files, *(before.files if before else ())})
        record = BatchRecord(
            plan.id, True, done.revision, done.values_digest, json.dumps(inputs), ours, False
        )
        with self._ledger:
            readings.store_surveys(self._ledger, done.new_surveys)
            results.store_results(self._ledger, plan.id, done.rows, done.revision, causes)
            batches.store_batch(self._ledger, record, done.summary, legacy)
        self._write(record, files, done.problem)

    def _write(
        self, record: BatchRecord, files: dict[str, bytes], problem: InputError | None = None
    ) -> None:
        """`problem` is with the lab's templates, and lasts until they change."""
        waiting = replace_reports(self._settings.out_folder, files, record.files)
        ours = record.files if waiting else sorted(files)
        with self._ledger:
            batches.note_written(self._ledger, record.id, ours, not waiting, waiting or problem)


def _causes(before: dict[str, str] | None, inputs: dict[str, str]) -> list[str]:
    if before is None:
        return ["first"]
    changed = [cause for cause, stamp in inputs.items() if before.get(cause) != stamp]
    # A new run brings new exports and files; a new export, a new file. Name what came first.
    for cause, effects in (("runs", ("exports", "traces", "files")), ("exports", ("files",))):
        if cause in changed:
            changed = [each for each in changed if each not in effects]
    return changed or ["forced"]
