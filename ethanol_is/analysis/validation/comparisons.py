"""The ethanol method against the others, and FID against MS."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.entries import Entry
from ethanol_is.analysis.validation.levels import Level
from ethanol_is.method.calibration import mean
from ethanol_is.method.checks import bias_pct
from ethanol_is.method.comparison import (
    FEWEST_SERIES_TO_RANK,
    Rivals,
    TTest,
    independent_t_test,
    paired_t_test,
    precision_test,
    trueness_test,
)
from ethanol_is.method.outliers import NamedSeries
from ethanol_is.method.precision import Method
from ethanol_is.method.variance import scatter_of
from ethanol_is.settings.certificates import solution_key

Replicates = tuple[list[float], list[float]]


@dataclass(frozen=True)
class LevelDifference:
    level: Level
    counts: tuple[int, int]
    means: tuple[float, float]
    independent: TTest | None
    paired: TTest | None  # of each injection's difference in %

    @property
    def difference_pct(self) -> float | None:
        return bias_pct(self.means[1], self.means[0]) if self.means[0] > 0 else None


@dataclass(frozen=True)
class SampleDifference:
    """Real samples differ in level, so each gives one difference in %."""

    compound: str
    samples: int
    difference_pct: float
    paired: TTest | None
    tested: int  # samples with replicates enough for the independent test
    differing: int


@dataclass(frozen=True)
class Differences:
    """Of a second method or detector from the first."""

    levels: list[LevelDifference]
    samples: list[SampleDifference]


@dataclass(frozen=True)
class Contest:
    figures_pct: tuple[float, float]  # the ethanol method's, and the other's: less is better
    test: TTest | None

    @property
    def winner(self) -> int | None:
        """An index of `figures_pct`. The figures and the test must point the same way."""
        lead = self.figures_pct[1] - self.figures_pct[0]
        if self.test and self.test.significant and lead * self.test.difference > 0:
            return 0 if lead > 0 else 1
        return None


@dataclass(frozen=True)
class Comparison:
    other: Method
    differences: Differences
    series_count: int  # that both methods measured, outside the ethanol method's calibration
    precision: Contest | None  # the median s_I of the levels
    trueness: Contest | None  # their mean absolute bias
    other_in_fit: bool

    @property
    def more_series(self) -> int:
        return max(FEWEST_SERIES_TO_RANK - self.series_count, 0)


def compare_methods(levels: Sequence[Level], samples: Sequence[Entry], other: Method) -> Comparison:
    shared = [level for level in levels if {Method.ETHANOL, other} <= level.figures.keys()]
    rivals = {level: found for level in shared if (found := _rivals(level, other))}
    series_count = max((len(first) for first, _ in rivals.values()), default=0)
    ranked = {level: r for level, r in rivals.items() if len(r[0]) >= FEWEST_SERIES_TO_RANK}
    certified = [rival for level, rival in ranked.items() if level.figures[other].trueness]
    replicates = (
        (entry.compound, ([first for first, _ in pairs], [second for _, second in pairs]))
        for entry in samples
        if (pairs := entry.pairs(other))
    )
    return Comparison(
        other,
        Differences([_between_methods(level, other) for level in shared], _on_samples(replicates)),
        series_count,
        _precision_contest(list(ranked.values())) if ranked else None,
        _trueness_contest(certified) if certified else None,
        any(level.figures[other].in_fit for level in ranked),
    )


def _rivals(level: Level, other: Method) -> Rivals | None:
    """Without the calibrant's own batches, where its result is right by construction."""
    first, second = level.figures[Method.ETHANOL].series, level.figures[other].series
    free = {entry.series for entry in level.entries if Method.ETHANOL not in entry.in_fit}
    names = [name for name in first if name in second and name in free]
    if not names or level.height <= 0:
        return None

    def in_pct(series: NamedSeries) -> NamedSeries:
        return {name: [value / level.height * 100 for value in series[name]] for name in names}

    return in_pct(first), in_pct(second)


def _precision_contest(levels: Sequence[Rivals]) -> Contest:
    def typical_pct(side: int) -> float:
        scatters = (scatter_of(level[side].values()) for level in levels)
        return median(each.relative_pct(each.s_I) or 0 for each in scatters)

    return Contest((typical_pct(0), typical_pct(1)), precision_test(levels))


def _trueness_contest(levels: Sequence[Rivals]) -> Contest:
    def typical_pct(side: int) -> float:
        return mean([abs(mean(_pooled(level[side])) - 100) for level in levels])

    return Contest((typical_pct(0), typical_pct(1)), trueness_test(levels))


def _pooled(series: NamedSeries) -> list[float]:
    return [value for values in series.values() for value in values]


def _between_methods(level: Level, other: Method) -> LevelDifference:
    kept = level.kept(Method.ETHANOL, other)
    pairs = [(a * level.scale(e), b * level.scale(e)) for e in kept for a, b in e.pairs(other)]
    if not pairs:
        first, second = (_pooled(level.figures[each].series) for each in (Method.ETHANOL, other))
        return _difference(level, first, second, None)
    paired = paired_t_test([bias_pct(second, first) for first, second in pairs])
    return _difference(level, [a for a, _ in pairs], [b for _, b in pairs], paired)


def _difference(
    level: Level, first: list[float], second: list[float], paired: TTest | None
) -> LevelDifference:
    counts, means = (len(first), len(second)), (mean(first), mean(second))
    test = independent_t_test(first, second)
    return LevelDifference(level, counts, means, test, paired)


def _on_samples(replicates: Iterator[tuple[str, Replicates]]) -> list[SampleDifference]:
    found = []
    for compound, own in grouped(list(replicates), lambda each: each[0]).items():
        differences = [bias_pct(mean(second), mean(first)) for _, (first, second) in own]
        tests = [test for _, both in own if (test := independent_t_test(*both))]
        found.append(
            SampleDifference(
                compound,
                len(own),
                mean(differences),
                paired_t_test(differences),
                len(tests),
                sum(test.significant for test in tests),
            )
        )
    return found


def compare_detectors(
    levels: tuple[Sequence[Level], Sequence[Level]],
    samples: tuple[Sequence[Entry], Sequence[Entry]],
) -> Differences:
    """By the ethanol method. A real sample is the same one if its name and day are."""
    method = Method.ETHANOL
    # Two detectors agree on their calibrant by construction.
    ours, theirs = (
        {(e.compound, solution_key(e.name)): e for e in own if e.is_independent} for own in levels
    )
    on_levels = []
    for key, level in ours.items():
        if twin := theirs.get(key):
            scale = level.scale(twin.entries[-1])
            second = [value * scale for value in _pooled(twin.figures[method].series)]
            first = _pooled(level.figures[method].series)
            on_levels.append(_difference(level, first, second, None))
    seen = {(e.day, e.name, e.compound): e.known(method) for e in samples[1]}
    replicates = (
        (entry.compound, (entry.known(method), found))
        for entry in samples[0]
        if entry.known(method) and (found := seen.get((entry.day, entry.name, entry.compound)))
    )
    return Differences(on_levels, _on_samples(replicates))
