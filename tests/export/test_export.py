"""`export`, on simulated runs."""

import csv
import errno
import os
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from ethanol_is.analysis.result_row import ResultRow
from ethanol_is.reports import flat_table
from ethanol_is.sample_exports.simulation import PB_2, VODKA
from tests.commands import contents, run
from tests.lab import Lab, day
from tests.viewers import recalculate

AWKWARD = ["=1+41", "<b>Gin & co", "007", "1.5", 'a;"b",c', "'quoted", "@home", "Водка"]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("export"))
    lab.calibrate()
    lab.inject("fifth", day(5), [(name, VODKA) for name in AWKWARD])
    lab.inject("sixth", day(6, 23), [("РВ 2", PB_2), ("Vodka 1", VODKA), ("Vodka 2", VODKA)])
    lab.inject("seventh", day(7, 0), [("Vodka 1", VODKA)], instrument="GC-2")
    lab.reprocess()
    return lab


def exported(lab, *options, encoding="utf-8", delimiter=","):
    ran = run(lab, "export", "table.csv", *options)
    assert ran.status == 0, ran.err
    with (lab.folder / "table.csv").open(encoding=encoding, newline="") as file:
        rows = list(csv.DictReader(file, delimiter=delimiter))
    assert f"Rows saved: {len(rows)}," in ran.out
    return rows


def test_the_csv_has_the_lines_of_all_results_csv_in_order_of_injection(lab):
    times = [row["injected_at"] for row in exported(lab)]
    assert times == sorted(times)
    lines = (lab.folder / "table.csv").read_bytes().splitlines(keepends=True)
    own = [path.read_bytes().splitlines(keepends=True) for path in lab.out.rglob("results.csv")]
    assert lines[0] == own[0][0]
    assert sorted(lines[1:]) == sorted(line for each in own for line in each[1:])


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ("--from 2024-03-07", {"07 Vodka 1"}),
        ("--from 06.03.2024 --to 2024-03-06", {"06 РВ 2", "06 Vodka 1", "06 Vodka 2"}),
        ("--to 2024-03-04", {"04 PB-1", "04 PB-2", "04 PB-3"}),
        ("--instrument gc2", {"07 Vodka 1"}),
        ("--instrument GC-1 --sample vodka*", {"06 Vodka 1", "06 Vodka 2"}),
        ("--sample PB-2 --sample 007", {"04 PB-2", "06 РВ 2", "05 007"}),
        ("--role Calibrant --role control --from 2024-03-05", {"06 РВ 2"}),
        ("--role calibrant", {"04 PB-1"}),
        ("--role blank", set()),
    ],
)
def test_filters(lab, options, wanted):
    rows = exported(lab, *options.split())
    assert {f"{row['injected_at'][8:10]} {row['sample']}" for row in rows} == wanted
    assert len(rows) == 9 * len(wanted)


def test_a_name_that_matches_nothing_gives_no_rows_and_a_hint(lab):
    assert exported(lab, "--sample", "Wodka 1") == []
    assert "Did you mean: “Vodka 1”" in run(lab, "export", "t.csv", "--sample", "Wodka 1").err


def test_for_russian_excel(lab):
    rows = exported(lab, "--russian-excel", encoding="utf-8-sig", delimiter=";")
    assert (lab.folder / "table.csv").read_bytes().startswith(b"\xef\xbb\xbfbatch;injected_at;")
    methanol = {row["sample"]: row for row in rows if row["compound"] == "methanol"}
    assert {"'=1+41", "''quoted", "'@home", "1.5", 'a;"b",c', "Водка"} < set(methanol)
    row = methanol["'=1+41"]
    assert row["injected_at"] == "05.03.2024 09:00:00"
    assert "." not in row["external_mg_l"]
    assert float(row["external_mg_l"].replace(",", ".")) == approx(12.8)


def test_the_workbook_has_numbers_dates_and_text(lab, tmp_path):
    path = tmp_path / "Table.XLSX"
    assert run(lab, "export", path).status == 0
    sheet = openpyxl.load_workbook(path).active
    assert sheet.freeze_panes == "A2"
    assert sheet.auto_filter.ref == f"A1:S{len(lab.rows()) + 1}"
    assert sheet.column_dimensions["B"].width > len("2024-03-05 09:00:00")
    assert {cell.data_type for cell in sheet["E"]} == {"s"}
    assert openpyxl.load_workbook(path, read_only=True).active.max_row == sheet.max_row

    (through_libreoffice,) = recalculate([path.rename(tmp_path / "t.xlsx")], tmp_path / "office")
    for each in (sheet, through_libreoffice.active):
        header, *rows = each.values
        assert header == ResultRow._fields
        rows = [row for row in map(ResultRow._make, rows) if row.compound == "methanol"][3:11]
        assert [row.sample for row in rows] == AWKWARD
        assert rows[1].injected_at == datetime(2024, 3, 5, 9, 25)
        assert (rows[1].ethanol_is_mg_l_aa, rows[1].external_mg_l_aa) == (approx(32), None)


def test_the_workbook_and_the_csv_hold_the_same_unrounded_numbers(lab):
    run(lab, "export", "same.xlsx")
    _, *rows = openpyxl.load_workbook(lab.folder / "same.xlsx").active.values
    plain = [
        [float(cell) if cell else None for cell in [*row.values()][7:16]] for row in exported(lab)
    ]
    assert [list(row[7:16]) for row in rows] == plain


def test_a_workbook_without_rows_or_with_control_characters_opens(tmp_path):
    row = ResultRow("b", "2024-03-05T09:00:00", "", "", "a\x01b", *[""] * 14)
    for rows in ([], [row]):
        assert flat_table.save_xlsx(rows, tmp_path / "t.xlsx") == len(rows)
        names = [cell.value for cell in openpyxl.load_workbook(tmp_path / "t.xlsx").active["E"]]
        assert names == ["sample", *["a_x0001_b"] * len(rows)]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("table.txt", ".csv or .xlsx"),
        ("t.csv --from 01/02/2024", "year-month-day"),
        ("t.csv --to yesterday", "is not a date"),
        ("t.csv --from 2024-03-06 --to 2024-03-05", "Swap them"),
        ("t.csv --role standard", "Choose from: calibrant"),
        ("DATA/t.csv", "data folder"),
        ("reports/results.csv", "belongs to a report"),
    ],
)
def test_bad_arguments_save_nothing(lab, arguments, advice):
    before = contents(lab.folder)
    ran = run(lab, "export", *arguments.split())
    assert (ran.status, contents(lab.folder)) == (2, before)
    assert advice in ran.err


def test_a_failed_save_keeps_the_earlier_table(lab, monkeypatch, tmp_path):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    kept = tmp_path / "kept.xlsx"
    kept.write_bytes(b"earlier")
    monkeypatch.setattr(os, "replace", locked)
    assert "not open in Excel" in run(lab, "export", kept).err
    monkeypatch.undo()
    monkeypatch.setattr(flat_table, "MOST_EXCEL_ROWS", 10)
    assert "Excel cannot hold so many rows" in run(lab, "export", kept).err
    assert contents(tmp_path) == {kept: b"earlier"}
