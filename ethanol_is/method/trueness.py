"""Bias against a certified value, and the uncertainty that follows from a validation."""

from collections.abc import Collection
from dataclasses import dataclass
from math import hypot, sqrt
from typing import NamedTuple

from scipy.special import stdtrit

from ethanol_is.method.checks import bias_pct
from ethanol_is.method.variance import ALPHA, Scatter

DETECTION_FACTOR = 3  # LOD = 3·s
QUANTIFICATION_FACTOR = 10  # LOQ = 10·s
_NORMAL_CRITICAL = 1.96


class Component(NamedTuple):
    """A standard uncertainty."""

    pct: float
    degrees_of_freedom: int


@dataclass(frozen=True)
class Trueness:
    """All in % of the certified value."""

    bias_pct: float
    margin_pct: float | None  # half the bias's 95 % interval
    uncertainty_pct: float | None  # U, k = 2

    @property
    def significant(self) -> bool | None:
        return None if self.margin_pct is None else abs(self.bias_pct) > self.margin_pct


def student_critical(degrees_of_freedom: int) -> float:
    return float(stdtrit(degrees_of_freedom, 1 - ALPHA / 2))


def trueness_of(
    scatter: Scatter, certified: float, u_ref_pct: float, calibration: Component | None = None
) -> Trueness:
    """`calibration` is the error that series share, and that their scatter cannot show."""
    bias = bias_pct(scatter.mean, certified)
    # Values that do not vary were rounded too far to show their scatter: it is unknown, not 0.
    if not scatter.s or not scatter.standard_error:
        return Trueness(bias, None, None)
    s_pct = scatter.s / certified * 100
    own = Component(scatter.standard_error / certified * 100, scatter.degrees_of_freedom)
    parts = [own, calibration] if calibration else [own]
    # Each part takes its own t (Banerjee). One pooled t is too small where a part rests on 3 runs.
    margins = [student_critical(part.degrees_of_freedom) * part.pct for part in parts]
    margin_pct = hypot(_NORMAL_CRITICAL * u_ref_pct, *margins)
    return Trueness(
        bias, margin_pct, 2 * hypot(s_pct, bias, u_ref_pct, s_pct / sqrt(scatter.count))
    )


def shared_calibration_pct(
    one_calibration_pct: float, by_calibration: Collection[int], by_series: Collection[int]
) -> float:
    """From the number of results under each calibration, and in each series.

    Where every series has a calibration of its own, their scatter already holds all its error.
    """
    shared = sum(count**2 for count in by_calibration)
    seen = sum(count**2 for count in by_series) if len(by_series) > 1 else 0
    return one_calibration_pct * sqrt(max(shared - seen, 0)) / sum(by_series)
