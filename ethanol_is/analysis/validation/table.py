"""A table `compound,level,series,value[,assigned,u_ref_pct]` as the material of a study."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.validation.entries import Entry, Material
from ethanol_is.method.precision import Method
from ethanol_is.settings.compounds import Catalogue
from gc_exports.errors import InputError, naming
from gc_exports.messages import Message
from gc_exports.records import DecimalMark
from gc_exports.tolerant import (
    Row,
    Table,
    cell_text,
    decimal_mark_of,
    find_table,
    fold,
    parse_number,
    read_bytes,
    read_grids,
)

_SPELLINGS = {
    "compound": "component|analyte|компонент|вещество|соединение|аналит",
    "level": "уровень",
    "series": "серия",
    "value": "result|value mg/L AA|result mg/L AA|значение|результат|результат мг/л бс"
    "|значение мг/л бс",
    "assigned": "assigned value|certified|certified value|reference value|аттестованное значение"
    "|аттестовано|приписанное значение|опорное значение",
    "u_ref_pct": "u_ref|неопределённость|неопределенность|стандартная неопределённость"
    "|стандартная неопределенность",
    "method": "метод",
    "detector": "детектор",
}
_HEADINGS = {key: (key, *spellings.split("|")) for key, spellings in _SPELLINGS.items()}
# These stand in only where no column has the proper name.
_STAND_INS = {
    "level": ("solution", "sample", "раствор", "образец", "проба"),
    "series": ("laboratory", "lab", "day", "batch", "лаборатория", "день", "партия"),
}
_NAMES = ("compound", "level", "series")
_NUMBERS = ("value", "assigned", "u_ref_pct")
_METHODS = {
    fold(spelling): method
    for method, spellings in {
        Method.ETHANOL: ("ethanol", "этанол"),
        Method.EXTERNAL: ("external standard", "внешний стандарт"),
        Method.INTERNAL: ("added standard", "добавленный стандарт"),
    }.items()
    for spelling in (method, *spellings)
}
_NO_VALUE = {"", "-", "–", "—", "na", "n/a", "#n/a", "#н/д", "nan", "nd", "n.d.", "н/о", "н.о."}
_SMALLEST, _LARGEST = 1e-15, 1e15


def table_material(path: Path, catalogue: Catalogue) -> Material:
    with naming(path):
        table, usual_mark = _find(read_bytes(path))
        entries = list(_entries(table, usual_mark, catalogue))
        levels = grouped(entries, lambda entry: (entry.compound, entry.name)).values()
        entries = [entry for level in levels for entry in _with_references(level)]
    methods = [method for method in Method if any(entry.known(method) for entry in entries)]
    if not methods:
        raise InputError(Message("The table has no values. Give one result in each row."), path)
    notes = []
    if table.other_headings:
        notes.append(Message("Columns that are not used: {names}.", names=table.other_headings))
    return Material(entries, main_method=methods[0], table_name=path.name, notes=notes)


def _find(data: bytes) -> tuple[Table, DecimalMark | None]:
    grids = read_grids(data)
    for keys in ((), ("series",), ("level",), ("series", "level")):
        headings = _HEADINGS | {key: _STAND_INS[key] for key in keys}
        if table := find_table(grids, headings, [*_NAMES, "value"]):
            # Excel separates with semicolons only where the comma is the decimal mark.
            return table, "," if grids[0].separator == ";" else None
    raise InputError(
        Message(
            "The table needs a row with the headings compound, level, series and value. "
            "It may also have assigned and u_ref_pct."
        )
    )


def _entries(table: Table, usual_mark: DecimalMark | None, catalogue: Catalogue) -> Iterator[Entry]:
    mark = decimal_mark_of((r.cells.get(key) for r in table.rows for key in _NUMBERS), usual_mark)
    several_methods = len({fold(cell_text(row.cells.get("method"))) for row in table.rows}) > 1
    first_spellings: dict[tuple[str, str], str] = {}

    def name(row: Row, column: str) -> str:
        text = cell_text(row.cells.get(column))
        if not text and column in _NAMES:
            raise _at(row, column, Message("The cell is empty. Fill it in on every row."))
        meaning = (column == "compound" and catalogue.find(text)) or text.casefold()
        return first_spellings.setdefault((column, meaning), text)

    for row in table.rows:
        value, assigned, u_ref_pct = (_number(row, column, mark) for column in _NUMBERS)
        if value is None and not all(row.cells[column] is not None for column in _NAMES):
            continue  # a caption, or a remark under the table
        method = _METHODS.get(fold(name(row, "method")))
        if method is None and several_methods:
            raise _at(row, "method", Message("Write one of: {words}.", words=list(Method)))
        compound, level, series = (name(row, column) for column in _NAMES)
        values = {method or Method.ETHANOL: [value]}
        detector = name(row, "detector")
        yield Entry(compound, level, series, values, assigned, u_ref_pct, detector=detector)


def _number(row: Row, column: str, mark: DecimalMark | None) -> float | None:
    cell = row.cells.get(column)
    if cell_text(cell).casefold() in _NO_VALUE:
        return None
    if column == "u_ref_pct" and isinstance(cell, str):
        cell = cell.removesuffix("%")
    try:
        number = parse_number(cell, mark)
    except InputError as error:
        raise _at(row, column, error.message) from error
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        raise _at(row, column, Message("{value} is out of all range. Check it.", value=number))
    if number and number < 0 and column == "u_ref_pct":
        raise _at(row, column, Message("An uncertainty cannot be negative."))
    return number


def _at(row: Row, column: str, problem: Message) -> InputError:
    return InputError(
        Message(
            "Line {line}, column “{column}”: {problem}",
            line=row.line,
            column=column,
            problem=problem,
        )
    )


def _with_references(level: list[Entry]) -> list[Entry]:
    """The assigned value and its uncertainty need to stand only once for a level."""
    assigned = {entry.certified for entry in level}
    stated = [value for value in assigned if value is not None]
    if len(stated) > 1 and (None in assigned or min(stated) <= 0):
        raise InputError(
            Message(
                "{compound} at level {level} has several assigned values. Give one, or a value "
                "above zero on every row.",
                compound=level[0].compound,
                level=level[0].name,
            )
        )
    only = stated[0] if len(stated) == 1 else None
    u_ref_pct = max((e.u_ref_pct for e in level if e.u_ref_pct is not None), default=None)
    return [replace(each, certified=each.certified or only, u_ref_pct=u_ref_pct) for each in level]
