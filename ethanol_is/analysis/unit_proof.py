"""Proof that a trace and an export belong together: the export's areas are found in the trace."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import inf, log10

from ethanol_is.method.integration import (
    Limits,
    area_error,
    area_within,
    cut_short,
    find_limits,
    part_from_neighbours,
)
from ethanol_is.method.peak_shape import crossing
from gc_exports.messages import Message
from gc_exports.records import Peak, Trace

_MOST_PEAKS = 10
_TOLERANCE_PCT = 1.0
_TOLERANCE_WITHOUT_LIMITS_PCT = 3.0  # no two integrators end a peak at the same point
_FAINTEST_PCT = 15.0  # a peak whose area is less certain than this proves nothing
_SAME_PEAK_PCT = 25.0
_PEAKS_TO_SHOW_A_SCALE = 3
_REACH = 6  # peak widths to either side, within which a baseline is looked for


@dataclass(frozen=True)
class UnitProof:
    peaks_compared: int = 0
    disagreement_pct: float | None = None
    area_per_unit_point: float | None = None  # the vendor's area for one unit held for one step
    problem: Message | None = None


@dataclass(frozen=True)
class _Witness:
    """A peak of the export, integrated again. Our figures are in signal × points."""

    theirs: float
    ours: tuple[float, ...]  # one for each way in which an integrator may have drawn it
    error: float = 0.0

    def deviation_pct(self, scale: float) -> float:
        return min(abs(area * scale / self.theirs - 1) for area in self.ours) * 100

    def error_pct(self, scale: float) -> float:
        return self.error * scale / self.theirs * 100


def prove_units(
    trace: Trace, signal: Sequence[float], peaks: Sequence[Peak], main_apex: int
) -> UnitProof:
    """Integrate the export's largest peaks again, and compare."""
    timed = [(peak, trace_position(trace, peak.time_min)) for peak in peaks if peak.time_min]
    timed.sort(key=lambda item: -item[0].area)
    # The limits that ChemStation lists for a manual peak do not give its area.
    largest = ([item for item in timed if "M" not in (item[0].kind or "")] or timed)[:_MOST_PEAKS]
    exact = [
        _Witness(peak.area, (area_within(signal, limits),))
        for peak, _ in largest
        if (limits := _vendor_limits(trace, peak))
    ]
    proof = _judge(trace, exact, _TOLERANCE_PCT)
    if proof.problem is None:
        return proof
    summits = [position for _, position in timed]
    witnesses = [
        _with_own_limits(trace, signal, peak, position, summits, main_apex)
        for peak, position in largest
    ]
    return _judge(trace, witnesses, _TOLERANCE_PCT if exact else _TOLERANCE_WITHOUT_LIMITS_PCT)


def trace_position(trace: Trace, time_min: float) -> float:
    return (time_min - trace.first_min) / trace.step_min


def _judge(trace: Trace, witnesses: Sequence[_Witness], tolerance_pct: float) -> UnitProof:
    step_s = trace.step_min * 60
    scale = step_s * (trace.area_per_unit_second or _round_scale(witnesses, step_s))
    witnesses = [witness for witness in witnesses if witness.error_pct(scale) <= _FAINTEST_PCT]
    if not witnesses:
        problem = Message(
            "The export has no peak clear enough to compare with the trace, so the trace's "
            "units are unproven. Integrate the ethanol peak and export the run again."
        )
        return UnitProof(problem=problem)
    pairs = [
        (witness.deviation_pct(scale), tolerance_pct + witness.error_pct(scale))
        for witness in witnesses
    ]
    # Clear peaks are the better witnesses, but a few of them must not outvote many missing ones.
    missing = sum(deviation > _SAME_PEAK_PCT + allowed for deviation, allowed in pairs)
    weights = [1 if 2 * missing > len(pairs) else allowed**-2 for _, allowed in pairs]
    deviation_pct, allowed_pct = pairs[_middle([ours / most for ours, most in pairs], weights)]

    agreeing = sum(deviation <= allowed for deviation, allowed in pairs)
    if not trace.area_per_unit_second and (
        agreeing < _PEAKS_TO_SHOW_A_SCALE or deviation_pct > allowed_pct
    ):
        problem = Message(
            "The trace does not state its scale, and the export's peaks do not establish it. "
            "Integrate the ethanol peak and export the run again."
        )
        return UnitProof(len(pairs), problem=problem)
    if not deviation_pct <= allowed_pct:
        problem = Message(
            "The export's peaks, integrated again in the trace, differ by {difference:.1f} % "
            "(allowed: {allowed:.1f} %). The trace may belong to another run or have another "
            "scale. Integrate the ethanol peak and export the run again.",
            difference=deviation_pct,
            allowed=allowed_pct,
        )
        return UnitProof(len(pairs), deviation_pct, problem=problem)
    return UnitProof(len(pairs), deviation_pct, scale)


def _round_scale(witnesses: Sequence[_Witness], step_s: float) -> float:
    """The power of ten, for areas per second or per minute, that brings ours nearest to theirs."""
    ratios = [witness.ours[0] * step_s / witness.theirs for witness in witnesses]
    ratio = ratios[_middle(ratios, [witness.theirs**0.5 for witness in witnesses])] if ratios else 0
    if not 1e-30 < ratio < 1e30:
        return 1.0
    scales = [time * 10.0 ** -round(log10(ratio * time)) for time in (1, 60, 1 / 60)]
    return min(scales, key=lambda scale: abs(ratio * scale - 1))


def _middle(values: Sequence[float], weights: Sequence[float]) -> int:
    """The index of the weighted median."""
    order = sorted(range(len(values)), key=values.__getitem__)
    totals = list(accumulate(weights[index] for index in order))
    return order[sum(total < totals[-1] / 2 for total in totals)]


def _vendor_limits(trace: Trace, peak: Peak) -> Limits | None:
    if peak.start_min is None or peak.end_min is None:
        return None
    if peak.baseline_start is None or peak.baseline_end is None:
        return None
    start, end = trace_position(trace, peak.start_min), trace_position(trace, peak.end_min)
    is_sound = abs(peak.baseline_start + peak.baseline_end) < inf
    if not (is_sound and 0 <= start < end <= len(trace.values) - 1):
        return None
    return Limits(start, end, peak.baseline_start, peak.baseline_end)


def _with_own_limits(
    trace: Trace,
    signal: Sequence[float],
    peak: Peak,
    position: float,
    summits: Sequence[float],
    main_apex: int,
) -> _Witness:
    """Our area is 0 where the trace has no peak at that time."""
    if not 0 < position < len(signal) - 1:
        return _Witness(peak.area, (0.0,))
    apex = round(position)
    width = _width(trace, signal, peak, apex)
    others = [summit for summit in (main_apex, *summits) if abs(summit - apex) > width / 2]
    on_foot = _height_of_foot(signal, apex, width, others, main_apex) * width
    whole = find_limits(signal, apex, width, _REACH * width, _REACH * width)
    if whole is None:
        return _Witness(peak.area, (0.0,), on_foot + area_error(signal, apex, width, None))
    dropped = part_from_neighbours(signal, whole, apex, others)
    skimmed = dropped
    if dropped != whole:
        before = apex - dropped.start if dropped.start > whole.start else _REACH * width
        after = dropped.end - apex if dropped.end < whole.end else _REACH * width
        skimmed = find_limits(signal, apex, width, before, after) or dropped
    # The vendor's own limits, where it lists them, leave no need to guess how early it stops.
    drawn = _vendor_limits(trace, peak) or cut_short(signal, skimmed, apex)
    areas = tuple(area_within(signal, limits) for limits in (dropped, skimmed, drawn))
    return _Witness(peak.area, areas, on_foot + area_error(signal, apex, width, skimmed))


def _height_of_foot(
    signal: Sequence[float], apex: int, width: float, others: Sequence[float], main_apex: int
) -> float:
    """How high the main peak rises right beside a rider. Integrators part the two in many ways."""
    if main_apex not in others or abs(main_apex - apex) > 30 * width:
        return 0.0
    reach = round(min(3 * width, abs(main_apex - apex)))
    near, far = (apex + reach, apex - reach) if main_apex > apex else (apex - reach, apex + reach)
    return max(signal[near] - signal[min(max(far, 0), len(signal) - 1)], 0) / 2


def _width(trace: Trace, signal: Sequence[float], peak: Peak, apex: int) -> float:
    """In points. Measured on the steeper side, as the other may run into a neighbour."""
    if peak.width_min and 2 < peak.width_min / trace.step_min < len(signal):
        return peak.width_min / trace.step_min
    half_minute = round(0.5 / trace.step_min)
    ground = min(signal[max(apex - half_minute, 0) : apex + half_minute + 1])
    sides = [crossing(signal, apex, way, (signal[apex] + ground) / 2) for way in (-1, 1)]
    return 2 * max(min((abs(side - apex) for side in sides if side is not None), default=1), 1)
