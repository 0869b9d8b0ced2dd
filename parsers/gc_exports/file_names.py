"""What can be told from a file's name alone, without opening it."""

import re
from collections.abc import Iterable

_VENDOR_NAME = re.compile(r"report\d\d\.xls|report00\.csv|report\.txt|result\.xml", re.IGNORECASE)
_NEVER_EXPORTS = re.compile(
    r"\.("
    r"ch|uv|ms|reg|log|mac|mth|b|s|ini|acaml|macaml|chrx|gcd|qgd|lcd"  # data systems' own files
    r"|exe|dll|bat|cmd|msi|lnk|py|db|sqlite3(-\w+)?|toml|json|html?|css|js|md"
    r"|bmp|emf|wmf|gif|jpe?g|png|svg|tiff?|ico|avi|mp[34]"
    r"|docx?|pptx?|zip|rar|7z|gz|iso"
    r")$",
    re.IGNORECASE,
)


def may_be_export(name: str) -> bool:
    """False only for what cannot be an export. An unknown or missing extension passes."""
    return not (is_lock_file(name) or _NEVER_EXPORTS.search(name))


def is_lock_file(name: str) -> bool:
    """What Excel, LibreOffice and macOS leave beside a file."""
    return name.startswith(("~$", ".~lock.", "._"))


def has_vendor_name(name: str) -> bool:
    """A file of this name is an export, and is reported if it cannot be read."""
    return bool(_VENDOR_NAME.fullmatch(name))


def companions(name: str, siblings: Iterable[str]) -> list[str]:
    """The files read together with this one: REPORT01.CSV and so on, for Report00.CSV."""
    return [table for _, table in sorted(csv_tables(name, siblings).items())]


def csv_tables(header_name: str, siblings: Iterable[str]) -> dict[int, str]:
    """By signal number. The tables of `Report00 (2).CSV` are `REPORT01 (2).CSV` and so on."""
    before, found, after = header_name.lower().partition("report00")
    if not found or not after.endswith(".csv"):
        return {}
    table = re.compile(rf"{re.escape(before)}report(?!00)(\d\d){re.escape(after)}")
    return {
        int(hit[1]): name for name in sorted(siblings) if (hit := table.fullmatch(name.lower()))
    }


def trace_files(siblings: Iterable[str]) -> list[str]:
    return sorted(name for name in siblings if name.lower().endswith(".ch"))
