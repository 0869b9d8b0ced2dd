"""Excel workbooks as grids."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from itertools import islice
from typing import Any

from gc_exports.errors import InputError
from gc_exports.limits import MAX_UNPACKED_BYTES
from gc_exports.messages import Message
from gc_exports.tolerant.cells import Cell, Grid, check_cell_count

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
XLSX_SIGNATURE = b"PK\x03\x04"
DAMAGED = Message("The file is damaged or incomplete. Export or save it again.")

_LITERAL_TEXT = re.compile(r'"[^"]*"|[\\_*].')


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Libraries meet a damaged file with exceptions of every kind."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(DAMAGED) from error


def xls_grids(data: bytes) -> list[Grid]:
    import xlrd

    with refusing_damage():
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
        return [
            Grid([[_xls_cell(cell, book) for cell in row] for row in sheet], sheet.name)
            for sheet in book
        ]


def _xls_cell(cell: Any, book: Any) -> Cell:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 100_000:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _cell(moment if cell.value >= 1 else moment.time())
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_BOOLEAN:
            return _cell(bool(cell.value))
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _cell(cell.value, style.format_str if style else None)
    return _cell(cell.value)


def xlsx_grids(data: bytes, first_rows: int | None = None) -> list[Grid]:
    with refusing_damage(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that we do not read
        _check_unpacked_size(data)
        sheets = _xlsx_sheets(data, first_rows, stored_values=False)
        grids = {
            name: [[_cell(cell.value, cell.number_format) for cell in row] for row in rows]
            for name, rows in sheets.items()
        }
        formulas = [
            (name, line, column)
            for name, rows in sheets.items()
            for line, row in enumerate(rows)
            for column, cell in enumerate(row)
            if cell.data_type == "f"
        ]
        stored = _xlsx_sheets(data, first_rows, stored_values=True) if formulas else {}
        for name, line, column in formulas:
            cell = stored[name][line][column]
            # A formula that was never calculated stays as its text, which is no number.
            if cell.value is not None or cell.data_type == "str":
                grids[name][line][column] = _cell(cell.value, cell.number_format)
        return [Grid(rows, name) for name, rows in grids.items()]


def _check_unpacked_size(data: bytes) -> None:
    from zipfile import ZipFile

    if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
        message = Message(
            "The workbook unpacks to over {limit} MB. Save the table in a file of its own.",
            limit=MAX_UNPACKED_BYTES // 2**20,
        )
        raise InputError(message)


def _xlsx_sheets(
    data: bytes, first_rows: int | None, *, stored_values: bool
) -> dict[str, list[Any]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=stored_values)
    sheets: dict[str, list[Any]] = {}
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare a wrong size
        sheets[sheet.title] = rows = []
        for row in islice(sheet.rows, first_rows):
            cells += len(row) + 1
            check_cell_count(cells)
            rows.append(row)
    return sheets


def _cell(value: Any, number_format: str | None = None) -> Cell:
    match value:
        case None | date() | time():
            return value
        case bool():
            return str(value).upper()
        case int() | float():
            is_percentage = "%" in _LITERAL_TEXT.sub("", number_format or "")
            return f"{value * 100:.12g}%" if is_percentage else float(value)
    return str(value) if str(value).strip() else None
