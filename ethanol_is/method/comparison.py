"""Two methods or two detectors against each other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, log, sqrt
from statistics import median

from scipy.special import stdtr

from ethanol_is.method.calibration import mean
from ethanol_is.method.outliers import NamedSeries
from ethanol_is.method.trueness import student_critical
from ethanol_is.method.variance import ALPHA, denoised, variance

FEWEST_SERIES_TO_RANK = 3

# One level as two methods measured it in the same series, in % of one reference value.
Rivals = tuple[NamedSeries, NamedSeries]


@dataclass(frozen=True)
class TTest:
    difference: float  # the second minus the first
    standard_error: float
    degrees_of_freedom: int

    @property
    def t(self) -> float:
        return self.difference / self.standard_error

    @property
    def p_value(self) -> float:
        return 2 * float(stdtr(self.degrees_of_freedom, -abs(self.t)))

    @property
    def significant(self) -> bool:
        return self.p_value < ALPHA

    @property
    def margin(self) -> float:
        """Half the difference's 95 % interval."""
        return student_critical(self.degrees_of_freedom) * self.standard_error


def independent_t_test(first: Sequence[float], second: Sequence[float]) -> TTest | None:
    """Student's, with a pooled variance. None without two values on each side, or any scatter."""
    if min(len(first), len(second)) < 2:
        return None
    free = len(first) + len(second) - 2
    pooled = fsum(variance(each) * (len(each) - 1) for each in (first, second)) / free
    error = sqrt(pooled * (1 / len(first) + 1 / len(second)))
    return TTest(mean(second) - mean(first), error, free) if error else None


def paired_t_test(differences: Sequence[float]) -> TTest | None:
    count = len(differences)
    if count < 2 or not (error := sqrt(variance(differences) / count)):
        return None
    return TTest(mean(differences), error, count - 1)


def precision_test(levels: Sequence[Rivals]) -> TTest | None:
    """Positive where the second method scatters more.

    One syringe moves all the compounds of a run together, so they are no separate witnesses. Each
    series gives one figure: the log ratio of the methods' mean squared distances from the levels'
    medians.
    """
    squares: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for level in levels:
        for side, series in enumerate(level):
            centre = median(value for values in series.values() for value in values)
            for name, values in series.items():
                squares[name][side].extend(denoised(each - centre, centre) ** 2 for each in values)
    ratios = [log(mean(b) / mean(a)) for a, b in squares.values() if any(a) and any(b)]
    return paired_t_test(ratios) if len(ratios) >= FEWEST_SERIES_TO_RANK else None


def trueness_test(levels: Sequence[Rivals]) -> TTest | None:
    """Positive where the second method's root mean square bias is larger. 100 is the truth.

    The standard error is the jackknife's, which leaves out one series at a time.
    """
    usable = [level for level in levels if len(level[0]) >= FEWEST_SERIES_TO_RANK]
    if not usable:
        return None
    names = list(dict.fromkeys(name for first, _ in usable for name in first))
    first, second = (_biases([level[side] for level in usable], names) for side in (0, 1))
    whole, *partial = (b - a for a, b in zip(first, second, strict=True))
    error = (len(names) - 1) * sqrt(variance(partial) / len(names))
    return TTest(whole, error, len(names) - 1) if error else None


def _biases(levels: Sequence[NamedSeries], names: Sequence[str]) -> list[float]:
    """The root mean square bias with all series, and then without each in turn.

    A squared mean holds scatter too, which would make the less precise method look less true.
    The mean product of two different series' errors holds none.
    """
    squares: list[list[float]] = []
    for series in levels:
        errors = {name: mean(values) - 100 for name, values in series.items()}
        p, total, own = len(errors), fsum(errors.values()), fsum(e * e for e in errors.values())
        whole = (total**2 - own) / (p * (p - 1))
        without = {
            name: ((total - error) ** 2 - own + error**2) / ((p - 1) * (p - 2))
            for name, error in errors.items()
        }
        squares.append([whole, *(without.get(name, whole) for name in names)])
    return [sqrt(max(mean(each), 0)) for each in zip(*squares, strict=True)]
