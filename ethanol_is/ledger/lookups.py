"""Questions about a small part of the ledger, which a watcher asks after each run."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import chain

from ethanol_is.analysis.sighting import Sighting
from ethanol_is.ledger.database import Ledger
from ethanol_is.ledger.readings import sightings_where

_SEEN = "origins JOIN files USING (path) WHERE state != 'withdrawn'"
_AMONG = "IN (SELECT value FROM json_each(?))"


def exports_in_folder(ledger: Ledger, folder: str) -> list[tuple[str, bool]]:
    """Each path, and whether it was there at the last look."""
    query = f"SELECT DISTINCT path, present FROM {_SEEN} AND folder = ?"
    return ledger.execute(query, (folder,)).fetchall()


def injection_times(
    ledger: Ledger, paths: Iterable[str], folders: Iterable[str]
) -> set[datetime | None]:
    """Of all that these files, and the runs in these folders, ever held."""
    rows = ledger.execute(
        f"SELECT injected_at FROM origins WHERE path {_AMONG} UNION "
        f"SELECT injected_at FROM origins JOIN files USING (path) WHERE folder {_AMONG}",
        (_as_json(paths), _as_json(folders)),
    )
    return {datetime.fromisoformat(at) if at else None for (at,) in rows}


def sightings_around(ledger: Ledger, start: datetime, end: datetime) -> Iterator[Sighting]:
    """Enough to plan the batches of this time as the whole archive would.

    A folder that stands for a sequence comes whole. Each root's first and last runs show whether
    an instrument's name is in use under several.
    """
    in_time = "coalesce(injected_at BETWEEN ? AND ?, TRUE)"
    limits = [start.isoformat(), end.isoformat()]
    # Joining whole tables would take longer than the report, so each is sifted by itself.
    folders = ledger.execute(
        "SELECT DISTINCT folder FROM files WHERE path IN "
        f"(SELECT path FROM origins WHERE sequence IS NULL AND {in_time})",
        limits,
    )
    ends = []
    if ledger.execute("SELECT min(root) < max(root) FROM files").fetchone()[0]:
        query = f"SELECT min(injected_at), max(injected_at) FROM {_SEEN} GROUP BY root, instrument"
        ends = ledger.execute(query).fetchall()
    return sightings_where(
        ledger,
        f"path IN (SELECT path FROM origins WHERE {in_time} OR injected_at {_AMONG} "
        f"UNION SELECT path FROM files WHERE folder {_AMONG})",
        [*limits, _as_json(chain.from_iterable(ends)), _as_json(chain.from_iterable(folders))],
    )


def legacies_before(ledger: Ledger, start: datetime) -> list[tuple[str, str, datetime, str]]:
    """Batch, instrument, start and legacy as last reported, oldest first."""
    rows = ledger.execute(
        "SELECT id, json_extract(summary, '$.instrument'), "
        "json_extract(summary, '$.started_at') AS started_at, legacy FROM batches "
        "WHERE current AND legacy != '[]' AND started_at < ? ORDER BY started_at, id",
        (start.isoformat(),),
    )
    return [(id, name, datetime.fromisoformat(at), legacy) for id, name, at, legacy in rows]


def unread_directories(ledger: Ledger) -> list[str]:
    """Those with a file that was locked or still being written."""
    rows = ledger.execute("SELECT DISTINCT directory FROM files WHERE present AND stamp = ''")
    return [directory for (directory,) in rows]


def _as_json(texts: Iterable[str]) -> str:
    return json.dumps(list(texts), ensure_ascii=False)
