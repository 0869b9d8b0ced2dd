"""ANDI/AIA netCDF (ASTM E1947): one signal of one injection, from nearly any data system."""

import io
import math
import re
import warnings
from array import array
from typing import Any

from gc_exports.assembly import (
    check_peak_count,
    finite,
    moment_or_none,
    peak_name,
    positive,
    require,
    signal_name,
    signal_of,
    when,
)
from gc_exports.records import Injection, Peak, Trace
from gc_exports.source import Source
from gc_exports.tolerant.text import clean, encoding_of
from gc_exports.tolerant.workbooks import refusing_damage

_MARKS = (b"aia_template_revision", b"dataset_completeness", b"peak_retention_time")


def recognises(source: Source) -> bool:
    return any(mark in source.head for mark in _MARKS)


def read(source: Source) -> list[Injection]:
    with refusing_damage():
        file = _File(source)
        peaks = _peaks(file)
        name = signal_name(file.text("detector_name"))
        injection = Injection(
            sample=file.text("sample_name"),
            signals=(signal_of(name, peaks),) if peaks else (),
            **when(file.stamp("injection_date_time_stamp"), source.options.date_order),
            processed_at=moment_or_none(file.stamp("peak_processing_date_time_stamp"), None),
            operator=file.text("operator_name"),
            comment=file.text("sample_id_comments"),
            method=file.text("detection_method_name"),
        )
    return [injection]


def read_trace(source: Source, index: int, signal: str) -> Trace | None:
    with refusing_damage():
        file = _File(source)
        values, steps = file.numbers("ordinate_values"), file.numbers("actual_sampling_interval")
        is_even = "raw_data_retention" not in file.variables
        if index or signal != signal_name(file.text("detector_name")) or not (values and is_even):
            return None
        first = (file.numbers("actual_delay_time") or [0.0])[0]
        require(0 < steps[0] < math.inf and math.isfinite(first + sum(values)))
        # Others scale their areas by anything from 1 to 60 million, and do not say so.
        is_unscaled = file.text("HP_injection_time") or "Turbochrom" in (
            file.text("dataset_origin") or ""
        )
        return Trace(
            first_min=first / file.units_per_min,
            step_min=steps[0] / file.units_per_min,
            values=array("d", values),
            unit=file.text("detector_unit"),
            area_per_unit_second=1.0 if is_unscaled else None,
            file_name=source.path.name,
            sha256=source.sha256(),
        )


class _File:
    def __init__(self, source: Source) -> None:
        from scipy.io import netcdf_file

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._file = netcdf_file(io.BytesIO(source.data), mmap=False)
        self.variables: dict[str, Any] = self._file.variables
        names = self.variables.get("peak_name")
        # Stray bytes follow the zero that ends a name.
        self._names = [row.tobytes().partition(b"\0")[0] for row in names.data] if names else []
        texts = [*self._names, *map(self._bytes, ("sample_name", "sample_id_comments"))]
        self._encoding = encoding_of(b" ".join(texts), source.options.encoding)
        unit = self.text("retention_unit") or self.text("retention_units") or ""
        self.units_per_min = 1 if "min" in unit.lower() else 60

    def _bytes(self, attribute: str) -> bytes:
        value = getattr(self._file, attribute, None)
        return value.partition(b"\0")[0] if isinstance(value, bytes) else b""

    def text(self, attribute: str) -> str | None:
        text = clean(self._bytes(attribute).decode(self._encoding, "replace"))
        return None if text in ("", "none") else text

    def stamp(self, attribute: str) -> str | None:
        """`19890402102920-0800`, with or without separators. The year 1900 stands for unknown."""
        text = self.text(attribute) or ""
        parts = re.match(r"(\d{4})\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)", text)
        if not parts:
            return text
        return parts.expand(r"\1-\2-\3 \4:\5:\6") if parts[1] > "1900" else None

    def names(self) -> list[str]:
        return [name.decode(self._encoding, "replace") for name in self._names]

    def numbers(self, variable: str) -> list[float]:
        if variable not in self.variables:
            return []
        return [float(value) for value in self.variables[variable].data.ravel().tolist()]


def _peaks(file: _File) -> list[Peak]:
    areas = file.numbers("peak_area")
    require(areas or not file.numbers("peak_retention_time"))
    check_peak_count(len(areas))
    columns = {
        name: file.numbers(name)
        for name in file.variables
        if name.startswith(("peak_", "baseline_")) and file.variables[name].typecode() in "fd"
    }
    names = file.names() or [""] * len(areas)
    _check_for_zeros(areas, columns)
    return [
        _peak(name, area, {key: values[n] for key, values in columns.items()}, file.units_per_min)
        for n, (name, area) in enumerate(zip(names, areas, strict=True))
    ]


def _check_for_zeros(areas: list[float], columns: dict[str, list[float]]) -> None:
    """The format has no total. But zeros written over a part of it leave peaks half there."""
    require(any(areas) or len(areas) < 2)
    for name in ("peak_retention_time", "peak_height", "peak_area_percent", "peak_end_time"):
        pairs = list(zip(areas, columns.get(name, ()), strict=False))
        if name == "peak_retention_time":  # a compound not found may keep its expected time
            require(all(time for area, time in pairs if area))
        else:
            require(not any(value > 0 for area, value in pairs if not area))


def _peak(name: str, area: float, row: dict[str, float], units_per_min: int) -> Peak:
    time, start, end = (row.get(f"peak_{key}_time", 0) for key in ("retention", "start", "end"))
    # Some systems give the limits as numbers of points, or draw one baseline under several peaks.
    has_limits = 0 <= start < time < end < math.inf
    baseline = row.get("baseline_start_time", start), row.get("baseline_stop_time", end)
    has_baseline = has_limits and baseline == (start, end)
    return Peak(
        name=peak_name(name),
        time_min=positive(time / units_per_min),
        area=area,
        height=positive(row.get("peak_height")),
        start_min=start / units_per_min if has_limits else None,
        end_min=end / units_per_min if has_limits else None,
        baseline_start=finite(row.get("baseline_start_value")) if has_baseline else None,
        baseline_end=finite(row.get("baseline_stop_value")) if has_baseline else None,
    )
