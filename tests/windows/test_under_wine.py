"""The program on Windows CPython under Wine. Its results must be those that Linux gives."""

import csv
import io
import json
import signal
import subprocess

import pytest

from tests.lab import Lab
from tests.watching.harness import QUICK, eventually, reprocessed, routine, tables_in, text_of
from tests.windows.wine import windows_path

# Opens a file as Excel does, and holds it for as long as another file exists.
HOLD = """
import os, sys, time, win32file as w
held = w.CreateFile(sys.argv[1], w.GENERIC_READ | w.GENERIC_WRITE, w.FILE_SHARE_READ, None,
                    w.OPEN_EXISTING, 0, None)
open(sys.argv[2], "w").close()
while os.path.exists(sys.argv[2]):
    time.sleep(0.1)
"""


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path / "Лаборатория № 1")
    lab.configure(QUICK)
    lab.calibrate(name="Градуировка")
    return lab


def cells_of(tables):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    rows = (row for _, text in sorted(tables.items()) for row in csv.reader(io.StringIO(text)))
    return [value(cell) for row in rows for cell in row]


def as_on_linux(tables):
    """Two systems' mathematical libraries may differ in the last digits."""
    return [
        cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9, abs=1e-9)
        for cell in cells_of(tables)
    ]


def log_of(lab):
    return text_of(lab.out / "logs" / "watch.log")


def until_reported(lab):
    expected = as_on_linux(reprocessed(lab))
    eventually(lambda: cells_of(tables_in(lab.out)) == expected, lambda: log_of(lab))


def status_of(windows, lab):
    status, output = windows.command("status", "--json", "--config", windows_path(lab.config))
    return status, json.loads(output)


def hold(windows, path, lab):
    """Returns the file to delete for the lock to end."""
    sign = lab.folder / "held"
    windows.wine.start(windows.python, "-c", HOLD, windows_path(path), windows_path(sign))
    eventually(sign.exists)
    return sign


def test_demo(windows, lab):
    status, output = windows.command("demo", "--out", windows_path(lab.folder / "Отчёты"))
    assert status == 0, output
    assert "Лаборатория № 1\\Отчёты\\index.html" in output
    assert lab.command("demo", "--out", lab.out).returncode == 0
    assert cells_of(tables_in(lab.folder / "Отчёты")) == as_on_linux(tables_in(lab.out))


def test_watch_on_a_cyrillic_path_with_a_locked_report(windows, lab):
    arguments = ("watch", "--config", windows_path(lab.config))
    command = (windows.python, "-m", "ethanol_is", *arguments)
    watcher = windows.wine.start(*command, environment=windows.console, output=subprocess.PIPE)
    until_reported(lab)
    folder = routine(lab, 5, "Водка «Особая»", instrument="Кристалл 中 CON:?")
    routine(lab, 6, "Водка")
    until_reported(lab)
    status, output = windows.command(*arguments)
    assert status == 2 and "Another watcher" in output

    workbook = lab.report("Водка", "report.xlsx")
    before, lock = workbook.read_bytes(), hold(windows, workbook, lab)
    lab.sheet("day 6", "sample,strength_pct\nВодка,37.5\n")
    until_reported(lab)
    eventually(lambda: "cannot be replaced" in text_of(lab.out / "index.html"))
    status, told = status_of(windows, lab)
    assert (status, [each["path"] for each in told["problems"]]) == (1, [windows_path(workbook)])
    assert workbook.read_bytes() == before
    lock.unlink()
    eventually(lambda: workbook.read_bytes() != before, lambda: log_of(lab))
    eventually(lambda: status_of(windows, lab)[0] == 0)

    folder.rename(lab.data / "Архив")  # nothing in it is held open
    eventually(lambda: "Архив" in text_of(lab.out / "index.html"))
    watcher.send_signal(signal.SIGINT)  # Wine passes it on as Ctrl+C
    console = watcher.communicate(timeout=120)[0].decode("cp1251")
    assert watcher.returncode == 0, console
    assert "Лаборатория № 1\\DATA" in console and "Кристалл-?-CON" in console
    assert "Кристалл-中-CON" in log_of(lab)
    assert "Traceback" not in console + log_of(lab)


def test_the_service_from_install_to_removal(windows, lab):
    status, output = windows.command("service", "start")
    assert status == 2 and "not installed" in output
    for _ in range(2):  # the second time changes the first
        status, output = windows.command("service", "install", "--config", windows_path(lab.config))
        assert status == 0, output
    key = r"HKLM\System\CurrentControlSet\Services\ethanol-is"
    assert b"0x2" in windows.wine.run("reg", "query", key, "/v", "Start").stdout  # with Windows

    assert windows.command("service", "start")[0] == 0
    until_reported(lab)
    routine(lab, 5, "Водка")
    until_reported(lab)
    assert status_of(windows, lab)[0] == 0
    assert windows.command("service", "stop")[0] == 0
    assert status_of(windows, lab)[1]["watcher"]["state"] == "stopped"

    good = lab.config.read_bytes()
    lab.config.write_text("[broken")
    status, output = windows.command("service", "start")
    assert status == 2 and "did not start" in output
    lab.config.write_bytes(good)
    assert windows.command("service", "start")[0] == 0
    assert windows.command("service", "remove")[0] == 0
    assert log_of(lab).count("The watcher has stopped") == 2
    assert windows.wine.run("reg", "query", key).returncode != 0
    assert "Traceback" not in log_of(lab)
