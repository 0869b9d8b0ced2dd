"""From a simulated lab's exports to its dossier."""

import shutil
from datetime import date

import numpy as np
import openpyxl
import pytest

from ethanol_is.ledger import database
from ethanol_is.sample_exports.simulation import (
    PB_2,
    RRF,
    VODKA,
    WHISKY,
    Noise,
    certificate_toml,
    inject,
)
from gc_exports.errors import InputError
from tests.lab import CONTROLS, Lab, day
from tests.viewers import opened, recalculate

CONTROL_DAYS = range(5, 13)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """An unsteady syringe, and a detector that has lost 6 % since the calibration."""
    lab, noise = Lab(tmp_path_factory.mktemp("archive")), Noise(7, area_pct=0.8, volume_pct=3)
    lab.configure(
        certificate=certificate_toml().replace("calibrant", "uncertainty_pct = 3\ncalibrant")
    )
    lab.calibrate(noise=Noise(1, area_pct=0.3, volume_pct=0.3), operator="A")
    for number in CONTROL_DAYS:
        samples = [*CONTROLS, *[("Vodka", VODKA)] * 2]
        options = {"noise": noise, "volume": 0.94, "operator": "AB"[number % 2]}
        lab.inject(f"day{number}", day(number), samples, comment="strength=40", **options)
    lab.calibrate(day(20), "other", instrument="GC-2", noise=noise)
    lab.reprocess()
    return lab


def test_the_conclusion_and_the_figures(archive, validate):
    found = validate("--config", archive.config)
    (comparison,) = found["comparisons"]
    assert comparison["precision"]["better"] == comparison["trueness"]["better"] == "ethanol-is"
    assert comparison["precision"]["pct"]["ethanol-is"] == pytest.approx(0.8, rel=0.2)
    assert comparison["trueness"]["pct"]["external"] == pytest.approx(6 * 8 / 9, abs=1.5)
    assert found["conclusion"][0].startswith("More precise: ethanol as internal standard.")
    assert found["conclusion"][1].startswith("More true: ethanol as internal standard.")

    level = found["by_name"]["methanol", "PB-2"]
    rows = archive.rows(sample="PB-2", compound="methanol", instrument="GC-1")
    assert (level["p"], level["n"], level["u_ref_pct"]) == (9, 18, 1.5)
    assert level["mean"] == pytest.approx(np.mean([float(r["ethanol_is_mg_l_aa"]) for r in rows]))
    assert level["other_methods"]["external"]["in_fit"] == 2
    samples = {each["compound"]: each for each in comparison["samples"]}
    assert samples["methanol"]["samples"] == 8
    assert samples["methanol"]["difference_pct"] == pytest.approx(-6, abs=2)


def test_the_calibrant_is_not_taken_for_evidence(archive, validate):
    found = validate("--config", archive.config)
    level = found["by_name"]["methanol", "PB-1"]
    assert (level["independent"], level["bias_significant"]) == (False, None)
    assert "Not independent of the calibration: PB-1." in found["said"]
    assert "one calibration" in found["said"]


def test_instruments_are_pooled_only_on_request(archive, validate):
    apart = validate("--config", archive.config)
    assert apart["instruments"] == ["GC-1"]
    assert [each["instruments"] for each in apart["other_studies"]] == [["GC-2"]]
    assert validate("--config", archive.config, "--instrument", "gc-2")["instruments"] == ["GC-2"]
    pooled = validate("--config", archive.config, "--series", "instrument")
    assert (pooled["by_name"]["methanol", "PB-2"]["p"], pooled["other_studies"]) == (2, [])


@pytest.mark.parametrize(
    ("options", "series", "results"),
    [
        (("--series", "operator"), 2, 18),
        (("--series", "day"), 9, 18),
        (("--from", "2024-03-06", "--to", "2024-03-08"), 3, 6),
    ],
)
def test_series_and_periods(archive, validate, options, series, results):
    level = validate("--config", archive.config, *options)["by_name"]["methanol", "PB-2"]
    assert (level["p"], level["n"]) == (series, results)


def test_nothing_to_study(archive, validate):
    with pytest.raises(InputError, match="no results of certified solutions"):
        validate("--config", archive.config, "--from", "2025-01-01")
    with pytest.raises(InputError, match="There are: GC-1, GC-2"):
        validate("--config", archive.config, "--instrument", "GC-3")


def test_the_profile_comes_into_force_and_is_then_left_alone(archive, validate, tmp_path):
    lab = Lab(tmp_path / "copy")
    shutil.copytree(archive.data, lab.data, dirs_exist_ok=True)
    lab.reprocess()
    measured = validate("--config", lab.config)["by_name"]["methanol", "PB-2"]["U_pct"]
    lab.configure('include = ["reports/validation/precision.toml"]')
    lab.reprocess()
    row = lab.rows(sample="Vodka", compound="methanol")[0]
    stated = float(row["uncertainty_mg_l_aa"]) / float(row["ethanol_is_mg_l_aa"]) * 100
    assert measured <= stated < measured + 0.1

    profile = lab.out / "validation" / "precision.toml"
    before = profile.read_bytes()
    validate("--config", lab.config, "--to", "2024-03-08")
    assert profile.read_bytes() == before != profile.with_name("precision.new.toml").read_bytes()


def test_a_new_lot_is_no_scatter(lab, validate):
    second = certificate_toml(date(2024, 3, 8), lot="2").replace("0.0053 %", "0.0058 %")
    lab.configure(certificate=certificate_toml() + second)
    lab.calibrate()
    lab.inject("old", day(6), CONTROLS)
    lab.inject("new", day(9), [("PB-2", PB_2 | {"methanol": PB_2["methanol"] * 58 / 53})] * 2)
    lab.reprocess()
    found = validate("--config", lab.config)
    level = found["by_name"]["methanol", "PB-2"]
    assert (level["p"], level["mean"]) == (3, pytest.approx(0.0058 * 7920 / 0.4, rel=1e-5))
    assert level["s_I_pct"] < 0.001
    assert "differ by lot for PB-2 (methanol)" in found["said"]


def test_failed_and_missing_results_are_told_of(lab, validate):
    lab.configure(certificate=certificate_toml(example=True))
    lab.calibrate()
    faulty = {name: value for name, value in PB_2.items() if name != "1-butanol"}
    lab.inject("bad", day(6), [("PB-2", faulty | {"methanol": 1.3 * PB_2["methanol"]})] * 2)
    lab.reprocess()
    found = validate("--config", lab.config)
    assert found["by_name"]["methanol", "PB-2"]["bias_pct"] == pytest.approx(15, abs=0.01)
    assert "left out: 2, in PB-2 (1-butanol)" in found["said"]
    page = (lab.out / "validation" / "dossier.html").read_text(encoding="utf-8")
    assert "control-failed" in page
    assert "EXAMPLE CERTIFICATE" in page
    assert "EXAMPLE" in (lab.out / "validation" / "precision.toml").read_text(encoding="utf-8")


def test_dilution_and_ethanols_response(lab, validate):
    lab.calibrate()
    lossy = WHISKY | {"methanol": 0.8 * WHISKY["methanol"]}
    runs = [
        inject("Whisky", day(6, 9), WHISKY, 60),
        inject("Whisky x2", day(6, 10), WHISKY, 60, dilution=2),
        inject("Whisky x4", day(6, 11), lossy, 60, dilution=4),
        inject("Rum x2", day(6, 12), VODKA, 40, dilution=2),
    ]
    lab.write("diluted", runs)
    sheet = "Whisky,60,\nWhisky x2,60,2\nWhisky x4,60,4\nRum x2,40,2\n"
    lab.sheet("diluted", f"sample,strength_pct,dilution\n{sheet}")
    lab.reprocess()
    found = validate("--config", lab.config)
    methanol = [each for each in found["dilutions"] if each["compound"] == "methanol"]
    assert [(e["sample"], round(e["bias_pct"], 2), e["verdict"]) for e in methanol] == [
        ("Whisky x2", 0, "pass"),
        ("Whisky x4", -20, "fail"),
    ]
    assert [each["r_squared"] for each in found["ethanol_response"]] == [pytest.approx(1)]


def test_fid_against_ms(lab, validate):
    lab.calibrate(noise=Noise(1, area_pct=0.1))
    ions = {"signal": "MS", "rrf": {name: rrf / 100 for name, rrf in RRF.items()}}
    lab.calibrate(day(5), "ms", noise=Noise(2, area_pct=0.1), **ions)
    high = {name: 1.04 * value for name, value in PB_2.items()}
    lab.inject("fid-day", day(6), CONTROLS + [("Vodka", VODKA)] * 2, noise=Noise(3, area_pct=0.1))
    runs = [("PB-2", high)] * 2 + [("Vodka", VODKA | {"methanol": 1.04 * VODKA["methanol"]})] * 2
    lab.inject("ms-day", day(6, 22), runs, **ions)
    lab.reprocess()
    found = validate("--config", lab.config, "--series", "instrument")
    (comparison,) = found["detector_comparisons"]
    assert (comparison["fid"], comparison["ms"]) == ("GC-1, FID1 A", "GC-1, MS")
    standards = {(each["compound"], each["level"]): each for each in comparison["standards"]}
    samples = {each["compound"]: each for each in comparison["samples"]}
    assert standards["methanol", "PB-2"]["difference_pct"] == pytest.approx(2, abs=0.3)
    assert ("methanol", "PB-1") not in standards
    assert samples["methanol"]["difference_pct"] == pytest.approx(4, abs=0.3)
    assert "FID against MS" in (lab.out / "validation/dossier.html").read_text(encoding="utf-8")


def test_the_journal_gets_its_link_unless_another_program_writes(lab, validate):
    lab.calibrate()
    lab.reprocess()
    journal = lab.out / "index.html"
    with database.writing(lab.settings.ledger_file):
        assert lab.command("validate").returncode == 0
    assert b"dossier.html" not in journal.read_bytes()
    validate("--config", lab.config, "--language", "ru")
    assert b"dossier.html" in journal.read_bytes()
    assert b'<html lang="en">' in journal.read_bytes()


def test_the_page_in_a_browser(archive, validate, browser):
    validate("--config", archive.config)
    with opened(browser, archive.out / "validation" / "dossier.html") as page:
        assert page.locator(".conclusion").first.inner_text().startswith("More precise: ethanol")
        assert page.locator("svg").count() > 10
        assert not page.get_by_text("-0.00", exact=True).count()
        page.set_viewport_size({"width": 703, "height": 1000})  # A4 within its margins
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 703


def test_a_spreadsheet_works_out_the_workbooks_formulas_to_the_same(archive, validate, tmp_path):
    validate("--config", archive.config, "--remove-outliers")
    path = archive.out / "validation" / "dossier.xlsx"
    (fresh,) = recalculate([path], tmp_path / "fresh")
    stored, checked = openpyxl.load_workbook(path, data_only=True), 0
    for sheet in openpyxl.load_workbook(path):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            ours, theirs = (book[sheet.title][cell.coordinate].value for book in (stored, fresh))
            expected = theirs if isinstance(theirs, str) else pytest.approx(theirs, abs=1e-9)
            assert ours == expected, (sheet.title, cell.coordinate)
            checked += 1
    assert checked > 500


def test_demo_ends_with_a_dossier(lab):
    done = lab.command("demo", "--out", "demo")
    assert done.stdout.splitlines()[-1].endswith("dossier.html")
    page = (lab.folder / "demo" / "validation" / "dossier.html").read_text(encoding="utf-8")
    assert "More precise: ethanol as internal standard" in page
    assert "validation/dossier.html" in (lab.folder / "demo/index.html").read_text(encoding="utf-8")
