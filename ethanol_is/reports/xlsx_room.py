"""Widths and heights that show a sheet's texts whole. Not every viewer fits them by itself."""

from functools import lru_cache
from textwrap import wrap
from typing import Any

_NARROWEST, _WIDEST = 11.0, 56.0
_PARAGRAPH_WIDTH = 110
# Widths are in digits; bold and Cyrillic letters are a little wider.
_LETTER, _PADDING = 1.08, 1.5
_LINE_POINTS, _MOST_POINTS = 13, 409


class Room:
    def __init__(self) -> None:
        self.widths: dict[int, float] = {}
        self._wrapping: list[tuple[int, range, str]] = []  # row, columns, text

    def for_columns(self, count: int) -> None:
        for column in range(len(self.widths), count):
            self.widths[column] = _NARROWEST

    def for_heading(self, row: int, column: int, text: str) -> None:
        self.for_columns(column + 1)
        self._widen(column, max(map(len, text.split(" "))) + 1)
        self._wrapping.append((row, range(column, column + 1), text))

    def for_text(self, row: int, column: int, text: str) -> None:
        if not self._widen(column, len(text)):
            self._wrapping.append((row, range(column, column + 1), text))

    def for_paragraph(self, row: int, text: str) -> int:
        """Once the columns have their widths. Returns how many of them it should span."""
        self.for_columns(1)
        columns, width = 1, self.widths[0]
        while columns in self.widths and width < _PARAGRAPH_WIDTH:
            columns, width = columns + 1, width + self.widths[columns]
        self._wrapping.append((row, range(columns), text))
        return columns

    def _widen(self, column: int, letters: int) -> bool:
        """Whether so many letters now fit on one line."""
        width = letters * _LETTER + _PADDING
        if width > self.widths[column]:
            self.widths[column] = min(width, _WIDEST)
        return width <= _WIDEST

    def make(self, worksheet: Any) -> None:
        for column, width in self.widths.items():
            worksheet.set_column(column, column, width)
        lines: dict[int, int] = {}
        for row, columns, text in self._wrapping:
            letters = int((sum(self.widths[each] for each in columns) - 1) / _LETTER)
            lines[row] = max(lines.get(row, 1), _line_count(text, letters))
        for row, count in lines.items():
            if count > 1:
                worksheet.set_row(row, min(count * _LINE_POINTS + 3, _MOST_POINTS))


@lru_cache(maxsize=1024)
def _line_count(text: str, letters: int) -> int:
    return len(wrap(text, letters)) if len(text) > letters else 1
