"""Repeatability and intermediate precision: the one-way analysis of variance of ISO 5725-2."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import fsum, hypot, sqrt

from scipy.special import chdtri

from ethanol_is.method.calibration import mean

ALPHA = 0.05
LIMIT_FACTOR = 2.8  # r = 2.8·s_r and R_I = 2.8·s_I

Interval = tuple[float, float]


@dataclass(frozen=True)
class Scatter:
    """In the values' unit. Intervals are at 95 %."""

    series_count: int  # p
    count: int  # n
    mean: float
    s: float | None  # of all the values, whatever their series
    s_r: float | None  # None without replicates
    s_I: float | None  # None with one series
    s_r_interval: Interval | None
    s_I_interval: Interval | None
    standard_error: float | None  # of the mean
    degrees_of_freedom: int  # of the standard error

    def relative_pct(self, deviation: float | None) -> float | None:
        return deviation / self.mean * 100 if deviation is not None and self.mean > 0 else None


def denoised(difference: float, scale: float) -> float:
    """Equal values must give exactly zero, or their float noise would pass for a scatter."""
    return difference if abs(difference) > 1e-13 * abs(scale) else 0.0


def variance(values: Sequence[float]) -> float:
    centre = mean(values)
    return fsum(denoised(value - centre, centre) ** 2 for value in values) / (len(values) - 1)


def scatter_of(series: Collection[Sequence[float]]) -> Scatter:
    """Series may differ in length, and none is empty."""
    values = [value for each in series for value in each]
    p, n, centre = len(series), len(values), mean(values)
    s = sqrt(variance(values)) if n > 1 else None
    s_r = s_r_interval = None
    within = 0.0
    if n > p:
        within = fsum(variance(each) * (len(each) - 1) for each in series if len(each) > 1)
        within /= n - p
        s_r, s_r_interval = sqrt(within), _interval([(within, n - p)])
    if p == 1:
        error = None if s is None else s / sqrt(n)
        return Scatter(p, n, centre, s, s_r, None, s_r_interval, None, error, n - 1)

    among = fsum(len(each) * denoised(mean(each) - centre, centre) ** 2 for each in series)
    among /= p - 1
    squared_sizes = sum(len(each) ** 2 for each in series)
    typical_size = (n - squared_sizes / n) / (p - 1)
    between = max((among - within) / typical_size, 0.0)
    s_I = sqrt(within + between)
    # Unweighted means keep the interval true where series are unequal (Thomas and Hultquist).
    of_means = variance([mean(each) for each in series])
    the_rest = within * (1 - mean([1 / len(each) for each in series]))
    low, high = _interval([(of_means, p - 1), (the_rest, n - p)])
    s_I_interval = min(low, s_I), max(high, s_I)
    # The results of a series share its error, so they count for less than n.
    error = sqrt(between * squared_sizes / n**2 + within / n)
    return Scatter(p, n, centre, s, s_r, s_I, s_r_interval, s_I_interval, error, p - 1)


def _interval(terms: Sequence[tuple[float, int]]) -> Interval:
    """For the root of a sum of mean squares, each with its degrees of freedom.

    This is Graybill and Wang's interval. With one term it is the exact one from χ².
    """
    total = fsum(square for square, _ in terms)
    below, above = (
        hypot(*(square * (free / float(chdtri(free, tail)) - 1) for square, free in terms if free))
        for tail in (ALPHA / 2, 1 - ALPHA / 2)
    )
    return sqrt(total - below), sqrt(total + above)
