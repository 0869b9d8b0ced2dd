"""Damage, versions and the one writer."""

import random
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from ethanol_is.ledger import database, results, sheets
from ethanol_is.ledger.migrations import MIGRATIONS
from tests.commands import run

PAGE = 4096
COMMANDS = [
    ("reprocess",),
    ("reprocess", "--force"),
    ("history", "Vodka"),
    ("export", "table.csv"),
    ("backup", "copy.sqlite3"),
    ("doctor",),
]


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def assert_refused(lab, ledger, advice):
    def state():
        log = ledger.with_name("ledger.sqlite3-wal")
        return ledger.read_bytes(), log.exists() and log.read_bytes(), lab.rows()

    before = state()
    for command in COMMANDS:
        ran = run(lab, *command)
        assert ran.status == (1 if command == ("doctor",) else 2), command
        assert advice in ran.out + ran.err
        assert str(ledger) in ran.out + ran.err
        assert state() == before, command
    assert not [*lab.folder.glob("*.csv"), *lab.folder.glob("*.sqlite3"), *lab.folder.glob(".*")]


def zeroed(data, page):
    return data[: page * PAGE] + bytes(PAGE) + data[(page + 1) * PAGE :]


DAMAGE = {
    "cut to nothing": lambda data: b"",
    "cut to one byte": lambda data: data[:1],
    "cut in half": lambda data: data[: len(data) // 2],
    "cut by a page": lambda data: data[:-PAGE],
    "cut by a byte": lambda data: data[:-1],
    "first page zeroed": lambda data: zeroed(data, 0),
    "a table's page zeroed": lambda data: zeroed(data, 1),
    "garbage": lambda data: random.Random(1).randbytes(len(data)),
    "text": lambda data: b"sample,strength_pct\n",
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_ledger_is_refused_and_left_as_it_was(lab, ledger, damage):
    ledger.write_bytes(DAMAGE[damage](ledger.read_bytes()))
    assert_refused(lab, ledger, "put a backup in its place")


def test_any_page_in_use_that_is_zeroed_is_noticed(ledger):
    """Also the last page of a long text, which SQLite's own check passes."""
    with database.writing(ledger) as open_ledger:
        with open_ledger:
            sheets.store_sheet(open_ledger, "samples.csv", 0, "x" * 3 * PAGE)
        open_ledger.execute("VACUUM")  # leaves no free page
    sound = ledger.read_bytes()
    for page in range(len(sound) // PAGE):
        ledger.write_bytes(zeroed(sound, page))
        with pytest.raises(database.LedgerError, match="damaged"), database.reading(ledger) as it:
            database.verify(it, ledger)


def test_damage_after_a_crash_leaves_the_log_alone_too(lab, ledger, crash):
    crash("UPDATE batches SET revision = 7")
    ledger.write_bytes(zeroed(ledger.read_bytes(), 1))
    assert_refused(lab, ledger, "damaged")


def test_a_damaged_backup_is_not_switched_to_the_writers_mode(lab, ledger, tmp_path):
    database.back_up(ledger, tmp_path / "copy")
    ledger.write_bytes(zeroed((tmp_path / "copy").read_bytes(), 1))
    assert_refused(lab, ledger, "damaged")


@pytest.mark.parametrize("version", [0, 1, 99])
def test_another_programs_database_is_refused(lab, ledger, version):
    ledger.unlink()
    sql(ledger, "CREATE TABLE results (anything)")
    sql(ledger, f"PRAGMA user_version = {version}")
    assert_refused(lab, ledger, "some other file")


def test_a_newer_ledger_is_refused(lab, ledger):
    sql(ledger, f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    assert_refused(lab, ledger, "newer version")


def test_so_is_one_whose_upgrade_is_still_in_the_log(lab, ledger, crash):
    crash(f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    assert_refused(lab, ledger, "newer version")


def test_what_a_killed_writer_committed_is_kept(lab, ledger, crash):
    crash("UPDATE results SET sample = 'Gin' WHERE sample = 'Vodka'")
    assert run(lab, "history", "Gin").status == 0
    lab.reprocess()
    assert run(lab, "history", "Gin").status == 0


def test_moving_a_damaged_ledger_aside_starts_a_new_one(lab, ledger, crash):
    rows = lab.rows()
    crash("DELETE FROM results")
    ledger.rename(lab.folder / "damaged")
    lab.reprocess()
    assert lab.rows() == rows
    assert run(lab, "history", "Vodka").status == 0


def test_a_second_writer_waits_and_says_so_while_readers_go_on(lab, ledger):
    with database.writing(ledger) as first:
        first.execute("DELETE FROM results")
        command = [sys.executable, "-m", "ethanol_is", "reprocess", "--force"]
        second = subprocess.Popen(command, cwd=lab.folder, stderr=subprocess.PIPE, text=True)
        assert "Waiting for it" in second.stderr.readline()
        assert run(lab, "history", "Vodka").status == 0
        assert second.poll() is None
    assert second.communicate(timeout=120)[1] == ""
    assert second.returncode == 0


def test_a_ledger_may_have_any_name(tmp_path):
    path = tmp_path / "Отчёты 100% #1 &mode=ro" / "журнал.db"
    with database.writing(path) as ledger, ledger:
        sheets.store_sheet(ledger, "samples.csv", 0, "kept")
    with database.reading(path) as ledger:
        assert sheets.sheet_content(ledger, "samples.csv") == "kept"


ADD_COLUMN = "ALTER TABLE results ADD COLUMN remark TEXT DEFAULT 'old'"


def test_the_writer_upgrades_an_older_ledger_and_keeps_a_backup(lab, ledger, monkeypatch):
    history = run(lab, "history", "Vodka").out
    scripts = (*MIGRATIONS, ADD_COLUMN, "UPDATE results SET remark = remark || 'er'")
    monkeypatch.setattr(database, "MIGRATIONS", scripts)
    for _ in range(2):
        lab.reprocess()
        assert sql(ledger, "SELECT DISTINCT remark FROM results") == [("older",)]
    assert sql(ledger, "PRAGMA user_version") == [(len(scripts),)]
    assert run(lab, "history", "Vodka").out == history

    monkeypatch.undo()
    ledger.with_name(f"ledger.sqlite3.v{len(MIGRATIONS)}.backup").replace(ledger)
    assert run(lab, "history", "Vodka").out == history


def test_a_reader_upgrades_only_a_copy(lab, ledger, monkeypatch):
    before = ledger.read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", (*MIGRATIONS, ADD_COLUMN))
    with database.reading(ledger) as copy:
        assert copy.execute("SELECT DISTINCT remark FROM results").fetchall() == [("old",)]
        assert "Vodka" in results.reported_samples(copy)
    assert ledger.read_bytes() == before


def test_an_upgrade_that_fails_changes_nothing(lab, ledger, monkeypatch):
    before = ledger.read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", (*MIGRATIONS, ADD_COLUMN, "DROP TABLE missing"))
    assert run(lab, "reprocess").status == 2
    assert ledger.read_bytes() == before


@pytest.mark.parametrize(
    ("table", "commands"),
    # `status` must be quick, so it meets only the damage in what it reads.
    [("files", ["watch", "validate"]), ("batches", ["watch", "status", "validate"])],
)
def test_the_watcher_and_the_other_readers_refuse_it_too(lab, ledger, table, commands):
    ((page,),) = sql(ledger, f"SELECT rootpage FROM sqlite_master WHERE name = '{table}'")
    ledger.write_bytes(damaged := zeroed(ledger.read_bytes(), page - 1))
    for command in commands:
        ran = lab.command(command)
        assert ran.returncode == 2, command
        assert "put a backup in its place" in ran.stdout + ran.stderr
        assert ledger.read_bytes() == damaged
