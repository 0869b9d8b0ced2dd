"""ChemStation's Report00.CSV, with the REPORTnn.CSV that holds each signal's peaks."""

import os
import re
from collections.abc import Sequence

from gc_exports.assembly import (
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
from gc_exports.errors import InputError, UnavailableError
from gc_exports.file_names import csv_tables
from gc_exports.messages import Message
from gc_exports.records import Injection, Peak
from gc_exports.source import Source
from gc_exports.tolerant import Cell, cell_text, date_order_of, decode
from gc_exports.tolerant.tables import text_grid

Row = dict[str, Cell]

_KEY = re.compile(r'^\W*(sample name|data file|acq\. instrument)[ "]*[,;\t]', re.I | re.M)
_FIRST_KEYS = ["sample name", "data file", "acq. instrument"]
_DATES = ("injection date", "results created", "calib. data created", "calib. data modified")


def recognises(source: Source) -> bool:
    return [key.lower() for key in _KEY.findall(source.opening)] == _FIRST_KEYS


def read(source: Source) -> list[Injection]:
    rows = [[*row, None, None] for row in text_grid(source.text).rows if row]
    keys = {cell_text(row[0]).lower().rstrip(": "): row[1] for row in rows}
    sequence = next((row[1:3] for row in rows if cell_text(row[0]).lower() == "sequence file"), [])
    names = _numbered(keys, "signal", "number of signals")
    columns = _numbered(keys, "column", "number of columns") if names else []
    tables = _tables(source, len(names), [column.lower() for column in columns])
    multiplier = positive(number_or_none(keys.get("multiplier")))
    dilution = positive(number_or_none(keys.get("dilution")))
    _check_shares(tables, (multiplier or 1) * (dilution or 1))
    order = date_order_of(map(keys.get, _DATES), source.options.date_order)
    vial = text_or_none(keys.get("location"))
    injection = Injection(
        sample=text_or_none(keys.get("sample name")),
        signals=tuple(
            signal_of(signal_name(name), map(_peak, table))
            for name, table in zip(names, tables, strict=True)
        ),
        **when(keys.get("injection date"), order),
        processed_at=moment_or_none(keys.get("results created"), order),
        instrument=text_or_none(keys.get("acq. instrument")),
        sequence="".join(map(cell_text, sequence)) or None,
        operator=_operator(keys),
        vial=None if vial == "-1" else vial,
        comment=text_or_none(keys.get("sample info")),
        method=text_or_none(keys.get("acq. method")),
        multiplier=multiplier,
        dilution=dilution,
    )
    return [injection]


def _operator(keys: Row) -> str | None:
    """Some revisions write the injection date in the operator's place."""
    operator = keys.get("acq. operator")
    return None if operator == keys.get("injection date") else text_or_none(operator)


def _numbered(keys: Row, key: str, count_key: str) -> list[str]:
    values: list[str] = []
    while value := cell_text(keys.get(f"{key} {len(values) + 1}")):
        values.append(value)
    require(number(keys.get(count_key)) == len(values))
    return values


def _tables(source: Source, count: int, columns: list[str]) -> list[list[Row]]:
    try:
        siblings = os.listdir(source.path.parent)
    except OSError as error:
        message = Message("The run's folder cannot be opened just now. Check that it is reachable.")
        raise UnavailableError(message, source.path) from error
    files = csv_tables(source.path.name, siblings)
    if not files and "report00.csv" not in map(str.lower, siblings):  # renamed, but not its tables
        files = csv_tables("Report00.CSV", siblings)
    tables = []
    for signal in range(1, count + 1):
        data = source.companion(files[signal]) if signal in files else b""
        text = decode(data, source.options.encoding)
        rows = [row for row in text_grid(text).rows if any(row)]
        is_whole = data and (not rows or re.search(r'([\r\n]|,"[^"]*")\Z', text[-200:]))
        if not is_whole or any(len(row) != len(columns) for row in rows):
            message = Message(
                "The table {name} that belongs to this file is missing or incomplete. "
                "Copy the run's whole folder, or export the run again.",
                name=files.get(signal, f"REPORT{signal:02}.CSV"),
            )
            raise InputError(message)
        tables.append([dict(zip(columns, row, strict=True)) for row in rows])
    if "area" not in columns and any(tables):
        raise InputError(Message("The report has no peak areas. Base it on area, not on height."))
    # A header that is cut short may end in half the name of its last column.
    require(source.text.rstrip(" ").endswith(("\n", "\r", '""', ",", ";")))
    return tables


def _check_shares(tables: Sequence[Sequence[Row]], factor: float) -> None:
    """A table has no count and no total, but a lost or changed row shows in `Area %`."""
    tables = [[row for row in table if number(row.get("area %"))] for table in tables]
    everything = [row for table in tables for row in table]
    require(_shares_fit(everything, factor) or all(_shares_fit(rows, factor) for rows in tables))


def _shares_fit(rows: Sequence[Row], factor: float) -> bool:
    pairs = [(number(row["area"]) or 0, number(row["area %"]) or 0) for row in rows]
    total = sum(area for area, _ in pairs)
    if not total > 0:
        return not rows
    share_step = min(rounding_of(row["area %"]) for row in rows)
    area_step = min(rounding_of(row["area"]) for row in rows) * (len(rows) + 1)
    return any(
        all(
            abs(whole * area / total - share)
            <= share_step + whole * area_step / total + 2e-7 * share
            for area, share in pairs
        )
        for whole in {100, 100 * factor}
    )


def _peak(row: Row) -> Peak:
    require(row["area"] is not None or not row.get("peak type"))
    return Peak(
        name=peak_name(row.get("compound name")),
        time_min=positive(number(row.get("retention time"))),
        area=number(row["area"]) or 0.0,
        height=positive(number_or_none(row.get("height"))),
        kind=text_or_none(row.get("peak type")),
    )
