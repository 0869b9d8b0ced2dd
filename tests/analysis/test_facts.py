"""Sample sheets, comments and products."""

import shutil
from dataclasses import replace

import openpyxl
import pytest

from ethanol_is.sample_exports.simulation import VODKA, inject
from tests.lab import CONTROLS, day

METHANOL_MG_L = 0.4 * VODKA["methanol"]


@pytest.fixture
def vodka(lab):
    lab.calibrate()
    lab.inject("day", day(5), CONTROLS + [("Vodka", VODKA)] * 2)
    return lab


def strength_used(lab, sample="Vodka", **wanted):
    lab.reprocess()
    row = lab.row(sample, **wanted)
    per_alcohol = row.number("external_mg_l_aa")
    return per_alcohol and round(row.number("external_mg_l") / per_alcohol * 100, 6)


def test_strength_comes_from_the_sheet_then_the_comment_then_the_product(lab):
    lab.configure("[[product]]\nname = 'Vodka'\nsamples = 'V*'\nstrength_pct = 38")
    lab.calibrate()
    comments = {"V1": "strength=39", "V2": "Крепость: 39,5 % об.", "V3": "lot 12", "Gin": None}
    runs = [inject(n, day(5, 9 + i), VODKA, comment=c) for i, (n, c) in enumerate(comments.items())]
    lab.write("day", runs)
    lab.sheet("day", "sample,strength_pct\nV1,41")
    assert [strength_used(lab, name) for name in comments] == [41, 39.5, 38, None]
    assert "no-strength" in lab.row("Gin").flags
    assert lab.row("Gin").number() == pytest.approx(VODKA["methanol"], rel=1e-6)


@pytest.mark.parametrize(
    "comments",
    [
        ["strength 38-42"] * 2,
        ["strength=40", "strength=45"],
        ["strength 0.4"] * 2,
        ["strength 80 proof"] * 2,
    ],
)
def test_a_comment_that_gives_no_single_strength_is_not_guessed_at(lab, comments):
    lab.calibrate()
    lab.write(
        "day", [inject("Vodka", day(5, 9 + i), VODKA, comment=c) for i, c in enumerate(comments)]
    )
    assert strength_used(lab) is None


@pytest.mark.parametrize(
    "content",
    [
        "Журнал проб\n\nПроба;Крепость, % об.;Примечание\n vodka ;40,5 ;ok\n".encode("cp1251"),
        "SAMPLE\tStrength\r\nVodka\t40.5 %\r\n".encode("utf-16"),
        '\ufeffsample,strength_pct\nVodka,"40,5"\n'.encode(),
    ],
)
def test_sheets_as_people_save_them(vodka, content):
    (vodka.data / "day" / "Samples.CSV").write_bytes(content)
    assert strength_used(vodka) == 40.5


def test_a_workbook_sheet_finds_names_that_excel_made_numbers(lab):
    lab.calibrate()
    lab.inject("day", day(5), [(name, VODKA) for name in ("007", "12", "1.10", "1.1")])
    book = openpyxl.Workbook()
    for row in (("sample", "strength_pct"), (7, 41), (12, "42,0"), (1.1, 43)):
        book.active.append(row)
    book.save(lab.data / "day" / "samples.xlsx")
    assert [strength_used(lab, name) for name in ("007", "12", "1.10", "1.1")] == [41, 42, None, 43]


@pytest.mark.parametrize("rows", ["Vodka,forty", "Vodka,0.4", "Vodka,400", "Vodka,40\nVodka,45"])
def test_a_bad_strength_empties_only_what_needs_it(vodka, rows):
    vodka.configure("[[product]]\nname = 'Vodka'\nstrength_pct = 38")
    vodka.sheet("day", f"sample,strength_pct\n{rows}")
    assert strength_used(vodka) is None
    row = vodka.row("Vodka")
    assert "sheet-problem" in row.flags
    assert row.number("external_mg_l") == pytest.approx(METHANOL_MG_L, rel=1e-6)


def test_a_bad_dilution_empties_the_external_standard(vodka):
    vodka.sheet("day", "sample,strength_pct,dilution\nVodka,40,1:10")
    vodka.reprocess()
    assert vodka.row("Vodka").number("external_mg_l") is None
    assert vodka.row("Vodka").number() == pytest.approx(VODKA["methanol"], rel=1e-6)


def test_a_misspelt_column_is_pointed_out(vodka):
    vodka.sheet("day", "sample,strength_pct,dilutoin\nVodka,40,10")
    vodka.reprocess()
    assert "Did you mean “dilution”" in vodka.report("Vodka").read_text(encoding="utf-8")


def test_the_vendors_factors_are_shown_and_never_applied(lab):
    lab.calibrate()
    lab.write("day", [replace(inject("Vodka", day(5), VODKA), multiplier=2.5, dilution=3.0)])
    lab.reprocess()
    assert lab.row("Vodka").number("external_mg_l") == pytest.approx(METHANOL_MG_L, rel=1e-6)
    assert "Multiplier of 2.5 is not applied" in lab.report("Vodka").read_text(encoding="utf-8")


def test_a_sheet_covers_its_own_folder_alone(vodka):
    vodka.sheet("", "sample,strength_pct\nVodka,40")
    vodka.sheet("calibration", "sample,strength_pct\nVodka,40")
    assert strength_used(vodka) is None


def test_a_central_row_needs_a_date_or_a_batch_and_redoes_only_its_batch(vodka):
    vodka.configure("sample_sheet = 'all.csv'")
    vodka.inject("next", day(6), [("Vodka", VODKA)])
    central = vodka.folder / "all.csv"
    central.write_text("sample,strength_pct,date,batch\nVodka,39,,")
    assert strength_used(vodka, batch="2024-03-05_GC-1") is None
    assert "sheet-problem" in vodka.row("Vodka", batch="2024-03-05_GC-1").flags

    central.write_text("sample,strength_pct,date,batch\nVodka,41,05.03.2024,")
    assert strength_used(vodka, batch="2024-03-05_GC-1") == 41
    central.write_text("sample,strength_pct,date,batch\nVodka,42,,next\nVodka,41,05.03.2024,")
    assert vodka.reprocess().batches_redone == 1
    assert strength_used(vodka, batch="2024-03-06_GC-1") == 42


def test_a_sheet_follows_edits_moves_and_deletion(vodka):
    vodka.sheet("day", "sample,strength_pct\nVodka,41")
    assert strength_used(vodka) == 41
    (vodka.data / "day").rename(vodka.data / "moved")
    vodka.sheet("moved", "sample,strength_pct\nVodka,42")
    assert strength_used(vodka) == 42
    (vodka.data / "moved" / "samples.csv").unlink()
    assert strength_used(vodka) is None
    vodka.sheet("moved", "sample,strength_pct\nVodka,43")
    assert strength_used(vodka) == 43
    shutil.rmtree(vodka.data / "moved")
    assert strength_used(vodka) == 43


def test_a_sheet_that_breaks_keeps_its_last_good_rows_and_says_so(vodka):
    vodka.sheet("day", "sample,strength_pct\nVodka,41")
    vodka.reprocess()
    vodka.sheet("day", "nothing like a table")
    (problem,) = vodka.reprocess().overview.problems
    assert str(problem.path).endswith("samples.csv")
    assert strength_used(vodka) == 41
    assert "sheet-problem" in vodka.row("Vodka").flags


@pytest.mark.parametrize(
    ("cells", "methanol"),
    [
        ("101F0201.D,bubble", 32),
        ("101f0201,bubble", 32),
        ("2,bubble", 32),
        ("9:25,bubble", 32),
        ("2024-03-05 09:25,bubble", 32),
        ("2,", 41),
        ("101F0901.D,bubble", 41),
    ],
)
def test_a_run_is_excluded_by_its_name_number_or_time_with_a_reason(lab, cells, methanol):
    lab.calibrate()
    lab.inject("day", day(5), [("Vodka", VODKA), ("Vodka", VODKA | {"methanol": 50})])
    lab.sheet("day", f"sample,exclude,reason\nVodka,{cells}")
    lab.reprocess()
    row = lab.row("Vodka")
    assert row.number() == pytest.approx(methanol, rel=1e-6)
    assert ("run-excluded" if methanol == 32 else "sheet-problem") in row.flags
