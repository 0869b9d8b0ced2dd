"""Reads the settings file. A mistake is refused with its key, its cause and its fix."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ethanol_is.settings.model import Settings
from ethanol_is.settings.toml_file import Origins, read_toml, validate
from gc_exports.errors import InputError
from gc_exports.messages import Message

DEFAULT_FILE = Path("ethanol-is.toml")
_INCLUDABLE = ("certificate", "compound", "precision", "product")


def load_settings(
    file: Path = DEFAULT_FILE, data: Sequence[Path] = (), out: Path | None = None
) -> Settings:
    """`data` and `out` come from the command line, and override the file."""
    if not os.path.exists(file):
        raise InputError(
            Message(
                "There is no settings file here. Write one with `ethanol-is init`, "
                "or name yours with --config."
            ),
            file,
        )
    table = read_toml(file)
    origins: Origins = {}
    for included in validate(Settings, {"include": table.get("include", [])}, file).include:
        origins |= _merge(table, included)
    if data:
        table["data"] = [os.path.abspath(folder) for folder in data]
    if out:
        table["out"] = os.path.abspath(out)
    return validate(Settings, table, file, origins)


def _merge(table: dict[str, Any], file: Path) -> Origins:
    origins: Origins = {}
    for key, entries in read_toml(file).items():
        if key not in _INCLUDABLE:
            raise InputError(
                Message(
                    "An included file may hold only these lists: {allowed}. Move “{key}” out.",
                    allowed=[f"[[{name}]]" for name in _INCLUDABLE],
                    key=key,
                ),
                file,
            )
        table[key] = merged = _as_list(table.get(key, []))
        for index, entry in enumerate(_as_list(entries)):
            origins[key, len(merged)] = (file, index)
            merged.append(entry)
    return origins


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
