"""What the exports held, where each reading was found, and the surveys of their traces."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from hashlib import sha256
from sys import intern
from typing import NamedTuple

from ethanol_is.analysis.sighting import Sighting
from ethanol_is.ledger.database import Ledger, now
from ethanol_is.ledger.injection_json import injection_to_json
from gc_exports.records import Export


class Header(NamedTuple):
    format: str
    sample: str | None
    injected_at: str | None
    has_time_of_day: bool
    instrument: str | None
    sequence: str | None


class StoredReading(NamedTuple):
    sha256: str
    place: int
    injection_json: str


class NewReading(NamedTuple):
    id: str
    header: Header
    content: StoredReading


# By reading and signal: the trace's stamp, and the survey as JSON.
Surveys = dict[tuple[str, str], tuple[str, str]]


def readings_of(export: Export) -> list[NewReading]:
    readings = []
    for place, each in enumerate(export.injections):
        content = StoredReading(export.sha256, place, injection_to_json(each))
        header = Header(
            export.format,
            each.sample,
            each.injected_at.isoformat() if each.injected_at else None,
            each.has_time_of_day,
            each.instrument,
            each.sequence,
        )
        readings.append(
            NewReading(sha256(repr(content).encode()).hexdigest()[:24], header, content)
        )
    return readings


def store_readings(
    ledger: Ledger, path: str, file_time_ns: int, size: int, new: list[NewReading]
) -> None:
    """`new` is all that the file holds now. What it held before is never deleted."""
    earlier = ledger.execute(
        f"SELECT reading, sha256, injection, origins.{', '.join(Header._fields)} FROM origins "
        "JOIN readings ON id = reading WHERE path = ? AND state != 'withdrawn'",
        (path,),
    ).fetchall()
    ledger.executemany(
        "UPDATE origins SET state = ? WHERE path = ? AND reading = ?",
        [(state, path, reading) for reading, state in _fates(earlier, new)],
    )
    seen_at = now()
    ledger.executemany(
        "INSERT OR IGNORE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)",
        [
            (id, file_hash, size, header.format, place, seen_at, injection)
            for id, header, (file_hash, place, injection) in new
        ],
    )
    # A file that is only touched keeps its time, so that it does not turn into a later revision.
    held = {row[0] for row in earlier} == {each.id for each in new}
    ledger.executemany(
        "INSERT INTO origins VALUES (?, ?, 'held', ?, ?, ?, ?, ?, ?, ?) "
        "ON CONFLICT (path, reading) DO UPDATE SET "
        f"state = 'held'{'' if held else ', file_time_ns = excluded.file_time_ns'}",
        [(path, each.id, file_time_ns, *each.header) for each in new],
    )


def _fates(earlier: list[tuple[str, ...]], new: list[NewReading]) -> Iterator[tuple[str, str]]:
    """An overwritten injection still counts, unless the new file is a correction of it."""
    hashes = {each.content.sha256 for each in new}
    contents = {each.content.injection_json for each in new}
    names_at = {(h.instrument, h.injected_at): h.sample for _, h, _ in new}
    for reading, file_hash, content, *columns in earlier:
        old = Header._make(columns)
        corrected = (
            file_hash in hashes  # the same bytes, read with other settings
            or content in contents
            or names_at.get((old.instrument, old.injected_at), old.sample) != old.sample
            or not (old.injected_at and old.has_time_of_day)
            or old.format == "table"  # typed by hand, so a row that goes was a mistake
        )
        yield reading, "withdrawn" if new and corrected else "overwritten"


def withdraw_beginnings(ledger: Ledger, path: str, begins_with: Callable[[int, str], bool]) -> None:
    """What was read while the file was half written is no earlier integration."""
    earlier = ledger.execute(
        "SELECT reading, size, sha256 FROM origins JOIN readings ON id = reading "
        "WHERE path = ? AND state = 'overwritten'",
        (path,),
    ).fetchall()
    ledger.executemany(
        "UPDATE origins SET state = 'withdrawn' WHERE path = ? AND reading = ?",
        [(path, reading) for reading, size, file_hash in earlier if begins_with(size, file_hash)],
    )


def all_sightings(ledger: Ledger) -> Iterator[Sighting]:
    return sightings_where(ledger, "TRUE")


def sightings_where(
    ledger: Ledger, condition: str, values: Sequence[str] = ()
) -> Iterator[Sighting]:
    rows = ledger.execute(
        "SELECT reading, format, sample, injected_at, has_time_of_day, instrument, sequence, path, "
        "folder, root, file_time_ns, trace_stamp, present AND state = 'held' "
        f"FROM origins JOIN files USING (path) WHERE state != 'withdrawn' AND ({condition})",
        values,
    )
    for reading, kind, sample, at, timed, instrument, sequence, path, folder, root, *rest in rows:
        # An archive repeats these texts tens of thousands of times.
        yield Sighting(
            reading,
            intern(kind),
            sample and intern(sample),
            datetime.fromisoformat(at) if at else None,
            timed,
            instrument and intern(instrument),
            sequence and intern(sequence),
            path,
            intern(folder),
            intern(root),
            *rest,
        )


def load_readings(ledger: Ledger, ids: Iterable[str]) -> dict[str, StoredReading]:
    query = "SELECT sha256, place, injection FROM readings WHERE id = ?"
    return {each: StoredReading(*ledger.execute(query, (each,)).fetchone()) for each in ids}


def load_surveys(ledger: Ledger, ids: Iterable[str]) -> Surveys:
    query = "SELECT signal, stamp, survey FROM surveys WHERE reading = ?"
    return {
        (each, signal): (stamp, survey)
        for each in ids
        for signal, stamp, survey in ledger.execute(query, (each,))
    }


def store_surveys(ledger: Ledger, surveys: Mapping[tuple[str, str], tuple[str, str]]) -> None:
    ledger.executemany(
        "INSERT OR REPLACE INTO surveys VALUES (?, ?, ?, ?)",
        [(*key, *value) for key, value in surveys.items()],
    )
