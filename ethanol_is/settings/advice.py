"""What to tell someone who made a mistake in a TOML file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from ethanol_is.settings.fields import DATE_ADVICE, SettingError
from gc_exports.messages import Message

Key = tuple[str | int, ...]

_SYNTAX_ADVICE = {
    r"=\s*\[?\s*[«»“”„‘’]|^[«“„‘]|[»”’]\s*\]?$": Message('Use straight quotes: "text".'),
    r'"[^"]*\\|=\s*\[?\s*(\w:)?\\': Message(
        "Put a Windows path in single quotes: 'C:\\Chem32\\1\\DATA'."
    ),
    r"=\s*\d+([./-])\d+\1\d": DATE_ADVICE,
    r"=\s*\d+,\d+\s*(#|$)": Message("Write a number with a decimal point: 40.0."),
    r"(?i)=\s*(true|false|yes|no)\s*(#|$)": Message("Write true or false, in small letters."),
}


def syntax_advice(line: str, cause: str) -> Message:
    if re.search("overwrite|twice", cause):
        return Message("This key or table is given twice. Keep one.")
    for pattern, advice in _SYNTAX_ADVICE.items():
        if re.search(pattern, line):
            return advice
    return Message(
        "A line is `key = value`. Text goes in quotes, and so does a key with spaces or "
        'Russian letters: "isoamyl alcohol" = "4.00 mg/L".'
    )


def value_advice(model: type[BaseModel], errors: ValidationError) -> tuple[Key, Message]:
    """The key of the first mistake, and its fix."""
    # A misspelt key also shows as a missing one; the misspelling is the better clue.
    error = min(errors.errors(), key=lambda each: each["type"] != "extra_forbidden")
    key, cause = error["loc"], error.get("ctx", {}).get("error")
    if advice := _stray_key_advice(model, key, error["type"] == "extra_forbidden"):
        return key, advice
    if isinstance(cause, SettingError):
        return (*key, *cause.key), cause.message
    return key, _form_advice(error)


def _form_advice(error: Mapping[str, Any]) -> Message:
    kind, limits = error["type"], error.get("ctx", {})
    if kind == "missing":
        return Message("This key is required. Add it.")
    if kind in ("literal_error", "enum"):
        choices = re.findall(r"'(.*?)'", limits["expected"])
        return Message("Choose one of: {choices}.", choices=[f'"{each}"' for each in choices])
    if kind.startswith(("greater_than", "less_than")):
        (bound,) = limits
        sign = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}[bound]
        return Message("The value must be {sign} {limit}.", sign=sign, limit=limits[bound])
    if kind.startswith("int"):
        return Message("Write a whole number here.")
    if kind.startswith(("float", "finite")):
        return Message("Write a number here, such as 40.0.")
    if kind.startswith("bool"):
        return Message("Write true or false, in small letters.")
    if kind.startswith(("string", "path")):
        return Message("Write text here, in quotes.")
    if kind == "too_short":
        return Message("This is empty. Give at least one entry.")
    return Message("This must be a table: its name in square brackets, and its keys below that.")


def _stray_key_advice(model: type[BaseModel], location: Key, unknown: bool) -> Message | None:
    """For a key that its table does not have. It may be misspelt, or stand in the wrong place."""
    *path, key = [part for part in location if isinstance(part, str)] or [""]
    tables = [model]
    for name in path:
        if field := tables[-1].model_fields.get(name):
            tables.extend(_tables_in(field.annotation))
    *outer, table = tables
    if key in table.model_fields:
        return None
    # A key typed at the end of the file falls into whatever table stands last.
    for depth, holder in enumerate(outer):
        field = holder.model_fields.get(key)
        if field and not any(_tables_in(field.annotation)):
            if depth == 0:
                return Message("This key belongs at the top of the file, above the first [table].")
            return Message("This key belongs directly under [[{table}]].", table=path[0])
    return _unknown_key_advice(model, key, list(table.model_fields)) if unknown else None


def _unknown_key_advice(model: type[BaseModel], key: str, known: Sequence[str]) -> Message:
    by_small_letters = {name.lower(): name for name in known}
    owners = [
        name
        for name, field in model.model_fields.items()
        if any(key in table.model_fields for table in _tables_in(field.annotation))
    ]
    if len(owners) == 1:
        return Message("This key belongs in the table “{table}”.", table=owners[0])
    if nearest := get_close_matches(key.lower(), by_small_letters, n=1):
        return Message(
            "There is no such key. Did you mean “{nearest}”?", nearest=by_small_letters[nearest[0]]
        )
    return Message("There is no such key. These are: {known}.", known=known)


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
