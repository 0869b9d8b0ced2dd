"""One compound at one level: its precision, trueness and outliers by each method."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.entries import Entry
from ethanol_is.method.outliers import Extreme, cochran, grubbs, outlying_series
from ethanol_is.method.precision import Method
from ethanol_is.method.trueness import Component, Trueness, shared_calibration_pct, trueness_of
from ethanol_is.method.variance import Scatter, scatter_of
from ethanol_is.settings.certificates import solution_key

WANTED_REPLICATES = 6  # the degrees of freedom of s_r
# Lots further apart than this are different levels, though they share a name.
_WIDEST_LOT_RATIO = 1.25


@dataclass(frozen=True, eq=False)
class Figures:
    """By one method. The tests for outliers are of all series; the rest is of those kept."""

    series: dict[str, list[float]]
    removed: list[str]
    cochran: Extreme | None
    grubbs_low: Extreme | None
    grubbs_high: Extreme | None
    scatter: Scatter
    trueness: Trueness | None
    in_fit: int  # results that helped to make their own calibration
    independent_series: int
    missing: int  # injections that gave no value
    more_series: int  # that are needed
    more_replicates: int

    @property
    def is_independent(self) -> bool:
        """Mostly, that is: a control is now and then part of an external standard's line."""
        return 2 * self.in_fit <= self.scatter.count

    @property
    def uncertainty_pct(self) -> float | None:
        return self.trueness.uncertainty_pct if self.trueness else None

    @property
    def suspects(self) -> list[Extreme]:
        tests = (self.cochran, self.grubbs_low, self.grubbs_high)
        return [test for test in tests if test and test.suspicion]


@dataclass(frozen=True, eq=False)
class Level:
    compound: str
    name: str
    certified: float | None  # the latest lot's
    u_ref_pct: float | None
    entries: list[Entry]
    figures: dict[Method, Figures]

    @property
    def height(self) -> float:
        if self.certified is not None:
            return self.certified
        return next((figures.scatter.mean for figures in self.figures.values()), 0.0)

    @property
    def is_independent(self) -> bool:
        """It has results by the ethanol method, which mostly did not make their calibration."""
        return Method.ETHANOL in self.figures and self.figures[Method.ETHANOL].is_independent

    @property
    def lots(self) -> int:
        return len({entry.certified for entry in self.entries})

    def scale(self, entry: Entry) -> float:
        """Brings another lot's results to this one's, so that lots do not pass for scatter."""
        return self.certified / entry.certified if self.certified and entry.certified else 1.0

    def kept(self, *methods: Method) -> list[Entry]:
        removed = {name for method in methods for name in self.figures[method].removed}
        return [entry for entry in self.entries if entry.series not in removed]


def levels_of(entries: Sequence[Entry], wanted_series: int, remove_outliers: bool) -> list[Level]:
    """`entries` are one compound's, oldest first. The lowest level comes first."""
    # Certificates spell a solution in their own ways; a table's names are taken as typed.
    by_name = grouped(entries, lambda each: solution_key(each.name) if each.batch else each.name)
    errors = {method: _calibration_error(entries, method) for method in Method}
    levels = []
    for named in by_name.values():
        for number, alike in enumerate(_by_height(named)):
            latest = alike[-1]
            name = f"{latest.name} ({latest.certified:.4g})" if number else latest.name
            stated = [entry.u_ref_pct for entry in alike if entry.u_ref_pct is not None]
            u_ref_pct = max(stated) if len(stated) == len(alike) else None
            level = Level(latest.compound, name, latest.certified, u_ref_pct, alike, {})
            for method in Method:
                if any(entry.known(method) for entry in alike):
                    level.figures[method] = _figures(
                        level, method, errors[method], wanted_series, remove_outliers
                    )
            levels.append(level)
    return sorted(levels, key=lambda level: level.height)


def _by_height(entries: list[Entry]) -> Iterator[list[Entry]]:
    while entries:
        latest = entries[-1].certified
        yield [entry for entry in entries if _is_near(entry.certified, latest)]
        entries = [entry for entry in entries if not _is_near(entry.certified, latest)]


def _is_near(one: float | None, other: float | None) -> bool:
    return not (one and other) or 1 / _WIDEST_LOT_RATIO <= one / other <= _WIDEST_LOT_RATIO


def _calibration_error(entries: Sequence[Entry], method: Method) -> Component | None:
    """Of one response factor: the calibrant's repeatability over the root of its injections."""
    calibrants = [
        [value / entry.certified * 100 for value in entry.known(method)]
        for entry in entries
        if Method.ETHANOL in entry.in_fit and entry.certified and entry.known(method)
    ]
    if not calibrants or not (scatter := scatter_of(calibrants)).s_r:
        return None
    n, p = scatter.count, scatter.series_count
    return Component(scatter.s_r / sqrt(n / p), n - p)


def _figures(
    level: Level,
    method: Method,
    calibration: Component | None,
    wanted_series: int,
    remove_outliers: bool,
) -> Figures:
    every: dict[str, list[float]] = defaultdict(list)
    for entry in level.entries:
        for value in entry.known(method):
            every[entry.series].append(value * level.scale(entry))
    removed = outlying_series(every) if remove_outliers else []
    series = {name: values for name, values in every.items() if name not in removed}
    kept = [entry for entry in level.entries if entry.series in series and entry.known(method)]
    scatter, trueness = scatter_of(series.values()), None
    if calibration:
        counts = Counter(entry.calibration for entry in kept for _ in entry.known(method))
        sizes = [len(values) for values in series.values()]
        shared_pct = shared_calibration_pct(calibration.pct, counts.values(), sizes)
        calibration = calibration._replace(pct=shared_pct)
    if level.certified and level.certified > 0:
        trueness = trueness_of(scatter, level.certified, level.u_ref_pct or 0, calibration)
    low, high = grubbs(every)
    return Figures(
        series,
        removed,
        cochran(every),
        low,
        high,
        scatter,
        trueness,
        in_fit=sum(len(entry.known(method)) for entry in kept if method in entry.in_fit),
        independent_series=len({entry.series for entry in kept if method not in entry.in_fit}),
        missing=sum(entry.values.get(method, []).count(None) for entry in level.entries),
        more_series=max(wanted_series - scatter.series_count, 0),
        more_replicates=max(WANTED_REPLICATES - (scatter.count - scatter.series_count), 0),
    )
