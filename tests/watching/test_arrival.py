"""However the files arrive, the watcher ends with the results of one pass of `reprocess`."""

import os
import random
import shutil
import time
from dataclasses import replace
from datetime import timedelta

import pytest

from benchmarks.archive import write_archive, write_batch
from ethanol_is.analysis.flags import Flag
from ethanol_is.sample_exports import simulation as sim
from tests.lab import CONTROLS, day
from tests.watching.harness import QUICK, Watch, reprocessed, routine, tables_in


def write_with_trace(injection, run):
    injection, trace = sim.with_trace(injection)
    sim.write_xls(sim.without_ethanol(injection), run)
    sim.write_ch(injection, trace, run)


def test_files_written_slowly_and_out_of_order(lab, watch):
    samples = [*CONTROLS, *[("Whisky", sim.WHISKY, 43.0)] * 2]
    writers = (sim.write_csv_set, sim.write_report_txt, sim.write_result_xml, write_with_trace)
    for number, write in enumerate(writers, 5):
        lab.write(f"day {number}", sim.inject_all(day(number), samples), write=write)
        lab.sheet(f"day {number}", "sample,strength_pct\nWhisky,43.0\n")
    expected = reprocessed(lab)
    assert "ethanol-from-trace" in expected["2024-03-08_GC-1"]
    contents = {path: path.read_bytes() for path in sorted(lab.data.rglob("*")) if path.is_file()}
    shutil.rmtree(lab.data)
    lab.data.mkdir()
    watch.start().until_idle()

    chance = random.Random(1)
    pieces = [path for path in contents for _ in range(3)]
    chance.shuffle(pieces)
    for place, path in enumerate(pieces, 1):
        rest = contents[path]
        size = chance.randrange(len(rest)) if path in pieces[place:] else len(rest)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:
            file.write(rest[:size])
        contents[path] = rest[size:]
        time.sleep(0.05)
    watch.until_results_are(expected)
    watch.until(lambda: watch.status()[1]["problems"] == [])


def test_half_a_file_that_reads_well_is_no_earlier_integration(lab, watch):
    """Without its footer it has no processing time, which would leave revisions in doubt."""
    first = sim.inject("Vodka", day(5), sim.VODKA)
    lines = sim.write_chromatec_csv(first, lab.folder / "whole").read_bytes().splitlines(True)
    path = lab.data / "vodka.csv"
    path.write_bytes(b"".join(lines[:-2]))
    watch.start().until(lambda: lab.rows(sample="Vodka"))
    with path.open("ab") as file:
        file.writelines(lines[-2:])
    second = sim.inject("Vodka", day(5), sim.VODKA | {"methanol": 99.0})
    sim.write_chromatec_csv(replace(second, processed_at=day(6)), lab.data / "vodka again.csv")
    watch.until_as_reprocessed()


def test_a_table_that_comes_after_its_header(lab, watch):
    run = lab.data / "day 5" / "101F0101.D"
    sim.write_csv_set(sim.inject("Vodka", day(5), sim.VODKA), run)
    (run / "REPORT01.CSV").rename(lab.folder / "table")
    watch.start().until(lambda: "REPORT01.CSV that belongs to this file" in watch.journal)
    (lab.folder / "table").rename(run / "REPORT01.CSV")
    watch.until_as_reprocessed()
    assert lab.row("Vodka").number() == pytest.approx(sim.VODKA["methanol"], rel=1e-3)
    assert "REPORT01.CSV" not in watch.journal


def test_file_times_far_in_the_past_or_the_future(lab, watch):
    def write_dated(year):
        def write(injection, run):
            path = sim.write_xls(injection, lab.folder / "aside.D")
            os.utime(path, ((year - 1970) * 365.25 * 86400,) * 2)
            run.mkdir(parents=True)
            path.rename(run / path.name)

        return write

    samples = [("Vodka", sim.VODKA)] * 2
    lab.write("early", sim.inject_all(day(5), samples), write=write_dated(2090))
    watch.start().until_idle()
    for number, year in ((6, 1990), (7, 2090)):
        lab.write(str(year), sim.inject_all(day(number), samples), write=write_dated(year))
    watch.until_as_reprocessed()
    assert len(lab.rows(sample="Vodka", compound="methanol")) == 3


def test_a_file_that_never_rests_holds_up_no_other(lab, watch):
    watch.start().until_idle()
    sim.write_chromatec_csv(sim.inject("Vodka", day(5), sim.VODKA), lab.data / "vodka.csv")

    def is_reported():
        with (lab.data / "pressure.txt").open("a") as log:
            log.write("101.3 kPa\n")
        return lab.rows(sample="Vodka")

    watch.until(is_reported)


def test_a_burst_of_500_runs(lab, watch):
    shutil.rmtree(lab.data / "calibration")
    lab.config.write_text(write_archive(lab.folder, 25).read_text("utf-8") + QUICK, "utf-8")
    staged = lab.folder / "staged"
    for number in range(1, 21):
        write_batch(staged, number, 25)
    watch.start().until_idle()
    shutil.copytree(staged / "DATA", lab.data, dirs_exist_ok=True)
    watch.until_as_reprocessed()
    assert watch.status()[1]["runs"] == 525


def test_without_any_event(lab, watch):
    """The system tells nothing of what happens behind a link, as with a share."""
    share = lab.folder / "share"
    share.mkdir()
    (lab.data / "day 5").symlink_to(share)
    watch.start().until_idle()
    folder = routine(lab, 5)
    watch.until_as_reprocessed()
    # Overwriting a file leaves its folder's time as it was.
    lab.sheet(folder.name, "sample,strength_pct\nVodka,37.5\n")
    watch.until_as_reprocessed()


def test_a_new_integration_deep_in_an_archive_is_found_without_events(lab, watch):
    share = lab.folder / "share"
    share.mkdir()
    (lab.data / "day 5").symlink_to(share)
    old = sim.inject("Vodka", day(5), sim.VODKA)
    export = sim.write_xls(old, share / "old.D")
    os.utime(export, (1e9, 1e9))
    for number in range(2500):
        (share / f"{number // 25}" / f"{number}.D").mkdir(parents=True)
    watch.start().until_idle()
    new = sim.inject("Vodka", day(5), sim.VODKA | {"methanol": 99.0})
    sim.write_xls(replace(new, processed_at=old.processed_at + timedelta(1)), export.parent)
    watch.until(lambda: lab.row("Vodka").number() == pytest.approx(99.0, rel=1e-3))
    assert Flag.REINTEGRATED in lab.row("Vodka").flags


def test_a_new_run_goes_ahead_of_a_long_catch_up(lab):
    lab.config.write_text(write_archive(lab.folder, 25).read_text("utf-8") + QUICK, "utf-8")
    samples = [("Vodka", sim.VODKA)]
    for number in range(300):
        start = day(1).replace(year=2015) + timedelta(days=number)
        lab.write(f"old {number}", sim.inject_all(start, samples), write=sim.write_report_txt)
    watch = Watch(lab).start()
    try:
        watch.until(lambda: tables_in(lab.out))
        lab.inject("new", day(28).replace(year=2015, month=12), [("New", sim.VODKA)] * 2)
        watch.until(lambda: "Batch 2015-12-28_GC-1 " in watch.log)
        watch.until_idle()
    finally:
        watch.kill()
    # Without haste it would come last, as the youngest.
    assert watch.log.index("Batch 2015-12-28_GC-1 ") < watch.log.index("Batch 2015-12-25_GC-1 ")
    assert lab.row("New").number() == pytest.approx(sim.VODKA["methanol"], rel=0.05)


def test_a_calibration_that_comes_after_the_runs_that_need_it(lab, watch):
    shutil.rmtree(lab.data / "calibration")
    watch.start().until_idle()
    routine(lab, 20)
    watch.until(lambda: "no-calibration" in "".join(tables_in(lab.out).values()))
    lab.calibrate()
    watch.until_as_reprocessed()
    assert lab.row("Vodka").number() == pytest.approx(sim.VODKA["methanol"], rel=1e-3)
