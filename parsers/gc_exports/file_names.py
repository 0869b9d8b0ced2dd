"""What can be told from a file's name alone, without opening it."""

import re
from collections.abc import Iterable

_VENDOR_NAME = re.compile(r"report\d\d\.xls|report00\.csv|report\.txt|result\.xml", re.IGNORECASE)
_CSV_TABLE = re.compile(r"report(?!00)\d\d\.csv", re.IGNORECASE)
_NEVER_EXPORTS = re.compile(
    r"^~\$|^\.~lock\.|^\._|\.("
    r"ch|uv|ms|reg|log|mac|mth|b|s|ini|acaml|macaml|gcd|qgd|lcd"  # data systems' own files
    r"|exe|dll|bat|cmd|msi|lnk|py|db|sqlite3(-\w+)?|toml|json|html?|css|js|md"
    r"|bmp|emf|wmf|gif|jpe?g|png|svg|tiff?|ico|avi|mp[34]"
    r"|docx?|pptx?|zip|rar|7z|gz|iso"
    r")$",
    re.IGNORECASE,
)


def may_be_export(name: str) -> bool:
    """False only for what cannot be an export. An unknown or missing extension passes."""
    return not _NEVER_EXPORTS.search(name)


def has_vendor_name(name: str) -> bool:
    """A file of this name is an export, and is reported if it cannot be read."""
    return bool(_VENDOR_NAME.fullmatch(name))


def companions(name: str, siblings: Iterable[str]) -> list[str]:
    """The other files of the folder that are read together with this one."""
    is_header = name.lower().endswith(".csv") and "report00" in name.lower()
    return csv_tables(siblings) if is_header else []


def csv_tables(siblings: Iterable[str]) -> list[str]:
    return sorted(filter(_CSV_TABLE.fullmatch, siblings), key=str.lower)


def trace_files(siblings: Iterable[str]) -> list[str]:
    return sorted(name for name in siblings if name.lower().endswith(".ch"))
