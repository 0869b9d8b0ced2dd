"""One injection, from the best of the exports that tell of it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from math import isclose

from ethanol_is.analysis.batching import PlannedRun, folders_of, grouped
from ethanol_is.analysis.flags import Flag
from ethanol_is.analysis.sighting import Sighting
from ethanol_is.analysis.trace_survey import TraceSurvey
from gc_exports import EXACTNESS
from gc_exports.records import Injection, Peak, Signal


@dataclass(frozen=True)
class Reading:
    sha256: str  # of the file
    place: int  # among the file's injections
    injection: Injection


@dataclass(frozen=True)
class Source:
    path: str
    format: str
    sha256: str


@dataclass(frozen=True, eq=False)
class Run:
    sample: str
    injected_at: datetime
    place: int  # in its file, which orders the runs that have no time of day
    injection: Injection
    sources: tuple[Source, ...]  # the exports whose numbers are used
    paths: tuple[str, ...]  # of all its exports and their copies
    folders: frozenset[str]
    revision_flag: Flag | None
    survey: Callable[[Signal], TraceSurvey | None]  # decodes the trace, so ask only when needed

    @property
    def label(self) -> str:
        """What the chemist calls it: its `.D` folder, or else its file."""
        folder, name = os.path.split(self.sources[0].path)
        return os.path.basename(folder) if folder.upper().endswith(".D") else name


Surveyor = Callable[[Sighting, Reading, Signal], TraceSurvey | None]


def assemble_run(planned: PlannedRun, readings: Mapping[str, Reading], surveyor: Surveyor) -> Run:
    def injection_of(sighting: Sighting) -> Injection:
        return readings[sighting.reading].injection

    candidates = _most_exact_of_each_run_folder(planned.sightings)
    # An export that had to borrow its instrument may name its signals differently too.
    candidates = [each for each in candidates if injection_of(each).instrument] or candidates
    winner = _latest(candidates, injection_of)
    best = injection_of(winner)
    # An ANDI file holds one signal, so the other files of its injection add theirs.
    origins = {signal.name: (winner, signal) for signal in best.signals}
    for other in sorted(candidates, key=lambda each: -each.file_time_ns):
        if other.format == winner.format == "andi-cdf":
            origins = {s.name: (other, s) for s in injection_of(other).signals} | origins
    used = list(dict.fromkeys([winner, *(sighting for sighting, _ in origins.values())]))

    def survey(signal: Signal) -> TraceSurvey | None:
        source = origins[signal.name][0]
        # A renamed copy has no trace beside it; the original has.
        homes = sorted(
            planned.sightings,
            key=lambda each: (not each.present, not each.in_run_folder, each != source),
        )
        surveys = (surveyor(home, readings[home.reading], signal) for home in homes)
        return next(filter(None, surveys), None)

    injected_at = planned.injected_at or datetime.min
    return Run(
        planned.sample or f"({injected_at:%H:%M:%S} {winner.reading[:6]})",
        injected_at,
        readings[winner.reading].place,
        replace(best, signals=tuple(signal for _, signal in origins.values())),
        tuple(Source(each.path, each.format, readings[each.reading].sha256) for each in used),
        tuple(each.path for each in planned.sightings),
        frozenset(folders_of(planned.sightings)),
        _revision_flag(winner, planned.sightings, injection_of),
        survey,
    )


def _most_exact_of_each_run_folder(sightings: list[Sighting]) -> list[Sighting]:
    """What loses in one `.D` folder loses as a copy elsewhere too."""
    beaten = set()
    for neighbours in grouped(sightings, lambda each: os.path.dirname(each.path)).values():
        if neighbours[0].in_run_folder:
            best = max(EXACTNESS[each.format] for each in neighbours)
            beaten |= {each.reading for each in neighbours if EXACTNESS[each.format] < best}
    return [each for each in sightings if each.reading not in beaten]


def _latest(candidates: list[Sighting], injection_of: Callable[[Sighting], Injection]) -> Sighting:
    """The latest integration, in its most exact export, where it most likely came from."""
    # A copy is younger than its original, and says nothing new.
    written = {
        reading: min(copy.file_time_ns for copy in copies)
        for reading, copies in grouped(candidates, lambda each: each.reading).items()
    }
    all_dated = all(injection_of(each).processed_at for each in candidates)

    def lateness(each: Sighting) -> tuple[datetime, int, str]:
        processed_at = injection_of(each).processed_at if all_dated else None
        return processed_at or datetime.min, written[each.reading], each.reading

    latest = injection_of(max(candidates, key=lateness))
    return max(
        (each for each in candidates if _same_areas(injection_of(each), latest)),
        key=lambda each: (
            EXACTNESS[each.format],
            lateness(each),
            each.present,
            each.in_run_folder,
            -len(each.path),
        ),
    )


def _revision_flag(
    winner: Sighting, sightings: list[Sighting], injection_of: Callable[[Sighting], Injection]
) -> Flag | None:
    best = injection_of(winner)
    # A report in another format may list fewer peaks, but no other ones.
    others = [
        injection_of(each)
        for each in sightings
        if not _confirms(best, injection_of(each))
        or (each.format == winner.format and not _confirms(injection_of(each), best))
    ]
    if not others:
        return None
    latest = best.processed_at
    settled = latest and all(other.processed_at and other.processed_at < latest for other in others)
    return Flag.REINTEGRATED if settled else Flag.REVISION_UNCERTAIN


def _same_areas(one: Injection, other: Injection) -> bool:
    names = [{signal.name for signal in each.signals if signal.peaks} for each in (one, other)]
    return names[0] == names[1] and _confirms(one, other) and _confirms(other, one)


def _confirms(full: Injection, part: Injection) -> bool:
    """Whether `full` has every peak of `part`, in the signals that both have."""
    signals = {signal.name: signal for signal in full.signals}
    return full is part or all(
        _has_peaks(signals[signal.name], signal)
        for signal in part.signals
        if signal.name in signals
    )


def _has_peaks(full: Signal, part: Signal) -> bool:
    """To the digits that text reports keep. A report may print no names, or shorten them."""
    both_named = all(any(peak.name for peak in signal.peaks) for signal in (full, part))
    # One iterator serves all the searches, so each peak is matched once, in order of size.
    candidates = iter(sorted(full.peaks, key=_size))
    return all(
        any(
            isclose(peak.area, other.area, rel_tol=2e-5, abs_tol=1e-3)
            and (not both_named or (peak.name or "")[:8] == (other.name or "")[:8])
            for other in candidates
        )
        for peak in sorted(part.peaks, key=_size)
    )


def _size(peak: Peak) -> tuple[float, str]:
    return peak.area, peak.name or ""
