"""The analysis of one batch, from its runs to its results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.analysis.calibration import Calibration, Standing, calibrate, reference_from
from ethanol_is.analysis.detector import DetectorResult, analyse_detector
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.identification import detectors_of, identify
from ethanol_is.analysis.peaks import Chromatogram, Reference, congeners, label_by_name
from ethanol_is.analysis.runs import Run
from ethanol_is.analysis.samples import Sample, Vial, gather_vials, sample_of
from ethanol_is.analysis.sheet_rows import Sheets
from ethanol_is.method.precision import Method
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SampleSheet
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message

_STANDARDS = (Role.CALIBRANT, Role.CONTROL)


@dataclass(frozen=True)
class BatchResult:
    plan: PlannedBatch
    runs: Sequence[Run]
    detectors: list[DetectorResult]  # none: the batch is another analysis
    excluded: dict[Run, str]
    unquantified: list[Run]  # they show no known congener
    sample_sheets: list[SampleSheet]

    @property
    def findings(self) -> list[Finding]:
        return [finding for detector in self.detectors for finding in detector.findings]


def analyse_batch(
    plan: PlannedBatch,
    runs: Sequence[Run],
    sheets: Sheets,
    inherited: Mapping[str, Standing],
    settings: Settings,
    standards_only: bool = False,
) -> BatchResult:
    """The standards alone decide what later batches inherit, and are quick to analyse."""
    runs = sorted(runs, key=lambda run: (run.injected_at, run.sources[0].sha256, run.place))
    vials = gather_vials(runs, sheets, settings)
    if standards_only:
        vials = [vial for vial in vials if vial.purpose.role in _STANDARDS]
    references = _references(plan.instrument, vials, inherited, settings)
    seen = {
        run: identify(run, vial.purpose.role, references, settings)
        for vial in vials
        for run in vial.runs
    }
    excluded = {run: reason for vial in vials for run, reason in vial.excluded.items()}
    if not _is_about_spirits(vials, seen):
        seen = {run: [] for run in seen}

    # A batch whose runs are all excluded still gets its report, which gives the reasons.
    shown = seen or {run: identify(run, Role.SAMPLE, references, settings) for run in excluded}

    detectors = []
    for detector in sorted({each.detector for found in shown.values() for each in found}):
        samples = list(_samples_on(detector, vials, seen, settings))
        calibration = calibrate(plan.id, samples, _own_reference(samples), settings)
        if calibration and _is_spoilt(calibration, inherited.get(detector)):
            calibration = None
        standing = Standing(calibration) if calibration else inherited.get(detector)
        if calibration is None:
            samples = [_as_control(sample) for sample in samples]
        findings = list(_check_batch(plan, vials, seen, sheets))
        detectors.append(
            analyse_detector(detector, plan.instrument, samples, standing, findings, settings)
        )
    used = [sheet for tier in sheets.covering(runs) for sheet in tier]
    unquantified = [run for run in runs if seen.get(run) == []]
    return BatchResult(plan, runs, detectors, excluded, unquantified, used)


def shows_congeners(run: Run, settings: Settings) -> bool:
    signals = run.injection.signals
    return any(congeners(label_by_name(signal, settings.catalogue)) for signal in signals)


def _references(
    instrument: str, vials: list[Vial], inherited: Mapping[str, Standing], settings: Settings
) -> dict[str, Reference]:
    """Times come from the settings, else this batch's named calibrant, else the last one."""
    references = {name: standing.calibration.reference for name, standing in inherited.items()}
    named: dict[str, list[Chromatogram]] = {}
    for vial in vials:
        for run in vial.runs if vial.purpose.role is Role.CALIBRANT else ():
            for chromatogram in identify(run, Role.SAMPLE, {}, settings):
                if congeners(chromatogram.peaks):
                    named.setdefault(chromatogram.detector, []).append(chromatogram)
    for detector, chromatograms in named.items():
        if len(chromatograms) >= settings.method.calibrant_injections:
            references[detector] = reference_from(chromatograms)
    for detector in {name for vial in vials for run in vial.runs for name in detectors_of(run)}:
        if times_min := settings.retention_times_min(instrument, detector):
            known = references.get(detector, Reference())
            references[detector] = replace(known, times_min=known.times_min | times_min)
    return references


def _own_reference(samples: list[Sample]) -> Reference:
    calibrants = (sample for sample in samples if sample.role is Role.CALIBRANT)
    return reference_from([each.chromatogram for s in calibrants for each in s.replicates])


def _is_about_spirits(vials: list[Vial], seen: Mapping[Run, list[Chromatogram]]) -> bool:
    """Every analysis has its blanks."""
    return any(
        vial.purpose.role is not Role.BLANK or congeners(chromatogram.peaks)
        for vial in vials
        for run in vial.runs
        for chromatogram in seen[run]
    )


def _samples_on(
    detector: str, vials: list[Vial], seen: Mapping[Run, list[Chromatogram]], settings: Settings
) -> Iterator[Sample]:
    for vial in vials:
        own = [(run, each) for run in vial.runs for each in seen[run] if each.detector == detector]
        if own:
            yield sample_of(vial, own, settings)


def _is_spoilt(calibration: Calibration, earlier: Standing | None) -> bool:
    """A calibrant with too few sound ethanol peaks checks the earlier factors, as a control."""
    sound = sum(s.is_calibrant and bool(s.measurement.ethanol_area) for s in calibration.standards)
    has_fallback = bool(earlier and earlier.calibration.factors[Method.ETHANOL])
    return has_fallback and 0 < sound < calibration.min_injections


def _as_control(sample: Sample) -> Sample:
    return replace(sample, role=Role.CONTROL) if sample.role is Role.CALIBRANT else sample


def _check_batch(
    plan: PlannedBatch, vials: list[Vial], seen: Mapping[Run, list[Chromatogram]], sheets: Sheets
) -> Iterator[Finding]:
    if plan.instrument_ambiguous:
        yield Finding(Flag.INSTRUMENT_AMBIGUOUS)
    for tier in sheets.covering([run for vial in vials for run in vial.runs]):
        for sheet in tier:
            for problem in sheet.problems:
                detail = Message("{path}: {problem}", path=sheet.path, problem=problem)
                yield Finding(Flag.SHEET_PROBLEM, detail=detail)
    for vial in vials:
        for run, reason in vial.excluded.items():
            detail = Message("{run}: “{reason}”.", run=run.label, reason=reason)
            yield Finding(Flag.RUN_EXCLUDED, vial.name, None, detail)
        lost = [run.label for run in vial.runs if not seen[run]]
        if lost and (len(lost) < len(vial.runs) or vial.purpose.solution):
            yield Finding(Flag.REPLICATE_LOST, vial.name, None, Message("{names}.", names=lost))
