"""Every real vendor file against the values that were taken from it independently."""

import json
from collections import defaultdict

import pytest

from gc_exports import may_be_export, read_export, read_trace
from gc_exports.errors import NotAnExportError
from gc_exports.records import ReadOptions

FORMATS = "chemstation-xls chemstation-csv chemstation-txt chemstation-xml chromatec-csv"
FORMATS += " chromatec-pdf shimadzu-txt andi-cdf"


@pytest.fixture
def expected(real_exports):
    return json.loads((real_exports / "expected.json").read_text("utf-8"))


def check_signal(signal, wanted):
    named = defaultdict(float)
    for peak in signal.peaks:
        if peak.name:
            named[peak.name] += peak.area
    largest = max(signal.peaks, key=lambda peak: peak.area)
    assert len(signal.peaks) == wanted["peaks"]
    assert sum(peak.area for peak in signal.peaks) == pytest.approx(wanted["area_sum"], rel=1e-9)
    assert {"time_min": largest.time_min, "area": largest.area} == pytest.approx(
        wanted["largest"], rel=1e-9
    )
    assert named == pytest.approx(wanted["named"], rel=1e-9)


@pytest.mark.parametrize("format_name", FORMATS.split())
def test_every_expected_value(real_exports, expected, format_name):
    assert {entry["format"] for entry in expected.values()} == set(FORMATS.split())
    for name, entry in expected.items():
        if entry["format"] != format_name:
            continue
        export = read_export(real_exports / name)
        assert export.format == format_name
        assert may_be_export(name)
        for run, wanted in zip(export.injections, entry["injections"], strict=True):
            assert run.sample == wanted["sample"]
            assert (run.injected_at and run.injected_at.isoformat()) == wanted["injected_at"]
            signals = [signal for signal in run.signals if signal.peaks]
            for signal, wanted_signal in zip(signals, wanted["signals"], strict=True):
                check_signal(signal, wanted_signal)


def test_all_other_files_are_foreign(real_exports, expected):
    for path in real_exports.rglob("*"):
        if path.is_file() and path.relative_to(real_exports).as_posix() not in expected:
            with pytest.raises(NotAnExportError):
                read_export(path)


@pytest.mark.parametrize(
    ("run", "other"),
    [
        ("empty-signal/001F0101.D", "Report.TXT"),
        ("gas-three-signals/NV-F0101.D", "Report.TXT"),
        ("lc-three-signals/2022-01-28_16-54-36_gradient.D", "Report01.xls"),
    ],
)
def test_a_runs_exports_agree_on_what_identifies_it(real_exports, run, other):
    def identity(name):
        (found,) = read_export(real_exports / "chemstation" / run / name).injections
        signals = [(signal.name, signal.not_found) for signal in found.signals]
        return found.instrument, found.injected_at, found.sample, found.sequence, signals

    assert identity("Report00.CSV") == identity(other)
    assert all(identity(other))


def test_a_setting_settles_an_ambiguous_date(real_exports):
    path = real_exports / "shimadzu/bid-ambiguous-date/labSolutions_GC.txt"
    assert "date_order" in str(read_export(path).injections[0].date_problem)
    (run,) = read_export(path, ReadOptions(date_order="day-first")).injections
    assert run.injected_at.isoformat() == "2024-02-01T13:48:27"


@pytest.mark.parametrize(
    ("pattern", "signal", "points", "step_ms", "peak_number"),
    [
        ("shimadzu/bid-ambiguous-date/*", "BID1", 7501, 40, 1),
        ("shimadzu/bid-semicolon/*", "BID2", 18001, 40, 0),
        ("shimadzu/bid-semicolon/*", "BID1", 18001, 40, 1),
        ("shimadzu/gcms-peak-table/*", "MS TIC", 4500, 200, None),
        ("andi/solvents/*", "Signal 1", 1200, 500, 0),
    ],
)
def test_a_trace_inside_an_export_gives_the_vendors_area(
    real_exports, pattern, signal, points, step_ms, peak_number
):
    (path,) = real_exports.glob(pattern)
    trace = read_trace(path, 0, signal)
    assert (len(trace.values), trace.step_min * 60_000) == (points, pytest.approx(step_ms))
    (peaks,) = [s.peaks for s in read_export(path).injections[0].signals if s.name == signal]
    alone = [peak for peak in peaks if not peak.kind]
    peak = alone[1] if peak_number is None else peaks[peak_number]
    limits = peak.start_min, peak.end_min
    first, last = (round((time - trace.first_min) / trace.step_min) for time in limits)
    values = trace.values[first : last + 1]
    area = (sum(values) - len(values) * (values[0] + values[-1]) / 2) * trace.step_min * 60
    assert area * trace.area_per_unit_second == pytest.approx(peak.area, rel=0.01)


def test_an_andi_scale_that_the_file_does_not_state_is_unknown(real_exports):
    trace = read_trace(real_exports / "andi/minutes/CLASSVP.CDF", 0, "UV-VIS")
    assert trace.area_per_unit_second is None
    assert len(trace.values) * trace.step_min == pytest.approx(6.0)


def test_chemstation_traces_are_found_beside_their_exports(real_exports):
    for name, wanted in json.loads((real_exports / "traces.json").read_text("utf-8")).items():
        if export := wanted["integration_limits_in"]:
            trace = read_trace(real_exports / export, 0, "FID1 A")
            assert name.endswith(trace.file_name)
            assert len(trace.values) == wanted["points"]
            assert max(trace.values) == pytest.approx(wanted["max_pA"], rel=1e-8)
            assert read_trace(real_exports / export, 0, "FID1 B") is None
