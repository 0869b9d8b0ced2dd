"""One method's results, injection by injection, and their means."""

from typing import NamedTuple

from ethanol_is.analysis.detector import DetectorResult, Outcome
from ethanol_is.analysis.flags import Flag
from ethanol_is.analysis.results import Result
from ethanol_is.analysis.samples import Replicate, Sample
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.factors import Factors
from ethanol_is.reports.batch.inputs import Inputs, injection_label
from ethanol_is.reports.batch.words import INJECTION, MEAN, NOT_DETECTED, NOT_MEASURED, SAMPLE
from ethanol_is.reports.document import Cell, Span, Table, Tone, cells, digits, gap
from gc_exports.messages import Message

_TITLES = {
    Method.ETHANOL: (
        Message("Results with ethanol as the internal standard, mg/L AA"),
        Message("C = RRF·ρ·A / A(ethanol)"),
    ),
    Method.EXTERNAL: (
        Message("Results by external standard, mg/L"),
        Message("c = RF·A·dilution; C = c·100 / strength"),
    ),
    Method.INTERNAL: (
        Message("Results by added internal standard, mg/L AA"),
        Message("C = RRF·w(standard)·A / A(standard)·density·100 / strength"),
    ),
}
_NO_STRENGTH = Message("no strength")
_ETHANOL_GAPS = {
    Flag.ETHANOL_CLIPPED: Message("ethanol clipped"),
    Flag.ETHANOL_DOUBTFUL: Message("ethanol in doubt"),
}


class Column(NamedTuple):
    """One compound in one sample."""

    injections: list[Cell]  # in mg/L for the external standard, else in mg/L AA
    mean: Cell
    mean_mg_l_aa: Cell


class Workings:
    def __init__(
        self, method: Method, result: DetectorResult, factors: Factors | None, inputs: Inputs
    ) -> None:
        self._method, self._factors, self._inputs = method, factors, inputs
        title, rule = _TITLES[method]
        self.table = Table(title, [SAMPLE, INJECTION, *inputs.terms], [], rule, 2)
        self.columns: dict[Sample, dict[str, Column]] = {}
        for outcome in result.outcomes:
            self._add(outcome)

    def _add(self, outcome: Outcome) -> None:
        sample = outcome.sample
        columns = {name: self._column(sample, each) for name, each in outcome.results.items()}
        self.columns[sample] = columns
        for index, replicate in enumerate(sample.replicates):
            labels = cells(sample.name, injection_label(replicate.measurement))
            self.table.rows.append(labels + [each.injections[index] for each in columns.values()])
        labels = [Cell(sample.name, tone=Tone.STRONG), Cell(MEAN, tone=Tone.STRONG)]
        self.table.rows.append(labels + [each.mean for each in columns.values()])
        if self._method is Method.EXTERNAL:
            labels = cells(sample.name, Message("Mean, mg/L AA"))
            self.table.rows.append(labels + [each.mean_mg_l_aa for each in columns.values()])

    def _column(self, sample: Sample, result: Result) -> Column:
        external = self._method is Method.EXTERNAL
        series = result.external_mg_l if external else result.mg_l_aa[self._method]
        spec = digits(series.mean)
        injections = [
            gap(self._reason(replicate, result.compound))
            if value is None
            else Cell(value, spec, *self._formula(replicate, result.compound))
            for replicate, value in zip(sample.replicates, series.values, strict=True)
        ]
        if series.mean is None:
            reasons = (each.value for each in injections if each.value is not NOT_DETECTED)
            mean = Cell(next(reasons, NOT_DETECTED), tone=Tone.MUTED)
            return Column(injections, mean, Cell(mean.value, tone=Tone.MUTED) if external else mean)
        span = Span(injections[0], injections[-1])
        mean = Cell(series.mean, spec, "AVERAGE({0})", (span,), Tone.STRONG)
        if not external:
            return Column(injections, mean, mean)
        mg_l_aa = result.mg_l_aa[self._method].mean
        if mg_l_aa is None:
            return Column(injections, mean, gap(_NO_STRENGTH))
        strength = self._inputs.preparation(sample.replicates[0].measurement).strength
        per_alcohol = Cell(mg_l_aa, digits(mg_l_aa), "{0}*100/{1}", (mean, strength))
        return Column(injections, mean, per_alcohol)

    def _formula(self, replicate: Replicate, compound: str) -> tuple[str, tuple[Cell, ...]]:
        assert self._factors, "only a calibration gives values"
        measurement, factor = replicate.measurement, self._factors.cells[compound].value
        response, refs = self._inputs.response(self._method, measurement, compound)
        multipliers = [factor]
        if self._method is Method.ETHANOL:
            multipliers.append(self._inputs.ethanol_density)
        if self._method is Method.INTERNAL:
            made = self._inputs.preparation(measurement)
            refs += (made.density, made.strength)
            response += "*{2}/1000*100/{3}"
            multipliers.append(made.standard_mg_kg)
        lead = "".join(f"{{{len(refs) + place}}}*" for place in range(len(multipliers)))
        return lead + response, (*refs, *multipliers)

    def _reason(self, replicate: Replicate, compound: str) -> Message:
        measured, chromatogram = replicate.measurement, replicate.chromatogram
        made = measured.preparation
        if compound in chromatogram.ambiguous:
            return Message("ambiguous peak")
        if compound not in measured.areas:
            return NOT_DETECTED
        if self._method is Method.ETHANOL and measured.ethanol_area is None:
            reasons = (_ETHANOL_GAPS.get(finding.flag) for finding in chromatogram.findings)
            return next(filter(None, reasons), Message("no ethanol"))
        if not self._factors or not self._factors.cells[compound].value.formula:
            return Message("no calibration")
        needs = {
            Method.ETHANOL: [(made.ethanol_factor, Message("ethanol added"))],
            Method.EXTERNAL: [(made.dilution, Message("no dilution"))],
            Method.INTERNAL: [
                (made.standard_mg_kg and measured.standard_area, Message("no standard")),
                (made.strength_pct, _NO_STRENGTH),
                (made.density_kg_m3, Message("no density")),
            ],
        }[self._method]
        return next((reason for given, reason in needs if not given), NOT_MEASURED)
