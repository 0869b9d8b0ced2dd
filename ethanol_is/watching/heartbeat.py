"""The watcher's sign of life: beside the ledger for `status`, and as a script for the journal."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from ethanol_is.publishing.output import write_file
from ethanol_is.reports.live import WATCHER_SCRIPT, watcher_script
from gc_exports.errors import InputError
from gc_exports.messages import Message, Wording

Activity = Literal["idle", "working", "catching-up", "waiting-for-ledger"]
State = Literal["running", "stale", "stopped"]

BEAT_S = 15.0
_STALE_AFTER = timedelta(seconds=90)
_MOST_PROBLEMS = 20
_BLOCK = 4096


@dataclass(frozen=True)
class Heartbeat:
    pid: int
    started_at: datetime
    alive_at: datetime
    activity: Activity | None  # None: it has stopped
    folders: list[str]
    problems: list[InputError]

    @property
    def stale_at(self) -> datetime:
        return self.alive_at + _STALE_AFTER

    def text(self, state: State) -> Message:
        at = self.alive_at.astimezone()
        if state == "stopped":
            return Message("The watcher was stopped at {at}. New runs get no reports.", at=at)
        if state == "stale":
            return Message(
                "The watcher has given no sign of life since {at}. New runs get no reports: "
                "start it again.",
                at=at,
            )
        if self.activity == "catching-up":
            return Message(
                "The watcher is catching up with earlier runs, so reports may still be revised. "
                "Last alive: {at}.",
                at=at,
            )
        if self.activity == "waiting-for-ledger":
            return Message(
                "The watcher is waiting for another ethanol-is to finish with the ledger. "
                "Last alive: {at}.",
                at=at,
            )
        return Message("The watcher is running. Last alive: {at}.", at=at)

    def write(self, ledger: Path, out: Path, wording: Wording) -> None:
        problems = [(str(each.path or ""), each.message) for each in self.problems[:_MOST_PROBLEMS]]
        record = {
            "pid": self.pid,
            "started_at": self.started_at.isoformat(),
            "alive_at": self.alive_at.isoformat(),
            "activity": self.activity,
            "folders": self.folders,
            "problems": [(path, message.to_json()) for path, message in problems],
        }
        _write_anyhow(_file_beside(ledger), json.dumps(record).encode())
        news = {
            "stale_at": self.stale_at.isoformat() if self.activity else None,
            "text": wording.say(self.text("running" if self.activity else "stopped")),
            "text_if_stale": wording.say(self.text("stale")),
            "problems": [{"path": path, "text": wording.say(text)} for path, text in problems],
        }
        _write_anyhow(out / WATCHER_SCRIPT, watcher_script(news))


def read_heartbeat(ledger: Path) -> Heartbeat | None:
    try:
        record = json.loads(_file_beside(ledger).read_bytes())
        return Heartbeat(
            record["pid"],
            datetime.fromisoformat(record["started_at"]).astimezone(),
            datetime.fromisoformat(record["alive_at"]).astimezone(),
            record["activity"],
            record["folders"],
            [InputError(Message.from_json(text), at or None) for at, text in record["problems"]],
        )
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _file_beside(ledger: Path) -> Path:
    return Path(f"{ledger}.watcher.json")


def _write_anyhow(path: Path, content: bytes) -> None:
    """A full disk is when it matters most. The padding leaves room to say so in place."""
    try:
        write_file(path, content.ljust(_BLOCK))
    except InputError:
        with suppress(OSError), path.open("r+b") as file:
            if len(content) <= (size := path.stat().st_size):
                file.write(content.ljust(size))
