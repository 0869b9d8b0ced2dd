import json
import random
import struct
from datetime import datetime

import pytest

from ethanol_is.analysis.trace_survey import survey_trace
from gc_exports.chemstation_ch import find_trace, read_ch
from gc_exports.errors import ExportError, UnavailableError
from sample_exports.simulation.chemstation_ch import write_ch
from sample_exports.simulation.detector import with_trace, without_ethanol
from sample_exports.simulation.lab import RRF, inject

RUN, TRACE = with_trace(
    inject("vodka", datetime(2024, 3, 15, 9), dict.fromkeys(RRF, 50)),
    ethanol_tail_min=0.01,
    noise_pa=0.01,
    step_s=0.2,
)


def old_file(version, body, last_ms):
    """Versions 8 and 81, which the simulator does not write: 100 ms a point, half a pA a count."""
    header = bytearray(1024)
    header[: len(version) + 1] = bytes([len(version)]) + version
    struct.pack_into(">i", header, 264, 3)
    struct.pack_into(">ii" if version == b"8" else ">ff", header, 282, 0, last_ms)
    struct.pack_into(">HH", header, 530, 1, 10)
    struct.pack_into(">dd", header, 636, 0, 0.5)
    header[580:583] = b"\2pA"
    return bytes(header) + body


def test_real_traces(real_exports):
    listed = json.loads((real_exports / "traces.json").read_text("utf-8"))
    files = {name: facts for name, facts in listed.items() if name.lower().endswith(".ch")}
    assert {facts["version"] for facts in files.values()} == {8, 81, 179, 181}
    for name, facts in files.items():
        trace = read_ch(real_exports / name)
        unit = "counts" if facts["min_pA"] is None else "pA"
        found = {
            "points": len(trace.values),
            "first_time_min": trace.first_min,
            "last_time_min": trace.first_min + (len(trace.values) - 1) * trace.step_min,
            "step_ms": trace.step_min * 60_000,
            f"min_{unit}": min(trace.values),
            f"max_{unit}": max(trace.values),
        }
        known = {key: facts[key] for key in found if facts[key] is not None}
        assert {key: found[key] for key in known} == pytest.approx(known, rel=1e-8), name
        assert (trace.unit or "counts") == unit


@pytest.mark.parametrize("version", [179, 181])
def test_reads_what_was_written(tmp_path, version):
    trace = read_ch(write_ch(RUN, TRACE, tmp_path, version))
    assert list(trace.values) == pytest.approx(list(TRACE.values), abs=1 / 7680)
    assert (trace.step_min, trace.unit) == (pytest.approx(0.2 / 60), "pA")


def test_version_81_sums_slopes_and_takes_values_beyond_32_bits(tmp_path):
    path = tmp_path / "FID1A.ch"
    path.write_bytes(old_file(b"81", struct.pack(">hhhhIh", 4, 2, 32767, 1, 6, -2), 400))
    assert list(read_ch(path).values) == [2, 5, 2**31 + 3, 2**31 + 2]


def test_version_8_gives_bare_counts(tmp_path):
    path = tmp_path / "FID1A.CH"
    body = struct.pack(">BBhhiBBhh", 16, 2, 5, -32768, 70_000, 16, 1, -3, 0)
    path.write_bytes(old_file(b"8", body, 60_000))
    trace = read_ch(path)
    assert (list(trace.values), trace.step_min) == ([5, 70_000, 69_997], 0.5)
    assert trace.unit is trace.area_per_unit_second is None


def test_finds_the_trace_of_the_signal_in_any_letter_case(tmp_path):
    write_ch(RUN, TRACE, tmp_path / "FID1A.ch")
    write_ch(RUN, TRACE, tmp_path / "fid2b.CH")
    assert find_trace(tmp_path, "FID2 B, Back Signal").file_name == "fid2b.CH"
    assert find_trace(tmp_path, "FID1 A").file_name == "FID1A.ch"
    assert find_trace(tmp_path, "FID1 B") is None
    with pytest.raises(UnavailableError):
        find_trace(tmp_path / "gone", "FID1 A")


def test_an_unknown_version_is_named(tmp_path):
    path = write_ch(RUN, TRACE, tmp_path)
    path.write_bytes(b"\x03130" + path.read_bytes()[4:])
    with pytest.raises(ExportError, match="version 130"):
        read_ch(path)


@pytest.mark.parametrize("version", [179, 181])
def test_a_file_cut_anywhere_is_refused(tmp_path, version):
    path = write_ch(RUN, TRACE, tmp_path, version)
    data = path.read_bytes()
    for size in [0, 1, 4, 6144, len(data) - 8, *random.Random(0).sample(range(len(data) - 8), 60)]:
        path.write_bytes(data[:size])
        with pytest.raises(ExportError, match="cut short"):
            read_ch(path)


@pytest.mark.parametrize("version", [179, 181])
def test_a_damaged_file_gives_a_reason_or_else_the_true_area(tmp_path, version):
    path = write_ch(RUN, TRACE, tmp_path, version)
    data, draw = path.read_bytes(), random.Random(version)
    true_area = max(peak.area for peak in RUN.signals[0].peaks)
    ethanol_at = 6144 + round((len(data) - 6144) * 8.03 / 20)
    header_fields = [0, 264, 282, 286, 4122, 4172, 4724, 4732]
    refused = 0
    for _ in range(300):
        near_ethanol, anywhere = ethanol_at + draw.randint(-300, 300), draw.randrange(len(data))
        at = draw.choice([draw.choice(header_fields) + draw.randrange(4), near_ethanol, anywhere])
        size = draw.choice([1, 1, 2, 8, 512])
        patch = draw.choice([bytes(size), draw.randbytes(size)])
        path.write_bytes(data[:at] + patch + data[at + size :])
        try:
            survey = survey_trace(read_ch(path), without_ethanol(RUN).signals[0].peaks)
        except ExportError:
            refused += 1
            continue
        # Where ethanol is wiped out whole, the tallest peak left is plainly some other one.
        if survey.problem or survey.main_peak.area < true_area / 1000:
            refused += 1
        else:
            # A changed scale leaves a sound signal. Only the unit proof sees it, and allows
            # 1 % and the noise of the peaks it compares.
            allowed = 0.015 if at < 4740 and at + size > 4732 else 0.005
            assert survey.main_peak.area == pytest.approx(true_area, rel=allowed), (at, patch)
    assert refused > 100
