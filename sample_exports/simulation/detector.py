"""The raw signal behind a simulated run."""

from array import array
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from gc_exports.records import Injection, Peak, Trace

from .lab import BASELINE_PA, RUN_TIME, WIDTHS_PER_SIGMA


def with_trace(
    injection: Injection,
    *,
    ethanol_tail_min: float = 0.0,
    noise_pa: float = 0.0,
    drift_pa_per_min: float = 0.0,
    clip_pa: float | None = None,
    step_s: float = 0.1,
    seed: int = 0,
) -> tuple[Injection, Trace]:
    """The trace of the run's first signal, and the run as an integrator would then report it.

    The largest peak is taken for ethanol. Every other peak, integrated between its limits and
    over its reported baseline, gives exactly its area; one on ethanol's tail is skimmed off.
    Ethanol keeps its true area, less what `clip_pa` cuts off. Its tail is exponential, with
    the time constant `ethanol_tail_min`.
    """
    signal, step_min = injection.signals[0], step_s / 60
    times = np.arange(round(RUN_TIME.total_seconds() / step_s) + 1) * step_min
    ethanol = max(signal.peaks, key=lambda peak: peak.area)
    baseline = BASELINE_PA + drift_pa_per_min * times
    solvent = ethanol.area * _shape(ethanol, times, ethanol_tail_min)
    values = baseline + solvent + np.random.RandomState(seed).normal(0, noise_pa, len(times))
    peaks = []
    for peak in signal.peaks:
        if peak is ethanol:
            peaks.append(_based_on(peak, times, baseline))
            continue
        based, shape = _based_on(peak, times, baseline + solvent), _shape(peak, times)
        bare = replace(peak, baseline_start=0.0, baseline_end=0.0)
        values += shape * (peak.area - _area(based, times, values)) / _area(bare, times, shape)
        peaks.append(based)
    recorded = np.minimum(values, clip_pa or np.inf)
    place = signal.peaks.index(ethanol)
    peaks[place] = replace(
        peaks[place],
        time_min=float(times[solvent.argmax()]),
        area=ethanol.area - float((values - recorded).sum()) * step_s,
        height=float((recorded - baseline).max()),
    )
    signals = (replace(signal, peaks=tuple(peaks)), *injection.signals[1:])
    return replace(injection, signals=signals), Trace(0.0, step_min, array("d", recorded), "pA")


def without_ethanol(injection: Injection) -> Injection:
    """The run as exported with integration switched off across its first signal's largest peak."""
    signal, *others = injection.signals
    ethanol = max(signal.peaks, key=lambda peak: peak.area)
    peaks = tuple(peak for peak in signal.peaks if peak is not ethanol)
    return replace(injection, signals=(replace(signal, peaks=peaks), *others))


def _shape(peak: Peak, times: Any, tail_min: float = 0.0) -> Any:
    """A Gaussian of area 1 pA·s, exponentially modified if it has a tail."""
    assert peak.width_min and peak.time_min
    sigma = peak.width_min / WIDTHS_PER_SIGMA
    z = (times - peak.time_min) / sigma
    if not tail_min:
        return np.exp(-(z**2) / 2) / (60 * sigma * np.sqrt(2 * np.pi))
    ratio = sigma / tail_min
    return np.exp(ratio**2 / 2 - ratio * z + log_ndtr(z - ratio)) / (60 * tail_min)


def _limits(peak: Peak) -> tuple[float, float]:
    assert peak.start_min and peak.end_min
    return peak.start_min, peak.end_min


def _based_on(peak: Peak, times: Any, level: Any) -> Peak:
    start, end = np.interp(_limits(peak), times, level)
    return replace(peak, baseline_start=float(start), baseline_end=float(end))


def _area(peak: Peak, times: Any, values: Any) -> float:
    start, end = _limits(peak)
    points = np.concatenate(([start], times[(times > start) & (times < end)], [end]))
    heights = np.interp(points, times, values)
    under = ((peak.baseline_start or 0) + (peak.baseline_end or 0)) / 2 * (end - start)
    return 60 * float(np.diff(points) @ (heights[1:] + heights[:-1]) / 2 - under)
