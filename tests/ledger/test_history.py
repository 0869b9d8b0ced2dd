"""The audit trail, from files on disk to what `history` prints. All runs are simulated."""

import json
import re
import shutil
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest
from pytest import approx

from ethanol_is.sample_exports.simulation import (
    PB_2,
    VODKA,
    certificate_toml,
    inject,
    inject_all,
    write_xls,
)
from tests.commands import run
from tests.lab import CONTROLS, day

ROUTINE = [*CONTROLS, ("Vodka", VODKA), ("Vodka", VODKA)]


@pytest.fixture
def reported(lab):
    """Vodka, with 32 mg/L AA of methanol, in revision 1."""
    lab.calibrate()
    lab.inject("routine", day(5), ROUTINE)
    lab.reprocess()
    return lab


def history(lab, sample="Vodka", compound="methanol"):
    ran = run(lab, "history", "--json", "--", sample)
    assert ran.status == 0, ran.err
    return [each for each in json.loads(ran.out) if compound in (None, each["compound"])]


def values(change, key="ethanol_is_mg_l_aa"):
    return [row and row[key] for row in (change["old"], change["new"])]


def assert_revised(lab, causes):
    first, second = history(lab)
    assert (first["revision"], second["revision"], second["causes"]) == (1, 2, causes)
    assert second["old"] == first["new"]
    assert "revision 2" in lab.report("Vodka").read_text(encoding="utf-8")
    return second


def integrate_again(lab, methanol):
    again = inject("Vodka", day(5) + timedelta(minutes=75), VODKA | {"methanol": methanol})
    write_xls(replace(again, processed_at=day(6)), lab.data / "routine" / "102F0401.D")
    lab.reprocess()


def test_the_first_report_has_no_old_value_and_tells_its_time(reported):
    (change,) = history(reported)
    assert values(change) == [None, approx(32)]
    assert (change["revision"], change["causes"]) == (1, ["first"])
    age = datetime.now(UTC) - datetime.fromisoformat(change["reported_at"])
    assert timedelta(0) <= age < timedelta(minutes=10)


def test_a_reintegration(reported):
    integrate_again(reported, 40)
    change = assert_revised(reported, ["exports"])
    assert values(change) == approx([32, 36])
    assert values(change, "repeatability") == ["pass", "fail"]

    revision = run(reported, "history", "Vodka").out.partition("Revision 2")[2]
    assert "a run was integrated or exported again" in revision
    assert re.search(r"methanol +32\.00 -> 36\.00 .* pass -> FAIL", revision)
    assert "Flagged: replicates disagree (methanol)." in revision
    assert "Flagged: a run was integrated again (all compounds)." in revision
    assert "acetaldehyde" not in revision


def test_a_small_change_gets_the_digits_that_show_it(reported):
    integrate_again(reported, 32.0004)
    assert "32.0000 -> 32.0002" in run(reported, "history", "Vodka").out


def test_a_late_replicate(reported):
    late = inject("Vodka", day(5, 12), VODKA | {"methanol": 32.6})
    write_xls(late, reported.data / "routine" / "102F0501.D")
    reported.reprocess()
    change = assert_revised(reported, ["runs"])
    assert values(change) == approx([32, 32.2])
    assert "Injections: 2 -> 3." in run(reported, "history", "Vodka").out


def test_a_new_certificate(reported):
    new = certificate_toml(date(2024, 3, 1), lot="2").replace("0.0103 %", "0.0104 %")
    reported.configure(certificate=certificate_toml() + new)
    reported.reprocess()
    change = assert_revised(reported, ["certificate", "calibration"])
    assert values(change) == approx([32, 32 * 104 / 103])


def test_a_certificate_for_later_days_changes_nothing(reported):
    before = history(reported, compound=None)
    reported.configure(certificate=certificate_toml() + certificate_toml(date(2024, 6, 1)))
    reported.reprocess()
    assert history(reported, compound=None) == before


def test_an_edit_of_the_sample_sheet(reported):
    reported.sheet("routine", "sample,strength_pct\nVodka,40\n")
    reported.reprocess()
    change = assert_revised(reported, ["sample-sheet"])
    assert values(change, "external_mg_l_aa") == [None, approx(32)]
    text = run(reported, "history", "Vodka").out
    assert "no value -> 32.00" in text
    assert "Flag removed: the strength is unknown" in text


def test_a_changed_setting(reported):
    reported.configure('[[product]]\nname = "Vodka"\nstrength_pct = 40.0')
    reported.reprocess()
    assert_revised(reported, ["settings"])


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_another_pass_raises_no_revision_and_erases_nothing(reported, options):
    integrate_again(reported, 33)
    before, page = history(reported, compound=None), reported.report("Vodka").read_bytes()
    assert reported.command("reprocess", *options).returncode == 0
    assert history(reported, compound=None) == before
    assert reported.report("Vodka").read_bytes() == page


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("fate", ["deleted", "renamed", "moved away"])
def test_a_data_folder_that_goes_takes_no_result_with_it(reported, fate, force):
    reported.sheet("routine", "sample,strength_pct\nVodka,40\n")
    reported.reprocess()
    before = history(reported, compound=None), reported.rows()
    for name in ("routine", "calibration"):
        if fate == "deleted":
            shutil.rmtree(reported.data / name)
        else:
            home = reported.data if fate == "renamed" else reported.folder
            (reported.data / name).rename(home / f"old {name}")
    reported.reprocess(force=force)
    assert (history(reported, compound=None), reported.rows()) == before


def batch_folders(lab):
    folders = sorted(path.name for path in lab.out.glob("2024/*"))
    assert folders == sorted({row["batch"] for row in lab.rows()})
    return folders


def test_batches_that_merge_leave_no_outdated_report(lab):
    lab.calibrate()
    lab.inject("evening", day(5, 18), [("Vodka", VODKA)], sequence="NIGHT.S")
    lab.inject("morning", day(6, 6), [("Vodka", VODKA | {"methanol": 33})], sequence="NIGHT.S")
    lab.reprocess()
    assert batch_folders(lab)[1:] == ["2024-03-05_GC-1_NIGHT", "2024-03-06_GC-1_NIGHT"]

    lab.inject("midnight", day(6, 0), [("PB-2", PB_2)], sequence="NIGHT.S")
    lab.reprocess()
    assert batch_folders(lab)[1:] == ["2024-03-05_GC-1_NIGHT"]
    assert lab.row("Vodka").number() == approx(32.5)
    assert "2024-03-06_GC-1_NIGHT" not in (lab.out / "index.html").read_text(encoding="utf-8")
    withdrawn, merged = history(lab)[2:]
    assert (values(withdrawn), withdrawn["causes"]) == ([approx(33), None], ["regrouped"])
    assert values(merged) == approx([32, 32.5])
    assert "Revision 1 was withdrawn on" in run(lab, "history", "Vodka").out


def test_a_batch_that_splits_leaves_no_outdated_report(lab):
    lab.calibrate()
    first, second = inject_all(day(5), [("Vodka", VODKA), ("Gin", VODKA)], sequence="DAY.S")
    lab.write("one", [first])
    lab.write("two", [second])
    lab.reprocess()
    lab.configure('[[folder]]\npath = "DATA/two"\nsequence = "OTHER"')
    lab.reprocess()
    assert batch_folders(lab)[1:] == ["2024-03-05_GC-1_DAY", "2024-03-05_GC-1_OTHER"]
    assert lab.row("Gin")["batch"] == "2024-03-05_GC-1_OTHER"
    assert "Gin" not in lab.report("Vodka").read_text(encoding="utf-8")
    assert [bool(each["new"]) for each in history(lab, "Gin")] == [True, False, True]


def test_a_batch_that_comes_back_reuses_no_revision(reported):
    reported.configure('[[folder]]\npath = "DATA"\ninstrument = "Other"')
    reported.reprocess()
    reported.configure()
    reported.reprocess()
    own = [each for each in history(reported) if each["batch"] == "2024-03-05_GC-1"]
    assert [each["revision"] for each in own if each["new"]] == [1, 2]


def test_names_are_found_in_other_spellings_or_suggested(lab):
    names = ["Gin", "GIN", "Водка 1", "=1+41", "-x'%", "+++"]
    lab.calibrate()
    lab.inject("routine", day(5), [("РВ 2", PB_2), *((name, VODKA) for name in names)])
    lab.reprocess()

    def found(typed):
        return {each["sample"] for each in history(lab, typed)}

    assert [found(name) for name in names] == [{name} for name in names]
    assert found("gin") == {"Gin", "GIN"}
    assert found("BOДKA-1") == {"Водка 1"}
    assert found("PB-2") == {"PB-2", "РВ 2"}
    assert "left out: “GIN”" in run(lab, "history", "Gin").err
    missed = run(lab, "history", "водка", "--json")
    assert (missed.status, missed.out) == (2, "")
    assert "Did you mean: “Водка 1”?" in missed.err
    assert run(lab, "history", "%").status == 2


def test_without_a_ledger_none_is_made(lab):
    ran = run(lab, "history", "Vodka")
    assert (ran.status, lab.out.exists()) == (2, False)
    assert "There is no ledger yet" in ran.err
