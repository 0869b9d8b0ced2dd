"""What all readers do alike on the way from a vendor's cells to an Injection."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, time
from typing import TypedDict

from gc_exports.errors import InputError
from gc_exports.limits import MAX_PEAKS
from gc_exports.messages import Message
from gc_exports.records import DateOrder, Peak, Signal
from gc_exports.tolerant.cells import Cell, cell_text
from gc_exports.tolerant.dates import AmbiguousDateError, parse_moment
from gc_exports.tolerant.numbers import parse_number
from gc_exports.tolerant.workbooks import DAMAGED

# What people type in place of an area.
NOT_DETECTED_WORDS = (
    *("-", "--", "–", "—", "nd", "n.d.", "n/d", "not found", "not detected"),
    *("н/о", "н.о.", "не обн.", "не обнаружен", "не обнаружено", "отс.", "отсутствует"),
)

_NO_NAMES = {"", "?", "X", "Х"}  # the last one is Cyrillic
_TOTALS = {"сумма", "итого", "всего", "среднее", "total", "totals", "sum", "mean", "average"}
_NO_FIGURE = {"", "-", "--", "---", "–", "—"}
_ION = re.compile(
    r"(?:MSD?\d? )?TIC|(?:MSD?\d? |(?:MSD?\d? )?m/z ?)(\d+(?:[.,]\d+)?)", re.IGNORECASE
)
_MASS_SPECTROMETER = re.compile(r"(msd?|мсд?)(\b|\d)|mass|масс", re.IGNORECASE)


class When(TypedDict):
    injected_at: datetime | None
    has_time_of_day: bool
    date_problem: Message | None


def when(cell: Cell, order: DateOrder | None) -> When:
    """The injection time. One that cannot be read costs the date alone, not the peaks."""
    moment = problem = None
    try:
        moment = parse_moment(cell, order)
    except AmbiguousDateError:
        problem = Message(
            'In the date "{text}" the day cannot be told from the month. In the settings, give '
            'this folder a [[folder]] entry with date_order = "day-first" or "month-first".',
            text=cell_text(cell),
        )
    except InputError as error:
        problem = error.message
    if moment is None or isinstance(moment, datetime):
        return When(injected_at=moment, has_time_of_day=True, date_problem=problem)
    midnight = datetime.combine(moment, time())
    return When(injected_at=midnight, has_time_of_day=False, date_problem=None)


def moment_or_none(cell: Cell, order: DateOrder | None) -> datetime | None:
    return when(cell, order)["injected_at"]


def text_or_none(cell: Cell) -> str | None:
    return cell_text(cell) or None


def peak_name(cell: Cell) -> str | None:
    name = cell_text(cell)
    return None if name in _NO_NAMES else name


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().rstrip(": ").lower() in _TOTALS


def number(cell: Cell) -> float | None:
    """A figure that a data system printed. There a comma on its own is a decimal mark."""
    if isinstance(cell, float):
        return cell
    text = cell_text(cell)
    return None if text in _NO_FIGURE else parse_number(text, "." if "." in text else ",")


def number_or_none(cell: Cell) -> float | None:
    """For a figure that a run can do without."""
    try:
        return number(cell)
    except InputError:
        return None


def rounding_of(cell: Cell) -> float:
    """Half a unit of the last digit printed."""
    digits = re.search(r"(?:[.,](\d*))?(?:e([+-]?\d\d?))?$", cell_text(cell).lower())
    return 0.5 * 10.0 ** (int(digits[2] or 0) - len(digits[1] or "")) if digits else 0.0


def finite(cell: Cell) -> float | None:
    return cell if isinstance(cell, float) and math.isfinite(cell) else None


def positive(cell: Cell) -> float | None:
    """Vendors write 0 or -1 for a figure that they do not have."""
    return cell if isinstance(cell, float) and 0 < cell < math.inf else None


def signal_of(name: str, rows: Iterable[Peak]) -> Signal:
    """A row with an area of 0 is a compound that was looked for and not found."""
    # A dip in the baseline that nobody named says nothing about any compound.
    rows = [row for row in rows if row.name or not -math.inf < row.area < 0]
    check_peak_count(len(rows))
    for row in rows:
        if row.area and not 1e-30 < row.area < 1e30:
            message = Message(
                'The peak "{peak}" of {signal} has the impossible area {area}. '
                "Integrate the run again, and export it anew.",
                peak=row.name or "?",
                signal=name,
                area=str(row.area),
            )
            raise InputError(message)
    peaks = tuple(row for row in rows if row.area)
    found = {peak.name for peak in peaks}
    missing = dict.fromkeys(row.name for row in rows if row.name and row.name not in found)
    return Signal(name, peaks, tuple(missing))


def check_peak_count(count: int) -> None:
    if count > MAX_PEAKS:
        message = Message(
            "The run has over {limit} peaks. Raise the integrator's threshold and export it again.",
            limit=MAX_PEAKS,
        )
        raise InputError(message)


def check_total(areas: Iterable[float], total: float, tolerance: float) -> None:
    """Holds the areas against the vendor's own total."""
    found = sum(areas)
    if not abs(found - total) <= tolerance:
        message = Message(
            "The areas add up to {found:.9g}, but the export's own total is {total:.9g}. "
            "The file is damaged or was edited: export it again.",
            found=float(found),
            total=float(total),
        )
        raise InputError(message)


def require(condition: object) -> None:
    """For what holds in every whole export of a format."""
    if not condition:
        raise InputError(DAMAGED)


def signal_name(printed: Cell) -> str:
    """`FID1 A, Front Signal` is `FID1 A`. The name of a mass spectrometer's starts with MS."""
    name = re.sub(r"^(\w+ \w+),.*", r"\1", cell_text(printed)).rstrip(",")
    if ion := _ION.fullmatch(name):
        return f"MS m/z {float(ion[1].replace(',', '.')):g}" if ion[1] else "MS TIC"
    if _MASS_SPECTROMETER.match(name) and not name.startswith("MS"):
        return f"MS {name}"
    return name or "Signal 1"
