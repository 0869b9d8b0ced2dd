"""The report of Chromatec Analytic as rows of cells: its CSV, or a workbook that holds it.

Each laboratory has a template of its own, so everything is found by its label or its heading.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from gc_exports.assembly import (
    check_peak_count,
    check_total,
    is_total,
    moment_or_none,
    number,
    number_or_none,
    peak_name,
    positive,
    require,
    rounding_of,
    signal_name,
    signal_of,
    text_or_none,
    when,
)
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, Injection, Peak
from gc_exports.source import Source
from gc_exports.tolerant import Cell, cell_text, date_order_of, fold

Row = dict[str, Cell]

_HEADINGS = {
    "name": r"компонент|название|наименование( компонента)?|component|name",
    "time": r"(время( удерж\w*\.?)?|time)(\W+(мин|min)\W*)?",
    "area": r"(площадь( пика)?|area)(\W+\w{1,3}\W?[сs]\W*)?",
    "height": r"(высота( пика)?|height)(\W+\w{1,3}\W*)?",
    "detector": r"детектор|detector",
}
_HEADING = re.compile("|".join(f"(?P<{key}>{text})" for key, text in _HEADINGS.items()))
_LABELS = {
    fold(label): key
    for key, labels in {
        "sample": ("Проба", "Название пробы"),
        "run": ("Хроматограмма",),
        "instrument": ("Хроматограф",),
        "method": ("Метод",),
        "sequence": ("Последовательность",),
        "operator": ("Оператор",),
        "comment": ("Комментарии", "Комментарий"),
        "dilution": ("Разведение",),
        "printed": ("Отчёт создан",),
    }.items()
    for label in labels
}
_SIGNS = re.compile(r"^(отч[её]т|результат) анализа$|^хроматограмма:|мв\W?с\b")
_PAGE_NUMBER = re.compile(r"(?i)(страница:? )?\d+ из \d+")


def recognises(source: Source) -> bool:
    return any(is_report(grid.rows) for grid in source.top_rows)


def read(source: Source) -> list[Injection]:
    sheets = [grid.rows for grid in source.grids if is_report(grid.rows)]
    # Only text can be cut short and still open.
    return injections_in(sheets, source.options.date_order, may_be_cut=source.kind == "text")


def is_report(rows: Sequence[Sequence[Cell]]) -> bool:
    """Any lab's table may list names, times and areas: it takes a sign of Chromatec besides."""
    texts = [cell_text(cell).lower() for row in rows for cell in row if isinstance(cell, str)]
    if "паспорт хроматограммы" in texts:
        return True
    has_sign = any(map(_SIGNS.search, texts))
    is_copied_table = "название" in texts and "детектор" in texts
    return (has_sign or is_copied_table) and any(map(columns_of, rows))


def columns_of(row: Sequence[Cell]) -> dict[str, int]:
    """Empty unless the row is the heading of a peak table."""
    texts = [cell_text(cell).lower() if isinstance(cell, str) else "" for cell in row]
    found = [(_HEADING.fullmatch(text), n) for n, text in enumerate(texts) if "%" not in text]
    keys = [(match.lastgroup or "", n) for match, n in found if match]
    columns = dict(reversed(keys))
    if not {"name", "area"} <= columns.keys() or any(fold(text) == fold("Проба") for text in texts):
        return {}
    return columns | ({"beside": 0} if sum(key == "area" for key, _ in keys) > 1 else {})


def injections_in(
    sheets: Iterable[Sequence[Sequence[Cell]]], order: DateOrder | None, *, may_be_cut: bool
) -> list[Injection]:
    reports = [report for rows in sheets for report in _reports(_tables(rows, may_be_cut))]
    if not reports:
        message = Message(
            "The report has no table with the columns Компонент and Площадь. "
            "If the file is whole, add them to the report's template and export it again."
        )
        raise InputError(message)
    dates = (report.labels.get(key) for report in reports for key in ("run", "printed"))
    order = date_order_of(dates, order)
    return [_injection(report, order) for report in reports]


@dataclass
class _Table:
    labels: Row  # those above it, and the time of printing below it
    rows: list[Row] = field(default_factory=list)
    has_total: bool = False


def _tables(rows: Iterable[Sequence[Cell]], may_be_cut: bool) -> list[_Table]:
    tables: list[_Table] = []
    labels: Row = {}
    columns: dict[str, int] = {}
    in_table = False  # below a gap, only what looks like a peak is taken for one
    for row in rows:
        cells = {key: row[n] if n < len(row) else None for key, n in columns.items()}
        if headings := columns_of(row):
            _start_table(tables, labels, headings)
            columns, labels, in_table = headings, {}, True
        elif columns and any(map(is_total, row)):
            _check_total(tables[-1], cells["area"])
            columns = {}
        elif (found := _labels_in(row)) is not None:
            if tables and "printed" in found:
                tables[-1].labels.setdefault("printed", found.pop("printed"))
            labels, in_table = labels | found, False
        elif columns and _is_peak(cells, in_table):
            tables[-1].rows.append(cells)
            check_peak_count(len(tables[-1].rows))
        else:
            in_table = in_table and not tables[-1].rows
    if tables:
        last = tables[-1]
        if may_be_cut and last.labels.keys() & {"run", "sample"}:
            require(last.has_total or labels or ("printed" in last.labels and not in_table))
            require(not _is_another_run(last, labels))
        last.labels = labels | last.labels
    return tables


def _start_table(tables: list[_Table], labels: Row, headings: dict[str, int]) -> None:
    """The heading is also repeated on each page of a long table."""
    if "beside" in headings:
        message = Message(
            "There are several peak tables side by side. Put them one below the other, "
            "or each on a sheet of its own."
        )
        raise InputError(message)
    last = tables[-1] if tables else None
    is_printed = last and last.labels.keys() & {"run", "printed"}
    if not last or last.has_total or not is_printed or _is_another_run(last, labels):
        tables.append(_Table(labels))


def _is_another_run(table: _Table, labels: Row) -> bool:
    return any(labels[key] != table.labels.get(key) for key in labels.keys() & {"run", "sample"})


def _labels_in(row: Sequence[Cell]) -> Row | None:
    """None unless the row starts with a label. Its value is in the same cell or the next."""
    cells = [
        cell for cell in row if cell_text(cell) and not _PAGE_NUMBER.fullmatch(cell_text(cell))
    ]
    found: Row = {}
    is_labelled = False
    for at, cell in enumerate(cells):
        label, colon, rest = cell_text(cell).partition(":")
        key = _LABELS.get(fold(label)) if colon or not at else None
        if not at and not key and (rest or not colon):
            return None
        is_labelled = True
        value = rest.strip() or next(iter(cells[at + 1 :]), None)
        is_value = at and cell_text(cells[at - 1]).endswith(":") and rest
        if key and value is not None and not is_value and not cell_text(value).endswith(":"):
            found[key] = value
    return found if is_labelled else None


def _is_peak(cells: Row, in_table: bool) -> bool:
    figures = [cells[key] for key in ("time", "area") if key in cells]
    if in_table and cell_text(cells["name"]):
        return any(map(cell_text, figures))
    return all(number_or_none(cell) is not None for cell in figures)


def _check_total(table: _Table, total: Cell) -> None:
    table.has_total = True
    if (printed := number(total)) is not None:
        cells = [row["area"] for row in table.rows]
        # Excel drops the zeros at a number's end, so the finest figure shows the precision.
        tolerance = (len(cells) + 1) * min(map(rounding_of, [total, *cells])) + 1e-12 * printed
        check_total((number(cell) or 0 for cell in cells), printed, tolerance)


def _reports(tables: list[_Table]) -> list[_Table]:
    """A run may have a table for each detector, or the same peaks in two tables."""
    reports: list[_Table] = []
    for table in tables:
        if reports and not _is_another_run(last := reports[-1], table.labels):
            is_repeated = list(map(_peak, table.rows)) == list(map(_peak, last.rows))
            detectors = {row.get("detector") for row in last.rows}
            if is_repeated or all(row.get("detector") not in detectors for row in table.rows):
                last.rows += [] if is_repeated else table.rows
                last.labels = table.labels | last.labels
                continue
        reports.append(table)
    return reports


def _injection(report: _Table, order: DateOrder | None) -> Injection:
    labels = report.labels
    peaks: dict[str, list[Peak]] = {}
    for row in report.rows:
        peaks.setdefault(signal_name(row.get("detector")), []).append(_peak(row))
    run = labels.get("run")
    return Injection(
        sample=text_or_none(labels.get("sample")),
        signals=tuple(signal_of(name, rows) for name, rows in peaks.items()),
        **when(re.sub(r"^\s*(№|No?\.?|#)\s*\d+", "", run) if isinstance(run, str) else run, order),
        processed_at=moment_or_none(labels.get("printed"), order),
        # An update of the firmware does not make it another instrument.
        instrument=text_or_none(cell_text(labels.get("instrument")).partition("Версия прош")[0]),
        sequence=text_or_none(labels.get("sequence")),
        operator=text_or_none(labels.get("operator")),
        comment=text_or_none(labels.get("comment")),
        method=text_or_none(labels.get("method")),
        dilution=positive(number_or_none(labels.get("dilution"))),
    )


def _peak(row: Row) -> Peak:
    time_min = positive(number(row.get("time")))
    require(cell_text(row["area"]) or not time_min)
    return Peak(
        name=peak_name(row["name"]),
        time_min=time_min,
        area=number(row["area"]) or 0.0,
        height=positive(number_or_none(row.get("height"))),
    )
