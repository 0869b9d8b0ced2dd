"""The precision profile: what scatter and uncertainty hold for a compound at a level."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import sqrt
from typing import Literal

from ethanol_is.method.checks import at_most


class Method(StrEnum):
    ETHANOL = "ethanol-is"
    EXTERNAL = "external"
    INTERNAL = "internal"


@dataclass(frozen=True)
class PrecisionRange:
    from_mg_l_aa: float
    to_mg_l_aa: float
    repeatability_pct: float  # s_r
    intermediate_pct: float  # s_I
    uncertainty_pct: float  # U, k = 2


TruenessRule = Literal["U", "precision"] | float

DEFAULT_FOR_METHANOL = (
    PrecisionRange(5.0, 20.0, 1.9, 1.9, 10.0),
    PrecisionRange(20.0, 5000.0, 1.5, 1.6, 7.0),
)
DEFAULT_FOR_OTHERS = (
    PrecisionRange(1.2, 10.0, 5.1, 5.1, 14.0),
    PrecisionRange(10.0, 5000.0, 2.3, 2.3, 8.0),
)


def upper_edges_mg_l_aa(ranges: Sequence[PrecisionRange]) -> list[float]:
    """Where each range but the last hands over to the next: in a gap, halfway."""
    return [
        (ranges[index].to_mg_l_aa + ranges[index + 1].from_mg_l_aa) / 2
        for index in range(len(ranges) - 1)
    ]


def range_for(ranges: Sequence[PrecisionRange], level_mg_l_aa: float) -> PrecisionRange:
    """The range that holds the level, its upper end included, or else the nearest."""
    for candidate, edge in zip(ranges, upper_edges_mg_l_aa(ranges), strict=False):
        if at_most(level_mg_l_aa, edge):
            return candidate
    return ranges[-1]


def trueness_limit_pct(rule: TruenessRule, precision: PrecisionRange, injections: int) -> float:
    """K, the largest bias that passes."""
    if rule == "U":
        return precision.uncertainty_pct
    if rule == "precision":
        within = precision.repeatability_pct**2 * (injections - 1) / injections
        return 2 * sqrt(precision.intermediate_pct**2 - within)
    return rule
