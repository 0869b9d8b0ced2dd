"""What each placeholder of a lab's form stands for. Its names are public: never rename one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ethanol_is.method.sums import SUMS
from ethanol_is.reports.batch.checks import DECISION_RULE, JudgementRow
from ethanol_is.reports.batch.detector_view import DetectorView, SampleView
from ethanol_is.reports.batch.results import Line, SampleLines
from ethanol_is.reports.batch.stating import Stated
from ethanol_is.reports.batch.view import BatchView, describe_calibration
from ethanol_is.reports.batch.words import NOT_MEASURED
from ethanol_is.reports.document import Cell, Value
from ethanol_is.settings.compounds import ETHANOL, METHANOL, Catalogue
from ethanol_is.settings.model import Settings
from ethanol_is.settings.products import SUM_SPELLINGS
from ethanol_is.version import __version__
from gc_exports.messages import Message, Term
from gc_exports.tolerant.text import fold

_NONE = "–"
_NO_LIMIT = Message("no limit")


@dataclass(frozen=True)
class Subject:
    """One sample on one detector."""

    report: BatchView
    detector: DetectorView
    view: SampleView
    lines: SampleLines
    settings: Settings

    def line(self, quantity: str) -> Line:
        return self.lines.sums.get(quantity) or self.lines.compounds.get(quantity, {})

    def by_volume(self) -> Line:
        """Methanol's second line. Where it has none, its first gives the reason."""
        methanol = self.line(METHANOL)
        if not methanol or not self.view.outcome.results[METHANOL].value:
            return methanol
        return self.lines.methanol_by_volume

    def judgements(self, quantity: str | None = None) -> list[JudgementRow]:
        rows = map(JudgementRow._make, self.view.conformity.rows) if self.view.conformity else []
        return [row for row in rows if quantity in (None, row.quantity.value)]


def _joined(items: Sequence[Value], otherwise: Value = None) -> Value:
    return Message("{items:;}", items=items) if items else otherwise


def _product(subject: Subject) -> Value:
    product = subject.view.outcome.sample.facts.product
    return product.name if product else None


def _strength(subject: Subject) -> Value:
    made = subject.view.outcome.sample.replicates[0].measurement.preparation
    return made.strength_pct or Message("no strength")


def _operators(subject: Subject) -> Value:
    replicates = subject.view.outcome.sample.replicates
    return ", ".join(filter(None, {each.run.injection.operator: None for each in replicates}))


def _conformity(subject: Subject) -> Value:
    told = [
        Message("{label}: {value}", label=row.quantity.value, value=row.verdict.value)
        for row in subject.judgements()
    ]
    return _joined(told, _NO_LIMIT)


FACTS: dict[str, Callable[[Subject], Value]] = {
    "lab": lambda s: s.report.lab.name,
    "lab_address": lambda s: s.report.lab.address,
    "procedure": lambda s: s.report.lab.procedure,
    "sample": lambda s: s.view.outcome.sample.name,
    "product": _product,
    "strength_pct": _strength,
    "facts": lambda s: _joined(s.view.facts[1:]),
    "date": lambda s: s.view.outcome.sample.injected_at.date(),
    "injected_at": lambda s: s.view.outcome.sample.injected_at,
    "injections": lambda s: len(s.view.outcome.sample.replicates),
    "operator": _operators,
    "instrument": lambda s: s.report.batch.plan.instrument,
    "detector": lambda s: s.detector.result.detector,
    "sequence": lambda s: s.report.batch.plan.title,
    "batch": lambda s: s.report.batch.plan.id,
    "revision": lambda s: s.report.revision,
    "calibration": lambda s: describe_calibration(
        s.detector.result, s.report.batch.plan.id, s.settings
    ),
    "certificate": lambda s: _joined(s.report.certificates, Message("none")),
    "version": lambda s: __version__,
    "verdict": lambda s: s.report.verdict,
    "banner": lambda s: s.report.banner,
    "flags": lambda s: s.view.remarks.value,
    "conformity": _conformity,
    "decision_rule": lambda s: DECISION_RULE,
}


def _cell(line: Line, key: str, otherwise: Value = NOT_MEASURED) -> Cell:
    cell = line.get(key)
    return cell if cell and cell.value is not None else Cell(otherwise)


def _stated(line: Line) -> Cell:
    stated = Stated(_cell(line, "stated"), _cell(line, "uncertainty", None))
    return Cell(stated.text, stated.value.spec)


def _limits(subject: Subject, quantity: str) -> Cell:
    told = [
        Message("{first} {second:.12g}", first=row.bound.value, second=row.limit.value)
        for row in subject.judgements(quantity)
    ]
    return Cell(_joined(told, _NONE))


def _verdicts(subject: Subject, quantity: str) -> Cell:
    return Cell(_joined([row.verdict.value for row in subject.judgements(quantity)], _NO_LIMIT))


_Field = Callable[[Subject, str], Cell]
_FIELDS: dict[str, _Field] = {
    "": lambda s, q: _stated(s.line(q)),
    "name": lambda s, q: Cell(Term(q)),
    "result": lambda s, q: _cell(s.line(q), "stated"),
    "uncertainty": lambda s, q: _cell(s.line(q), "uncertainty", _NONE),
    "ethanol_is_mg_l_aa": lambda s, q: _cell(s.line(q), "ethanol-is"),
    "external_mg_l": lambda s, q: _cell(s.line(q), "external mg/L"),
    "external_mg_l_aa": lambda s, q: _cell(s.line(q), "external"),
    "internal_mg_l_aa": lambda s, q: _cell(s.line(q), "internal"),
    "repeatability": lambda s, q: _cell(s.line(q), "repeatability", _NONE),
    "flags": lambda s, q: _cell(s.line(q), "remarks", None),
    "limit": _limits,
    "conformity": _verdicts,
}
_METHANOL_FIELDS: dict[str, _Field] = {
    "pct_v_v": lambda s, q: _stated(s.by_volume()),
    "result_pct_v_v": lambda s, q: _cell(s.by_volume(), "stated"),
    "uncertainty_pct_v_v": lambda s, q: _cell(s.by_volume(), "uncertainty", _NONE),
}
_SUMS = {key: name for key, name in SUM_SPELLINGS.items() if not SUMS[name].lower_bound}


def meaning_of(name: str, catalogue: Catalogue) -> Callable[[Subject], Cell] | None:
    if fact := FACTS.get(name.lower()):
        return lambda subject: Cell(fact(subject))
    stem, _, last = name.rpartition(".")
    for label, key in ((stem, last.strip().lower()), (name, "")):
        quantity = _SUMS.get(fold(label)) or catalogue.find(label)
        # Names are compared without punctuation, and “methanol, %” must not give mg/L.
        if quantity and quantity != ETHANOL and "%" not in label:
            field = _fields_of(quantity).get(key)
            return field and _bound(field, quantity)
    return None


def nearest_to(name: str, catalogue: Catalogue) -> str:
    known = [*FACTS] + [
        f"{quantity}.{key}".rstrip(".")
        for quantity in [*catalogue.compounds, *_SUMS.values()]
        for key in _fields_of(quantity)
        if quantity != ETHANOL
    ]
    return get_close_matches(name.lower(), known, n=1, cutoff=0)[0]


def _fields_of(quantity: str) -> dict[str, _Field]:
    return _FIELDS | _METHANOL_FIELDS if quantity == METHANOL else _FIELDS


def _bound(field: _Field, quantity: str) -> Callable[[Subject], Cell]:
    return lambda subject: field(subject, quantity)
