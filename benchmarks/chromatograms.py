"""Simulated spirits runs of every kind, with known true areas, to try ethanol's recovery on.

They share no code with the sample exports' detector, and their peak tables hold the true areas.
"""

import random
from array import array
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, log, sqrt
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr

from gc_exports.records import Peak, Trace

# The shape of a peak at `z` standard deviations from its centre; `skew` runs from 0 to 1.
SHAPES: dict[str, Callable[[Any, float], Any]] = {
    "gaussian": lambda z, skew: np.exp(-(z**2) / 2),
    "tailing": lambda z, skew: _exponentially_modified(z, 0.3 + 3.7 * skew),
    "fronting": lambda z, skew: _exponentially_modified(-z, 0.3 + 1.7 * skew),
    "two halves": lambda z, skew: np.exp(-((z / np.where(z > 0, 1 + 2 * skew, 1)) ** 2) / 2),
    # Haarhoff and van der Linde's overloaded column: a slow rise and a steep fall.
    "overloaded": lambda z, skew: np.exp(-(z**2) / 2) / (exp(-1 - 7 * skew) + ndtr(-z)),
    "slow tail": lambda z, skew: (
        _exponentially_modified(z, 0.7) + 0.04 * _exponentially_modified(z, 5 + 15 * skew)
    ),
}
TABLES = ("limits", "widths", "times")  # what an export gives beside the areas


@dataclass(frozen=True)
class Run:
    trace: Trace
    peaks: list[Peak]  # without ethanol
    ethanol: Peak

    def with_values(self, values: Any) -> "Run":
        return replace(self, trace=replace(self.trace, values=array("d", values)))


def simulate(seed: int, shape: str, table: str, small_peaks: bool = False) -> Run:
    """A run with noise, drift and a rider; with `small_peaks`, only 2 to 4 faint congeners."""
    draw = random.Random(f"{seed} {shape}")

    def between(low: float, high: float) -> float:
        return exp(draw.uniform(log(low), log(high)))

    sigma_s = between(0.5, 4)
    step_s = draw.choice([s for s in (0.02, 0.05, 0.1, 0.2, 0.5, 1) if 2 < sigma_s / s < 60])
    seconds = np.arange(0, 450 * sigma_s, step_s)
    noise_pa = between(0.005, 0.1)
    signal = background = _background(draw, seconds / seconds[-1], noise_pa)

    def add(heights: Any, area: float) -> Peak:
        nonlocal signal
        heights = heights * area / (heights.sum() * step_s)
        signal = signal + heights
        return _listed(heights, area, step_s)

    centre_s = draw.uniform(100, 180) * sigma_s
    area = between(5, 96) * between(1000, 10_000) * sigma_s  # strength, and the split ratio
    ethanol = add(SHAPES[shape]((seconds - centre_s) / sigma_s, draw.random()), area)
    assert ethanol.time_min and ethanol.height and ethanol.width_min
    (foot,) = np.nonzero(signal - background > ethanol.height * between(0.001, 0.02))

    places_s = [centre_s + z * sigma_s for z in (-80, -55, -42, -30, 45, 80, 130, 170, 220)]
    places_s = draw.sample(places_s, draw.randint(1, 3) if small_peaks else 9)
    rider_s = draw.choice([seconds[foot[0]] - sigma_s, seconds[foot[-1]] + sigma_s])
    peaks = []
    for place_s in [*places_s, rider_s]:
        width_s = sigma_s * draw.uniform(0.6, 1)
        if small_peaks:
            size = between(30, 300) * noise_pa * 2.5 * width_s
        else:
            size = area * (between(1e-5, 0.03) if place_s == rider_s else between(1e-5, 0.005))
        peaks.append(
            add(_exponentially_modified((seconds - place_s) / width_s, between(0.1, 1.5)), size)
        )

    peaks = [_as_exported(peak, table, signal, step_s) for peak in peaks]
    signal *= 1 + np.random.RandomState(seed).normal(0, between(1e-5, 1e-3), len(signal))
    trace = Trace(0.0, step_s / 60, array("d", signal), "pA")
    return Run(trace, peaks, _as_exported(ethanol, table, signal, step_s))


def saturate(run: Run, kind: str, cut: float) -> Run:
    """The run from a detector whose ceiling lies `cut` of ethanol's height below its top."""
    values = np.asarray(run.trace.values)
    ceiling = values.max() * (1 - cut)
    if kind == "knee":  # linear up to nine tenths of the ceiling
        excess = np.maximum(values - 0.9 * ceiling, 0)
        return run.with_values(values - excess + ceiling / 10 * np.tanh(10 * excess / ceiling))
    if kind == "gradual":  # not linear anywhere
        return run.with_values(ceiling * np.tanh(values / ceiling))
    ripple = {"flat": 0, "noisy": 0.002}[kind] * np.random.RandomState(0).normal(size=len(values))
    return run.with_values(np.where(values > ceiling, ceiling * (1 + ripple), values))


def _exponentially_modified(z: Any, tail: float) -> Any:
    return np.exp(1 / (2 * tail**2) - z / tail + log_ndtr(z - 1 / tail)) / tail


def _background(draw: random.Random, progress: Any, noise_pa: float) -> Any:
    """Drift, the column's bleed, a slow wander, and noise that may have passed a filter."""
    filtered = draw.choice([1, 1, 3, 8])
    white = np.random.RandomState(draw.getrandbits(32)).normal(size=len(progress) + filtered - 1)
    return (
        draw.uniform(5, 30)
        + draw.uniform(-4, 20) * progress
        + draw.uniform(0, 20) * progress**4
        + draw.uniform(0, 3 * noise_pa) * np.sin(draw.uniform(5, 25) * progress)
        + noise_pa * np.convolve(white, np.ones(filtered) / sqrt(filtered), "valid")
    )


def _listed(heights: Any, area: float, step_s: float) -> Peak:
    (body,) = np.nonzero(heights > heights.max() / 2000)
    return Peak(
        name=None,
        time_min=round(float(heights.argmax()) * step_s / 60, 3),
        area=area,
        height=float(heights.max()),
        width_min=float((heights > heights.max() / 2).sum()) * step_s / 60,
        start_min=float(body[0]) * step_s / 60,
        end_min=float(body[-1]) * step_s / 60,
    )


def _as_exported(peak: Peak, table: str, signal: Any, step_s: float) -> Peak:
    if table == "times":
        return Peak(None, peak.time_min, peak.area)
    if table == "widths":
        return replace(peak, start_min=None, end_min=None)
    assert peak.start_min and peak.end_min
    # A baseline through the noise, so the listed area is still the true one, not the integrator's.
    start, end = (round(limit * 60 / step_s) for limit in (peak.start_min, peak.end_min))
    return replace(
        peak,
        baseline_start=float(signal[start - 2 : start + 3].mean()),
        baseline_end=float(signal[end - 2 : end + 3].mean()),
    )
