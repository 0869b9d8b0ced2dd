"""The certificates, the reports' folder, the ledger, the form and the templates."""

import os
import shutil
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from jinja2 import Environment, TemplateSyntaxError

from ethanol_is.analysis.calibration_checks import check_certificate
from ethanol_is.analysis.flag_guide import GUIDE
from ethanol_is.doctor.diagnosis import Diagnosis, Level, to_change
from ethanol_is.ledger import database
from ethanol_is.reports.batch.forms import Form
from ethanol_is.reports.batch.inputs import certificate_name
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.text import read_bytes

_NOTICE = timedelta(days=30)
_LEAST_FREE_MB = 100


def check_certificates(settings: Settings, today: date) -> Iterator[Diagnosis]:
    certificate = settings.certificate_on(today)
    if certificate is None:
        message = Message(
            "No certificate is in force today, {day}. Add a [[certificate]] with your standards' "
            "values, or check its valid_from and this computer's clock.",
            day=today,
        )
        yield Diagnosis(Level.CHANGE, message)
        return
    name, end = certificate_name(certificate), certificate.valid_until
    faults = list(check_certificate(certificate, today, settings))
    for flag, detail in faults:
        title, advice = GUIDE[flag]
        advice = Message("{first} {second}", first=detail, second=advice) if detail else advice
        message = Message("{name}: {title}. {advice}", name=name, title=title, advice=advice)
        yield Diagnosis(Level.CHANGE, message)
    if faults:
        return
    if end is None:
        message = Message("{name} has no valid_until, so its expiry is not watched.", name=name)
        yield Diagnosis(Level.NOTE, message)
    elif end - today <= _NOTICE and settings.certificate_on(end + timedelta(1)) is certificate:
        message = Message("{name} expires on {day}. Order the next lot.", name=name, day=end)
        yield Diagnosis(Level.NOTE, message)
    else:
        yield Diagnosis(Level.FINE, Message("{name} is valid until {day}.", name=name, day=end))


def check_reports_folder(settings: Settings) -> Iterator[Diagnosis]:
    out = settings.out_folder
    yield _unwritable(out) or Diagnosis(Level.FINE, Message("The reports go here."), out)


def check_ledger(settings: Settings) -> Iterator[Diagnosis]:
    path = settings.ledger_file
    if path.parent != settings.out_folder and (fault := _unwritable(path.parent)):
        yield fault
        return
    try:
        database.refuse_share(path)
        if not os.path.exists(path):
            yield Diagnosis(Level.FINE, Message("The first pass will start the ledger here."), path)
            return
        with database.reading(path) as ledger:
            database.verify(ledger, path)
    except InputError as problem:
        yield to_change(problem)
        return
    if os.access(path, os.W_OK):
        yield Diagnosis(Level.FINE, Message("The ledger is sound."), path)
    else:
        message = Message("The ledger is read-only. Allow writing in the file's properties.")
        yield Diagnosis(Level.CHANGE, message, path)


def _unwritable(folder: Path) -> Diagnosis | None:
    """Of a folder that is still to be made, the nearest one that exists decides."""
    there = next((each for each in (folder, *folder.parents) if os.path.exists(each)), None)
    if there is None or not there.is_dir():
        message = Message("The folder cannot be made: its drive is missing, or a file is there.")
    elif not os.access(there, os.W_OK | os.X_OK):
        message = Message("You may not write here. Get the right to, or choose another folder.")
    elif (free_mb := shutil.disk_usage(there).free // 2**20) < _LEAST_FREE_MB:
        message = Message("Only {count} MB are free on this disk. Make room.", count=free_mb)
    else:
        return None
    return Diagnosis(Level.CHANGE, message, folder)


def check_form(settings: Settings) -> Iterator[Diagnosis]:
    if not (path := settings.form):
        return
    try:
        form = Form(path, settings.catalogue)
    except InputError as problem:
        yield to_change(problem)
        return
    if form.has("verdict"):
        yield Diagnosis(Level.FINE, Message("The form can be filled."), path)
    else:
        message = Message(
            "The form can be filled, but it would not show that a batch has failed. Add {name}.",
            name="{{ verdict }}",
        )
        yield Diagnosis(Level.NOTE, message, path)


def check_templates(settings: Settings) -> Iterator[Diagnosis]:
    """Their syntax alone. What they do with a batch shows with the newest runs."""
    if not (folder := settings.templates):
        return
    paths = [*folder.glob("*.html"), *folder.glob("*.css")] if os.path.isdir(folder) else []
    faults = list(filter(None, map(_template_fault, sorted(paths))))
    if not paths:
        message = Message("There is no folder with templates here. Correct `templates`.")
        faults.append(Diagnosis(Level.CHANGE, message, folder))
    yield from faults or [Diagnosis(Level.FINE, Message("The templates can be read."), folder)]


def _template_fault(path: Path) -> Diagnosis | None:
    try:
        Environment().parse(read_bytes(path).decode("utf-8"))
    except InputError as problem:
        return to_change(problem)
    except UnicodeDecodeError:
        return Diagnosis(Level.CHANGE, Message("Save the template in the encoding UTF-8."), path)
    except TemplateSyntaxError as error:
        message = Message(
            "The template has a mistake in line {line} ({cause}). Mend it, or remove it.",
            line=error.lineno,
            cause=error.message,
        )
        return Diagnosis(Level.CHANGE, message, path)
    return None
