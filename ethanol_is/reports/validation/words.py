"""Names and cells that several parts of the dossier share."""

from ethanol_is.analysis.sample_checks import METHOD_NAMES
from ethanol_is.analysis.validation.entries import SeriesKind
from ethanol_is.analysis.validation.levels import Level
from ethanol_is.analysis.validation.study import Study
from ethanol_is.method.precision import Method
from ethanol_is.reports.document import Cell, Span, Text, digits, gap, number
from gc_exports.messages import Message, Term

LEVEL = Message("Level")
METHOD = Message("Method")
SERIES = Message("Series")
BATCH = Message("Batch")
CERTIFIED = Message("Certified")

SERIES_KINDS = {
    SeriesKind.BATCH: Message("one batch"),
    SeriesKind.DAY: Message("one day"),
    SeriesKind.OPERATOR: Message("one operator"),
    SeriesKind.INSTRUMENT: Message("one instrument"),
    None: Message("as named in the table"),
}


def method_name(study: Study, method: Method) -> Message:
    """A table with one method need not say which it is."""
    if len(study.methods) == 1 and not study.from_archive:
        return Message("the table's results")
    return METHOD_NAMES[method]


def compound_name(study: Study, compound: str) -> Text:
    """A table's names are the user's own words, and stay as typed."""
    return Term(compound) if study.from_archive else compound


def level_name(study: Study, level: Level) -> Message:
    return Message(
        "{compound} ({level})", compound=compound_name(study, level.compound), level=level.name
    )


def figure(value: float | None, formula: str = "", *refs: Cell | Span, spec: str = "") -> Cell:
    """To three digits, with a dash for what is unknown."""
    if value is None:
        return gap(Message("—"))
    return number(value, formula, *refs, spec=spec or digits(value, 3))


def percent(value: float | None, formula: str = "", *refs: Cell | Span, sign: str = "") -> Cell:
    return figure(value, formula, *refs, spec=f"{sign}.2f")


def p_value(value: float) -> Message:
    return Message("p < 0.001") if value < 0.001 else Message("p = {value:.3f}", value=value)
