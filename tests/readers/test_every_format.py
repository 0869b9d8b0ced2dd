"""What holds for all formats alike."""

import hashlib
import os
from dataclasses import replace
from datetime import datetime

import pytest

from benchmarks import fuzz_readers
from gc_exports import EXACTNESS, companions, may_be_export, read_export, read_trace, trace_files
from gc_exports.errors import ExportError, NotAnExportError, UnavailableError
from gc_exports.records import Peak, Signal
from sample_exports import simulation as lab
from sample_exports.simulation.pdf import pdf_bytes

SINGLE = 2**-24
# Each format's writer and file, and half a unit of the last digit that it keeps of an area.
FORMATS = {
    "chemstation-xls": (lab.write_xls, "run.D", {"rel": SINGLE}),
    "chemstation-xml": (lab.write_result_xml, "run.D", {"rel": SINGLE, "abs": 1e-6}),
    "chemstation-csv": (lab.write_csv_set, "run.D", {"rel": SINGLE}),
    "chemstation-txt": (lab.write_report_txt, "run.D", {"rel": 5e-6, "abs": 5e-6}),
    "chromatec-csv": (lab.write_chromatec_csv, "run.csv", {"abs": 5e-4}),
    "chromatec-xlsx": (lab.write_chromatec_xlsx, "run.xlsx", {"abs": 5e-4}),
    "chromatec-pdf": (lab.write_chromatec_pdf, "run.pdf", {"abs": 5e-4}),
    "shimadzu-txt": (lambda run, path: lab.write_shimadzu([run], path), "run.txt", {"abs": 5e-4}),
    "andi-cdf": (lab.write_andi, "run.cdf", {"rel": SINGLE}),
    "table": (lambda run, path: lab.write_plain_table([run], path), "run.csv", {"abs": 0}),
}
every_format = pytest.mark.parametrize("name", FORMATS)


def written(name, run, folder):
    write, file, _ = FORMATS[name]
    return write(run, folder / file)


def with_peaks(run, peaks):
    return replace(run, signals=(Signal("FID1 A", tuple(peaks)),))


@every_format
@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_batch_reads_back_to_the_formats_precision(tmp_path, name, language):
    samples = [("РВ-1", lab.PB_1), ("12", lab.VODKA), ("Whisky, 3 y", lab.WHISKY)]
    batch = lab.inject_all(datetime(2024, 3, 14, 12), samples, names=language, noise=lab.Noise(1))
    scale = 1000 if name == "shimadzu-txt" else 1
    for number, true in enumerate(batch):
        export = read_export(written(name, true, tmp_path / str(number)))
        (found,) = export.injections
        assert export.format == name
        assert (found.sample, found.injected_at) == (true.sample, true.injected_at)
        (signal,), (true_signal,) = found.signals, true.signals
        assert {peak.name: peak.area / scale for peak in signal.peaks} == pytest.approx(
            {peak.name: peak.area for peak in true_signal.peaks}, **FORMATS[name][2]
        )
        if name != "table":
            assert [peak.time_min for peak in signal.peaks] == pytest.approx(
                [peak.time_min for peak in true_signal.peaks], abs=5e-4
            )


@pytest.mark.parametrize("name", sorted(FORMATS.keys() - {"andi-cdf", "table"}))
def test_all_that_an_export_says_of_its_run(tmp_path, run, name):
    run = replace(run, signals=(*run.signals, Signal("FID2 B", (Peak("x", 1.0, 2.0),))))
    (found,) = read_export(written(name, run, tmp_path)).injections
    for field in ("instrument", "sequence", "operator", "comment", "method", "processed_at"):
        assert getattr(found, field) == getattr(run, field)
    assert [(s.name, len(s.peaks), s.not_found) for s in found.signals] == [
        (s.name, len(s.peaks), s.not_found) for s in run.signals
    ]


@pytest.mark.parametrize("name", ["chemstation-xls", "chemstation-xml", "andi-cdf"])
def test_integration_limits(tmp_path, run, name):
    (found,) = read_export(written(name, run, tmp_path)).injections
    for field in ("start_min", "end_min", "baseline_start", "baseline_end", "height"):
        assert [getattr(peak, field) for peak in found.signals[0].peaks] == pytest.approx(
            [getattr(peak, field) for peak in run.signals[0].peaks], abs=1e-6, rel=SINGLE
        )


@every_format
def test_name_and_file_time_do_not_matter(tmp_path, run, name):
    path = written(name, run, tmp_path)
    before = read_export(path)
    renamed = path.rename(path.with_name("101F0301"))
    os.utime(renamed, (0, 0))
    assert read_export(renamed) == before
    if name != "chemstation-csv":
        assert before.sha256 == hashlib.sha256(renamed.read_bytes()).hexdigest()


@every_format
@pytest.mark.parametrize("area", [-5.0, float("nan"), float("inf")])
def test_an_impossible_area_is_refused(tmp_path, run, name, area):
    path = written(name, with_peaks(run, [Peak("a", 1.0, 9.0), Peak("b", 2.0, -5.0)]), tmp_path)
    if area != -5:
        bad = with_peaks(run, [Peak("a", 1.0, 9.0), Peak("b", 2.0, area)])
        if name == "shimadzu-txt":
            path.write_bytes(path.read_bytes().replace(b"-5000", str(area).encode()))
        else:
            path = written(name, bad, tmp_path)
    with pytest.raises(ExportError):
        read_export(path)


@every_format
def test_too_many_peaks(tmp_path, run, name, monkeypatch):
    monkeypatch.setattr("gc_exports.assembly.MAX_PEAKS", 5)
    with pytest.raises(ExportError, match="over 5 peaks"):
        read_export(written(name, run, tmp_path))


@every_format
def test_a_large_file_is_refused_or_left_alone(tmp_path, run, name):
    path = written(name, run, tmp_path)
    os.truncate(path, 129 * 2**20)
    with pytest.raises((ExportError, NotAnExportError), match="larger than 128 MB"):
        read_export(path)


@pytest.mark.parametrize("damage", fuzz_readers.DAMAGES)
def test_damage_is_refused_or_read_rightly(tmp_path, damage):
    formats = set()
    for path in fuzz_readers.simulated_exports(tmp_path):
        formats.add(name := read_export(path).format)
        outcomes = list(fuzz_readers.outcomes(path, damage, rounds=25, seed=0))
        assert all(fuzz_readers.is_allowed(outcome, damage, name) for outcome in outcomes), name
    assert formats == EXACTNESS.keys()


@pytest.mark.parametrize("name", ["REPORT01.xls", "Report00.CSV", "report.txt", "Result.xml"])
@pytest.mark.parametrize("data", [b"", b"\xff\xfe", b"\xd0\xcf\x11\xe0" + bytes(600), b"hello"])
def test_a_vendors_name_is_reported_and_any_other_passed_over(tmp_path, name, data):
    for file, error in ((name, ExportError), ("other" + name, NotAnExportError)):
        (tmp_path / file).write_bytes(data)
        with pytest.raises(error) as raised:
            read_export(tmp_path / file)
        assert raised.value.path == tmp_path / file


def test_foreign_files(tmp_path, run, save):
    peaks = [["Результаты анализа"], ["Компонент", "Время, мин", "Площадь"], ["метанол", 7.4, 12.0]]
    pdf = tmp_path / "Report.pdf"
    pdf.write_bytes(pdf_bytes([[(30, 700, "Area Percent Report"), (30, 680, "Name")]]))
    lock = tmp_path / "~$REPORT01.xls"
    lock.write_bytes(lab.write_xls(run, tmp_path).read_bytes())
    for path in [
        pdf,
        lock,
        lab.write_csv_set(run, tmp_path).with_name("REPORT01.CSV"),
        save(peaks, name="own.xlsx"),
        save("sample,strength_pct\nVodka,40\n", name="samples.csv"),
        save("<Method><Name>x</Name></Method>", name="acq.xml"),
        save("[Header]\nVersion=1\n", name="setup.txt"),
    ]:
        with pytest.raises(NotAnExportError):
            read_export(path)


def test_a_file_that_is_gone(tmp_path):
    with pytest.raises(UnavailableError):
        read_export(tmp_path / "gone.csv")


def test_what_names_tell():
    assert all(map(may_be_export, ["REPORT01.xls", "a.CDF", "run", "run.2024", "a.gcd.txt"]))
    assert not any(map(may_be_export, ["FID1A.ch", "RUN.LOG", "a.REG", "a.png", "~$a.xlsx"]))
    folder = ["report02.csv", "Report00.CSV", "REPORT01.CSV", "REPORT01 (2).CSV", "FID1A.CH"]
    assert companions("Report00.CSV", folder) == ["REPORT01.CSV", "report02.csv"]
    assert companions("Report00 (2).CSV", folder) == ["REPORT01 (2).CSV"]
    assert companions("samples.csv", folder) == []
    assert trace_files(folder) == ["FID1A.CH"]


def test_traces(tmp_path, run):
    run, true = lab.with_trace(run, step_s=0.5)
    lab.write_ch(run, true, tmp_path / "FID1A.ch")
    for path, scale in [
        (lab.write_xls(run, tmp_path), 1),
        (lab.write_andi(run, tmp_path / "run.cdf", true), 1),
        (lab.write_shimadzu([run], tmp_path / "run.txt", [true]), 1000),
    ]:
        trace = read_trace(path, 0, "FID1 A")
        assert (trace.first_min, trace.step_min) == pytest.approx((0, true.step_min))
        assert [value / scale for value in trace.values] == pytest.approx(
            list(true.values), rel=SINGLE, abs=5e-4
        )
        assert read_trace(path, 0, "FID2 B") is None
    assert read_trace(lab.write_chromatec_csv(run, tmp_path / "run.csv"), 0, "FID1 A") is None
    (tmp_path / "FID1A.ch").write_bytes(b"\x03179")
    with pytest.raises(ExportError, match="cut short"):
        read_trace(tmp_path / "REPORT01.xls", 0, "FID1 A")
