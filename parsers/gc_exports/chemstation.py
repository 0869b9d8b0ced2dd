"""What ChemStation's workbook and XML have in common: peaks listed twice over."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from gc_exports.assembly import (
    check_peak_count,
    check_total,
    finite,
    peak_name,
    positive,
    require,
    signal_of,
    text_or_none,
)
from gc_exports.errors import InputError
from gc_exports.records import Peak, Signal
from gc_exports.tolerant.cells import Cell
from gc_exports.tolerant.workbooks import DAMAGED

Record = Mapping[str, Cell]  # under the workbook's column names

REPORTED = ("MeasRetTime", "Area", "Height", "halfwidth", "IntPeakType")
INTEGRATED = ("RetTime", "Area", "Height", "TimeStart", "TimeEnd", "BaselineStart", "BaselineEnd")


def joined_signal(
    name: str, reported: Sequence[Record], integrated: Sequence[Record], total: float | None
) -> Signal:
    """The report's rows have the names, and the integrator's the limits. Their areas must agree."""
    check_peak_count(max(len(reported), len(integrated)))
    by_area: dict[Cell, list[Record]] = defaultdict(list)
    for row in reversed(integrated):
        by_area[row.get("Area")].append(row)
    peaks = []
    for row in reported:
        twins = by_area.get(row.get("Area"))
        require(twins or not integrated or row.get("Area") == 0)
        peaks.append(_peak(row, twins.pop() if twins else {}))
    areas = [peak.area for peak in peaks]

    # A method may keep uncalibrated peaks out of its report, and ethanol is often one of them.
    if left_out := [row for rows in by_area.values() for row in rows]:
        times = {row.get("MeasRetTime") for row in reported}
        require(not any(row.get("RetTime") in times for row in left_out))
        peaks += [_peak({**row, "MeasRetTime": row.get("RetTime")}, row) for row in left_out]
        peaks.sort(key=lambda peak: peak.time_min or 0)
    signal = signal_of(name, peaks)
    if total is not None:
        tolerance = 1e-7 * abs(total) + 1e-6 * len(peaks)  # single precision; six decimals
        if not abs(sum(areas) - total) <= tolerance:
            check_total((peak.area for peak in peaks), total, tolerance)
    return signal


def _peak(row: Record, limits: Record) -> Peak:
    area = row.get("Area")
    if not isinstance(area, float):
        raise InputError(DAMAGED)
    return Peak(
        name=peak_name(row.get("Name")),
        time_min=positive(row.get("MeasRetTime")),
        area=area,
        height=positive(row.get("Height")),
        # `Width` is only the integrator's estimate: a third off for some real peaks.
        width_min=positive(row.get("halfwidth")),
        kind=text_or_none(row.get("IntPeakType")),
        start_min=finite(limits.get("TimeStart")),
        end_min=finite(limits.get("TimeEnd")),
        baseline_start=finite(limits.get("BaselineStart")),
        baseline_end=finite(limits.get("BaselineEnd")),
    )
