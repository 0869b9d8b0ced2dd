"""What the newest runs of one instrument say about its method and its sequences."""

from collections.abc import Iterator, Sequence
from datetime import date

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.batching import PlannedBatch
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag
from ethanol_is.analysis.peaks import label_by_name
from ethanol_is.analysis.trust import Remark, remarks_on
from ethanol_is.doctor.diagnosis import Diagnosis, Level
from ethanol_is.settings.certificates import solution_key
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term

_MOST_NAMES = 12
_MOST_DETAILS = 2
# These come from how the lab is set up, and so will come again. Verdicts are the reports' matter.
_NEED_A_CHANGE = {
    Flag.NO_ETHANOL,
    Flag.ETHANOL_CLIPPED,
    Flag.ETHANOL_DOUBTFUL,
    Flag.ADDED_ETHANOL_UNKNOWN,
    Flag.AMBIGUOUS_PEAK,
    Flag.NO_CALIBRATION,
    Flag.NO_CERTIFICATE,
    Flag.RRF_IMPLAUSIBLE,
    Flag.SHEET_PROBLEM,
}
_WORTH_A_NOTE = {
    Flag.ETHANOL_FROM_TRACE,
    Flag.NO_CONTROL,
    Flag.NO_STRENGTH,
    Flag.NO_DENSITY,
    Flag.NO_ADDED_STANDARD,
    Flag.SEVERAL_SIGNALS,
}
_OWN_WORDS = {
    Flag.NO_ETHANOL: (
        Message("ethanol is not integrated, and no raw trace can stand in for it"),
        GUIDE[Flag.NO_ETHANOL].advice,
    ),
    Flag.ETHANOL_FROM_TRACE: (
        Message("ethanol is not integrated, but the raw trace will do"),
        Message("Keep the traces beside the exports, or switch integration on across ethanol."),
    ),
}


def check_instrument(
    results: Sequence[BatchResult],
    plans: Sequence[PlannedBatch],
    known: Sequence[InputError],
    settings: Settings,
    today: date,
) -> Iterator[Diagnosis]:
    """What the newest batch shows needs changing; what only earlier ones show may be mended."""
    spirits = [batch for batch in reversed(results) if batch.detectors]
    if not spirits:
        return
    newest = spirits[0]
    yield from _check_calibration(newest, plans, settings, today)
    is_calibrated = all(each.calibration for each in newest.detectors)
    told: set[object] = set() if is_calibrated else {Flag.NO_CALIBRATION}
    for batch in spirits:
        level = Level.CHANGE if batch is newest else Level.NOTE
        for remark in remarks_on(batch):
            if remark.flag in told or _only_repeats(remark, known):
                continue
            if _concerns_set_up(remark, batch is newest):
                told.add(remark.flag)
                yield _tell(remark, batch, level if remark.flag in _NEED_A_CHANGE else Level.NOTE)
        if names := [name for name in unknown_names([batch], settings) if name not in told]:
            told.update(names)
            message = Message(
                "These peak names in {batch} are unknown: {names}. Give each a [[compound]] entry: "
                "among the aliases of the compound it means, or as a new compound.",
                batch=batch.plan.id,
                names=quoted(names),
            )
            yield Diagnosis(level, message)
    if not told & {Flag.NO_ETHANOL, Flag.ETHANOL_FROM_TRACE, Flag.ETHANOL_DOUBTFUL}:
        yield Diagnosis(Level.FINE, Message("The exports give ethanol's peak."))


def _only_repeats(remark: Remark, known: Sequence[InputError]) -> bool:
    """A sheet's bad cell has been told of with its file."""
    return remark.flag is Flag.SHEET_PROBLEM and all(
        any(str(problem.message) in str(detail) for problem in known) for detail in remark.details
    )


def _concerns_set_up(remark: Remark, is_newest: bool) -> bool:
    if remark.flag in _NEED_A_CHANGE:
        return remark.severity == remark.flag.severity  # a blank needs no ethanol
    return remark.flag in _WORTH_A_NOTE and (is_newest or remark.flag is Flag.ETHANOL_FROM_TRACE)


def _tell(remark: Remark, batch: BatchResult, level: Level) -> Diagnosis:
    title, advice = _OWN_WORDS.get(remark.flag) or GUIDE[remark.flag]
    if names := quoted(remark.samples) + list(map(Term, remark.compounds)):
        title = Message("{title} ({names})", title=title, names=names)
    for detail in reversed(remark.details[:_MOST_DETAILS]):
        advice = Message("{first} {second}", first=detail, second=advice)
    message = Message(
        "In {batch}, {title}. {advice}", batch=batch.plan.id, title=title, advice=advice
    )
    return Diagnosis(level, message)


def _check_calibration(
    newest: BatchResult, plans: Sequence[PlannedBatch], settings: Settings, today: date
) -> Iterator[Diagnosis]:
    for result in newest.detectors:
        if result.calibration is None:
            yield from _why_no_calibration(newest, plans, settings)
            return
        facts = {"detector": result.detector, "day": (due := result.calibration.due_on(settings))}
        if due < today:
            message = Message("The calibration of {detector} was due on {day}. Repeat it.", **facts)
            yield Diagnosis(Level.NOTE, message)
        else:
            yield Diagnosis(Level.FINE, Message("{detector} is calibrated until {day}.", **facts))


def _why_no_calibration(
    newest: BatchResult, plans: Sequence[PlannedBatch], settings: Settings
) -> Iterator[Diagnosis]:
    day = newest.runs[0].injected_at.date()
    certificate = settings.certificate_on(day)
    names = list({run.sample: None for p in reversed(plans) for run in p.runs if run.sample})
    if certificate is None:
        message = Message(
            "No certificate was in force on {day}, when the newest runs were made, so nothing "
            "calibrates. Check valid_from.",
            day=day,
        )
    elif solution_key(certificate.calibrant) in map(solution_key, names):
        message = Message(
            "{calibrant} was injected, but gave no calibration for the newest runs. It needs "
            "{count} injections in one batch, on the same signal and not after the samples' batch, "
            "with ethanol and the compounds' peaks identified.",
            calibrant=certificate.calibrant,
            count=settings.method.calibrant_injections,
        )
    else:
        message = Message(
            "No sample is named like the calibrant, {calibrant}, so nothing calibrates. The newest "
            "names are: {names}. Name the calibrant {calibrant} in the sequence, or add a [[role]] "
            "rule for your name of it.",
            calibrant=certificate.calibrant,
            names=quoted(names),
        )
    yield Diagnosis(Level.CHANGE, message)


def unknown_names(batches: Sequence[BatchResult], settings: Settings) -> list[str]:
    """On the signals that are quantified; on all of them where none is."""
    peaks = []
    for batch in batches:
        samples = [each.sample for detector in batch.detectors for each in detector.outcomes]
        peaks += [p for each in samples for one in each.replicates for p in one.chromatogram.peaks]
        for run in () if batch.detectors else batch.runs:
            for signal in run.injection.signals:
                peaks += label_by_name(signal, settings.catalogue)
    return list({peak.label: None for peak in peaks if peak.label and not peak.compound})


def quoted(names: Sequence[str]) -> list[Message | str]:
    shown: list[Message | str] = [Message("“{name}”", name=name) for name in names[:_MOST_NAMES]]
    return shown + ["…"] * (len(names) > _MOST_NAMES)
