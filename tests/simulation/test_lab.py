import json
import tomllib
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from sample_exports import simulation as lab

AT = datetime(2024, 3, 15, 9)
REFERENCE = Path(__file__).parents[1] / "reference" / "published_examples.json"
PUBLISHED = json.loads(REFERENCE.read_text("utf-8"))


def areas(injection):
    return {peak.name: peak.area for peak in injection.signals[0].peaks}


def integral(trace, peak):
    """On a fine grid, so that it shares no step with the simulation's own integration."""
    times = np.linspace(peak.start_min, peak.end_min, 20_001)
    signal = np.interp(times, np.arange(len(trace.values)) * trace.step_min, trace.values)
    above = signal - np.linspace(peak.baseline_start, peak.baseline_end, len(times))
    return 60 * (times[1] - times[0]) * (above[1:] + above[:-1]).sum() / 2


def test_constants_are_the_published_ones():
    certificate = tomllib.loads(lab.certificate_toml())["certificate"][0]
    assert certificate["solutions"]["PB-2"] == PUBLISHED["gso_pb2"]["certificate"]
    assert pytest.approx(PUBLISHED["gso_pb2"]["certified"]) == lab.PB_2
    assert PUBLISHED["gso_pb2"]["rrf"] == lab.RRF
    assert PUBLISHED["procedure"]["retention_min"].items() <= lab.RETENTION_MIN.items()


def test_the_published_results_give_back_the_published_areas():
    example = PUBLISHED["gso_pb2"]
    results = {compound: values[0] for compound, values in example["results"].items()}
    expected = {compound: values[0] for compound, values in example["areas"].items()}
    run = lab.inject("PB-2", AT, results, volume=294_854.8 / 293_244.4)
    assert areas(run) == pytest.approx(expected, rel=example["tolerance_pct"] / 100)


def test_strength_volume_and_dilution_scale_every_area():
    usual = areas(lab.inject("Whisky", AT, lab.WHISKY))
    other = areas(lab.inject("Whisky", AT, lab.WHISKY, 60, volume=0.8, dilution=2))
    assert other == pytest.approx({name: 0.6 * area for name, area in usual.items()})


def test_names_and_ethanol_can_be_left_out():
    def signal(**options):
        return lab.inject("Vodka", AT, lab.VODKA, **options).signals[0]

    assert signal(names="ru").not_found[0] == "метилацетат"
    assert [peak.name for peak in signal(ethanol="unnamed").peaks] == [*lab.VODKA, None]
    assert [peak.name for peak in signal(ethanol="absent").peaks] == [*lab.VODKA]
    assert {peak.name for peak in signal(names=None).peaks} == {None}


def test_all_neighbours_are_resolved():
    rrf = dict.fromkeys(lab.RETENTION_MIN.keys() - {"ethanol"}, 1.0)
    for a, b in pairwise(lab.inject("All", AT, rrf, rrf=rrf).signals[0].peaks):
        assert 1.18 * (b.time_min - a.time_min) / (a.width_min + b.width_min) > 1
        assert a.end_min < b.start_min


@pytest.mark.parametrize("tail_min", [0, 0.05])
def test_a_trace_holds_the_areas_of_its_export(tail_min):
    true = lab.inject("PB-3", AT, lab.PB_3)
    run, trace = lab.with_trace(
        true, ethanol_tail_min=tail_min, noise_pa=0.01, drift_pa_per_min=0.2
    )
    assert areas(run) == areas(true)
    for peak in run.signals[0].peaks:
        assert integral(trace, peak) == pytest.approx(peak.area, rel=1e-5)


def test_a_rider_on_ethanols_tail_is_skimmed_off():
    true = lab.inject("PB-3", AT, lab.PB_3, unknown_areas={8.4: 30})
    run, trace = lab.with_trace(true, ethanol_tail_min=0.05)
    (rider,) = [peak for peak in run.signals[0].peaks if not peak.name]
    assert rider.baseline_start > 2 * rider.baseline_end
    assert integral(trace, rider) == pytest.approx(30, rel=1e-5)


def test_clipping_flattens_ethanol_and_shrinks_its_area():
    true = lab.inject("Vodka", AT, lab.VODKA)
    run, trace = lab.with_trace(true, clip_pa=80_000)
    ethanol = run.signals[0].peaks[-1]
    assert max(trace.values) == 80_000
    assert ethanol.area < 0.8 * areas(true)["ethanol"]
    assert integral(trace, ethanol) == pytest.approx(ethanol.area, rel=1e-5)
