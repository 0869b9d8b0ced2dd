"""Tables with one figure for each compound: `compound,area` and `compound,rrf`."""

from collections.abc import Callable
from pathlib import Path

from gc_exports.assembly import NOT_DETECTED_WORDS, is_total, number
from gc_exports.errors import InputError, naming
from gc_exports.messages import Message
from gc_exports.table_headings import HEADINGS as _EXPORT_HEADINGS
from gc_exports.tolerant import (
    Cell,
    Row,
    cell_text,
    decimal_mark_of,
    find_table,
    parse_number,
    read_bytes,
    read_grids,
)

Figures = list[tuple[str, float | None]]

HEADINGS = {
    "compound": (
        *_EXPORT_HEADINGS["compound"],
        *("name", "compound name", "component name", "peak name"),
        *("название", "наименование", "имя пика", "название компонента", "имя компонента"),
    ),
    "area": _EXPORT_HEADINGS["area"],
    "area_pct": _EXPORT_HEADINGS["area_pct"],
    "rrf": (
        *("rrf", "relative response factor"),
        *("относительный коэффициент отклика", "относительный фактор отклика"),
    ),
}


def read_areas(path: Path) -> Figures:
    with naming(path):
        rows = _rows(path, "area")
        mark = decimal_mark_of(row.cells["area"] for row in rows)
        return _figures(rows, "area", lambda cell: parse_number(cell, mark))


def read_rrfs(path: Path) -> Figures:
    """No RRF is in the thousands, so `1,337` has only one reading."""
    with naming(path):
        return _figures(_rows(path, "rrf"), "rrf", number)


def _rows(path: Path, column: str) -> list[Row]:
    found = (find_table([g], HEADINGS, ("compound", column)) for g in read_grids(read_bytes(path)))
    tables = [table for table in found if table and table.rows]
    if not tables:
        message = Message(
            "No table was found. Write the headings `compound` and `{column}` in one row, "
            "and a row for each compound below them.",
            column=column,
        )
        raise InputError(message)
    if len(tables) > 1:
        raise InputError(Message("Several sheets hold such a table. Save one of them by itself."))
    return [row for row in tables[0].rows if not is_total(row.cells["compound"])]


def _figures(rows: list[Row], column: str, parse: Callable[[Cell], float | None]) -> Figures:
    figures = []
    for row in rows:
        cell = row.cells[column]
        try:
            value = None if cell_text(cell).lower() in NOT_DETECTED_WORDS else parse(cell)
        except InputError as error:
            message = Message("Line {line}: {problem}", line=row.line, problem=error.message)
            raise InputError(message) from error
        figures.append((cell_text(row.cells["compound"]), value))
    return figures
