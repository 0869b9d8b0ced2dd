"""What is to be said of the calibration in force, of the certificates, and of the controls."""

from calendar import monthrange
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from ethanol_is.analysis.calibration import Calibration
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.peaks import MASS_SPECTROMETER
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.checks import Verdict, at_most, critical_range_factor, range_pct
from ethanol_is.method.precision import Method, range_for
from ethanol_is.settings.certificates import Certificate
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message, Term
from gc_exports.tolerant.text import fold

_CONTROL_INJECTIONS = 2
_FAILED_BY = {
    Method.EXTERNAL: Flag.EXTERNAL_CONTROL_FAILED,
    Method.INTERNAL: Flag.INTERNAL_CONTROL_FAILED,
}


def check_factors(calibration: Calibration, detector: str, settings: Settings) -> Iterator[Finding]:
    method = settings.method
    low, high = method.rrf_range_ms if detector == MASS_SPECTROMETER else method.rrf_range_fid
    for compound, factor in calibration.factors[Method.ETHANOL].items():
        name = Term(compound)
        if not low <= factor.value <= high:
            detail = Message("{compound}: RRF {value:.4g}.", compound=name, value=factor.value)
            yield Finding(Flag.RRF_IMPLAUSIBLE, None, compound, detail)
        if factor.linearity is Verdict.FAIL:
            detail = Message("{compound}: R² {value:.4f}.", compound=name, value=factor.r_squared)
            yield Finding(Flag.NONLINEAR, None, compound, detail)
        singles = list(factor.singles.values())
        precision = range_for(settings.precision_ranges(compound), factor.points[0].amount)
        limit_pct = critical_range_factor(len(singles)) * precision.repeatability_pct
        if not at_most(range_pct(singles), limit_pct):
            yield Finding(Flag.CALIBRATION_SCATTER, None, compound)
    if settings.added_standard and not calibration.factors[Method.INTERNAL]:
        yield Finding(Flag.NO_ADDED_STANDARD)
    for certificate in calibration.certificates:
        for flag, about in check_certificate(certificate, calibration.made_at.date(), settings):
            yield Finding(flag, detail=about)


def check_term(
    sample: Sample, calibration: Calibration, instrument: str, settings: Settings
) -> Iterator[Finding]:
    last = sample.replicates[-1].run.injected_at
    if last.date() > (due := calibration.due_on(settings)):
        detail = Message("It was due on {day}.", day=due)
        yield Finding(Flag.CALIBRATION_OVERDUE, sample.name, None, detail)
    for work in settings.maintenance:
        here = fold(work.instrument or instrument) == fold(instrument)
        if here and calibration.made_at < work.date <= last:
            detail = Message(
                "It is older than the work of {day}. {note}", day=work.date.date(), note=work.note
            )
            yield Finding(Flag.CALIBRATION_OVERDUE, sample.name, None, detail)


def check_standards(
    sample: Sample, results: Mapping[str, Result], settings: Settings
) -> Iterator[Finding]:
    if sample.certificate is None:
        return
    day = sample.replicates[-1].run.injected_at.date()
    for flag, detail in check_certificate(sample.certificate, day, settings):
        if sample.solution or flag is Flag.CERTIFICATE_EXPIRED:
            yield Finding(flag, sample.name, None, detail)
    for compound, certified in sample.solution.values.items() if sample.solution else ():
        own_pct = certified.uncertainty_pct
        if own_pct and compound in results:
            method_pct = results[compound].precision.uncertainty_pct
            if not at_most(own_pct, method_pct / 3):
                yield Finding(Flag.STANDARD_UNCERTAIN, sample.name, compound)


def check_certificate(
    certificate: Certificate, day: date, settings: Settings
) -> Iterator[tuple[Flag, Message | None]]:
    if certificate.example:
        yield Flag.EXAMPLE_CERTIFICATE, None
    if certificate.valid_until and day > certificate.valid_until:
        yield Flag.CERTIFICATE_EXPIRED, Message("It ended on {day}.", day=certificate.valid_until)
    opened = certificate.opened
    if opened and day > _months_after(opened, settings.method.shelf_life_months):
        yield Flag.STANDARD_EXPIRED, Message("It was opened on {day}.", day=opened)


def _months_after(day: date, months: int) -> date:
    years, month = divmod(day.month - 1 + months, 12)
    year = day.year + years
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def check_controls(
    results: Mapping[Sample, Mapping[str, Result]],
    compounds: Sequence[str],
    calibration: Calibration | None,
) -> Iterator[Finding]:
    """A control's failure is about its compound in every sample, so it names no sample."""
    controls = [each for each in results if each.role is Role.CONTROL and each.solution]
    if calibration is None:
        if not controls:
            yield Finding(Flag.NO_CONTROL)
        return
    judged = set()
    for control in controls:
        for compound, result in results[control].items():
            # Where the calibrant has no ethanol, the external standard is all that the lab has.
            has_rrf = compound in calibration.factors[Method.ETHANOL]
            method = Method.ETHANOL if has_rrf else Method.EXTERNAL
            judged |= {compound} if result.trueness(method) else set()
            for each in Method:
                if result.trueness(each) is Verdict.FAIL and (each is method or not result.absent):
                    flag = Flag.CONTROL_FAILED if each is method else _FAILED_BY[each]
                    yield Finding(flag, None, compound, _failure(control, result, each))
    if not judged:
        yield Finding(Flag.NO_CONTROL)
        return
    yield from (Finding(Flag.NO_CONTROL, None, each) for each in compounds if each not in judged)
    yield from _check_schedule(controls, [each for each in results if each.role is Role.SAMPLE])


def _failure(control: Sample, result: Result, method: Method) -> Message:
    compound = Term(result.compound)
    if result.absent:
        return Message("{compound} is not found in {name}.", compound=compound, name=control.name)
    return Message(
        "{compound} in {name}: {bias:+.1f} %, limit ±{limit:.3g} %.",
        compound=compound,
        name=control.name,
        bias=result.bias_pct(method),
        limit=result.limit_pct,
    )


def _check_schedule(controls: list[Sample], samples: list[Sample]) -> Iterator[Finding]:
    times = sorted(each.run.injected_at for control in controls for each in control.replicates)
    if len(times) < _CONTROL_INJECTIONS:
        yield Finding(Flag.CONTROL_FEW)
    if any(sample.injected_at < times[:_CONTROL_INJECTIONS][-1] for sample in samples):
        yield Finding(Flag.CONTROL_LATE)
