"""The commands, and what becomes of bad input."""

import sys
from typing import Annotated

import typer

from ethanol_is.cli.backup import backup
from ethanol_is.cli.calc import calc
from ethanol_is.cli.code_page import spell_out_missing_signs
from ethanol_is.cli.doctor import doctor
from ethanol_is.cli.export import export
from ethanol_is.cli.history import history
from ethanol_is.cli.init import init
from ethanol_is.cli.inspect import inspect
from ethanol_is.cli.mixture import mixture
from ethanol_is.cli.output import warn
from ethanol_is.cli.reprocess import demo, reprocess
from ethanol_is.cli.service import service
from ethanol_is.cli.validate import validate
from ethanol_is.cli.watch import status, watch
from ethanol_is.version import __version__
from gc_exports.errors import InputError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command()(demo)
app.command()(init)
app.command()(reprocess)
app.command()(watch)
app.add_typer(service, name="service")
app.command()(status)
app.command()(doctor)
app.command()(inspect)
app.command()(export)
app.command()(history)
app.command()(backup)
app.command()(validate)
app.command()(calc)
app.command()(mixture)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ethanol-is {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Spirits reports from gas chromatograph exports, with ethanol as the internal standard."""


def run() -> None:
    spell_out_missing_signs()
    # On Windows, Typer would also expand the %, $ and [ ] that a folder's name may hold.
    has_wildcard = any("*" in each or "?" in each for each in sys.argv[1:])
    try:
        app(prog_name="ethanol-is", windows_expand_args=has_wildcard)
    except InputError as problem:
        warn(problem)
        sys.exit(2)
