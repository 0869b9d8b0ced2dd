"""Whole archives against a known truth."""

import os
import random
import shutil
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ethanol_is.sample_exports import simulation as sim
from ethanol_is.sample_exports.simulation import PB_1, PB_2, RRF, VODKA, WHISKY, inject, inject_all
from tests.lab import CONTROLS, STANDARDS, Lab, day

FLOAT32 = 1e-6


def test_two_instruments_a_recalibration_russian_names_and_a_run_before_any_calibration(lab):
    aged = {compound: rrf * 1.2 for compound, rrf in RRF.items()}
    other = {"instrument": "Кристалл", "names": "ru", "rrf": {c: r * 0.8 for c, r in RRF.items()}}
    lab.inject("early", day(1), [("Too early", VODKA)] * 2)
    lab.calibrate()
    lab.inject("before", day(5), CONTROLS + [("Before", WHISKY)] * 2)
    lab.calibrate(day(11), "recalibration", rrf=aged)
    lab.inject("after", day(12), CONTROLS + [("After", WHISKY)] * 2, rrf=aged)
    spellings = [("РВ-1", PB_1), ("ГСО РВ-1", PB_1), ("PВ 1", PB_1), ("рв-2", PB_2)]
    lab.inject("Калибровка", day(8), spellings, **other)
    lab.inject("Пробы", day(12), [("Водка «Особая»", VODKA)] * 2, **other)
    lab.reprocess()

    for sample, truth in (("Before", WHISKY), ("After", WHISKY), ("Водка «Особая»", VODKA)):
        found = {row["compound"]: row["ethanol_is_mg_l_aa"] for row in lab.rows(sample=sample)}
        assert {c: float(v) for c, v in found.items() if v} == pytest.approx(truth, rel=FLOAT32)
    early = lab.row("Too early")
    assert (early.number(), early.number("external_mg_l")) == (None, None)
    assert "no-calibration" in early.flags
    calibrant = lab.row("PB-1", instrument="Кристалл")
    assert (calibrant["role"], calibrant["injections"]) == ("calibrant", "3")
    absent = lab.row("Водка «Особая»", "isobutanol")
    assert absent.number() is None
    assert {"not-detected", "no-control", "no-strength"} == absent.flags


@settings(max_examples=8)
@given(
    volume=st.floats(0.05, 8),
    dilution=st.floats(1, 20),
    strength=st.floats(5, 96),
    ethanol=st.sampled_from(["named", "unnamed"]),
)
def test_the_ethanol_result_does_not_move_with_volume_or_dilution(
    tmp_path_factory, volume, dilution, strength, ethanol
):
    lab = Lab(tmp_path_factory.mktemp("lab"))
    lab.calibrate()
    options = {"volume": volume, "dilution": dilution, "ethanol": ethanol}
    lab.inject("day", day(5), [("Whisky", WHISKY, strength)], **options)
    lab.sheet("day", f"sample,strength_pct,dilution\nWhisky,{strength!r},{dilution!r}")
    lab.reprocess()
    for compound, truth in WHISKY.items():
        row = lab.row("Whisky", compound)
        assert row.number() == pytest.approx(truth, rel=FLOAT32)
        assert row.number("external_mg_l_aa") == pytest.approx(truth * volume, rel=FLOAT32)


@settings(max_examples=5)
@given(seed=st.integers(0, 1000))
def test_results_do_not_depend_on_arrival_order_copies_or_names(tmp_path_factory, seed):
    noisy = {"noise": sim.Noise(1, area_pct=4), "sequence": r"C:\Chem32\1\SEQUENCE\A.S"}
    tidy, messy = (Lab(tmp_path_factory.mktemp("lab")) for _ in range(2))
    tidy.calibrate(**noisy)
    tidy.inject("day", day(5), CONTROLS + [("Vodka", VODKA)] * 2, **noisy)
    tidy.reprocess()

    chance = random.Random(seed)
    files = sorted(tidy.data.rglob("*.xls"))
    files += chance.sample(files, 4)
    chance.shuffle(files)
    for number, file in enumerate(files):
        folder = messy.data / chance.choice(["a", "b/c", "копия"])
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder / f"{number}.XLS")
        if chance.random() < 0.3:
            messy.reprocess()
    messy.reprocess()
    assert messy.rows() == tidy.rows() != []


def test_results_do_not_depend_on_the_job_count(tmp_path):
    labs = [Lab(tmp_path / name) for name in ("one", "two")]
    for lab, jobs in zip(labs, (1, 2), strict=True):
        lab.calibrate(noise=sim.Noise(2))
        for number in range(5, 13):
            lab.inject(str(number), day(number), CONTROLS, noise=sim.Noise(number, area_pct=6))
        lab.reprocess(jobs=jobs)
    assert labs[0].rows() == labs[1].rows()
    assert any("control-failed" in row["flags"] for row in labs[0].rows())


def each_in_a_file(write, suffix):
    return lambda runs, folder: [
        write(run, folder / f"{number}{suffix}") for number, run in enumerate(runs)
    ]


def in_run_folders(write):
    return lambda runs, folder: sim.write_sequence(runs, folder, write)


@pytest.mark.parametrize(
    ("write", "precision"),
    [
        (in_run_folders(sim.write_csv_set), 1e-4),
        (in_run_folders(sim.write_report_txt), 1e-4),
        (in_run_folders(sim.write_result_xml), 1e-5),
        (each_in_a_file(sim.write_chromatec_csv, ".csv"), 2e-3),
        (each_in_a_file(sim.write_chromatec_xlsx, ".xlsx"), 2e-3),
        (each_in_a_file(sim.write_chromatec_pdf, ".pdf"), 2e-3),
        (each_in_a_file(sim.write_andi, ".cdf"), FLOAT32),
        (lambda runs, folder: sim.write_shimadzu(runs, folder / "all.txt"), 2e-3),
        (lambda runs, folder: sim.write_plain_table(runs, folder / "areas.csv"), FLOAT32),
    ],
)
def test_every_format_gives_the_same_results(lab, write, precision):
    write(inject_all(day(14), STANDARDS + [("Whisky", WHISKY)] * 2), lab.data / "day")
    assert lab.reprocess().overview.problems == []
    for compound, truth in WHISKY.items():
        row = lab.row("Whisky", compound)
        assert row.number() == pytest.approx(truth, rel=precision)
        assert (row["injections"], row.flags) == ("2", {"no-strength"})


def test_a_runs_several_exports_are_one_injection_and_the_most_exact_counts(lab):
    runs = inject_all(day(4), STANDARDS + [("Whisky", WHISKY)] * 2, sequence=r"C:\S\A.S")
    for write in (sim.write_report_txt, sim.write_xls, sim.write_csv_set, sim.write_result_xml):
        lab.write("day", runs, write=write)
    (batch,) = lab.reprocess().overview.batches
    assert batch["runs"] == 8
    row = lab.row("Whisky", "2-propanol")
    assert row.number() == pytest.approx(WHISKY["2-propanol"], rel=FLOAT32)
    assert (row["injections"], row.flags) == ("2", {"no-strength"})


@pytest.mark.parametrize("later_file_is_older_work", [False, True])
def test_the_latest_integration_wins_whatever_the_file_times(lab, later_file_is_older_work):
    lab.calibrate()
    first = inject("Vodka", day(5), VODKA)
    again = replace(inject("Vodka", day(5), VODKA | {"methanol": 40}), processed_at=day(6))
    for name, run in list(zip("ab", (first, again), strict=True))[
        :: -1 if later_file_is_older_work else 1
    ]:
        sim.write_xls(run, lab.data / "day" / f"{name}.xls")
    lab.reprocess()
    row = lab.row("Vodka")
    assert row.number() == pytest.approx(40, rel=FLOAT32)
    assert row["injections"] == "1"
    assert "reintegrated" in row.flags


def test_without_processing_times_the_latest_file_wins_with_a_flag(lab):
    lab.calibrate()
    for name, methanol, file_time in (("a", 40, 2e9), ("b", 32, 1e9)):
        run = inject("Vodka", day(5), VODKA | {"methanol": methanol})
        os.utime(sim.write_xls(run, lab.data / "day" / f"{name}.xls"), (file_time, file_time))
    lab.reprocess()
    assert lab.row("Vodka").number() == pytest.approx(40, rel=FLOAT32)
    assert "revision-uncertain" in lab.row("Vodka").flags


def test_real_exports_of_other_analyses_are_listed_without_a_result(lab, real_exports):
    done = lab.command("reprocess", real_exports)
    assert "Traceback" not in done.stderr
    assert "fault" not in done.stderr
    values = ("ethanol_is_mg_l_aa", "external_mg_l", "external_mg_l_aa", "internal_mg_l_aa")
    assert not any(row[column] for row in lab.rows() for column in values)
    assert lab.rows(detector="FID1 A") == []
    assert "Another analysis" in (lab.out / "index.html").read_text(encoding="utf-8")
