"""Writes form.example.xlsx, a test protocol to start a lab's own form from."""

from datetime import datetime
from pathlib import Path

from xlsxwriter import Workbook

_FACTS = [
    ("Sample", "{{ sample }}", 1),
    ("Details", "{{ facts }}", 2),
    ("Injected", "{{ injected_at }}, by {{ operator }}", 1),
    ("Method", "Gas chromatography, with ethanol as the internal standard. {{ procedure }}", 2),
    ("Instrument", "{{ instrument }}, {{ detector }}", 1),
    ("Calibration", "{{ calibration }}", 2),
    ("Certificate", "{{ certificate }}", 1),
    ("Remarks", "{{ flags }}", 2),
]
_QUANTITIES = [
    "acetaldehyde", "methyl acetate", "ethyl acetate", "methanol", "2-propanol", "1-propanol",
    "isobutanol", "1-butanol", "isoamyl alcohol", "aldehydes", "esters", "fusel oil",
    "higher alcohols",
]  # fmt: skip
_COLUMNS = {
    "name": ("Quantity", 18),
    "result": ("Result, mg/L AA", 15),
    "uncertainty": ("± U", 9),
    "limit": ("Limit", 9),
    "conformity": ("Conformity", 18),
    "flags": ("Remarks", 34),
}
_LINE_PT = 15


def write_form(path: Path) -> None:
    with Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet("Protocol")
        wrapped = {"text_wrap": True, "valign": "vcenter"}
        centred, framed = wrapped | {"align": "center"}, wrapped | {"border": 1}
        last = len(_COLUMNS) - 1
        row = 0

        def across(text: str, lines: int, style: dict[str, object], first: int = 0) -> None:
            nonlocal row
            sheet.merge_range(row, first, row, last, text, book.add_format(style))
            sheet.set_row(row, lines * _LINE_PT)
            row += 1

        across("{{ lab }}", 1, centred | {"bold": True})
        across("{{ lab_address }}", 1, centred)
        across("Test protocol of {{ date }}", 2, centred | {"bold": True, "font_size": 14})
        across("{{ banner }}", 1, centred | {"bold": True, "font_color": "#a31515"})
        across("{{ verdict }}", 3, wrapped | {"bold": True})
        for label, text, lines in _FACTS:
            sheet.write(row, 0, label, book.add_format(framed))
            across(text, lines, framed | {"align": "left"}, first=1)

        row += 1
        heading = book.add_format(framed | centred | {"bold": True, "bg_color": "#e9edf2"})
        styles = {"name": framed, "flags": framed | {"font_size": 8}}
        for column, (field, (title, width)) in enumerate(_COLUMNS.items()):
            sheet.set_column(column, column, width)
            sheet.write(row, column, title, heading)
            style = book.add_format(styles.get(field, framed | centred))
            for line, quantity in enumerate(_QUANTITIES, row + 1):
                sheet.write(line, column, f"{{{{ {quantity}.{field} }}}}", style)
                sheet.set_row(line, 2 * _LINE_PT)
        row += len(_QUANTITIES) + 1

        across("Methanol by volume, % v/v AA: {{ methanol.pct_v_v }}", 2, wrapped)
        across("Against the product's limits: {{ conformity }}", 3, wrapped)
        note = "AA is absolute alcohol. U is the expanded uncertainty, k = 2. {{ decision_rule }}"
        across(note, 3, wrapped | {"font_size": 8})
        across(f"Analyst {'_' * 30}      Approved {'_' * 30}", 3, {})
        sheet.set_footer("&L&8{{ batch }}, revision {{ revision }}&R&8ethanol-is {{ version }}")
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 1)
        sheet.hide_gridlines(2)


if __name__ == "__main__":
    write_form(Path(__file__).with_name("form.example.xlsx"))
