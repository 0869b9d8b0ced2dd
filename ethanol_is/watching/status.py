"""How things stand: the watcher, the calibrations, and what needs attention."""

import os
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from ethanol_is.analysis.overview import Overview, instrument_title
from ethanol_is.ledger import database
from ethanol_is.ledger.overview import read_overview
from ethanol_is.watching.claim import is_free
from ethanol_is.watching.heartbeat import Heartbeat, State, read_heartbeat
from gc_exports.errors import InputError
from gc_exports.messages import Message, Term


@dataclass(frozen=True)
class CalibrationStatus:
    instrument: str
    detector: str
    made_at: datetime
    due_on: date
    failed: list[str]

    @property
    def is_overdue(self) -> bool:
        return date.today() > self.due_on

    @property
    def lines(self) -> list[Message]:
        lines = [
            Message(
                "{instrument}, {detector}: calibrated {made_at}, due again {due_on}.",
                instrument=instrument_title(self.instrument),
                detector=self.detector,
                made_at=self.made_at,
                due_on=self.due_on,
            )
        ]
        if self.is_overdue:
            lines.append(Message("  ! The calibration is overdue."))
        if self.failed:
            names = list(map(Term, self.failed))
            lines.append(Message("  ! A control failed for {names}: recalibrate.", names=names))
        return lines


@dataclass(frozen=True)
class Status:
    heartbeat: Heartbeat | None
    state: State | None  # None: no watcher has run on this ledger
    overview: Overview
    problems: list[InputError]
    is_unusable: bool  # the settings or the ledger

    @property
    def calibrations(self) -> list[CalibrationStatus]:
        return [
            CalibrationStatus(
                instrument,
                detector,
                datetime.fromisoformat(each["made_at"]),
                date.fromisoformat(each["due_on"]),
                each["failed"],
            )
            for (instrument, detector), each in self.overview.calibrations.items()
        ]

    @property
    def uncalibrated(self) -> list[str]:
        used = {batch["instrument"] for batch in self.overview.batches if batch["report"]}
        return sorted(used - {instrument for instrument, _ in self.overview.calibrations})

    def exit_status(self, strict: bool) -> int:
        if self.is_unusable:
            return 2
        if self.state != "running" or self.problems:
            return 1
        in_doubt = any(each.is_overdue or each.failed for each in self.calibrations)
        return 3 if strict and (in_doubt or self.uncalibrated) else 0

    def to_json(self) -> dict[str, Any]:
        beat, is_running = self.heartbeat, self.state == "running"
        batches = self.overview.batches
        return {
            "watcher": {
                "state": self.state or "never-run",
                "activity": beat.activity if beat and is_running else None,
                "pid": beat.pid if beat and is_running else None,
                "started_at": beat.started_at.isoformat() if beat else None,
                "alive_at": beat.alive_at.isoformat() if beat else None,
                "folders": beat.folders if beat else [],
            },
            "runs": sum(batch["runs"] for batch in batches),
            "batches": len(batches),
            "latest_batch": batches[-1]["id"] if batches else None,
            "calibrations": [
                {
                    "instrument": each.instrument,
                    "detector": each.detector,
                    "made_at": each.made_at.isoformat(),
                    "due_on": each.due_on.isoformat(),
                    "overdue": each.is_overdue,
                    "failed": each.failed,
                }
                for each in self.calibrations
            ],
            "uncalibrated": self.uncalibrated,
            "problems": [
                {"path": str(each.path) if each.path else None, "message": str(each.message)}
                for each in self.problems
            ],
        }


def read_status(ledger: Path | None, settings_problem: InputError | None) -> Status:
    beat = read_heartbeat(ledger) if ledger else None
    state = _state(beat, ledger) if beat and ledger else None
    own = beat.problems if beat and state == "running" else []
    # A running watcher says more about broken settings: that it keeps the earlier ones.
    is_told = settings_problem and any(str(settings_problem.message) in str(each) for each in own)
    problems = [settings_problem] if settings_problem and not is_told else []
    overview, is_unusable = Overview([], []), settings_problem is not None
    try:
        if ledger and os.path.exists(ledger):
            with database.reading(ledger) as opened:
                overview = read_overview(opened)
    except InputError as error:
        problems.append(error)
        is_unusable |= not isinstance(error, database.LedgerUnavailableError)
    distinct = {str(each): each for each in [*problems, *own, *overview.problems]}
    return Status(beat, state, overview, list(distinct.values()), is_unusable)


def _state(beat: Heartbeat, ledger: Path) -> State:
    if beat.activity is None:
        return "stopped"
    return "stale" if datetime.now().astimezone() > beat.stale_at or is_free(ledger) else "running"
