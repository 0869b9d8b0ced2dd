"""A result as it is stated: rounded with its uncertainty, or by the end of the range it is past."""

from collections.abc import Callable
from typing import NamedTuple

from ethanol_is.analysis.results import Result
from ethanol_is.method.precision import PrecisionRange, upper_edges_mg_l_aa
from ethanol_is.method.rounding import state
from ethanol_is.reports.document import Cell, Text, Tone, Value, at_most_formula, digits, link
from gc_exports.messages import Message

# The place of the uncertainty's second significant digit, once it is rounded: 9.96 becomes 10.
_DECIMALS = "1-INT(LOG10(ROUND(U,1-INT(LOG10(U)))))"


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


def from_profile(
    result: Result, level: Cell, figure: Callable[[PrecisionRange], float], spec: str = ".1f"
) -> Cell:
    """A figure of the precision profile, whose range follows the level."""
    formula = f"{figure(result.ranges[-1]):.15g}"
    steps = zip(result.ranges, upper_edges_mg_l_aa(result.ranges), strict=False)
    for each, edge in reversed(list(steps)):
        formula = f"IF({at_most_formula('{0}', f'{edge:.15g}')},{figure(each):.15g},{formula})"
    return Cell(figure(result.precision), spec, formula, (level,))


def rounded(
    value: float, uncertainty: float, source: Cell, of_uncertainty: str, *refs: Cell
) -> Stated:
    """`of_uncertainty` is the uncertainty's formula, in which `{0}` is the source."""
    value, uncertainty, decimals = state(value, uncertainty)
    spec, place = f".{max(decimals, 0)}f", _DECIMALS.replace("(U", f"({of_uncertainty}")
    return Stated(
        Cell(value, spec, f"ROUND({{0}},{place})", (source, *refs), Tone.STRONG),
        Cell(uncertainty, spec, f"ROUND({of_uncertainty},{place})", (source, *refs)),
    )


def stated_result(
    result: Result, mean: Cell, uncertainty_pct: Cell, convert: Callable[[float], float] = float
) -> Stated:
    """`mean` holds the result in the unit that `convert` leads to from mg/L AA."""
    if result.value is None or result.uncertainty is None:
        return Stated(link(mean), Cell())
    low, high = convert(result.ranges[0].from_mg_l_aa), convert(result.ranges[-1].to_mg_l_aa)
    below = Message("< {edge:{spec}}", edge=low, spec=digits(low, 3))
    above = Message("> {edge:{spec}}", edge=high, spec=digits(high, 3))
    stated = rounded(
        convert(result.value), convert(result.uncertainty), mean, "{0}*{1}/100", uncertainty_pct
    )
    over_low = at_most_formula(f"{low:.15g}", "{0}")
    under_high = at_most_formula("{0}", f"{high:.15g}")
    beyond: list[tuple[Text, Text]] = [(below, above), ("", "")]
    for cell, texts in zip(stated, beyond, strict=True):
        cell.formula = f"IF({over_low},IF({under_high},{cell.formula},{{3}}),{{2}})"
        cell.refs = (*cell.refs, *texts)
    if result.below_range or result.above_range:
        stated.value.value = below if result.below_range else above
        return Stated(stated.value, Cell())
    return stated
