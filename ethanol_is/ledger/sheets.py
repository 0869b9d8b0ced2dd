"""Sample sheets as last read, so that they outlive their folders."""

from typing import NamedTuple

from ethanol_is.ledger.database import Ledger


class StoredSheet(NamedTuple):
    path: str
    folder: str
    present: bool
    file_time_ns: int
    content: str


def store_sheet(ledger: Ledger, path: str, file_time_ns: int, content: str) -> None:
    ledger.execute("INSERT OR REPLACE INTO sheets VALUES (?, ?, ?)", (path, file_time_ns, content))


def sheet_content(ledger: Ledger, path: str) -> str | None:
    row = ledger.execute("SELECT content FROM sheets WHERE path = ?", (path,)).fetchone()
    return row[0] if row else None


def all_sheets(ledger: Ledger) -> list[StoredSheet]:
    rows = ledger.execute(
        "SELECT path, folder, present, file_time_ns, content FROM sheets JOIN files USING (path) "
        "ORDER BY path"
    )
    return [StoredSheet(*row) for row in rows]


def forget_sheet(ledger: Ledger, path: str) -> None:
    ledger.execute("DELETE FROM sheets WHERE path = ?", (path,))
