"""The ASCII export of Shimadzu LabSolutions and GCMSsolution."""

import math
import re
from array import array
from collections.abc import Iterable

from gc_exports.assembly import (
    check_peak_count,
    moment_or_none,
    number,
    number_or_none,
    peak_name,
    positive,
    require,
    signal_name,
    signal_of,
    text_or_none,
    when,
)
from gc_exports.errors import InputError
from gc_exports.messages import Message
from gc_exports.records import DateOrder, Injection, Peak, Signal, Trace
from gc_exports.shimadzu_sections import START, Run, Section, runs_of, section
from gc_exports.source import Source
from gc_exports.tolerant import date_order_of
from gc_exports.tolerant.workbooks import refusing_damage

Row = dict[str, str]

_DATES = {
    "Header": ("Output Date",),
    "File Information": ("Generated", "Modified"),
    "Sample Information": ("Acquired", "Analyzed"),
}
_CHANNEL = re.compile(r"(Peak Table|Compound Results|(?:LC )?Chromatogram) ?\((.*)\)")
# Each compound is read on an ion of its own, yet all are one calibration: so one signal.
_TARGET_IONS = "MS target ions"


def recognises(source: Source) -> bool:
    return bool(START.match(source.opening)) and "Data File Name" in source.opening[:2000]


def read(source: Source) -> list[Injection]:
    runs = runs_of(source.text)
    dates = (section(r, name).value(key) for r in runs for name in _DATES for key in _DATES[name])
    order = date_order_of(dates, source.options.date_order)
    injections = [_injection(run, order) for run in runs]
    if not any(re.search("Peak Table|Results", part.title) for part in runs[-1]):
        message = Message(
            "The export's last run has no peak table. If the file is whole, "
            "export it again with the item Peak Table selected."
        )
        raise InputError(message)
    return injections


def read_trace(source: Source, index: int, signal: str) -> Trace | None:
    if "Chromatogram" not in source.text:
        return None
    for run in runs_of(source.text)[index : index + 1]:
        for part in run:
            if _signal_traced_in(part, run) == signal and part.count():
                with refusing_damage():
                    return _trace(part, source)
    return None


def _injection(run: Run, order: DateOrder | None) -> Injection:
    sample, files = section(run, "Sample Information"), section(run, "Original Files")
    return Injection(
        sample=text_or_none(sample.value("Sample Name")),
        signals=(*_detector_signals(run), *_ms_signals(run)),
        **when(sample.value("Acquired") or sample.value("Analyzed"), order),
        processed_at=moment_or_none(section(run, "File Information").value("Modified"), order),
        instrument=text_or_none(section(run, "Configuration").value("Instrument Name")),
        sequence=text_or_none(files.value("Batch File")),
        operator=text_or_none(sample.value("Operator Name")),
        vial=text_or_none(sample.value("Vial#")),
        comment=text_or_none(" ".join(section(run, "File Description").lines())),
        method=text_or_none(files.value("Method File")),
        dilution=positive(number_or_none(sample.value("Dilution Factor"))),
    )


def _detector_signals(run: Run) -> list[Signal]:
    tables: dict[str, dict[str, Section]] = {}
    for part in run:
        if (found := _CHANNEL.fullmatch(part.title)) and "Chromatogram" not in found[1]:
            require(found[1] not in tables.setdefault(found[2], {}))  # else a [Header] is lost
            tables[found[2]][found[1]] = part
    signals = []
    for channel, parts in tables.items():
        compounds = _peaks(_rows(parts["Compound Results"])) if "Compound Results" in parts else []
        peaks = compounds
        if "Peak Table" in parts:
            peaks = _peaks(_rows(parts["Peak Table"])) + [row for row in compounds if not row.area]
        signals.append(signal_of(_detector(run, channel), peaks))
    return signals


def _detector(run: Run, channel: str) -> str:
    """Channel n is the nth detector, if each has one channel and a name of its own."""
    setup = section(run, "Configuration")
    names = (setup.value("Detector Name") or "").split(setup.separator)
    counts = (setup.value("# of Channels") or "1").split(setup.separator)
    by_channel = {f"Ch{n}": name for n, name in enumerate(names, 1)}
    is_plain = set(counts) == {"1"} and len(set(names)) == len(names)
    return signal_name((is_plain and by_channel.get(channel)) or channel)


def _ms_signals(run: Run) -> list[Signal]:
    by_ion: dict[str, list[Row]] = {}
    for row in _rows(section(run, "MC Peak Table")):
        by_ion.setdefault(_ion(row.get("Mass", "TIC")), []).append(row)
    if targets := _rows(section(run, "MS Quantitative Results")):
        by_ion[_TARGET_IONS] = targets
    return [signal_of(name, _peaks(rows)) for name, rows in by_ion.items()]


def _ion(mass: str) -> str:
    return signal_name(f"MS {mass}")


def _rows(part: Section) -> list[Row]:
    headings, lines = part.table("Peak#", "ID#")
    check_peak_count(len(lines))
    if "Peak Table" in part.title:  # `# of IDs` also counts rows that are not printed
        require(
            len(lines) == (part.count() or 0) and (part.count() is not None or not part.lines())
        )
    else:
        require(lines or not part.count())
    while headings and not headings[-1]:
        headings.pop()
    require(not lines or {"Area", "Name"} <= set(headings))
    rows = []
    for line in lines:
        cells = line.split(part.separator)
        name = headings.index("Name")
        require(len(cells) > max(name, headings.index("Area")))
        while len(cells) > len(headings) and not cells[-1].strip():
            cells.pop()
        if (extra := len(cells) - len(headings)) > 0:  # the name holds the separator
            require(part.separator != "\t")
            cells[name : name + extra + 1] = [part.separator.join(cells[name : name + extra + 1])]
        rows.append(dict(zip(headings, map(str.strip, cells), strict=False)))
    return rows


def _peaks(rows: Iterable[Row]) -> list[Peak]:
    def figure(row: Row, *headings: str) -> float | None:
        return positive(number_or_none(next((row[key] for key in headings if key in row), None)))

    peaks = []
    for row in rows:
        time_min, area = figure(row, "R.Time", "Ret.Time"), number(row["Area"])
        require(area is not None or time_min is None)
        peak = Peak(
            name=peak_name(row["Name"]),
            time_min=time_min,
            area=area or 0.0,
            height=figure(row, "Height"),
            kind=text_or_none(row.get("Mark")),
            start_min=figure(row, "I.Time", "Proc.From", "Start Time"),
            end_min=figure(row, "F.Time", "Proc.To", "End Time"),
        )
        peaks.append(peak)
    return peaks


def _signal_traced_in(part: Section, run: Run) -> str | None:
    if part.title == "MS Chromatogram":
        return _ion((part.value("m/z") or "").rpartition(" ")[2])
    found = _CHANNEL.fullmatch(part.title)
    return _detector(run, found[2]) if found and "Chromatogram" in found[1] else None


def _trace(part: Section, source: Source) -> Trace:
    _, lines = part.table("R.Time", "Ret.Time")
    points = [
        [float(cell.replace(",", ".")) for cell in line.split(part.separator)[:2]] for line in lines
    ]
    first_min, last_min = points[0][0], points[-1][0]
    step_ms = number(part.value("Interval(msec)") or part.value("Event Time(msec)")) or 0
    step_min = step_ms / 60_000
    if abs(first_min + (len(points) - 1) * step_min - last_min) > step_min:
        step_min = (last_min - first_min) / (len(points) - 1)  # several events share the time
    # A gas chromatograph's export has bare µV or counts, and its areas are those times seconds.
    scale = number(part.value("Intensity Multiplier"))
    values = array("d", (value * (scale or 1) for _, value in points))
    require(len(points) == part.count() and 0 < step_min < math.inf and math.isfinite(sum(values)))
    bare_unit = "counts" if part.title.startswith("MS") else "µV"
    return Trace(
        first_min=first_min,
        step_min=step_min,
        values=values,
        unit=part.value("Intensity Units") or bare_unit,
        area_per_unit_second=None if scale else 1.0,
        file_name=source.path.name,
        sha256=source.sha256(),
    )
