"""The flags: stable codes for everything that a reader of a result should know."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

from gc_exports.messages import Message


class Severity(IntEnum):
    NOTE = 0
    WARNING = 1  # look before you sign
    FAILURE = 2  # a check failed, or the result is missing


class Flag(StrEnum):
    """In the order in which a report tells of them."""

    LIMIT_EXCEEDED = "limit-exceeded"
    NO_CALIBRATION = "no-calibration"
    CONTROL_FAILED = "control-failed"
    TRUENESS_FAILED = "trueness-failed"
    REPEATABILITY_FAILED = "repeatability-failed"
    NONLINEAR = "nonlinear"
    SPIKE_FAILED = "spike-failed"
    DISTILLATION_FAILED = "distillation-failed"
    ETHANOL_CLIPPED = "ethanol-clipped"
    ETHANOL_DOUBTFUL = "ethanol-doubtful"
    NO_ETHANOL = "no-ethanol"
    ADDED_ETHANOL_UNKNOWN = "added-ethanol-unknown"
    AMBIGUOUS_PEAK = "ambiguous-peak"

    NO_CERTIFICATE = "no-certificate"
    NO_CONTROL = "no-control"
    CALIBRATION_OVERDUE = "calibration-overdue"
    CERTIFICATE_EXPIRED = "certificate-expired"
    STANDARD_EXPIRED = "standard-expired"
    STANDARD_UNCERTAIN = "standard-uncertain"
    RRF_IMPLAUSIBLE = "rrf-implausible"
    CALIBRATION_SCATTER = "calibration-scatter"
    BLANK_CONTAMINATED = "blank-contaminated"
    ETHANOL_AREA_OFF = "ethanol-area-off"
    ADDED_STANDARD_OFF = "added-standard-off"
    EXTERNAL_CONTROL_FAILED = "external-control-failed"
    INTERNAL_CONTROL_FAILED = "internal-control-failed"
    METHODS_DIFFER = "methods-differ"
    POOR_SEPARATION = "poor-separation"
    RETENTION_SHIFTED = "retention-shifted"
    PARTLY_DETECTED = "partly-detected"
    PEAKS_SUMMED = "peaks-summed"
    ABOVE_RANGE = "above-range"
    LIMIT_BORDERLINE = "limit-borderline"
    NOT_DISTILLED = "not-distilled"
    SHEET_PROBLEM = "sheet-problem"
    REPLICATE_LOST = "replicate-lost"
    REVISION_UNCERTAIN = "revision-uncertain"
    INSTRUMENT_AMBIGUOUS = "instrument-ambiguous"
    SEVERAL_SIGNALS = "several-signals"

    EXAMPLE_CERTIFICATE = "example-certificate"
    NO_STRENGTH = "no-strength"
    NO_DENSITY = "no-density"
    NO_ADDED_STANDARD = "no-added-standard"
    CONTROL_FEW = "control-few"
    CONTROL_LATE = "control-late"
    ETHANOL_FROM_TRACE = "ethanol-from-trace"
    ETHANOL_SOURCES_DIFFER = "ethanol-sources-differ"
    IDENTIFIED_BY_TIME = "identified-by-time"
    REINTEGRATED = "reintegrated"
    RUN_EXCLUDED = "run-excluded"
    UNREPORTED_PEAK = "unreported-peak"
    BELOW_RANGE = "below-range"
    NOT_DETECTED = "not-detected"

    @property
    def rank(self) -> int:
        return _RANKS[self]

    @property
    def severity(self) -> Severity:
        if self.rank < Flag.NO_CERTIFICATE.rank:
            return Severity.FAILURE
        return Severity.WARNING if self.rank < Flag.EXAMPLE_CERTIFICATE.rank else Severity.NOTE


_RANKS = {flag: rank for rank, flag in enumerate(Flag)}

FAILED_VERDICTS = frozenset(
    {
        Flag.LIMIT_EXCEEDED,
        Flag.CONTROL_FAILED,
        Flag.TRUENESS_FAILED,
        Flag.REPEATABILITY_FAILED,
        Flag.NONLINEAR,
        Flag.SPIKE_FAILED,
        Flag.DISTILLATION_FAILED,
    }
)


@dataclass(frozen=True)
class Finding:
    """A flag and what it is about. Without a sample or a compound, it is about all of them."""

    flag: Flag
    sample: str | None = None
    compound: str | None = None
    detail: Message | None = None
