"""A sheet as rows of cells, whatever kind of file it came from."""

from dataclasses import dataclass
from datetime import date, datetime, time

from gc_exports.errors import InputError
from gc_exports.limits import MAX_CELLS
from gc_exports.messages import Message
from gc_exports.tolerant.text import clean

Cell = str | float | datetime | date | time | None


@dataclass(frozen=True, slots=True)
class Grid:
    """Rows may differ in length. An empty cell is None."""

    rows: list[list[Cell]]
    sheet: str | None = None  # None for a text file
    separator: str | None = None  # None for a workbook


def cell_text(cell: Cell) -> str:
    """The cell as it was typed: a name that Excel made 12.0 is "12"."""
    match cell:
        case None:
            return ""
        case str():
            return clean(cell)
        case float():
            return f"{cell:.15g}"
        case datetime() if cell.time() == time():
            return cell.date().isoformat()
    return str(cell)


def check_cell_count(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            Message("The table has over {limit} cells. Split it into parts.", limit=MAX_CELLS)
        )
