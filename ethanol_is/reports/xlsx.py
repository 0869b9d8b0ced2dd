"""Sheets of the view model as a workbook: each formula is stored with its value."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from ethanol_is.reports.document import Cell, Sheet, Span, Table, Text, Tone
from ethanol_is.reports.xlsx_room import Room
from gc_exports.messages import Wording

_A4 = 9
_FONT = {"font_name": "Arial", "font_size": 10}
_LONGEST_TEXT = 32_000
_TONES: dict[Tone | None, dict[str, Any]] = {
    None: {},
    Tone.PASS: {"font_color": "#17612f"},
    Tone.FAIL: {"font_color": "#a31515", "bg_color": "#fde8e8", "bold": True},
    Tone.WARN: {"font_color": "#6b4700", "bg_color": "#fff4d6"},
    Tone.MUTED: {"font_color": "#666666", "italic": True},
    Tone.STRONG: {"bold": True},
}
_FRAME = {"border": 1, "border_color": "#c8ccd0", "valign": "vcenter"}
_KINDS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 12},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "header": _FRAME | {"bold": True, "bg_color": "#e9edf2", "text_wrap": True, "align": "center"},
    "text": _FRAME | {"text_wrap": True},
    "verdict": _FRAME | {"text_wrap": True, "align": "center"},
    "label": _FRAME | {"align": "left"},
    "number": _FRAME | {"align": "right"},
}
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


def _number_format(spec: str) -> str:
    found = re.fullmatch(r"(\+?)\.(\d+)([fe])", spec)
    if not found:
        return "General"
    plain = "0" + "." * (found[2] != "0") + "0" * int(found[2]) + "E+00" * (found[3] == "e")
    return f"+{plain};-{plain};{plain}" if found[1] else plain


class _Writer:
    def __init__(self, workbook: Workbook, sheets: Sequence[Sheet], wording: Wording) -> None:
        self._workbook, self._wording = workbook, wording
        names = _sheet_names([wording.format_field(sheet.name) for sheet in sheets])
        self._sheets = dict(zip(names, sheets, strict=True))
        self._formats: dict[tuple[str, str, Tone | None], Any] = {}
        self._has_live_verdicts = False
        self._signs = {
            sign: workbook.add_format({"bg_color": "#ffffff"} | _TONES[tone])
            for sign, tone in (("✓", Tone.PASS), ("✗", Tone.FAIL), ("!", Tone.WARN))
        }
        self._places: dict[Cell, tuple[str, str]] = {}
        for name, sheet in self._sheets.items():
            for block, row in _first_rows(sheet):
                if isinstance(block, Table):
                    self._place(block, name, row + _head_rows(block))

    def _place(self, table: Table, sheet_name: str, first_row: int) -> None:
        letters = [xl_col_to_name(column) for column in range(max(map(len, table.rows), default=0))]
        for number, row in enumerate(table.rows, first_row + 1):
            for letter, cell in zip(letters, row, strict=False):
                self._places[cell] = (sheet_name, f"{letter}{number}")

    def write_all(self, heading: str) -> None:
        for name, sheet in self._sheets.items():
            worksheet, room = self._workbook.add_worksheet(name), Room()
            blocks, self._has_live_verdicts = list(_first_rows(sheet)), False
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
            for sign, style in self._signs.items() if self._has_live_verdicts else ():
                rule = {"type": "text", "criteria": "begins with", "value": sign, "format": style}
                worksheet.conditional_format(*area, rule)

    def _format(self, kind: str, spec: str = "", tone: Tone | None = None) -> Any:
        key = kind, spec, tone
        if key not in self._formats:
            style = _KINDS[kind] | _TONES[tone]
            if spec:
                style["num_format"] = spec if "yy" in spec else _number_format(spec)
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]

    def _text(self, value: Any) -> str:
        return self._wording.format_field(value)[:_LONGEST_TEXT]

    def _write_table(self, worksheet: Any, table: Table, row: int, room: Room) -> None:
        row += _head_rows(table)
        for column, heading in enumerate(map(self._text, table.header)):
            worksheet.write_string(row - 1, column, heading, self._format("header"))
            room.for_heading(row - 1, column, heading)
        for number, line in enumerate(table.rows, row):
            room.for_columns(len(line))
            for column, cell in enumerate(line):
                if shown := self._write_cell(worksheet, number, column, cell):
                    room.for_text(number, column, shown)

    def _write_cell(self, worksheet: Any, row: int, column: int, cell: Cell) -> str | None:
        """Returns the text that needs room, if the cell is no number."""
        value, shown = cell.value, None
        if isinstance(value, int | float):
            write, style = worksheet.write_number, self._format("number", cell.spec, cell.tone)
        elif value is None:
            write, style = worksheet.write_blank, self._format("number")
        elif isinstance(value, date) and value.year >= 1900:
            shown = "dd.mm.yyyy" if self._wording.decimal_mark == "," else "yyyy-mm-dd"
            shown += " hh:mm" * isinstance(value, datetime)
            write, style = worksheet.write_datetime, self._format("label", shown, cell.tone)
        else:
            value = shown = self._text(value)
            kind = "number" if cell.spec or cell.tone is Tone.MUTED else "text"
            if cell.formula and not cell.spec:
                kind, self._has_live_verdicts = "verdict", True
            write, style = worksheet.write_string, self._format(kind, cell.spec, cell.tone)
        if cell.formula:
            refs = [self._reference(ref, worksheet.name) for ref in cell.refs]
            worksheet.write_formula(row, column, cell.formula.format(*refs), style, value)
        else:
            write(row, column, value, style)
        return shown

    def _reference(self, ref: Cell | Span | Text, here: str) -> str:
        if isinstance(ref, Cell):
            sheet, address = self._places[ref]
        elif isinstance(ref, Span):
            sheet, address = self._places[ref.first]
            address += f":{self._places[ref.last][1]}"
        else:
            return '"' + self._text(ref).replace('"', '""') + '"'
        return address if sheet == here else f"'{sheet}'!{address}"

    def _write_prose(self, worksheet: Any, block: Table | Cell, row: int, room: Room) -> None:
        if isinstance(block, Cell):
            self._write_paragraph(worksheet, block, row, room)
            return
        if block.title:
            worksheet.write_string(row, 0, self._text(block.title), self._format("title"))
            worksheet.set_row(row, 18)
        if block.note:
            note = Cell(block.note, tone=Tone.MUTED)
            self._write_paragraph(worksheet, note, row + bool(block.title), room)

    def _write_paragraph(self, worksheet: Any, cell: Cell, row: int, room: Room) -> None:
        text, style = self._text(cell.value), self._format("paragraph", "", cell.tone)
        if (columns := room.for_paragraph(row, text)) > 1:
            worksheet.merge_range(row, 0, row, columns - 1, "", style)
        worksheet.write_string(row, 0, text, style)

    def _set_up_page(self, worksheet: Any, sheet: Sheet, heading: str, width: float) -> None:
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
