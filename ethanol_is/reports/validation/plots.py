"""The dossier's plots as inline SVG."""

from collections.abc import Callable, Iterator, Sequence
from statistics import median

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.levels import Figures, Level
from ethanol_is.analysis.validation.study import Study
from ethanol_is.method.calibration import mean
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.plots import MARKS
from ethanol_is.reports.panel import Panel, Point, path, svg, text
from ethanol_is.reports.validation.words import compound_name, method_name
from gc_exports.messages import Message, Wording

Estimate = tuple[float, float, float]  # with the ends of its interval

_ROWS_ON_A_PAGE = 36
_LONGEST_LABEL = 34
_FAINT = 'stroke="#999" stroke-width=".6"'


def precision_plot(study: Study, wording: Wording) -> str:
    def estimate(figures: Figures) -> Estimate | None:
        scatter = figures.scatter
        if not (scatter.s_I and scatter.s_I_interval and scatter.mean > 0):
            return None
        low, high = (end / scatter.mean * 100 for end in scatter.s_I_interval)
        return scatter.s_I / scatter.mean * 100, low, high

    return _forests(study, estimate, Message("s_I with its 95 % interval, %"), wording)


def bias_plot(study: Study, wording: Wording) -> str:
    def estimate(figures: Figures) -> Estimate | None:
        if figures.trueness is None:
            return None
        bias = figures.trueness.bias_pct
        margin = (figures.is_independent and figures.trueness.margin_pct) or 0
        return bias, bias - margin, bias + margin

    return _forests(study, estimate, Message("Bias with its 95 % interval, %"), wording)


def _forests(
    study: Study, estimate: Callable[[Figures], Estimate | None], title: Message, wording: Wording
) -> str:
    """A row for each level, with each method's estimate on it."""
    rows = [
        (level, found)
        for level in study.levels
        if (found := {m: e for m, figures in level.figures.items() if (e := estimate(figures))})
    ]
    pages = range(0, len(rows), _ROWS_ON_A_PAGE)
    caption = wording.say(title)
    return "".join(_forest(study, rows[n : n + _ROWS_ON_A_PAGE], caption, wording) for n in pages)


def _forest(
    study: Study, rows: list[tuple[Level, dict[Method, Estimate]]], title: str, wording: Wording
) -> str:
    estimates = [each for _, found in rows for each in found.values()]
    # The interval of two series is so wide that it would crush the others: it runs off the frame.
    reach = max(abs(value) for value, _, _ in estimates)
    reach = max(2 * reach, 1.5 * median(high - low for _, low, high in estimates)) or 1
    left = max(min(0, *(1.1 * low for _, low, _ in estimates)), -reach)
    right = min(max(0, *(1.1 * high for _, _, high in estimates)), reach)
    step = 11 + 4 * len(study.methods)
    panel = Panel(
        180, 24, 520, step * len(rows), (left, right if right > left else 1), (len(rows), 0)
    )
    parts = []
    for row, (level, found) in enumerate(rows):
        is_free = level.figures[next(iter(found))].is_independent
        label = _short(f"{_compound(study, level, wording)}, {level.name}") + " †" * (not is_free)
        parts.append(text(panel.left - 6, panel.y(row + 0.5) + 3.5, label, "end"))
        if row == 0 or rows[row - 1][0].compound != level.compound:
            parts.append(panel.curve([(left, row), (right, row)], 'stroke="#d5d9dd"'))
        for method, (value, low, high) in reversed(found.items()):
            y = row + (study.methods.index(method) + 1) / (len(study.methods) + 1)
            parts.append(panel.curve([(low, y), (high, y)], 'stroke="#555"'))
            parts.append(MARKS[method].format(x=panel.x(value), y=panel.y(y)))
    parts += [panel.curve([(0, 0), (0, len(rows))]), panel.x_axis(title, wording)]
    if len(study.methods) > 1:
        for place, method in enumerate(study.methods):
            x, name = 80 + 215 * place, wording.say(method_name(study, method))
            parts += [MARKS[method].format(x=x, y=10), text(x + 9, 14, name)]
    return svg(720, 60 + step * len(rows), title, parts)


def _compound(study: Study, level: Level, wording: Wording) -> str:
    return wording.format_field(compound_name(study, level.compound))


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[:20]}…{label[-12:]}"


def series_plots(study: Study, wording: Wording) -> str:
    """A panel for each compound: the main method's series in their order, at all its levels."""
    names = list(dict.fromkeys(entry.series for entry in study.standards))
    places = {name: place for place, name in enumerate(names, 1)}
    measured = [pair for pair in study.measured() if pair[1].scatter.mean > 0]
    plots = []
    for own in grouped(measured, lambda pair: pair[0].compound).values():
        points = [
            (places[name], (value / figures.scatter.mean - 1) * 100)
            for _, figures in own
            for name, values in figures.series.items()
            for value in values
        ]
        titles = Message("series"), Message("from the mean, %")
        plots.append(_deviations(_compound(study, own[0][0], wording), points, titles, wording))
    return "".join(plots) if len(names) > 1 else ""


def dilution_plot(study: Study, wording: Wording) -> str:
    points = [(each.diluted.dilution or 1, each.bias_pct) for each in study.dilutions]
    titles = Message("dilution"), Message("difference, %")
    return _deviations("", points, titles, wording) if points else ""


def response_plot(study: Study, wording: Wording) -> str:
    def points() -> Iterator[Point]:
        for each in study.ethanol_responses:
            per_pct = [area / pct for area, pct in zip(each.areas, each.strengths_pct, strict=True)]
            centre = mean(per_pct)
            for strength, value in zip(each.strengths_pct, per_pct, strict=True):
                yield strength, (value / centre - 1) * 100

    name = wording.say(Message("Ethanol's area per % vol"))
    titles = Message("strength, % vol"), Message("from the mean, %")
    return _deviations(name, list(points()), titles, wording) if study.ethanol_responses else ""


def _deviations(
    name: str, points: Sequence[Point], titles: tuple[Message, Message], wording: Wording
) -> str:
    reach = 1.15 * max(abs(y) for _, y in points) or 1
    end = max(1.08 * max(x for x, _ in points), 4)
    panel = Panel(50, 18, 176, 112, (0, end), (-reach, reach))
    x_title, y_title = map(wording.say, titles)
    # Round caps on strokes of no length are the lightest dots, and an archive has thousands.
    dots = dict.fromkeys(f"M{panel.x(x):.1f} {panel.y(y):.1f}h0" for x, y in points)
    parts = [
        text(panel.left, 12, _short(name)),
        panel.axes(x_title, y_title, wording),
        panel.curve([(0, 0), (end, 0)], _FAINT),
        path("".join(dots), 'stroke="#14508c" stroke-width="3.6" stroke-linecap="round"'),
    ]
    return svg(236, 166, name or y_title, parts, "small")
