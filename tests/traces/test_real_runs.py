from dataclasses import replace

import pytest

from ethanol_is.analysis.trace_survey import survey_trace
from ethanol_is.analysis.unit_proof import trace_position
from ethanol_is.method.integration import Limits, area_within
from gc_exports import read_export
from gc_exports.chemstation_ch import find_trace, read_ch
from gc_exports.records import Peak

HEADSPACE = "headspace-fid/MF744.D/REPORT01.xls"
OIL = "oil-xml/V179.D/Result.xml"
SOLVENT = "solvent-peak/001F0101.D/Report.TXT"


def load(real_exports, name):
    path = real_exports / "chemstation" / name
    signal = read_export(path).injections[0].signals[0]
    return find_trace(path.parent, signal.name), signal.peaks


@pytest.mark.parametrize(("name", "count"), [(HEADSPACE, 55), (OIL, 24)])
def test_every_area_is_reproduced_between_the_vendors_limits(real_exports, name, count):
    trace, peaks = load(real_exports, name)
    assert len(peaks) == count
    for peak in peaks:
        start, end = trace_position(trace, peak.start_min), trace_position(trace, peak.end_min)
        area = area_within(trace.values, Limits(start, end, peak.baseline_start, peak.baseline_end))
        assert area * trace.step_min * 60 == pytest.approx(peak.area, rel=0.001)


@pytest.mark.parametrize("only_times", [False, True])
def test_a_hidden_solvent_peak_is_recovered(real_exports, only_times):
    trace, (_, *others) = load(real_exports, SOLVENT)
    if only_times:
        others = [Peak(None, peak.time_min, peak.area) for peak in others]
    main = survey_trace(trace, others).main_peak
    assert main.area == pytest.approx(45713.7, rel=0.005)
    assert main.apex_min == pytest.approx(2.824, abs=0.004)
    assert not main.clipped


@pytest.mark.parametrize("name", [HEADSPACE, OIL])
def test_real_peaks_prove_the_units_without_their_limits(real_exports, name):
    trace, peaks = load(real_exports, name)
    survey = survey_trace(trace, [Peak(None, peak.time_min, peak.area) for peak in peaks])
    assert survey.peaks_compared >= 5
    assert survey.disagreement_pct < 3


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_a_real_report_in_other_units_gives_no_area(real_exports, factor):
    trace, (_, *others) = load(real_exports, SOLVENT)
    survey = survey_trace(trace, [replace(peak, area=peak.area * factor) for peak in others])
    assert survey.main_peak.area is None
    assert "another scale" in str(survey.problem)


def test_no_real_trace_is_called_clipped_or_broken(real_exports):
    paths = [path for path in real_exports.rglob("*") if path.suffix.lower() == ".ch"]
    surveys = [survey_trace(read_ch(path), []) for path in paths]
    assert [survey.main_peak.clipped for survey in surveys if survey.main_peak] == [False] * 5
    assert not any("jumps" in str(survey.problem) for survey in surveys)


@pytest.mark.parametrize("ceiling_pa", [7500, 7000, 4000, 500, 100])
def test_a_real_peak_with_its_top_cut_off_is_clipped(real_exports, ceiling_pa):
    trace, peaks = load(real_exports, SOLVENT)
    for index, value in enumerate(trace.values):
        trace.values[index] = min(value, ceiling_pa)
    assert survey_trace(trace, peaks).main_peak.clipped
