"""Slips of a first day with the program."""

import subprocess
import sys

from ethanol_is.sample_exports.simulation import certificate_toml


def test_the_demo_keeps_out_of_a_labs_reports(lab):
    lab.calibrate()
    lab.reprocess()
    before = lab.rows()
    done = lab.command("demo", "--out", lab.out)
    assert done.returncode == 2
    assert "reports of your own runs" in done.stderr
    assert lab.rows() == before


def test_the_summary_tells_of_an_example_certificate(lab):
    lab.calibrate()
    assert "example" not in lab.command("reprocess").stdout
    lab.configure(certificate=certificate_toml(example=True))
    assert "example certificate, and not to be signed: 1." in lab.command("reprocess").stdout


def test_an_export_given_for_a_folder_is_not_called_missing(lab):
    export = next(lab.calibrate().rglob("*.xls"))
    for command, status in (("reprocess", 2), ("watch", 2), ("doctor", 1)):
        done = lab.command(command, export)
        assert done.returncode == status
        assert "This is a file." in done.stdout + done.stderr
        assert "no such folder" not in done.stdout + done.stderr


def test_ctrl_c_while_the_program_loads_leaves_no_traceback(tmp_path):
    (tmp_path / "typer.py").write_text("import signal; signal.default_int_handler(2, None)")
    done = subprocess.run([sys.executable, "-m", "ethanol_is"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_the_demo_keeps_out_also_where_the_ledger_is_elsewhere(lab):
    lab.configure("ledger = 'ledger.sqlite3'")
    lab.calibrate()
    lab.reprocess()
    assert lab.command("demo", "--out", lab.out).returncode == 2
