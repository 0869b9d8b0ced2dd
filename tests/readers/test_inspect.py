import json
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from ethanol_is.cli.inspect import inspect
from sample_exports import simulation as lab


def invoke(*arguments):
    app = typer.Typer()
    app.command()(inspect)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def folder(run, tmp_path):
    run, trace = lab.with_trace(run, step_s=0.5)
    folder = lab.write_xls(run, tmp_path / "101F0101.D").parent
    lab.write_report_txt(run, folder)
    lab.write_ch(run, trace, folder / "FID1A.ch")
    (folder / "acq.txt").write_text("A method")
    return folder


def test_a_runs_folder_is_one_injection(folder):
    result = invoke(folder, "--json")
    (found,) = json.loads(result.stdout)
    (signal,) = found["signals"]
    assert result.exit_code == 0
    assert (found["format"], found["sample"]) == ("chemstation-xls", "Водка № 1")
    assert found["injected_at"] == "2024-03-14T09:05:07"
    assert signal["peaks"][-1] == {"name": None, "time_min": 9.5, "area": 3.0}
    assert signal["not_found"][0] == "methyl acetate"
    trace = signal["trace"]
    assert (trace["points"], trace["step_ms"]) == (2401, 500)
    assert trace["min_pa"] == pytest.approx(10, abs=0.05)


def test_a_trace_on_its_own(folder):
    (found,) = json.loads(invoke(folder / "FID1A.ch", "--json").stdout)
    assert found["format"] == "chemstation-ch"
    assert [(s["name"], s["trace"]["points"]) for s in found["signals"]] == [("FID1 A", 2401)]


def test_text(folder):
    text = invoke(folder / "Report.TXT").stdout
    for line in ("Sample: Водка № 1", "9.500           3.0000", "Not found: methyl", "2401 points"):
        assert line in text


def test_what_can_be_read_is_shown_beside_what_cannot(folder):
    (folder / "REPORT01.xls").write_bytes(b"")
    (folder / "FID1A.ch").write_bytes(b"")
    result = invoke(folder, "--json")
    (found,) = json.loads(result.stdout)
    assert (result.exit_code, found["format"]) == (1, "chemstation-txt")
    assert found["signals"][0]["trace"] is None
    assert "REPORT01.xls: The file is empty" in result.stderr
    assert "FID1A.ch" in result.stderr


def test_exit_statuses(folder):
    assert invoke(folder / "acq.txt").exit_code == 1
    assert invoke(folder.parent).exit_code == 1
    assert invoke(folder / "missing").exit_code == 2
    assert invoke(folder, "--date-order", "x").exit_code == 2


def test_no_heavy_library_is_loaded(folder):
    code = (
        "import sys, pathlib; from ethanol_is.cli.inspect import inspect;"
        "inspect(pathlib.Path(sys.argv[1]), as_json=True);"
        "assert not {'pydantic', 'numpy', 'openpyxl', 'pypdf'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, folder], check=True, capture_output=True)
