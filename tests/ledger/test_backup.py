import errno
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from ethanol_is.ledger import database
from ethanol_is.sample_exports.simulation import VODKA
from tests.commands import contents, run
from tests.lab import day

# Each commit moves two distant tables on by one, so a torn copy shows them apart.
WRITER = """
import sys
from pathlib import Path
from ethanol_is.ledger import database
with database.writing(Path(sys.argv[1])) as ledger:
    while True:
        with ledger:
            ledger.execute("UPDATE batches SET revision = revision + 1")
            ledger.execute("UPDATE results SET revision = revision + 1")
        print(flush=True)
"""


def test_a_backup_beside_a_busy_writer_is_one_moment_in_one_file(lab, ledger):
    target, moments = lab.folder / "backups" / "copy.sqlite3", []
    command = [sys.executable, "-c", WRITER, ledger]
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as writer:
        try:
            for _ in range(8):
                assert writer.stdout.read(100_000)
                assert run(lab, "backup", target).status == 0
                with closing(sqlite3.connect(target)) as copy:
                    query = "SELECT revision FROM batches UNION SELECT revision FROM results"
                    ((moment,),) = copy.execute(query)
                    assert list(target.parent.iterdir()) == [target]
                moments.append(moment)
        finally:
            writer.kill()
    assert 1 < moments[0] < moments[-1]


def test_restoring_as_the_manual_says(lab, ledger, crash):
    lab.sheet("routine", "sample,strength_pct\nVodka,40\n")
    lab.reprocess()
    shutil.rmtree(lab.data / "routine")
    assert run(lab, "backup", "copy.sqlite3").status == 0
    history = run(lab, "history", "Vodka").out
    assert "Revision 2" in history
    lab.inject("later", day(6), [("Gin", VODKA)])
    lab.reprocess()
    rows = lab.rows()
    crash("DELETE FROM results")

    for path in lab.out.glob("ledger.sqlite3*"):
        path.rename(lab.folder / f"old-{path.name}")
    shutil.copyfile(lab.folder / "copy.sqlite3", ledger)
    assert run(lab, "history", "Vodka").out == history
    assert run(lab, "reprocess", "--force").status == 0
    assert run(lab, "history", "Vodka").out == history
    assert lab.rows() == rows

    crash("UPDATE results SET sample = 'Rum' WHERE sample = 'Gin'")  # this log is its own
    assert run(lab, "history", "Rum").status == 0


def test_a_backup_is_never_mixed_with_the_log_of_the_ledger_it_replaced(lab, ledger, crash):
    run(lab, "backup", "copy.sqlite3")
    crash("UPDATE results SET ethanol_is_mg_l_aa = 0")
    shutil.copyfile(lab.folder / "copy.sqlite3", ledger)
    before = contents(lab.folder)
    for command in (["history", "Vodka"], ["reprocess"]):
        ran = run(lab, *command)
        assert ran.status == 2
        assert "move these away: ledger.sqlite3-wal, ledger.sqlite3-shm" in ran.err
    assert contents(lab.folder) == before


@pytest.mark.parametrize(
    "target",
    [
        "reports/ledger.sqlite3",
        "reports/2024/../ledger.sqlite3",
        "reports/ledger.sqlite3-wal",
        "reports/ledger.sqlite3.lock",
        "reports/index.html",
        "hard link",
        "ethanol-is.toml",
        "DATA/copy.sqlite3",
        "reports",
        "ethanol-is.toml/copy.sqlite3",
    ],
)
def test_a_backup_replaces_nothing_that_is_needed(lab, ledger, target):
    os.link(ledger, lab.folder / "hard link")
    before = contents(lab.folder)
    ran = run(lab, "backup", target)
    assert ran.status == 2
    assert os.path.basename(target) in ran.err
    assert contents(lab.folder) == before


def test_nor_another_labs_ledger(lab, ledger):
    with database.writing(lab.folder / "other.sqlite3"):
        assert "in use under this name" in run(lab, "backup", "other.sqlite3").err


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_keeps_the_earlier_backup(lab, ledger, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (lab.folder / "copy.sqlite3").write_bytes(b"yesterday")
    before = contents(lab.folder)
    monkeypatch.setattr(os, step, fail)
    ran = run(lab, "backup", "copy.sqlite3")
    assert ran.status == 2
    assert "No space left on device" in ran.err
    assert contents(lab.folder) == before


def test_a_copy_that_fails_its_check_keeps_the_earlier_backup(lab, ledger):
    """An index that disagrees with its table passes the quick check, and not the copy's."""
    with closing(sqlite3.connect(ledger)) as connection:
        connection.executescript(
            "PRAGMA writable_schema = ON; UPDATE sqlite_master "
            "SET sql = replace(sql, '(batch,', '(sample,') WHERE name = 'results_by_batch'"
        )
    (lab.folder / "copy.sqlite3").write_bytes(b"yesterday")
    ran = run(lab, "backup", "copy.sqlite3")
    assert ran.status == 2
    assert "fails its check" in ran.err
    assert (lab.folder / "copy.sqlite3").read_bytes() == b"yesterday"
