"""The procedure's checks, as numbers and verdicts."""

from collections.abc import Sequence
from enum import StrEnum
from statistics import median

from ethanol_is.method.calibration import LINEAR_R_SQUARED, mean

DISTILLATION_RECOVERY_PCT = (95.0, 105.0)
NOISE_DIGITS = 9

# f(n) of ISO 5725-6 from n = 2: the 95 % point of the range of n normal values, in s_r.
_CRITICAL_RANGE = (
    2.8, 3.3, 3.6, 3.9, 4.0, 4.2, 4.3, 4.4, 4.5, 4.6, 4.6, 4.7, 4.7, 4.8, 4.8, 4.9, 4.9, 5.0, 5.0,
)  # fmt: skip


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"


class Conformity(StrEnum):
    CONFORMS = "conforms"
    BORDERLINE = "borderline"
    VIOLATES = "violates"
    UNDECIDED = "undecided"


def at_most(value: float, limit: float) -> bool:
    """`value ≤ limit`, where float noise does not move the boundary."""
    return round(value - limit, NOISE_DIGITS) <= 0


def verdict(deviation: float, limit: float) -> Verdict:
    return Verdict.PASS if at_most(abs(deviation), limit) else Verdict.FAIL


def linearity_verdict(r_squared: float | None) -> Verdict | None:
    if r_squared is None:
        return None
    return Verdict.PASS if at_most(LINEAR_R_SQUARED, r_squared) else Verdict.FAIL


def bias_pct(value: float, reference: float) -> float:
    return (value - reference) / reference * 100


def range_pct(values: Sequence[float]) -> float:
    return (max(values) - min(values)) / mean(values) * 100


def critical_range_factor(injections: int) -> float:
    """Past the table's end its last factor stands, which errs on the strict side."""
    if injections < 2:
        raise ValueError("a range needs two injections")
    return _CRITICAL_RANGE[min(injections - 2, len(_CRITICAL_RANGE) - 1)]


def resolution(time_apart_min: float, width_min: float, other_width_min: float) -> float:
    """Widths are at half height."""
    return 1.18 * abs(time_apart_min) / (width_min + other_width_min)


def spike_bias_pct(spiked: float, plain: float, added: float) -> float:
    return bias_pct(spiked - plain, added)


def distillation_verdict(recovery_pct: float) -> Verdict:
    low, high = DISTILLATION_RECOVERY_PCT
    inside = at_most(low, recovery_pct) and at_most(recovery_pct, high)
    return Verdict.PASS if inside else Verdict.FAIL


def common_difference_pct(differences_pct: Sequence[float]) -> float | None:
    """The one difference that all compounds share between two methods, if there is one.

    Chemistry moves compounds singly. A shared difference of 5 % or more, with none of three or
    more compounds further from it than a third of its size, has a cause outside the chemistry.
    """
    if len(differences_pct) < 3:
        return None
    shared = median(differences_pct)
    alike = all(abs(difference - shared) <= abs(shared) / 3 for difference in differences_pct)
    return shared if alike and abs(shared) >= 5 else None


def against_maximum(value: float, uncertainty: float, limit: float, complete: bool) -> Conformity:
    """An incomplete sum is a lower bound: it can exceed a maximum, and never pass it."""
    if not at_most(value - uncertainty, limit):
        return Conformity.VIOLATES
    if not at_most(value + uncertainty, limit):
        return Conformity.BORDERLINE
    return Conformity.CONFORMS if complete else Conformity.UNDECIDED


def against_minimum(value: float, uncertainty: float, limit: float, complete: bool) -> Conformity:
    if at_most(limit, value - uncertainty):
        return Conformity.CONFORMS
    if at_most(limit, value + uncertainty):
        return Conformity.BORDERLINE
    return Conformity.VIOLATES if complete else Conformity.UNDECIDED
