"""Tables of one method or detector against another, of dilution, and of ethanol's response."""

from ethanol_is.analysis.validation.comparisons import Differences
from ethanol_is.analysis.validation.study import Study
from ethanol_is.method.calibration import LINEAR_R_SQUARED
from ethanol_is.method.comparison import TTest
from ethanol_is.reports.batch.words import COMPOUND, SAMPLE, VERDICT
from ethanol_is.reports.document import (
    WITHIN_LIMIT,
    Cell,
    Table,
    Text,
    Tone,
    cells,
    number,
    verdict_cell,
)
from ethanol_is.reports.validation.words import BATCH, LEVEL, compound_name, figure, percent
from gc_exports.messages import Message, Term

_DIFFERENCE = Message("Difference, %")
_PAIRED = (Message("Paired: ± at 95 %"), Message("Paired: t"), Message("Paired: p"))


def difference_tables(study: Study, found: Differences, first: Text, second: Text) -> list[Table]:
    means = [Message("Mean: {name}", name=name) for name in (first, second)]
    independent = [Message("Independent: t"), Message("Independent: p")]
    is_paired = any(each.paired for each in found.levels)
    standards = Table(
        Message("Standards: {second} against {first}", first=first, second=second),
        [COMPOUND, LEVEL, Message("Results, n"), *means, _DIFFERENCE, *independent]
        + [*_PAIRED] * is_paired,
        label_columns=2,
    )
    for row in found.levels:
        (one, other), (n, other_n) = map(number, row.means), row.counts
        name = row.level.name + " †" * (not row.level.is_independent)
        standards.rows.append(
            [
                *cells(compound_name(study, row.level.compound), name),
                Cell(n) if n == other_n else Cell(f"{n} / {other_n}", "s"),
                one,
                other,
                percent(row.difference_pct, "({1}-{0})/{0}*100", one, other, sign="+"),
                *_test_cells(row.independent)[1:],
                *(_test_cells(row.paired) if is_paired else ()),
            ]
        )
    samples = Table(
        Message("Real samples: {second} against {first}", first=first, second=second),
        [
            *(COMPOUND, Message("Samples"), Message("Mean difference, %"), *_PAIRED),
            *(Message("Independent: samples tested"), Message("Independent: samples that differ")),
        ],
    )
    for each in found.samples:
        samples.rows.append(
            [
                *cells(Term(each.compound), each.samples),
                percent(each.difference_pct, sign="+"),
                *_test_cells(each.paired),
                *cells(each.tested, each.differing),
            ]
        )
    return [standards, samples]


def _test_cells(test: TTest | None) -> list[Cell]:
    if test is None:
        return [figure(None) for _ in range(3)]
    p = Cell(test.p_value, ".3f") if test.p_value >= 0.001 else Cell(Message("< 0.001"), "s")
    p.tone = Tone.WARN if test.significant else None
    return [percent(test.margin), Cell(test.t, "+.2f"), p]


def dilution_table(study: Study) -> Table:
    header = [BATCH, SAMPLE, Message("Diluted from"), Message("Dilution"), COMPOUND]
    results = [Message("Undiluted"), Message("Diluted"), _DIFFERENCE, Message("Limit, %"), VERDICT]
    table = Table(None, header + results)
    for each in study.dilutions:
        plain, diluted = map(number, each.means)
        bias = percent(each.bias_pct, "({1}-{0})/{0}*100", plain, diluted, sign="+")
        limit, vial = Cell(each.limit_pct, ".1f"), each.diluted
        labels = cells(vial.batch, vial.name, each.plain.name, vial.dilution, Term(vial.compound))
        verdict = verdict_cell(each.verdict, WITHIN_LIMIT, bias, limit)
        table.rows.append([*labels, plain, diluted, bias, limit, verdict])
    return table


def response_table(study: Study) -> Table:
    header = [BATCH, Message("Injections"), Message("From, % vol"), Message("To, % vol")]
    table = Table(None, [*header, Message("R²")])
    for each in study.ethanol_responses:
        fit, strengths = each.r_squared, each.strengths_pct
        table.rows.append(
            [
                *cells(each.batch, len(each.areas)),
                *(Cell(end, ".1f") for end in (min(strengths), max(strengths))),
                Cell(fit, ".4f", tone=Tone.WARN if fit < LINEAR_R_SQUARED else None),
            ]
        )
    return table
