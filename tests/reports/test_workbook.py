import io
import shutil
import zipfile

import openpyxl
import pytest

from ethanol_is.reports.document import Cell, Sheet, Table
from ethanol_is.reports.xlsx import workbook_bytes
from gc_exports.messages import Wording
from tests.reports.conftest import NASTY_NAMES
from tests.viewers import recalculate


def cells_of(book):
    return (cell for sheet in book for row in sheet.iter_rows() for cell in row)


def assert_formulas_give_their_stored_values(paths, folder):
    copies = [shutil.copy(path, folder / f"{number}.xlsx") for number, path in enumerate(paths)]
    for path, fresh in zip(copies, recalculate(copies, folder / "fresh"), strict=True):
        stored = openpyxl.load_workbook(path, data_only=True)
        formulas = [
            cell for cell in cells_of(openpyxl.load_workbook(path)) if cell.data_type == "f"
        ]
        assert len(formulas) > 500
        for cell in formulas:
            ours, theirs = (
                book[cell.parent.title][cell.coordinate].value for book in (stored, fresh)
            )
            expected = ours if isinstance(ours, str) else pytest.approx(ours, rel=1e-9, abs=1e-9)
            assert theirs == expected, f"{cell.parent.title}!{cell.coordinate} {cell.value}"


def test_libreoffice_recomputes_every_formula_of_the_demo(demo, tmp_path):
    workbooks = sorted(demo.out.glob("*/*/report.xlsx"))
    assert len(workbooks) == 12
    assert_formulas_give_their_stored_values(workbooks, tmp_path)


def test_libreoffice_recomputes_the_rest_of_the_procedure(busy_lab, tmp_path):
    assert_formulas_give_their_stored_values([busy_lab.report("Brandy", "report.xlsx")], tmp_path)


def rows_of(sheet, *labels):
    return [
        row for row in sheet.iter_rows() if tuple(c.value for c in row[: len(labels)]) == labels
    ]


def under(sheet, heading, row):
    (column,) = {
        cell.column for line in sheet.iter_rows() for cell in line if cell.value == heading
    }
    return row[column - 1]


def test_a_changed_area_moves_the_result_and_the_verdict(busy_lab, tmp_path):
    book = openpyxl.load_workbook(busy_lab.report("Brandy", "report.xlsx"))
    for row in rows_of(book["Areas"], "PB-1"):
        under(book["Areas"], "methanol", row).value /= 2
    book.save(tmp_path / "changed.xlsx")
    (fresh,) = recalculate([tmp_path / "changed.xlsx"], tmp_path / "fresh")

    (row,) = rows_of(fresh["Results"], "Brandy", "methanol")
    found = under(fresh["Results"], "Through ethanol, mg/L AA", row).value
    assert found == pytest.approx(2 * busy_lab.row("Brandy").number())
    assert busy_lab.row("PB-2")["trueness"] == "pass"
    trueness = fresh["Trueness via PB-2"]
    assert under(trueness, "methanol", rows_of(trueness, None, "Verdict")[0]).value == "✗ FAIL"


def test_the_sheets_that_labs_know_are_there_and_ready_to_print(demo):
    path = next(demo.out.glob("*/2024-03-04*/report.xlsx"))
    book = openpyxl.load_workbook(path)
    known = {
        "en": ["RRF ethanol", "Report via ethanol", "Trueness via PB-2"],
        "ru": ["RRF этанол", "Отчет через этанол", "Правильность через РВ-2"],
    }[demo.language]
    assert all(book[name].freeze_panes for name in known)
    assert all(sheet.print_area for sheet in book)
    assert not [
        name for name in zipfile.ZipFile(path).namelist() if "external" in name or "vba" in name
    ]


def test_names_stay_text(busy_lab):
    cells = list(cells_of(openpyxl.load_workbook(busy_lab.report("Brandy", "report.xlsx"))))
    for name in [*NASTY_NAMES, "=cmd"]:
        assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    marked = {row["sample"] for row in busy_lab.rows()}
    assert {"'=1+41", "<b>Gin", "'@x \"'&{0}", "'-5;'=1"} <= marked


def test_two_formats_that_look_alike_in_excel_both_give_a_sound_cell():
    table = Table(None, [], [[Cell(1.5), Cell(2.5, "g")]])
    content = workbook_bytes([Sheet("a", [table])], "title", Wording())
    cells = cells_of(openpyxl.load_workbook(io.BytesIO(content)))
    assert [(cell.value, cell.number_format) for cell in cells] == [
        (1.5, "General"),
        (2.5, "General"),
    ]
