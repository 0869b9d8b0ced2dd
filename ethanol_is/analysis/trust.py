"""Whether a batch can be trusted, in one sentence, and the findings gathered by flag."""

from dataclasses import dataclass
from enum import StrEnum

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Finding, Flag, Severity
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message, Term

PASSED_ON_AN_EXAMPLE = Message(
    "The calibration is in force and the control passed, on an example certificate."
)
_REASONS_IN_A_SENTENCE = 3
_NAMES_IN_A_SENTENCE = 3
_USUAL_IN_A_BLANK = {Flag.NO_ETHANOL, Flag.NO_STRENGTH, Flag.NO_ADDED_STANDARD}


class Trust(StrEnum):
    TRUSTED = "trusted"
    CHECK = "check"
    FAILED = "failed"


@dataclass(frozen=True)
class Remark:
    """All findings of one flag. Where they touch every sample or compound, none is named."""

    flag: Flag
    severity: Severity
    samples: list[str]
    compounds: list[str]
    details: list[Message]


def remarks_on(batch: BatchResult) -> list[Remark]:
    samples = [outcome.sample for detector in batch.detectors for outcome in detector.outcomes]
    names = {sample.name for sample in samples}
    blanks = {sample.name for sample in samples if sample.role is Role.BLANK}
    remarks = []
    for flag, findings in grouped(batch.findings, lambda finding: finding.flag).items():
        if flag in _USUAL_IN_A_BLANK:
            findings = [each for each in findings if each.sample not in blanks] or findings
        harmless = flag in _USUAL_IN_A_BLANK and findings[0].sample in blanks
        about = _named([finding.sample for finding in findings])
        remarks.append(
            Remark(
                flag,
                Severity.NOTE if harmless else flag.severity,
                [] if len(about) > 1 and names == set(about) else about,
                _named([finding.compound for finding in findings]),
                _details(findings),
            )
        )
    return sorted(remarks, key=lambda remark: (-remark.severity, remark.flag.rank))


def _named(names: list[str | None]) -> list[str]:
    return [] if None in names else [name for name in dict.fromkeys(names) if name]


def _details(findings: list[Finding]) -> list[Message]:
    return list({repr(each.detail): each.detail for each in findings if each.detail}.values())


def trust_of(remarks: list[Remark]) -> tuple[Trust, Message]:
    failures = [remark for remark in remarks if remark.severity is Severity.FAILURE]
    warnings = [remark for remark in remarks if remark.severity is Severity.WARNING]
    if [remark.flag for remark in failures] == [Flag.LIMIT_EXCEEDED]:
        return Trust.FAILED, Message(
            "Attention: {reasons:;}.", reasons=_reasons(failures + warnings)
        )
    if failures:
        return Trust.FAILED, Message(
            "This batch cannot be trusted as it is: {reasons:;}.", reasons=_reasons(failures)
        )
    if warnings:
        return Trust.CHECK, Message(
            "Check this batch before you sign: {reasons:;}.", reasons=_reasons(warnings)
        )
    if any(remark.flag is Flag.EXAMPLE_CERTIFICATE for remark in remarks):
        return Trust.TRUSTED, PASSED_ON_AN_EXAMPLE
    return Trust.TRUSTED, Message(
        "This batch can be trusted: the calibration is in force and the control passed."
    )


def _reasons(remarks: list[Remark]) -> list[Message]:
    reasons = [_reason(remark) for remark in remarks[:_REASONS_IN_A_SENTENCE]]
    more = len(remarks) - len(reasons)
    return [*reasons, Message("and {count} more", count=more)] if more else reasons


def _reason(remark: Remark) -> Message:
    title = GUIDE[remark.flag].title
    lists = (remark.samples, [Term(compound) for compound in remark.compounds])
    names = [name for each in lists if len(each) <= _NAMES_IN_A_SENTENCE for name in each]
    return Message("{title} ({names})", title=title, names=names) if names else title
