import io
import re
import struct
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import openpyxl
import pytest
import xlrd
import xlwt

from gc_exports import biff, read_export
from gc_exports.errors import ExportError, NotAnExportError
from gc_exports.records import ReadOptions
from sample_exports import simulation as lab


def only(path, **options):
    (injection,) = read_export(path, ReadOptions(**options)).injections
    return injection


def areas(injection):
    return {peak.name: peak.area for peak in injection.signals[0].peaks}


def edited(path, pattern, replacement, encoding="utf-16"):
    text, count = re.subn(pattern, replacement, path.read_bytes().decode("utf-16"))
    assert count
    path.write_bytes(text.encode(encoding))
    return path


def as_xls(sheets):
    book, data = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(line, column, cell)
    book.save(data)
    return data.getvalue()


def sheets_of(data):
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    return {sheet.name: [sheet.row_values(n) for n in range(sheet.nrows)] for sheet in book}


@pytest.fixture
def sheets(run, tmp_path):
    return sheets_of(lab.write_xls(run, tmp_path).read_bytes())


@pytest.fixture
def read_sheets(sheets, tmp_path):
    def read(**options):
        (tmp_path / "copy.xls").write_bytes(as_xls(sheets))
        return only(tmp_path / "copy.xls", **options)

    return read


def set_key(rows, key, value):
    next(row for row in rows if row[0] == key)[1] = value


def check_against_xlrd(data):
    ours = biff.Workbook(biff.workbook_stream(data))
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    assert list(ours.starts) == book.sheet_names()
    for sheet in book:
        assert ours.sheet(sheet.name) == {
            column * biff.COLUMN + line: cell.value
            for line, row in enumerate(sheet)
            for column, cell in enumerate(row)
            if cell.ctype in (xlrd.XL_CELL_TEXT, xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)
        }


def test_real_workbooks_have_the_cells_that_xlrd_finds(real_exports):
    paths = list(real_exports.rglob("*.xls"))
    assert paths
    for path in paths:
        check_against_xlrd(path.read_bytes())


def test_every_kind_of_number_and_a_long_table_of_strings():
    numbers = [0, -1, 2**29, -(2**29), 0.01, -12.34, 0.5, -1.5e300, 1 / 3, 2**40]
    words = [[f"пик {n}" * 9, f"peak é {n}" * 9] for n in range(400)]
    check_against_xlrd(as_xls({"Числа": [numbers, *([n] for n in numbers)], "Words": words}))


def test_width_is_the_one_at_half_height(run, tmp_path):
    assert only(lab.write_xls(run, tmp_path)).signals[0].peaks[0].width_min == 0.025
    assert only(lab.write_report_txt(run, tmp_path)).signals[0].peaks[0].width_min is None


@pytest.mark.parametrize(
    ("sheet", "column", "value"),
    [
        ("Peak", "Area", 0.6),
        ("Peak", "Area", 0),
        ("Peak", "Area", "x"),
        ("Peak", "Compound", 2),
        ("Peak", "Signal", 2),
        ("Signal", "AreaSum", 293000),
        ("IntResults1", "Area", 0.6),
    ],
)
def test_a_changed_cell_is_noticed(sheets, read_sheets, sheet, column, value):
    sheets[sheet][1][sheets[sheet][0].index(column)] = value
    with pytest.raises(ExportError, match="damaged"):
        read_sheets()


def test_a_lost_row_is_noticed(sheets, read_sheets):
    del sheets["Peak"][-1][2:]
    with pytest.raises(ExportError):
        read_sheets()


def test_a_formula_is_no_measurement(sheets, read_sheets):
    sheets["Peak"][1][sheets["Peak"][0].index("Area")] = xlwt.Formula("1+1")
    with pytest.raises(ExportError):
        read_sheets()


def test_the_peak_sums_stand_in_for_a_missing_peak_sheet(run, sheets, read_sheets):
    del sheets["Peak"]
    assert areas(read_sheets()) == pytest.approx(areas(run))
    for name in ("Signal", "Compound", "IntResults1", "QuantParm"):
        del sheets[name]
    found = read_sheets()
    assert areas(found) | {None: 3.0} == pytest.approx(areas(run))
    assert found.signals[0].not_found == run.signals[0].not_found


def test_utc_then_a_setting_tell_day_from_month(sheets, read_sheets):
    set_key(sheets["Sheet1"], "InjDateTime", "03/04/2024 23:30:00 ")
    set_key(sheets["Sheet1"], "AcqInjTime", datetime(2024, 3, 5, 6, 30, tzinfo=UTC).timestamp())
    assert read_sheets(date_order="day-first").injected_at == datetime(2024, 3, 4, 23, 30)
    set_key(sheets["Sheet1"], "AcqInjTime", 0)
    assert read_sheets(date_order="day-first").injected_at == datetime(2024, 4, 3, 23, 30)
    assert read_sheets().injected_at is None
    assert "date_order" in str(read_sheets().date_problem)


def test_saved_again_by_a_russian_excel_as_xlsx(tmp_path, sheets):

    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("Sheet1", "Лист1"))
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "copy.xlsx")
    copy, original = only(tmp_path / "copy.xlsx"), only(tmp_path / "REPORT01.xls")
    assert replace(copy, signals=()) == replace(original, signals=())
    assert areas(copy) == pytest.approx(areas(original), rel=1e-15)


def test_a_labs_workbook_that_quotes_a_report_is_foreign(read_sheets, sheets):
    header = sheets["Sheet1"]
    sheets.clear()
    sheets["Calculation"] = header
    with pytest.raises(NotAnExportError):
        read_sheets()


def test_zeros_among_the_strings_do_not_shift_the_names(run, tmp_path):
    path = lab.write_xls(run, tmp_path)
    name = struct.pack("<HB", 12, 0) + b"acetaldehyde"
    path.write_bytes(path.read_bytes().replace(name, bytes(len(name))))
    with pytest.raises(ExportError):
        read_export(path)


def test_peaks_left_out_of_the_report_come_from_the_integrator(run, tmp_path):
    unnamed = r"(?s)<Peak>((?!<Peak>).)*?<Name />\s*</Peak>"
    found = only(edited(lab.write_result_xml(run, tmp_path), unnamed, "", "utf-8"))
    assert areas(found) == pytest.approx(areas(run), abs=1e-6, rel=1e-7)


@pytest.mark.parametrize(
    ("pattern", "replacement", "reason"),
    [
        ("<Acquisition>", "<a>" * 60, "levels"),
        ("<ChemStationResult>", '<!DOCTYPE a [<!ENTITY b "c">]><ChemStationResult>', "damaged"),
    ],
)
def test_xml_that_no_instrument_writes(run, tmp_path, pattern, replacement, reason):
    with pytest.raises(ExportError, match=reason):
        read_export(edited(lab.write_result_xml(run, tmp_path), pattern, replacement))


def test_a_csv_set_needs_all_its_tables_and_rows(run, tmp_path):
    header = lab.write_csv_set(run, tmp_path)
    table, before = tmp_path / "REPORT01.CSV", read_export(header)
    edited(table, "methanol", "MeOH")
    assert read_export(header).sha256 != before.sha256
    edited(table, r'.*"\?"\r\n', "")
    with pytest.raises(ExportError, match="damaged"):
        read_export(header)
    table.unlink()
    with pytest.raises(ExportError, match=r"REPORT01\.CSV"):
        read_export(header)


def test_no_cut_of_a_csv_table_changes_a_peak(run, tmp_path):
    signal = replace(run.signals[0], peaks=run.signals[0].peaks[:2], not_found=())
    header = lab.write_csv_set(replace(run, signals=(signal,)), tmp_path)
    table, whole = tmp_path / "REPORT01.CSV", only(header)
    data = table.read_bytes()
    for end in range(3, len(data)):
        table.write_bytes(data[:end])
        with suppress(ExportError):
            assert only(header) == whole


def test_a_renamed_header_does_not_take_another_runs_tables(run, tmp_path):
    copy = tmp_path / "other run.csv"
    copy.write_bytes(lab.write_csv_set(run, tmp_path).read_bytes())
    with pytest.raises(ExportError, match="missing"):
        read_export(copy)


def test_text_report_totals(run, tmp_path):
    with pytest.raises(ExportError, match="own total"):
        read_export(edited(lab.write_report_txt(run, tmp_path), "2.93244e5", "2.83244e5"))


def test_a_row_out_of_line_does_not_lose_a_letter(run, tmp_path):
    with pytest.raises(ExportError):
        read_export(edited(lab.write_report_txt(run, tmp_path), " methanol", "methanol"))


def test_long_paths_and_comments_are_joined(run, tmp_path):
    folder = r"C:\Users\Public\Documents\ChemStation\1\Data\Spirits of the year\Sequence 2024 03"
    run = replace(run, sequence=rf"{folder}\Day.S", comment="word " * 20 + "strength=40.0")
    found = only(lab.write_report_txt(run, tmp_path))
    assert (found.sequence, found.comment) == (run.sequence, run.comment)


def test_an_ambiguous_date_in_a_text_report(run, tmp_path):
    path = edited(lab.write_report_txt(run, tmp_path), "14-Mar-24", "3/4/2024")
    assert only(path).injected_at is None
    assert only(path, date_order="month-first").injected_at == datetime(2024, 3, 4, 9, 5, 7)


def test_several_text_reports_in_one_file_in_a_code_page(run, tmp_path, save):
    text = lab.write_report_txt(run, tmp_path).read_text("utf-16")
    path = save(text + text.replace("№ 1", "№ 2"), encoding="cp1251")
    assert [found.sample for found in read_export(path).injections] == ["Водка № 1", "Водка № 2"]
    with pytest.raises(ExportError):
        read_export(save(text + text[:1500]))


def test_an_external_standard_report_over_two_pages_with_a_signal_column(save):
    found = only(
        save(r"""Data File C:\HPCHEM\1\DATA\A.D
Sample Name: Vodka
=====================================================================
Injection Date  : 20/10/2019 21:28:54            Seq. Line :   1
=====================================================================
                      External Standard Report
=====================================================================
Signal 1: FID1 A,
Signal 2: MSD1 47, EIC=46.7:47.7

RetTime Sig Type     Area     Amt/Area    Amount   Grp   Name
 [min]             [pA*s]                [mg/l]
-------|---|------|----------|----------|----------|--|------------------
  5.708  1  BB S     1,25000    2,00000    2,50000     acetaldehyde

GC-1 20/10/2019 22:00:00 SYSTEM                           Page 1 of 2
Data File C:\HPCHEM\1\DATA\A.D
Sample Name: Vodka

RetTime Sig Type     Area     Amt/Area    Amount   Grp   Name
 [min]             [pA*s]                [mg/l]
-------|---|------|----------|----------|----------|--|------------------
  6.629  1              -          -          -        methyl acetate
  8.030  2  VB     2,93244e5    1,00000  2,93244e5     ethanol
Totals :                                 2,93246e5
                          *** End of Report ***
""")
    )
    assert [(s.name, [(p.name, p.area) for p in s.peaks], s.not_found) for s in found.signals] == [
        ("FID1 A", [("acetaldehyde", 1.25)], ("methyl acetate",)),
        ("MS m/z 47", [("ethanol", 293244)], ()),
    ]
    assert found.processed_at == datetime(2019, 10, 20, 22)
