"""What the vendors' exports have in common."""

import struct
from datetime import datetime
from pathlib import Path

from gc_exports.records import Peak, Signal

from .lab import expected_min


def table_rows(signal: Signal) -> list[Peak]:
    """The peaks in time order, and among them each compound not found, with an area of 0."""
    missing = [Peak(name, expected_min(name), 0.0) for name in signal.not_found]
    return sorted([*signal.peaks, *missing], key=lambda peak: peak.time_min or 0)


def float32(value: float | None) -> float:
    """Data systems keep their figures in single precision, and write 0 for none."""
    return float(struct.unpack("f", struct.pack("f", value or 0))[0])


def write_file(path: Path, data: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def stamp(time: datetime | None, pattern: str = "%d-%b-%y, %H:%M:%S") -> str:
    """A time as text, by default in ChemStation's own spelling."""
    return time.strftime(pattern) if time else ""


def area_sum(signal: Signal) -> float:
    return sum(float32(peak.area) for peak in signal.peaks)


def area_pct(peak: Peak, signal: Signal) -> float:
    return 100 * float32(peak.area) / (area_sum(signal) or 1)
