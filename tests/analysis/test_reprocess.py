"""The command: bad input, exit statuses, and work not done twice."""

import os
import sys

import pytest

from ethanol_is.sample_exports.simulation import VODKA, certificate_toml
from tests.lab import CONTROLS, day


@pytest.fixture
def archive(lab):
    lab.calibrate()
    for number in (5, 6):
        lab.inject(str(number), day(number), [*CONTROLS, (f"Day {number}", VODKA)])
    return lab


def state_of(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and "ledger" not in path.name)
    return {path: (path.stat().st_mtime_ns, path.stat().st_ino) for path in files}


def rewritten(lab):
    before = state_of(lab.out / "2024")
    lab.reprocess()
    return {
        path.parent.name[:10]
        for path, state in state_of(lab.out / "2024").items()
        if before.get(path) != state
    }


def test_only_what_changed_is_done_again(archive):
    data = state_of(archive.data)
    assert archive.command("reprocess").returncode == 0
    assert state_of(archive.data) == data
    again = archive.reprocess()
    assert (again.files_read, again.batches_redone) == (0, 0)

    archive.inject("5/more", day(7), [("New", VODKA)])
    assert rewritten(archive) == {"2024-03-07"}
    archive.sheet("6", "sample,strength_pct\nDay 6,40")
    assert rewritten(archive) == {"2024-03-06"}
    archive.report("Day 5", "report.xlsx").unlink()
    assert rewritten(archive) == {"2024-03-05"}
    archive.configure(certificate=certificate_toml().replace("0.0103", "0.0105"))
    assert len(rewritten(archive)) == 4
    assert archive.row("Day 5").number() == pytest.approx(32 * 105 / 103, rel=1e-6)


def test_forcing_writes_the_same_bytes(archive):
    archive.reprocess()
    before = state_of(archive.out)
    assert archive.reprocess(force=True).batches_redone == 3
    assert state_of(archive.out) == before


def test_bad_files_are_named_and_stop_nothing_else(archive):
    whole = next(archive.data.rglob("*.xls")).read_bytes()
    bad = {"cut.D": whole[: len(whole) // 2], "empty.D": b"", "text.D": b"no workbook"}
    for folder, content in bad.items():
        (archive.data / folder).mkdir()
        (archive.data / folder / "REPORT01.xls").write_bytes(content)
    (archive.data / "notes.txt").write_text("foreign")
    for _ in range(2):
        done = archive.command("reprocess")
        assert done.returncode == 1
        assert [line.split(os.sep)[-2] for line in done.stderr.splitlines()] == list(bad)
    assert archive.row("Day 6").number() == pytest.approx(32, rel=1e-6)
    assert "cut.D" in (archive.out / "index.html").read_text(encoding="utf-8")

    for folder in bad:
        (archive.data / folder / "REPORT01.xls").write_bytes(whole)
    assert archive.command("reprocess").returncode == 0


@pytest.mark.parametrize(
    ("arguments", "extra", "words"),
    [
        ([], "langauge = 'ru'", "langauge"),
        (["nowhere"], "", "nowhere"),
        (["--out", "DATA"], "", "data folder"),
        (["--out", "ethanol-is.toml"], "", "ethanol-is.toml"),
        (["--config", "other.toml"], "", "init"),
        (["--jobs", "0"], "", "--jobs"),
    ],
)
def test_bad_arguments_and_settings_are_refused_before_any_work(archive, arguments, extra, words):
    archive.configure(extra)
    done = archive.command("reprocess", *arguments)
    assert done.returncode == 2
    assert words in done.stderr
    assert "Traceback" not in done.stderr
    assert not archive.out.exists()


def test_a_report_that_cannot_be_replaced_waits_and_the_rest_are_written(archive):
    archive.reprocess()
    workbook = archive.report("Day 5", "report.xlsx")
    workbook.unlink()
    workbook.mkdir()
    archive.sheet("5", "sample,strength_pct\nDay 5,40")
    (problem,) = archive.reprocess().overview.problems
    assert str(problem.path) == str(workbook)
    assert archive.row("Day 5").number("external_mg_l_aa") == pytest.approx(32, rel=1e-6)
    workbook.rmdir()
    assert archive.reprocess().overview.problems == []
    assert workbook.is_file()


def test_links_in_a_circle_and_names_in_an_old_code_page_are_read(archive):
    if sys.platform == "linux":
        (archive.data / "5" / "loop").symlink_to(archive.data)
        (archive.data / "6").rename(archive.data / os.fsdecode("Пробы".encode("cp866")))
    overview = archive.reprocess().overview
    assert ([batch["runs"] for batch in overview.batches], overview.problems) == ([6, 3, 3], [])
