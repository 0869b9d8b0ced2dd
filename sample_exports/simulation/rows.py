"""What the vendors' peak tables have in common."""

import struct

from gc_exports.records import Peak, Signal

from .lab import expected_min


def table_rows(signal: Signal) -> list[Peak]:
    """The peaks in time order, and among them each compound not found, with an area of 0."""
    missing = [Peak(name, expected_min(name), 0.0) for name in signal.not_found]
    return sorted([*signal.peaks, *missing], key=lambda peak: peak.time_min or 0)


def float32(value: float | None) -> float:
    """Data systems keep their figures in single precision, and write 0 for none."""
    return float(struct.unpack("f", struct.pack("f", value or 0))[0])
