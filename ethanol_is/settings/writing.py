"""Writes settings as TOML that a person can go on editing."""

import os
import re
from collections.abc import Mapping
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Any

from gc_exports.errors import InputError
from gc_exports.messages import Message


def toml_value(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case int() | float() | date():
            return str(value)
        case list() | tuple():
            return f"[{', '.join(map(toml_value, value))}]"
    text = str(value)
    if "\\" in text and "'" not in text and text.isprintable():
        return f"'{text}'"  # a Windows path keeps its backslashes single
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in text) + '"'


def toml_table(heading: str, values: Mapping[str, Any]) -> str:
    lines = (
        f"{key if re.fullmatch('[a-z0-9_]+', key) else toml_value(key)} = {toml_value(value)}\n"
        for key, value in values.items()
        if value is not None
    )
    return f"{heading}\n{''.join(lines)}"


def certificate_toml(head: Mapping[str, Any], solutions: Mapping[str, Mapping[str, Any]]) -> str:
    tables = (
        toml_table(f"[certificate.solutions.{toml_value(name)}]", values)
        for name, values in solutions.items()
    )
    return "\n".join([toml_table("[[certificate]]", head), *tables])


def settings_toml(
    language: str, data: list[Path], out: Path, lab_name: str, certificate: str | None
) -> str:
    """The commented example with these values; a certificate takes the example one's place."""
    example = files("ethanol_is") / "data" / f"settings.{language}.toml"
    values = {"data": data, "out": out, "name": lab_name}
    # The example's certificate comes last, after a paragraph that calls it an example.
    before, _, own = example.read_text(encoding="utf-8").partition("\n[[certificate]]\n")
    settings, _, caution = before.rpartition("\n\n")
    settings = re.sub(
        r"(?m)^(data|out|name) = .*",
        lambda line: f"{line[1]} = {toml_value(values[line[1]])}",
        settings,
    )
    return f"{settings}\n\n" + (certificate or f"{caution}\n[[certificate]]\n{own}")


def refuse_existing(file: Path) -> None:
    if os.path.lexists(file):
        message = Message("This file exists and is left as it is. Edit it, or choose another name.")
        raise InputError(message, file)


def write_new(file: Path, text: str) -> None:
    refuse_existing(file)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        message = Message(
            "The file cannot be written ({reason}). Choose a folder that you may write to.",
            reason=error.strerror or type(error).__name__,
        )
        raise InputError(message, file) from error
