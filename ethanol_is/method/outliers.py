"""Cochran's and Grubbs' tests of ISO 5725-2, on named series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import fsum, sqrt
from statistics import multimode

from scipy.special import fdtri, stdtrit

from ethanol_is.method.calibration import mean
from ethanol_is.method.variance import variance

NamedSeries = Mapping[str, Sequence[float]]


class Suspicion(StrEnum):
    STRAGGLER = "straggler"  # past the 5 % point
    OUTLIER = "outlier"  # past the 1 % point


@dataclass(frozen=True)
class Extreme:
    """The series that a test singles out."""

    series: str
    statistic: float
    critical_5_pct: float
    critical_1_pct: float

    @property
    def suspicion(self) -> Suspicion | None:
        if self.statistic > self.critical_1_pct:
            return Suspicion.OUTLIER
        return Suspicion.STRAGGLER if self.statistic > self.critical_5_pct else None


def cochran_critical(p: int, n: int, alpha: float) -> float:
    f = float(fdtri(n - 1, (n - 1) * (p - 1), 1 - alpha / p))
    return 1 / (1 + (p - 1) / f)


def grubbs_critical(p: int, alpha: float) -> float:
    t = float(stdtrit(p - 2, 1 - alpha / (2 * p)))
    return (p - 1) / sqrt(p) * sqrt(t**2 / (p - 2 + t**2))


def cochran(series: NamedSeries) -> Extreme | None:
    """Needs two series with replicates. As in the standard, n is the commonest length."""
    variances = {name: variance(values) for name, values in series.items() if len(values) > 1}
    total, p = fsum(variances.values()), len(variances)
    if p < 2 or not total:
        return None
    n = min(multimode(len(series[name]) for name in variances))
    widest = max(variances, key=variances.__getitem__)
    critical = (cochran_critical(p, n, alpha) for alpha in (0.05, 0.01))
    return Extreme(widest, variances[widest] / total, *critical)


def grubbs(series: NamedSeries) -> tuple[Extreme, Extreme] | tuple[None, None]:
    """For the lowest and the highest mean. Needs three series."""
    means = {name: mean(values) for name, values in series.items()}
    if len(means) < 3 or not (s := sqrt(variance(list(means.values())))):
        return None, None
    centre = mean(list(means.values()))
    critical = [grubbs_critical(len(means), alpha) for alpha in (0.05, 0.01)]
    lowest, highest = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
    return (
        Extreme(lowest, (centre - means[lowest]) / s, *critical),
        Extreme(highest, (means[highest] - centre) / s, *critical),
    )


def outlying_series(series: NamedSeries) -> list[str]:
    """Outliers one by one, Cochran's first. Stragglers stay.

    Repeated tests can eat a sound study, so as in the IUPAC protocol at most 2 series in 9 go.
    """
    kept = dict(series)
    while 9 * (len(series) - len(kept) + 1) <= 2 * len(series):
        by_mean = sorted(filter(None, grubbs(kept)), key=lambda each: -each.statistic)
        tests = filter(None, [cochran(kept), *by_mean])
        worst = next((each for each in tests if each.suspicion is Suspicion.OUTLIER), None)
        if worst is None:
            break
        del kept[worst.series]
    return [name for name in series if name not in kept]
