"""A run's chromatogram as inline SVG.

Ethanol is thousands of times taller than its congeners, so no one scale will do: the whole run is
drawn at the congeners' scale, and beneath it the main peak at full height and its foot enlarged.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ethanol_is.analysis.sketch import unpack_sketch
from ethanol_is.analysis.trace_survey import MainPeak, TraceSurvey
from ethanol_is.reports.panel import Panel, Point, Span, path, spread, svg, text
from gc_exports.messages import Message, Term, Wording

_WIDTH = 720
_LEFT, _PLOT_WIDTH = 72, 632
_RUN_HEIGHT, _DETAIL_HEIGHT, _DETAIL_WIDTH = 170, 110, 274
_AXIS_HEIGHT, _TITLE_HEIGHT = 36, 20
_LABEL_GAP, _LEADER_HEIGHT, _LETTER_WIDTH, _MOST_LETTERS = 12, 14, 6.8, 24
_OURS = 'stroke="#c0392b" stroke-width="1.3"'


@dataclass(frozen=True)
class _Label:
    time_min: float
    name: str
    top: float  # the signal at the peak's summit


def chromatogram_svg(
    survey: TraceSurvey,
    labels: Sequence[tuple[float, Message | Term | str]],
    wording: Wording,
    show_baseline: bool,
) -> str:
    """`labels` are times in minutes and names. Empty if the survey has nothing to draw."""
    if not survey.sketch:
        return ""
    points, main = unpack_sketch(survey.sketch), survey.main_peak
    named = _place_labels(points, labels, wording)
    letters = max((len(label.name) for label in named), default=0)
    top = round(6 + (_LEADER_HEIGHT + letters * _LETTER_WIDTH if named else 0))
    times_min = points[0][0], points[-1][0]
    run = Panel(_LEFT, top, _PLOT_WIDTH, _RUN_HEIGHT, times_min, _run_levels(points, main, named))
    drawn = [_plot(run, points, survey.unit, wording), _label_marks(run, named)]
    bottom = top + _RUN_HEIGHT + _AXIS_HEIGHT
    if main:
        body, foot = _detail_panels(points, main, bottom + _TITLE_HEIGHT)
        for panel, title in zip((body, foot), _detail_titles(main, show_baseline), strict=True):
            drawn.append(text(panel.left, panel.top - 6, wording.say(title)))
            drawn.append(_plot(panel, points, survey.unit, wording))
        if show_baseline:
            drawn.append(_baseline(foot, main))
        bottom += _TITLE_HEIGHT + _DETAIL_HEIGHT + _AXIS_HEIGHT
    return svg(_WIDTH, bottom, wording.say(Message("Chromatogram")), drawn, "chromatogram")


def _plot(panel: Panel, points: list[Point], unit: str | None, wording: Wording) -> str:
    if unit == "pA":
        level_title = Message("Signal, pA")
    else:
        level_title = Message("Signal, {unit}", unit=unit[:12]) if unit else Message("Signal")
    axes = panel.axes(wording.say(Message("Time, min")), wording.say(level_title), wording)
    return axes + panel.curve(_within(points, panel.x_span))


def _within(points: list[Point], times_min: Span) -> list[Point]:
    """With one more point on each side, so that there is always one and a curve meets its frame."""
    first, last = bisect_left(points, (times_min[0],)), bisect_right(points, (times_min[1],))
    return points[max(first - 1, 0) : last + 1]


def _levels(points: list[Point], times_min: Span) -> list[float]:
    return [level for _, level in _within(points, times_min)]


def _place_labels(
    points: list[Point], labels: Sequence[tuple[float, Message | Term | str]], wording: Wording
) -> list[_Label]:
    """In order of time. If there are more than fit side by side, the tallest peaks keep theirs."""
    first, last = points[0][0], points[-1][0]
    reach = (last - first) / _PLOT_WIDTH / 2
    placed = []
    for time, words in labels:
        name = wording.format_field(words).strip()
        if name and first <= time <= last:
            short = name if len(name) <= _MOST_LETTERS else name[: _MOST_LETTERS - 1] + "…"
            placed.append(_Label(time, short, max(_levels(points, (time - reach, time + reach)))))
    placed.sort(key=lambda label: -label.top)
    return sorted(placed[: _PLOT_WIDTH // _LABEL_GAP], key=lambda label: label.time_min)


def _run_levels(points: list[Point], main: MainPeak | None, named: list[_Label]) -> Span:
    """Show the tallest congener whole, unless that would flatten most of the named ones."""
    levels = sorted(level for _, level in points)
    if main is None:
        return _padded(levels[0], levels[-1])
    start, end = main.body_min
    beside = [point for point in points if not start <= point[0] <= end] or points
    ground = median(level for _, level in beside)
    summits = [
        level
        for (_, before), (time, level), (_, after) in zip(
            points, points[1:], points[2:], strict=False
        )
        if before <= level >= after and not start <= time <= end
    ]
    tops = [label.top for label in named if not start <= label.time_min <= end]
    high = max(summits + tops, default=ground)
    if tops:
        high = min(high, ground + 25 * (median(tops) - ground))
    # Never so enlarged that noise fills the frame or the baseline leaves it.
    quiet = sorted(level for _, level in beside)
    low = max(levels[0], ground - 3 * max(high - ground, ground - quiet[len(quiet) // 50]))
    return _padded(low, max(high, low + 2 * (quiet[len(quiet) * 4 // 5] - low)))


def _padded(low: float, high: float) -> Span:
    span = max(high - low, abs(high) / 1e6, 1e-9)
    return low - span / 12, low + span * 1.08


def _label_marks(panel: Panel, named: list[_Label]) -> str:
    """Names stand above the frame, each with a faint line down to its peak."""
    wanted = [panel.x(label.time_min) for label in named]
    places = spread(wanted, _LABEL_GAP, panel.left, panel.left + panel.width)
    foot = panel.top - _LEADER_HEIGHT
    names, leaders, drops = [], [], []
    for label, x, place in zip(named, wanted, places, strict=True):
        names.append(text(place + 3.5, foot, label.name, upright=True))
        leaders.append(f"M{place:.1f} {foot + 2:g}v2L{x:.1f} {panel.top - 2:g}v2")
        if (summit := min(panel.y(label.top), panel.top + panel.height) - 4) > panel.top:
            drops.append(f"M{x:.1f} {panel.top:g}V{summit:.1f}")
    return (
        "".join(names)
        + path("".join(leaders), 'stroke-width=".5"')
        + path("".join(drops), 'stroke="#888" stroke-width=".6" stroke-dasharray="1 3"')
    )


def _detail_panels(points: list[Point], main: MainPeak, top: float) -> tuple[Panel, Panel]:
    body, foot = _levels(points, main.body_min), _levels(points, main.foot_min)
    ground = max(main.baseline_start, main.baseline_end)
    low = min(*foot, main.baseline_start, main.baseline_end)
    # At this scale a baseline that is wrong by enough to matter is plain to see.
    high = ground + max((max(body) - ground) / 2000, 4 * (ground - low))
    size, right = (_DETAIL_WIDTH, _DETAIL_HEIGHT), _LEFT + _PLOT_WIDTH - _DETAIL_WIDTH
    return (
        Panel(_LEFT, top, *size, main.body_min, _padded(min(low, *body), max(body))),
        Panel(right, top, *size, main.foot_min, _padded(low - (high - low) / 12, high)),
    )


def _detail_titles(main: MainPeak, show_baseline: bool) -> tuple[Message, Message]:
    return (
        Message("Main peak: the top is clipped") if main.clipped else Message("Main peak, whole"),
        Message("Its foot, with the baseline (dashed) and limits")
        if show_baseline
        else Message("Its foot"),
    )


def _baseline(panel: Panel, main: MainPeak) -> str:
    """Dashed as well as red, so that it can be told from the signal in black and white."""
    ends = (main.start_min, main.baseline_start), (main.end_min, main.baseline_end)
    tick = (panel.y_span[1] - panel.y_span[0]) * 7 / panel.height
    limits = (
        panel.curve([(time, level - tick), (time, level + tick)], _OURS) for time, level in ends
    )
    return panel.curve(ends, f'{_OURS} stroke-dasharray="4 2"') + "".join(limits)
