"""Where a compound is expected, once the run's drift is known from one anchor peak."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Drift:
    """An anchor, usually ethanol, came at `found_min` instead of `usual_min`."""

    usual_min: float = 1.0
    found_min: float = 1.0

    def shift_min(self, time_min: float, usual_min: float) -> float:
        """How late a peak is, beyond the drift."""
        return time_min - usual_min - (self.found_min - self.usual_min)

    def fits(self, time_min: float, usual_min: float, window_min: float) -> bool:
        """One anchor cannot tell a delayed start from a slower flow, so both are allowed for."""
        delayed = usual_min + self.found_min - self.usual_min
        slowed = usual_min * self.found_min / self.usual_min
        return min(delayed, slowed) - window_min <= time_min <= max(delayed, slowed) + window_min


def match_by_time(
    times_min: Mapping[int, float], usual_min: Mapping[str, float], drift: Drift, window_min: float
) -> tuple[dict[int, str], set[str]]:
    """The peaks that fit one compound each, and the compounds that cannot be told.

    Two peaks in one window, or one peak in two, identify nothing.
    """
    candidates = {
        compound: [peak for peak, time in times_min.items() if drift.fits(time, usual, window_min)]
        for compound, usual in usual_min.items()
    }
    claimed = [peak for peaks in candidates.values() for peak in peaks]
    sure = {
        peaks[0]: compound
        for compound, peaks in candidates.items()
        if len(peaks) == 1 and claimed.count(peaks[0]) == 1
    }
    return sure, {compound for compound, peaks in candidates.items() if peaks} - {*sure.values()}
