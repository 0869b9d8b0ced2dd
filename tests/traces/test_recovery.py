import math
import random
from array import array
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import exponnorm, norm

from benchmarks.chromatograms import SHAPES, TABLES, simulate
from ethanol_is.analysis.trace_survey import TraceSurvey, survey_trace
from gc_exports.records import Peak, Trace

SECONDS = np.arange(0, 720, 0.1)
AREA = 100_000
CONGENERS = [Peak(None, 2, 300), Peak(None, 3, 80), Peak(None, 9, 500)]


def area_of(trace, peaks):
    survey = survey_trace(trace, peaks)
    area = survey.main_peak and survey.main_peak.area
    assert (area is None) == (survey.problem is not None)
    return area


def is_refused_or_right(trace, peaks, true_area):
    return area_of(trace, peaks) in (None, pytest.approx(true_area, rel=0.005))


def plain_trace(peaks=CONGENERS, extra=0, ethanol=None, noise_pa=0.02):
    """Ethanol at 5 min, tailing unless another shape is given."""
    values = (
        10 + extra + AREA * (exponnorm.pdf(SECONDS, 1.5, 300, 2) if ethanol is None else ethanol)
    )
    values += sum(peak.area * norm.pdf(SECONDS, peak.time_min * 60, 1.2) for peak in peaks)
    values += np.random.RandomState(0).normal(0, noise_pa, len(SECONDS))
    return Trace(0, 0.1 / 60, array("d", values), "pA")


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("shape", SHAPES)
def test_ordinary_runs_are_recovered(shape, table):
    runs = [simulate(seed, shape, table) for seed in range(15)]
    ratios = [area / run.ethanol.area for run in runs if (area := area_of(run.trace, run.peaks))]
    assert len(ratios) >= 14  # a large rider that leaves no mark on the flank is refused
    assert ratios == pytest.approx([1] * len(ratios), rel=0.005)


@pytest.mark.parametrize("table", TABLES)
def test_a_few_faint_peaks_mostly_suffice(table):
    runs = [simulate(seed, shape, table, True) for shape in SHAPES for seed in range(8)]
    ratios = [area / run.ethanol.area for run in runs if (area := area_of(run.trace, run.peaks))]
    assert len(ratios) > len(runs) * 2 / 3
    assert ratios == pytest.approx([1] * len(ratios), rel=0.005)


@pytest.mark.parametrize("noise_pa", [0, 0.5])
@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize("rider_s", [290, 324])
def test_a_rider_is_left_out(rider_s, counted, noise_pa):
    peaks = [*CONGENERS, Peak("2-propanol", rider_s / 60, AREA * 0.02)]
    area = area_of(plain_trace(peaks, noise_pa=noise_pa), peaks if counted else CONGENERS)
    assert area == pytest.approx(AREA, rel=0.001 if counted else 0.005)


def test_a_counted_peak_anywhere_on_a_fronting_peak_is_never_taken_for_ethanol():
    triangle = np.interp(SECONDS, [280, 300, 304], [0, 1 / 12, 0])
    ethanol = np.convolve(triangle, norm.pdf(np.arange(-40, 41), 0, 7), "same")
    for rider_s in np.arange(276, 308, 0.4):
        peaks = [*CONGENERS, Peak(None, rider_s / 60, AREA * 0.02)]
        assert is_refused_or_right(plain_trace(peaks, ethanol=ethanol), peaks, AREA), rider_s


def test_a_listed_slice_of_ethanol_is_not_taken_off():
    assert area_of(plain_trace(), [*CONGENERS, Peak(None, 310 / 60, AREA * 0.03)]) is None


def test_a_swell_of_the_baseline_is_not_taken_for_a_tail():
    for phase in range(12):
        trace = plain_trace(extra=5 * np.sin(SECONDS / 50 + phase / 2))
        assert is_refused_or_right(trace, CONGENERS, AREA), phase


@pytest.mark.parametrize("dip_s", [280, 288, 345])
def test_the_baseline_does_not_rest_in_a_dip(dip_s):
    trace = plain_trace(extra=-300 * norm.pdf(SECONDS, dip_s, 2))
    assert is_refused_or_right(trace, CONGENERS, AREA)


@pytest.mark.parametrize("table", TABLES)
def test_ethanol_in_the_export_is_not_taken_off_itself(table):
    run = simulate(1, "tailing", table)
    assert area_of(run.trace, [*run.peaks, run.ethanol]) == pytest.approx(
        run.ethanol.area, rel=0.005
    )


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("factor", [0.001, 1 / 60, 0.8, 1.2, 2, 60, 7680])
def test_another_scale_gives_no_area(factor, table):
    for shape in SHAPES:
        run = simulate(2, shape, table)
        peaks = [replace(peak, area=peak.area * factor) for peak in run.peaks]
        assert area_of(run.trace, peaks) is None


def test_with_the_vendors_limits_two_per_cent_is_too_much():
    def listed(factor):
        return [
            Peak(None, time, factor * peak.area, None, None, "BB", time - 0.1, time + 0.1, 10, 10)
            for peak in CONGENERS
            for time in [peak.time_min]
        ]

    assert area_of(plain_trace(), listed(1)) == pytest.approx(AREA, rel=0.001)
    assert area_of(plain_trace(), listed(1.02)) is None


@pytest.mark.parametrize("table", TABLES)
def test_the_trace_of_another_run_gives_no_area(table):
    for seed in range(20):
        trace, other = simulate(seed, "tailing", table).trace, simulate(seed + 1, "tailing", table)
        assert area_of(trace, other.peaks) is None


def test_an_export_without_timed_peaks_proves_nothing():
    for peaks in ([], [Peak(None, None, 300)]):
        assert "unproven" in str(survey_trace(plain_trace(), peaks).problem)


@pytest.mark.parametrize(("factor", "is_round"), [(1000, True), (1 / 60, True), (7.68, False)])
def test_an_unstated_scale_must_be_round(factor, is_round):
    trace = replace(plain_trace(), unit=None, area_per_unit_second=None)
    area = area_of(trace, [replace(peak, area=peak.area * factor) for peak in CONGENERS])
    assert area == (pytest.approx(AREA * factor, rel=0.001) if is_round else None)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_run_stopped_early_never_gives_part_of_the_area(shape):
    run = simulate(3, shape, "limits")
    for widths in (-0.3, 0, 0.5, 1, 1.5, 2, 3, 5, 10):
        end_min = run.ethanol.time_min + widths * run.ethanol.width_min
        stopped = run.with_values(run.trace.values[: round(end_min / run.trace.step_min)])
        peaks = [peak for peak in run.peaks if peak.time_min < end_min]
        assert is_refused_or_right(stopped.trace, peaks, run.ethanol.area), widths


@pytest.mark.parametrize("at_s", [296, 300, 302, 305, 312])
@pytest.mark.parametrize("damage", ["spike", "hole", "stuck", "step"])
def test_a_broken_signal_gives_no_area(damage, at_s):
    values, at = np.array(plain_trace().values), at_s * 10
    if damage == "spike":
        values[at] += 5000
    elif damage == "hole":
        values[at : at + 20] = 0
    elif damage == "stuck":
        values[at:] = values[at]
    else:
        values[at:] += 2000
    assert area_of(replace(plain_trace(), values=array("d", values)), CONGENERS) is None


def test_nonsense_gives_a_reason_and_no_exception():
    draw = random.Random(0)
    odd = [0.0, -1.0, 1e-300, 1e300, math.inf, math.nan, 5.0, 0.3]
    sound = plain_trace()
    for _ in range(200):
        size = draw.choice([0, 1, 9, 12, 300])
        values = [draw.choice([draw.gauss(0, 1), 0, 0, 1e6]) for _ in range(size)]
        if values and draw.random() < 0.3:
            values[draw.randrange(size)] = draw.choice(odd)
        trace = Trace(draw.choice([0, *odd]), draw.choice([0.01, *odd]), array("d", values), "pA")
        assert area_of(trace, CONGENERS) is None
        time, area, *rest = (draw.choice(odd) for _ in range(8))
        area_of(sound, [Peak(None, time, area, *rest[:2], None, *rest[2:])])


def test_a_survey_survives_the_ledger():
    for peaks in (CONGENERS, [replace(peak, area=peak.area * 2) for peak in CONGENERS]):
        survey = survey_trace(plain_trace(), peaks)
        assert TraceSurvey.from_json(survey.to_json()) == survey
