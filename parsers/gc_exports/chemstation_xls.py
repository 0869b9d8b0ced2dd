"""ChemStation's REPORT01.xls, also after Excel has saved it anew."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from gc_exports import biff
from gc_exports.assembly import (
    When,
    finite,
    moment_or_none,
    positive,
    require,
    signal_name,
    text_or_none,
    when,
)
from gc_exports.biff import COLUMN, Sheet
from gc_exports.chemstation import INTEGRATED, REPORTED, Record, joined_signal
from gc_exports.records import DateOrder, Injection, Signal
from gc_exports.source import Source
from gc_exports.tolerant.cells import Cell, Grid
from gc_exports.tolerant.workbooks import refusing_damage

_MARKS = [
    key.encode(encoding)
    for key in ("InjDateTime", "AcqInstName")
    for encoding in ("ascii", "utf-16-le")
]
_PEAK_SHEETS = {"Peak", "PeakSumCalcT", "PeakSumCalcT1"}
_TABLE_COLUMNS = range(2 * COLUMN, 100 * COLUMN, COLUMN)
_WIDEST_ZONE = timedelta(hours=15)


def recognises(source: Source) -> bool:
    if source.kind == "xlsx":
        return _is_report(_Book(source.top_rows))
    if not any(mark in source.data for mark in _MARKS):
        return False
    return source.path.name.lower() == "report01.xls" or not _is_a_labs_own(source)


def read(source: Source) -> list[Injection]:
    with refusing_damage():
        book = _open(source)
        require(_is_report(book))
        keys, signals = book.header(), _signals(book)
        processed = book.keys("QuantParm").get("ResModTime")
    injection = Injection(
        sample=text_or_none(keys.get("SampleName")),
        signals=signals,
        **_injected(keys, source.options.date_order),
        processed_at=moment_or_none(processed, "month-first"),  # whatever Windows is set to
        instrument=text_or_none(keys.get("AcqInstName")),
        sequence=text_or_none(keys.get("SeqPathAndFile")),
        operator=text_or_none(keys.get("AcqOp")),
        vial=text_or_none(positive(keys.get("Vial")) or keys.get("SampleLocation")),
        comment=text_or_none(keys.get("SampleInfo")),
        method=text_or_none(keys.get("AcqMeth")),
        multiplier=positive(keys.get("Multiplier")),
        dilution=positive(keys.get("Dilution")),
    )
    return [injection]


class _Book:
    """A sheet has keys and values in columns A and B, and beside them a table."""

    def __init__(self, content: biff.Workbook | list[Grid]) -> None:
        if isinstance(content, biff.Workbook):
            self.names, self._load = list(content.starts), content.sheet
        else:
            grids = {grid.sheet or "": grid for grid in content}
            self.names, self._load = list(grids), lambda name: _as_sheet(grids[name])
        self._header: Record | None = None

    def header(self) -> Record:
        """A Russian Excel calls the first sheet Лист1."""
        if self._header is None:
            self._header = self.keys("Sheet1" if "Sheet1" in self.names else self.names[0])
        return self._header

    def keys(self, name: str) -> Record:
        return _keys(self._load(name)) if name in self.names else {}

    def table(self, name: str, wanted: Iterable[str]) -> list[Record]:
        if name not in self.names:
            return []
        sheet = self._load(name)
        starts = dict(zip(map(sheet.get, _TABLE_COLUMNS), _TABLE_COLUMNS, strict=True))
        columns = {heading: starts[heading] for heading in wanted if heading in starts}
        stated = _keys(sheet).get("NumberOfRows")
        rows: list[Record] = []
        for line in range(1, COLUMN):
            row = {heading: sheet.get(start + line) for heading, start in columns.items()}
            if not (sheet.get(2 * COLUMN + line) or any(row.values())):
                break
            rows.append(row)
        require(stated in (None, len(rows)))
        return rows


def _open(source: Source) -> _Book:
    stream = biff.workbook_stream(source.data) if source.kind == "xls" else None
    return _Book(biff.Workbook(stream) if stream else source.grids)


def _is_report(book: _Book) -> bool:
    if _PEAK_SHEETS.isdisjoint(book.names):
        return False
    return not {"InjDateTime", "AcqInstName", "SampleName"}.isdisjoint(book.header())


def _is_a_labs_own(source: Source) -> bool:
    """A workbook that links to a report holds a copy of its cells, but not its sheets."""
    try:
        names = set(_open(source).names)
    except Exception:  # damaged, which `read` will say
        return False
    return len(names & {"Signal", "Compound", "QuantParm"}) < 2 and not names & _PEAK_SHEETS


def _as_sheet(grid: Grid) -> Sheet:
    rows = enumerate(grid.rows[:COLUMN])
    return {n * COLUMN + line: cell for line, row in rows for n, cell in enumerate(row)}


def _keys(sheet: Sheet) -> Record:
    keys = {}
    for line in range(COLUMN):
        if key := sheet.get(line):
            keys[str(key)] = sheet.get(COLUMN + line)
        elif line and not sheet.get(line + 1):
            break
    return keys


def _injected(keys: Record, order: DateOrder | None) -> When:
    """The same moment in UTC tells the day from the month."""
    printed, seconds = keys.get("InjDateTime"), positive(keys.get("AcqInjTime"))
    injected = when(printed, None)
    if not injected["date_problem"]:
        return injected
    if seconds and seconds < 2**32:
        utc = datetime(1970, 1, 1) + timedelta(seconds=seconds)
        for candidate in (when(printed, "day-first"), when(printed, "month-first")):
            if candidate["injected_at"] and abs(candidate["injected_at"] - utc) < _WIDEST_ZONE:
                return candidate
    return when(printed, order)


def _signals(book: _Book) -> tuple[Signal, ...]:
    signals = book.table("Signal", ("Desc", "AreaSum"))
    rows = _peak_rows(book) or _summed_rows(book)
    require(signals or "Peak" not in book.names or not rows)
    signals = signals or ([{}] if rows else [])
    by_signal: dict[Cell, list[Record]] = {float(n): [] for n in range(1, len(signals) + 1)}
    for row in rows:
        by_signal[row["Signal"]].append(row)
    listed_all = any("MeasRetTime" in row for row in rows[:1])
    found = []
    for number, (signal, reported) in enumerate(zip(signals, by_signal.values(), strict=True), 1):
        integrated = book.table(f"IntResults{number}", INTEGRATED)
        total = signal.get("AreaSum") if listed_all or integrated or not rows else None
        require(total is None or finite(total) is not None)
        name = signal_name(signal.get("Desc"))
        found.append(joined_signal(name, reported, integrated, finite(total)))
    return tuple(found)


def _peak_rows(book: _Book) -> list[Record]:
    rows = book.table("Peak", ("Signal", "Compound", *REPORTED))
    compounds = book.table("Compound", ("Name", "FirstPeak"))
    names: dict[Cell, Cell] = {float(n): row["Name"] for n, row in enumerate(compounds, 1)}
    links: dict[Cell, Cell] = {float(n): row["Compound"] for n, row in enumerate(rows, 1)}
    for number, compound in enumerate(compounds if rows else [], 1):
        require(not compound.get("FirstPeak") or links[compound["FirstPeak"]] == number)
    return [{**row, "Name": names[row["Compound"]] if row["Compound"] else None} for row in rows]


def _summed_rows(book: _Book) -> list[Record]:
    """The calibrated compounds alone, without their times."""
    return [
        {
            "Name": row["segName"],
            "Area": row["Area"],
            "Signal": row.get("Signal") or float(name.removeprefix("PeakSumCalcT") or 1),
        }
        for name in book.names
        if name.startswith("PeakSumCalcT")
        for row in book.table(name, ("segName", "Area", "Signal"))
    ]
