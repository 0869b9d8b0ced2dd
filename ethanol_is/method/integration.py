"""Peak areas in an evenly sampled signal.

Positions and widths are counted in points, and may lie between two. An area is signal × points.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import ceil, floor, inf
from operator import sub
from statistics import median

from ethanol_is.method.peak_shape import crossing, noise, span_above

# Points are averaged down to about this many across a peak, which calms the noise and saves time.
_BINS_PER_WIDTH = 8
# How far from the apex, in peak widths, the baseline of a solvent peak is looked for.
_REACHES = (16, 32, 64, 128)


@dataclass(frozen=True)
class Limits:
    """Where a peak starts and ends, and the straight baseline under it."""

    start: float
    end: float
    baseline_start: float
    baseline_end: float

    def baseline_at(self, position: float) -> float:
        share = (position - self.start) / (self.end - self.start)
        return self.baseline_start + share * (self.baseline_end - self.baseline_start)

    def between(self, start: float, end: float) -> "Limits":
        return Limits(start, end, self.baseline_at(start), self.baseline_at(end))


@dataclass(frozen=True)
class Neighbour:
    """A peak that somebody else has integrated."""

    position: float
    area: float


def area_within(signal: Sequence[float], limits: Limits) -> float:
    """Trapezoids over the limits and the points between them, less the baseline."""
    start, end = limits.start, limits.end
    first, last = ceil(start), floor(end)
    at_start, at_end = _value_at(signal, start), _value_at(signal, end)
    if first > last:
        total = (end - start) * (at_start + at_end) / 2
    else:
        total = sum(signal[first : last + 1]) - (signal[first] + signal[last]) / 2
        total += (first - start) * (at_start + signal[first]) / 2
        total += (end - last) * (signal[last] + at_end) / 2
    return total - (end - start) * (limits.baseline_start + limits.baseline_end) / 2


def area_error(signal: Sequence[float], apex: int, width: float, limits: Limits | None) -> float:
    """How far two sound integrations of a small peak may differ, for noise and a sloping ground."""
    # Averaged over half a peak first, since a filtered detector's points are not independent.
    surroundings = _Bins.of(signal, apex - 20 * width, apex + 20 * width, 4 * width)
    error = 4 * noise(surroundings.means) * width
    if limits:
        error += abs(limits.baseline_end - limits.baseline_start) * width / 4
    return error


def find_limits(
    signal: Sequence[float], apex: int, width: float, before: float, after: float
) -> Limits | None:
    """Stretch a string under the signal around the apex: the peak ends where it meets the string.

    The string follows any drift and passes under fused neighbours. None if there is no peak.
    """
    bins = _Bins.of(signal, apex - before, apex + after, width)
    top = round(bins.index(apex))
    if not 0 < top < len(bins.means) - 1:
        return None
    left, right = next(edge for edge in pairwise(_lower_hull(bins.means)) if edge[1] > top)
    string = Limits(left, right, bins.means[left], bins.means[right])
    slope = string.baseline_at(1) - (level := string.baseline_at(0))
    heights = [mean - level - slope * index for index, mean in enumerate(bins.means)]

    # The string rests on the deepest dips of the noise; the baseline runs through its middle.
    quiet = 6 * noise(heights)
    lift = median([height for height in heights if height <= quiet] or [0])
    foot = lift + heights[top] * 1e-6
    start, end = crossing(heights, top, -1, foot), crossing(heights, top, 1, foot)
    if heights[top] <= foot or start is None or end is None or start >= end:
        return None
    return Limits(
        bins.position(start),
        bins.position(end),
        level + slope * start + lift,
        level + slope * end + lift,
    )


def find_solvent_limits(
    signal: Sequence[float], apex: int, width: float
) -> tuple[Limits | None, float]:
    """Look ever further for the end of a long tail, until that no longer adds to the area.

    Also gives the share of the area that hung on the last doubling of the distance. It stays
    large where the run ends before the peak does, or the baseline wanders.
    """
    best: tuple[Limits | None, float] = (None, inf)
    for reach in _REACHES:
        before, after = min(reach * width, apex), min(reach * width, len(signal) - 1 - apex)
        far = find_limits(signal, apex, width, before, after)
        near = find_limits(signal, apex, width, before / 2, after / 2)
        if far is None or (area := area_within(signal, far)) <= 0:
            continue
        # Only the baseline's move counts: the further limits may also take in other peaks.
        change = (
            abs(area_within(signal, far.between(near.start, near.end)) - area_within(signal, near))
            / area
            if near
            else 1
        )
        if change < best[1]:
            best = far, change
        if change < 0.0003:
            break
    return best


def cut_short(signal: Sequence[float], limits: Limits, apex: int) -> Limits:
    """End a peak where its slopes have nearly died away, as an integrator's threshold does."""
    first = ceil(limits.start)
    heights = [signal[at] - limits.baseline_at(at) for at in range(first, floor(limits.end) + 1)]
    if not 0 <= (top := apex - first) < len(heights):
        return limits
    foot = heights[top] / 200
    if not (span := span_above(heights, top, foot)) or span[0] >= span[1]:
        return limits
    start, end = first + span[0], first + span[1]
    return Limits(start, end, limits.baseline_at(start) + foot, limits.baseline_at(end) + foot)


def part_from_neighbours(
    signal: Sequence[float], limits: Limits, apex: int, others: Sequence[float]
) -> Limits:
    """Drop a line at the valley towards the nearest other peak on each side, as integrators do."""

    def valley(first: int, last: int) -> int:
        return min(range(first, last + 1), key=signal.__getitem__)

    earlier = [ceil(other) for other in others if limits.start < other < apex - 1]
    later = [floor(other) for other in others if apex + 1 < other < limits.end]
    return limits.between(
        valley(max(earlier), apex - 1) if earlier else limits.start,
        valley(apex + 1, min(later)) if later else limits.end,
    )


def area_of_sag(signal: Sequence[float], limits: Limits, width: float) -> float:
    """The area gained if the baseline rests in a dip: then it runs on far below the signal."""
    reach, first, last = round(16 * width), ceil(limits.start), floor(limits.end)
    depth = 0.0
    for beyond in range(max(first - reach, 0), first), range(last, min(last + reach, len(signal))):
        heights = sorted(signal[at] - limits.baseline_at(at) for at in beyond[:: ceil(reach / 100)])
        # The lower quarter, as other peaks may fill much of the stretch.
        depth = max(depth, heights[len(heights) // 4] if heights else 0)
    return depth * (limits.end - limits.start) / 2


def area_of_swell(
    signal: Sequence[float], flank: Limits, width: float, counted: Sequence[Neighbour]
) -> float:
    """The area under long, arched stretches of a flank. A tail sags; what arches is baseline."""
    bins = _Bins.of(signal, flank.start, flank.end, 4 * width)
    ripple = 3 * noise(bins.means)
    total = 0.0
    for left, right in pairwise(_lower_hull(bins.means)):
        if right - left <= 8:
            continue
        chord = Limits(left, right, bins.means[left], bins.means[right])
        arch = [bins.means[at] - chord.baseline_at(at) for at in range(left, right)]
        start, end = bins.position(left), bins.position(right)
        known = sum(peak.area for peak in counted if start <= peak.position < end)
        if min(median(arch), (sum(arch) - known / bins.size) / len(arch)) > ripple:
            total += area_within(signal, flank.between(start, end)) - known
    return total


def area_of_riders(
    signal: Sequence[float], flank: Limits, width: float, counted: Sequence[Neighbour]
) -> tuple[float, float]:
    """The area that other peaks add to one flank of a large peak, and how much of it is in doubt.

    A peak that was counted gives its own area; any other is skimmed off along a tangent.
    """
    total = doubt = 0.0
    unplaced = sum(peak.area for peak in counted if flank.start < peak.position < flank.end)
    for tangent, has_summit in _tangents(signal, flank, width):
        skimmed = max(area_within(signal, tangent), 0)
        known = sum(peak.area for peak in counted if tangent.start <= peak.position < tangent.end)
        unplaced -= known
        if has_summit and skimmed > known:
            beneath = area_within(signal, flank.between(tangent.start, tangent.end)) - skimmed
            total += skimmed
            doubt += min(skimmed - known, abs(beneath))
        else:
            total += known
            # A tangent takes much of a rider, and a little even of a mere shoulder. An area
            # beyond that may be a slice of the large peak itself.
            doubt += max(known - (4 if has_summit else 50) * skimmed, 0)
    # The tangents stop a little short of the flank's ends.
    return total + unplaced, doubt + unplaced


def _tangents(
    signal: Sequence[float], flank: Limits, width: float
) -> Iterator[tuple[Limits, bool]]:
    """The straight stretches of a string under a flank, and whether a summit stands on each."""
    bins = _Bins.of(signal, flank.start, flank.end, width)
    ripple = 6 * noise(bins.means)
    for left, right in pairwise(_lower_hull(bins.means)):
        stretch = bins.means[left : right + 1]
        downhill = stretch if stretch[0] > stretch[-1] else stretch[::-1]
        has_summit = max(map(sub, downhill, accumulate(downhill, min))) > ripple
        yield Limits(bins.position(left), bins.position(right), stretch[0], stretch[-1]), has_summit


@dataclass(frozen=True)
class _Bins:
    """A stretch of the signal, averaged over `size` points at a time."""

    first: int
    size: int
    means: list[float]

    @classmethod
    def of(cls, signal: Sequence[float], start: float, end: float, width: float) -> "_Bins":
        first, size = max(ceil(start), 0), max(int(width / _BINS_PER_WIDTH), 1)
        points = iter(signal[first : floor(end) + 1])
        return cls(
            first, size, [sum(group) / size for group in zip(*[points] * size, strict=False)]
        )

    def position(self, index: float) -> float:
        return self.first + index * self.size + (self.size - 1) / 2

    def index(self, position: float) -> float:
        return (position - self.position(0)) / self.size


def _lower_hull(values: Sequence[float]) -> list[int]:
    """The points that a string stretched under the values would touch."""
    hull: list[int] = []
    for index, value in enumerate(values):
        while len(hull) > 1:
            a, b = hull[-2], hull[-1]
            if (values[b] - values[a]) * (index - a) < (value - values[a]) * (b - a):
                break
            hull.pop()
        hull.append(index)
    return hull


def _value_at(signal: Sequence[float], position: float) -> float:
    index = min(int(position), len(signal) - 2)
    return signal[index] + (position - index) * (signal[index + 1] - signal[index])
