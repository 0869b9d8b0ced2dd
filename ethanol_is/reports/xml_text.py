"""Any text as a workbook's XML can hold it."""

import re

# What XML forbids or alters is written as _xHHHH_, and so is the start of what only looks like it.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST = 32_000


def coded(text: str) -> str:
    return _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST])
