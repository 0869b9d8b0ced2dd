"""An instrument's page: its control charts, and the warnings that they give."""

from dataclasses import dataclass
from datetime import date

from markupsafe import Markup

from ethanol_is.analysis.batching import file_safe, grouped, unused_name
from ethanol_is.analysis.overview import instrument_title
from ethanol_is.analysis.summary import BatchSummary
from ethanol_is.analysis.trends import Chart, ChartPoint, charts_of
from ethanol_is.method.control_chart import RUN_LENGTH
from ethanol_is.reports.panel import Panel, path, svg, text
from gc_exports.messages import Message, Term, Wording


@dataclass(frozen=True)
class InstrumentView:
    name: str
    page: str  # under the output folder
    charts: list[Chart]

    @property
    def title(self) -> Message | str:
        return instrument_title(self.name)

    @property
    def by_compound(self) -> dict[tuple[str, str], list[Chart]]:
        return grouped(self.charts, lambda chart: (chart.detector, chart.compound))

    @property
    def warnings(self) -> list[tuple[BatchSummary, Message]]:
        """Newest first."""
        found = [
            (point.batch, warning)
            for chart in self.charts
            for point in chart.points
            if (warning := _warning(chart, point))
        ]
        return sorted(found, key=lambda pair: pair[0]["started_at"], reverse=True)

    @property
    def current_warnings(self) -> int:
        """How many charts end in a point with a warning."""
        return sum(bool(_warning(chart, chart.points[-1])) for chart in self.charts)


def instrument_views(batches: list[BatchSummary]) -> dict[str, InstrumentView]:
    views = {}
    taken: set[str] = set()
    spirits = (batch for batch in batches if batch["report"])
    for name, own in grouped(spirits, lambda batch: batch["instrument"]).items():
        page = unused_name(f"instrument-{file_safe(name)}".rstrip("-"), taken)
        views[name] = InstrumentView(name, f"{page}.html", charts_of(own))
    return views


def _quantity(chart: Chart) -> Message:
    if chart.solution is None:
        return Message("RRF")
    return Message("Bias in {name}, %", name=chart.solution)


def _warning(chart: Chart, point: ChartPoint) -> Message | None:
    if not (point.out_of_limits or point.in_run):
        return None
    return Message(
        "{compound}, {detector}. {quantity}: {value:{spec}}, {what}.",
        compound=Term(chart.compound),
        detector=chart.detector,
        quantity=_quantity(chart),
        value=point.value,
        spec="+.1f" if chart.solution else ".4g",
        what=Message("outside the limits")
        if point.out_of_limits
        else Message("{count} or more in a row on one side", count=RUN_LENGTH),
    )


def control_chart(chart: Chart, wording: Wording) -> Markup:
    values = [point.value for point in chart.points]
    limits = chart.limits
    levels = [*values, limits.low, limits.high] if limits else values
    margin = max(max(levels) - min(levels), abs(max(levels)) / 50, 1e-9) / 8
    span = min(levels) - margin, max(levels) + margin
    panel = Panel(52, 18, 280, 90, (-0.7, len(values) - 0.3), span)
    title = wording.say(_quantity(chart))
    parts = [text(panel.left, 12, title), panel.y_axis("", wording)]
    if limits:
        dashed = 'stroke="#a31515" stroke-dasharray="5 3"'
        for level, style in ((limits.low, dashed), (limits.centre, ""), (limits.high, dashed)):
            parts.append(path(f"M{panel.left} {panel.y(level):.1f}h{panel.width}", style))
    parts.append(panel.curve(enumerate(values), 'stroke="#7f9fc0"'))
    for place, point in enumerate(chart.points):
        x, y = panel.x(place), panel.y(point.value)
        if point.out_of_limits:
            parts.append(
                path(f"M{x:.1f} {y:.1f}m-4-4 8 8m0-8-8 8", 'stroke="#a31515" stroke-width="2"')
            )
        elif point.in_run:
            parts.append(f'<path d="M{x:.1f} {y:.1f}m0-4 4 7h-8z" fill="#9a4d00"/>')
        else:
            parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.3" fill="#14508c"/>')
    ends = zip((chart.points[0], chart.points[-1]), (0, panel.width), ("start", "end"), strict=True)
    for point, offset, anchor in ends:
        day = date.fromisoformat(point.batch["started_at"][:10])
        parts.append(text(panel.left + offset, 122, wording.format_field(day), anchor))
    return Markup(svg(340, 128, title, parts, "chart"))
