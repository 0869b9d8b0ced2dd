"""Where a command may save a file that the user names."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from gc_exports.errors import InputError
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.settings.model import Settings

_REPORT_FILES = ("results.csv", "report.html", "report.xlsx", "index.html")


def check_target(target: Path, config: Path, settings: "Settings") -> None:
    from ethanol_is.ledger.database import side_files

    ledger = settings.ledger_file
    needed = [ledger, *side_files(ledger), Path(f"{ledger}.lock"), config, *settings.include]
    needed += filter(None, [settings.sample_sheet, settings.form])
    among_reports = settings.out is not None and _lies_in(target, settings.out)
    if any(_is_same(target, each) for each in needed):
        message = Message("The program itself uses this file. Choose another name.")
        raise InputError(message, target)
    if among_reports and target.name.lower() in _REPORT_FILES:
        message = Message("Among the reports, this name belongs to a report. Choose another.")
        raise InputError(message, target)
    for folder in settings.data:
        # The reports' folder may lie in a data folder, and is then no part of it.
        is_spared = among_reports and _lies_in(settings.out_folder, folder)
        if _lies_in(target, folder) and not is_spared:
            message = Message("Nothing may be written to a data folder. Save the file elsewhere.")
            raise InputError(message, target)


def _lies_in(path: Path, folder: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return _lies_in(one, other)
