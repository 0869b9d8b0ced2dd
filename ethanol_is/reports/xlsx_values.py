"""Texts and dates as a workbook's XML holds them."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from html import escape

# What XML forbids or alters is written as _xHHHH_, and so is the start of what only looks like it.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST = 32_000
_DAY_ZERO = datetime(1899, 12, 30)


def coded(text: str) -> str:
    return _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST])


@lru_cache(maxsize=4096)
def escaped(text: str) -> str:
    return escape(coded(text), quote=False)


def inline_text(text: str) -> str:
    """What stands between a cell's other attributes and its `</c>`."""
    return f' t="inlineStr"><is><t xml:space="preserve">{escaped(text)}</t></is>'


def serial_days(moment: datetime) -> float:
    return (moment - _DAY_ZERO) / timedelta(days=1)
