"""A batch's report as a whole, and the sheets of its workbook."""

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.detector import DetectorResult
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.analysis.flags import Flag, Severity
from ethanol_is.analysis.trust import Remark, remarks_on, trust_of
from ethanol_is.reports.batch.detector_view import DetectorView
from ethanol_is.reports.batch.evidence import source_table
from ethanol_is.reports.batch.inputs import certificate_name
from ethanol_is.reports.batch.words import SEVERITIES, TRUST_TONES
from ethanol_is.reports.document import Cell, Sheet, Table, Text, Tone, Value, cells
from ethanol_is.settings.certificates import Certificate
from ethanol_is.settings.model import Settings
from ethanol_is.version import __version__
from gc_exports.messages import Message, Term

_MOST_DETAILS = 12
EXAMPLE_BANNER = Message(
    "EXAMPLE CERTIFICATE. Its values belong to no real lot, so these results must not be signed."
)


class BatchView:
    def __init__(self, batch: BatchResult, revision: int, settings: Settings) -> None:
        self.batch, self.revision, self.lab = batch, revision, settings.lab
        self.title = Message("Batch {id}", id=batch.plan.id)
        self.detectors = [DetectorView(each, batch.plan.id, settings) for each in batch.detectors]
        remarks = remarks_on(batch)
        self.trust, self.verdict = trust_of(remarks)
        self.tone = TRUST_TONES[self.trust]
        is_example = any(remark.flag is Flag.EXAMPLE_CERTIFICATE for remark in remarks)
        self.banner = EXAMPLE_BANNER if is_example else None
        self.problems = _remark_table(
            Message("What needs attention"), [r for r in remarks if r.severity > Severity.NOTE]
        )
        self.notes = _remark_table(
            Message("Notes"), [r for r in remarks if r.severity is Severity.NOTE]
        )
        self.certificates = [_describe(each) for each in _certificates_used(batch)]
        self.facts = Table(None, (), [cells(*pair) for pair in self._facts(settings) if pair[1]])
        self.sources = source_table(batch)

    def _facts(self, settings: Settings) -> list[tuple[Message, Value]]:
        batch = self.batch
        operators = {run.injection.operator: None for run in batch.runs if run.injection.operator}
        facts: list[tuple[Message, Value]] = [
            (Message("Laboratory"), self.lab.name),
            (Message("Instrument"), batch.plan.instrument),
            (Message("Sequence"), batch.plan.title),
            (
                Message("Injected"),
                Message(
                    "{first} to {last}; runs: {count}",
                    first=batch.runs[0].injected_at,
                    last=batch.runs[-1].injected_at,
                    count=len(batch.runs),
                ),
            ),
            (Message("Operator"), ", ".join(operators)),
        ]
        for result in batch.detectors:
            label = Message("Calibration, {detector}", detector=result.detector)
            facts.append((label, describe_calibration(result, batch.plan.id, settings)))
        facts += [(Message("Certificate"), each) for each in self.certificates]
        return [
            *facts,
            (Message("Report"), Message("revision {number}", number=self.revision)),
            (Message("Program"), f"ethanol-is {__version__}"),
        ]

    def sheets(self) -> list[Sheet]:
        opening = [Cell(self.title, tone=Tone.STRONG), Cell(self.verdict, tone=self.tone)]
        described = {
            view.outcome.sample.name: Message("{items:;}", items=view.facts)
            for detector in reversed(self.detectors)
            for view in detector.samples
        }
        samples = Table(Message("Samples"), (), [cells(*pair) for pair in described.items()])
        tables = [each for each in (self.facts, self.problems, samples, self.notes) if each.rows]
        sheets = [Sheet(Message("Summary"), [*opening, *tables])]
        for place, view in enumerate(self.detectors):
            for sheet in view.sheets():
                if place:
                    detector = view.result.detector
                    sheet.name = Message("{detector} {name}", detector=detector, name=sheet.name)
                sheets.append(sheet)
        sheets.append(Sheet(Message("Sources"), [self.sources], freeze=True))
        # Sheets get printed one by one, so each carries the banner.
        for sheet in sheets if self.banner else ():
            sheet.blocks = [Cell(self.banner, tone=Tone.FAIL), *sheet.blocks]
        return sheets


def describe_calibration(result: DetectorResult, batch: str, settings: Settings) -> Message:
    calibration = result.calibration
    if calibration is None:
        return Message("none")
    return Message(
        "{made_at}, in {batch}; due again on {due}",
        made_at=calibration.made_at,
        batch=Message("this batch") if calibration.batch == batch else calibration.batch,
        due=calibration.due_on(settings),
    )


def _certificates_used(batch: BatchResult) -> list[Certificate]:
    used: list[Certificate | None] = []
    for result in batch.detectors:
        used += result.calibration.certificates if result.calibration else []
        used += [each.sample.certificate for each in result.outcomes if each.sample.solution]
    return list({each.valid_from: each for each in used if each}.values())


def _describe(certificate: Certificate) -> Message:
    name, start = certificate_name(certificate), certificate.valid_from
    if certificate.valid_until is None:
        return Message("{name}; valid from {start}", name=name, start=start)
    return Message(
        "{name}; valid from {start} to {end}", name=name, start=start, end=certificate.valid_until
    )


def _remark_table(title: Message, remarks: list[Remark]) -> Table:
    header = [Message("Finding"), Message("Where"), Message("What it means"), Message("Flag")]
    return Table(title, header, [_remark_row(remark) for remark in remarks])


def _remark_row(remark: Remark) -> list[Cell]:
    sign, tone = SEVERITIES[remark.severity]
    guide = GUIDE[remark.flag]
    all_told = 0 < len(remark.details) <= _MOST_DETAILS and all(
        "compound" in detail.values for detail in remark.details
    )
    names = [*remark.samples, *([] if all_told else map(Term, remark.compounds))]
    sentences: list[Text] = [Message("{items}.", items=names)] if names else []
    sentences += remark.details[:_MOST_DETAILS] + ["…"] * (len(remark.details) > _MOST_DETAILS)
    where, *rest = sentences or [Message("The whole batch.")]
    for sentence in rest:
        where = Message("{first} {second}", first=where, second=sentence)
    finding = Message("{first} {second}", first=sign, second=guide.title) if sign else guide.title
    return [Cell(finding, tone=tone), *cells(where, guide.advice, remark.flag.value)]
