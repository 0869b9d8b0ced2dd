"""What batches leave to later ones: their calibrations, and their failed controls."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from pydantic import TypeAdapter

from ethanol_is.analysis.batch import BatchResult
from ethanol_is.analysis.calibration import Calibration, Standing
from ethanol_is.publishing.digests import digest

NO_LEGACY = "[]"


@dataclass(frozen=True)
class _Bequest:
    detector: str
    calibration: Calibration | None
    failed_controls: list[str]


@cache
def _adapter() -> TypeAdapter[list[_Bequest]]:
    return TypeAdapter(list[_Bequest])


def legacy_json(batch: BatchResult) -> str:
    bequests = []
    for result in batch.detectors:
        is_own = result.calibration and result.calibration.batch == batch.plan.id
        if is_own or result.failed_controls:
            own = result.calibration if is_own else None
            bequests.append(_Bequest(result.detector, own, result.failed_controls))
    return _adapter().dump_json(bequests).decode()


class Handover:
    """Is told of the batches in the order in which they started."""

    def __init__(self) -> None:
        # By instrument and detector, oldest first; each with a digest of how it came to be.
        self._standings: dict[str, dict[str, list[tuple[Standing, str]]]] = defaultdict(dict)

    def in_force(self, instrument: str, at: datetime) -> tuple[dict[str, Standing], str]:
        """By detector, and one digest of them all."""
        found = {
            detector: history[place]
            for detector, history in sorted(self._standings[instrument].items())
            if (place := _latest(history, at)) is not None
        }
        standings = {detector: standing for detector, (standing, _) in found.items()}
        return standings, digest([stamp for _, stamp in found.values()])

    def add(self, batch: str, instrument: str, at: datetime, legacy: str) -> None:
        if legacy == NO_LEGACY:
            return
        for bequest in _adapter().validate_json(legacy):
            history = self._standings[instrument].setdefault(bequest.detector, [])
            failed = dict.fromkeys(bequest.failed_controls, batch)
            if bequest.calibration:
                history.append((Standing(bequest.calibration, failed), digest(legacy)))
                history.sort(key=lambda entry: entry[0].calibration.made_at)
            elif (place := _latest(history, at)) is not None:
                standing, stamp = history[place]
                if failed.keys() - standing.failed_in.keys():
                    standing = replace(standing, failed_in=failed | standing.failed_in)
                    history[place] = standing, digest(stamp, failed)


def _latest(history: list[tuple[Standing, str]], at: datetime) -> int | None:
    places = reversed(range(len(history)))
    return next((each for each in places if history[each][0].calibration.made_at <= at), None)
