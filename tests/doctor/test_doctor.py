"""`doctor` in simulated labs that each have one thing wrong."""

import os
import shutil
import time
from datetime import date, timedelta

import pytest

from ethanol_is.doctor import examination
from ethanol_is.intake import reading
from ethanol_is.sample_exports import simulation
from ethanol_is.sample_exports.simulation import PB_1, RRF, VODKA, inject, inject_all
from tests.commands import contents, run
from tests.lab import CONTROLS, STANDARDS, day

TODAY = date.today()
ROUTINE = [*CONTROLS, ("Vodka", VODKA), ("Vodka", VODKA)]


def certificate(days_left=300, **options):
    return simulation.certificate_toml(valid_until=TODAY + timedelta(days_left), **options)


@pytest.fixture
def lab(lab):
    lab.configure(certificate=certificate())
    return lab


@pytest.fixture
def sound(lab):
    lab.calibrate()
    lab.inject("routine", day(5), ROUTINE)
    return lab


def said(lab, label="CHANGE"):
    """Each finding with its path. Also checks the status, and that nothing is written."""
    before = contents(lab.folder)
    ran = run(lab, "doctor")
    assert contents(lab.folder) == before
    assert (ran.status, ran.err) == (int("  CHANGE  " in ran.out), "")
    lines = ran.out.replace("\n" + " " * 10, " @ ").splitlines()
    return [line for line in lines if line.startswith(f"  {label} ")]


def assert_one(lab, *phrases):
    (finding,) = said(lab)
    assert all(phrase in finding for phrase in phrases), finding


def assert_note(lab, phrase):
    assert said(lab) == []
    assert any(phrase in note for note in said(lab, "note"))


def test_a_sound_lab_passes_before_and_after_its_first_pass(sound):
    assert said(sound) == []
    assert not sound.out.exists()
    sound.reprocess()
    assert said(sound) == []
    assert any("The ledger is sound" in line for line in said(sound, "ok"))
    assert_note(sound, "The calibration of FID1 A was due on 2024-03-25")


@pytest.mark.parametrize("text", ["langauge = 'ru'", "data = ['DATA']", "out = 'reports'", "=["])
def test_bad_settings_give_status_2(lab, text):
    lab.config.write_text(text)
    ran = run(lab, "doctor")
    assert (ran.status, ran.out) == (2, "")
    assert ran.err


def test_certificates_are_held_against_today(sound):
    sound.configure(certificate=certificate(-1))
    assert_one(sound, "has expired", f"It ended on {TODAY - timedelta(1)}")
    sound.configure(certificate=certificate(0))
    assert_note(sound, f"expires on {TODAY}")
    sound.configure(certificate=certificate(example=True))
    assert_one(sound, "is an example")
    sound.configure(certificate=certificate().replace("lot =", "opened = 2024-02-01\nlot ="))
    assert_one(sound, "open too long")
    sound.configure(certificate=certificate(valid_from=TODAY + timedelta(1)))
    assert "No certificate is in force today" in said(sound)[0]
    sound.configure(certificate="")
    assert "Add a [[certificate]]" in said(sound)[0]


def test_folders(sound):
    settings = sound.config.read_text()
    sound.config.write_text(settings.replace('"DATA"', '"DATA", "GONE"'))
    assert_one(sound, "no such folder", "GONE")
    (sound.folder / "GONE").mkdir()
    (sound.folder / "GONE" / "notes.txt").write_text("nothing")
    assert_one(sound, "No export was found", "GONE")
    sound.config.write_text(settings.replace('"reports"', '"ethanol-is.toml/reports"'))
    assert_one(sound, "cannot be made")
    sound.config.write_text(settings.replace('"reports"', '"DATA"'))
    assert_one(sound, "Nothing may be written to a data folder")
    sound.config.write_text(settings + '[[folder]]\npath = "DATA/typo"\ninstrument = "A"')
    assert_note(sound, "names a folder that is not there")


def test_rights_and_room(sound, monkeypatch):
    """The system's answers are stood in for, since an administrator may write anywhere."""
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda path, mode: not mode & os.W_OK)
        assert_one(sound, "You may not write here", "reports")
    usage = shutil.disk_usage(sound.folder)._replace(free=5 * 2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert_one(sound, "Only 5 MB are free")


def bare_runs(folder, count, age_s=0):
    for number in range(count):
        run_folder = folder / f"00{number}F0101.D"
        run_folder.mkdir(parents=True)
        (run_folder / "RUN.LOG").write_text("no export")
        os.utime(run_folder, (time.time() + 1 - age_s,) * 2)


def test_the_export_was_never_on(lab):
    bare_runs(lab.data / "today", 3)
    assert "The Excel export seems to be off" in said(lab)[0]


def test_the_export_was_switched_off(sound):
    bare_runs(sound.data / "today", 2)
    assert_one(sound, "Excel export seems to be off", "(12), 2 hold no export", "Specify Report")


def test_a_run_under_way_or_aborted_long_ago_is_only_noted(sound):
    bare_runs(sound.data / "today", 1)
    assert_note(sound, "may still be under way")
    shutil.rmtree(sound.data / "today")
    bare_runs(sound.data / "earlier", 1, age_s=86_400)
    assert_note(sound, "Unless they were aborted")


def test_an_export_that_cannot_be_read(sound):
    (sound.data / "routine" / "102F0401.D" / "REPORT01.xls").write_bytes(b"")
    assert_one(sound, "The file is empty", "102F0401.D")


def test_ethanol_is_not_integrated(sound):
    sound.inject("today", day(6), ROUTINE, ethanol="absent")
    assert_one(sound, "ethanol is not integrated, and no raw trace", "Switch integration on")
    sound.inject("mended", day(7), ROUTINE)
    assert_note(sound, "In 2024-03-06_GC-1, ethanol is not integrated")


def test_the_trace_will_do(sound):
    injection, trace = simulation.with_trace(inject("Vodka", day(6), VODKA), noise_pa=0.004)
    (folder,) = sound.write("today", [simulation.without_ethanol(injection)]).iterdir()
    simulation.write_ch(injection, trace, folder)
    assert_note(sound, "ethanol is not integrated, but the raw trace will do")


def test_unnamed_ethanol_and_a_blank_without_any_are_fine(sound):
    blank = inject("Blank", day(6, 8), {}, ethanol="absent")
    sound.write("today", [blank, *inject_all(day(6), ROUTINE, ethanol="unnamed")])
    assert said(sound) == []


def test_an_unknown_peak_name(sound, monkeypatch):
    monkeypatch.setitem(simulation.RUSSIAN, "2-propanol", "втор. пик X")
    sound.inject("today", day(6), [("Vodka", VODKA)] * 2, names="ru")
    assert any("are unknown: “втор. пик X”. Give each a [[compound]]" in f for f in said(sound))
    sound.configure('[[compound]]\nname = "2-propanol"\naliases = ["втор. пик X"]', certificate())
    assert said(sound) == []


def test_no_known_name_at_all(lab, monkeypatch):
    for number, compound in enumerate([*RRF, "ethanol"]):
        monkeypatch.setitem(simulation.RUSSIAN, compound, f"Comp-{number}")
    lab.calibrate(names="ru")
    assert_one(lab, "No known congener", "“Comp-0”")


def test_another_analysis_beside_the_spirits_is_only_noted(sound):
    for number in range(6, 13):
        sound.inject(f"oil {number}", day(number), [("Oil", {})], rrf={}, ethanol="unnamed")
    assert_note(sound, "No known congener")


def test_no_sample_is_named_like_the_calibrant(lab):
    lab.inject("calibration", day(4), [("Std high", PB_1)] * 2 + ROUTINE)
    assert_one(lab, "No sample is named like the calibrant, PB-1", "“Std high”", "[[role]]")
    lab.configure('[[role]]\nrole = "calibrant"\nname = "Std high"', certificate())
    assert said(lab) == []


def test_a_calibrant_injected_once(lab):
    lab.inject("calibration", day(4), [("РВ-1", PB_1), *ROUTINE])
    assert_one(lab, "PB-1 was injected, but gave no calibration", "2 injections")


def test_an_ambiguous_date(sound):
    table = "sample,injected_at,compound,area\nGin,03/04/2024 10:00,methanol,20\n"
    (sound.data / "areas.csv").write_text(table + "Gin,03/04/2024 10:00,ethanol,290000\n")
    assert_one(sound, "the day cannot be told from the month", "date_order", "areas.csv")


def test_instruments_that_share_a_default_name(lab):
    for number in (1, 2):
        lab.inject(f"{number}/DATA/seq", day(number), STANDARDS, instrument="Instrument 1")
    assert_one(lab, "share the default instrument name “Instrument 1”", os.path.join("2", "DATA"))
    lab.configure('[[folder]]\npath = "DATA/2"\ninstrument = "Second"', certificate())
    assert said(lab) == []


def test_sample_sheets(sound):
    sound.sheet("routine", "sample,strength_pct\nVodka,forty\n")
    assert_one(sound, "Line 2, column “strength_pct”", "samples.csv")
    sound.sheet("routine", "sample,strength_pct\nVodka,40\nVodka,41\n")
    assert_one(sound, "Lines 2, 3 disagree")
    sound.sheet("routine", "sample,strength_pct\nVodka,40\n")
    assert said(sound) == []
    sound.configure('sample_sheet = "central.csv"', certificate())
    assert_one(sound, "no such file", "central.csv")


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("report.html", b"<p>\n{% if %}", "mistake in line 2"),
        ("report.html", "Отчёт".encode("cp1251"), "UTF-8"),
        ("protocol.html", b"{{ no_such_thing }}", "no_such_thing"),
        ("index.html", b"{{ no_such_thing }}", "no_such_thing"),
        ("notes.txt", b"", "no folder with templates"),
    ],
)
def test_templates(sound, name, content, advice):
    (sound.folder / "own").mkdir()
    (sound.folder / "own" / name).write_bytes(content)
    sound.configure('templates = "own"', certificate())
    assert_one(sound, advice)


def test_old_runs_are_opened_only_to_find_a_calibration(sound, monkeypatch):
    for old in (sound.data / "calibration").iterdir():
        os.utime(old, (0, 0))
    opened, read_export = [], reading.read_export
    monkeypatch.setattr(reading, "read_export", lambda *a: opened.append(a[0]) or read_export(*a))
    monkeypatch.setattr(examination, "_RUNS_TO_READ", (4, 100))
    monkeypatch.setattr(examination, "_RUNS_FOR_THE_EXPORT", 4)
    assert said(sound) == []
    assert {path.parts[-3] for path in opened} == {"routine", "calibration"}
    sound.reprocess()
    opened.clear()
    assert said(sound) == []
    assert {path.parts[-3] for path in opened} == {"routine"}
