"""A plain table of peak areas: a row for each peak, or a column for each compound."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from gc_exports.assembly import (
    NOT_DETECTED_WORDS,
    is_total,
    peak_name,
    positive,
    signal_name,
    signal_of,
    text_or_none,
    when,
)
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, DecimalMark, Injection, Peak, ReadOptions
from gc_exports.source import Source
from gc_exports.table_headings import find_areas
from gc_exports.tolerant import (
    Row,
    Table,
    cell_text,
    date_order_of,
    decimal_mark_of,
    fold,
    parse_number,
)
from gc_exports.tolerant.numbers import AmbiguousNumberError

_NOT_DETECTED = {fold(text) for text in NOT_DETECTED_WORDS}
_OF_THE_RUN = ("sample", "injected_at", "injection", "instrument", "sequence")
_FIGURES = ("area", "time_min", "height")


def recognises(source: Source) -> bool:
    """A table that has the headings is one, even if its rows cannot be read."""
    for grid in source.top_rows:
        try:
            if find_areas(grid):
                return True
        except InputError:
            for line in range(len(grid.rows)):
                with suppress(InputError):
                    if find_areas(replace(grid, rows=grid.rows[line : line + 1])):
                        return True
    return False


def read(source: Source) -> list[Injection]:
    injections = []
    for found in filter(None, map(find_areas, source.grids)):
        table, compounds = found
        rows = list(_with_run_filled_in(table.rows))
        injections += _injections(_lengthened(table, rows, compounds), source.options)
    if not injections:
        raise InputError(Message("The table has headings but no rows. Fill it in, or remove it."))
    return injections


def _with_run_filled_in(rows: list[Row]) -> Iterator[Row]:
    """People write a run's sample and time once, or merge those cells."""
    run = {}
    for row in rows:
        cells = dict(row.cells)
        if is_total(cells.get("compound")) or any(is_total(cells[key]) for key in _OF_THE_RUN[:2]):
            continue
        if ":" in cell_text(cells.get("time")):
            day = cell_text(cells["injected_at"])
            cells["injected_at"] = f"{day} {cell_text(cells['time'])}" if day else None
        elif "time" in cells:
            cells.setdefault("time_min", cells["time"])
        if any(cells.get(key) is not None for key in ("sample", "injected_at", "injection")):
            run = {key: cells.get(key) for key in (*_OF_THE_RUN, "detector")}
        elif cells.get("compound") or ("compound" in cells and cells.get("time_min")):
            cells |= {key: cell for key, cell in run.items() if cells.get(key) is None}
        else:
            continue  # figures of no run and no peak are a mean or a total
        yield Row(row.line, cells)


def _lengthened(table: Table, rows: list[Row], compounds: dict[str, str]) -> list[Row]:
    if not compounds:
        return [row for row in rows if row.cells["compound"] or row.cells["area"] is not None]
    common = [key for key in (*table.columns, "time_min") if key not in compounds]
    return [
        Row(
            row.line,
            {key: row.cells.get(key) for key in common if key not in _FIGURES}
            | {"compound": name, "area": row.cells[column]},
        )
        for row in rows
        for column, name in compounds.items()
    ]


def _injections(rows: list[Row], options: ReadOptions) -> list[Injection]:
    figures = (row.cells.get(key) for row in rows for key in _FIGURES)
    mark = decimal_mark_of(figures, options.decimal_mark)
    order = date_order_of({row.cells["injected_at"] for row in rows}, options.date_order)
    moments = {}
    for cell in {row.cells["injected_at"] for row in rows}:
        moments[cell] = when(cell, order)["injected_at"] or cell
    runs: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        names = (cell_text(row.cells.get(key)) for key in _OF_THE_RUN if key != "injected_at")
        runs.setdefault((moments[row.cells["injected_at"]], *names), []).append(row)
    replicates = [part for run in runs.values() for part in _replicates(run, order)]
    replicates.sort(key=lambda part: part[0].line)
    injections = (_injection(part, order, mark) for part in replicates)
    # What has neither a time nor a peak is a row of units or a remark.
    return [run for run in injections if run.injected_at or any(s.peaks for s in run.signals)]


def _replicates(rows: list[Row], order: DateOrder | None) -> list[list[Row]]:
    """Without a time of day, a sample's injections are told apart by their compounds repeating."""
    keys = [
        (cell_text(row.cells.get("detector")), peak_name(row.cells["compound"])) for row in rows
    ]
    counts = {count for (_, name), count in Counter(keys).items() if name}
    moment = when(rows[0].cells["injected_at"], order)
    is_timed = moment["injected_at"] and moment["has_time_of_day"]
    if counts <= {1} or (is_timed and 1 in counts):
        return [rows]
    if is_timed or len(counts) > 1 or not all(name for _, name in keys):
        message = Message(
            'From line {line} on, the injections of "{sample}" cannot be told apart. '
            "Give each its own time of day in the column injected_at.",
            line=rows[0].line,
            sample=cell_text(rows[0].cells["sample"]),
        )
        raise InputError(message)
    parts: list[list[Row]] = [[] for _ in range(counts.pop())]
    seen: Counter[object] = Counter()
    for key, row in zip(keys, rows, strict=True):
        parts[seen[key]].append(row)
        seen[key] += 1
    return parts


def _injection(rows: list[Row], order: DateOrder | None, mark: DecimalMark | None) -> Injection:
    def first(key: str) -> str | None:
        return next(filter(None, (text_or_none(row.cells.get(key)) for row in rows)), None)

    peaks: dict[str, list[Peak]] = {}
    for row in rows:
        peak = Peak(
            name=peak_name(row.cells["compound"]),
            time_min=positive(_figure(row, "time_min", mark)),
            area=_figure(row, "area", mark) or 0.0,
            height=positive(_figure(row, "height", mark)),
        )
        peaks.setdefault(signal_name(row.cells.get("detector")), []).append(peak)
    return Injection(
        sample=first("sample"),
        signals=tuple(signal_of(name, found) for name, found in peaks.items()),
        **when(rows[0].cells["injected_at"], order),
        instrument=first("instrument"),
        sequence=first("sequence"),
        operator=first("operator"),
        vial=first("vial"),
        comment=first("comment"),
        method=first("method"),
        dilution=positive(_figure(rows[0], "dilution", mark)),
    )


def _figure(row: Row, key: str, mark: DecimalMark | None) -> float | None:
    cell = row.cells.get(key)
    if isinstance(cell, str) and fold(cell) in _NOT_DETECTED and "#" not in cell:
        return None
    try:
        return parse_number(cell, mark)
    except AmbiguousNumberError as error:
        message = Message(
            'Line {line}: the comma in "{text}" may be a decimal mark or may separate thousands. '
            'In the settings, give this folder a [[folder]] entry with decimal_mark = "," or ".".',
            line=row.line,
            text=cell_text(cell),
        )
        raise InputError(message) from error
    except InputError as error:
        message = Message("Line {line}: {problem}", line=row.line, problem=error.message)
        raise InputError(message) from error
