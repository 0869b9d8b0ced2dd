"""Archives and sample sheets as labs really keep them."""

import shutil
from dataclasses import replace

import openpyxl
import pytest

from ethanol_is.sample_exports import simulation as sim
from ethanol_is.sample_exports.simulation import PB_1, PB_2, VODKA, WHISKY, inject, inject_all
from tests.analysis.test_peaks import write_traced
from tests.analysis.test_procedure import WITH_PENTANOL, dosed, with_standard
from tests.lab import STANDARDS, day


def write_by_date(lab, folder, contents, **options):
    runs = [replace(r, injected_at=day(5).date()) for r in inject_all(day(5), contents, **options)]
    sim.write_plain_table(runs, lab.data / folder / "areas.csv")


@pytest.mark.parametrize("volume", [0.97, 0.98, 0.99, 1.01, 1.02])
def test_without_times_a_dates_calibration_serves_that_dates_other_batches(lab, volume):
    write_by_date(lab, "z", STANDARDS, volume=volume)
    write_by_date(lab, "a", [("Gin", VODKA)] * 2)
    lab.reprocess()
    row = lab.row("Gin")
    assert row.number() == pytest.approx(VODKA["methanol"])
    assert (row["batch"], row["injections"]) == ("2024-03-05_2", "2")


def test_without_times_replicates_are_numbered_as_in_the_file(lab):
    levels = [30, 31, 32, 90, 33, 34]
    write_by_date(lab, "day", STANDARDS + [("V", VODKA | {"methanol": each}) for each in levels])
    lab.sheet("day", "sample,exclude,reason\nV,4,bubble")
    lab.reprocess()
    assert lab.row("V").number() == pytest.approx(32)
    assert [row["sample"] for row in lab.rows(compound="methanol")] == ["PB-3", "PB-2", "PB-1", "V"]


def test_an_export_that_names_no_instrument_is_no_second_injection(lab):
    runs = inject_all(day(4), [*STANDARDS, ("V", VODKA)])
    lab.write("day", runs)
    for number, run in enumerate(runs):
        signals = (replace(run.signals[0], name="FID"),)
        sim.write_andi(replace(run, signals=signals), lab.data / "AIA" / f"{number}.cdf")
    (batch,) = lab.reprocess().overview.batches
    assert batch["runs"] == len(runs)
    assert (lab.row("V")["detector"], lab.row("V").flags) == ("FID1 A", {"no-strength"})


def test_copies_in_a_larger_collection_do_not_tear_a_batch_apart(lab):
    (lab.data / "standards").mkdir()
    for number in range(4, 9):
        for place, run in enumerate(inject_all(day(number), [*STANDARDS, ("V", VODKA)])):
            path = sim.write_chromatec_csv(run, lab.data / f"day {number}" / f"{place}.csv")
            if run.sample == "PB-1":
                shutil.copy(path, lab.data / "standards" / f"{number}-{place}.csv")
    assert [each["runs"] for each in lab.reprocess().overview.batches] == [7] * 5


def test_a_folder_rule_leaves_named_solutions_what_they_are(lab):
    lab.configure("[[role]]\nrole = 'calibrant'\nfolder = 'standards'")
    lab.inject("standards", day(4), [("mix", PB_1), ("mix", PB_1), ("PB-2", PB_2)])
    lab.inject("day", day(5), [("V", VODKA)])
    lab.reprocess()
    assert lab.row("V").number() == pytest.approx(VODKA["methanol"], rel=1e-6)
    assert lab.row("PB-2")["role"] == "control"


def test_a_batch_without_a_calibration_still_lacks_its_control(lab):
    lab.inject("day", day(5), [("V", VODKA)])
    lab.reprocess()
    assert lab.row("V").flags == {"no-calibration", "no-control", "no-strength"}


def test_tomorrows_row_is_not_for_a_sample_injected_before_midnight(lab):
    lab.configure("sample_sheet = 'all.csv'")
    lab.calibrate()
    lab.write("night", [inject("V", day(5, 22), VODKA), inject("W", day(6, 1), WHISKY)])
    rows = "V,40,2024-03-05\nV,96,2024-03-06\nW,40,2024-03-05"
    (lab.folder / "all.csv").write_text(f"sample,strength_pct,date\n{rows}")
    lab.reprocess()
    for name, truth in (("V", VODKA), ("W", WHISKY)):
        assert lab.row(name).number("external_mg_l_aa") == pytest.approx(truth["methanol"], 1e-6)


@pytest.mark.parametrize(
    ("typed", "is_slip"),
    [("Vodak A 1", True), ("Vodka A 2", False), ("Vodka B 1", False), ("Rum A 1", False)],
)
def test_a_row_that_nearly_names_a_sample_is_pointed_out(lab, typed, is_slip):
    lab.inject("day", day(5), [*STANDARDS, ("Vodka A 1", VODKA)])
    lab.sheet("day", f"sample,dilution\n{typed},10")
    lab.reprocess()
    assert ("sheet-problem" in lab.row("Vodka A 1").flags) is is_slip


def test_a_strength_in_a_per_cent_cell_is_read_as_it_is_shown(lab):
    lab.inject("day", day(5), [*STANDARDS, ("V", VODKA, 37.5)])
    book = openpyxl.Workbook()
    book.active.append(["sample", "strength_pct"])
    book.active.append(["V", 0.375])
    book.active["B2"].number_format = "0.0%"
    book.save(lab.data / "day" / "samples.xlsx")
    lab.reprocess()
    assert lab.row("V").number("external_mg_l_aa") == pytest.approx(VODKA["methanol"], rel=1e-6)


def test_a_spike_without_its_plain_sample_is_pointed_out(lab):
    lab.inject("day", day(5), [*STANDARDS, ("V+", VODKA)])
    lab.sheet("day", "sample,spike\nV+,10")
    lab.reprocess()
    assert "sheet-problem" in lab.row("V+").flags


def test_a_samples_own_trace_of_the_added_standard_is_flagged_until_the_sheet_says_so(lab):
    extra, calibrant = "mg_kg = 200\nadded_ethanol_pct = 10", dosed(PB_1, 200, 0.1)
    row = with_standard(lab, extra, dosed(WHISKY, 3), "sample,strength_pct\nW,40", calibrant)
    assert "added-standard-off" in row.flags
    lab.sheet("day", "sample,standard_mg_kg\nW,0")
    lab.inject("next", day(6), [("Dosed", dosed(WHISKY, 200, 0.1))], rrf=WITH_PENTANOL)
    lab.reprocess()
    assert lab.row("W").number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert "added-standard-off" not in lab.row("W").flags | lab.row("Dosed").flags


def test_an_implausible_factor_never_clears_a_product(lab):
    limit = "[[product]]\nname = 'V'\nmaximum = {methanol = '100 mg/L AA'}"
    lab.configure(limit, certificate=sim.certificate_toml().replace("% v/v", "mg/L"))
    lab.inject("day", day(5), [*STANDARDS, ("V", VODKA | {"methanol": 900})])
    lab.reprocess()
    assert "cannot be decided" in lab.report("V").read_text(encoding="utf-8")


def test_a_row_of_units_and_a_replicates_number_with_a_point_are_understood(lab):
    lab.inject("day", day(5), [*STANDARDS, ("V", VODKA), ("V", WHISKY)])
    lab.sheet("day", "sample,strength_pct,exclude,reason\n,% vol,,\nV,40.0,2.0,wrong vial")
    lab.reprocess()
    assert lab.row("V").number() == pytest.approx(VODKA["methanol"], rel=1e-6)
    assert "sheet-problem" not in lab.row("V").flags


def test_a_recalibration_with_one_sound_injection_leaves_the_earlier_one_in_force(lab):
    lab.calibrate()
    runs = inject_all(day(5), [("PB-1", PB_1), ("pb1", PB_1)])
    write_traced(lab, "again", runs, hide_ethanol=False, pb1={"clip_pa": 90_000})
    lab.inject("day", day(6), [("V", VODKA)])
    lab.reprocess()
    assert lab.row("V").number() == pytest.approx(VODKA["methanol"], rel=1e-6)
    checked = lab.row("PB-1", batch="2024-03-05_GC-1")
    assert (checked["role"], checked["trueness"]) == ("control", "pass")
    assert "ethanol-clipped" in checked.flags


def test_a_batch_whose_runs_are_all_excluded_prints_the_reason(lab):
    lab.calibrate()
    lab.inject("day", day(5), [("PB-2", PB_1)] * 2)
    lab.sheet("day", "sample,exclude,reason\nPB-2,all,the wrong vial")
    lab.reprocess()
    page = (lab.out / "2024/2024-03-05_GC-1/report.html").read_text(encoding="utf-8")
    assert "the wrong vial" in page
    assert lab.rows(batch="2024-03-05_GC-1") == []


def test_a_sequences_folder_is_the_same_in_any_letter_case(lab):
    lab.inject("a", day(4, 9), [("V", VODKA)], sequence=r"C:\CHEM32\1\Day.S")
    lab.inject("b", day(4, 10), STANDARDS, sequence=r"C:\Chem32\1\Day.S")
    lab.reprocess()
    assert lab.row("V", batch="2024-03-04_GC-1_Day").number() == pytest.approx(32, rel=1e-6)


@pytest.mark.parametrize("comment", ["крепость - 37,5", "водка крепостью 37,5%"])
def test_a_strength_as_russian_chemists_note_it(lab, comment):
    lab.calibrate()
    lab.write("day", [inject("V", day(5), VODKA, 37.5, comment=comment)])
    lab.reprocess()
    assert lab.row("V").number("external_mg_l_aa") == pytest.approx(32, rel=1e-6)
