"""Where the numbers came from: the files, and each run's peaks."""

from collections.abc import Iterator

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.peaks import Basis, Chromatogram
from ethanol_is.analysis.runs import Run
from ethanol_is.reports.batch.words import COMPOUND, SAMPLE
from ethanol_is.reports.document import REMARKS, Cell, Table, cells, digits
from gc_exports.messages import Message, Term

_BASES = {
    Basis.NAME: Message("by name"),
    Basis.TIME: Message("by retention time"),
    Basis.SIZE: Message("as the peak that dwarfs the rest"),
    Basis.TRACE: Message("in the raw trace"),
    None: None,
}
_PEAK_HEADER = [
    Message("Time, min"),
    Message("Name in the export"),
    Message("Area"),
    COMPOUND,
    Message("Identified"),
    Message("Shift, min"),
]


def peak_table(chromatogram: Chromatogram) -> Table:
    rows = [
        [
            Cell(peak.time_min, ".3f"),
            Cell(peak.label),
            Cell(peak.area, digits(peak.area, 5)),
            Cell(Term(peak.compound) if peak.compound else None),
            Cell(_BASES[peak.basis]),
            Cell(peak.shift_min, "+.3f"),
        ]
        for peak in sorted(chromatogram.peaks, key=lambda peak: peak.time_min or 0)
    ]
    return Table(None, _PEAK_HEADER, rows)


def source_table(batch: BatchResult) -> Table:
    surveys = {
        replicate.run: survey
        for detector in batch.detectors
        for outcome in detector.outcomes
        for replicate in outcome.sample.replicates
        if (survey := replicate.chromatogram.survey) and survey.sha256
    }
    rows = []
    for run in batch.runs:
        notes = Message("{items:;}", items=list(_notes(run, batch)))
        files = [(source.path, source.sha256) for source in run.sources]
        if (survey := surveys.get(run)) and survey.sha256 != files[0][1]:
            files.append((survey.file_name, survey.sha256))
        rows += [cells(run.injected_at, run.sample, *file, notes) for file in files]
    for calibration in (each.calibration for each in batch.detectors):
        if calibration and calibration.batch != batch.plan.id:
            note = Message("calibration")
            rows += [
                cells(m.injected_at, m.sample, s.source.path, s.source.sha256, note)
                for s in calibration.standards
                for m in [s.measurement]
            ]
    rows += [
        cells(None, None, each.path, each.sha256, Message("sample sheet"))
        for each in batch.sample_sheets
    ]
    header = [Message("Injected"), SAMPLE, Message("File"), Message("SHA-256"), REMARKS]
    return Table(Message("Source files"), header, rows)


def _notes(run: Run, batch: BatchResult) -> Iterator[Message]:
    if run in batch.excluded:
        yield Message("excluded: {reason}", reason=batch.excluded[run])
    if run in batch.unquantified:
        yield Message("no known congener: not quantified")
    for name, factor in (
        ("Multiplier", run.injection.multiplier),
        ("Dilution", run.injection.dilution),
    ):
        if factor not in (None, 1):
            yield Message("the export's {name} of {value} is not applied", name=name, value=factor)
