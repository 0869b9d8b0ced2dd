"""Which of a run's signals show a spirit, and which peak in them is what."""

import re
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

from ethanol_is.analysis.ethanol_peak import find_ethanol
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.peak_times import check_separation, identify_by_time
from ethanol_is.analysis.peaks import (
    MASS_SPECTROMETER,
    Basis,
    Chromatogram,
    LabelledPeak,
    Reference,
    congeners,
    is_mass_spectrometer,
    label_by_name,
)
from ethanol_is.analysis.runs import Run
from ethanol_is.settings.compounds import ETHANOL, Catalogue
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message
from gc_exports.records import Signal
from gc_exports.tolerant.text import fold

_ETHANOL_ION = re.compile(r"(?<![\d.,])47(?!\d)")
_SAME_PEAK_MIN = 0.02


def detectors_of(run: Run) -> set[str]:
    """The ions of one mass spectrometer count as one detector."""
    names = (signal.name for signal in run.injection.signals)
    return {MASS_SPECTROMETER if is_mass_spectrometer(name) else name for name in names}


def identify(
    run: Run, role: Role, references: Mapping[str, Reference], settings: Settings
) -> list[Chromatogram]:
    """A chromatogram for each detector to be quantified; none if this is another analysis."""
    signals = {s.name: s for s in run.injection.signals if not is_mass_spectrometer(s.name)}
    ions = [s for s in run.injection.signals if is_mass_spectrometer(s.name)]
    drafts = [
        Chromatogram(name, label_by_name(signal, settings.catalogue))
        for name, signal in signals.items()
    ]
    if ions:
        drafts.append(_merge_ions(ions, references.get(MASS_SPECTROMETER, Reference()), settings))
    drafts = _chosen(drafts, run, settings)
    if any(congeners(draft.peaks) for draft in drafts):
        drafts = [d for d in drafts if congeners(d.peaks) or d.detector in references]

    spirits, empty = [], []
    for draft in drafts:
        reference = references.get(draft.detector)
        signal = signals.get(draft.detector)
        sought = _congeners_were_sought([signal] if signal else ions, settings)
        may_be_empty = _may_be_empty(draft, role, sought, calibrated=reference is not None)
        nameless = not any(peak.label for peak in draft.peaks) and draft.peaks
        if congeners(draft.peaks) or may_be_empty or (nameless and reference):
            draft.survey = run.survey(signal) if signal else None
            _complete(draft, reference or Reference(), settings)
            if _shows_a_spirit(draft):
                spirits.append(draft)
            elif may_be_empty and (sought or role is not Role.SAMPLE or not _is_foreign(draft)):
                empty.append(draft)
    if sum(each.detector != MASS_SPECTROMETER for each in spirits) > 1:
        for each in spirits:
            each.findings.append(Finding(Flag.SEVERAL_SIGNALS))
    return spirits or [each for each in empty if each.detector in references] or empty[:1]


def _chosen(drafts: list[Chromatogram], run: Run, settings: Settings) -> list[Chromatogram]:
    wanted = settings.folder_rule(run.sources[0].path).signal or settings.signal
    chosen = [draft for draft in drafts if fold(draft.detector) in map(fold, wanted)]
    return chosen or drafts


def _congeners_were_sought(signals: list[Signal], settings: Settings) -> bool:
    sought = {settings.catalogue.find(name) for signal in signals for name in signal.not_found}
    return bool(sought - {None, ETHANOL})


def _may_be_empty(draft: Chromatogram, role: Role, sought: bool, calibrated: bool) -> bool:
    """A very pure spirit, a blank and a failed control show no congener, and still count."""
    if any(peak.compound == ETHANOL for peak in draft.peaks) or role is Role.BLANK:
        return sought or calibrated
    return sought and role is not Role.SAMPLE


def _is_foreign(chromatogram: Chromatogram) -> bool:
    """It has peaks besides ethanol, and none of them can be placed."""
    unplaced = any(not peak.compound for peak in chromatogram.peaks)
    return unplaced and not (congeners(chromatogram.peaks) or chromatogram.ambiguous)


def _misspelt(chromatogram: Chromatogram, catalogue: Catalogue) -> set[str]:
    """The compounds without a peak that an unknown name may mean."""
    unknown = (peak.label for peak in chromatogram.peaks if peak.label and not peak.compound)
    meant = {compound for label in unknown for compound in _lookalikes(label, catalogue)}
    return meant - {ETHANOL, *(peak.compound for peak in chromatogram.peaks)}


@lru_cache(maxsize=1024)
def _lookalikes(label: str, catalogue: Catalogue) -> frozenset[str]:
    """`metanol`, or `methanol (FID)`."""
    names = {
        fold(spelling): compound.name
        for compound in catalogue.compounds.values()
        for spelling in (compound.name, *compound.synonyms)
    }
    close = [names[each] for each in get_close_matches(fold(label), names, n=1, cutoff=0.85)]
    words = map(catalogue.find, re.split(r"[\s_+/()]+", label))
    return frozenset(filter(None, [*close, *words]))


def _complete(chromatogram: Chromatogram, reference: Reference, settings: Settings) -> None:
    if chromatogram.detector == MASS_SPECTROMETER:
        ethanol_time_min = _take_ethanol_ion(chromatogram)
    else:
        ethanol_time_min = find_ethanol(chromatogram, reference)
    window_min = settings.method.retention_window_min
    identify_by_time(chromatogram, reference.times_min, ethanol_time_min, window_min)
    chromatogram.ambiguous |= _misspelt(chromatogram, settings.catalogue)
    if chromatogram.detector != MASS_SPECTROMETER:  # ions part what the column does not
        check_separation(chromatogram, settings.method.min_resolution)
    counts = Counter(peak.compound for peak in chromatogram.peaks if peak.compound)
    for compound, count in counts.items():
        if count > 1:
            scope = None if compound == ETHANOL else compound
            chromatogram.findings.append(Finding(Flag.PEAKS_SUMMED, compound=scope))
    chromatogram.findings += [
        Finding(Flag.AMBIGUOUS_PEAK, compound=compound)
        for compound in sorted(chromatogram.ambiguous)
    ]


def _shows_a_spirit(chromatogram: Chromatogram) -> bool:
    """Without names, a few peaks of any analysis fall into some window by chance."""
    found = congeners(chromatogram.peaks)
    if any(peak.basis is Basis.NAME for peak in found):
        return True
    others = [peak for peak in chromatogram.peaks if peak.compound != ETHANOL]
    placed = len(found) + len(chromatogram.ambiguous)
    mostly_known = 2 * placed >= len(others) or 2 * sum(peak.area for peak in found) >= sum(
        peak.area for peak in others
    )
    if not chromatogram.ethanol_basis:
        return mostly_known and placed >= 3
    # The windows cover about a twentieth of a run, so a quarter of its peaks is no chance.
    return (mostly_known and placed >= 1) or (placed >= 3 and 4 * placed >= len(others))


def _merge_ions(signals: list[Signal], reference: Reference, settings: Settings) -> Chromatogram:
    """Each compound is read on one signal: the calibration's, else an ion rather than the total."""
    merged = Chromatogram(MASS_SPECTROMETER, [], ions=dict(reference.ions))
    elsewhere = set()
    by_preference = sorted(signals, key=lambda signal: ("TIC" in signal.name.upper(), signal.name))
    labelled = [
        (signal.name, label_by_name(signal, settings.catalogue)) for signal in by_preference
    ]
    for name, peaks in labelled:
        if _ETHANOL_ION.search(name) and any(peak.compound == ETHANOL for peak in peaks):
            merged.ions.setdefault(ETHANOL, name)
    for name, peaks in labelled:
        for peak in peaks:
            if peak.compound and merged.ions.setdefault(peak.compound, name) != name:
                elsewhere.add(peak.compound)
            elif peak.compound or len(signals) == 1:
                merged.peaks.append(peak)
    merged.ambiguous = elsewhere - {ETHANOL, *(peak.compound for peak in merged.peaks)}
    return merged


def _take_ethanol_ion(chromatogram: Chromatogram) -> float | None:
    """On m/z 47 ethanol is no giant, so only its name can find it."""
    parts = [peak for peak in chromatogram.peaks if peak.compound == ETHANOL]
    if not parts:
        detail = Message("Name the ethanol peak on m/z 47, as in the calibration.")
        chromatogram.findings.append(Finding(Flag.NO_ETHANOL, detail=detail))
        return None
    # One peak listed on several ions: m/z 47 is by far the faintest, and cannot saturate.
    faint = min(parts, key=lambda peak: peak.area)
    if all(peak is faint or _is_stronger_ion(peak, faint) for peak in parts):
        chromatogram.peaks = [p for p in chromatogram.peaks if p is faint or p.compound != ETHANOL]
        parts = [faint]
    chromatogram.ethanol_area = sum(peak.area for peak in parts)
    chromatogram.ethanol_basis = Basis.NAME
    return parts[0].time_min


def _is_stronger_ion(peak: LabelledPeak, faint: LabelledPeak) -> bool:
    if not (peak.time_min and faint.time_min):
        return False
    return abs(peak.time_min - faint.time_min) <= _SAME_PEAK_MIN and peak.area > 10 * faint.area
