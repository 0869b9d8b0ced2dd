"""ChemStation's raw signal file, such as FID1A.ch."""

import struct
from pathlib import Path
from typing import Literal

import numpy as np

from gc_exports.records import Injection, Trace

from .common import stamp, write_file

_HEADER_BYTES = 6144
_COUNTS_PER_PA = 7680
_LONG_FORM = 32767
_CLOCK_HZ = 50_000


def write_ch(
    injection: Injection, trace: Trace, path: Path, version: Literal[179, 181] = 181
) -> Path:
    """Writes `path` if it ends in .ch, else the first signal's file in that folder."""
    signal = injection.signals[0].name
    if path.suffix.lower() != ".ch":
        path /= signal.replace(" ", "") + ".ch"
    last_min = trace.first_min + (len(trace.values) - 1) * trace.step_min
    header = bytearray(_HEADER_BYTES)
    header[:4] = b"\x03%d" % version
    struct.pack_into(">i", header, 248, version)
    struct.pack_into(">i", header, 264, _HEADER_BYTES // 512 + 1)
    struct.pack_into(">ff", header, 282, trace.first_min * 60_000, last_min * 60_000)
    struct.pack_into(">HH", header, 4122, round(trace.step_min * 60 * _CLOCK_HZ), _CLOCK_HZ)
    struct.pack_into(">dd", header, 4724, 0, 1 / _COUNTS_PER_PA)
    texts = {
        326: str(version),
        347: "GC DATA FILE",
        858: injection.sample or "",
        1880: injection.operator or "",
        2391: stamp(injection.injected_at),
        2492: "GCI",
        2533: "GC",
        2574: injection.method or "",
        4172: "pA",
        4213: f"{signal}, " if version == 179 else "",
    }
    for offset, text in texts.items():
        field = bytes([len(text)]) + text.encode("utf-16-le")
        header[offset : offset + len(field)] = field
    counts = np.rint(np.asarray(trace.values) * _COUNTS_PER_PA)
    if version == 179:
        return write_file(path, bytes(header) + counts.astype("<f8").tobytes())
    return write_file(path, bytes(header) + _double_delta(counts.astype(np.int64).tolist()))


def _double_delta(counts: list[int]) -> bytes:
    """Each point is its change of slope, or else, where that is too large, its whole value."""
    data = bytearray()
    value = slope = 0
    for count in counts:
        change = count - value - slope
        if abs(change) < _LONG_FORM:
            data += struct.pack(">h", change)
            slope += change
        else:
            data += struct.pack(">hhI", _LONG_FORM, *divmod(count, 2**32))
            slope = 0
        value = count
    return bytes(data) + b"\0\0"
