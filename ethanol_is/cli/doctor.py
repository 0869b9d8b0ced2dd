"""`doctor`: whether the settings, the folders and the exports will work."""

import shutil
import sys
from datetime import date
from textwrap import fill
from typing import TYPE_CHECKING

import typer

from ethanol_is.cli.options import DEFAULT_CONFIG, Config, Folders, Out, settings_from
from ethanol_is.cli.output import say, wording
from gc_exports.messages import Message

if TYPE_CHECKING:
    from ethanol_is.doctor.diagnosis import Diagnosis

_LABELS = (Message("ok"), Message("note"), Message("CHANGE"))


def doctor(folders: Folders = None, config: Config = DEFAULT_CONFIG, out: Out = None) -> None:
    """Check the settings, the folders and the newest runs, and say what to change."""
    from ethanol_is.doctor.diagnosis import Diagnosis, Level
    from ethanol_is.doctor.examination import examine

    settings = settings_from(config, folders, out)
    valid = Diagnosis(Level.FINE, Message("The settings are valid."), config.absolute())
    to_change = 0
    for title, found in [(Message("Settings"), [valid]), *examine(settings, date.today())]:
        if diagnoses := sorted(found, key=lambda each: -each.level):
            say(title)
            say("\n".join(map(_paragraph, diagnoses)) + "\n")
            to_change += sum(each.level is Level.CHANGE for each in diagnoses)
    if to_change:
        say(Message("Things to change: {count}. They are marked above.", count=to_change))
        raise typer.Exit(1)
    say(Message("Nothing needs changing."))


def _paragraph(diagnosis: "Diagnosis") -> str:
    labels = [wording().say(each) for each in _LABELS]
    lead = f"  {labels[diagnosis.level]:{max(map(len, labels))}}  "
    margin, text = " " * len(lead), wording().say(diagnosis.message)
    # Only a console is wrapped to, so that a saved copy can be searched.
    width = shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else sys.maxsize
    text = fill(
        text,
        width,
        initial_indent=lead,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return f"{text}\n{margin}{diagnosis.path}" if diagnosis.path else text
