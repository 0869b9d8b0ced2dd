"""`status`, the live journal and the log."""

import logging
import os
from datetime import datetime, timedelta

from ethanol_is.sample_exports.simulation import VODKA
from ethanol_is.watching.logs import Log
from tests.lab import day
from tests.viewers import opened
from tests.watching.harness import routine

PATIENCE_MS = 120_000


def test_status_from_before_the_first_run_to_the_stop(lab, watch):
    status, told = watch.status()
    assert (status, told["watcher"]["state"], told["runs"]) == (1, "never-run", 0)
    assert not lab.out.exists()

    watch.start().until_idle()
    status, told = watch.status()
    assert (status, told["watcher"]["pid"], told["runs"]) == (0, watch.process.pid, 6)
    (calibration,) = told["calibrations"]
    assert (calibration["due_on"], calibration["overdue"]) == ("2024-03-25", True)
    assert watch.status("--strict")[0] == 3
    text = lab.command("status").stdout
    assert "The watcher is running" in text and "due again 2024-03-25" in text

    (lab.data / "cut.D").mkdir()
    (lab.data / "cut.D" / "REPORT01.xls").write_bytes(b"")
    watch.until(lambda: "cut.D" in watch.journal)
    done = lab.command("status")
    assert done.returncode == 1 and "REPORT01.xls: The file is empty" in done.stdout
    assert "REPORT01.xls: The file is empty" in watch.log


def test_status_without_settings(lab):
    done = lab.command("status", "--config", "none.toml")
    assert done.returncode == 2 and "no settings file" in done.stdout


def test_the_service_belongs_to_windows(lab):
    done = lab.command("service", "install")
    assert done.returncode == 2 and "systemd" in done.stderr


def test_an_open_journal_follows_the_watcher_and_keeps_the_readers_place(lab, watch, browser):
    for number in range(5, 25):
        lab.inject(f"day {number}", day(number), [("Vodka", VODKA)])
    lab.reprocess()
    with opened(browser, lab.out / "index.html") as page:
        page.set_default_timeout(PATIENCE_MS)
        page.set_viewport_size({"width": 900, "height": 400})
        assert page.locator("#watcher").is_hidden()
        page.fill("#search", "vodka")
        page.evaluate("scrollTo(0, 300)")

        watch.start()
        page.wait_for_selector("#watcher:has-text('The watcher is running')", state="attached")
        top = page.evaluate("scrollY")
        routine(lab, 26)
        page.wait_for_selector("#found:text-is('21')", state="attached")
        assert page.input_value("#search") == "vodka"
        page.wait_for_function(f"Math.abs(scrollY - {top}) < 60")

        watch.process.terminate()
        page.wait_for_selector("#watcher.fail:has-text('was stopped')", state="attached")


def test_the_journal_shows_a_watcher_that_has_died(lab, watch, browser):
    watch.start().until_idle()
    watch.kill()
    with opened(browser, lab.out / "index.html") as page:
        page.clock.set_fixed_time(datetime.now() + timedelta(minutes=5))
        page.wait_for_selector("#watcher.fail:has-text('no sign of life')", timeout=PATIENCE_MS)


def write_megabytes(log, count):
    for number in range(count * 100):
        log.handle(logging.makeLogRecord({"msg": f"{number} Водка {'.' * 10_500}"}))


def test_logs_rotate(tmp_path):
    write_megabytes(Log(tmp_path / "watch.log"), 8)
    assert len(list(tmp_path.iterdir())) == 6
    assert all(path.stat().st_size < 1.02 * 2**20 for path in tmp_path.iterdir())
    assert "799 Водка" in (tmp_path / "watch.log").read_text("utf-8")


def test_a_log_that_cannot_be_rotated_loses_nothing(tmp_path):
    (tmp_path / "watch.log.1").write_text("older")
    os.mkdir(tmp_path / "watch.log.free")  # renaming fails, as when another program holds the log
    write_megabytes(Log(tmp_path / "watch.log"), 2)
    assert (tmp_path / "watch.log").read_text("utf-8").count("Водка") == 200
    assert (tmp_path / "watch.log.1").read_text() == "older"
