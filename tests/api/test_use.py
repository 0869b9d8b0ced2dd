import subprocess
import sys

import pandas
import pytest
from pytest import approx

from ethanol_is import InputError, calibrate, quantify, read_export, read_results, reprocess
from ethanol_is.sample_exports.simulation import (
    PB_1,
    RRF,
    WHISKY,
    inject,
    write_report_txt,
    write_xls,
)
from tests.lab import day
from tests.method.published import EXAMPLES

RUN = {"ethanol": 789270, "methanol": 10}


def test_the_published_calibration():
    example = EXAMPLES["calculator"]["calibration"]
    runs = (row for _, row in pandas.DataFrame(example["areas"]).iterrows())
    rrf = calibrate(runs, example["certified"], ethanol_density_mg_l=789300)
    assert rrf == approx(example["rrf"], abs=example["tolerance_abs"])


def test_from_exports_to_the_simulated_truth(lab):
    folder = lab.inject("runs", day(4), [("PB-1", PB_1)] * 2 + [("Whisky", WHISKY)], names="ru")
    runs = [run for path in sorted(folder.glob("*.D")) for run in read_export(path)]
    rrf = calibrate([run.signals[0] for run in runs if run.sample == "PB-1"], PB_1)
    assert rrf == approx(RRF, rel=1e-5)
    assert quantify(runs[-1].signals[0], rrf) == approx(WHISKY, rel=1e-5)


def test_of_a_runs_exports_the_most_exact_is_read(tmp_path):
    run, folder = inject("Whisky", day(14), WHISKY), tmp_path / "1.D"
    folder.mkdir()
    with pytest.raises(InputError, match="holds no export"):
        read_export(folder)
    write_report_txt(run, folder)
    rounded = read_export(folder)
    write_xls(run, folder)
    assert read_export(folder) == read_export(str(folder / "REPORT01.xls")) != rounded


def test_an_ambiguous_date_waits_for_its_order(tmp_path):
    path = tmp_path / "areas.csv"
    path.write_text("sample,injected_at,compound,area\nGin,03/04/2024 10:00,ethanol,5\n")
    assert read_export(path)[0].injected_at is None
    assert read_export(path, date_order="day-first")[0].injected_at.month == 4


def test_what_is_not_detected_differs_from_what_has_no_rrf():
    areas = RUN | {"acetone": float("nan"), "methnol": 3, "Limonene": 4}
    with pytest.warns(UserWarning, match="RRF: methnol$"):
        found = quantify(areas, {"MeOH": 1.5, "acetone": 1, "isobutanol": 1, "limonene": 0.5})
    assert found == approx({"methanol": 15, "acetone": None, "limonene": 2})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: quantify({"methanol": 1}, RRF), "Ethanol has no area"),
        (lambda: quantify(RUN | {"MeOH": 1}, RRF), "listed twice"),
        (lambda: quantify(RUN | {"methanol": "1,5"}, RRF), "not a number"),
        (lambda: quantify(RUN, {"methanol": float("inf")}), "impossible"),
        (lambda: quantify(RUN, RRF, ethanol_density_mg_l=789.27), "is in mg/L"),
        (lambda: calibrate(RUN, {"methanol": 1}), "at least two injections"),
        (lambda: calibrate([RUN, RUN], {"acetone": 1}), "acetone needs an area"),
        (lambda: calibrate([RUN, RUN], {}), "certified value"),
        (lambda: read_export("absent.xls"), "absent.xls: There is no such file"),
        (lambda: read_export("a.csv", date_order="dmy"), "date_order must be"),
        (lambda: read_results("absent"), "no ledger"),
        (lambda: reprocess(config="absent.toml"), "no settings file"),
        (lambda: reprocess(jobs=0), "jobs must be"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_the_frame_holds_what_results_csv_does(lab):
    empty = read_results(reprocess(config=lab.config).ledger)
    lab.calibrate()
    lab.inject("samples", day(5), [("007", WHISKY)] * 2)
    (lab.data / "broken.D").mkdir()
    (lab.data / "broken.D" / "REPORT01.xls").write_bytes(b"")
    done = reprocess(lab.data, config=lab.config)
    assert (done.batches, done.batches_updated, len(done.problems)) == (2, 2, 1)
    assert done.journal.is_file()
    assert reprocess(config=lab.config).batches_updated == 0

    frame = read_results(lab.out)
    assert list(frame) == list(lab.rows()[0])
    assert len(frame) == len(lab.rows())
    assert empty.empty and empty.dtypes.equals(frame.dtypes)
    sample = frame[frame["sample"] == "007"].set_index("compound")
    assert sample["ethanol_is_mg_l_aa"].to_dict() == approx(WHISKY, rel=1e-4)
    assert sample["certified_mg_l_aa"].isna().all()
    assert (sample["injected_at"] == day(5)).all()


def test_a_script_needs_no_main_guard(lab):
    for number in range(4, 11):  # enough batches for a pool, were one allowed
        lab.calibrate(day(number), f"day {number}")
    script = lab.folder / "script.py"
    script.write_text("import ethanol_is\nprint(ethanol_is.reprocess().batches)\n")
    assert (
        subprocess.check_output([sys.executable, script], cwd=lab.folder, text=True).strip() == "7"
    )
