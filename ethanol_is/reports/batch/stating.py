"""A result as it is stated: rounded with its uncertainty, or by the end of the range it is past."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from ethanol_is.analysis.results import Result
from ethanol_is.method.precision import PrecisionRange, upper_edges_mg_l_aa
from ethanol_is.method.rounding import state
from ethanol_is.reports.document import Cell, Tone, Value, at_most_formula, digits, link
from gc_exports.messages import Message

# The place of the uncertainty's second significant digit, once it is rounded: 9.96 becomes 10.
_DECIMALS = "1-INT(LOG10(ROUND({0}*{1}/100,1-INT(LOG10({0}*{1}/100)))))"
_ROUNDED_VALUE = f"ROUND({{0}},{_DECIMALS})"
_ROUNDED_UNCERTAINTY = f"ROUND({{0}}*{{1}}/100,{_DECIMALS})"


class Stated(NamedTuple):
    value: Cell
    uncertainty: Cell

    @property
    def text(self) -> Value:
        """In one piece: `32.0 ± 2.2`."""
        if self.uncertainty.value is None:
            return self.value.value
        value, uncertainty = (Message("{x:{spec}}", x=cell.value, spec=cell.spec) for cell in self)
        return Message("{value} ± {uncertainty}", value=value, uncertainty=uncertainty)


Figure = Callable[[PrecisionRange], float]


def from_profile(result: Result, level: Cell, figure: Figure) -> Cell:
    """A figure of the precision profile, whose range follows the level."""
    return Cell(figure(result.precision), ".1f", _by_range(result.ranges, figure), (level,))


@lru_cache(maxsize=64)
def _by_range(ranges: tuple[PrecisionRange, ...], figure: Figure) -> str:
    formula = f"{figure(ranges[-1]):.15g}"
    for each, edge in reversed(list(zip(ranges, upper_edges_mg_l_aa(ranges), strict=False))):
        formula = f"IF({at_most_formula('{0}', f'{edge:.15g}')},{figure(each):.15g},{formula})"
    return formula


def rounded(value: float, uncertainty: float, source: Cell, uncertainty_pct: Cell) -> Stated:
    value, uncertainty, decimals = state(value, uncertainty)
    spec, refs = f".{max(decimals, 0)}f", (source, uncertainty_pct)
    return Stated(
        Cell(value, spec, _ROUNDED_VALUE, refs, Tone.STRONG),
        Cell(uncertainty, spec, _ROUNDED_UNCERTAINTY, refs),
    )


def stated_result(
    result: Result, mean: Cell, uncertainty_pct: Cell, convert: Callable[[float], float] = float
) -> Stated:
    """`mean` holds the result in the unit that `convert` leads to from mg/L AA."""
    if result.value is None or result.uncertainty is None:
        return Stated(link(mean), Cell())
    ends = convert(result.ranges[0].from_mg_l_aa), convert(result.ranges[-1].to_mg_l_aa)
    below, above, *formulas = _within_range(*ends)
    value, uncertainty = rounded(
        convert(result.value), convert(result.uncertainty), mean, uncertainty_pct
    )
    value.formula, uncertainty.formula = formulas
    value.refs = (*value.refs, below, above)
    if result.below_range or result.above_range:
        value.value = below if result.below_range else above
        return Stated(value, Cell())
    return Stated(value, uncertainty)


@lru_cache(maxsize=64)
def _within_range(low: float, high: float) -> tuple[Message, Message, str, str]:
    """What is stated below and above the range, and the formulas of a value and of its U."""
    over_low = at_most_formula(f"{low:.15g}", "{0}")
    under_high = at_most_formula("{0}", f"{high:.15g}")
    return (
        Message("< {edge:{spec}}", edge=low, spec=digits(low, 3)),
        Message("> {edge:{spec}}", edge=high, spec=digits(high, 3)),
        f"IF({over_low},IF({under_high},{_ROUNDED_VALUE},{{3}}),{{2}})",
        f'IF(AND({over_low},{under_high}),{_ROUNDED_UNCERTAINTY},"")',
    )
