"""What a raw trace adds to its export: the main peak's area, whether it is clipped, a picture."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import ceil, floor, hypot, inf

from ethanol_is.analysis.sketch import pack_sketch
from ethanol_is.analysis.unit_proof import UnitProof, prove_units, trace_position
from ethanol_is.method.integration import (
    Limits,
    Neighbour,
    area_of_riders,
    area_of_sag,
    area_of_swell,
    area_within,
    find_solvent_limits,
)
from ethanol_is.method.peak_shape import has_jump, is_clipped, noise, span_above, widest_summit
from gc_exports.messages import Message
from gc_exports.records import Peak, Trace

_LEAST_SIGNAL_TO_NOISE = 200
_FEWEST_POINTS = 2.5  # across the peak at half height
# The shares of the area that may hang on the baseline, and on the parting from neighbours.
_BASELINE_DOUBT = 0.003
_NEIGHBOUR_DOUBT = 0.005


@dataclass(frozen=True)
class MainPeak:
    """The trace's dominant peak. Whether it is ethanol is for the caller to decide."""

    apex_min: float
    start_min: float
    end_min: float
    baseline_start: float
    baseline_end: float
    width_min: float | None  # at half height
    clipped: bool
    area: float | None  # in the vendor's unit, less the neighbours that the vendor counted

    @property
    def body_min(self) -> tuple[float, float]:
        """The times between which the peak's shape is shown."""
        reach = 3 * (self.width_min or (self.end_min - self.start_min) / 6)
        return self.apex_min - reach, self.apex_min + reach

    @property
    def foot_min(self) -> tuple[float, float]:
        """The times between which its limits and the baseline beyond them are shown."""
        margin = (self.end_min - self.start_min) / 2
        return self.start_min - margin, self.end_min + margin


@dataclass(frozen=True)
class TraceSurvey:
    file_name: str = ""
    sha256: str = ""
    unit: str | None = None
    main_peak: MainPeak | None = None
    peaks_compared: int = 0  # the vendor's peaks that we integrated again, to prove the units
    disagreement_pct: float | None = None
    problem: Message | None = None  # why there is no area, or no trace
    sketch: str = ""  # the thinned trace, packed; empty if there is nothing to draw

    def to_json(self) -> str:
        problem = self.problem and self.problem.to_json()
        return json.dumps(asdict(self) | {"problem": problem})

    @classmethod
    def from_json(cls, text: str) -> "TraceSurvey":
        data = json.loads(text)
        data["main_peak"] = data["main_peak"] and MainPeak(**data["main_peak"])
        data["problem"] = data["problem"] and Message.from_json(data["problem"])
        return cls(**data)


@dataclass(frozen=True)
class _Outline:
    """The main peak, in points of the trace."""

    apex: int
    height: float
    rise: float  # through half height
    fall: float
    limits: Limits
    baseline_doubt: float
    clipped: bool


def survey_trace(trace: Trace, peaks: Sequence[Peak]) -> TraceSurvey:
    """Measure the trace's tallest peak, given the vendor's peaks of the same signal."""
    survey = TraceSurvey(trace.file_name, trace.sha256, trace.unit)
    signal = trace.values.tolist()
    times_are_sound = 1e-9 < trace.step_min < 1e3 and abs(trace.first_min) < 1e6
    if len(signal) < 10 or not times_are_sound or not hypot(*signal) < 1e30:
        return replace(survey, problem=Message("The trace is empty or holds impossible values."))

    outline = _outline_tallest(signal)
    if outline is None:
        problem = Message("The trace has no complete peak that stands far above the noise.")
        return replace(survey, problem=problem, sketch=pack_sketch(trace, signal, []))

    peaks = [peak for peak in peaks if 0 < peak.area < inf]
    proof = prove_units(trace, signal, peaks, outline.apex)
    area, reason = _net_area(trace, signal, outline, peaks, proof)
    limits, width = outline.limits, outline.fall - outline.rise
    apex = (outline.rise + outline.fall) / 2 if outline.clipped else outline.apex
    main_peak = MainPeak(
        apex_min=trace.first_min + apex * trace.step_min,
        start_min=trace.first_min + limits.start * trace.step_min,
        end_min=trace.first_min + limits.end * trace.step_min,
        baseline_start=limits.baseline_start,
        baseline_end=limits.baseline_end,
        width_min=width * trace.step_min,
        clipped=outline.clipped,
        area=area,
    )
    return replace(
        survey,
        main_peak=main_peak,
        peaks_compared=proof.peaks_compared,
        disagreement_pct=proof.disagreement_pct,
        problem=reason,
        sketch=pack_sketch(trace, signal, [main_peak.body_min, main_peak.foot_min]),
    )


def _outline_tallest(signal: list[float]) -> _Outline | None:
    sample = sorted(signal[:: ceil(len(signal) / 200)])
    ground = sample[len(sample) // 4]
    top = max(signal)
    apex = widest_summit(signal, top - (top - ground) / 5)
    height = signal[apex] - ground
    if height <= abs(ground) / 1e4 or not (span := span_above(signal, apex, ground + height / 2)):
        return None
    rise, fall = span
    if not rise < apex < fall or height < _LEAST_SIGNAL_TO_NOISE * _quietest_noise(signal):
        return None
    limits, baseline_doubt = find_solvent_limits(signal, apex, fall - rise)
    if limits is None:
        return None
    clipped = is_clipped(signal[floor(rise) : ceil(fall) + 1], height)
    return _Outline(apex, height, rise, fall, limits, baseline_doubt, clipped)


def _quietest_noise(signal: list[float]) -> float:
    return min(noise(signal[:200]), noise(signal[-200:]))


def _is_broken(signal: list[float], outline: _Outline) -> bool:
    apex, rise, fall = outline.apex, outline.rise, outline.fall
    first = max(floor(outline.limits.start - 2 * (fall - rise)), 0)
    around = signal[first : ceil(outline.limits.end + 2 * (fall - rise))]
    # Lost data are often zeros, which on a steep flank would pass for the peak's end.
    has_hole = 0 in around and min(around[0], around[-1]) > 20 * _quietest_noise(signal) > 0
    return (
        fall - rise < _FEWEST_POINTS
        or has_hole
        or has_jump(around, apex - first, outline.height, min(apex - rise, fall - apex))
    )


def _net_area(
    trace: Trace, signal: list[float], outline: _Outline, peaks: Sequence[Peak], proof: UnitProof
) -> tuple[float, None] | tuple[None, Message]:
    """The main peak's own area in the vendor's unit, or the reason why it cannot be trusted."""
    limits, rise, fall = outline.limits, outline.rise, outline.fall
    width = fall - rise
    if outline.clipped:
        return None, Message(
            "The top of the main peak is flat: the detector was saturated. "
            "Raise the split ratio or dilute the sample."
        )
    if _is_broken(signal, outline):
        return None, Message(
            "The signal jumps within the main peak: the trace has a spike, a gap or too few "
            "points. Check the run in the chromatograph's software."
        )
    unsteady = Message(
        "The main peak does not return to a steady baseline within the trace, so its area is "
        "uncertain. Integrate the ethanol peak and export the run again."
    )
    if outline.baseline_doubt > _BASELINE_DOUBT or not limits.start < rise < fall < limits.end:
        return None, unsteady
    if (scale := proof.area_per_unit_point) is None:
        assert proof.problem
        return None, proof.problem

    counted = [
        Neighbour(trace_position(trace, peak.time_min), peak.area / scale)
        for peak in peaks
        if peak.time_min is not None
    ]
    flanks = limits.between(limits.start, rise), limits.between(fall, limits.end)
    riders, doubts = zip(
        *(area_of_riders(signal, flank, width, counted) for flank in flanks), strict=True
    )
    area = area_within(signal, limits) - sum(riders)
    # A vendor's peak near the top is the main peak itself, unless it is far too small for that.
    inner = sum(peak.area for peak in counted if rise <= peak.position <= fall)
    if sum(doubts) + (inner if inner < area / 2 else 0) >= _NEIGHBOUR_DOUBT * area:
        return None, Message(
            "The main peak cannot be separated from a large neighbour. "
            "Integrate the ethanol peak and export the run again."
        )
    swell = sum(area_of_swell(signal, flank, width, counted) for flank in flanks)
    if max(swell, area_of_sag(signal, limits, width)) > _BASELINE_DOUBT * area:
        return None, unsteady
    return area * scale, None
