"""`export`: the current results of all batches as one flat table."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.cli.options import (
    DEFAULT_CONFIG,
    Config,
    FirstDay,
    LastDay,
    Out,
    period,
    settings_from,
)
from ethanol_is.cli.output import say, warn
from ethanol_is.cli.targets import check_target
from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.settings.model import Settings


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE.csv|FILE.xlsx", help="The table to save.")],
    first_day: FirstDay = None,
    last_day: LastDay = None,
    instrument: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this instrument. Repeatable.")
    ] = None,
    sample: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this sample; * and ? are wildcards. Repeatable."),
    ] = None,
    role: Annotated[
        list[str] | None,
        typer.Option(
            "--role", metavar="ROLE", help="sample, control, calibrant or blank. Repeatable."
        ),
    ] = None,
    russian_excel: Annotated[
        bool, typer.Option("--russian-excel", help="CSV with semicolons and decimal commas.")
    ] = False,
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
) -> None:
    """Save the current results of all batches as one table."""
    from ethanol_is.ledger import database, results
    from ethanol_is.reports.flat_table import save_csv, save_xlsx
    from ethanol_is.saving import saved_aside

    settings = settings_from(config, out=out)
    kind = file.suffix.lower()
    if kind not in (".csv", ".xlsx"):
        raise InputError(Message("End the file's name with .csv or .xlsx."), file)
    check_target(file, config, settings)
    days, roles = period(first_day, last_day), _roles(role or ())
    with database.reading(settings.ledger_file) as ledger:
        database.verify(ledger, settings.ledger_file)
        rows: Iterable[ResultRow] = results.current_results(ledger, *days)
        if instrument:
            known = results.reported_instruments(ledger)
            rows = _only(rows, "instrument", _names(instrument, known, settings))
        if sample:
            rows = _only(rows, "sample", _names(sample, results.reported_samples(ledger), settings))
        if roles:
            rows = _only(rows, "role", roles)
        with saved_aside(file) as aside:
            count = (
                save_csv(rows, aside, russian_excel) if kind == ".csv" else save_xlsx(rows, aside)
            )
    say(Message("Rows saved: {count}, in {path}", count=count, path=str(file)))


def _only(rows: Iterable[ResultRow], column: str, wanted: set[str]) -> Iterator[ResultRow]:
    return (row for row in rows if getattr(row, column) in wanted)


def _roles(typed: Sequence[str]) -> set[str]:
    from ethanol_is.settings.sections import Role

    known = [role.value for role in Role]
    for each in typed:
        if each.lower() not in known:
            message = Message("“{name}” is no role. Choose from: {known}.", name=each, known=known)
            raise InputError(message)
    return {each.lower() for each in typed}


def _names(patterns: Sequence[str], known: Sequence[str], settings: "Settings") -> set[str]:
    from ethanol_is.analysis.roles import matches
    from ethanol_is.cli.names import names_meant, not_found

    names: set[str] = set()
    for typed in patterns:
        if {"*", "?"} & set(typed) and typed not in known:
            found = [name for name in known if matches(name, typed)]
        else:
            found = names_meant(typed, known, settings)
        if not found:
            warn(not_found(typed, known))
        names.update(found)
    return names
