"""`history`: every value ever reported for a sample."""

from typing import Annotated

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, AsJson, Config, Out, settings_from
from ethanol_is.cli.output import print_json, say, wording
from gc_exports.errors import InputError


def history(
    sample: Annotated[str, typer.Argument(metavar="SAMPLE", help="The sample's name.")],
    config: Config = DEFAULT_CONFIG,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Show every value ever reported for a sample, and why it changed."""
    from ethanol_is.cli.history_text import change_json, history_lines
    from ethanol_is.cli.names import names_meant, not_found
    from ethanol_is.ledger import database, results

    settings = settings_from(config, out=out)
    with database.reading(settings.ledger_file) as ledger:
        database.verify(ledger, settings.ledger_file)
        known = results.reported_samples(ledger)
        changes = results.history_of(ledger, names_meant(sample, known, settings))
    if not changes:
        raise InputError(not_found(sample, known))
    if as_json:
        print_json(list(map(change_json, changes)))
    else:
        say("\n".join(history_lines(changes, wording())))
