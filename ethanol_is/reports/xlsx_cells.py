"""A table's rows as worksheet XML, with their styles.

XlsxWriter makes the workbook. Only the cells' own elements are written here, since its
cell-by-cell methods took a third of all the time that an archive needs.
"""

import re
from datetime import date, datetime, time
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from ethanol_is.reports.document import NUMBER, Cell, Span, Text, Tone
from ethanol_is.reports.xlsx_room import Room
from ethanol_is.reports.xlsx_values import escaped, inline_text, serial_days
from gc_exports.messages import Wording

TONES: dict[Tone | None, dict[str, Any]] = {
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
    "date": _FRAME | {"align": "left"},
    "number": _FRAME | {"align": "right"},
}

Places = dict[Cell, tuple[str, str]]  # how other sheets name a cell's sheet, and its address


class ReadyRows(Worksheet):  # type: ignore[misc]
    """A worksheet that also takes whole rows of XML."""

    def __init__(self) -> None:
        super().__init__()
        self.ready: dict[int, str] = {}
        self.has_live_verdicts = False

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if row not in self.ready:
            super()._write_cell(row, col, cell)
        else:
            self.fh.write(self.ready[row])
            self.ready[row] = ""


class Styles(dict[tuple[str, str, Tone | None], Any]):
    """XlsxWriter's formats by kind, number format and tone, made on first use."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._by_index: dict[int, Any] = {}

    def __missing__(self, key: tuple[str, str, Tone | None]) -> Any:
        kind, spec, tone = key
        number_format = spec if kind == "date" else _number_format(spec)
        new = self._workbook.add_format(_KINDS[kind] | TONES[tone] | {"num_format": number_format})
        # Of formats that look alike, XlsxWriter gives only the first its `xf_index`.
        self[key] = style = self._by_index.setdefault(new._get_xf_index(), new)
        return style


def _number_format(spec: str) -> str:
    found = re.fullmatch(r"(\+?)\.(\d+)([fe])", spec)
    if not found:
        return "General"
    plain = "0" + "." * (found[2] != "0") + "0" * int(found[2]) + "E+00" * (found[3] == "e")
    return f"+{plain};-{plain};{plain}" if found[1] else plain


def sheet_prefix(name: str) -> str:
    return escaped(f"'{name}'!")


class RowWriter:
    def __init__(
        self, sheet: ReadyRows, room: Room, styles: Styles, places: Places, wording: Wording
    ) -> None:
        self._sheet, self._room, self._styles = sheet, room, styles
        self._places, self._wording = places, wording

    def write(self, row: int, cells: list[Cell]) -> None:
        styles, places = self._styles, self._places
        blank = styles["number", "", None]
        self._room.for_columns(len(cells))
        parts = []
        for column, cell in enumerate(cells):
            value, (here, address) = cell.value, places[cell]
            if value is None:
                parts.append(f'<c r="{address}" s="{blank.xf_index}"/>')
                continue
            formula = self._formula(cell, here) if cell.formula else ""
            if isinstance(value, NUMBER):
                style, rest = styles["number", cell.spec, cell.tone], f">{formula}<v>{value}</v>"
            else:
                style, rest = self._words(cell, formula, row, column)
            parts.append(f'<c r="{address}" s="{style.xf_index}"{rest}</c>')
        # These two tell XlsxWriter that the row is there, and how far it reaches.
        for column in (0, len(cells) - 1):
            self._sheet.write_blank(row, column, None, blank)
        self._sheet.ready[row] = "".join(parts)

    def _words(self, cell: Cell, formula: str, row: int, column: int) -> tuple[Any, str]:
        value = cell.value
        if isinstance(value, date) and value.year > 1900:
            pattern = "dd.mm.yyyy" if self._wording.decimal_mark == "," else "yyyy-mm-dd"
            pattern += " hh:mm" * isinstance(value, datetime)
            self._room.for_text(row, column, pattern)
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            return self._styles["date", pattern, cell.tone], f"><v>{serial_days(moment)}</v>"
        text = self._wording.format_field(value)
        self._room.for_text(row, column, text)
        kind = "number" if cell.spec or cell.tone is Tone.MUTED else "text"
        if not formula:
            rest = inline_text(text)
        else:
            rest = f' t="str">{formula}<v>{escaped(text)}</v>'
            if not cell.spec:
                kind, self._sheet.has_live_verdicts = "verdict", True
        return self._styles[kind, cell.spec, cell.tone], rest

    def _formula(self, cell: Cell, here: str) -> str:
        refs = []
        for ref in cell.refs:
            if isinstance(ref, Cell):
                sheet, address = self._places[ref]
                refs.append(address if sheet is here else sheet + address)
            else:
                refs.append(self._span_or_text(ref, here))
        return f"<f>{escaped(cell.formula).format(*refs)}</f>"

    def _span_or_text(self, ref: Span | Text, here: str) -> str:
        if not isinstance(ref, Span):
            return '"' + escaped(self._wording.format_field(ref).replace('"', '""')) + '"'
        (sheet, first), (_, last) = self._places[ref.first], self._places[ref.last]
        return f"{'' if sheet is here else sheet}{first}:{last}"
