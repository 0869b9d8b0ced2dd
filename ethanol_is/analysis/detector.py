"""All that one detector gives in one batch: calibration, results, checks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ethanol_is.analysis.calibration import Calibration, Standing
from ethanol_is.analysis.calibration_checks import (
    check_controls,
    check_factors,
    check_standards,
    check_term,
)
from ethanol_is.analysis.conformity import Judgement, Total, judge, total_of
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.recovery import Distillation, Recoveries, Spike
from ethanol_is.analysis.results import Result, quantify
from ethanol_is.analysis.sample_checks import check_sample
from ethanol_is.analysis.samples import Sample, findings_of_runs
from ethanol_is.method.checks import Conformity
from ethanol_is.method.precision import Method
from ethanol_is.method.strength import apparent_strength_pct, true_strength_pct
from ethanol_is.method.sums import SUMS
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message, Term

LIMIT_FLAGS = {
    Conformity.VIOLATES: Flag.LIMIT_EXCEEDED,
    Conformity.BORDERLINE: Flag.LIMIT_BORDERLINE,
}
_DOUBTS = {Flag.CONTROL_FAILED, Flag.RRF_IMPLAUSIBLE}


@dataclass(frozen=True)
class Outcome:
    """One sample's results."""

    sample: Sample
    results: dict[str, Result]
    sums: list[Total]
    judgements: list[Judgement]
    apparent_strength_pct: float | None
    true_strength_pct: float | None


@dataclass(frozen=True)
class DetectorResult:
    detector: str
    calibration: Calibration | None
    compounds: list[str]
    outcomes: list[Outcome]
    spikes: list[Spike]
    distillations: list[Distillation]
    findings: list[Finding]
    failed_controls: list[str]  # the compounds that failed in this very batch

    def flags(self, sample: str, compound: str) -> list[Flag]:
        scopes = ((None, None), (sample, None), (None, compound), (sample, compound))
        found = {flag for scope in scopes for flag in self.flags_by_scope.get(scope, ())}
        return sorted(found, key=lambda flag: flag.rank)

    @cached_property
    def flags_by_scope(self) -> Mapping[tuple[str | None, str | None], set[Flag]]:
        flags = defaultdict(set)
        for finding in self.findings:
            flags[finding.sample, finding.compound].add(finding.flag)
        return flags


def analyse_detector(
    detector: str,
    instrument: str,
    samples: list[Sample],
    standing: Standing | None,
    findings: list[Finding],
    settings: Settings,
) -> DetectorResult:
    """`findings` are those already made of the batch as a whole."""
    calibration = standing.calibration if standing else None
    compounds = _compounds(samples, calibration, settings)
    calibrated = calibration.factors[Method.ETHANOL] if calibration else {}
    results = {
        sample: {each: quantify(sample, each, calibration, settings) for each in compounds}
        for sample in samples
    }
    of_controls = list(check_controls(results, compounds, calibration))
    failed = [f.compound for f in of_controls if f.flag is Flag.CONTROL_FAILED and f.compound]
    recoveries = Recoveries(results, settings.catalogue)
    findings = [*findings, *of_controls, *recoveries.findings]
    findings += _check_standing(standing, compounds, detector, settings)
    for sample, own in results.items():
        findings += findings_of_runs(sample)
        findings += check_sample(sample, own, calibration, settings)
        findings += check_standards(sample, own, settings)
        if calibration:
            findings += check_term(sample, calibration, instrument, settings)

    in_doubt = {each.compound for each in findings if each.flag in _DOUBTS and each.compound}
    outcomes = [_outcome(s, own, {*calibrated}, in_doubt, settings) for s, own in results.items()]
    findings += [finding for outcome in outcomes for finding in _check_limits(outcome)]
    # The added standard has no row of its own, and what is amiss with it touches every compound.
    findings = [
        replace(each, compound=None) if each.compound == settings.standard_compound else each
        for each in findings
        if each.compound in (None, settings.standard_compound, *compounds)
    ]
    return DetectorResult(
        detector,
        calibration,
        compounds,
        outcomes,
        recoveries.spikes,
        recoveries.distillations,
        findings,
        failed,
    )


def _compounds(
    samples: list[Sample], calibration: Calibration | None, settings: Settings
) -> list[str]:
    """The calibrated and the certified; before any calibration, what one would cover."""
    names = {name for sample in samples if sample.solution for name in sample.solution.values}
    if calibration:
        names |= set(calibration.compounds)
    else:
        certificates = [sample.certificate for sample in samples if sample.certificate]
        names |= {n for c in certificates for each in c.solutions for n in each.values} or {
            name
            for sample in samples
            for each in sample.replicates
            for name in each.measurement.areas
        }
    return settings.catalogue.in_order(names - {settings.standard_compound})


def _check_standing(
    standing: Standing | None, compounds: list[str], detector: str, settings: Settings
) -> Iterator[Finding]:
    if standing is None:
        yield Finding(Flag.NO_CALIBRATION)
        return
    calibration = standing.calibration
    missing = [each for each in compounds if each not in calibration.factors[Method.ETHANOL]]
    detail = Message(
        "The calibrant of {batch} has too few injections with ethanol and this compound.",
        batch=calibration.batch,
    )
    yield from (Finding(Flag.NO_CALIBRATION, None, compound, detail) for compound in missing)
    yield from check_factors(calibration, detector, settings)
    for compound, batch in standing.failed_in.items():
        detail = Message("{compound} failed in {batch}.", compound=Term(compound), batch=batch)
        yield Finding(Flag.CONTROL_FAILED, None, compound, detail)


def _outcome(
    sample: Sample,
    results: dict[str, Result],
    calibrated: set[str],
    in_doubt: set[str],
    settings: Settings,
) -> Outcome:
    if sample.role is not Role.SAMPLE:
        return Outcome(sample, results, [], [], None, None)
    # Without ethanol a run proves nothing, not even that a compound is absent.
    usable = any(each.measurement.ethanol_area for each in sample.replicates)
    calibrated = calibrated if usable else set()
    limits = sample.facts.product.limits if sample.facts.product else ()
    return Outcome(
        sample,
        results,
        [total_of(name, results, calibrated) for name in SUMS if not SUMS[name].lower_bound],
        [judge(each, total_of(each.quantity, results, calibrated), in_doubt) for each in limits],
        *_strengths(sample, results, settings),
    )


def _strengths(
    sample: Sample, results: dict[str, Result], settings: Settings
) -> tuple[float | None, float | None]:
    facts = sample.facts
    density = facts.numbers.get("density_kg_m3")
    sweet = facts.product and facts.product.needs_distillation
    if density is None or "temperature_c" in facts.spoilt or sweet:
        return None, None
    temperature_c = facts.numbers.get("temperature_c", 20.0)
    apparent = apparent_strength_pct(density, temperature_c)
    found = [result for result in results.values() if not result.absent]
    pure = (settings.catalogue.compounds[result.compound].density_kg_m3 for result in found)
    congeners = [(r.value, d) for r, d in zip(found, pure, strict=True) if r.value and d]
    if len(congeners) < len(found):
        return apparent, None
    ethanol_density = settings.method.ethanol_density_mg_l
    return apparent, true_strength_pct(density, temperature_c, congeners, ethanol_density)


def _check_limits(outcome: Outcome) -> Iterator[Finding]:
    for judgement in outcome.judgements:
        if flag := LIMIT_FLAGS.get(judgement.conformity):
            total = judgement.total
            detail = Message(
                "{name}, {quantity}: {value:.5g} against {limit} mg/L AA.",
                name=outcome.sample.name,
                quantity=Term(total.name),
                value=total.mg_l_aa or 0.0,
                limit=judgement.limit.mg_l_aa,
            )
            for compound in total.weights or [None]:
                yield Finding(flag, outcome.sample.name, compound, detail)
