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
    "INSERT INTO results (current, withdrawn, replaces, revision, reported_at, cause, "
    f"{_COLUMNS}, behind) VALUES ({', '.join('?' * (len(ResultRow._fields) + 7))})"
)


class Change(NamedTuple):
    row: ResultRow  # as it became; if withdrawn, as it was last
    withdrawn: bool
    revision: int
    reported_at: str
    causes: list[str]
    old: ResultRow | None

    @property
    def new(self) -> ResultRow | None:
        return None if self.withdrawn else self.row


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
            added.append((True, False, old_id, *entry, *row, behind))
            ended += [(old_id,)] if old_id else []
    for old_row, old_id in before.values():
        added.append((False, True, old_id, *entry, *old_row, "{}"))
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
    return map(ResultRow._make, _current(ledger, _COLUMNS, first_day, last_day))


def current_injections(
    ledger: Ledger, first_day: date | None = None, last_day: date | None = None
) -> Iterator[tuple[ResultRow, dict[str, Any]]]:
    """Each current result, with the single injections behind it."""
    rows = _current(ledger, f"{_COLUMNS}, behind", first_day, last_day)
    return ((ResultRow(*row[:-1]), json.loads(row[-1])) for row in rows)


def _current(
    ledger: Ledger, columns: str, first_day: date | None, last_day: date | None
) -> Iterable[Any]:
    end = min(last_day or date.max, date.max - timedelta(1)) + timedelta(1)
    return ledger.execute(
        f"SELECT {columns} FROM results "
        "WHERE current AND injected_at >= ? AND injected_at < ? "
        "ORDER BY injected_at, batch, detector, sample, compound",
        ((first_day or date.min).isoformat(), end.isoformat()),
    )


def reported_samples(ledger: Ledger) -> list[str]:
    return [name for (name,) in ledger.execute("SELECT DISTINCT sample FROM results")]


def reported_instruments(ledger: Ledger) -> list[str]:
    return [name for (name,) in ledger.execute("SELECT DISTINCT instrument FROM results")]


def history_of(ledger: Ledger, samples: Iterable[str]) -> list[Change]:
    """Oldest first."""
    rows = ledger.execute(
        f"SELECT id, replaces, withdrawn, revision, reported_at, cause, {_COLUMNS} FROM results "
        "WHERE sample IN (SELECT value FROM json_each(?)) ORDER BY id",
        (json.dumps(list(samples), ensure_ascii=False),),
    )
    changes: dict[int, Change] = {}
    for id, replaces, withdrawn, revision, reported_at, cause, *row in rows:
        old = changes[replaces].row if replaces else None
        changes[id] = Change(
            ResultRow(*row), bool(withdrawn), revision, reported_at, cause.split(), old
        )
    return list(changes.values())
