"""What the commands print, in the lab's language."""

import json
import sys
from typing import Any

from ethanol_is.reports.translation import wording_for
from gc_exports.errors import InputError
from gc_exports.messages import Message, Wording

_wording = Wording()


def speak(language: str | Wording) -> None:
    global _wording
    _wording = wording_for(language) if isinstance(language, str) else language


def wording() -> Wording:
    return _wording


def say(message: Message | str = "") -> None:
    print(_wording.format_field(message))


def warn(problem: Message | InputError) -> None:
    """To standard error, which leaves standard output to JSON."""
    if isinstance(problem, InputError):
        where = f"{problem.path}: " if problem.path else ""
        print(where + _wording.say(problem.message), file=sys.stderr)
    else:
        print(_wording.say(problem), file=sys.stderr)


def print_json(data: Any) -> None:
    """In ASCII, which every console and pipe passes on unharmed."""
    print(json.dumps(data, indent=2, allow_nan=False))
