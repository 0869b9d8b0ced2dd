"""Edits to the settings, and to the files that they name, while the watcher runs."""

from ethanol_is.sample_exports.simulation import VODKA, certificate_toml
from tests.lab import day
from tests.watching.harness import QUICK, reprocessed, routine, tables_in, text_of


def test_a_broken_edit_leaves_the_last_good_settings_in_force(lab, watch):
    routine(lab, 20)
    watch.start().until_idle()
    good = lab.config.read_text("utf-8")
    routine(lab, 21)
    expected = reprocessed(lab)
    lab.config.write_text(good + "\n[method\n", "utf-8")
    watch.until(lambda: "earlier ones stay in force" in watch.journal)
    watch.until_results_are(expected)
    status, told = watch.status()
    assert (status, told["watcher"]["state"]) == (2, "running")
    (problem,) = told["problems"]
    assert "earlier ones stay in force" in problem["message"] and "[method" in problem["message"]

    lab.configure(QUICK + "[method]\ncalibration_days = 7\n")
    watch.until_as_reprocessed()
    assert "calibration-overdue" in tables_in(lab.out)["2024-03-20_GC-1"]
    assert "earlier ones stay in force" not in watch.journal


def test_an_included_file_the_central_sheet_and_the_templates(lab, watch):
    included, sheet, templates = (lab.folder / name for name in ("lot.toml", "all.csv", "own"))
    included.write_text(certificate_toml(), "utf-8")
    sheet.write_text("sample,date,strength_pct\nVodka,2024-03-05,40\n")
    templates.mkdir()
    keys = 'include = "lot.toml"\nsample_sheet = "all.csv"\ntemplates = "own"\n'
    lab.configure(keys + QUICK, certificate="")
    lab.inject("day 5", day(5), [("Vodka", VODKA)] * 2)
    watch.start().until_as_reprocessed()

    for path, old, new in ((included, "0.0103", "0.0113"), (sheet, ",40", ",38")):
        before = tables_in(lab.out)
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        assert reprocessed(lab) != before
        watch.until_as_reprocessed()

    (templates / "report.html").write_text("{{ broken")
    watch.until(lambda: "A template of yours fails" in watch.journal)
    (templates / "report.html").write_text("Our own page")
    watch.until(lambda: text_of(lab.report("Vodka")) == "Our own page")
    watch.until(lambda: "A template of yours fails" not in watch.journal)


def test_the_reports_can_be_sent_elsewhere(lab, watch):
    watch.start().until_idle()
    lab.config.write_text(lab.config.read_text("utf-8").replace('"reports"', '"new"'), "utf-8")
    earlier, lab.out = lab.out, lab.folder / "new"
    watch.until_as_reprocessed()
    assert watch.status()[0] == 0
    assert watch.status("--out", earlier)[1]["watcher"]["state"] == "stopped"
