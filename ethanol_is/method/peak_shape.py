"""The shape of a peak in an evenly sampled signal. Positions and widths are counted in points."""

from collections.abc import Sequence
from itertools import groupby
from math import comb, sqrt
from operator import sub
from statistics import median

# A top's width at some depth over that at four times the depth: at most 0.5 for a sound peak.
_FLAT_TOP = 0.58
_DEPTHS = (0.005, 0.01, 0.02, 0.04, 0.08, 0.12)  # as shares of the height


def differences(signal: Sequence[float], order: int) -> Sequence[float]:
    for _ in range(order):
        signal = list(map(sub, signal[1:], signal))
    return signal


def noise(signal: Sequence[float], order: int = 2) -> float:
    """The standard deviation of the noise. Differences remove the drift, the median the peaks."""
    sizes = list(map(abs, differences(signal, order)))
    return median(sizes) / (0.6745 * sqrt(comb(2 * order, order))) if sizes else 0.0


def crossing(signal: Sequence[float], start: int, direction: int, level: float) -> float | None:
    """Where the signal, followed from a point above `level`, first falls to it."""
    for index in range(start + direction, len(signal) if direction > 0 else -1, direction):
        if signal[index] <= level:
            fall = signal[index - direction] - signal[index]
            return index - direction * (level - signal[index]) / fall if fall > 0 else index
    return None


def span_above(signal: Sequence[float], apex: int, level: float) -> tuple[float, float] | None:
    """Where a peak rises through `level` and falls through it; None if the signal ends first."""
    rise, fall = crossing(signal, apex, -1, level), crossing(signal, apex, 1, level)
    return None if rise is None or fall is None else (rise, fall)


def widest_summit(signal: Sequence[float], level: float) -> int:
    """The apex of the widest peak above `level`: saturation makes several equally tall."""
    above = [index for index, value in enumerate(signal) if value >= level]
    stretches = groupby(enumerate(above), key=lambda pair: pair[1] - pair[0])
    widest = max(([index for _, index in pairs] for _, pairs in stretches), key=len)
    return max(widest, key=signal.__getitem__)


def is_clipped(upper_half: Sequence[float], height: float) -> bool:
    """Whether a peak's top is flat, given its points from one half-height crossing to the other.

    A round top is twice as wide at four times the depth; a flat one is hardly any wider.
    """
    top = max(upper_half)

    def width_at(depth: float) -> float:
        above = [index for index, value in enumerate(upper_half) if value > top - depth]
        rise = crossing(upper_half, above[0], -1, top - depth) or 0
        fall = crossing(upper_half, above[-1], 1, top - depth) or len(upper_half) - 1
        return fall - rise

    def is_flat_within(depth: float) -> bool:
        points = sum(value > top - depth for value in upper_half)
        return points >= 3 and width_at(depth) > _FLAT_TOP * width_at(4 * depth)

    # An amplifier at its limit is still noisy, and a depth within the noise shows nothing.
    # In a few points, though, the peak's own shape passes for noise.
    ripple = min(5 * noise(upper_half, order=4) / height, 0.08 if len(upper_half) > 20 else 0.02)
    return _repeats_its_top(upper_half, height) or any(
        is_flat_within(depth * height) for depth in _DEPTHS if depth >= ripple
    )


def _repeats_its_top(upper_half: Sequence[float], height: float) -> bool:
    """A converter at its limit repeats one value exactly, which shows even in a few points."""
    top = max(upper_half)
    at_top = [index for index, value in enumerate(upper_half) if value == top]
    if len(at_top) == 2 and 0 < at_top[0] < at_top[1] < len(upper_half) - 1:
        # A sound top may fall midway between two points, but then their neighbours match too.
        return abs(upper_half[at_top[0] - 1] - upper_half[at_top[1] + 1]) > height / 20
    return len(at_top) >= max(3, len(upper_half) / 10)


def has_jump(signal: Sequence[float], apex: int, height: float, steeper_half_width: float) -> bool:
    """Whether the signal does what no peak can: a spike, a step, or a gap in the data."""
    steps = differences(signal, 1)
    bends = differences(steps, 1)
    half_width = max(steeper_half_width, 1)
    # The sharpest bend, kink and step against the flank's way, and what share of the height each
    # may be. A Gaussian peak has 1.4 in place of 5.6, and 5.8 in place of 87.
    extremes = (
        (max(map(abs, bends), default=0), min(max(5.6 / half_width**2, 0.05), 0.75)),
        (max(map(abs, differences(bends, 2)), default=0), max(87 / half_width**4, 0.15)),
        (max(-min(steps[:apex], default=0), max(steps[apex:], default=0)), 0.1),
    )
    if any(size > share * height for size, share in extremes):
        return True
    # Even the narrowest peak has four large steps close together; a spike has two.
    sizes = list(map(abs, steps))
    return any(
        size > 8 * min(sorted(sizes[max(index - 6, 0) : index + 7])[-4:])
        for index, size in enumerate(sizes)
        if size > height / 2000
    )
