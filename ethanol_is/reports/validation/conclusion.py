"""What a study shows, in plain words."""

from collections.abc import Iterator, Sequence
from statistics import median

from ethanol_is.analysis.sample_checks import METHOD_NAMES
from ethanol_is.analysis.validation.comparisons import Comparison, Contest
from ethanol_is.analysis.validation.study import DetectorComparison, Study
from ethanol_is.method.checks import Verdict
from ethanol_is.method.precision import Method
from ethanol_is.method.rounding import decimals_for, round_half_up
from ethanol_is.reports.validation.words import compound_name, level_name, method_name, p_value
from gc_exports.messages import Message


def ranking(study: Study) -> Iterator[Message]:
    """Which method is more precise and more true, and by how much. One alone gives its figures."""
    if not study.comparisons:
        yield _own_figures(study)
    for comparison in study.comparisons:
        names = METHOD_NAMES[Method.ETHANOL], METHOD_NAMES[comparison.other]
        if comparison.precision:
            yield _more_precise(comparison.precision, names)
        else:
            yield _too_few(comparison, names)
        if comparison.trueness:
            yield _more_true(comparison.trueness, names)


def _too_few(comparison: Comparison, names: tuple[Message, Message]) -> Message:
    return Message(
        "The data cannot tell yet which is better, {first} or {second}. More series of a control "
        "solution are needed, by both methods: at least {count}.",
        first=names[0],
        second=names[1],
        count=comparison.more_series,
    )


def _more_precise(contest: Contest, names: tuple[Message, Message]) -> Message:
    figures, best = contest.figures_pct, contest.winner
    if best is None or contest.test is None or not figures[best]:
        return Message(
            "The data cannot tell which method is more precise. From series to series, results "
            "typically scatter by {one:.2f} % ({first}) and by {other:.2f} % ({second}).",
            one=figures[0],
            first=names[0],
            other=figures[1],
            second=names[1],
        )
    return Message(
        "More precise: {winner}. Its results typically scatter by {own:.2f} % (s_I) against "
        "{other:.2f} % ({loser}), which is {ratio:.1f} times less; {p}.",
        winner=names[best],
        own=figures[best],
        other=figures[1 - best],
        loser=names[1 - best],
        ratio=figures[1 - best] / figures[best],
        p=p_value(contest.test.p_value),
    )


def _more_true(contest: Contest, names: tuple[Message, Message]) -> Message:
    figures, best = contest.figures_pct, contest.winner
    if best is None or contest.test is None:
        return Message(
            "The data cannot tell which method is more true. Means miss the certified values by "
            "{one:.2f} % ({first}) and by {other:.2f} % ({second}) on average, and chance can "
            "explain the difference.",
            one=figures[0],
            first=names[0],
            other=figures[1],
            second=names[1],
        )
    return Message(
        "More true: {winner}. Its means miss the certified values by {own:.2f} % on average, "
        "against {other:.2f} % ({loser}); {p}.",
        winner=names[best],
        own=figures[best],
        other=figures[1 - best],
        loser=names[1 - best],
        p=p_value(contest.test.p_value),
    )


def _own_figures(study: Study) -> Message:
    scatters = [figures.scatter for _, figures in study.measured()]
    free = [figures for _, figures in study.measured() if figures.is_independent]
    return Message(
        "Figures ({method}): repeatability s_r {s_r}; intermediate precision s_I {s_I}; "
        "bias {bias}; expanded uncertainty U {expanded}.",
        method=method_name(study, study.methods[0]),
        s_r=_span([each.relative_pct(each.s_r) for each in scatters]),
        s_I=_span([each.scatter.relative_pct(each.scatter.s_I) for each in free]),
        bias=_span([each.trueness.bias_pct for each in free if each.trueness]),
        expanded=_span([each.uncertainty_pct for each in free]),
    )


def findings(study: Study) -> Iterator[Message]:
    """About the main method by itself."""
    if study.comparisons:
        yield _own_figures(study)
    else:
        yield Message("The data hold one method only, so no methods are compared.")
    free = [(level, figures) for level, figures in study.measured() if figures.is_independent]
    tested = [
        (level, figures.trueness.significant)
        for level, figures in free
        if figures.trueness and figures.trueness.significant is not None
    ]
    biased = [level_name(study, level) for level, significant in tested if significant]
    if biased:
        yield Message(
            "The bias is significant in {count} of {total} cases, where chance gives about 1 in "
            "20: {levels}.",
            count=len(biased),
            total=len(tested),
            levels=biased,
        )
    elif tested:
        yield Message("The bias is not significant at any level.")
    if study.from_archive and study.within_profile:
        beyond = [level_name(study, level) for level, ok in study.within_profile.items() if not ok]
        yield (
            Message("U is larger than the profile in force claims for: {levels}.", levels=beyond)
            if beyond
            else Message("U is within what the profile in force claims, at every level.")
        )
    yield from _linearity(study)
    if checks := study.dilutions:
        yield Message(
            "Diluted samples keep their mg/L AA in {count} of {total} checks.",
            count=sum(each.verdict is Verdict.PASS for each in checks),
            total=len(checks),
        )


def _linearity(study: Study) -> Iterator[Message]:
    lines = [each for each in study.working_ranges if each.method is study.methods[0]]
    bent = [compound_name(study, e.compound) for e in lines if e.linearity is Verdict.FAIL]
    if bent:
        yield Message("Linearity fails, with R² below 0.995, for: {compounds}.", compounds=bent)
    elif straight := [each for each in lines if each.linearity]:
        yield Message(
            "Linearity passes, with R² of at least 0.995, for {count} of {total} compounds.",
            count=len(straight),
            total=len(lines),
        )


def _span(values_pct: Sequence[float | None]) -> Message:
    known = [round_half_up(v, min(decimals_for(v, 2), 2)) for v in values_pct if v is not None]
    if not known:
        return Message("not determined")
    if min(known) == max(known):
        return Message("{value} %", value=known[0])
    return Message("from {low} to {high} %", low=min(known), high=max(known))


def on_detectors(comparison: DetectorComparison) -> Iterator[Message]:
    levels = comparison.differences.levels
    differences = [each.difference_pct for each in levels if each.difference_pct is not None]
    tests = [each.independent for each in levels if each.independent]
    if differences:
        yield Message(
            "MS ({mass}) against FID ({flame}): on standards the typical difference is "
            "{difference:+.2f} %, and {count} of {total} t-tests are significant.",
            mass=comparison.mass.name,
            flame=comparison.flame.name,
            difference=median(differences),
            count=sum(test.significant for test in tests),
            total=len(tests),
        )
