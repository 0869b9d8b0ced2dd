"""The lab's own form, filled for each sample of a batch."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path

from ethanol_is.analysis.batching import file_safe
from ethanol_is.reports.batch.form_values import Subject, meaning_of, nearest_to
from ethanol_is.reports.batch.results import SideBySide
from ethanol_is.reports.batch.view import BatchView
from ethanol_is.reports.document import Cell
from ethanol_is.reports.form_file import FormFile
from ethanol_is.settings.compounds import Catalogue
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.errors import InputError
from gc_exports.messages import Message, Wording
from gc_exports.tolerant.text import read_bytes

_parsed = lru_cache(maxsize=1)(FormFile)


class Form:
    def __init__(self, path: Path, catalogue: Catalogue) -> None:
        """Raises InputError."""
        try:
            self._file = _parsed(read_bytes(path))
            self._meanings = {
                name: _meaning(name, place, catalogue)
                for name, place in self._file.placeholders.items()
            }
            if not self._meanings:
                example = "{{ sample }}"
                raise InputError(Message("It has no placeholder such as {name}.", name=example))
        except InputError as error:
            message = Message("No form is filled. {problem}", problem=error.message)
            raise InputError(message, path) from error

    def has(self, name: str) -> bool:
        return name in map(str.lower, self._meanings)

    def filled(self, subject: Subject, wording: Wording) -> bytes:
        return self._file.filled(partial(self._value, subject), wording)

    def _value(self, subject: Subject, name: str) -> Cell:
        cell, banner = self._meanings[name](subject), subject.report.banner
        # An example's results must never read as trusted ones.
        if banner and name.lower() == "verdict" and not self.has("banner"):
            return Cell(Message("{first} {second}", first=banner, second=cell.value))
        return cell


def _meaning(name: str, place: Message, catalogue: Catalogue) -> Callable[[Subject], Cell]:
    if meaning := meaning_of(name, catalogue):
        return meaning
    message = Message(
        "The placeholder “{name}” ({place}) is unknown. Did you mean “{nearest}”?",
        name=name,
        place=place,
        nearest=nearest_to(name, catalogue),
    )
    raise InputError(message)


def form_files(
    report: BatchView, settings: Settings, wording: Wording
) -> tuple[dict[str, bytes], InputError | None]:
    """By file name; or none, and what is wrong with the form."""
    subjects = [
        Subject(report, detector, view, lines, settings)
        for detector in (report.detectors if settings.form else ())
        for view, lines in zip(
            detector.samples,
            SideBySide(detector.result, detector.workings, detector.inputs).samples,
            strict=True,
        )
        if view.outcome.sample.role is Role.SAMPLE
    ]
    if not (settings.form and subjects):
        return {}, None
    try:
        form = Form(settings.form, settings.catalogue)
    except InputError as problem:
        return {}, problem
    taken: set[str] = set()
    return {_free_name(each, taken): form.filled(each, wording) for each in subjects}, None


def _free_name(subject: Subject, taken: set[str]) -> str:
    stem = file_safe(subject.view.outcome.sample.name) or "sample"
    if len(subject.report.detectors) > 1:
        stem += f"_{file_safe(subject.detector.result.detector)}"
    name, number = stem, 1
    # Windows compares names in capitals. No file-safe name has brackets of its own.
    while name.upper() in taken:
        number += 1
        name = f"{stem}({number})"
    taken.add(name.upper())
    return f"form-{name}.xlsx"
