"""The precision profile that a study supports."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.levels import Level
from ethanol_is.method.precision import Method, PrecisionRange, range_for
from ethanol_is.method.rounding import decimals_for

FEWEST_SERIES = 3


@dataclass(frozen=True)
class ProfileRange:
    compound: str
    method: Method
    range: PrecisionRange
    levels: list[Level]  # none where the figures in force are carried over

    @property
    def provisional(self) -> bool:
        figures = [level.figures[self.method] for level in self.levels]
        return bool(figures) and all(
            each.more_series or each.more_replicates or not each.is_independent for each in figures
        )


def profile_of(
    levels: Sequence[Level], in_force: Sequence[PrecisionRange], fewest_series: int
) -> Iterator[ProfileRange]:
    """For one compound: in each of the ranges in force, the worst figures of its levels."""
    for method in Method:
        usable = [level for level in levels if _worst([level], method, fewest_series)]
        by_range = grouped(usable, lambda level: range_for(in_force, level.height))
        # The calibrant's own results can widen a range's figures, but cannot vouch for them.
        by_range = {
            span: own
            for span, own in by_range.items()
            if any(level.figures[method].independent_series >= fewest_series for level in own)
        }
        for span in in_force if by_range else ():
            own = by_range.get(span, [])
            if worst := _worst(own, method, fewest_series):
                s_r, s_I, expanded = worst
                found = replace(
                    span, repeatability_pct=s_r, intermediate_pct=s_I, uncertainty_pct=expanded
                )
                yield ProfileRange(levels[0].compound, method, found, own)
            elif method is Method.ETHANOL:
                # A compound's entries replace all its ranges: without this one, its span is lost.
                yield ProfileRange(levels[0].compound, method, span, [])


def _worst(levels: Sequence[Level], method: Method, fewest_series: int) -> list[float]:
    """The largest s_r, s_I and U in %, of the levels that have all three."""
    rows = []
    for figures in (level.figures[method] for level in levels if method in level.figures):
        scatter = figures.scatter
        s_r, s_I = scatter.relative_pct(scatter.s_r), scatter.relative_pct(scatter.s_I)
        if s_r and s_I and figures.uncertainty_pct and scatter.series_count >= fewest_series:
            rows.append((s_r, s_I, figures.uncertainty_pct))
    return [_rounded_up(max(column)) for column in zip(*rows, strict=True)]


def _rounded_up(value: float) -> float:
    decimals = decimals_for(value, 2)
    return round(ceil(round(value * 10.0**decimals, 9)) / 10.0**decimals, decimals)
