"""A report's plots as inline SVG. Methods differ by shape, so that they print in black."""

from ethanol_is.analysis.calibration import Factor
from ethanol_is.analysis.detector import Outcome
from ethanol_is.analysis.sample_checks import METHOD_NAMES
from ethanol_is.method.precision import Method
from ethanol_is.reports.panel import Panel, path, svg, text
from gc_exports.messages import Message, Term, Wording

MARKS = {
    Method.ETHANOL: '<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="#14508c"/>',
    Method.EXTERNAL: '<path d="M{x:.1f} {y:.1f}m-3.5-3.5h7v7h-7z" fill="#fff" stroke="#9a4d00" '
    'stroke-width="1.6"/>',
    Method.INTERNAL: '<path d="M{x:.1f} {y:.1f}m0-4.5 4.5 8h-9z" fill="#fff" stroke="#333"/>',
}


def bias_plot(outcome: Outcome, wording: Wording) -> str:
    """A row for each compound: its limits as a band, and each method's bias on it."""
    results = [result for result in outcome.results.values() if result.certified_mg_l_aa]
    biases = {
        (row, method): bias
        for row, result in enumerate(results)
        for method in Method
        if (bias := result.bias_pct(method)) is not None
    }
    if not biases:
        return ""
    widest = max(result.limit_pct for result in results)
    reach = 1.1 * min(max(widest, *map(abs, biases.values())), 6 * widest)
    panel = Panel(130, 24, 570, 18 * len(results), (-reach, reach), (len(results), 0))
    parts = []
    for row, result in enumerate(results):
        left, right, y = panel.x(-result.limit_pct), panel.x(result.limit_pct), panel.y(row + 0.5)
        parts += [
            f'<path d="M{left:.1f} {y - 7:.1f}H{right:.1f}v14H{left:.1f}z" fill="#e3efe5" '
            'stroke="#7d9b84" stroke-width=".6"/>',
            text(panel.left - 6, y + 3.5, wording.format_field(Term(result.compound)), "end"),
        ]
    parts.append(path(f"M{panel.x(0):.1f} {panel.top}v{panel.height}", 'stroke-width=".6"'))
    for (row, method), bias in reversed(biases.items()):
        x, y = panel.x(max(-reach, min(reach, bias))), panel.y(row + 0.5)
        parts.append(MARKS[method].format(x=x, y=y))
    title = wording.say(Message("Bias of the mean, %. The bands are the limits ± K."))
    parts.append(panel.x_axis(title, wording))
    for place, method in enumerate(dict.fromkeys(method for _, method in biases)):
        x = panel.left + 4 + 200 * place
        parts += [
            MARKS[method].format(x=x, y=10),
            text(x + 9, 14, wording.say(METHOD_NAMES[method])),
        ]
    return svg(720, 60 + 18 * len(results), title, parts)


def calibration_plot(compound: str, factor: Factor, density_mg_l: float, wording: Wording) -> str:
    """Found against certified: a right calibration puts every point on the diagonal."""
    found = [(point, factor.value * density_mg_l * point.response) for point in factor.points]
    top = 1.12 * max(value for point, level in found for value in (point.amount, level))
    panel = Panel(46, 18, 180, 100, (0, top), (0, top))
    name = wording.format_field(Term(compound))
    parts = [
        text(panel.left, 12, name),
        panel.axes(wording.say(Message("certified")), wording.say(Message("found")), wording),
        path(f"M{panel.left} {panel.y(0):.0f}L{panel.x(top):.0f} {panel.top}", 'stroke="#999"'),
    ]
    parts += [
        f'<circle cx="{panel.x(point.amount):.1f}" cy="{panel.y(level):.1f}" r="2.6" '
        f'fill="{"#14508c" if point.in_fit else "none"}" stroke="#14508c"/>'
        for point, level in found
    ]
    return svg(236, 154, name, parts, "small")
