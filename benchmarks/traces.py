"""Accuracy and speed on simulated traces: `python -m benchmarks.traces`."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from benchmarks.chromatograms import SHAPES, TABLES, Run, saturate, simulate
from ethanol_is.analysis.trace_survey import MainPeak, survey_trace
from ethanol_is.reports.chromatogram import chromatogram_svg
from gc_exports.messages import Wording


def runs(seeds: int, table: str, small_peaks: bool = False) -> Iterator[Run]:
    return (simulate(seed, shape, table, small_peaks) for shape in SHAPES for seed in range(seeds))


def main_peak(run: Run, area_factor: float = 1) -> MainPeak | None:
    peaks = [replace(peak, area=peak.area * area_factor) for peak in run.peaks]
    return survey_trace(run.trace, peaks).main_peak


def print_recovery(batch: list[Run], title: str) -> None:
    errors_pct = [
        abs(peak.area / run.ethanol.area - 1) * 100
        for run in batch
        if (peak := main_peak(run)) and peak.area
    ]
    passed = {
        factor: sum(bool((peak := main_peak(run, factor)) and peak.area) for run in batch)
        for factor in (0.8, 0.9, 1.1, 1.2)
    }
    print(
        f"{title}: {len(errors_pct)} of {len(batch)} recovered, median error "
        f"{median(errors_pct):.3f} %, worst {max(errors_pct):.2f} %; with wrong scales: {passed}"
    )


def print_clipping(batch: list[Run]) -> None:
    def clipped(run: Run) -> bool:
        return bool((peak := main_peak(run)) and peak.clipped)

    print(f"called clipped, of {len(batch)}: sound {sum(map(clipped, batch))}")
    for kind in ("flat", "noisy", "knee", "gradual"):
        cuts = (0.02, 0.05, 0.1, 0.3, 0.5, 0.9)
        print(
            f"  {kind}:",
            {cut: sum(clipped(saturate(run, kind, cut)) for run in batch) for cut in cuts},
        )


def print_costs(batch: list[Run]) -> None:
    costs = []
    for run in batch:
        started = time.process_time()
        survey = survey_trace(run.trace, run.peaks)
        surveyed = time.process_time()
        labels = [(peak.time_min or 0, "isoamyl alcohol") for peak in run.peaks]
        svg = chromatogram_svg(survey, labels, Wording(), show_baseline=True)
        drawing_ms = 1000 * (time.process_time() - surveyed)
        costs.append(
            (len(run.trace.values), 1000 * (surveyed - started), drawing_ms, len(svg) / 1000)
        )
    for index, title in enumerate(("points", "survey, ms", "drawing, ms", "SVG, KB")):
        column = [cost[index] for cost in costs]
        print(f"{title}: median {median(column):.0f}, most {max(column):.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="runs of each peak shape")
    seeds = parser.parse_args().seeds
    for small_peaks in (False, True):
        for table in TABLES:
            title = f"{'few faint' if small_peaks else 'ordinary'} peaks, export with {table}"
            print_recovery(list(runs(seeds, table, small_peaks)), title)
    batch = list(runs(seeds, "limits"))
    print_clipping(batch)
    print_costs(batch)


if __name__ == "__main__":
    main()
