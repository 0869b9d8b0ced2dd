"""REPORT01.xls, with the sheets and columns of ChemStation C.01.05."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import timedelta, timezone
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import xlwt

from gc_exports.records import Injection, Peak

from .common import area_sum, float32, stamp, table_rows, write_file
from .lab import expected_min

Cells = Mapping[str, Any]

LAB_ZONE = timezone(timedelta(hours=3))
VERSION = "Rev. C.01.05 [35] (simulated)"

_COMPOUND = """FirstPeak NextISTD ISTD NextTimeRef TimeRef NextCompGroup CompGroup ControlLimits
    IsTimeRef IsISTD Name Amount CalCompound IsQualified IsInLimits UseQualifiers AmtLimitLow
    AmtLimitHigh Multiplier AmtPerResp"""
_SIGNAL = """FirstPeak UnkComp Desc UnkCompRF UnkCompCalc RawDataFile AreaSum HeightSum AmtSum
    AmtSumCal AmtSumUnk CalSignal Start End Delay XUnits YUnits DataType firstNoise"""
_PEAK = """NextPeakSignal Signal NextPeakComp Compound CalPeakType CalcBase IdMethod ExpRetTime
    MeasRetTime CorrExpRetTime IntPeakType Area Height Width Symmetry CalPeak RTRatioRefComp"""
_PEAK_PERFORMANCE = """RTRatio RTRatioT0 objNum refObjNum startIndex endIndex startTime endTime
    timeIncrement dataPoints kPrime frontSigma sigmaWidth sigmaHeight frontTail tailWidth
    tailHeight frontTangent tangentWidth frontTangEnd frontTangentY backTangEnd backTangentY
    upslopeTime upslopeHeight downslopeTime downslopeHeight frontHalfWidth halfwidth
    halfwidthHeight sigma skew excess moment0 moment1 moment2 moment3 moment4 tailFact
    tangentPlates sigmaPlates halfWidthPlates statPlates tangentResol sigmaResol halfWidthResol
    halfWidthResol_118 S2N_EP_NoiseFrom S2N_EP_NoiseTo S2N_EP_Noise S2N_EP statResol alpha
    PkVRatioFront PkVRatioTail PkVRatio signalNoise signalNoiseUSP"""
_PEAK_SUM = "segName Timestart Timeend Height Area PPM ISTDName RF Signal"
_INTEGRATION = """Flags PeakType RetTime Area Height Width Symmetry Baseline TimeStart LevelStart
    BaselineStart TimeEnd LevelEnd BaselineEnd BaselineModel BaselineParam1 BaselineParam2
    BaselineParam3 BaselineParam4 BaselineParam5"""

# A key such as `FirstPeak_` names the sheet that the column FirstPeak links to.
_COMPOUND_LINKS = {
    "FirstPeak_": "Peak",
    "NextISTD_": "Compound",
    "ISTD_": "ISTD",
    "NextTimeRef_": "Compound",
    "TimeRef_": "TimeRefGroup",
    "NextCompGroup_": "Compound",
    "CompGroup_": "CompGroup",
    "ControlLimits_": "ControlLimits",
}
_SIGNAL_LINKS = {"FirstPeak_": "Peak", "UnkComp_": "Compound"}
_PEAK_LINKS = {
    "NextPeakSignal_": "Peak",
    "Signal_": "Signal",
    "NextPeakComp_": "Peak",
    "Compound_": "Compound",
    "RTRatioRefComp_": "Compound",
}


class _Row(NamedTuple):
    """A row of both Peak and Compound. Numbers count from 1; 0 is outside the calibration."""

    number: int
    signal: int
    calibrated: int
    peak: Peak


def write_xls(injection: Injection, path: Path) -> Path:
    """Writes `path` if it ends in .xls, else REPORT01.xls in that folder. Returns the file."""
    if path.suffix.lower() != ".xls":
        path /= "REPORT01.xls"
    data = io.BytesIO()
    workbook(injection, path.parent.name).save(data)
    return write_file(path, data.getvalue())


def workbook(injection: Injection, run: str) -> Any:
    """The xlwt workbook of the run whose .D folder is called `run`."""
    rows = _rows(injection)
    book = xlwt.Workbook()
    _write_keys(book.add_sheet("Sheet1"), _header(injection, run))
    add_sheet(book, "Compound", _COMPOUND_LINKS, _COMPOUND, [_compound(row) for row in rows])
    signals = _signals(injection, rows, run)
    add_sheet(book, "Signal", _SIGNAL_LINKS, _SIGNAL, signals)
    peaks = [_peak(row, rows) for row in rows]
    add_sheet(book, "Peak", _PEAK_LINKS, f"{_PEAK} {_PEAK_PERFORMANCE}", peaks)
    add_sheet(book, "QuantParm", _quantitation(injection), "", [])
    for number, signal in enumerate(signals, 1):
        keys = {"total": 0, "total1": 0, "total2": 0, "multiplier": 1, "dilution": 1}
        keys |= {"sampleAmt": 0, "TotPeakResponse": signal["AreaSum"]}
        named = [_peak_sum(row) for row in rows if row.signal == number and row.calibrated]
        add_sheet(book, f"PeakSumCalcT{number}", keys, _PEAK_SUM, named)
    integrator = {"DateTime": "", "IntegStart": 0, "IntegEnd": 0, "Errors": 0, "IntegMode": 2}
    for number in range(1, len(signals) + 1):
        if found := [integration(r.peak) for r in rows if r.signal == number and r.peak.area]:
            add_sheet(book, f"IntResults{number}", integrator, _INTEGRATION, found)
    return book


def integration(peak: Peak) -> dict[str, float]:
    """The integrator's record of a peak."""
    return {
        "PeakType": 8,
        "RetTime": float32(peak.time_min),
        "Area": float32(peak.area),
        "Height": float32(peak.height),
        "Width": float32(peak.width_min),
        "Symmetry": 1,
        "Baseline": float32(peak.baseline_start),
        "TimeStart": float32(peak.start_min),
        "LevelStart": 0,
        "BaselineStart": float32(peak.baseline_start),
        "TimeEnd": float32(peak.end_min),
        "LevelEnd": 0,
        "BaselineEnd": float32(peak.baseline_end),
    }


def sequence_folder(injection: Injection) -> PureWindowsPath:
    """Where the run lay on the instrument's PC."""
    return PureWindowsPath(r"C:\Chem32\1\DATA", injection.sequence or "none.S").parent


def sequence_line(run: str) -> int:
    line = re.fullmatch(r"\d{3}F(\d{2,})\d\d\.D", run)
    return int(line[1]) if line else 1


def _rows(injection: Injection) -> list[_Row]:
    peaks = [(n, p) for n, signal in enumerate(injection.signals, 1) for p in table_rows(signal)]
    peaks.sort(key=lambda entry: entry[1].time_min or 0)
    names = [peak.name for _, peak in peaks if peak.name]
    return [
        _Row(number, signal, names.index(peak.name) + 1 if peak.name else 0, peak)
        for number, (signal, peak) in enumerate(peaks, 1)
    ]


def _header(injection: Injection, run: str) -> Cells:
    at, folder = injection.injected_at, f"{sequence_folder(injection)}\\"
    return {
        "ObjClass": 1,
        "Title": "Results",
        "AcqVersion": VERSION,
        "AcqInstName": injection.instrument,
        "AcqMethPath": folder,
        "AcqMethFile": injection.method,
        "AcqInjTime": at.replace(tzinfo=LAB_ZONE).timestamp() if at else 0,
        "InjVolume": 1,
        "ActInjVolume": 1,
        "AcqSeqLine": sequence_line(run),
        "Version": VERSION,
        "SeqPathAndFile": injection.sequence,
        "Dilution": injection.dilution or 1,
        "SeqLine": sequence_line(run),
        "Vial": int(injection.vial or -1),
        "Inj": 1,
        "BarCode": "",
        "AcqMeth": injection.method,
        "AcqOp": injection.operator,
        "InjDateTime": stamp(at),
        "SampleName": injection.sample,
        "SampleInfo": injection.comment,
        "SampleAmount": 0,
        "Multiplier": injection.multiplier or 1,
        "ISTDNum": 1,
        "ISTDAmount": 0,
        "MethodInfo": "Simulated data",
        "DAMethPath": folder,
        "DAMethFile": injection.method,
        "NumSignals": sum(bool(signal.peaks) for signal in injection.signals),
    }


def _quantitation(injection: Injection) -> Cells:
    processed = stamp(injection.processed_at, "%m/%d/%y %H:%M:%S")
    return {
        "QuantRev": "Rev. 1.78",
        "SampleAmount": 0,
        "Multiplier": injection.multiplier or 1,
        "Units": "mg/l",
        "SampleInfo": injection.comment,
        "ResNewBy": injection.operator,
        "ResNewTime": processed,
        "ResModBy": injection.operator,
        "ResModTime": processed,
        "Dilution": injection.dilution or 1,
    }


def _signals(injection: Injection, rows: list[_Row], run: str) -> list[Cells]:
    return [
        {
            "FirstPeak": next((row.number for row in rows if row.signal == number), ""),
            "Desc": f"{signal.name}, ",
            "RawDataFile": str(sequence_folder(injection) / run) if signal.peaks else "",
            "AreaSum": area_sum(signal),
            "HeightSum": sum(float32(peak.height) for peak in signal.peaks),
            "CalSignal": number,
            "End": 20,
            "XUnits": "min",
            "YUnits": "pA",
            "DataType": 18,
        }
        for number, signal in enumerate(injection.signals, 1)
    ]


def _compound(row: _Row) -> Cells:
    return {
        "FirstPeak": row.number,
        "Name": row.peak.name,
        "CalCompound": row.calibrated,
        "IsQualified": 1,
        "IsInLimits": 1,
        "Multiplier": 1,
    }


def _peak(row: _Row, rows: list[_Row]) -> Cells:
    peak = row.peak
    ring = [other.number for other in rows if other.signal == row.signal]
    expected = float32(expected_min(peak.name)) if peak.name else 0
    return dict.fromkeys(_PEAK_PERFORMANCE.split(), -1) | {
        "NextPeakSignal": ring[(ring.index(row.number) + 1) % len(ring)],
        "Signal": row.signal,
        "NextPeakComp": row.number,
        "Compound": row.number,
        "CalPeakType": 0 if peak.name else 3,
        "ExpRetTime": expected,
        "MeasRetTime": float32(peak.time_min) if peak.area else 0,
        "CorrExpRetTime": expected,
        "IntPeakType": f"{peak.kind or 'BB':4}" if peak.area else "",
        "Area": float32(peak.area),
        "Height": float32(peak.height),
        "Width": float32(peak.width_min),
        "Symmetry": 1 if peak.area else 0,
        "CalPeak": row.calibrated,
        "halfwidth": peak.width_min or -1,
    }


def _peak_sum(row: _Row) -> Cells:
    area = float32(row.peak.area)
    return {"segName": row.peak.name, "Area": area, "ISTDName": "", "Signal": row.signal}


def add_sheet(book: Any, name: str, keys: Cells, columns: str, table: Sequence[Cells]) -> None:
    """Keys in columns A and B, and beside them a table: 0 where unset, but empty for a link."""
    sheet, headings = book.add_sheet(name), columns.split()
    counts = {"NumberOfRows": len(table), "NumberOfCol": len(headings)}
    counts |= {"NumberOfHead": len(keys) + 4, "Modified": 1}
    _write_keys(sheet, {"HeaderName": "HeaderValue", **counts, **keys})
    for column, heading in enumerate(headings, 2):
        sheet.write(0, column, heading)
        unset = "" if f"{heading}_" in keys else 0
        for row, cells in enumerate(table, 1):
            sheet.write(row, column, cells.get(heading, unset))


def _write_keys(sheet: Any, keys: Cells) -> None:
    for row, (key, value) in enumerate(keys.items()):
        sheet.write(row, 0, key)
        sheet.write(row, 1, value)
