"""What is to be said of one sample and its results."""

from collections.abc import Iterator, Mapping
from statistics import median

from ethanol_is.analysis.calibration import Calibration
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Sample
from ethanol_is.analysis.sheet_rows import is_yes
from ethanol_is.method.checks import Verdict, at_most, bias_pct, common_difference_pct
from ethanol_is.method.precision import Method
from ethanol_is.settings.compounds import ETHANOL
from ethanol_is.settings.model import Settings
from ethanol_is.settings.products import is_sweet
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message, Term

METHOD_NAMES = {
    Method.ETHANOL: Message("ethanol as internal standard"),
    Method.EXTERNAL: Message("external standard"),
    Method.INTERNAL: Message("added internal standard"),
}
_LEAST_STRENGTH_PCT = 1
# Wide, since the standard is there to make up for the injected volume.
_STANDARD_AREA_TOLERANCE_PCT = 50


def check_sample(
    sample: Sample,
    results: Mapping[str, Result],
    calibration: Calibration | None,
    settings: Settings,
) -> Iterator[Finding]:
    for result in results.values():
        for flag, detail in _check_result(result, sample.role):
            yield Finding(flag, sample.name, result.compound, detail)
    for flag, detail in (
        *_check_preparation(sample, settings),
        *_check_ethanol(sample, calibration, settings),
        *_check_added_standard(sample, calibration),
        *_check_agreement(sample.name, results),
        *_check_leftovers(sample, results, settings),
    ):
        yield Finding(flag, sample.name, None, detail)


_Remarks = Iterator[tuple[Flag, Message | None]]


def _check_result(result: Result, role: Role) -> _Remarks:
    replicates = len(result.external_mg_l.values)
    if result.absent:
        yield Flag.NOT_DETECTED, None
    if role is Role.BLANK:
        if result.detected_in:
            yield Flag.BLANK_CONTAMINATED, None
        return
    if 0 < result.detected_in < replicates:
        yield Flag.PARTLY_DETECTED, None
    if result.below_range:
        yield Flag.BELOW_RANGE, None
    if result.above_range:
        yield Flag.ABOVE_RANGE, None
    if result.repeatability is Verdict.FAIL:
        yield (
            Flag.REPEATABILITY_FAILED,
            Message(
                "{compound}: range {range:.1f} %, limit {limit:.1f} %.",
                compound=Term(result.compound),
                range=result.range_pct,
                limit=result.range_limit_pct,
            ),
        )
    if role is Role.CALIBRANT and result.trueness() is Verdict.FAIL:
        yield Flag.TRUENESS_FAILED, None


def _check_preparation(sample: Sample, settings: Settings) -> _Remarks:
    measurements = [replicate.measurement for replicate in sample.replicates]
    made, facts = measurements[0].preparation, sample.facts
    if made.strength_pct is None:
        yield Flag.NO_STRENGTH, None
    if made.ethanol_factor is None:
        yield Flag.ADDED_ETHANOL_UNKNOWN, None
    if settings.added_standard:
        if not (made.standard_mg_kg and all(each.standard_area for each in measurements)):
            yield Flag.NO_ADDED_STANDARD, None
        elif made.density_kg_m3 is None:
            yield Flag.NO_DENSITY, None
    if sample.role in (Role.CALIBRANT, Role.CONTROL) and sample.solution is None:
        yield Flag.NO_CERTIFICATE, None
    sweet = facts.product.needs_distillation if facts.product else is_sweet(sample.name)
    if sweet and not facts.is_given("distillate_of") and not is_yes(facts.texts.get("distilled")):
        yield Flag.NOT_DISTILLED, None


def _check_ethanol(sample: Sample, calibration: Calibration | None, settings: Settings) -> _Remarks:
    if calibration is None or sample.role is Role.BLANK:
        return
    ways = {
        each.measurement.ethanol_from_trace
        for each in calibration.standards
        if each.is_calibrant and each.measurement.ethanol_area
    }
    for replicate in sample.replicates:
        measured = replicate.measurement
        if measured.ethanol_area and ways - {measured.ethanol_from_trace}:
            yield Flag.ETHANOL_SOURCES_DIFFER, None
        found, usual = measured.ethanol_area_per_pct, calibration.ethanol_area_per_pct
        # Also with a trace: a detector that saturates gradually leaves no flat top.
        if found and usual:
            off_pct = bias_pct(found, usual)
            if not at_most(abs(off_pct), settings.method.ethanol_area_tolerance_pct):
                detail = Message("{run}: {off:+.0f} %.", run=measured.run_label, off=off_pct)
                yield Flag.ETHANOL_AREA_OFF, detail
        elif usual and measured.ethanol_area and measured.preparation.strength_pct is None:
            implied_pct = measured.ethanol_area * (measured.preparation.dilution or 1) / usual
            if implied_pct < _LEAST_STRENGTH_PCT:
                detail = Message(
                    "{run}: it would mean {strength:.2g} % vol.",
                    run=measured.run_label,
                    strength=implied_pct,
                )
                yield Flag.ETHANOL_AREA_OFF, detail


def _check_added_standard(sample: Sample, calibration: Calibration | None) -> _Remarks:
    """It may be a neighbouring peak, the sample's own, or another dose than the one stated."""
    standards = calibration.standards if calibration else []
    usual = [area for each in standards if (area := each.measurement.standard_area_per_mg_kg)]
    for measured in (replicate.measurement for replicate in sample.replicates):
        if usual and (found := measured.standard_area_per_mg_kg):
            off_pct = bias_pct(found, median(usual))
            if abs(off_pct) > _STANDARD_AREA_TOLERANCE_PCT:
                detail = Message("{run}: {off:+.0f} %.", run=measured.run_label, off=off_pct)
                yield Flag.ADDED_STANDARD_OFF, detail


def _check_agreement(name: str, results: Mapping[str, Result]) -> _Remarks:
    for method in (Method.EXTERNAL, Method.INTERNAL):
        differences = (result.difference_pct(method) for result in results.values())
        shared = common_difference_pct([each for each in differences if each is not None])
        if shared is not None:
            yield (
                Flag.METHODS_DIFFER,
                Message(
                    "{name}: {shared:+.0f} % by {method}.",
                    name=name,
                    shared=shared,
                    method=METHOD_NAMES[method],
                ),
            )


def _check_leftovers(sample: Sample, results: Mapping[str, Result], settings: Settings) -> _Remarks:
    accounted = {ETHANOL, settings.standard_compound, *results}
    labels = {
        peak.label
        for replicate in sample.replicates
        for peak in replicate.chromatogram.peaks
        if peak.label and (peak.compound is None or peak.compound not in accounted)
    }
    if labels:
        yield Flag.UNREPORTED_PEAK, Message("{names}.", names=sorted(labels))
