import re
from array import array
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.chromatograms import saturate, simulate
from ethanol_is.analysis.sketch import unpack_sketch
from ethanol_is.analysis.trace_survey import TraceSurvey, survey_trace
from ethanol_is.reports.chromatogram import chromatogram_svg
from gc_exports.messages import Term, Wording
from gc_exports.records import Trace

RUN = simulate(1, "tailing", "limits")
SURVEY = survey_trace(RUN.trace, RUN.peaks)


class CommaWording(Wording):
    decimal_mark = ","

    def translate(self, text):
        return {"methanol": "метанол"}.get(text, text)


def draw(survey=SURVEY, labels=(), wording=None, show_baseline=True):
    return chromatogram_svg(survey, labels, wording or Wording(), show_baseline)


def texts(svg):
    """Each text, with its x."""
    return [
        (element.text, float(re.search(r"[-\d.]+", element.get("transform"))[0]))
        for element in ElementTree.fromstring(svg).iter("text")
    ]


def curves(svg):
    """The points of each drawn curve: the run, the main peak, its foot, then our baseline."""
    for moves in re.findall(r'd="(M[^"a-z]+l[^"]*)"', svg):
        strokes = [np.array(part.replace("l", " ").split(), float) for part in moves.split("M")[1:]]
        yield np.vstack([stroke.reshape(-1, 2).cumsum(axis=0) for stroke in strokes])


def survey_of(values):
    return survey_trace(Trace(0, 0.001, array("d", values), "pA"), [])


def test_thinning_loses_no_peak_however_narrow():
    values = np.random.RandomState(0).normal(10, 0.01, 200_000)
    places = range(1234, 200_000, 4567)
    values[places] += 1
    summits = [time for time, level in unpack_sketch(survey_of(values).sketch) if level > 10.5]
    assert summits == pytest.approx([place / 1000 for place in places])


def test_a_congener_and_the_whole_of_ethanol_both_fill_their_frames():
    z = np.arange(10_000) / 20
    values = 10 + 1e5 * np.exp(-((z - 200) ** 2) / 2) + 2 * np.exp(-((z - 400) ** 2) / 2)
    run, whole, *_ = curves(draw(survey_of(values), [(8.0, "methanol")]))
    assert 120 < np.ptp(run[run[:, 0] > 500, 1]) < 165
    assert 80 < np.ptp(whole[:, 1]) < 105
    assert np.sum(whole[:, 1] < whole[:, 1].min() + 0.5) <= 5  # a round top, not one cut off


def test_the_worst_case_is_under_40_kb():
    values = np.random.RandomState(0).normal(10, 1, 200_000)
    values += 2000 * np.exp(-(((np.arange(200_000) - 90_000) / 300) ** 2))
    labels = [(time, "изоамиловый спирт и ещё что-то") for time in range(200)]
    assert len(draw(survey_of(values), labels).encode()) < 40_000


@pytest.mark.parametrize("time_min", [0, 1, RUN.trace.step_min * (len(RUN.trace.values) - 9)])
def test_labels_keep_their_order_and_do_not_collide(time_min):
    labels = [(time_min + number / 1e4, f"peak {number}") for number in range(20)]
    placed = [(name, x) for name, x in texts(draw(labels=labels[::-1])) if name.startswith("peak")]
    assert [name for name, _ in placed] == [name for _, name in labels]
    assert all(right - left >= 11 for (_, left), (_, right) in pairwise(placed))
    assert 10 < placed[0][1] < placed[-1][1] < 720


def test_names_stay_text_and_nothing_refers_outside():
    svg = draw(labels=[(1, '<b id="x">&\0'), (2, "{name}")])
    assert {'<b id="x">& ', "{name}"} <= {name for name, _ in texts(svg)}
    for element in ElementTree.fromstring(svg).iter():
        assert element.tag in ("svg", "path", "text")
        assert not {"id", "href", "style"} & set(element.attrib)


def test_it_speaks_the_readers_language():
    words = [
        name for name, _ in texts(draw(labels=[(1, Term("methanol"))], wording=CommaWording()))
    ]
    assert "метанол" in words
    assert any(re.fullmatch(r"\d+,\d+", word) for word in words)
    assert not any("." in word for word in words)


def test_the_baseline_and_two_limits_are_drawn_only_on_request():
    assert len(list(curves(draw(show_baseline=False)))) == 3
    *_, baseline, start, end = curves(draw())
    assert (start[0, 0], end[0, 0]) == pytest.approx((baseline[0, 0], baseline[-1, 0]))


def test_a_clipped_peak_is_said_to_be():
    assert "clipped" in draw(survey_trace(saturate(RUN, "flat", 0.3).trace, RUN.peaks))
    assert "clipped" not in draw()


@pytest.mark.parametrize(
    "values", [[0] * 50, [1e9] * 50, range(50), [0, 0, 0, 0, 5, 0, 0, 0, 0, 0]]
)
def test_a_trace_without_peaks_is_still_drawn(values):
    assert len(next(curves(draw(survey_of(values), [(0.002, "x"), (99, "late")])))) > 1


def test_without_a_trace_there_is_no_picture():
    assert draw(TraceSurvey()) == ""
