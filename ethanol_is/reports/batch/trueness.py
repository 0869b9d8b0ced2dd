"""A certificate's solution against its certified values, by each method."""

from collections.abc import Mapping

from ethanol_is.analysis.detector import Outcome
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.sample_checks import METHOD_NAMES
from ethanol_is.method.precision import Method, TruenessRule, trueness_limit_pct
from ethanol_is.reports.batch.inputs import Inputs, SolutionCells
from ethanol_is.reports.batch.results import BIAS
from ethanol_is.reports.batch.stating import from_profile
from ethanol_is.reports.batch.words import VERDICT
from ethanol_is.reports.batch.workings import Column, Workings
from ethanol_is.reports.document import (
    WITHIN_LIMIT,
    Cell,
    Table,
    Tone,
    cells,
    link,
    number,
    verdict_cell,
)
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message


def trueness_table(
    outcome: Outcome,
    certified: SolutionCells,
    calibrates: bool,
    workings: Mapping[Method, Workings],
    inputs: Inputs,
    rule: TruenessRule,
) -> Table:
    sample, results = outcome.sample, list(outcome.results.values())
    targets = [link(certified.mg_l_aa[result.compound], Tone.STRONG) for result in results]
    limits = [_limit(result, target, rule) for result, target in zip(results, targets, strict=True)]
    rows = [
        [*cells(Message("Certified, mg/L AA"), None), *targets],
        [*cells(Message("Limit K, ± %"), None), *limits],
    ]
    strength = inputs.preparation(sample.replicates[0].measurement).strength
    for method, own in workings.items():
        labels = [
            *(Message("δ at {at:%H:%M}, %", at=r.run.injected_at) for r in sample.replicates),
            Message("Mean, mg/L AA"),
            Message("δ of the mean, %"),
            VERDICT,
        ]
        columns = [
            _column(method, result, own.columns[sample][result.compound], target, limit, strength)
            for result, target, limit in zip(results, targets, limits, strict=True)
        ]
        for place, (label, *row) in enumerate(zip(cells(*labels), *columns, strict=True)):
            rows.append(
                [Cell(None if place else METHOD_NAMES[method], tone=Tone.STRONG), label, *row]
            )
    title = Message("Trueness by {name}", name=sample.name)
    return Table(title, [Message("Method"), "", *inputs.terms], rows, _note(outcome, calibrates), 2)


def _limit(result: Result, target: Cell, rule: TruenessRule) -> Cell:
    if result.certified_mg_l_aa is None:
        return Cell()
    injections = len(result.mg_l_aa[Method.ETHANOL].known) or len(result.external_mg_l.values)
    return from_profile(result, target, lambda each: trueness_limit_pct(rule, each, injections))


def _column(
    method: Method, result: Result, column: Column, target: Cell, limit: Cell, strength: Cell
) -> list[Cell]:
    formula = "({0}*100/{2}-{1})/{1}*100" if method is Method.EXTERNAL else BIAS
    singles = [
        number(result.bias_of(value), formula, cell, target, strength, spec="+.1f")
        for value, cell in zip(result.mg_l_aa[method].values, column.injections, strict=True)
    ]
    mean = link(column.mean_mg_l_aa)
    bias = number(result.bias_pct(method), BIAS, mean, target, spec="+.1f")
    bias.tone = Tone.STRONG
    condition = "" if bias.value is None else WITHIN_LIMIT
    return [*singles, mean, bias, verdict_cell(result.trueness(method), condition, bias, limit)]


def _note(outcome: Outcome, calibrates: bool) -> Message:
    rule = Message("δ = (C − μ) / μ·100. The mean passes at |δ| ≤ K.")
    if outcome.sample.role is Role.CALIBRANT:
        return Message(
            "{rule} This is the calibrant: every method was fitted to these injections, so this "
            "check is not independent.",
            rule=rule,
        )
    if calibrates:
        return Message(
            "{rule} The external standard was fitted to these injections too, so its check is "
            "not independent. The ethanol method's is.",
            rule=rule,
        )
    return rule
