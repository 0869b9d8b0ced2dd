"""Where a compound is expected, once the run's drift is known from one anchor peak."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Drift:
    """An anchor, usually ethanol, came at `found_min` instead of `usual_min`."""

    usual_min: float = 1.0
    found_min: float = 1.0
    # One anchor cannot tell a delayed start from a slower flow, so both are allowed for at first.
    may_be_delay: bool = True
    may_be_flow: bool = True

    def expected_min(self, usual_min: float) -> list[float]:
        delayed = usual_min + self.found_min - self.usual_min
        slowed = usual_min * self.found_min / self.usual_min
        return [delayed] * self.may_be_delay + [slowed] * self.may_be_flow

    def shift_min(self, time_min: float, usual_min: float) -> float:
        """How late a peak is, beyond the drift."""
        return time_min - self.expected_min(usual_min)[0]

    def fits(self, time_min: float, usual_min: float, window_min: float) -> bool:
        expected = self.expected_min(usual_min)
        return min(expected) - window_min <= time_min <= max(expected) + window_min

    def narrowed(self, times: Sequence[float], usual: Sequence[float], window: float) -> "Drift":
        """To one kind of drift, where the run's other peaks bear out that kind alone."""
        if all(max(ends) - min(ends) < window / 2 for ends in map(self.expected_min, usual)):
            return self  # so small a drift is both
        kinds = replace(self, may_be_flow=False), replace(self, may_be_delay=False)
        either, delay, flow = (
            {each for each in usual if any(drift.fits(time, each, window) for time in times)}
            for drift in (self, *kinds)
        )
        # A mixture of the two shows most in the peak that is farthest from the anchor.
        farthest = max(either, key=lambda each: abs(each - self.usual_min), default=None)
        for kind, own, other in ((kinds[0], delay, flow), (kinds[1], flow, delay)):
            if farthest in own and len(own) >= len(other) + 2:
                return kind
        return self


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
