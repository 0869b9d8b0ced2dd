"""The ASCII export of Shimadzu LabSolutions."""

from collections.abc import Sequence
from pathlib import Path

from gc_exports.records import Injection, Signal, Trace

from .common import stamp, table_rows, write_file

# LabSolutions prints whole µV·s, which would leave nothing of a congener's few pA·s.
MICROVOLTS_PER_PA = 1000

_TIME = "%m/%d/%Y %I:%M:%S %p"

Lines = list[Sequence[object]]


def write_shimadzu(
    injections: Sequence[Injection], path: Path, traces: Sequence[Trace] = ()
) -> Path:
    """All runs in one file, with each run's trace if `traces` are given.

    Dates are month first, as on an American Windows: only a day over 12 proves that to a reader.
    """
    lines: Lines = []
    for number, injection in enumerate(injections):
        lines += _header(injection)
        for channel, signal in enumerate(injection.signals, 1):
            lines += _tables(signal, f"Ch{channel}")
        if traces:
            lines += _chromatogram(traces[number])
    text = "".join("\t".join(map(str, line)) + "\r\n" for line in lines)
    return write_file(path, text.encode("cp1251"))


def _header(injection: Injection) -> Lines:
    return [
        ["[Header]"],
        ["Application Name", "LabSolutions"],
        ["Version", "5.110"],
        ["Data File Name", r"C:\LabSolutions\Data\Simulated.gcd"],
        ["Output Date", stamp(injection.processed_at, "%m/%d/%Y")],
        ["Output Time", stamp(injection.processed_at, "%I:%M:%S %p")],
        [],
        ["[File Information]"],
        ["Type", "Data File"],
        ["Generated", stamp(injection.injected_at, _TIME)],
        ["Modified", stamp(injection.processed_at, _TIME)],
        [],
        ["[Sample Information]"],
        ["Operator Name", injection.operator or ""],
        ["Acquired", stamp(injection.injected_at, _TIME)],
        ["Sample Type", "0:Unknown"],
        ["Sample Name", injection.sample or ""],
        ["Sample ID", ""],
        ["Dilution Factor", f"{injection.dilution or 1:g}"],
        ["Vial#", injection.vial or 1],
        [],
        ["[Original Files]"],
        ["Method File", injection.method or ""],
        ["Batch File", injection.sequence or ""],
        [],
        ["[File Description]"],
        [injection.comment or ""],
        [],
        ["[Configuration]"],
        ["Instrument Name", injection.instrument or ""],
        ["# of Detectors", len(injection.signals)],
        ["Detector Name", *(signal.name for signal in injection.signals)],
        ["# of Channels", *(1 for _ in injection.signals)],
        [],
    ]


def _tables(signal: Signal, channel: str) -> Lines:
    named = [peak for peak in table_rows(signal) if peak.name]
    ids = {peak.name: number for number, peak in enumerate(named, 1)}
    lines: Lines = [
        [f"[Peak Table({channel})]"],
        ["# of Peaks", len(signal.peaks)],
        ["Peak#", "R.Time", "I.Time", "F.Time", "Area", "Height", "Conc.", "Mark", "ID#", "Name"],
    ]
    for number, peak in enumerate(signal.peaks, 1):
        times = (f"{time or 0:.3f}" for time in (peak.time_min, peak.start_min, peak.end_min))
        sizes = _microvolts(peak.area), _microvolts(peak.height)
        identity = ids.get(peak.name, ""), peak.name or ""
        lines.append([number, *times, *sizes, "0.000", "   ", *identity])
    lines += [
        [],
        [f"[Compound Results({channel})]"],
        ["# of IDs", len(named)],
        ["ID#", "Name", "R.Time", "Area", "Height", "Conc."],
    ]
    for number, peak in enumerate(named, 1):
        time = f"{peak.time_min if peak.area else 0:.3f}"
        sizes = _microvolts(peak.area), _microvolts(peak.height)
        lines.append([number, peak.name, time, *sizes, "0.000"])
    return [*lines, []]


def _chromatogram(trace: Trace) -> Lines:
    times = [trace.first_min + point * trace.step_min for point in range(len(trace.values))]
    return [
        ["[Chromatogram (Ch1)]"],
        ["Interval(msec)", round(trace.step_min * 60_000)],
        ["# of Points", len(times)],
        ["Start Time(min)", f"{times[0]:.3f}"],
        ["End Time(min)", f"{times[-1]:.3f}"],
        ["R.Time (min)", "Intensity"],
        *([f"{t:.5f}", _microvolts(value)] for t, value in zip(times, trace.values, strict=True)),
        [],
    ]


def _microvolts(pa: float | None) -> int:
    return round((pa or 0) * MICROVOLTS_PER_PA)
