"""Kills, lost folders, locks and full disks: nothing is lost, and the trouble is told."""

import os
import random
import resource
import shutil
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from ethanol_is.ledger import database
from ethanol_is.sample_exports.simulation import VODKA, inject_all
from tests.lab import day
from tests.watching.harness import eventually, reprocessed, routine, tables_in, text_of

QUEUE_LENGTH = Path("/proc/sys/fs/inotify/max_queued_events")


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_kill_9_at_random_moments(lab, watch):
    chance = random.Random(2)
    for number in range(5, 13):
        for each in (number, number + 10):
            routine(lab, each)
        watch.start().until(lambda: watch.heartbeat["activity"])
        # Half of the kills are aimed at the moments when reports are being written.
        if number % 2:
            before = tables_in(lab.out)
            watch.until(lambda before=before: tables_in(lab.out) != before)
        time.sleep(chance.uniform(0, 0.05 if number % 2 else 1.0))
        watch.kill()
    watch.start().until_as_reprocessed()
    assert watch.status()[0] == 0


def test_either_process_may_die_alone(lab, watch):
    watch.start()
    watch.until(lambda: watch.family()[1:])[0].kill()
    watch.until_as_reprocessed()

    routine(lab, 5)
    (worker,) = watch.until(lambda: watch.family()[1:])
    watch.process.kill()
    watch.process.wait()
    eventually(lambda: has_ended(worker))
    status, told = watch.status()
    assert (status, told["watcher"]["state"]) == (1, "stale")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_clean_stop_in_the_middle_of_a_catch_up(lab, watch, stop):
    for number in range(5, 25):
        routine(lab, number)
    watch.start().until(lambda: tables_in(lab.out))
    family = watch.family()
    os.killpg(watch.process.pid, stop)  # as a terminal sends Ctrl+C
    assert watch.process.wait(120) == 0
    assert all(map(has_ended, family))
    assert watch.status()[1]["watcher"]["state"] == "stopped"
    lab.reprocess()
    assert tables_in(lab.out) == reprocessed(lab)


def test_lost_events(lab, watch):
    """The system's queue overflows while the watcher is frozen, and the runs' events go."""
    watch.start().until_idle()
    watch.process.send_signal(signal.SIGSTOP)
    with (lab.data / "a.log").open("wb", 0) as one, (lab.data / "b.log").open("wb", 0) as other:
        for _ in range(int(QUEUE_LENGTH.read_text())):  # in turn, since like events are merged
            one.write(b".")
            other.write(b".")
    routine(lab, 5)
    watch.process.send_signal(signal.SIGCONT)
    watch.until_as_reprocessed()
    routine(lab, 6)
    watch.until_as_reprocessed()


def test_the_root_removed_and_restored(lab, watch):
    routine(lab, 5)
    before = reprocessed(lab)
    watch.start().until_results_are(before)
    shutil.copytree(lab.data, lab.folder / "kept")
    shutil.rmtree(lab.data)
    watch.until(lambda: "data folder is missing" in watch.journal)
    watch.until_results_are(before)
    status, told = watch.status()
    assert (status, [each["path"] for each in told["problems"]]) == (1, [str(lab.data)])

    shutil.copytree(lab.folder / "kept", lab.data)
    routine(lab, 6)
    watch.until_as_reprocessed()
    routine(lab, 7)
    watch.until_as_reprocessed()
    assert watch.status()[0] == 0
    assert "data folder is missing" not in watch.journal


def test_a_root_missing_at_the_start_holds_up_no_other(lab, watch):
    second = lab.folder / "Второй"
    watch.start(lab.data, second).until(lambda: "data folder is missing" in watch.journal)
    watch.until_as_reprocessed()
    lab.write(second / "day 5", inject_all(day(5), [("Vodka", VODKA)] * 2))
    watch.until(lambda: lab.rows(sample="Vodka") and "is missing" not in watch.journal)


def test_a_folder_deleted_file_by_file_loses_no_result(lab, watch):
    lab.configure("[watch]\nsettle_s = 0.3\n")
    folder = routine(lab, 5)
    before = reprocessed(lab)
    watch.start().until_results_are(before)
    (folder / "samples.csv").unlink()
    for run in sorted(folder.iterdir())[:-1]:  # the last is held by some program
        time.sleep(0.5)
        shutil.rmtree(run)
    watch.until_results_are(before)
    assert lab.row("Vodka").number("external_mg_l_aa")


def test_a_folder_that_moves_keeps_its_results_and_a_sheet_can_be_taken_back(lab, watch):
    folder = routine(lab, 5)
    before = reprocessed(lab)
    watch.start().until_results_are(before)
    moved = folder.rename(lab.data / "renamed")
    watch.until(lambda: "renamed" in watch.journal)
    watch.until_results_are(before)
    (moved / "samples.csv").unlink()
    watch.until_as_reprocessed()
    assert "no-strength" in lab.row("Vodka").flags


def test_a_report_that_cannot_be_replaced(lab, watch):
    """Linux has no locks that stop a writer, but a folder in the file's place does."""
    folder = routine(lab, 5)
    watch.start().until_as_reprocessed()
    workbook = lab.report("Vodka", "report.xlsx")
    workbook.unlink()
    workbook.mkdir()
    lab.sheet(folder.name, "sample,strength_pct\nVodka,37.5\n")
    watch.until(lambda: "cannot be replaced" in watch.journal)
    assert tables_in(lab.out) == reprocessed(lab)
    status, told = watch.status()
    assert (status, [each["path"] for each in told["problems"]]) == (1, [str(workbook)])
    workbook.rmdir()
    watch.until(lambda: workbook.is_file() and "cannot be replaced" not in watch.journal)
    assert watch.log.count("cannot be replaced") == 1


def limit_file_size(watch, size):
    for process in watch.family():  # the watcher first: a new worker inherits its limit
        with suppress(psutil.NoSuchProcess):
            process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_a_full_disk(lab, watch):
    """No file can grow past 4 kB."""
    before = reprocessed(lab)
    watch.start().until_results_are(before)
    limit_file_size(watch, 4096)
    routine(lab, 5)
    watch.until(lambda: "the disk has room" in text_of(lab.out / "live" / "watcher.js"))
    status, told = watch.status()
    assert (status, told["watcher"]["state"]) == (1, "running")
    assert tables_in(lab.out) == before
    limit_file_size(watch, resource.RLIM_INFINITY)
    watch.until_as_reprocessed()
    assert watch.status()[0] == 0


def test_a_second_watcher_is_refused_but_reprocess_is_not(lab, watch):
    watch.start().until_idle()
    second = lab.command("watch")
    assert second.returncode == 2
    assert "Another watcher is already running" in second.stderr
    routine(lab, 5)
    assert lab.command("reprocess", "--force").returncode == 0
    routine(lab, 6)
    watch.until_as_reprocessed()
    assert watch.status()[0] == 0


def test_it_waits_for_another_writer_and_says_so(lab, watch):
    watch.start().until_idle()
    with database.writing(lab.settings.ledger_file):
        routine(lab, 5)
        watch.until(lambda: watch.heartbeat["activity"] == "waiting-for-ledger")
    watch.until_as_reprocessed()


def test_a_damaged_ledger_is_refused_and_left_alone(lab):
    lab.out.mkdir()
    (lab.out / "ledger.sqlite3").write_bytes(b"not a ledger" * 1000)
    done = lab.command("watch")
    assert done.returncode == 2
    assert "The ledger is damaged" in done.stderr
    assert (lab.out / "ledger.sqlite3").read_bytes() == b"not a ledger" * 1000
    assert lab.command("status").returncode == 2


def test_reports_that_are_deleted_with_their_ledger_come_back(lab, watch):
    watch.start().until_idle()
    lab.out.rename(lab.folder / "old reports")
    watch.until_as_reprocessed()
    assert lab.command("watch").returncode == 2
