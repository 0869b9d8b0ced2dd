"""The options that several commands share, and the settings that they lead to."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ethanol_is.cli.output import speak
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.text import decode, read_bytes

if TYPE_CHECKING:
    from ethanol_is.settings.model import Settings

DEFAULT_CONFIG = Path("ethanol-is.toml")

Config = Annotated[Path, typer.Option("--config", metavar="FILE", help="The settings file.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="The reports' folder, instead of the setting `out`."),
]
Folders = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[FOLDER]...", help="Data folders, instead of the setting `data`."),
]
FirstDay = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="The first day, as 2024-03-05.")
]
LastDay = Annotated[
    str | None, typer.Option("--to", metavar="DATE", help="The last day, itself included.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]


def settings_from(
    config: Path, folders: Sequence[Path] | None = None, out: Path | None = None
) -> "Settings":
    """From here on, the command speaks the lab's language."""
    from ethanol_is.config import load_settings
    from ethanol_is.reports.translation import wording_of

    speak_as_in(config)
    settings = load_settings(config, folders or (), out)
    speak(wording_of(settings))
    return settings


def speak_as_in(config: Path) -> None:
    """A mistake in the settings is told in their language too."""
    with suppress(InputError):
        if re.search(r"""^\s*language\s*=\s*["']ru["']""", decode(read_bytes(config)), re.M):
            speak("ru")


def period(*typed: str | None) -> tuple[date | None, date | None]:
    from gc_exports.tolerant import parse_moment

    moments = map(parse_moment, typed)
    first, last = (each.date() if isinstance(each, datetime) else each for each in moments)
    if first and last and first > last:
        raise InputError(Message("--from is later than --to. Swap them."))
    return first, last
