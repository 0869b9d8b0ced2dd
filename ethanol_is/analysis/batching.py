"""From sightings of exports to injections that count once, and from those to batches.

Only headers are needed here, so a whole archive can be planned without loading a peak.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import PureWindowsPath
from typing import NamedTuple, TypeVar

from ethanol_is.analysis.sighting import Sighting
from ethanol_is.settings.certificates import solution_key
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import FolderRule
from gc_exports import EXACTNESS

LONGEST_PAUSE = timedelta(hours=8)
LONGEST_WITHOUT_SEQUENCE = timedelta(hours=48)

_DEFAULT_NAME = re.compile(r"|(instrument|прибор|инструмент|gerät)[ #_]*\d?", re.I)
_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


class PlannedRun(NamedTuple):
    sample: str | None
    injected_at: datetime | None
    sightings: list[Sighting]


@dataclass(frozen=True)
class PlannedBatch:
    id: str
    instrument: str
    title: str  # the sequence, or the folder that stands for it
    started_at: datetime | None  # None: the runs have no date, and cannot be quantified
    runs: list[PlannedRun]
    instrument_ambiguous: bool

    @property
    def folders(self) -> set[str]:
        return {folder for run in self.runs for folder in folders_of(run.sightings)}


def folders_of(sightings: list[Sighting]) -> set[str]:
    """Where a run is; once it is gone everywhere, where it was."""
    return {s.folder for s in sightings if s.present} or {s.folder for s in sightings}


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def plan_batches(sightings: Iterable[Sighting], settings: Settings) -> list[PlannedBatch]:
    """In the order in which they started; the undated ones last."""
    rule_for = cache(settings.folder_rule)
    seen = _with_folder_rules(list(_agreeing_within_run_folders(sightings)), rule_for)
    injections = grouped(_with_instruments_shared(seen), _identity).values()
    company = _company(injections)

    stretches = []
    for instrument, own in grouped(injections, lambda each: each[0].instrument or "").items():
        roots = ({sighting.root for sighting in injection} for injection in own)
        named_by_lab = any(rule.instrument == instrument for rule in settings.folder)
        by_default = bool(_DEFAULT_NAME.fullmatch(instrument)) and not named_by_lab
        ambiguous = by_default and not set.intersection(*roots)
        for series, members in grouped(own, lambda each: _series(each, company)).items():
            runs = sorted(map(_planned_run, members), key=_run_order)
            for stretch in _split(runs, series.is_sequence):
                stretches.append((instrument, series, stretch, ambiguous))

    stretches.sort(key=lambda each: _batch_order(each[0], each[2], settings))
    taken: set[str] = set()
    return [
        PlannedBatch(
            _free_id(runs[0].injected_at, instrument, series, taken),
            instrument,
            series.title,
            runs[0].injected_at,
            runs,
            ambiguous,
        )
        for instrument, series, runs, ambiguous in stretches
    ]


def _agreeing_within_run_folders(sightings: Iterable[Sighting]) -> Iterator[Sighting]:
    """A run's lesser exports may lack its instrument or date, or shorten its name."""
    for neighbours in grouped(sightings, lambda each: each.path.rpartition(os.sep)[0]).values():
        if len(neighbours) == 1 or not neighbours[0].in_run_folder:
            yield from neighbours
            continue
        dated = [each for each in neighbours if each.injected_at and each.has_time_of_day]
        dated.sort(key=lambda each: (each.present, EXACTNESS[each.format], each.reading))
        for own in neighbours:
            best = next((other for other in reversed(dated) if _same_run(own, other)), own)
            yield own._replace(
                sample=best.sample,
                injected_at=best.injected_at,
                has_time_of_day=best.has_time_of_day,
                instrument=best.instrument,
            )


def _same_run(own: Sighting, other: Sighting) -> bool:
    if "table" in (own.format, other.format):
        return False
    return own.injected_at == other.injected_at if own.injected_at else own.sample == other.sample


def _with_folder_rules(
    sightings: list[Sighting], rule_for: Callable[[str], FolderRule]
) -> list[Sighting]:
    """A copy outside the rule's folder is still the same injection, so it follows the rule."""
    ruled = {
        (each.reading, each.path): rule
        for each in sorted(sightings, key=lambda each: (each.present, each.path))
        if (rule := rule_for(each.folder)).instrument or rule.sequence or rule.date
    }
    of_copies = {reading: rule for (reading, _), rule in ruled.items()}

    def follow(each: Sighting) -> Sighting:
        rule = ruled.get((each.reading, each.path)) or of_copies.get(each.reading)
        if rule is None:
            return each
        if rule.date and not each.injected_at:
            midnight = datetime.combine(rule.date, time())
            each = each._replace(injected_at=midnight, has_time_of_day=False)
        return each._replace(
            instrument=rule.instrument or each.instrument, sequence=rule.sequence or each.sequence
        )

    return list(map(follow, sightings))


def _with_instruments_shared(sightings: list[Sighting]) -> list[Sighting]:
    """ANDI names no instrument. Its sample and second find the same run in another export."""
    named: dict[Hashable, set[str]] = {
        (each.injected_at, each.sample): set()
        for each in sightings
        if not each.instrument and each.injected_at and each.has_time_of_day and each.sample
    }
    for each in sightings:
        if each.instrument and (key := (each.injected_at, each.sample)) in named:
            named[key].add(each.instrument)

    def share(each: Sighting) -> Sighting:
        names = () if each.instrument else named.get((each.injected_at, each.sample), ())
        return each._replace(instrument=min(names)) if len(names) == 1 else each

    return list(map(share, sightings))


def _identity(sighting: Sighting) -> Hashable:
    if sighting.injected_at and sighting.has_time_of_day:
        return sighting.instrument or "", sighting.injected_at, sighting.sample
    return sighting.instrument or "", sighting.reading


class _Series(NamedTuple):
    is_sequence: bool
    path: str

    @property
    def title(self) -> str:
        name = PureWindowsPath(self.path).name
        return re.sub(r"\.(s|gcb|lcb|qgb|seq)$", "", name, flags=re.I) if self.is_sequence else name


_Company = Counter[tuple[str, date | None]]


def _folder_and_day(sighting: Sighting) -> tuple[str, date | None]:
    return sighting.folder, sighting.injected_at.date() if sighting.injected_at else None


def _company(injections: Iterable[list[Sighting]]) -> _Company:
    """How many of a day's injections each folder holds."""
    return Counter(key for each in injections for key in set(map(_folder_and_day, each)))


def _series(injection: list[Sighting], company: _Company) -> _Series:
    if named := [(EXACTNESS[s.format], s.sequence) for s in injection if s.sequence]:
        path = PureWindowsPath(max(named)[1])  # CHEM32 and Chem32 are one folder
        return _Series(True, f"{str(path.parent).lower()}\\{path.name}")
    # The original is likelier than a copy to be in a `.D` folder, and among its day's fellows.
    home = max(
        injection,
        key=lambda s: (s.present, s.in_run_folder, company[_folder_and_day(s)], s.folder),
    )
    return _Series(False, home.folder)


def _planned_run(sightings: list[Sighting]) -> PlannedRun:
    sightings.sort(key=lambda each: (each.reading, each.path))
    return PlannedRun(sightings[0].sample, sightings[0].injected_at, sightings)


def _run_order(run: PlannedRun) -> tuple[datetime, str]:
    return run.injected_at or datetime.max, run.sightings[0].reading


def _batch_order(
    instrument: str, runs: list[PlannedRun], settings: Settings
) -> tuple[datetime, str, bool, list[str], str]:
    """Without times of day, a date's calibration comes before that date's other batches."""
    started, reading = _run_order(runs[0])
    names = sorted(run.sample or "" for run in runs)
    certificate = settings.certificate_on(started.date())
    calibrant = solution_key(certificate.calibrant) if certificate else None
    injections = sum(solution_key(name) == calibrant for name in names)
    return started, instrument, injections < settings.method.calibrant_injections, names, reading


def _split(runs: list[PlannedRun], is_sequence: bool) -> Iterator[list[PlannedRun]]:
    stretch = [runs[0]]
    for run in runs[1:]:
        first, last, now = (_run_order(each)[0] for each in (stretch[0], stretch[-1], run))
        too_long = not is_sequence and now - first > LONGEST_WITHOUT_SEQUENCE
        if now - last > LONGEST_PAUSE or too_long:
            yield stretch
            stretch = []
        stretch.append(run)
    yield stretch


def _free_id(started: datetime | None, instrument: str, series: _Series, taken: set[str]) -> str:
    """Also the name of the batch's folder. Data folders get renamed, so theirs are not in it."""
    day = f"{started:%Y-%m-%d}" if started else "undated"
    names = [file_safe(instrument), file_safe(series.title) if series.is_sequence else ""]
    return unused_name("_".join(filter(None, [day, *names])), taken)


def unused_name(stem: str, taken: set[str]) -> str:
    """Numbers a name that is taken, in any letter case, as Windows sees it."""
    candidate, number = stem, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem}_{number}"
    taken.add(candidate.casefold())
    return candidate


def file_safe(text: str) -> str:
    """Short, and free of all that Windows refuses in a name."""
    return re.sub(r"[^\w-]+", "-", text)[:40].strip("-_")
