"""TOML files that people type: reading them and checking them."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from ethanol_is.settings.advice import syntax_advice, value_advice
from ethanol_is.settings.fields import Section, SettingError
from gc_exports.errors import InputError, naming
from gc_exports.messages import Message
from gc_exports.tolerant.text import decode, read_bytes

Model = TypeVar("Model", bound=Section)
# For an entry of a list that came from another file: that file, and the entry's place in it.
Origins = dict[tuple[str | int, ...], tuple[Path, int]]


def read_toml(file: Path) -> dict[str, Any]:
    with naming(file):
        lines = re.split(r"\r*\n|\r", decode(read_bytes(file)))
    text = "\n".join(map(_with_plain_spaces, lines))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        number = int(place[1]) if place else text.rstrip().count("\n") + 1
        line = lines[number - 1].strip()
        message = Message(
            "Line {number} cannot be read: {line}\n{advice}",
            number=number,
            line=line[:200],
            advice=syntax_advice(line, str(error)),
        )
        raise InputError(message, file) from error


def _with_plain_spaces(line: str) -> str:
    """Pasted text brings no-break spaces. In quotes they stay: a folder's name may hold one."""
    quoted_or_space = r"""("(?:\\.|[^"\\])*"|'[^']*')|[\u00a0\u2009\u202f\u200b\ufeff]"""
    return re.sub(quoted_or_space, lambda found: found[1] or " ", line)


def check(model: type[Model], table: dict[str, Any], folder: Path | None = None) -> Model:
    """Raises SettingError for the first mistake. Relative paths start at `folder`."""
    try:
        return model.model_validate(table, context={"folder": folder or ""})
    except ValidationError as error:
        key, advice = value_advice(model, error)
        raise SettingError(advice, *key) from error


def validate(
    model: type[Model], table: dict[str, Any], file: Path, origins: Origins | None = None
) -> Model:
    try:
        return check(model, table, file.absolute().parent)
    except SettingError as error:
        key = error.key
        if origin := (origins or {}).get(key[:2]):
            file, index = origin
            key = (key[0], index, *key[2:])
        message = Message("Setting {key}: {advice}", key=_key_text(key), advice=error.message)
        raise InputError(message, file) from error


def _key_text(key: Iterable[str | int]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")
