"""The printed report of Chromatec Analytic 3. Name signals as it does: `signal="ПИД-1"`."""

import io
from pathlib import Path

import xlsxwriter

from gc_exports.records import Injection

from .common import stamp, table_rows, write_file
from .pdf import pdf_bytes

_TIME = "%Y-%m-%d %H:%M:%S"
_HEADINGS = ["Компонент", "Время\n(мин)", "Площадь\n(мВ*с)", "Высота\n(мВ)", "Детектор"]
_GRID_COLUMNS = [0, 3, 4, 6, 7]
_PAGE_COLUMNS_PT = [30, 250, 330, 410, 500]
_LINE_PT = 14.2


def write_chromatec_csv(injection: Injection, path: Path) -> Path:
    text = io.StringIO()
    for row in _grid(injection):
        cells = ("" if cell is None else _quoted(cell) for cell in row)
        text.write(";".join(cells) + "\n")
    return write_file(path, text.getvalue().encode())


def write_chromatec_xlsx(injection: Injection, path: Path) -> Path:
    """A guess, as no real one is at hand: the CSV's grid, with merged cells and numbers as text."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(_grid(injection)):
            if row[0] and row[1] is None:
                sheet.merge_range(number, 0, number, 1, "")
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, cell)
    return write_file(path, data.getvalue())


def write_chromatec_pdf(injection: Injection, path: Path, rows_per_page: int = 30) -> Path:
    """A long table continues on further pages, under its repeated headings."""
    table = _table(injection)
    parts = [table[start : start + rows_per_page] for start in range(0, len(table), rows_per_page)]
    top = [["Отчёт анализа"], ["Паспорт хроматограммы"], *_passport(injection)]
    pages = []
    for number, part in enumerate(parts, 1):
        above = [*top, [], ["Результат анализа"]] if number == 1 else []
        lines = [zip((30, 143), row, strict=False) for row in above]
        lines += [zip(_PAGE_COLUMNS_PT, row, strict=True) for row in [_HEADINGS, [""] * 5, *part]]
        page = [
            (x, 790 - row * _LINE_PT - 12 * wrapped, text)
            for row, line in enumerate(lines)
            for x, cell in line
            for wrapped, text in enumerate(cell.splitlines())
        ]
        for y, (label, value) in zip((44, 30), _footer(injection), strict=True):
            page += [(30, y, label), (94, y, value)]
        pages.append([*page, (500, 44, f"Страница {number} из {len(parts)}")])
    return write_file(path, pdf_bytes(pages))


def _passport(injection: Injection) -> list[list[str]]:
    return [
        ["Оператор:", injection.operator or ""],
        ["Хроматограмма:", f"№{injection.vial or 1}   {stamp(injection.injected_at, _TIME)}"],
        ["Хроматограф:", injection.instrument or ""],
        ["Метод:", injection.method or ""],
        ["Последовательность:", injection.sequence or ""],
        ["Проба:", injection.sample or ""],
        ["Объём пробы:", "1 "],
        ["Разведение:", f"{injection.dilution or 1:g}"],
        ["Колонка:", ""],
        ["Комментарии:", injection.comment or ""],
    ]


def _table(injection: Injection) -> list[list[str]]:
    rows = [
        [
            peak.name or "X",
            f"{peak.time_min if peak.area and peak.time_min else 0:.3f}",
            f"{peak.area:.3f}",
            f"{peak.height or 0:.3f}",
            signal.name,
        ]
        for signal in injection.signals
        for peak in table_rows(signal)
    ]
    peaks = [peak for signal in injection.signals for peak in signal.peaks]
    area, height = sum(peak.area for peak in peaks), sum(peak.height or 0 for peak in peaks)
    return [*rows, ["Сумма", "", f"{area:.3f}", f"{height:.3f}", ""]]


def _footer(injection: Injection) -> list[list[str]]:
    return [
        ["Оператор:", injection.operator or ""],
        ["Отчет создан:", stamp(injection.processed_at, _TIME)],
    ]


def _grid(injection: Injection) -> list[list[str | None]]:
    """The page cut into cells. None pads the layout."""

    def spread(cells: list[str], columns: list[int], width: int = 9) -> list[str | None]:
        placed = dict(zip(columns, cells, strict=True))
        return [placed.get(column) for column in range(width)]

    operator, printed = _footer(injection)
    return [
        spread(["Отчёт анализа "], [0]),
        [None],
        spread(["Паспорт хроматограммы"], [0]),
        *(spread(pair, [0, 2]) for pair in _passport(injection)),
        [None],
        spread(["Результат анализа"], [0]),
        *(spread(row, _GRID_COLUMNS, 8) for row in [_HEADINGS, *_table(injection)]),
        spread([""], [0]),
        [None],
        spread([*operator, "Страница 1 из 1"], [0, 1, 8]),
        spread(printed, [0, 1]),
    ]


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
