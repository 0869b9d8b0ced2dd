"""Finds ethanol: by its name, as the peak that dwarfs the rest, or in the raw trace."""

from statistics import median

from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.peaks import Basis, Chromatogram, LabelledPeak, Reference, congeners
from ethanol_is.analysis.trace_survey import MainPeak
from ethanol_is.method.checks import bias_pct
from ethanol_is.method.retention import Drift, match_by_time
from ethanol_is.settings.compounds import ETHANOL, METHANOL
from gc_exports.messages import Message

# Even a brandy's largest congener has under 5 % of its ethanol's area.
_DWARFS = 20
_NEARBY_MIN = 0.3
_EXACTLY_MIN = 0.1
_FARTHEST_DRIFT = 0.15  # of the time
# Shares of the calibrant's ethanol area: that of a spirit, and of a much diluted one.
_USUAL_SHARE, _LEAST_SHARE = 0.1, 0.005
# A congener at the top of the measuring range has under 1 %; more than this is ethanol's own.
_FRAGMENT_SHARE = 0.02
_TRACE_AGREEMENT_PCT = 5
# The order holds on polar and non-polar columns alike.
_BEFORE = {"acetaldehyde", METHANOL}
_AFTER = {"1-propanol", "isobutanol", "1-butanol", "isoamyl alcohol"}


def find_ethanol(chromatogram: Chromatogram, reference: Reference) -> float | None:
    """Sets the chromatogram's ethanol area, or says why it has none. Returns ethanol's time."""
    peaks, survey = chromatogram.peaks, chromatogram.survey
    main = survey.main_peak if survey else None
    parts = [peak for peak in peaks if peak.compound == ETHANOL]
    if not parts and (largest := _dwarfing_peak(peaks, reference, main)):
        largest.compound, largest.basis = ETHANOL, Basis.SIZE
        parts = [largest]
    if parts:
        time_min = max(parts, key=lambda peak: peak.area).time_min
        _take_from_export(chromatogram, parts, main if _is_at(main, time_min) else None)
        return time_min
    if main and _may_be_ethanol(main, peaks, reference):
        _take_from_trace(chromatogram, main)
        return main.apex_min
    problem = survey.problem if survey else None
    if main and not problem:
        problem = Message(
            "The trace's largest peak, at {time:.2f} min, does not look like ethanol.",
            time=main.apex_min,
        )
    chromatogram.findings.append(Finding(Flag.NO_ETHANOL, detail=problem))
    return None


def _dwarfing_peak(
    peaks: list[LabelledPeak], reference: Reference, main: MainPeak | None
) -> LabelledPeak | None:
    largest = max((p for p in peaks if not p.label), key=lambda peak: peak.area, default=None)
    if largest is None or not _fits(largest.time_min, peaks, reference):
        return None
    # It may be a scrap of ethanol, left where integration came back on.
    share = largest.area / (reference.ethanol_area or largest.area)
    if share < _USUAL_SHARE and not _fits(largest.time_min, peaks, reference, _EXACTLY_MIN):
        return None
    if share < _LEAST_SHARE and not main:
        return None
    if main and (not _is_at(main, largest.time_min) or largest.area < (main.area or 0) / 2):
        return None
    rest = [peak for peak in peaks if peak is not largest]
    return largest if _dwarfs(largest.area, largest.time_min, rest, reference) else None


def _dwarfs(
    area: float, time_min: float | None, rest: list[LabelledPeak], reference: Reference
) -> bool:
    # A poisoned spirit's methanol may rival its ethanol, and must not cost it the result.
    if reference.ethanol_area and area > _USUAL_SHARE * reference.ethanol_area:
        usual = reference.times_min
        drift = Drift(usual[ETHANOL], time_min) if time_min and ETHANOL in usual else Drift()
        times = [time for compound, time in usual.items() if compound != ETHANOL]

        def is_congener(peak: LabelledPeak) -> bool:
            at = peak.time_min
            return bool(peak.compound or any(at and drift.fits(at, t, _EXACTLY_MIN) for t in times))

        rest = [peak for peak in rest if not is_congener(peak)]
    return all(area >= _DWARFS * peak.area for peak in rest)


def _fits(
    time_min: float | None,
    peaks: list[LabelledPeak],
    reference: Reference,
    within_min: float = _NEARBY_MIN,
) -> bool:
    if time_min is None:
        return True
    known = {peak.compound: peak.time_min for peak in congeners(peaks) if peak.time_min}
    for compound, time in known.items():
        if (compound in _BEFORE and time > time_min) or (compound in _AFTER and time < time_min):
            return False
    usual = reference.times_min
    if ETHANOL not in usual:
        return True
    shifts = [time - usual[name] for name, time in known.items() if name and name in usual]
    if not shifts and _pattern_fits(time_min, peaks, usual):
        return True
    tolerance_min = within_min if shifts else max(within_min, usual[ETHANOL] / 20)
    return abs(time_min - usual[ETHANOL] - median(shifts or [0])) <= tolerance_min


def _pattern_fits(time_min: float, peaks: list[LabelledPeak], usual: dict[str, float]) -> bool:
    """After a larger drift, most congeners still stand at their distances from ethanol."""
    drift = Drift(usual[ETHANOL], time_min)
    times = {index: peak.time_min for index, peak in enumerate(peaks) if peak.time_min}
    others = {compound: time for compound, time in usual.items() if compound != ETHANOL}
    sure, _ = match_by_time(times, others, drift, _EXACTLY_MIN / 2)
    is_near = abs(time_min - usual[ETHANOL]) <= _FARTHEST_DRIFT * usual[ETHANOL]
    return is_near and len(sure) >= max(3, len(times) / 2)


def _is_at(main: MainPeak | None, time_min: float | None) -> bool:
    if main is None or time_min is None:
        return False
    return abs(time_min - main.apex_min) <= (main.width_min or 0.02)


def _may_be_ethanol(main: MainPeak, peaks: list[LabelledPeak], reference: Reference) -> bool:
    """Where a trace has no ethanol, its largest peak is a congener that the export lists."""
    others = [peak for peak in peaks if peak.label or not _is_at(main, peak.time_min)]
    if main.area:
        stands_alone = _dwarfs(main.area, main.apex_min, others, reference)
    else:
        stands_alone = not any(_is_at(main, peak.time_min) for peak in others)
    return stands_alone and _fits(main.apex_min, peaks, reference)


def _take_from_export(
    chromatogram: Chromatogram, parts: list[LabelledPeak], main: MainPeak | None
) -> None:
    area = sum(peak.area for peak in parts)
    chromatogram.ethanol_basis = parts[0].basis
    if main and main.clipped:
        chromatogram.findings.append(Finding(Flag.ETHANOL_CLIPPED))
    elif doubt := _doubt(area, parts[0].time_min, chromatogram.peaks, main):
        chromatogram.findings.append(Finding(Flag.ETHANOL_DOUBTFUL, detail=doubt))
    else:
        chromatogram.ethanol_area = area


def _doubt(
    area: float, time_min: float | None, peaks: list[LabelledPeak], main: MainPeak | None
) -> Message | None:
    for peak in peaks:
        nearby = time_min and peak.time_min and abs(peak.time_min - time_min) < _NEARBY_MIN
        if (
            not peak.compound
            and not peak.label
            and peak.area > area * (_FRAGMENT_SHARE if nearby else 1)
        ):
            return Message(
                "A large unnamed peak (area {area:.6g}) may be ethanol, or a part of it.",
                area=peak.area,
            )
    if main and main.area and abs(bias_pct(area, main.area)) > _TRACE_AGREEMENT_PCT:
        return Message(
            "The export gives ethanol an area of {area:.6g}, and the trace {traced:.6g}.",
            area=area,
            traced=main.area,
        )
    return None


def _take_from_trace(chromatogram: Chromatogram, main: MainPeak) -> None:
    if main.clipped:
        chromatogram.findings.append(Finding(Flag.ETHANOL_CLIPPED))
    elif main.area is None:
        problem = chromatogram.survey.problem if chromatogram.survey else None
        chromatogram.findings.append(Finding(Flag.NO_ETHANOL, detail=problem))
    else:
        peak = LabelledPeak(None, main.apex_min, main.area, main.width_min, ETHANOL, Basis.TRACE)
        chromatogram.peaks.append(peak)
        chromatogram.ethanol_area, chromatogram.ethanol_basis = main.area, Basis.TRACE
        chromatogram.findings.append(Finding(Flag.ETHANOL_FROM_TRACE))
