"""A study's results and the tables that follow from them: precision, trueness, outliers, range."""

from collections.abc import Iterator

from ethanol_is.analysis.validation.levels import Figures, Level
from ethanol_is.analysis.validation.study import Study
from ethanol_is.method.calibration import LINEAR_R_SQUARED
from ethanol_is.method.outliers import Extreme, Suspicion
from ethanol_is.method.precision import Method
from ethanol_is.method.trueness import DETECTION_FACTOR, QUANTIFICATION_FACTOR
from ethanol_is.method.variance import LIMIT_FACTOR
from ethanol_is.reports.batch.words import COMPOUND, MEAN
from ethanol_is.reports.document import (
    Cell,
    Span,
    Table,
    Tone,
    at_most_formula,
    cells,
    digits,
    gap,
    number,
    verdict_cell,
)
from ethanol_is.reports.validation.words import (
    BATCH,
    CERTIFIED,
    LEVEL,
    METHOD,
    SERIES,
    compound_name,
    figure,
    method_name,
    percent,
)
from gc_exports.messages import Message

_SUSPICION_TONES = {Suspicion.STRAGGLER: Tone.WARN, Suspicion.OUTLIER: Tone.FAIL, None: None}
_PRECISION_HEADER = (
    *(COMPOUND, LEVEL, Message("Series, p"), Message("Results, n"), MEAN),
    *(Message("s_r"), Message("s_r, %"), Message("s_I"), Message("s_I, %")),
    *(Message("s_I, %: from"), Message("s_I, %: to"), Message("Limit r"), Message("Limit R_I")),
)
_TRUENESS_HEADER = (
    *(COMPOUND, LEVEL, CERTIFIED, MEAN, Message("Bias, %"), Message("± at 95 %")),
    *(Message("Significant?"), Message("s, %"), Message("u_ref, %"), Message("U, % (k = 2)")),
    Message("Results in the fit"),
)
_OUTLIER_HEADER = (
    *(COMPOUND, LEVEL, Message("Cochran's C"), Message("C at 5 %"), Message("C at 1 %")),
    *(Message("Grubbs' G, low"), Message("Grubbs' G, high")),
    *(Message("G at 5 %"), Message("G at 1 %")),
)


class FigureTables:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._spans: dict[Figures, Span] = {}
        self.results = self._results()
        self.precision = [self._by_method(m, _PRECISION_HEADER) for m in study.methods]
        self.trueness = [self._by_method(m, _TRUENESS_HEADER) for m in study.methods]
        self.outliers = [self._by_method(m, _OUTLIER_HEADER) for m in study.methods]
        for place, method in enumerate(study.methods):
            for level, figures in study.measured(method):
                self.precision[place].rows.append(self._precision_row(level, figures))
                if figures.trueness:
                    self.trueness[place].rows.append(self._trueness_row(level, figures))
                if figures.cochran or figures.grubbs_low:
                    self.outliers[place].rows.append(self._outlier_row(level, figures))
        self.suspects = self._suspects()
        self.ranges = [self._range_table(method) for method in study.methods]

    def _by_method(self, method: Method, header: tuple[Message, ...]) -> Table:
        name, title = method_name(self._study, method), None
        if self._study.from_archive:
            title = Message("Method: {name}; concentrations in mg/L AA", name=name)
        elif len(self._study.methods) > 1:
            title = Message("Method: {name}", name=name)
        return Table(title, header, label_columns=2)

    def _labels(self, level: Level, figures: Figures | None = None) -> list[Cell]:
        name = level.name if not figures or figures.is_independent else f"{level.name} †"
        return cells(compound_name(self._study, level.compound), name)

    def _results(self) -> Table:
        header = [COMPOUND, LEVEL, METHOD, SERIES, BATCH, Message("Result"), CERTIFIED]
        table = Table(None, [*header, Message("As used"), Message("Remark")], label_columns=2)
        for level in self._study.levels:
            for method, figures in level.figures.items():
                # Removed results come last, so that a formula can take the others as one span.
                rows = sorted(
                    self._result_rows(level, method), key=lambda row: row[-2].value is None
                )
                self._spans[figures] = Span(rows[0][-2], rows[figures.scatter.count - 1][-2])
                table.rows += rows
        return table

    def _result_rows(self, level: Level, method: Method) -> Iterator[list[Cell]]:
        name, in_fit = method_name(self._study, method), Message("in the fit")
        for entry in level.entries:
            is_removed = entry.series in level.figures[method].removed
            remark = (
                Message("removed") if is_removed else in_fit if method in entry.in_fit else None
            )
            for value in entry.known(method):
                spec = digits(value, 5)
                yield [
                    *self._labels(level),
                    *cells(name, entry.series, entry.batch or None),
                    number(value, spec=spec),
                    number(entry.certified, spec=spec),
                    number(None if is_removed else value * level.scale(entry), spec=spec),
                    Cell(remark),
                ]

    def _mean(self, figures: Figures) -> Cell:
        return number(figures.scatter.mean, "AVERAGE({0})", self._spans[figures])

    def _precision_row(self, level: Level, figures: Figures) -> list[Cell]:
        scatter, mean = figures.scatter, self._mean(figures)
        row = [*self._labels(level, figures), *cells(scatter.series_count, scatter.count), mean]
        limits = []
        for deviation in (scatter.s_r, scatter.s_I):
            cell = figure(deviation)
            row += [cell, percent(scatter.relative_pct(deviation), "{0}/{1}*100", cell, mean)]
            limits.append(
                figure(deviation and LIMIT_FACTOR * deviation, f"{LIMIT_FACTOR}*{{0}}", cell)
            )
        ends = (percent(scatter.relative_pct(end)) for end in scatter.s_I_interval or (None, None))
        return [*row, *ends, *limits]

    def _trueness_row(self, level: Level, figures: Figures) -> list[Cell]:
        assert figures.trueness and level.certified
        trueness, s, span = figures.trueness, figures.scatter.s, self._spans[figures]
        certified, mean = number(level.certified), self._mean(figures)
        bias = percent(trueness.bias_pct, "({0}-{1})/{1}*100", mean, certified, sign="+")
        s_pct = percent(s and s / level.certified * 100, "STDEV({0})/{1}*100", span, certified)
        u_ref = percent(level.u_ref_pct)
        formula = "2*SQRT({0}^2+{1}^2+N({2})^2+{0}^2/COUNT({3}))"
        expanded = percent(trueness.uncertainty_pct, formula, s_pct, bias, u_ref, span)
        if not figures.is_independent or trueness.significant is None:
            margin, significant = percent(None), gap(Message("not tested"))
        else:
            margin = percent(trueness.margin_pct)
            significant = Cell(Message("no"), "s", tone=Tone.PASS)
            if trueness.significant:
                significant = Cell(Message("yes"), "s", tone=Tone.WARN)
        labels = self._labels(level, figures)
        row = [*labels, certified, mean, bias, margin, significant, s_pct, u_ref, expanded]
        return [*row, Cell(figures.in_fit)]

    def _outlier_row(self, level: Level, figures: Figures) -> list[Cell]:
        return [
            *self._labels(level, figures),
            _statistic(figures.cochran),
            *_critical_values(figures.cochran),
            _statistic(figures.grubbs_low),
            _statistic(figures.grubbs_high),
            *_critical_values(figures.grubbs_low),
        ]

    def _suspects(self) -> Table:
        header = [COMPOUND, LEVEL, METHOD, SERIES, Message("Finding"), Message("In the figures")]
        table = Table(None, header)
        for method in self._study.methods:
            name = method_name(self._study, method)
            for level, figures in self._study.measured(method):
                for series, finding in _findings(figures):
                    fate = Message("removed") if series in figures.removed else Message("kept")
                    row = [*self._labels(level), *cells(name, series), finding, Cell(fate)]
                    table.rows.append(row)
        return table

    def _range_table(self, method: Method) -> Table:
        header = (COMPOUND, Message("Lowest level"), MEAN, Message("s"), Message("LOD"))
        more = (Message("LOQ"), Message("Certified levels"), Message("R²"), Message("Linearity"))
        table = self._by_method(method, header + more)
        for each in (each for each in self._study.working_ranges if each.method is method):
            figures = each.lowest.figures[method]
            s = figure(figures.scatter.s, "STDEV({0})", self._spans[figures])
            fit = figure(each.r_squared, spec=".5f")
            linear = verdict_cell(
                each.linearity, at_most_formula(str(LINEAR_R_SQUARED), "{0}"), fit
            )
            needed = Message(
                "more certified levels needed: {count}", count=max(2 - each.level_count, 1)
            )
            table.rows.append(
                [
                    *self._labels(each.lowest, figures),
                    self._mean(figures),
                    s,
                    figure(each.lod, f"{DETECTION_FACTOR}*{{0}}", s),
                    figure(each.loq, f"{QUANTIFICATION_FACTOR}*{{0}}", s),
                    Cell(each.level_count),
                    fit,
                    linear if each.linearity else gap(needed),
                ]
            )
        return table


def _statistic(test: Extreme | None) -> Cell:
    if test is None:
        return figure(None)
    return Cell(test.statistic, ".3f", tone=_SUSPICION_TONES[test.suspicion])


def _critical_values(test: Extreme | None) -> list[Cell]:
    values = (test.critical_5_pct, test.critical_1_pct) if test else (None, None)
    return [figure(value, spec=".3f") for value in values]


def _findings(figures: Figures) -> Iterator[tuple[str, Cell]]:
    words = {Suspicion.STRAGGLER: Message("straggler"), Suspicion.OUTLIER: Message("outlier")}
    named = set()
    for test, cause in (
        (figures.cochran, Message("scatter (Cochran)")),
        (figures.grubbs_low, Message("low mean (Grubbs)")),
        (figures.grubbs_high, Message("high mean (Grubbs)")),
    ):
        if test and test.suspicion:
            named.add(test.series)
            finding = Message("{kind}: {cause}", kind=words[test.suspicion], cause=cause)
            yield test.series, Cell(finding, tone=_SUSPICION_TONES[test.suspicion])
    for series in (name for name in figures.removed if name not in named):
        yield series, Cell(Message("outlier in a repeated test"), tone=Tone.FAIL)
