"""Sheets of the view model as a workbook: each formula is stored with its value."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from ethanol_is.reports.document import Cell, Sheet, Table, Text, Tone
from ethanol_is.reports.xlsx_cells import TONES, Places, ReadyRows, RowWriter, Styles, sheet_prefix
from ethanol_is.reports.xlsx_room import Room
from gc_exports.messages import Wording

_A4 = 9
_FONT = {"font_name": "Arial", "font_size": 10}
# A fixed date keeps a workbook's bytes the same while its content is.
_CREATED = datetime(2000, 1, 1)


def workbook_bytes(sheets: Sequence[Sheet], title: Text, wording: Wording) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True, "default_format_properties": _FONT}) as workbook:
        heading = wording.format_field(title)
        # By its author our own reader knows to pass the workbook over.
        workbook.set_properties(
            {"title": heading[:250], "author": "ethanol-is", "created": _CREATED}
        )
        _Writer(workbook, sheets, wording).write_all(heading)
    if any(xml for worksheet in workbook.worksheets() for xml in worksheet.ready.values()):
        raise RuntimeError("this version of XlsxWriter left rows out")
    return stream.getvalue()


def _first_rows(sheet: Sheet) -> Iterator[tuple[Table | Cell, int]]:
    """Each block with the row it starts on."""
    row = 0
    for block in sheet.blocks:
        yield block, row
        row += 2 if isinstance(block, Cell) else _head_rows(block) + len(block.rows) + 1


def _head_rows(table: Table) -> int:
    return bool(table.title) + bool(table.note) + bool(table.header)


def _sheet_names(wanted: list[str]) -> list[str]:
    """Excel takes 31 characters, none of a few, and no two names alike."""
    names: list[str] = []
    for text in wanted:
        name = stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "-", text)[:31].strip()
        number = 1
        while name.casefold() in map(str.casefold, names):
            number += 1
            name = f"{stem[:27]} {number}"
        names.append(name)
    return names


class _Writer:
    def __init__(self, workbook: Workbook, sheets: Sequence[Sheet], wording: Wording) -> None:
        self._workbook, self._wording = workbook, wording
        names = _sheet_names([wording.format_field(sheet.name) for sheet in sheets])
        self._sheets = dict(zip(names, sheets, strict=True))
        self._styles = Styles(workbook)
        self._signs = {
            sign: workbook.add_format({"bg_color": "#ffffff"} | TONES[tone])
            for sign, tone in (("✓", Tone.PASS), ("✗", Tone.FAIL), ("!", Tone.WARN))
        }
        self._places: Places = {}
        for name, sheet in self._sheets.items():
            prefix = sheet_prefix(name)
            for block, row in _first_rows(sheet):
                if isinstance(block, Table):
                    self._place(block, prefix, row + _head_rows(block))

    def _place(self, table: Table, prefix: str, first_row: int) -> None:
        letters = [xl_col_to_name(column) for column in range(max(map(len, table.rows), default=0))]
        for number, row in enumerate(table.rows, first_row + 1):
            for letter, cell in zip(letters, row, strict=False):
                self._places[cell] = (prefix, f"{letter}{number}")

    def write_all(self, heading: str) -> None:
        for name, sheet in self._sheets.items():
            worksheet, room = self._workbook.add_worksheet(name, ReadyRows), Room()
            blocks = list(_first_rows(sheet))
            for block, row in blocks:
                if isinstance(block, Table):
                    self._write_table(worksheet, block, row, room)
            last_row = 0
            for block, row in blocks:
                self._write_prose(worksheet, block, row, room)
                height = 1 if isinstance(block, Cell) else _head_rows(block) + len(block.rows)
                last_row = row + height - 1
            room.make(worksheet)
            self._set_up_page(worksheet, sheet, heading, sum(room.widths.values()))
            area = 0, 0, last_row, max(room.widths, default=0)
            worksheet.print_area(*area)
            # A verdict's colour follows its sign when a changed area turns it over.
            for sign, style in self._signs.items() if worksheet.has_live_verdicts else ():
                rule = {"type": "text", "criteria": "begins with", "value": sign, "format": style}
                worksheet.conditional_format(*area, rule)

    def _write_table(self, worksheet: ReadyRows, table: Table, row: int, room: Room) -> None:
        row += _head_rows(table)
        for column, heading in enumerate(map(self._wording.format_field, table.header)):
            worksheet.write_string(row - 1, column, heading, self._styles["header", "", None])
            room.for_heading(row - 1, column, heading)
        rows = RowWriter(worksheet, room, self._styles, self._places, self._wording)
        for number, cells in enumerate(table.rows, row):
            if cells:
                rows.write(number, cells)

    def _write_prose(self, worksheet: ReadyRows, block: Table | Cell, row: int, room: Room) -> None:
        if isinstance(block, Cell):
            self._write_paragraph(worksheet, block, row, room)
            return
        if block.title:
            title = self._wording.format_field(block.title)
            worksheet.write_string(row, 0, title, self._styles["title", "", None])
            worksheet.set_row(row, 18)
        if block.note:
            note = Cell(block.note, tone=Tone.MUTED)
            self._write_paragraph(worksheet, note, row + bool(block.title), room)

    def _write_paragraph(self, worksheet: ReadyRows, cell: Cell, row: int, room: Room) -> None:
        text, style = (
            self._wording.format_field(cell.value),
            self._styles["paragraph", "", cell.tone],
        )
        if (columns := room.for_paragraph(row, text)) > 1:
            worksheet.merge_range(row, 0, row, columns - 1, "", style)
        worksheet.write_string(row, 0, text, style)

    def _set_up_page(self, worksheet: ReadyRows, sheet: Sheet, heading: str, width: float) -> None:
        worksheet.hide_gridlines(2)
        worksheet.set_paper(_A4)
        if width > 100:
            worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        worksheet.set_footer(f"&L&8 {heading[:100].replace('&', '&&')}&R&8&A, &P / &N")
        tables = [(block, row) for block, row in _first_rows(sheet) if isinstance(block, Table)]
        if sheet.freeze and tables:
            table, row = tables[0]
            worksheet.freeze_panes(row + _head_rows(table), table.label_columns)
            if len(tables) == 1:
                worksheet.repeat_rows(row + _head_rows(table) - 1)
