"""ChemStation's REPORT01.xls."""

from typing import Any

from gc_exports.assembly import (
    check_total,
    chemstation_signal_name,
    finite,
    moment_or_none,
    peak_name,
    positive,
    require,
    signal_of,
    text_or_none,
    when,
)
from gc_exports.records import Injection, Peak, Signal
from gc_exports.source import Source
from gc_exports.tolerant.workbooks import XLS_SIGNATURE, refusing_damage


def recognises(source: Source) -> bool:
    return source.head.startswith(XLS_SIGNATURE) and any(
        "InjDateTime".encode(encoding) in source.data for encoding in ("ascii", "utf-16-le")
    )


def read(source: Source) -> list[Injection]:
    with refusing_damage():
        book = source.book
        keys = _keys(book, "Sheet1")
        return [
            Injection(
                sample=text_or_none(keys.get("SampleName")),
                signals=_signals(book),
                **when(keys.get("InjDateTime"), source.options.date_order),
                processed_at=moment_or_none(
                    _keys(book, "QuantParm").get("ResModTime"), "month-first"
                ),
                instrument=text_or_none(keys.get("AcqInstName")),
                sequence=text_or_none(keys.get("SeqPathAndFile")),
                operator=text_or_none(keys.get("AcqOp")),
                vial=text_or_none(positive(keys.get("Vial"))),
                comment=text_or_none(keys.get("SampleInfo")),
                method=text_or_none(keys.get("AcqMeth")),
                multiplier=positive(keys.get("Multiplier")),
                dilution=positive(keys.get("Dilution")),
            )
        ]


def _keys(book: Any, name: str) -> dict[str, Any]:
    sheet = book.sheet_by_name(name)
    return {row[0]: row[1] for row in map(sheet.row_values, range(sheet.nrows)) if len(row) > 1}


def _table(book: Any, name: str) -> list[dict[str, Any]]:
    sheet = book.sheet_by_name(name)
    count = int(_keys(book, name)["NumberOfRows"])
    header = sheet.row_values(0)
    return [dict(zip(header, sheet.row_values(n + 1), strict=False)) for n in range(count)]


def _signals(book: Any) -> tuple[Signal, ...]:
    compounds, peaks = _table(book, "Compound"), _table(book, "Peak")
    signals = []
    for number, signal in enumerate(_table(book, "Signal"), 1):
        rows = [row for row in peaks if row["Signal"] == number]
        check_total((row["Area"] for row in rows), signal["AreaSum"], 1e-9 * signal["AreaSum"])
        sheet = f"IntResults{number}"
        limits = iter(_table(book, sheet) if sheet in book.sheet_names() else [])
        found = []
        for row in rows:
            limit = next(limits, {}) if row["Area"] else {}
            require(row["Compound"] >= 1)
            found.append(
                Peak(
                    peak_name(compounds[int(row["Compound"]) - 1]["Name"]),
                    finite(row["MeasRetTime"]),
                    row["Area"],
                    positive(row.get("Height")),
                    positive(row.get("halfwidth")),
                    text_or_none(row.get("IntPeakType")),
                    finite(limit.get("TimeStart")),
                    finite(limit.get("TimeEnd")),
                    finite(limit.get("BaselineStart")),
                    finite(limit.get("BaselineEnd")),
                )
            )
        signals.append(signal_of(chemstation_signal_name(signal["Desc"]), found))
    return tuple(signals)
