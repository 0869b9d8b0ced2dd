"""Which reported names a typed one means."""

from collections.abc import Sequence
from difflib import get_close_matches

from ethanol_is.cli.output import warn
from ethanol_is.settings.certificates import solution_key
from ethanol_is.settings.model import Settings
from gc_exports.messages import Message

_MOST_SUGGESTED = 8


def names_meant(typed: str, known: Sequence[str], settings: Settings) -> list[str]:
    """A standard has many spellings. `Gin` and `GIN` may be two samples, so the exact one wins."""
    key = solution_key(typed)
    alike = sorted(name for name in known if name == typed or (key and solution_key(name) == key))
    is_standard = any(certificate.solution(typed) for certificate in settings.certificates)
    if is_standard or typed not in alike:
        return alike
    if others := [name for name in alike if name != typed]:
        warn(Message("These similar names are left out: {names}.", names=_quoted(others)))
    return [typed]


def not_found(typed: str, known: Sequence[str]) -> Message:
    key = solution_key(typed)
    by_key = {solution_key(name): name for name in sorted(known)}
    near = [each for each in by_key if key and key in each]
    near += get_close_matches(key, by_key, _MOST_SUGGESTED)
    if names := [by_key[each] for each in dict.fromkeys(near)][:_MOST_SUGGESTED]:
        return Message(
            "Nothing is reported under “{name}”. Did you mean: {names}?",
            name=typed,
            names=_quoted(names),
        )
    return Message("Nothing is reported under “{name}”. The journal lists all names.", name=typed)


def _quoted(names: Sequence[str]) -> list[Message]:
    return [Message("“{name}”", name=name) for name in names]
