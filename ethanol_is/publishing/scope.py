"""Which batches a publication is about: all of them, or only those of some new runs."""

from collections.abc import Callable, Set
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ethanol_is.analysis.batching import LONGEST_PAUSE, PlannedBatch, plan_batches
from ethanol_is.ledger import lookups, readings
from ethanol_is.ledger.database import Ledger
from ethanol_is.publishing.handover import Handover
from ethanol_is.settings.model import Settings

# Far enough back for a calibration that is read but not yet reported.
_REACH = timedelta(days=30)


class Scope(NamedTuple):
    plans: list[PlannedBatch]
    handover: Handover  # as it stands before the first of them
    covers: Callable[[str], bool]  # whether a batch of this id, if it exists, is among the plans
    wants: Callable[[PlannedBatch], bool]  # whether its reports are to be brought up to date


def whole_archive(ledger: Ledger, settings: Settings) -> Scope:
    plans = plan_batches(readings.all_sightings(ledger), settings)
    return Scope(plans, Handover(), lambda _: True, lambda _: True)


def batches_of(ledger: Ledger, settings: Settings, times: Set[datetime]) -> Scope:
    """The latest of the batches with injections at these times, however large the archive.

    What their changes mean for later batches is left to a publication of the whole.
    """
    last = min(max(*times, datetime(1900, 1, 1)), datetime(9000, 1, 1))
    first = min((at for at in times if at > last - _REACH), default=last)
    # Batches are numbered within a day, so days come whole.
    start, end = datetime.combine(first - _REACH, time()), last + _REACH
    sightings = lookups.sightings_around(ledger, start - LONGEST_PAUSE, end + LONGEST_PAUSE)
    plans = plan_batches(sightings, settings)

    def wants(plan: PlannedBatch) -> bool:
        is_whole = start <= (plan.started_at or end) <= last and _ended_at(plan) < end
        return is_whole and any(run.injected_at in times for run in plan.runs)

    # A run that comes late may give its batch an earlier day, and the old one must go.
    last_day = max([last, *map(_ended_at, filter(wants, plans))]).date()
    plans = [p for p in plans if p.started_at and start.date() <= p.started_at.date() <= last_day]
    handover = Handover()
    for earlier in lookups.legacies_before(ledger, start):
        handover.add(*earlier)

    def covers(batch: str) -> bool:
        return start.date().isoformat() <= batch.partition("_")[0] <= last_day.isoformat()

    return Scope(plans, handover, covers, wants)


def _ended_at(plan: PlannedBatch) -> datetime:
    return plan.runs[-1].injected_at or datetime.max
