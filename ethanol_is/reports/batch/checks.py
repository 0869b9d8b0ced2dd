"""Products against their limits, and the recoveries of spikes and distillations."""

from typing import NamedTuple

from ethanol_is.analysis.conformity import Judgement
from ethanol_is.analysis.detector import DetectorResult
from ethanol_is.analysis.samples import Sample
from ethanol_is.method.checks import DISTILLATION_RECOVERY_PCT, Conformity
from ethanol_is.method.rounding import decimals_for
from ethanol_is.reports.batch.results import SampleLines, without
from ethanol_is.reports.batch.words import COMPOUND, SAMPLE, VERDICT
from ethanol_is.reports.document import (
    WITHIN_LIMIT,
    Cell,
    Table,
    Tone,
    at_most_formula,
    cells,
    link,
    number,
    verdict_cell,
)
from ethanol_is.settings.compounds import METHANOL
from gc_exports.messages import Message, Term

DECISION_RULE = Message(
    "Decision rule: a result conforms if all of C ± U is within the limit, and does not conform "
    "if all of it is outside. Between these, no decision is made. A sum with members that were "
    "not measured is a lower bound. Sums add their members' uncertainties."
)
_CONFORMITY = {
    Conformity.CONFORMS: (Message("✓ conforms"), Tone.PASS),
    Conformity.BORDERLINE: (Message("! limit within the uncertainty"), Tone.WARN),
    Conformity.VIOLATES: (Message("✗ DOES NOT CONFORM"), Tone.FAIL),
    Conformity.UNDECIDED: (Message("! cannot be decided"), Tone.WARN),
}
_BOUNDS = {"max": "≤", "min": "≥"}
_FOUND = Message("Found, mg/L AA")


class JudgementRow(NamedTuple):
    """The columns of the conformity table."""

    quantity: Cell
    found: Cell
    uncertainty: Cell
    bound: Cell
    limit: Cell
    verdict: Cell
    basis: Cell


def conformity_table(view: SampleLines) -> Table | None:
    sample = view.outcome.sample
    if not (sample.facts.product and view.outcome.judgements):
        return None
    return Table(
        Message(
            "{name} against the limits for {product}",
            name=sample.name,
            product=sample.facts.product.name,
        ),
        [
            Message("Quantity"),
            _FOUND,
            "± U",
            "",
            Message("Limit, mg/L AA"),
            VERDICT,
            Message("Basis"),
        ],
        [list(_judgement_row(view, judgement)) for judgement in view.outcome.judgements],
    )


def _judgement_row(view: SampleLines, judgement: Judgement) -> JudgementRow:
    total, limit = judgement.total, judgement.limit
    value, uncertainty, edge = view.total(total), view.uncertainty(total), Cell(limit.mg_l_aa)
    word, tone = _CONFORMITY[judgement.conformity]
    verdict = Cell(word, tone=tone)
    if total.mg_l_aa and total.uncertainty:
        value.spec = uncertainty.spec = f".{max(decimals_for(total.uncertainty, 2), 0)}f"
        is_max = limit.bound == "max"
        low, high = "({0}-{1})", "({0}+{1})"
        inside, touches = (
            [at_most_formula(end, "{2}") for end in (high, low)]
            if is_max
            else [at_most_formula("{2}", end) for end in (low, high)]
        )
        unsure = judgement.calibration_in_doubt or (is_max and total.lower_bound)
        outcomes = (
            Conformity.UNDECIDED if unsure else Conformity.CONFORMS,
            Conformity.BORDERLINE,
            Conformity.UNDECIDED if total.lower_bound and not is_max else Conformity.VIOLATES,
        )
        verdict.formula = f"IF({inside},{{3}},IF({touches},{{4}},{{5}}))"
        verdict.refs = (value, uncertainty, edge, *(_CONFORMITY[each][0] for each in outcomes))
    basis: list[Message | str] = [limit.source] if limit.source else []
    if total.missing and total.missing != [total.name]:
        basis.append(without(total))
    if judgement.calibration_in_doubt:
        basis.append(Message("the calibration is in doubt"))
    bound, told = cells(_BOUNDS[limit.bound], Message("{items:;}", items=basis))
    return JudgementRow(Cell(Term(total.name)), value, uncertainty, bound, edge, verdict, told)


def recovery_tables(result: DetectorResult, views: list[SampleLines]) -> list[Table]:
    by_sample = {view.outcome.sample: view for view in views}

    def found(sample: Sample, compound: str) -> Cell:
        return link(by_sample[sample].compounds[compound]["ethanol-is"])

    spikes = Table(
        Message("Spike recovery"),
        [
            SAMPLE,
            COMPOUND,
            Message("With the spike, mg/L AA"),
            Message("Without it, mg/L AA"),
            Message("Added, mg/L AA"),
            "δ, %",
            Message("Limit K, ± %"),
            VERDICT,
        ],
        note=Message("δ = (with − without − added) / added·100"),
    )
    for spike in result.spikes:
        after, before = (found(each, spike.compound) for each in (spike.spiked, spike.plain))
        added = number(spike.added_mg_l_aa)
        formula = "(N({0})-N({1})-{2})/{2}*100"
        bias = number(spike.bias_pct, formula, after, before, added, spec="+.1f")
        limit = Cell(by_sample[spike.spiked].outcome.results[spike.compound].limit_pct, ".1f")
        verdict = verdict_cell(spike.verdict, WITHIN_LIMIT, bias, limit)
        labels = cells(spike.spiked.name, Term(spike.compound))
        spikes.rows.append([*labels, after, before, added, bias, limit, verdict])

    distillations = Table(
        Message("Recovery of methanol in distillation"),
        [
            Message("Distillate"),
            Message("Original"),
            _FOUND,
            Message("In the original, mg/L AA"),
            Message("Recovery, %"),
            VERDICT,
        ],
        note=Message("It passes from 95 to 105 %."),
    )
    low, high = map(str, DISTILLATION_RECOVERY_PCT)
    within = f"AND({at_most_formula(low, '{0}')},{at_most_formula('{0}', high)})"
    for pair in result.distillations:
        after, before = (found(each, METHANOL) for each in (pair.distillate, pair.original))
        recovery = number(pair.recovery_pct, "N({0})/{1}*100", after, before, spec=".1f")
        labels = cells(pair.distillate.name, pair.original.name)
        verdict = verdict_cell(pair.verdict, within, recovery)
        distillations.rows.append([*labels, after, before, recovery, verdict])
    return [table for table in (spikes, distillations) if table.rows]
