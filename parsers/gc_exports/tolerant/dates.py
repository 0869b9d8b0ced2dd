"""Dates and times as Windows, Excel and people spell them. Time zones are dropped."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DateOrder
from gc_exports.tolerant.cells import Cell, cell_text


class AmbiguousDateError(InputError):
    """`03/04/2024`, where nothing tells the day from the month."""


_MONTH_NAMES = (
    "january januar jänner январь января",
    "february februar февраль февраля",
    "march märz maerz mrz март марта",
    "april апрель апреля",
    "may mai май мая",
    "june juni июнь июня",
    "july juli июль июля",
    "august август августа",
    "september сентябрь сентября",
    "october oktober октябрь октября",
    "november ноябрь ноября",
    "december dezember декабрь декабря",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_FILLER = re.compile(
    r"t|г|года?|в|at|of|um|uhr|st|nd|rd|th|(mon|tue|wed|thu|fri|sat|sun)\w*|\w+tag|mittwoch"
    r"|пн|вт|ср|чт|пт|сб|вс|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье"
)
_CLOCK = re.compile(
    r"(?<!\d)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?!\d) ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)? ?(?:\(?(?:utc|gmt)?[+-]\d\d(?::?\d\d)?\)?$)?"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t _]?(\d\d)(\d\d)(\d\d)(?:z|[+-]\d{4})?)?")
_EITHER_ORDER = re.compile(r"(?<![\d/-])(\d\d?) ?[/-] ?(\d\d?) ?[/-] ?(?:\d{4}|\d\d)(?!\d)")
_EXCEL_DAYS = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?")  # a date that lost its format, 1982 to 2091
_EXCEL_EPOCH = datetime(1899, 12, 30)


def date_order_of(cells: Iterable[Cell], default: DateOrder | None = None) -> DateOrder | None:
    """The order that the cells prove; `default` if they prove neither; None if they use both."""
    proven: set[DateOrder] = set()
    for cell in cells:
        if isinstance(cell, str) and (found := _EITHER_ORDER.search(cell)):
            first, second = int(found[1]), int(found[2])
            if min(first, second) <= 12 < max(first, second) <= 31:
                proven.add("day-first" if first > 12 else "month-first")
    if not proven:
        return default
    return proven.pop() if len(proven) == 1 else None


def parse_moment(cell: Cell, order: DateOrder | None = None) -> datetime | date | None:
    """A plain date if the cell has no time of day; None if it is empty."""
    if isinstance(cell, datetime):
        return _from_excel(cell)
    text = cell_text(cell)
    if not text:
        return None
    try:
        return _parse(text, order)
    except (ValueError, OverflowError) as error:
        message = Message(
            '"{text}" is not a date. Write one such as 2024-03-05 or 2024-03-05 10:15.',
            text=text[:60],
        )
        raise InputError(message) from error


def _from_excel(moment: datetime) -> datetime | date:
    """Excel keeps days as fractions, so 10:15:00 may come back a hair short."""
    moment = (min(moment, datetime(9999, 1, 1)) + timedelta(seconds=0.5)).replace(microsecond=0)
    return moment.date() if moment.time() == time() else moment


def _parse(printed: str, order: DateOrder | None) -> datetime | date:
    text = printed.lower().removeprefix("'")
    if _EXCEL_DAYS.fullmatch(text):
        return _from_excel(_EXCEL_EPOCH + timedelta(days=float(text.replace(",", "."))))
    if compact := _COMPACT.fullmatch(text):
        text = compact.expand(r"\1-\2-\3 \4:\5:\6" if compact[4] else r"\1-\2-\3")
    clock = _CLOCK.search(text)
    day = _day(text.replace(clock[0], " ") if clock else text, order)
    if day is None:
        message = Message(
            'In "{text}" the day cannot be told from the month. Write it as year-month-day.',
            text=printed,
        )
        raise AmbiguousDateError(message)
    return datetime.combine(day, _time_of_day(clock)) if clock else day


def _time_of_day(clock: re.Match[str]) -> time:
    hour = int(clock[1])
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    return time(hour, int(clock[2]), int(clock[3] or 0))


def _day(text: str, order: DateOrder | None) -> date | None:
    """None if the date is ambiguous."""
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text) if not _FILLER.fullmatch(word)]
    if len(words) == 1 and words[0] in _MONTHS and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _date(year, _MONTHS[words[0]], int(day))
    if words or len(numbers) != 3:
        raise ValueError(text)
    first, second, last = map(int, numbers)
    if len(numbers[0]) == 4:
        return _date(numbers[0], second, last)
    if first != second and not re.search(r"\d\. ?\d+\. ?\d", text):
        order = date_order_of([text], order)
        if order is None and max(first, second) <= 12:
            return None
        if order == "month-first":
            first, second = second, first
    return _date(numbers[2], second, first)


def _date(digits: str, month: int, day: int) -> date:
    year = int(digits)
    if len(digits) == 2:
        year += 2000 if year < 70 else 1900
    if not 1900 <= year < 2200:
        raise ValueError(digits)
    return date(year, month, day)
