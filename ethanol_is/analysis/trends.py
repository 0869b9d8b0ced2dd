"""An instrument across its batches: control charts of its RRFs and of its controls' bias."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ethanol_is.analysis.summary import BatchSummary
from ethanol_is.method.control_chart import (
    ControlLimits,
    in_one_sided_run,
    limits_from_moving_range,
)

POINTS_ON_A_CHART = 60


class ChartPoint(NamedTuple):
    batch: BatchSummary
    value: float
    out_of_limits: bool
    in_run: bool


@dataclass(frozen=True)
class Chart:
    detector: str
    compound: str
    solution: str | None  # None: a chart of the RRF
    limits: ControlLimits | None  # the latest point's
    points: list[ChartPoint]


def charts_of(batches: Iterable[BatchSummary]) -> list[Chart]:
    """`batches` are one instrument's, oldest first."""
    rrfs = defaultdict(list)
    biases = defaultdict(list)
    for batch in batches:
        for calibration in batch["calibrations"]:
            for compound, rrf in calibration["rrf"].items():
                rrfs[calibration["detector"], compound, None].append((batch, rrf))
        for each in batch["controls"]:
            key = each["detector"], each["compound"], each["solution"]
            biases[key].append((batch, each["bias_pct"], each["limit_pct"]))

    charts = []
    for rrf_key, history in rrfs.items():
        shown = history[-POINTS_ON_A_CHART:]
        # The newest RRF is the one on trial, so it must not widen its own limits.
        limits = limits_from_moving_range([rrf for _, rrf in shown[:-1]])
        charts.append(_chart(rrf_key, [(batch, rrf, limits) for batch, rrf in shown]))
    for key, record in biases.items():
        recent = record[-POINTS_ON_A_CHART:]
        charts.append(_chart(key, [(b, bias, ControlLimits(-k, 0, k)) for b, bias, k in recent]))
    return charts


def _chart(
    key: tuple[str, str, str | None], series: list[tuple[BatchSummary, float, ControlLimits | None]]
) -> Chart:
    latest = series[-1][2]
    values = [value for _, value, _ in series]
    runs = [False] * len(values)
    if latest:
        # Controls share their calibration's own small error, which puts them all on one side.
        negligible = (latest.high - latest.centre) / 20
        sided = [v if abs(v - latest.centre) > negligible else latest.centre for v in values]
        runs = in_one_sided_run(sided, latest.centre)
    points = [
        ChartPoint(batch, value, limits is not None and not limits.hold(value), in_run)
        for (batch, value, limits), in_run in zip(series, runs, strict=True)
    ]
    return Chart(*key, latest, points)
