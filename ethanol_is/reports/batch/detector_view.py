"""One detector's part of a report, and the sheets that it gives a workbook."""

import re
from dataclasses import dataclass

from ethanol_is.analysis.detector import DetectorResult, Outcome
from ethanol_is.analysis.sample_checks import METHOD_NAMES
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.checks import DECISION_RULE, conformity_table, recovery_tables
from ethanol_is.reports.batch.factors import LINEARITY, R_SQUARED, RSD, TITLES, Factors
from ethanol_is.reports.batch.inputs import Inputs
from ethanol_is.reports.batch.results import SampleLines, SideBySide, flags_cell
from ethanol_is.reports.batch.stating import Stated
from ethanol_is.reports.batch.trueness import trueness_table
from ethanol_is.reports.batch.words import COMPOUND, ROLES, SAMPLE
from ethanol_is.reports.batch.workings import Workings
from ethanol_is.reports.document import REMARKS, Cell, Sheet, Table, Tone
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message, Term

_SHEET_NAMES = {
    Method.ETHANOL: (Message("RRF ethanol"), Message("Report via ethanol")),
    Method.EXTERNAL: (Message("RF external"), Message("Report via external")),
    Method.INTERNAL: (Message("RRF added"), Message("Report via added")),
}
RESULTS_NOTE = Message(
    "The result is by the ethanol method: the mean of the replicates ± U, k = 2, P = 95 %. "
    "AA is absolute alcohol. Differences are from the ethanol method. Methanol by volume is "
    "in % v/v AA, but under “mg/L” in % v/v of the sample."
)


@dataclass(frozen=True)
class SampleView:
    outcome: Outcome
    facts: list[Message]
    remarks: Cell
    table: Table
    protocol: Table
    conformity: Table | None

    @property
    def is_standard(self) -> bool:
        return self.outcome.sample.solution is not None


class DetectorView:
    def __init__(self, result: DetectorResult, batch: str, settings: Settings) -> None:
        self.result, self._language = result, settings.language
        calibration = result.calibration
        self.calibrates = calibration is not None and calibration.batch == batch
        methods = [m for m in Method if m is not Method.INTERNAL or settings.added_standard]
        self.inputs = inputs = Inputs(result, settings)
        self.factors = {
            method: Factors(method, calibration, result.compounds, inputs)
            for method in methods
            if calibration
        }
        self.workings = {m: Workings(m, result, self.factors.get(m), inputs) for m in methods}
        self._lines = SideBySide(result, self.workings, inputs)
        self.samples = [self._sample(lines) for lines in self._lines.samples]
        self.recoveries = recovery_tables(result, self._lines.samples)
        self.trueness = [
            (
                outcome,
                trueness_table(
                    outcome,
                    inputs.solution(sample.certificate, sample.solution),
                    self.calibrates,
                    self.workings,
                    inputs,
                    settings.method.trueness_limit,
                ),
            )
            for outcome in sorted(result.outcomes, key=lambda o: o.sample.role is Role.CALIBRANT)
            if calibration and (sample := outcome.sample).certificate and sample.solution
        ]

    def _sample(self, view: SampleLines) -> SampleView:
        used = {key for line in view.lines for key, cell in line.items() if cell.value is not None}
        keys = [key for key in self._lines.keys if key in used and key != "U"]
        table = Table(None, self._lines.header(keys), [_row(line, keys) for line in view.lines])
        protocol = Table(
            None,
            [COMPOUND, Message("Result ± U, mg/L AA"), REMARKS],
            [
                [
                    line["name"],
                    Cell(Stated(line["stated"], line["uncertainty"]).text),
                    line.get("remarks") or Cell(),
                ]
                for line in view.lines
            ],
        )
        facts = _facts(view.outcome)
        remarks = flags_cell(view.flags)
        return SampleView(view.outcome, facts, remarks, table, protocol, conformity_table(view))

    @property
    def calibration_table(self) -> Table:
        """All methods' factors, a row per compound."""
        header = [COMPOUND]
        for method in self.factors:
            factor = Message(
                "{factor}, {method}", factor=TITLES[method].factor, method=METHOD_NAMES[method]
            )
            header += [factor, RSD, R_SQUARED, LINEARITY]
        rows = [
            [Cell(Term(name)), *(c for each in self.factors.values() for c in each.cells[name])]
            for name in self.result.compounds
        ]
        return Table(None, header, rows)

    def sheets(self) -> list[Sheet]:
        sheets = [Sheet(Message("Results"), [self._results_table()], freeze=True)]
        for method, workings in self.workings.items():
            factors_name, report_name = _SHEET_NAMES[method]
            if method in self.factors:
                sheets.append(Sheet(factors_name, self.factors[method].tables, freeze=True))
            sheets.append(Sheet(report_name, [workings.table], freeze=True))
            if method is Method.ETHANOL:
                sheets += [
                    Sheet(Message("Trueness via {name}", name=self._spelt(o)), [table], freeze=True)
                    for o, table in self.trueness
                ]
        if limits := [view.conformity for view in self.samples if view.conformity]:
            sheets.append(Sheet(Message("Limits"), [*limits, Cell(DECISION_RULE)]))
        if self.recoveries:
            sheets.append(Sheet(Message("Recovery"), self.recoveries))
        inputs = self.inputs
        areas = [
            table for table in (inputs.area_table, inputs.calibration_area_table) if table.rows
        ]
        given = [t for t in (inputs.preparation_table, inputs.certificate_table) if t.rows]
        return [
            *sheets,
            Sheet(Message("Areas"), areas, freeze=True),
            Sheet(Message("Inputs"), [*given, inputs.constants]),
        ]

    def _spelt(self, outcome: Outcome) -> str:
        """Russian labs know these sheets by the solutions' Cyrillic names."""
        name = (outcome.sample.solution or outcome.sample).name
        return re.sub(r"^PB(?=\W?\d)", "РВ", name) if self._language == "ru" else name

    def _results_table(self) -> Table:
        keys = [key for key in self._lines.keys if key != "remarks"]
        rows = []
        for lines, view in zip(self._lines.samples, self.samples, strict=True):
            sample = lines.outcome.sample
            for place, line in enumerate(lines.lines):
                remarks = [line.get("remarks") or Cell(), *[view.remarks][: not place]]
                said = [each.value for each in remarks if each.value]
                tone = Tone.WARN if any(each.tone for each in remarks) else None
                name = Cell(sample.name, tone=None if place else Tone.STRONG)
                joined = Cell(Message("{items:;}", items=said) if said else None, tone=tone)
                rows.append([name, *_row(line, keys), joined])
        header = [SAMPLE, *self._lines.header([*keys, "remarks"])]
        return Table(Message("Results"), header, rows, RESULTS_NOTE, 2)


def _row(line: dict[str, Cell], keys: list[str]) -> list[Cell]:
    return [line.get(key) or Cell() for key in keys]


def _facts(outcome: Outcome) -> list[Message]:
    sample = outcome.sample
    made, given = sample.replicates[0].measurement.preparation, sample.facts
    facts = [ROLES[sample.role], Message("injections: {count}", count=len(sample.replicates))]
    if len(sample.replicates) == 1 and sample.role is not Role.BLANK:
        facts.append(Message("repeatability is not checked"))
    if given.product:
        facts.append(Message("product: {name}", name=given.product.name))
    if made.strength_pct:
        source = Message("certificate") if sample.solution else given.strength_source
        facts.append(
            Message("strength {value} % vol ({source})", value=made.strength_pct, source=source)
        )
    if made.dilution and made.dilution != 1:
        facts.append(Message("dilution {value}", value=made.dilution))
    if made.ethanol_factor and made.ethanol_factor != 1:
        facts.append(
            Message("corrected for added ethanol by {value:.4f}", value=made.ethanol_factor)
        )
    if outcome.apparent_strength_pct is not None:
        value = outcome.apparent_strength_pct
        facts.append(Message("apparent strength by density {value:.2f} % vol", value=value))
    elif "density_kg_m3" in given.numbers and sample.role is Role.SAMPLE:
        facts.append(Message("the density gives no strength for this sample"))
    if outcome.true_strength_pct is not None:
        value = outcome.true_strength_pct
        facts.append(Message("true strength {value:.2f} % vol (not for the label)", value=value))
    return facts
