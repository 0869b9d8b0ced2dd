"""`init`: writes a commented settings file, asking its few questions on a terminal."""

import os
import re
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ethanol_is.cli.output import say, speak
from ethanol_is.cli.questions import ask, confirm
from ethanol_is.reports.translation import wording_with
from gc_exports.errors import InputError
from gc_exports.messages import Message


class Language(StrEnum):
    EN = "en"
    RU = "ru"


def init(
    config: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path(
        "ethanol-is.toml"
    ),
    language: Annotated[
        Language | None, typer.Option(help="The language of reports and messages.")
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FOLDER", help="A folder of exports; give it once for each."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where reports go.")] = None,
    asking: Annotated[
        bool | None,
        typer.Option("--ask/--no-ask", help="Ask questions. By default, only on a terminal."),
    ] = None,
) -> None:
    """Write a commented settings file. An existing one is never overwritten."""
    from ethanol_is.settings.compounds import Catalogue
    from ethanol_is.settings.writing import refuse_existing, settings_toml, write_new

    speak(language or Language.EN)
    refuse_existing(config)
    home = Path(os.path.abspath(config)).parent
    lab_name, certificate = "", None
    if asking is None:
        asking = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if asking:
        _require_writable(home)
        language = language or ask("Language / Язык (en, ru)", _language, "en")
        speak(wording_with(Catalogue(), language))
        data = data or _ask_data_folders()
        out = out or _ask_reports_folder(home / "reports", data)
        lab_name = ask(Message("Name of the laboratory"), str)
        certificate = _ask_certificate()
    elif not data:
        data = list(chemstation_folders())
    folders = [_from_home(folder, home) for folder in data]
    reports = _from_home(out or home / "reports", home)
    text = settings_toml(language or Language.EN, folders, reports, lab_name, certificate)
    write_new(config, text)
    say(Message("The settings are in {file}.", file=str(home / config.name)))
    if not folders:
        say(Message("Enter your folders of exports there, under `data`."))
    if not certificate:
        say(
            Message(
                "Its certificate is only an example, and every report will say so. "
                "Enter the values of your own lot at the end of the file."
            )
        )
    say(Message("Then check the set-up with `ethanol-is doctor`."))


def chemstation_folders() -> Iterator[Path]:
    """Each instrument's data folder, where ChemStation's versions put them."""
    drive, public = os.environ.get("SYSTEMDRIVE"), os.environ.get("PUBLIC")
    homes = [Path(drive + os.sep, name) for name in ("Chem32", "HPCHEM")] if drive else []
    if public:
        homes.append(Path(public, "Documents", "ChemStation"))
    for home in homes:
        yield from sorted(filter(os.path.isdir, home.glob("[0-9]*/[Dd][Aa][Tt][Aa]")))


def _require_writable(folder: Path) -> None:
    """Found out now, and not after thirty answers."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".ethanol-is-{os.getpid()}"
        probe.touch()
        probe.unlink()
    except OSError as error:
        message = Message("You may not write to this folder. Choose another with --config.")
        raise InputError(message, folder) from error


def _language(answer: str) -> Language:
    if answer.lower() in ("ru", "rus", "russian", "ру", "рус", "русский"):
        return Language.RU
    if answer.lower() in ("en", "eng", "english"):
        return Language.EN
    raise InputError(Message("Type en or ru."))


def _path(answer: str) -> Path:
    text = answer.strip('"')  # which Explorer's "Copy as path" adds
    if not text or re.search("[\0-\x1f\ud800-\udfff]", text):
        raise InputError(Message("Type or paste the path of a folder."))
    return Path(os.path.abspath(os.path.expanduser(text)))


def _ask_data_folders() -> list[Path]:
    folders = [
        folder
        for folder in chemstation_folders()
        if confirm(Message("Read ChemStation's folder {folder}?", folder=str(folder)), default=True)
    ]
    question = Message("A folder of exports to add (Enter to go on)")
    while folder := ask(question, lambda answer: _path(answer) if answer else None):
        missing = Message("There is no folder {folder} now. Keep it?", folder=str(folder))
        if folder not in folders and (os.path.isdir(folder) or confirm(missing, default=False)):
            folders.append(folder)
    return folders


def _ask_reports_folder(default: Path, data: list[Path]) -> Path:
    def read(answer: str) -> Path:
        folder = _path(answer)
        if any(folder.is_relative_to(os.path.abspath(each)) for each in data):
            raise InputError(Message("Choose a folder outside the folders of exports."))
        return folder

    return ask(Message("Folder for the reports"), read, str(default))


def _ask_certificate() -> str | None:
    from ethanol_is.cli.certificate_form import CertificateForm

    question = Message("Enter the certificate of PB-1, PB-2 and PB-3 now?")
    return CertificateForm().fill() if confirm(question, default=True) else None


def _from_home(path: Path, home: Path) -> Path:
    """What lies beside the settings is named from there, so that both can move together."""
    absolute = _path(os.path.abspath(path))
    return absolute.relative_to(home) if absolute.is_relative_to(home) else absolute
