"""ChemStation's raw signals: FID1A.ch and its like, in versions 8, 81, 179 and 181."""

import hashlib
import math
import struct
import sys
from array import array
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from gc_exports.errors import ExportError, UnavailableError
from gc_exports.messages import Message
from gc_exports.records import Trace
from gc_exports.tolerant.text import read_bytes

_MS_PER_MIN = 60_000
_DATA_BLOCK_AT = 264
_TIMES_AT = 282
# Where a version keeps its step, its unit, and its intercept and scale; and how it writes text.
_LAYOUTS = {
    "81": (530, 580, 636, "latin-1"),
    "179": (4122, 4172, 4724, "utf-16-le"),
    "181": (4122, 4172, 4724, "utf-16-le"),
}
_WHOLE_VALUE_IN_DOUBLE_DELTA = 32767
_WHOLE_VALUE_IN_DELTA = -32768
_DELTA_RECORD = 16


def find_trace(folder: Path, signal: str) -> Trace | None:
    """The trace of a run's signal: `FID1 A` is FID1A.ch. None if the folder has no such file."""
    wanted = "".join(signal.partition(",")[0].split()).casefold() + ".ch"
    try:
        paths = [path for path in folder.iterdir() if path.name.casefold() == wanted]
    except OSError as error:
        message = Message("The run's folder cannot be opened just now. Check that it is reachable.")
        raise UnavailableError(message, folder) from error
    return read_ch(min(paths)) if paths else None


def read_ch(path: Path) -> Trace:
    data = read_bytes(path)
    version = data[1 : 1 + data[0]].decode("latin-1") if data else ""
    if version.isdecimal() and version != "8" and version not in _LAYOUTS:
        message = Message(
            "This trace has version {version}; only versions 8, 81, 179 and 181 can be read. "
            "Integrate the ethanol peak in ChemStation and export the run again.",
            version=version,
        )
        raise ExportError(message, path)
    try:
        first_ms, step_ms, values, unit = (
            _unscaled(data) if version == "8" else _scaled(data, version)
        )
    except (ValueError, LookupError, ArithmeticError, struct.error) as error:
        message = Message(
            "This trace is cut short, damaged or still being written. "
            "If the run has ended, copy its folder from the instrument again."
        )
        raise ExportError(message, path) from error
    return Trace(
        first_min=first_ms / _MS_PER_MIN,
        step_min=step_ms / _MS_PER_MIN,
        values=array("d", values),
        unit=unit,
        area_per_unit_second=None if unit is None else 1.0,
        file_name=path.name,
        sha256=hashlib.sha256(data).hexdigest(),
    )


def _unscaled(data: bytes) -> tuple[float, float, Sequence[float], str | None]:
    """Version 8 states neither step nor scale: its counts are spread from first to last time."""
    first_ms, last_ms = struct.unpack_from(">ii", data, _TIMES_AT)
    counts = _delta(_body(data))
    if len(counts) < 2 or last_ms <= first_ms:
        raise ValueError("no points")
    return first_ms, (last_ms - first_ms) / (len(counts) - 1), counts, None


def _scaled(data: bytes, version: str) -> tuple[float, float, Sequence[float], str | None]:
    step_at, unit_at, scale_at, encoding = _LAYOUTS[version]
    first_ms, last_ms = struct.unpack_from(">ff", data, _TIMES_AT)
    seconds, per_points = struct.unpack_from(">HH", data, step_at)
    intercept, scale = struct.unpack_from(">dd", data, scale_at)
    step_ms = 1000 * seconds / per_points

    body = _body(data)
    counts: Sequence[float]
    if version == "179":
        counts = _numbers("d", body, "little")
    else:
        counts = _double_delta(body.removesuffix(b"\0\0") if version == "181" else body)

    # Version 81 gives as its last time the one after the last point.
    steps = len(counts) if version == "81" else len(counts) - 1
    float32_error_ms = abs(last_ms) * 2**-24
    if (
        len(counts) < 2
        or not abs(first_ms + steps * step_ms - last_ms) < step_ms / 2 + float32_error_ms
    ):
        raise ValueError("the points do not fill the header's times")
    values = [count * scale + intercept for count in counts]
    if not (step_ms > 0 and scale > 0 and math.isfinite(sum(values))):
        raise ValueError("not a signal")
    unit = data[unit_at + 1 : unit_at + 64].decode(encoding, "replace")[: data[unit_at]]
    return first_ms, step_ms, values, unit.strip() or None


def _body(data: bytes) -> bytes:
    (block,) = struct.unpack_from(">i", data, _DATA_BLOCK_AT)
    if block < 2:
        raise ValueError("the points would start inside the header")
    return data[(block - 1) * 512 :]


def _numbers(typecode: str, body: bytes, byte_order: str) -> "array[int]":
    numbers = array(typecode, body)
    if byte_order != sys.byteorder:
        numbers.byteswap()
    return numbers


def _double_delta(body: bytes) -> list[int]:
    """Each word changes the slope, unless it announces a whole 48-bit value."""
    words = _numbers("h", body, "big")
    if words[::4].count(_WHOLE_VALUE_IN_DOUBLE_DELTA) * 4 == len(words):
        # Version 181 writes nothing but whole values, and this is three times as fast.
        return [(high << 32) + low for high, low in struct.iter_unpack(">2xhI", body)]
    counts = []
    count = slope = 0
    stream = iter(words)
    for word in stream:
        if word == _WHOLE_VALUE_IN_DOUBLE_DELTA:
            high, middle, low = islice(stream, 3)
            count, slope = (high << 32) + ((middle & 0xFFFF) << 16) + (low & 0xFFFF), 0
        else:
            slope += word
            count += slope
        counts.append(count)
    return counts


def _delta(body: bytes) -> list[int]:
    """Records of steps, each of which may announce a whole 32-bit value; a zero word ends them."""
    counts: list[int] = []
    count = 0
    stream = iter(_numbers("h", body, "big"))
    for heading in stream:
        if heading == 0 and not any(stream):
            return counts
        if heading >> 8 != _DELTA_RECORD:
            break
        for _ in range(heading & 0xFF):
            (step,) = islice(stream, 1)
            if step == _WHOLE_VALUE_IN_DELTA:
                high, low = islice(stream, 2)
                count = (high << 16) + (low & 0xFFFF)
            else:
                count += step
            counts.append(count)
    raise ValueError("the records do not reach their end mark")
