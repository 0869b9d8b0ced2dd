"""Numbers with a decimal point or a decimal comma, grouped or not."""

import math
import re
from collections.abc import Iterable

from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DecimalMark
from gc_exports.tolerant.cells import Cell, cell_text


class AmbiguousNumberError(InputError):
    """`1,234`, where nothing tells a decimal comma from a thousands separator."""


def _spelling(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[ '’]\d{{3}})+|[1-9]\d{{0,2}}(?:[{grouping}]\d{{3}})+(?![eE])"
    number = rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(number, re.ASCII)


_SPELLINGS: dict[DecimalMark, re.Pattern[str]] = {
    ".": _spelling(".", ","),
    ",": _spelling(",", "."),
}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def decimal_mark_of(
    cells: Iterable[Cell], default: DecimalMark | None = None
) -> DecimalMark | None:
    """The mark that the cells prove; `default` if they prove neither; None if they use both."""
    readings = (_readings(cell) for cell in cells if isinstance(cell, str))
    proven = {mark for reading in readings if len(reading) == 1 for mark in reading}
    if not proven:
        return default
    return proven.pop() if len(proven) == 1 else None


def is_number(text: str) -> bool:
    return bool(_readings(text))


def parse_number(cell: Cell, decimal_mark: DecimalMark | None = None) -> float | None:
    """A finite number, or None for an empty cell. The mark only settles `1,234` and `1.234`."""
    if isinstance(cell, int | float) and math.isfinite(cell):
        return float(cell)
    text = cell_text(cell)
    if not text:
        return None
    readings = _readings(text)
    if not readings:
        raise InputError(_not_a_number(text))
    if decimal_mark in readings:
        return readings[decimal_mark]
    if len(readings) == 2 and "," in text:
        message = Message(
            'The comma in "{text}" may be a decimal mark or may separate thousands. '
            "Write the number with a decimal point, or without the separator.",
            text=text,
        )
        raise AmbiguousNumberError(message)
    return next(iter(readings.values()))


def _readings(text: str) -> dict[DecimalMark, float]:
    """The value under each decimal mark that fits, the point first."""
    text = cell_text(text).replace("\u2212", "-").removeprefix("'")
    return {
        mark: value
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
        and math.isfinite(value := float(text.translate(_TO_PYTHON[mark])))
    }


def _not_a_number(text: str) -> Message:
    if text.startswith("="):
        return Message(
            'The formula "{text}" has no stored value. Open the file in Excel and save it.',
            text=text[:60],
        )
    return Message('"{text}" is not a number. Write one such as 12.5.', text=text[:60])
