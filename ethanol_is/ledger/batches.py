"""Batches as last reported."""

import json
from typing import NamedTuple

from ethanol_is.analysis.summary import BatchSummary
from ethanol_is.ledger.database import Ledger
from gc_exports.errors import InputError
from gc_exports.messages import Message


class BatchRecord(NamedTuple):
    id: str
    current: bool
    revision: int
    values_digest: str
    inputs: str
    files: list[str]
    written: bool


def batch_records(ledger: Ledger) -> dict[str, BatchRecord]:
    rows = ledger.execute(f"SELECT {', '.join(BatchRecord._fields)} FROM batches")
    records = map(BatchRecord._make, rows)
    return {each.id: each._replace(files=json.loads(str(each.files))) for each in records}


def stored_legacy(ledger: Ledger, batch: str) -> str:
    text: str = ledger.execute("SELECT legacy FROM batches WHERE id = ?", (batch,)).fetchone()[0]
    return text


def store_batch(ledger: Ledger, record: BatchRecord, summary: BatchSummary, legacy: str) -> None:
    ledger.execute(
        "INSERT OR REPLACE INTO batches VALUES (?, ?, ?, ?, ?, ?, ?, NULL, ?, ?)",
        (*record[:5], json.dumps(record.files), record.written, json.dumps(summary), legacy),
    )


def withdraw_batch(ledger: Ledger, batch: str) -> None:
    """Its revision stays, to go on from if it ever comes back."""
    ledger.execute(
        "UPDATE batches SET current = 0, written = 0, values_digest = '' WHERE id = ?", (batch,)
    )


def note_written(
    ledger: Ledger, batch: str, files: list[str], written: bool, problem: InputError | None
) -> None:
    text = json.dumps([str(problem.path), problem.message.to_json()]) if problem else None
    ledger.execute(
        "UPDATE batches SET files = ?, written = ?, write_problem = ? WHERE id = ?",
        (json.dumps(files), written, text, batch),
    )


def write_problems(ledger: Ledger, waiting_only: bool = False) -> list[InputError]:
    """Reports that are waiting to be written or removed, and faults of the lab's templates."""
    rows = ledger.execute(
        "SELECT write_problem FROM batches WHERE write_problem IS NOT NULL AND NOT (written AND ?)",
        (waiting_only,),
    )
    pairs = (json.loads(text) for (text,) in rows)
    return [InputError(Message.from_json(message), path) for path, message in pairs]


def current_summaries(ledger: Ledger) -> list[BatchSummary]:
    rows = ledger.execute("SELECT summary FROM batches WHERE current")
    return [json.loads(text) for (text,) in rows]
