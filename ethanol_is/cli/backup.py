"""`backup`: a copy of the ledger."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, Config, Out, settings_from
from ethanol_is.cli.output import say
from ethanol_is.cli.targets import check_target
from gc_exports.errors import InputError
from gc_exports.messages import Message


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where the copy goes.")],
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
) -> None:
    """Save a checked copy of the ledger, also while the watcher runs."""
    from ethanol_is.ledger import database

    settings = settings_from(config, out=out)
    check_target(file, config, settings)
    if any(os.path.exists(each) for each in [Path(f"{file}.lock"), *database.side_files(file)]):
        message = Message("A ledger or another database is in use under this name. Choose another.")
        raise InputError(message, file)
    database.back_up(settings.ledger_file, file)
    say(Message("The ledger is copied to {path}, and the copy is checked.", path=str(file)))
