"""`service`: `watch` as a Windows service."""

import os
import sys
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, Config, Folders, Out, settings_from, speak_as_in
from ethanol_is.cli.output import say
from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.settings.model import Settings
    from ethanol_is.watching.watcher import Watcher

service = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Run `watch` as a Windows service."
)


@service.command()
def install(folders: Folders = None, config: Config = DEFAULT_CONFIG, out: Out = None) -> None:
    """Register the service, to start with Windows. Do it again to change its arguments."""
    from ethanol_is.pipeline import check_folders

    speak_as_in(config)
    windows = _windows()
    settings = settings_from(config, folders, out)
    check_folders(settings)
    windows.refuse_mapped_drives([config, *_places(settings)])
    # A service starts in a folder of Windows's own.
    arguments = [*map(os.path.abspath, folders or ()), "--config", os.path.abspath(config)]
    windows.install(
        ["service", "run", *arguments, *(["--out", os.path.abspath(out)] if out else [])]
    )
    say(Message("The service is installed. Start it now with `ethanol-is service start`."))


@service.command()
def start(config: Config = DEFAULT_CONFIG) -> None:
    """Start the service. The settings given here only choose the language."""
    speak_as_in(config)
    _windows().start()
    say(Message("The service is running."))


@service.command()
def stop(config: Config = DEFAULT_CONFIG) -> None:
    """Stop the service, until it is started or Windows restarts."""
    speak_as_in(config)
    _windows().stop()
    say(Message("The service is stopped."))


@service.command()
def remove(config: Config = DEFAULT_CONFIG) -> None:
    """Stop the service and remove it. The reports and the ledger stay."""
    speak_as_in(config)
    _windows().remove()
    say(Message("The service is removed. The reports and the ledger stay."))


@service.command(hidden=True)
def run(folders: Folders = None, config: Config = DEFAULT_CONFIG, out: Out = None) -> None:
    """What Windows itself runs."""

    def make_watcher() -> "Watcher":
        from ethanol_is.watching.watcher import Watcher

        return Watcher(config, folders or (), out)

    _windows().host(make_watcher)


def _places(settings: "Settings") -> list[Path]:
    optional = settings.sample_sheet, settings.templates, settings.form
    return [*settings.data, settings.out_folder, *settings.include, *filter(None, optional)]


def _windows() -> ModuleType:
    if sys.platform != "win32":
        raise InputError(
            Message(
                "Services of this kind exist only on Windows. Here, let systemd run "
                "`ethanol-is watch`: the manual has a unit file for it."
            )
        )
    from ethanol_is.intake import windows_service

    return windows_service
