"""The dossier's view model, from which both the page and the workbook are laid out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from ethanol_is.analysis.validation.study import Study, Validation
from ethanol_is.method.precision import Method
from ethanol_is.reports.batch.view import EXAMPLE_BANNER
from ethanol_is.reports.document import Cell, Sheet, Table, Text, Tone, Value, cells
from ethanol_is.reports.validation import plots, texts
from ethanol_is.reports.validation.cautions import cautions, flag_table, has_example_certificate
from ethanol_is.reports.validation.conclusion import findings, on_detectors, ranking
from ethanol_is.reports.validation.differences import (
    difference_tables,
    dilution_table,
    response_table,
)
from ethanol_is.reports.validation.figures import FigureTables
from ethanol_is.reports.validation.profile import NO_PROFILE, profile_table
from ethanol_is.reports.validation.words import SERIES_KINDS, method_name
from ethanol_is.settings.model import Settings
from ethanol_is.version import __version__
from gc_exports.messages import Message, Wording


@dataclass
class Section:
    """A heading of the page, and a sheet of the workbook."""

    title: Message
    note: Message
    tables: list[Table]
    plot: str = ""
    if_empty: Message | None = None  # without it, an empty section is left out

    def __post_init__(self) -> None:
        self.tables = [table for table in self.tables if table.rows]
        if not self.tables and self.if_empty:
            self.note = self.if_empty


def _shown(sections: Sequence[Section]) -> list[Section]:
    return [section for section in sections if section.tables or section.if_empty]


class StudyView:
    def __init__(self, study: Study, validation: Validation, wording: Wording) -> None:
        self.name = study.name
        self.ranking = list(ranking(study))
        self.findings = list(findings(study))
        self.cautions = list(cautions(study, validation))
        self.facts = _study_facts(study, validation)
        tables = FigureTables(study)
        self.results = tables.results
        ethanol = method_name(study, Method.ETHANOL)
        differences = [
            table
            for each in study.comparisons
            for table in difference_tables(
                study, each.differences, ethanol, method_name(study, each.other)
            )
        ]
        precision = tables.precision, plots.precision_plot(study, wording)
        trueness = tables.trueness, plots.bias_plot(study, wording)
        tests = tables.outliers, plots.series_plots(study, wording)
        sections = [
            Section(Message("Precision"), texts.PRECISION, *precision),
            Section(Message("Trueness, uncertainty"), texts.TRUENESS, *trueness),
            Section(Message("Limits, linearity"), texts.RANGE, tables.ranges),
            Section(Message("Tests for outliers"), texts.OUTLIERS, *tests, texts.NOT_TESTED),
            Section(Message("Outliers found"), texts.SUSPECTS, [tables.suspects]),
            Section(Message("Methods compared"), texts.METHODS, differences),
        ]
        if study.from_archive:
            sections += _archive_sections(study, wording)
        self.sections = _shown(sections)


def _archive_sections(study: Study, wording: Wording) -> list[Section]:
    dilution = [dilution_table(study)], plots.dilution_plot(study, wording)
    response = [response_table(study)], plots.response_plot(study, wording)
    return [
        Section(Message("Dilution with water"), texts.DILUTION, *dilution, texts.NO_DILUTION),
        Section(Message("Ethanol's response"), texts.RESPONSE, *response, texts.NO_RESPONSE),
        Section(Message("Flags"), texts.FLAGS, [flag_table(study)]),
    ]


def _study_facts(study: Study, validation: Validation) -> Table:
    entries = study.standards
    facts: list[tuple[Message, Value]] = []
    if study.from_archive:
        first, last = (date.fromisoformat(each.day) for each in (entries[0], entries[-1]))
        calibrations = {each.calibration for each in entries} - {None}
        certificates = list(dict.fromkeys(each.certificate for each in entries if each.certificate))
        facts += [
            (Message("Period"), Message("{first} to {last}", first=first, last=last)),
            (Message("Certificates"), Message("{names}", names=certificates)),
            (Message("Calibrations"), str(len(calibrations))),
            (Message("Real samples"), str(len({(e.batch, e.name) for e in study.samples}))),
        ]
    kind = SERIES_KINDS[validation.material.series_kind]
    count = len({each.series for each in entries})
    results = sum(figures.scatter.count for _, figures in study.measured())
    facts += [
        (
            Message("Number of series"),
            Message("{count}; a series is {kind}", count=count, kind=kind),
        ),
        (Message("Results of standards"), str(results)),
        (Message("Unit"), Message("mg/L AA") if study.from_archive else Message("as in the table")),
    ]
    return Table(None, (), [cells(*fact) for fact in facts])


class Dossier:
    def __init__(self, validation: Validation, settings: Settings, wording: Wording) -> None:
        self.title = Message("Validation dossier")
        self.banner = EXAMPLE_BANNER if has_example_certificate(validation) else None
        self.studies = [StudyView(study, validation, wording) for study in validation.studies]
        self.studies[0].facts.rows[:0] = _general_facts(validation, settings)
        compared = validation.detector_comparisons
        self.notes = [line for each in compared for line in on_detectors(each)]
        self.notes += validation.material.notes
        differences = [
            table
            for each in compared
            for table in difference_tables(
                each.flame, each.differences, each.flame.name, each.mass.name
            )
        ]
        profile = profile_table(validation)
        profile.title = validation.studies[0].name or None
        self.sections = _shown(
            [
                Section(Message("FID against MS"), texts.DETECTORS, differences),
                Section(Message("Precision profile"), texts.PROFILE, [profile], "", NO_PROFILE),
            ]
        )
        self.rules = Table(None, (), [cells(*rule) for rule in texts.RULES])

    def sheets(self) -> list[Sheet]:
        sheets = [Sheet(Message("Conclusion"), list(self._front()))]
        for number, study in enumerate(self.studies, 1):
            own = [_sheet(section, study.name) for section in study.sections if section.tables]
            own.append(Sheet(Message("Results"), [study.results], freeze=True))
            if len(self.studies) > 1:
                own = [
                    replace(each, name=Message("{number}. {name}", number=number, name=each.name))
                    for each in own
                ]
            sheets += own
        sheets += [_sheet(section) for section in self.sections]
        sheets.append(Sheet(Message("How it is calculated"), [self.rules]))
        # Sheets get printed one by one, so each carries the banner.
        for sheet in sheets if self.banner else ():
            sheet.blocks = [Cell(self.banner, tone=Tone.FAIL), *sheet.blocks]
        return sheets

    def _front(self) -> Iterator[Table | Cell]:
        yield Table(self.title, ())
        for number, study in enumerate(self.studies, 1):
            name = f"{number}. {study.name}" if len(self.studies) > 1 else study.name
            if name:
                yield Table(name, ())
            yield from (Cell(line, tone=Tone.STRONG) for line in study.ranking)
            yield from cells(*study.findings)
            yield from (Cell(line, tone=Tone.WARN) for line in study.cautions)
            yield study.facts
        yield from cells(*self.notes)


def _sheet(section: Section, study_name: Text = "") -> Sheet:
    heading = section.title
    if study_name:
        heading = Message("{title}: {study}", title=heading, study=study_name)
    return Sheet(section.title, [Table(heading, (), note=section.note), *section.tables])


def _general_facts(validation: Validation, settings: Settings) -> list[list[Cell]]:
    removed = Message("removed on request") if validation.outliers_removed else Message("all kept")
    facts: list[tuple[Message, Value]] = [
        (Message("Laboratory"), settings.lab.name),
        (Message("Procedure"), settings.lab.procedure),
        (
            Message("Data"),
            validation.material.table_name or Message("the ledger's current results"),
        ),
        (Message("Outliers"), removed),
        (Message("Program"), f"ethanol-is {__version__}"),
    ]
    return [cells(name, value) for name, value in facts if value]
