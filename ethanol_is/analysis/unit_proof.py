"""Proof that a trace and an export belong together: the export's areas are found in the trace."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import log10

from ethanol_is.method.integration import Limits, area_within, find_limits, part_from_neighbours
from ethanol_is.method.peak_shape import crossing
from gc_exports.messages import Message
from gc_exports.records import Peak, Trace

_MOST_PEAKS = 10
_TOLERANCE_PCT = 1.0
_TOLERANCE_WITH_OWN_LIMITS_PCT = 3.0  # no two integrators end a peak at the same point
_SAME_PEAK_PCT = 25.0
_PEAKS_TO_SHOW_A_SCALE = 3
_REACH = 6  # peak widths to either side, within which a baseline is looked for


@dataclass(frozen=True)
class UnitProof:
    peaks_compared: int = 0
    disagreement_pct: float | None = None
    area_per_unit_point: float | None = None  # the vendor's area for one unit held for one step
    problem: Message | None = None


def prove_units(
    trace: Trace, signal: Sequence[float], peaks: Sequence[Peak], main_apex: int
) -> UnitProof:
    """Integrate the export's largest peaks again, and compare."""
    timed = [(peak, _position(trace, peak.time_min)) for peak in peaks if peak.time_min is not None]
    timed.sort(key=lambda item: -item[0].area)
    automatic = [(peak, position) for peak, position in timed if "M" not in (peak.kind or "")]
    bounded = [(peak, limits) for peak, _ in automatic if (limits := _vendor_limits(trace, peak))]
    if bounded:
        pairs = [(peak.area, area_within(signal, limits)) for peak, limits in bounded[:_MOST_PEAKS]]
        return _judge(trace, pairs, _TOLERANCE_PCT)
    summits = [main_apex, *(position for _, position in timed)]
    pairs = [
        (peak.area, _own_area(trace, signal, peak, position, summits))
        for peak, position in (automatic or timed)[:_MOST_PEAKS]
    ]
    return _judge(trace, pairs, _TOLERANCE_WITH_OWN_LIMITS_PCT)


def _judge(trace: Trace, pairs: Sequence[tuple[float, float]], tolerance_pct: float) -> UnitProof:
    """Each pair is the vendor's area and ours, the latter in signal × points."""
    if not pairs:
        problem = Message(
            "The export has no peak to compare with the trace, so the trace's units are unproven."
        )
        return UnitProof(problem=problem)
    step_s = trace.step_min * 60
    # Large peaks are the better witnesses, but one alone must not outvote many.
    weights = [theirs**0.5 for theirs, _ in pairs]
    ratios = [ours * step_s / theirs for theirs, ours in pairs]
    scale = trace.area_per_unit_second or _round_scale(_weighted_median(ratios, weights))
    deviations_pct = [abs(ratio * scale - 1) * 100 for ratio in ratios]
    disagreement_pct = _weighted_median(deviations_pct, weights)
    if 2 * sum(deviation > _SAME_PEAK_PCT for deviation in deviations_pct) > len(pairs):
        disagreement_pct = _weighted_median(deviations_pct, [1] * len(pairs))

    agreeing = sum(deviation <= tolerance_pct for deviation in deviations_pct)
    if not trace.area_per_unit_second and (
        agreeing < _PEAKS_TO_SHOW_A_SCALE or disagreement_pct > tolerance_pct
    ):
        problem = Message(
            "The trace does not state its scale, and the export's peaks do not establish it."
        )
        return UnitProof(len(pairs), problem=problem)
    if not disagreement_pct <= tolerance_pct:
        problem = Message(
            "The export's peaks, integrated again in the trace, differ by {difference:.1f} % "
            "(allowed: {allowed} %). The trace may belong to another run or have another scale.",
            difference=disagreement_pct,
            allowed=tolerance_pct,
        )
        return UnitProof(len(pairs), disagreement_pct, problem=problem)
    return UnitProof(len(pairs), disagreement_pct, scale * step_s)


def _round_scale(ratio: float) -> float:
    """The power of ten, for areas per second or per minute, that brings a ratio nearest to 1."""
    if not 1e-30 < ratio < 1e30:
        return 1.0
    scales = [time * 10.0 ** -round(log10(ratio * time)) for time in (1, 60, 1 / 60)]
    return min(scales, key=lambda scale: abs(ratio * scale - 1))


def _weighted_median(values: Sequence[float], weights: Sequence[float]) -> float:
    ordered = sorted(zip(values, weights, strict=True))
    totals = list(accumulate(weight for _, weight in ordered))
    return ordered[sum(total < totals[-1] / 2 for total in totals)][0]


def _position(trace: Trace, time_min: float) -> float:
    return (time_min - trace.first_min) / trace.step_min


def _vendor_limits(trace: Trace, peak: Peak) -> Limits | None:
    if peak.start_min is None or peak.end_min is None:
        return None
    if peak.baseline_start is None or peak.baseline_end is None:
        return None
    start, end = _position(trace, peak.start_min), _position(trace, peak.end_min)
    if not 0 <= start < end <= len(trace.values) - 1:
        return None
    return Limits(start, end, peak.baseline_start, peak.baseline_end)


def _own_area(
    trace: Trace, signal: Sequence[float], peak: Peak, position: float, summits: Sequence[float]
) -> float:
    """The area between limits of our own; 0 where the trace has no peak at that time."""
    if not 0 < position < len(signal) - 1:
        return 0.0
    apex = round(position)
    width = _width(trace, signal, peak, apex)
    limits = find_limits(signal, apex, width, _REACH * width, _REACH * width)
    if limits is None:
        return 0.0
    others = [summit for summit in summits if abs(summit - apex) > width / 2]
    return area_within(signal, part_from_neighbours(signal, limits, apex, others))


def _width(trace: Trace, signal: Sequence[float], peak: Peak, apex: int) -> float:
    """In points. Measured on the steeper side, as the other may run into a neighbour."""
    if peak.width_min and 2 < peak.width_min / trace.step_min < len(signal):
        return peak.width_min / trace.step_min
    half_minute = round(0.5 / trace.step_min)
    ground = min(signal[max(apex - half_minute, 0) : apex + half_minute + 1])
    sides = [crossing(signal, apex, way, (signal[apex] + ground) / 2) for way in (-1, 1)]
    return 2 * max(min((abs(side - apex) for side in sides if side is not None), default=1), 1)
