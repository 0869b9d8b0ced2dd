from datetime import date, datetime, time

import pytest
import xlsxwriter

from gc_exports import read_export
from gc_exports.errors import ExportError, NotAnExportError
from gc_exports.records import ReadOptions

LONG = "sample,injected_at,compound,area\n"
AT = datetime(2024, 3, 14, 9, 5)
VODKA = [("Vodka", AT, {"methanol": 12.5, "ethanol": 293244})]


def contents(path, **options):
    export = read_export(path, ReadOptions(**options))
    assert export.format == "table"
    return [
        (run.sample, run.injected_at, {p.name: p.area for s in run.signals for p in s.peaks})
        for run in export.injections
    ]


@pytest.mark.parametrize(
    "text",
    [
        LONG + "Vodka,2024-03-14 09:05,methanol,12.5\nVodka,14.03.2024 9:05:00,ethanol,293244",
        LONG + ",,,pA*s\nVodka,2024-03-14 09:05,methanol,12.5\n,,ethanol,293244\n,,,293256.5\n",
        LONG + "Vodka,2024-03-14 09:05,methanol,12.5\n,,ethanol,293244\n,,Total,293256.5\n",
        "Март\n\nПроба;Дата;Время;Компонент;Площадь;Площадь, %\n"
        "Vodka;14 марта 2024;09:05;methanol;12,5;0\nVodka;14 марта 2024;09:05;ethanol;293 244;100",
        "sample,injected_at,methanol,ethanol,acetal\nVodka,2024-03-14 09:05,12.5,293244,n.d.\n",
        "No\tSample\tDate\tmethanol area\tArea (ethanol)\tstrength_pct\tproduct\n"
        "1\tVodka\t2024-03-14 09:05\t12.5\t293244\t40\tvodka\n\tMean\t\t12.5\t293244\n",
    ],
)
def test_ways_to_write_one_run(save, text):
    assert contents(save(text, encoding="cp1251")) == VODKA


def test_a_workbook(save):
    rows = [["sample", "date", "time", "methanol", "ethanol"]]
    rows += [[12, date(2024, 3, 14), time(9, 5), "12,5", 293244]]
    assert contents(save([["notes"]], rows)) == [("12", *VODKA[0][1:])]


def test_optional_columns(save):
    text = (
        "sample,injected_at,compound,area,instrument,sequence,detector,time_min,operator,comment\n"
        "A,2024-03-14 09:05,methanol,1.5,GC,S1,FID,7.4,op,strength=40\n"
        "A,2024-03-14 09:05,,9.5,GC,S1,FID,8.0,,\n"
        "A,2024-03-14 09:05,acetal,,GC,S1,FID,,,\n"
        "A,2024-03-14 09:05,methanol,2.5,GC,S1,m/z 31,7.4,,\n"
    )
    (run,) = read_export(save(text)).injections
    assert (run.instrument, run.sequence, run.operator) == ("GC", "S1", "op")
    assert run.comment == "strength=40"
    assert [(s.name, [p.time_min for p in s.peaks], s.not_found) for s in run.signals] == [
        ("FID", [7.4, 8.0], ("acetal",)),
        ("MS m/z 31", [7.4], ()),
    ]


def test_replicates_without_a_time_of_day(save):
    rows = [f"A,2024-03-14,{cells}\n" for cells in ("x,1", "y,2", "x,3", "y,4")]
    path, day = save(LONG + "".join(rows)), datetime(2024, 3, 14)
    assert contents(path) == [("A", day, {"x": 1, "y": 2}), ("A", day, {"x": 3, "y": 4})]
    assert not read_export(path).injections[0].has_time_of_day
    for unclear in ("".join(rows[1:]), "".join(rows).replace("-14", "-14 09:05")):
        with pytest.raises(ExportError, match="cannot be told apart"):
            read_export(save(LONG + unclear))


def test_settings_settle_what_the_table_does_not(save):
    path = save(
        "sample;injected_at;compound;area\nДжин;03/04/2024 09:05;x;1,234\n", encoding="cp866"
    )
    with pytest.raises(ExportError, match=r"Line 2.*decimal_mark"):
        read_export(path)
    options = {"decimal_mark": ".", "encoding": "cp866"}
    assert contents(path, **options) == [("Джин", None, {"x": 1234})]
    options |= {"decimal_mark": ",", "date_order": "day-first"}
    assert contents(path, **options) == [("Джин", datetime(2024, 4, 3, 9, 5), {"x": 1.234})]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("", "no rows"),
        ("A,2024-03-14,x,12,5\n", "Line 2 has more cells"),
        ("A,2024-03-14,x,<0.5\n", 'Line 2: "<0.5" is not a number'),
        ("A,2024-03-14,x,#N/A\n", "not a number"),
    ],
)
def test_a_table_that_cannot_be_read(save, rows, reason):
    with pytest.raises(ExportError, match=reason):
        read_export(save(LONG + rows))


@pytest.mark.parametrize(
    "text",
    [
        "Проба;Дата;метанол;этилацетат\nВодка;14.03.2024;5,2;1,1\n",
        "Проба;Дата;метанол;этанол\nВодка;14.03.2024;520,2;40,0\n",
        'sample,injected_at,"methanol, mg/L","acetal, mg/L"\nA,2024-03-14,5,1\n',
        "sample,injected_at,strength_pct,density_kg_m3,exclude\nA,2024-03-14,40,948,\n",
        "sample,injected_at,compound,area,ethanol_is_mg_l_aa\nA,2024-03-14,methanol,1,5\n",
        "sample,injected_at,compound,value\nA,2024-03-14,methanol,5\n",
        "compound,area\nmethanol,5\n",
    ],
)
def test_journals_sample_sheets_and_results_are_not_areas(save, text):
    with pytest.raises(NotAnExportError):
        read_export(save(text))


def test_our_own_workbook_is_known_by_its_author(tmp_path):
    def written(author):
        with xlsxwriter.Workbook(tmp_path / "report.xlsx") as book:
            book.set_properties({"author": author})
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Sample", "Injected", "methanol", "ethanol"])
            sheet.write_row(1, 0, ["Vodka", "2024-03-14 09:05", 12.5, 293244])
        return tmp_path / "report.xlsx"

    assert contents(written("lab")) == VODKA
    with pytest.raises(NotAnExportError):
        read_export(written("ethanol-is"))
