"""Tables in CSV files and workbooks, found by their headings and never by position."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.tolerant.cells import Cell, Grid, cell_text, check_cell_count
from gc_exports.tolerant.text import decode, fold
from gc_exports.tolerant.workbooks import XLS_SIGNATURE, XLSX_SIGNATURE, xls_grids, xlsx_grids

_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\s', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_WITHIN_A_CELL = re.compile(r", |(?<=\d),(?=\d)")
TITLE_ROWS = 200


@dataclass(frozen=True, slots=True)
class Row:
    line: int  # as a spreadsheet numbers it
    cells: dict[str, Cell]  # one for each of the table's columns


@dataclass(frozen=True, slots=True)
class Table:
    rows: list[Row]
    columns: tuple[str, ...]  # the keys of the headings found
    other_headings: list[str]
    line: int  # of the header


def read_grids(data: bytes, encoding: str | None = None) -> list[Grid]:
    """A grid for each sheet of an XLSX or XLS workbook, or one for a CSV file."""
    if data.startswith(XLSX_SIGNATURE):
        return xlsx_grids(data)
    if data.startswith(XLS_SIGNATURE):
        return xls_grids(data)
    return [text_grid(decode(data, encoding))]


def text_grid(text: str) -> Grid:
    separator = _separator_of(text)
    check_cell_count(text.count(separator) + text.count("\n"))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows: list[list[Cell]] = [[cell.strip() or None for cell in row] for row in reader]
    except csv.Error as error:
        message = Message(
            "Line {line} cannot be split into cells. Check its quotation marks.",
            line=reader.line_num,
        )
        raise InputError(message) from error
    return Grid(rows, separator=separator)


def _separator_of(text: str) -> str:
    """Each line votes for what it has most of. Commas that look like text have no vote."""
    if (declared := _DECLARED_SEPARATOR.match(text)) and declared[1] in _SEPARATORS:
        return declared[1]
    votes = Counter({",": 0})
    for line in _QUOTED.sub("x", text[:20_000]).splitlines():
        if any(separator in line for separator in _SEPARATORS):
            line = _COMMA_WITHIN_A_CELL.sub("", line.strip())
            best = max(_SEPARATORS, key=line.count)
            votes[best if best in line else ","] += 1
    return votes.most_common(1)[0][0]


def find_table(
    grids: Iterable[Grid], headings: Mapping[str, Iterable[str]], required: Iterable[str]
) -> Table | None:
    """The first table with all the `required` columns. `headings` gives each key's spellings."""
    keys = _keys_by_spelling(headings)
    needed = set(required)
    for grid in grids:
        for line, row in enumerate(grid.rows[:TITLE_ROWS], 1):
            header = [_key_of(cell, keys) for cell in row]
            if any(header) and needed.issubset(header):
                return _table(grid, line, header)
    return None


def _keys_by_spelling(headings: Mapping[str, Iterable[str]]) -> dict[tuple[str, bool], str]:
    """The per cent sign counts only where it tells two columns apart: `Area` and `Area %`."""
    spelt = {
        (fold(spelling), "%" in spelling): key
        for key, spellings in headings.items()
        for spelling in spellings
    }
    return {(text, not per_cent): key for (text, per_cent), key in spelt.items()} | spelt


def _key_of(cell: Cell, keys: dict[tuple[str, bool], str]) -> str | None:
    text = cell_text(cell)
    return keys.get((fold(text), "%" in text))


def _table(grid: Grid, header_line: int, keys: list[str | None]) -> Table:
    header = grid.rows[header_line - 1]
    columns: dict[str, int] = {}
    for index, key in enumerate(keys):
        if key and columns.setdefault(key, index) != index:
            message = Message(
                'The columns "{first}" and "{second}" mean the same. Keep only one of them.',
                first=cell_text(header[columns[key]]),
                second=cell_text(header[index]),
            )
            raise InputError(message)
    width = max(index for index, cell in enumerate(header, 1) if cell is not None)
    rows = []
    for line, row in enumerate(grid.rows[header_line:], header_line + 1):
        if grid.separator and _is_shifted(row, width, len(header), grid.separator):
            message = Message(
                "Line {line} has more cells than the header. Put quotation marks around "
                "a value that holds the separator, or use decimal points.",
                line=line,
            )
            raise InputError(message)
        cells = {key: row[index] if index < len(row) else None for key, index in columns.items()}
        if row != header and any(cell is not None for cell in cells.values()):
            rows.append(Row(line, cells))
    others = [cell_text(cell) for cell, key in zip(header, keys, strict=True) if not key]
    return Table(rows, tuple(columns), [text for text in others if text], header_line)


def _is_shifted(row: list[Cell], width: int, padded_width: int, separator: str) -> bool:
    """An unquoted decimal comma shifts the row even where the cell pushed out is an empty one."""
    if any(cell is not None for cell in row[width:]):
        return True
    if separator != "," or len(row) <= padded_width:
        return False
    return bool(re.search(r"(^|,)\d+,\d+,", ",".join(map(cell_text, row))))
