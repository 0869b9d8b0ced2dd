"""Any number of result rows as one CSV or Excel file. Each writer returns the count of rows."""

import csv
import io
import re
import shutil
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from pathlib import Path
from string import ascii_uppercase
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.reports.csv_text import marked_as_text
from ethanol_is.reports.xlsx_values import inline_text, serial_days
from gc_exports.errors import InputError
from gc_exports.messages import Message

MOST_EXCEL_ROWS = 1_048_575  # below the headings

_SHEET = "xl/worksheets/sheet1.xml"
_WIDEST = 50
# By the end of a column's name. The others hold text, and stay text when a cell is edited.
_NUMBER_FORMATS = {
    "injected_at": "yyyy-mm-dd hh:mm:ss",
    "injections": "0",
    "_mg_l": "0.000",
    "_mg_l_aa": "0.000",
    "_pct": "0.0",
}
_FORMATS = [
    next((code for end, code in _NUMBER_FORMATS.items() if column.endswith(end)), "@")
    for column in ResultRow._fields
]


def save_csv(rows: Iterable[ResultRow], path: Path, russian_excel: bool) -> int:
    count, as_text = 0, cache(marked_as_text)
    encoding, separator = ("utf-8-sig", ";") if russian_excel else ("utf-8", ",")
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(ResultRow._fields)
        for row in rows:
            cells = [as_text(each) if isinstance(each, str) else each for each in row]
            if russian_excel:
                cells = [str(c).replace(".", ",") if isinstance(c, float) else c for c in cells]
                cells[1] = f"{datetime.fromisoformat(row.injected_at):%d.%m.%Y %H:%M:%S}"
            writer.writerow(cells)
            count += 1
    return count


def save_xlsx(rows: Iterable[ResultRow], path: Path) -> int:
    """XlsxWriter makes the frame. The rows are written here, in a fraction of its time."""
    with TemporaryFile() as body:
        _, styles = _frame(0, [0] * len(_FORMATS))
        count, widths = _write_rows(rows, styles, body)
        body.seek(0)
        frame, _ = _frame(count, widths)
        with ZipFile(frame) as parts, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
            for name in parts.namelist():
                with book.open(name, "w") as part:
                    if name == _SHEET:
                        _write_sheet(parts.read(name), body, count, part)
                    else:
                        part.write(parts.read(name))
    return count


def _write_sheet(frame: bytes, body: IO[bytes], count: int, part: IO[bytes]) -> None:
    head, end, tail = frame.partition(b"</sheetData>")
    part.write(re.sub(rb'(<dimension ref="A1:[A-Z]+)1', rb"\g<1>%d" % (count + 1), head))
    shutil.copyfileobj(body, part)
    part.write(end + tail)


def _frame(count: int, widths: list[int]) -> tuple[io.BytesIO, list[int]]:
    """A workbook with only the headings, and the number of each column's style in it."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("results")
        formats = {code: workbook.add_format({"num_format": code}) for code in _FORMATS}
        formats["@"].set_indent(1)
        for place, (name, code) in enumerate(zip(ResultRow._fields, _FORMATS, strict=True)):
            # A heading shares its cell with the filter's button.
            width = min(max(len(name) + 4, widths[place] + 3), _WIDEST)
            sheet.set_column(place, place, width, formats[code])
        heading = workbook.add_format({"bold": True, "bg_color": "#e9edf2", "align": "center"})
        sheet.write_row(0, 0, ResultRow._fields, heading)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, count, len(_FORMATS) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
    return stream, [formats[code].xf_index for code in _FORMATS]


def _write_rows(
    rows: Iterable[ResultRow], styles: list[int], body: IO[bytes]
) -> tuple[int, list[int]]:
    """Also the length of each column's longest text."""
    widths = [0] * len(styles)

    @cache
    def text_cell(place: int, text: str) -> str:
        widths[place] = max(widths[place], len(text))
        if ResultRow._fields[place] == "injected_at":
            return f"><v>{serial_days(datetime.fromisoformat(text))}</v></c>"
        return f"{inline_text(text)}</c>"

    starts = [f'<c s="{style}" r="{at}' for style, at in zip(styles, ascii_uppercase, strict=False)]
    count = 0
    for count, row in enumerate(rows, 1):
        if count > MOST_EXCEL_ROWS:
            raise InputError(
                Message("Excel cannot hold so many rows. Use --from and --to, or save as .csv.")
            )
        line = str(count + 1)
        cells = [
            f'{starts[place]}{line}"{text_cell(place, value)}'
            if isinstance(value, str)
            else f'{starts[place]}{line}"><v>{value}</v></c>'
            for place, value in enumerate(row)
            if value is not None and value != ""
        ]
        body.write(f'<row r="{line}">{"".join(cells)}</row>'.encode())
    return count, widths
