"""Batches, roles, and the calibration and certificate in force."""

from datetime import date, timedelta

import pytest

from ethanol_is.sample_exports import simulation as sim
from ethanol_is.sample_exports.simulation import PB_1, PB_2, RRF, VODKA, certificate_toml, inject
from tests.lab import CONTROLS, STANDARDS, day

SEQUENCE = r"C:\Chem32\1\SEQUENCE\SPIRITS.S"
VODKAS = [("Vodka", VODKA)] * 2
HIGH_METHANOL = [("PB-2", PB_2 | {"methanol": PB_2["methanol"] * 1.1})] * 2


def runs_per_batch(lab):
    return [batch["runs"] for batch in lab.reprocess().overview.batches]


def at_hours(hours, **options):
    return [inject("Vodka", day(5) + timedelta(hours=each), VODKA, **options) for each in hours]


def test_a_sequence_is_split_where_over_eight_hours_pass(lab):
    lab.write("a", at_hours([0, 8, 16.01], sequence=SEQUENCE))
    lab.write("b", at_hours([17], sequence=SEQUENCE))
    lab.write("c", at_hours([1], sequence=r"C:\Chem32\1\SEQUENCE\OTHER.S"))
    assert runs_per_batch(lab) == [2, 1, 2]


@pytest.mark.parametrize(("sequence", "sizes"), [(None, [9, 2]), (SEQUENCE, [11])])
def test_a_folder_stands_for_a_sequence_for_48_hours_at_most(lab, sequence, sizes):
    lab.write("a", at_hours(range(0, 66, 6), sequence=sequence))
    assert runs_per_batch(lab) == sizes


def test_when_batches_merge_the_outdated_report_goes(lab):
    lab.write("a", at_hours([10, 22], sequence=SEQUENCE))
    assert runs_per_batch(lab) == [1, 1]
    signed = lab.out / "2024" / "2024-03-06_GC-1_SPIRITS" / "form-Vodka-signed.xlsx"
    signed.write_bytes(b"the lab's own")
    lab.write("b", at_hours([16], sequence=SEQUENCE))
    assert runs_per_batch(lab) == [3]
    assert list(signed.parent.iterdir()) == [signed]
    assert {row["batch"] for row in lab.rows()} == {"2024-03-05_GC-1_SPIRITS"}


@pytest.mark.parametrize("name", ["CON", "a:b?*.", "../../up", "x" * 300])
def test_names_reach_no_path_unfiltered(lab, name):
    lab.write("a", at_hours([0], instrument=name, sequence=f"C:\\{name}.S"))
    lab.reprocess()
    (folder,) = lab.out.glob("2024/*")
    assert len(folder.name) < 100
    assert folder.name.replace("-", "").replace("_", "").isalnum()


def test_roles_come_from_names_and_rules(lab):
    lab.configure("""
        [[role]]
        role = "control"
        solution = "PB-2"
        name = "check *"
        [[role]]
        role = "blank"
        vial = "104"
    """)
    lab.calibrate()
    names = ["pb1", "PB-10", "Check A", "Vodka 1", "Vodka 2", "Холостая проба", "Water of life"]
    lab.inject("day", day(5), [(name, PB_2) for name in names])
    lab.reprocess()
    roles = [lab.row(name)["role"] for name in names]
    assert roles == ["control", "sample", "control", "blank", "sample", "blank", "sample"]
    assert lab.row("Check A")["trueness"] == "pass"
    assert lab.row("pb1")["trueness"] == "fail"


def test_a_batch_calibrates_all_its_runs_whatever_their_order(lab):
    lab.calibrate(day(1), "old", rrf={compound: 2 * rrf for compound, rrf in RRF.items()})
    lab.inject("day", day(5), VODKAS + STANDARDS)
    lab.reprocess()
    assert lab.row("Vodka").number() == pytest.approx(VODKA["methanol"], rel=1e-6)
    assert "control-late" in lab.row("Vodka").flags


def test_a_late_calibration_updates_later_batches_and_no_earlier_one(lab):
    lab.inject("earlier", day(2), [("Earlier", VODKA)])
    lab.inject("later", day(5), [("Later", VODKA)])
    lab.reprocess()
    lab.calibrate()
    assert lab.reprocess().batches_redone == 2
    assert lab.row("Earlier").number() is None
    assert lab.row("Later").number() == pytest.approx(VODKA["methanol"], rel=1e-6)


def test_a_calibration_serves_only_its_own_signal(lab):
    lab.calibrate()
    lab.inject("day", day(5), VODKAS, signal="FID2 B")
    lab.reprocess()
    assert "no-calibration" in lab.row("Vodka").flags


@pytest.mark.parametrize(
    ("injected", "extra", "overdue"),
    [
        (25, "", False),
        (26, "", True),
        (8, "[[maintenance]]\ndate = 2024-03-06", True),
        (5, "[[maintenance]]\ndate = 2024-03-06", False),
        (8, "[[maintenance]]\ndate = 2024-03-06\ninstrument = 'GC-2'", False),
        (8, "[[maintenance]]\ndate = 2024-03-04", False),
    ],
)
def test_an_overdue_calibration_is_used_and_flagged(lab, injected, extra, overdue):
    lab.configure(extra)
    lab.calibrate()
    lab.inject("day", day(injected, 15), VODKAS)
    lab.reprocess()
    assert lab.row("Vodka").number() == pytest.approx(VODKA["methanol"], rel=1e-6)
    assert ("calibration-overdue" in lab.row("Vodka").flags) is overdue


def test_a_failed_control_flags_its_compound_until_the_next_calibration(lab):
    lab.calibrate()
    for number, controls in ((5, CONTROLS), (6, HIGH_METHANOL), (7, CONTROLS), (9, CONTROLS)):
        lab.inject(str(number), day(number), [*controls, (f"Day {number}", VODKA)])
    lab.calibrate(day(8), "again")

    def flagged():
        lab.reprocess()
        rows = lab.rows(role="sample")
        return [
            (row["sample"], row["compound"])
            for row in rows
            if "control-failed" in row["flags"].split()
        ]

    assert flagged() == [("Day 6", "methanol"), ("Day 7", "methanol")]
    lab.sheet("6", "sample,exclude,reason\nРВ-2,all,the vial had stood open")
    assert flagged() == []
    assert "no-control" in lab.row("Day 6").flags
    assert "the vial had stood open" in lab.report("Day 6").read_text(encoding="utf-8")


def test_a_certified_compound_that_is_not_found_fails(lab):
    lab.calibrate()
    lab.inject("day", day(5), [("PB-3", sim.PB_3 | {"1-butanol": 0})])
    lab.reprocess()
    row = lab.row("PB-3", "1-butanol", batch="2024-03-05_GC-1")
    assert (row.number(), row["trueness"]) == (None, "fail")
    assert {"control-failed", "not-detected", "control-few"} <= row.flags


def test_the_certificate_is_the_latest_that_has_begun(lab):
    old = certificate_toml(date(2024, 1, 1), date(2024, 3, 5), "old")
    new = certificate_toml(date(2024, 3, 7), lot="new").replace("0.0053 %", "0.0060 %")
    lab.configure(certificate=new + old)
    lab.calibrate()
    for number in (5, 6, 7):
        lab.inject(str(number), day(number), [*CONTROLS, (f"Day {number}", VODKA)])
    lab.reprocess()
    controls = [lab.row("PB-2", batch=f"2024-03-0{number}_GC-1") for number in (5, 6, 7)]
    certified = [row.number("certified_mg_l_aa") for row in controls]
    assert certified == pytest.approx([104.94, 104.94, 118.8])
    expired = ["certificate-expired" in lab.row(f"Day {number}").flags for number in (5, 6, 7)]
    assert expired == [False, True, False]


def test_standards_from_before_any_certificate_calibrate_nothing(lab):
    lab.configure(certificate=certificate_toml(date(2024, 6, 1)))
    lab.inject("day", day(4), STANDARDS + VODKAS)
    lab.reprocess()
    assert {"no-certificate", "no-calibration"} <= lab.row("PB-1").flags
    assert lab.row("Vodka").number() is None


def test_old_and_uncertain_standards_are_flagged(lab):
    more = 'calibrant = "PB-1"\nopened = 2023-09-03\nuncertainty_pct = 2.5'
    lab.configure(certificate=certificate_toml().replace('calibrant = "PB-1"', more))
    lab.calibrate()
    lab.reprocess()
    # A third of U is 2.33 % for methanol, and 2.67 % for acetaldehyde.
    assert lab.row("PB-1").flags == {"standard-expired", "standard-uncertain"}
    assert lab.row("PB-1", "acetaldehyde").flags == {"standard-expired"}


def test_instruments_with_one_default_name_are_flagged_until_folders_name_them(lab):
    doubled = {compound: 2 * rrf for compound, rrf in RRF.items()}
    lab.inject("1/DATA/a", day(4), [*STANDARDS, ("One", VODKA)], instrument="Instrument 1")
    lab.inject("2/DATA/a", day(5), [("Two", VODKA)], instrument="Instrument 1", rrf=doubled)
    lab.reprocess()
    assert "instrument-ambiguous" in lab.row("Two").flags

    lab.configure("[[folder]]\npath = 'DATA/2'\ninstrument = 'Back'")
    lab.reprocess()
    assert "instrument-ambiguous" not in lab.row("One").flags
    assert (lab.row("Two")["instrument"], lab.row("Two").number()) == ("Back", None)


def test_twin_instruments_may_inject_the_same_name_at_the_same_time(lab):
    lab.configure("[[folder]]\npath = 'DATA/2'\ninstrument = 'Back'")
    for folder, volume in (("1", 1), ("2", 1.3)):
        lab.inject(folder, day(4), [("PB-1", PB_1)] * 2, instrument="Instrument 1", volume=volume)
    assert runs_per_batch(lab) == [2, 2]


def test_an_undated_export_waits_for_the_setting_that_the_message_names(lab):
    lab.calibrate(instrument=None)
    (lab.data / "old").mkdir()
    table = "sample,injected_at,compound,area\nV,03/04/2024,methanol,1\nV,03/04/2024,ethanol,9e4"
    (lab.data / "old" / "areas.csv").write_text(table)
    (problem,) = lab.reprocess().overview.problems
    assert "date_order" in str(problem)
    assert lab.rows(sample="V") == []

    lab.configure("[[folder]]\npath = 'DATA/old'\ndate_order = 'day-first'")
    assert lab.reprocess().overview.problems == []
    assert lab.row("V")["injected_at"] == "2024-04-03T00:00:00"
