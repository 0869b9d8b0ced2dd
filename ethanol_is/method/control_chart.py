"""Shewhart charts of single values."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ethanol_is.method.calibration import mean
from ethanol_is.method.checks import at_most

MIN_POINTS_FOR_LIMITS = 5
RUN_LENGTH = 7


@dataclass(frozen=True)
class ControlLimits:
    low: float
    centre: float
    high: float

    def hold(self, value: float) -> bool:
        return at_most(self.low, value) and at_most(value, self.high)


def limits_from_moving_range(values: Sequence[float]) -> ControlLimits | None:
    """Mean ± 3σ, with σ from the mean moving range, which a slow drift does not inflate."""
    if len(values) < MIN_POINTS_FOR_LIMITS:
        return None
    centre = mean(values)
    sigma = mean([abs(after - before) for before, after in pairwise(values)]) / 1.128
    return ControlLimits(centre - 3 * sigma, centre, centre + 3 * sigma)


def in_one_sided_run(values: Sequence[float], centre: float) -> list[bool]:
    """For each point, whether it is the seventh or later in a row on one side of the centre."""
    sides = (at_most(centre, value) - at_most(value, centre) for value in values)
    return [
        side != 0 and place >= RUN_LENGTH
        for side, points in groupby(sides)
        for place, _ in enumerate(points, start=1)
    ]
