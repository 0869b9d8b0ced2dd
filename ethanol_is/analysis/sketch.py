"""A trace thinned for drawing, and packed into a few kilobytes of text for the ledger."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from itertools import accumulate
from math import ceil
from operator import sub
from statistics import median

from gc_exports.records import Trace

_COLUMNS = 640  # about one for each pixel of the picture
_COLUMNS_IN_DETAIL = 100


def pack_sketch(
    trace: Trace, signal: Sequence[float], details_min: Sequence[tuple[float, float]]
) -> str:
    """Keep the lowest and the highest point of each column, so that no peak is lost.

    The details, which will be drawn enlarged, get narrower columns.
    """
    columns = _extremes(signal, range(len(signal)), _COLUMNS)
    # Heights are kept to a fraction of the noise, or of the smallest peak that could matter.
    ripple = median(signal[high] - signal[low] for low, high in columns)
    span = max(signal[high] for _, high in columns) - min(signal[low] for low, _ in columns)
    quantum = max(min(ripple / 8, span / 2000), span / 1e8) or 1.0
    for times_min in details_min:
        start, end = (round((time - trace.first_min) / trace.step_min) for time in times_min)
        detail = range(max(start, 0), min(end + 1, len(signal)))
        columns += _extremes(signal, detail, _COLUMNS_IN_DETAIL)
    indices = sorted({0, len(signal) - 1}.union(*columns))
    levels = [round(signal[index] / quantum) for index in indices]
    content = [trace.first_min, trace.step_min, quantum, _steps(indices), _steps(levels)]
    return b64encode(zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 3)).decode()


def unpack_sketch(sketch: str) -> list[tuple[float, float]]:
    """The points of a sketch, as minutes and signal."""
    first_min, step_min, quantum, indices, levels = json.loads(zlib.decompress(b64decode(sketch)))
    return [
        (first_min + index * step_min, level * quantum)
        for index, level in zip(accumulate(indices), accumulate(levels), strict=True)
    ]


def _extremes(signal: Sequence[float], stretch: range, columns: int) -> list[tuple[int, int]]:
    size = max(ceil(len(stretch) / columns), 1)
    extremes = []
    for first in stretch[::size]:
        column = signal[first : first + size]
        extremes.append((first + column.index(min(column)), first + column.index(max(column))))
    return extremes


def _steps(numbers: list[int]) -> list[int]:
    return list(map(sub, numbers, [0, *numbers]))
