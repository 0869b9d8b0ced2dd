"""What retention times tell: names for unnamed peaks, doubts about named ones, poor separation."""

from itertools import pairwise
from statistics import median

from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.peaks import Basis, Chromatogram, congeners
from ethanol_is.method.checks import at_most, resolution
from ethanol_is.method.retention import Drift, match_by_time
from ethanol_is.settings.compounds import ETHANOL
from gc_exports.messages import Message, Term

_OUTVOTING_ANCHORS = 3  # ethanol among them


def identify_by_time(
    chromatogram: Chromatogram,
    usual_min: dict[str, float],
    ethanol_time_min: float | None,
    window_min: float,
) -> None:
    peaks = chromatogram.peaks
    has_names = bool(congeners(peaks))
    drift = _drift(chromatogram, usual_min, ethanol_time_min)
    times = [peak.time_min for peak in peaks if peak.time_min]
    drift = drift.narrowed(times, list(usual_min.values()), window_min / 2)
    found = {ETHANOL, *(peak.compound for peak in peaks)}
    missing = {compound: time for compound, time in usual_min.items() if compound not in found}
    free = {i: peak.time_min for i, peak in enumerate(peaks) if peak.time_min and not peak.compound}
    sure, ambiguous = match_by_time(free, missing, drift, window_min)

    # An overloaded ethanol peak moves by itself, and would then put each window on a neighbour.
    undrifted, _ = match_by_time(free, missing, Drift(), window_min)
    if not has_names and len(undrifted) > len(sure) + len(ambiguous):
        sure, ambiguous = {}, set(missing)
    if not has_names:  # a peak just outside its window must not read as not detected
        strays = {index: time for index, time in free.items() if index not in sure}
        near, unsure = match_by_time(strays, missing, drift, 2 * window_min)
        ambiguous |= {*near.values(), *unsure} - {*sure.values()}
    for index, compound in sure.items():
        expected = drift.expected_min(missing[compound])
        # Among named peaks an unnamed one is likely a stranger, so a wide window proves nothing.
        too_wide = has_names and max(expected) - min(expected) > 2 * window_min
        if too_wide or peaks[index].label:  # a label is a name that we do not know
            ambiguous.add(compound)
        else:
            peaks[index].compound, peaks[index].basis = compound, Basis.TIME
            chromatogram.findings.append(Finding(Flag.IDENTIFIED_BY_TIME, compound=compound))
    chromatogram.ambiguous |= ambiguous
    _note_shifts(chromatogram, usual_min, drift, window_min)


def _drift(
    chromatogram: Chromatogram, usual_min: dict[str, float], ethanol_time_min: float | None
) -> Drift:
    anchors = [
        (usual_min[peak.compound], peak.time_min)
        for peak in chromatogram.peaks
        if peak.compound and peak.compound in usual_min and peak.time_min
    ]
    # Ethanol's overloaded peak moves with the strength, so enough named peaks outvote it.
    if ethanol_time_min and ETHANOL in usual_min and len(anchors) < _OUTVOTING_ANCHORS:
        return Drift(usual_min[ETHANOL], ethanol_time_min)
    if not anchors:
        return Drift()
    middle = median(usual for usual, _ in anchors)
    return Drift(middle, middle + median(found - usual for usual, found in anchors))


def _note_shifts(
    chromatogram: Chromatogram, usual_min: dict[str, float], drift: Drift, window_min: float
) -> None:
    for peak in chromatogram.peaks:
        if not (peak.compound and peak.time_min and (usual := usual_min.get(peak.compound))):
            continue
        if peak.compound == ETHANOL:
            peak.shift_min = peak.time_min - usual
            continue
        peak.shift_min = drift.shift_min(peak.time_min, usual)
        if not drift.fits(peak.time_min, usual, 2 * window_min):
            detail = Message(
                "{compound}: {shift:+.2f} min.", compound=Term(peak.compound), shift=peak.shift_min
            )
            chromatogram.findings.append(
                Finding(Flag.RETENTION_SHIFTED, None, peak.compound, detail)
            )


def check_separation(chromatogram: Chromatogram, min_resolution: float) -> None:
    shapes = sorted(
        (peak.time_min, peak.width_min, peak.compound or "")
        for peak in chromatogram.peaks
        if peak.time_min and peak.width_min
    )
    for (time, width, one), (next_time, next_width, other) in pairwise(shapes):
        value = resolution(next_time - time, width, next_width)
        if one == other or at_most(min_resolution, value):
            continue
        detail = Message(
            "Resolution {value:.2f} at {time:.2f} min.", value=value, time=(time + next_time) / 2
        )
        # A speck beside ethanol does not change ethanol's area.
        chromatogram.findings += [
            Finding(Flag.POOR_SEPARATION, None, compound, detail)
            for compound in (one, other)
            if compound and compound != ETHANOL
        ]
