"""ChemStation's text exports. Each writer takes the run's .D folder and returns the main file."""

import codecs
import csv
import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree as xml

from gc_exports.records import Injection, Peak, Signal

from .chemstation_xls import VERSION, integration, sequence_folder, sequence_line
from .common import area_pct, area_sum, float32, stamp, table_rows, write_file
from .lab import expected_min

_WINDOWS_TIME = "%d-%b-%y %I:%M:%S %p"
_RULE = "=" * 69
_CSV_COLUMNS = {
    "Peak Number": "",
    "Retention Time": "min",
    "Peak Type": "",
    "Peak Width": "min",
    "  Area  ": "pA*s",
    "  Area   %": "",
    "Compound Name": "",
}


def write_csv_set(injection: Injection, run: Path) -> Path:
    """Report00.CSV, and a REPORTnn.CSV for each signal."""
    for number, signal in enumerate(injection.signals, 1):
        rows = [(n, *_csv_cells(peak, signal)) for n, peak in enumerate(table_rows(signal), 1)]
        _write_csv(run / f"REPORT{number:02}.CSV", rows)
    folder = f"{sequence_folder(injection)}\\"
    sequence = PureWindowsPath(injection.sequence or "").name
    header = [
        ("Sample Name", injection.sample or "", ""),
        ("Sample Info", injection.comment or "", ""),
        ("Data File", folder, run.name),
        ("Acq. Instrument", injection.instrument or "", ""),
        ("Analysis Method", folder, injection.method or ""),
        ("Method Info", "Simulated data", ""),
        ("Results Created", stamp(injection.processed_at, _WINDOWS_TIME), ""),
        ("Results Created by", injection.operator or "", ""),
        ("Acq. Method", injection.method or "", ""),
        ("Injection Date", stamp(injection.injected_at), ""),
        ("Acq. Operator", injection.operator or "", ""),
        ("Seq. Line", sequence_line(run.name), ""),
        ("Location", int(injection.vial or -1), ""),
        ("Inj", 1, ""),
        *([("Sequence File", folder, sequence)] if sequence else []),
        ("Report Title", "Area Percent Report", ""),
        ("Sorted By", "Signal", ""),
        ("Multiplier           ", injection.multiplier or 1, ""),
        ("Dilution             ", injection.dilution or 1, ""),
        ("Number of Signals", len(injection.signals), ""),
        *((f"Signal {n}", f"{s.name}, ", "") for n, s in enumerate(injection.signals, 1)),
        ("Number of Columns", len(_CSV_COLUMNS), ""),
        *((f"Column {n}", *column) for n, column in enumerate(_CSV_COLUMNS.items(), 1)),
    ]
    return _write_csv(run / "Report00.CSV", header)


def write_report_txt(injection: Injection, run: Path) -> Path:
    """Report.TXT as an Area Percent Report with names."""
    operator, instrument = injection.operator or "", injection.instrument or ""
    location = f"Vial {injection.vial}" if injection.vial else "    -"
    lines = [
        f"Data File {sequence_folder(injection) / run.name}",
        f"Sample Name: {injection.sample or ''}",
        f"{instrument} {stamp(injection.processed_at, _WINDOWS_TIME)} {operator}",
        "",
        _RULE,
        f"Acq. Operator   : {operator:30} Seq. Line : {sequence_line(run.name):3}",
        f"Acq. Instrument : {instrument:30}  Location : {location}",
        f"Injection Date  : {stamp(injection.injected_at, _WINDOWS_TIME):30}       Inj :   1",
        f"{'':48}Inj Volume : 1 µl",
        *_field("Sequence File", injection.sequence),
        *_field("Acq. Method", str(sequence_folder(injection) / (injection.method or ""))),
        *_field("Method Info", "Simulated data"),
        "",
        *_field("Sample Info", injection.comment),
        _RULE,
        f"{'Area Percent Report':^69}",
        _RULE,
        "",
        "Sorted By             :      Signal",
        f"Multiplier            : {injection.multiplier or 1:11.4f}",
        f"Dilution              : {injection.dilution or 1:11.4f}",
        "Use Multiplier & Dilution Factor with ISTDs",
        "",
    ]
    for number, signal in enumerate(injection.signals, 1):
        lines += ["", f"Signal {number}: {signal.name}, ", "", *_text_table(signal)]
    lines += [_RULE, f"{'':26}*** End of Report ***", ""]
    return _write_utf16(run / "Report.TXT", "\n".join(lines))


def write_result_xml(injection: Injection, run: Path) -> Path:
    """Result.xml. Its named and not-found peaks are a guess: no real file with them is at hand."""
    root = xml.Element("ChemStationResult")
    _add(root, "Acquisition", {"Version": VERSION, "InstrumentName": injection.instrument})
    sample = {
        "SequencePath": injection.sequence,
        "Dilution": injection.dilution or 1,
        "AcqInstName": injection.instrument,
        "SeqLine": sequence_line(run.name),
        "Location": injection.vial,
        "Inj": 1,
        "Method": injection.method,
        "Operator": injection.operator,
        "InjectionDateTime": stamp(injection.injected_at),
        "SampleName": injection.sample,
        "SampleInfo": injection.comment,
        "Multiplier": injection.multiplier or 1,
        "ResModDateTime": stamp(injection.processed_at, "%A %d %B %Y %H:%M:%S"),
    }
    _add(root, "SampleInformation", sample)
    chromatograms = _add(root, "Chromatograms", {})
    results = _add(root, "Results", {"QuantCalc": "Percent", "QuantBase": "Area"})
    for signal in injection.signals:
        name = f"{signal.name}, "
        curve = _add(chromatograms, "Signal", {"Description": name, "YUnits": "pA"})
        for peak in signal.peaks:
            _add(curve, "IntegrationResults", integration(peak) | {"AreaSum": area_sum(signal)})
        group = _add(results, "ResultsGroup", {"ResultsGroupDescription": name})
        for peak in table_rows(signal):
            _add(group, "Peak", {"SignalDesc": name, **_xml_peak(peak)})
    xml.indent(root)
    text = '<?xml version = "1.0" encoding="utf-16"?>\n' + xml.tostring(root, encoding="unicode")
    return _write_utf16(run / "Result.xml", text)


def _csv_cells(peak: Peak, signal: Signal) -> tuple[str | float, ...]:
    figures = (float32(peak.time_min), float32(peak.width_min), float32(peak.area))
    time, width, area, share = (float(f"{x:.15g}") or 0 for x in (*figures, area_pct(peak, signal)))
    kind = f"{peak.kind or 'BB':6}" if peak.area else "  "
    return time, kind, width, area, share, peak.name or "?"


def _write_csv(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return _write_utf16(path, text.getvalue())


def _write_utf16(path: Path, text: str) -> Path:
    return write_file(path, codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"))


def _field(key: str, value: str | None) -> list[str]:
    """A long value continues on indented lines, and loses the space at which it is broken."""
    parts = textwrap.wrap(value or "", 80)
    return [f"{'':18}{part}" if n else f"{key:16}: {part}" for n, part in enumerate(parts)]


def _text_table(signal: Signal) -> list[str]:
    rows = [
        f"{n:4} {peak.time_min or 0:7.3f} {peak.kind or '':6} {peak.width_min or 0:7.4f} "
        f"{_fitted(peak.area, 10)} {_fitted(area_pct(peak, signal), 8)} {peak.name or '?':50}"
        for n, peak in enumerate(table_rows(signal), 1)
    ]
    if not rows:
        return []
    return [
        "Peak RetTime  Type   Width     Area      Area    Name",
        "  #   [min]          [min]   [pA*s]        %",
        "----|-------|------|-------|----------|--------|---------------------",
        *rows,
        f"{'Totals :':28}{_fitted(area_sum(signal), 10)}",
        "",
    ]


def _fitted(value: float, width: int) -> str:
    """Five decimals where they fit the column, else a form like 4.57137e4."""
    text = f"{value:{width}.5f}"
    if len(text) <= width:
        return text
    digits, exponent = f"{value:.{width - 5}e}".split("e")
    return f"{digits}e{int(exponent)}".ljust(width)


def _xml_peak(peak: Peak) -> Mapping[str, object]:
    return {
        "PeakType": f"{peak.kind or '':4}",
        "ExpRetTime": expected_min(peak.name) if peak.name else 0,
        "MeasRetTime": float32(peak.time_min) if peak.area else 0,
        "Area": float32(peak.area),
        "Height": float32(peak.height),
        "Width": float32(peak.width_min),
        "Name": peak.name,
    }


def _add(parent: xml.Element, tag: str, children: Mapping[str, object]) -> xml.Element:
    element = xml.SubElement(parent, tag)
    for name, value in children.items():
        text = f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else value
        xml.SubElement(element, name).text = None if text is None else str(text)
    return element
