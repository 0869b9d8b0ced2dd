"""Reads the settings file. A mistake is refused with its key, its cause and its fix."""

import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from ethanol_is.settings.fields import SettingError
from ethanol_is.settings.model import Settings
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.text import decode, read_bytes

DEFAULT_FILE = Path("ethanol-is.toml")
_INCLUDABLE = ("certificate", "compound", "precision", "product")


def load_settings(
    file: Path = DEFAULT_FILE, data: Sequence[Path] = (), out: Path | None = None
) -> Settings:
    """`data` and `out` come from the command line, and override the file."""
    if not file.exists():
        raise InputError(
            Message(
                "There is no settings file here. Write one with `ethanol-is init`, "
                "or name yours with --config."
            ),
            file,
        )
    table = _read_toml(file)
    for included in _validate({"include": table.get("include", [])}, file).include:
        _merge(table, included)
    if data:
        table["data"] = [os.path.abspath(folder) for folder in data]
    if out:
        table["out"] = os.path.abspath(out)
    return _validate(table, file)


def _merge(table: dict[str, Any], file: Path) -> None:
    for key, entries in _read_toml(file).items():
        own = table.get(key, [])
        if key not in _INCLUDABLE or not isinstance(entries, list):
            raise InputError(
                Message(
                    "An included file may hold only these lists: {allowed}. Move “{key}” out.",
                    allowed=[f"[[{name}]]" for name in _INCLUDABLE],
                    key=key,
                ),
                file,
            )
        table[key] = [*(own if isinstance(own, list) else [own]), *entries]


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        text = decode(read_bytes(file))
    except InputError as error:
        raise InputError(error.message, file) from error
    # Text pasted from a document brings no-break spaces, which look like any other.
    lines = text.replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a").splitlines()
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        line = lines[number - 1].strip()
        raise InputError(
            Message(
                "Line {number} cannot be read: {line}\n{advice}",
                number=number,
                line=line,
                advice=_syntax_advice(line, str(error)),
            ),
            file,
        ) from error


def _syntax_advice(line: str, cause: str) -> Message:
    if re.search("overwrite|twice", cause):
        return Message("This key or table is given twice. Keep one.")
    if re.search(r'"[^"]*\\', line):
        return Message("Put a Windows path in single quotes: 'C:\\Chem32\\1\\DATA'.")
    if re.search("[«»“”„‘’]", line):
        return Message('Use straight quotes: "text".')
    if re.search(r"=\s*\d+,\d", line):
        return Message("Write a number with a decimal point: 40.0.")
    if re.search(r"=\s*\d+[./]\d+[./]\d", line):
        return Message("Write the date as year-month-day, such as 2024-03-05.")
    return Message(
        "A line is `key = value`. Text goes in quotes, and so does a key with spaces or "
        'Russian letters: "isoamyl alcohol" = "4.00 mg/L".'
    )


def _validate(table: dict[str, Any], file: Path) -> Settings:
    try:
        return Settings.model_validate(table, context={"folder": file.absolute().parent})
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the better clue.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        cause = first.get("ctx", {}).get("error")
        key = (*first["loc"], *(cause.key if isinstance(cause, SettingError) else ()))
        advice = cause.message if isinstance(cause, SettingError) else _advice(first)
        raise InputError(
            Message("Setting {key}: {advice}", key=_key_text(key), advice=advice), file
        ) from error


def _key_text(key: Iterable[str | int]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def _advice(error: Mapping[str, Any]) -> Message:
    kind, limits = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return _unknown_key_advice(error["loc"])
    if kind == "missing":
        return Message("This key is required. Add it.")
    if kind in ("literal_error", "enum"):
        choices = re.findall(r"'(.*?)'", limits["expected"])
        return Message("Choose one of: {choices}.", choices=[f'"{each}"' for each in choices])
    if kind.startswith(("greater_than", "less_than")):
        (bound,) = limits
        sign = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}[bound]
        return Message("The value must be {sign} {limit}.", sign=sign, limit=limits[bound])
    if kind.startswith(("int", "float", "finite")):
        return Message("Write a number here; a count must be whole.")
    if kind.startswith("bool"):
        return Message("Write true or false.")
    if kind.startswith(("string", "path")):
        return Message("Write text here, in quotes.")
    return Message("This value has the wrong form. Compare it with config.example.toml.")


def _unknown_key_advice(location: Sequence[str | int]) -> Message:
    *parents, key = (part for part in location if isinstance(part, str))
    section: type[BaseModel] = Settings
    for parent in parents:
        section = next(_sections_in(section.model_fields[parent].annotation))
    if parents and key in Settings.model_fields:
        return Message("This key belongs at the top of the file, above the first [table].")
    if nearest := get_close_matches(key.lower(), section.model_fields, n=1):
        return Message("There is no such key. Did you mean “{nearest}”?", nearest=nearest[0])
    return Message("There is no such key. These are: {known}.", known=list(section.model_fields))


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _sections_in(inner)
