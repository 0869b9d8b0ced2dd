"""Every value ever reported: the current ones, and how each came to be."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.ledger.database import Ledger, now

_COLUMNS = ", ".join(ResultRow._fields)
_INSERT = (
    f"INSERT INTO results (current, withdrawn, revision, reported_at, cause, {_COLUMNS}, behind) "
    f"VALUES ({', '.join('?' * (len(ResultRow._fields) + 6))})"
)


class Reported(NamedTuple):
    row: ResultRow
    withdrawn: bool
    revision: int
    reported_at: str
    causes: list[str]


def store_results(
    ledger: Ledger, batch: str, rows: list[tuple[ResultRow, str]], revision: int, causes: list[str]
) -> None:
    """`rows` are all the batch's results now, each with the JSON of what is behind it."""
    query = f"SELECT id, {_COLUMNS} FROM results WHERE batch = ? AND current ORDER BY injected_at"
    stored = [(ResultRow(*row[1:]), row[0]) for row in ledger.execute(query, (batch,))]
    before = dict(zip(_subjects(row for row, _ in stored), stored, strict=True))
    entry = (revision, now(), " ".join(causes))
    added, ended = [], []
    for subject, (row, behind) in zip(_subjects(row for row, _ in rows), rows, strict=True):
        old_row, old_id = before.pop(subject, (None, None))
        if old_row == row:
            ledger.execute("UPDATE results SET behind = ? WHERE id = ?", (behind, old_id))
        else:
            added.append((True, False, *entry, *row, behind))
            ended += [(old_id,)] if old_id else []
    for old_row, old_id in before.values():
        added.append((False, True, *entry, *old_row, "{}"))
        ended.append((old_id,))
    ledger.executemany("UPDATE results SET current = 0 WHERE id = ?", ended)
    ledger.executemany(_INSERT, added)


def _subjects(rows: Iterable[ResultRow]) -> Iterator[tuple[object, ...]]:
    """One name may stand twice in a batch: in two roles, or under two certificates."""
    seen: Counter[tuple[str, ...]] = Counter()
    for row in rows:
        subject = row.detector, row.sample, row.compound
        seen[subject] += 1
        yield *subject, seen[subject]


def current_results(
    ledger: Ledger, first_day: date | None = None, last_day: date | None = None
) -> Iterator[ResultRow]:
    """In the order of injection."""
    return (ResultRow(*row[:-1]) for row in _current(ledger, first_day, last_day))


def current_injections(
    ledger: Ledger, first_day: date | None = None, last_day: date | None = None
) -> Iterator[tuple[ResultRow, dict[str, Any]]]:
    """Each current result, with the single injections behind it."""
    rows = _current(ledger, first_day, last_day)
    return ((ResultRow(*row[:-1]), json.loads(row[-1])) for row in rows)


def _current(ledger: Ledger, first_day: date | None, last_day: date | None) -> Iterable[Any]:
    end = min(last_day or date.max, date.max - timedelta(1)) + timedelta(1)
    return ledger.execute(
        f"SELECT {_COLUMNS}, behind FROM results "
        "WHERE current AND injected_at >= ? AND injected_at < ? "
        "ORDER BY injected_at, batch, detector, sample, compound",
        ((first_day or date.min).isoformat(), end.isoformat()),
    )


def reported_samples(ledger: Ledger) -> list[str]:
    return [name for (name,) in ledger.execute("SELECT DISTINCT sample FROM results")]


def history_of(ledger: Ledger, sample: str) -> list[Reported]:
    """Oldest first."""
    rows = ledger.execute(
        f"SELECT withdrawn, revision, reported_at, cause, {_COLUMNS} FROM results "
        "WHERE sample = ? ORDER BY id",
        (sample,),
    )
    return [
        Reported(ResultRow(*row), bool(withdrawn), revision, reported_at, cause.split())
        for withdrawn, revision, reported_at, cause, *row in rows
    ]
