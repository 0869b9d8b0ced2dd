"""A sample's results: as stated, and the methods side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import attrgetter

from ethanol_is.analysis.conformity import Total
from ethanol_is.analysis.detector import LIMIT_FLAGS, DetectorResult, Outcome
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag, Severity
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.concentration import METHANOL_DENSITY_MG_L, methanol_pct_v_v
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.inputs import Inputs
from ethanol_is.reports.batch.stating import Stated, from_profile, rounded, stated_result
from ethanol_is.reports.batch.words import COMPOUND, NOT_DETECTED, NOT_MEASURED
from ethanol_is.reports.batch.workings import Workings
from ethanol_is.reports.document import (
    REMARKS,
    WITHIN_LIMIT,
    Cell,
    Span,
    Text,
    Tone,
    gap,
    link,
    number,
    verdict_cell,
)
from ethanol_is.settings.compounds import METHANOL
from gc_exports.messages import Message, Term

BIAS = "({0}-{1})/{1}*100"

_HEADINGS = {
    "name": COMPOUND,
    "stated": Message("Result, mg/L AA"),
    "uncertainty": Message("± U"),
    "ethanol-is": Message("Through ethanol, mg/L AA"),
    "external": Message("External standard, mg/L AA"),
    "external difference": Message("Difference, %"),
    "external U": Message("Its U, %"),
    "external mg/L": Message("External standard, mg/L"),
    "internal": Message("Added standard, mg/L AA"),
    "internal difference": Message("Difference, %"),
    "internal U": Message("Its U, %"),
    "U": Message("U, %"),
    "range": Message("Range, %"),
    "range limit": Message("Limit, %"),
    "repeatability": Message("Repeatability"),
    "remarks": REMARKS,
}
# The cell itself, or the banner, already says these; a limit is told on its own quantity's line.
_EVIDENT = {Flag.EXAMPLE_CERTIFICATE, Flag.NOT_DETECTED, Flag.BELOW_RANGE, Flag.NO_CALIBRATION}
_NOT_BY_SCOPE = _EVIDENT | {*LIMIT_FLAGS.values()}
_UNCERTAINTY, _REPEATABILITY = attrgetter("uncertainty_pct"), attrgetter("repeatability_pct")
_TO_PCT_V_V = f"{{0}}/{METHANOL_DENSITY_MG_L:.0f}*100"

Line = dict[str, Cell]


@dataclass
class SampleLines:
    outcome: Outcome
    flags: list[Flag]  # of the sample as a whole
    compounds: dict[str, Line] = field(default_factory=dict)
    methanol_by_volume: Line = field(default_factory=dict)
    sums: dict[str, Line] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)  # all of these, in the report's order

    def total(self, total: Total) -> Cell:
        if total.mg_l_aa is None:
            return gap(NOT_DETECTED if total.absent else NOT_MEASURED)
        refs = [self.compounds[member]["ethanol-is"] for member in total.weights]
        return number(total.mg_l_aa, _weighted(total, "{{{0}}}"), *refs)

    def uncertainty(self, total: Total) -> Cell:
        members = [self.compounds[member] for member in total.weights]
        refs = [line[key] for line in members for key in ("ethanol-is", "U")]
        return number(total.uncertainty, _weighted(total, "{{{1}}}*{{{2}}}/100"), *refs)


def _weighted(total: Total, term: str) -> str:
    return "+".join(
        (f"{weight:g}*" if weight != 1 else "") + term.format(place, 2 * place, 2 * place + 1)
        for place, weight in enumerate(total.weights.values())
    )


def flags_cell(flags: list[Flag], *more: Message) -> Cell:
    items = [*(GUIDE[flag].title for flag in flags), *more]
    serious = any(flag.severity > Severity.NOTE for flag in flags)
    return (
        Cell(Message("{items:;}", items=items), tone=Tone.WARN if serious else None)
        if items
        else Cell()
    )


def without(total: Total) -> Message:
    return Message("not measured: {names}", names=[Term(name) for name in total.missing])


class SideBySide:
    def __init__(
        self, result: DetectorResult, workings: Mapping[Method, Workings], inputs: Inputs
    ) -> None:
        self._workings, self._inputs = workings, inputs
        self._flags = result.flags_by_scope
        self.samples = [self._sample(outcome) for outcome in result.outcomes]
        used = {key for sample in self.samples for line in sample.lines for key in line}
        self.keys = [key for key in _HEADINGS if key in used]

    @staticmethod
    def header(keys: list[str]) -> list[Text]:
        return [_HEADINGS[key] for key in keys]

    def _sample(self, outcome: Outcome) -> SampleLines:
        sample = outcome.sample
        view = SampleLines(outcome, self._flags_of((sample.name, None)))
        for compound, result in outcome.results.items():
            view.compounds[compound] = line = self._line(sample, result)
            flags = self._flags_of((sample.name, compound), (None, compound))
            line["remarks"] = flags_cell(_limit_flags(outcome, compound) + flags)
            view.lines.append(line)
            if compound == METHANOL and (result.value or result.external_mg_l.mean):
                view.methanol_by_volume = _by_volume(result, line)
                view.lines.append(view.methanol_by_volume)
        for total in outcome.sums:
            scopes = [(name, each) for name in (sample.name, None) for each in total.weights]
            # What is amiss with a member is amiss with its sum.
            doubts = [flag for flag in self._flags_of(*scopes) if flag.severity > Severity.NOTE]
            flags = _limit_flags(outcome, total.name) + doubts
            view.sums[total.name] = line = _sum_line(view, total, flags)
            view.lines.append(line)
        return view

    def _flags_of(self, *scopes: tuple[str | None, str | None]) -> list[Flag]:
        found = {flag for scope in scopes for flag in self._flags.get(scope, ())}
        return sorted(found - _NOT_BY_SCOPE, key=attrgetter("rank"))

    def _line(self, sample: Sample, result: Result) -> Line:
        compound = result.compound
        columns = {
            method: each.columns[sample][compound] for method, each in self._workings.items()
        }
        line = {method.value: link(column.mean_mg_l_aa) for method, column in columns.items()}
        ethanol = level = line[Method.ETHANOL]
        line["name"] = Cell(Term(compound))
        line["external mg/L"] = link(columns[Method.EXTERNAL].mean)
        for method in list(columns)[1:]:
            difference = result.difference_pct(method)
            line[f"{method} difference"] = number(
                difference, BIAS, line[method], ethanol, spec="+.1f"
            )
            if method in result.uncertainty_pct and result.mg_l_aa[method].mean:
                line[f"{method} U"] = Cell(result.uncertainty_pct[method], ".1f")
        if sample.certificate and sample.solution and result.certified_mg_l_aa:
            level = self._inputs.solution(sample.certificate, sample.solution).mg_l_aa[compound]
        line["U"] = from_profile(result, level, _UNCERTAINTY) if result.value else Cell()
        line["stated"], line["uncertainty"] = stated_result(result, ethanol, line["U"])
        line |= _repeatability(result, columns[Method.ETHANOL].injections, level)
        return line


def _limit_flags(outcome: Outcome, quantity: str) -> list[Flag]:
    found = {each.conformity for each in outcome.judgements if each.total.name == quantity}
    return [flag for conformity, flag in LIMIT_FLAGS.items() if conformity in found]


def _repeatability(result: Result, injections: list[Cell], level: Cell) -> Line:
    if result.range_pct is None:
        return {}
    span = Span(injections[0], injections[-1])
    spread = number(result.range_pct, "(MAX({0})-MIN({0}))/AVERAGE({0})*100", span, spec=".1f")
    limit = from_profile(result, level, _REPEATABILITY)
    limit.value, limit.formula = result.range_limit_pct, f"{result.range_factor}*{limit.formula}"
    verdict = verdict_cell(result.repeatability, WITHIN_LIMIT, spread, limit)
    return {"range": spread, "range limit": limit, "repeatability": verdict}


def _by_volume(result: Result, by_mass: Line) -> Line:
    remarks = by_mass["remarks"]
    line = {"name": Cell(Message("methanol, % v/v")), "remarks": link(remarks)}
    for key in (*Method, "external mg/L"):
        if key in by_mass:
            source = by_mass[key]
            line[key] = (
                number(methanol_pct_v_v(source.value), _TO_PCT_V_V, source)
                if isinstance(source.value, float)
                else link(source)
            )
    stated = stated_result(result, line[Method.ETHANOL], by_mass["U"], methanol_pct_v_v)
    return line | {"stated": stated.value, "uncertainty": stated.uncertainty}


def _sum_line(view: SampleLines, total: Total, doubts: list[Flag]) -> Line:
    value = view.total(total)
    stated = Stated(link(value), Cell())
    if total.mg_l_aa and total.uncertainty:
        of_members = view.uncertainty(total)
        percent = Cell(
            total.uncertainty / total.mg_l_aa * 100,
            ".1f",
            f"({of_members.formula})/{{{len(of_members.refs)}}}*100",
            (*of_members.refs, value),
        )
        stated = rounded(total.mg_l_aa, total.uncertainty, value, percent)
    else:
        percent = Cell()
    is_partial = total.missing and (total.mg_l_aa or total.absent)
    return {
        "name": Cell(Message("Σ {name}", name=Term(total.name))),
        "stated": stated.value,
        "uncertainty": stated.uncertainty,
        "ethanol-is": value,
        "U": percent,
        "remarks": flags_cell(doubts, without(total)) if is_partial else flags_cell(doubts),
    }
