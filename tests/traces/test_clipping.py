from array import array

import numpy as np
import pytest

from benchmarks.chromatograms import SHAPES, saturate, simulate
from ethanol_is.analysis.trace_survey import survey_trace
from gc_exports.records import Trace

RUNS = [simulate(seed, shape, "limits") for shape in SHAPES for seed in range(4)]


def main_peak(values):
    return survey_trace(Trace(0, 0.001, array("d", values), "pA"), []).main_peak


@pytest.mark.parametrize("kind", ["flat", "noisy", "knee"])
@pytest.mark.parametrize(("cut", "least_points"), [(0.02, 20), (0.05, 12), (0.3, 0), (0.9, 0)])
def test_a_saturated_peak_is_clipped_and_has_no_area(kind, cut, least_points):
    runs = [run for run in RUNS if run.ethanol.width_min / run.trace.step_min >= least_points]
    assert len(runs) >= 10
    for number, run in enumerate(runs):
        peaks = [*run.peaks, run.ethanol] if number % 2 else run.peaks
        survey = survey_trace(saturate(run, kind, cut).trace, peaks)
        assert survey.main_peak.clipped
        assert survey.main_peak.area is None
        assert "split ratio" in str(survey.problem)


def test_a_detector_that_saturates_gradually_is_caught_once_the_top_flattens():
    for run in RUNS:
        assert survey_trace(saturate(run, "gradual", 0.7).trace, run.peaks).main_peak.clipped


def test_where_an_earlier_peak_is_clipped_too_the_main_peak_is_the_wider():
    z = np.arange(3000) / 10
    values = 1e4 * np.exp(-((z - 50) ** 2) / 2) + 1e6 * np.exp(-((z - 150) ** 2) / 2)
    main = main_peak(np.minimum(values, 5000))
    assert (main.clipped, main.apex_min) == (True, pytest.approx(1.5, abs=0.002))


def test_two_points_at_the_ceiling_are_enough():
    values = 1e5 * np.exp(-(((np.arange(400) - 200.3) / 2) ** 2) / 2)
    assert main_peak(np.minimum(values, 92_000)).clipped


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("points_per_sigma", [0.8, 1.2, 2, 3, 5, 20, 200])
def test_a_sound_peak_is_not_clipped_however_it_is_sampled(shape, points_per_sigma):
    draw = np.random.RandomState(0)
    for offset in (0, 0.2, 0.5, 0.7):
        z = (np.arange(round(120 * points_per_sigma)) + offset) / points_per_sigma - 50
        peak = SHAPES[shape](z, draw.uniform())
        peak *= 20_000 / peak.max()
        for values in (peak, np.round(peak), peak + draw.normal(0, 40, len(z))):
            assert not main_peak(values + 10).clipped
