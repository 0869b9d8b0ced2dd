"""`validate`: the validation dossier, from the ledger or from a table."""

from contextlib import suppress
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ethanol_is.analysis.validation.entries import Material, SeriesKind
from ethanol_is.cli.options import (
    DEFAULT_CONFIG,
    AsJson,
    Config,
    FirstDay,
    LastDay,
    Out,
    period,
    settings_from,
)
from ethanol_is.cli.output import print_json, say, speak, warn
from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.analysis.validation.study import Validation
    from ethanol_is.settings.model import Settings

_FOLDER = "validation"


class Language(StrEnum):
    ENGLISH = "en"
    RUSSIAN = "ru"


def validate(
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Instead of the ledger, a CSV or Excel table: compound, level, series, value, "
            "and optionally assigned, u_ref_pct.",
        ),
    ] = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    instrument: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this instrument.")
    ] = None,
    series: Annotated[
        SeriesKind | None, typer.Option(help="What makes one series. [default: batch]")
    ] = None,
    remove_outliers: Annotated[
        bool, typer.Option("--remove-outliers", help="Leave out series past the 1 % point.")
    ] = False,
    language: Annotated[
        Language | None, typer.Option(help="Instead of the setting `language`.")
    ] = None,
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Validate the method on the lab's own results, and write the dossier."""
    from ethanol_is.analysis.validation.study import validate as study
    from ethanol_is.analysis.validation.table import table_material
    from ethanol_is.reports.translation import wording_of
    from ethanol_is.reports.validation.as_json import validation_json
    from ethanol_is.settings.model import Settings

    has_settings = not table or config != DEFAULT_CONFIG or config.exists()
    own = settings_from(config, out=out) if has_settings else Settings(out=out)
    settings = own.model_copy(update={"language": language.value}) if language else own
    speak(wording_of(settings))
    if table and (first_day or last_day or instrument or series):
        raise InputError(
            Message("--from, --to, --instrument and --series apply to the ledger, not to --table.")
        )
    if table:
        material = table_material(table, settings.catalogue)
    else:
        material = _archive(settings, series, instrument, *period(first_day, last_day))
    validation = study(material, settings, remove_outliers)

    if as_json and not settings.out:
        print_json(validation_json(validation))
        return
    page = _save(validation, settings, (settings.out or Path.cwd()) / _FOLDER)
    if not table:
        _link_from_journal(own)
    if as_json:
        print_json(validation_json(validation))
    else:
        _sum_up(validation)
        say(Message("The validation dossier is in {page}", page=str(page)))


def validate_archive(settings: "Settings") -> None:
    """As `validate` with no options, and more briefly."""
    from ethanol_is.analysis.validation.study import validate as study

    validation = study(_archive(settings), settings, remove_outliers=False)
    page = _save(validation, settings, settings.out_folder / _FOLDER)
    _link_from_journal(settings)
    say(Message("The validation dossier is in {page}", page=str(page)))


def _archive(
    settings: "Settings",
    series: SeriesKind | None = None,
    instrument: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> Material:
    from ethanol_is.analysis.validation.archive import archive_material
    from ethanol_is.ledger import database
    from ethanol_is.ledger.results import current_injections

    with database.reading(settings.ledger_file) as ledger:
        database.verify(ledger, settings.ledger_file)
        results = current_injections(ledger, first_day, last_day)
        return archive_material(results, series or SeriesKind.BATCH, instrument)


def _save(validation: "Validation", settings: "Settings", folder: Path) -> Path:
    """Returns the page's path."""
    from ethanol_is.reports.validation.files import PAGE, dossier_files
    from ethanol_is.saving import saved_aside

    # A profile in force must not change behind the lab's back, and every report with it.
    profile_name = "precision.toml"
    if (folder / profile_name).resolve() in {path.resolve() for path in settings.include}:
        profile_name = "precision.new.toml"
    files, problem = dossier_files(validation, settings, profile_name)
    if problem:
        warn(problem)
    for name, content in files.items():
        with saved_aside(folder / name) as aside:
            aside.write_bytes(content)
    return folder / PAGE


def _link_from_journal(settings: "Settings") -> None:
    """Only while nothing else writes: a watcher's next journal has the link anyway."""
    from ethanol_is import pipeline
    from ethanol_is.ledger import database

    def give_up() -> None:
        raise TimeoutError

    with suppress(OSError, InputError):
        if f'"{_FOLDER}/'.encode() not in (settings.out_folder / "index.html").read_bytes():
            with database.writing(settings.ledger_file, give_up) as ledger:
                pipeline.write_journal(ledger, settings, ())


def _sum_up(validation: "Validation") -> None:
    from ethanol_is.reports.batch.view import EXAMPLE_BANNER
    from ethanol_is.reports.validation.cautions import cautions, has_example_certificate
    from ethanol_is.reports.validation.conclusion import findings, on_detectors, ranking

    if has_example_certificate(validation):
        say(EXAMPLE_BANNER)
    for study in validation.studies:
        if study.name:
            say(study.name)
        for line in (*ranking(study), *findings(study)):
            say(Message("  {line}", line=line))
        for line in cautions(study, validation):
            say(Message("  ! {line}", line=line))
    for comparison in validation.detector_comparisons:
        for line in on_detectors(comparison):
            say(line)
    for line in validation.material.notes:
        say(line)
