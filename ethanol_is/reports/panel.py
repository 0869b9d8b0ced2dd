"""One framed plot, as SVG elements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from math import ceil, floor, log10

from gc_exports.messages import Wording

Point = tuple[float, float]
Span = tuple[float, float]


@dataclass(frozen=True)
class Panel:
    left: float
    top: float
    width: float
    height: float
    x_span: Span
    y_span: Span

    def x(self, value: float) -> float:
        first, last = self.x_span
        return self.left + self.width * (value - first) / (last - first)

    def y(self, level: float) -> float:
        low, high = self.y_span
        return self.top + self.height * (high - level) / (high - low)

    def curve(self, points: Iterable[Point], style: str = "") -> str:
        """The pen lifts outside the frame: a line along its top would look like a clipped peak."""
        moves, pen = [], None
        for start, end in pairwise((self.x(time), self.y(level)) for time, level in points):
            if inside := self._cut(start, end):
                # Relative moves are shorter to write; in whole tenths, no error builds up.
                (x, y), target = ((round(10 * x), round(10 * y)) for x, y in inside)
                lead = " " if (x, y) == pen else f"M{x / 10:g} {y / 10:g}l"
                moves.append(f"{lead}{(target[0] - x) / 10:g} {(target[1] - y) / 10:g}")
                pen = target
        return path("".join(moves), style)

    def axes(self, x_title: str, y_title: str, wording: Wording) -> str:
        return self.x_axis(x_title, wording) + self.y_axis(y_title, wording)

    def x_axis(self, title: str, wording: Wording) -> str:
        bottom = self.top + self.height
        moves = [f"M{self.left:g} {bottom:g}h{self.width:g}"]
        texts = [text(self.left + self.width / 2, bottom + 29, title, "middle")]
        for value, label in _ticks(self.x_span, self.width / 50, wording):
            moves.append(f"M{self.x(value):.1f} {bottom:g}v4")
            texts.append(text(self.x(value), bottom + 15, label, "middle"))
        return path("".join(moves), 'stroke-width=".6"') + "".join(texts)

    def y_axis(self, title: str, wording: Wording) -> str:
        """With the frame."""
        left = self.left
        moves, texts = [f"M{left:g} {self.top:g}h{self.width:g}v{self.height:g}H{left:g}z"], []
        ticks = _ticks(self.y_span, max(self.height / 30, 5), wording)
        for level, label in ticks:
            moves.append(f"M{left:g} {self.y(level):.1f}h-4")
            texts.append(text(left - 6, self.y(level) + 3.5, label, "end"))
        digits = max((len(label) for _, label in ticks), default=0)
        x = max(left - 14 - 6.5 * digits, left - 62)
        texts.append(text(x, self.top + self.height / 2, title, "middle", upright=True))
        return path("".join(moves), 'stroke-width=".6"') + "".join(texts)

    def _cut(self, start: Point, end: Point) -> tuple[Point, Point] | None:
        """The part of a line that lies within the frame."""
        enter, leave = 0.0, 1.0
        frame = ((self.left, self.left + self.width), (self.top, self.top + self.height))
        for here, there, (low, high) in zip(start, end, frame, strict=True):
            if low <= here <= high and low <= there <= high:
                continue
            if here == there:
                return None
            shares = (low - here) / (there - here), (high - here) / (there - here)
            enter, leave = max(enter, min(shares)), min(leave, max(shares))
        if enter >= leave:
            return None
        (x, y), run, rise = start, end[0] - start[0], end[1] - start[1]
        return (x + enter * run, y + enter * rise), (x + leave * run, y + leave * rise)


def svg(width: int, height: int, title: str, parts: Iterable[str], css_class: str = "plot") -> str:
    return (
        f'<svg class="{css_class}" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{escape(title)}" font-size="10.5" font-family="Arial,sans-serif" '
        f'fill="currentColor" stroke-width=".8" stroke-linejoin="round">{"".join(parts)}</svg>'
    )


def path(moves: str, style: str = "") -> str:
    """`style` holds attributes. The colour is the page's, unless they set another."""
    colour = "" if "stroke=" in style else 'stroke="currentColor"'
    return f'<path d="{moves}" fill="none" {colour} {style}/>' if moves else ""


def text(x: float, y: float, words: str, anchor: str = "start", upright: bool = False) -> str:
    place = f"translate({x:.1f} {y:.1f})" + (" rotate(-90)" if upright else "")
    printable = "".join(character if character.isprintable() else " " for character in words)
    return f'<text transform="{place}" text-anchor="{anchor}">{escape(printable)}</text>'


def spread(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Move ascending positions as little as will keep them `gap` apart, between the two bounds."""
    # With the gaps taken out the positions need only ascend: pool those that do not.
    pools: list[tuple[float, int]] = []
    for index, position in enumerate(wanted):
        total, count = position - index * gap, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    last = high - (len(wanted) - 1) * gap
    means = [min(max(total / count, low), last) for total, count in pools for _ in range(count)]
    return [mean + index * gap for index, mean in enumerate(means)]


def _ticks(span: Span, most: float, wording: Wording) -> list[tuple[float, str]]:
    low, high = span
    least_step = (high - low) / most
    decade = 10.0 ** floor(log10(least_step))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least_step)
    form = f".{max(-floor(log10(step) + 1e-9), 0)}f" if step < 1e6 else "g"
    ticks = (count * step for count in range(ceil(low / step), floor(high / step) + 1))
    return [(tick, wording.format_field(tick, form)) for tick in ticks]
