"""Sums a batch up for the ledger."""

from collections.abc import Sequence

from ethanol_is.analysis.batch import BatchResult, shows_congeners
from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.analysis.calibration import Calibration
from ethanol_is.analysis.detector import DetectorResult
from ethanol_is.analysis.flags import FAILED_VERDICTS, Flag
from ethanol_is.analysis.runs import Run
from ethanol_is.analysis.summary import BatchSummary, CalibrationSummary, ControlSummary
from ethanol_is.analysis.trust import remarks_on, trust_of
from ethanol_is.method.precision import Method
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message

_NO_DATE = Message(
    "The export has no injection date, so no calibration can be chosen. "
    "Give its folder a [[folder]] entry with the setting date."
)


def _listed(plan: PlannedBatch) -> BatchSummary:
    return BatchSummary(
        id=plan.id,
        kind="other",
        instrument=plan.instrument,
        title=plan.title,
        started_at=plan.started_at.isoformat() if plan.started_at else "",
        runs=len(plan.runs),
        samples=list({run.sample: None for run in plan.runs if run.sample}),
        folders=sorted({each.folder for run in plan.runs for each in run.sightings}),
        report=None,
        revision=0,
        trust=None,
        verdict=None,
        verdict_failed=False,
        calibrations=[],
        controls=[],
        problems=[],
    )


def summarise_undated(plan: PlannedBatch, runs: Sequence[Run], settings: Settings) -> BatchSummary:
    problems = {
        run.sources[0].path: (run.injection.date_problem or _NO_DATE).to_json()
        for run in runs
        if shows_congeners(run, settings)
    }
    summary = _listed(plan)
    if problems:
        summary["kind"], summary["problems"] = "unreported", list(problems.items())
    return summary


def summarise_fault(plan: PlannedBatch, error: Exception) -> BatchSummary:
    message = Message(
        "The batch {batch} could not be reported, through a fault in the program ({cause}). "
        "Please send its exports to the developers.",
        batch=plan.id,
        cause=repr(error),
    )
    summary = _listed(plan)
    summary["kind"] = "unreported"
    summary["problems"] = [(plan.runs[0].sightings[0].folder, message.to_json())]
    return summary


def summarise(batch: BatchResult, revision: int, settings: Settings) -> BatchSummary:
    summary = _listed(batch.plan)
    if not batch.detectors:
        return summary
    remarks = remarks_on(batch)
    trust, verdict = trust_of(remarks)
    summary["kind"], summary["revision"] = "spirits", revision
    summary["report"] = f"{batch.plan.started_at:%Y}/{batch.plan.id}"
    summary["trust"], summary["verdict"] = trust.value, verdict.to_json()
    summary["verdict_failed"] = any(remark.flag in FAILED_VERDICTS for remark in remarks)
    for result in batch.detectors:
        if result.calibration:
            summary["calibrations"].append(
                _calibration(result, result.calibration, batch, settings)
            )
        summary["controls"] += [
            ControlSummary(
                detector=result.detector,
                solution=outcome.sample.solution.name,
                compound=compound,
                bias_pct=bias_pct,
                limit_pct=each.limit_pct,
            )
            for outcome in result.outcomes
            if outcome.sample.role is Role.CONTROL and outcome.sample.solution
            for compound, each in outcome.results.items()
            if (bias_pct := each.bias_pct(Method.ETHANOL)) is not None
        ]
    return summary


def _calibration(
    result: DetectorResult, calibration: Calibration, batch: BatchResult, settings: Settings
) -> CalibrationSummary:
    factors = calibration.factors[Method.ETHANOL] if calibration.batch == batch.plan.id else {}
    failed = (each.compound for each in result.findings if each.flag is Flag.CONTROL_FAILED)
    return CalibrationSummary(
        detector=result.detector,
        batch=calibration.batch,
        made_at=calibration.made_at.isoformat(),
        due_on=calibration.due_on(settings).isoformat(),
        failed=settings.catalogue.in_order(filter(None, failed)),
        rrf={compound: factor.value for compound, factor in factors.items()},
    )
