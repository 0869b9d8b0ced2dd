import csv
import re
import zlib
from dataclasses import replace
from datetime import datetime

import pytest

from gc_exports import read_export
from gc_exports.errors import ExportError
from sample_exports import simulation as lab
from sample_exports.simulation.pdf import pdf_bytes


@pytest.fixture
def text(run, tmp_path):
    return lab.write_chromatec_csv(run, tmp_path / "clean.csv").read_text("utf-8")


@pytest.fixture
def clean(text, save):
    return read_export(save(text)).injections


def rows_of(text):
    """As Excel takes them in: figures become numbers."""
    rows = csv.reader(text.splitlines(keepends=True), delimiter=";")
    return [[float(c) if re.fullmatch(r"\d+\.\d+", c) else c for c in row] for row in rows]


def peaks(injection):
    return [(s.name, p.name, p.time_min, p.area) for s in injection.signals for p in s.peaks]


def test_russian_windows(text, clean, save):
    text = re.sub(r'(\d)\.(\d{3}")', r"\1,\2", text).replace('"293', '"293\u00a0')
    text = text.replace("2024-03-14", "14.03.2024").replace("Отчёт", "ОТЧЕТ").replace("\n", "\r\n")
    assert read_export(save(text, encoding="cp1251")).injections == clean


def test_columns_in_any_order(text, clean, save):
    rows = [row[::-1] if len(row) == 8 else row for row in rows_of(text)]
    assert read_export(save(rows)).injections == clean


def test_reports_pasted_below_each_other_and_on_several_sheets(text, clean, save):
    def pasted(minute):
        return [[None, None, *row] for row in rows_of(text.replace("09:05", f"09:{minute}"))]

    export = read_export(save([["Март"], [], *pasted(10), *pasted(20)], [["notes"]], pasted(30)))
    assert export.format == "chromatec-xlsx"
    assert export.injections == tuple(
        replace(clean[0], injected_at=datetime(2024, 3, 14, 9, minute, 7))
        for minute in (10, 20, 30)
    )


def test_reports_side_by_side_are_refused(text, save):
    rows = [[*row, *[None] * (10 - len(row)), *row] for row in rows_of(text)]
    with pytest.raises(ExportError, match="side by side"):
        read_export(save(rows))


def test_a_table_copied_without_its_passport(save):
    text = "Название\tВремя, мин\tПлощадь\tДетектор\nметанол\t7,474\t12,500\tПИД-1\n"
    first, second = read_export(save(text + "\n" + text.replace("12,", "13,"))).injections
    assert (first.sample, first.injected_at) == (None, None)
    assert peaks(first) == [("ПИД-1", "метанол", 7.474, 12.5)]
    assert peaks(second) == [("ПИД-1", "метанол", 7.474, 13.5)]


def test_a_template_without_a_total_must_show_its_footer(text, clean, save):
    assert read_export(save(re.sub('"Сумма".*\n', "", text))).injections == clean
    with pytest.raises(ExportError, match="incomplete"):
        read_export(save(text.partition('"Сумма"')[0]))


def test_an_edited_area_does_not_match_the_total(text, save):
    with pytest.raises(ExportError, match="own total"):
        read_export(save(text.replace('"0.550"', '"0.560"')))


def test_the_same_peaks_in_a_second_table_count_once(text, clean, save):
    (table,) = re.findall('(?s)"Компонент".*"Сумма".*?\n', text)
    assert read_export(save(text.replace(table, table * 2))).injections == clean


def test_new_firmware_is_the_same_instrument(text, save):
    text = text.replace("GC-1", "Кристалл 5000  №: 12  Версия прошивки: v 03.21")
    assert read_export(save(text)).injections[0].instrument == "Кристалл 5000 №: 12"


def test_a_pdf_of_several_pages(run, clean, tmp_path):
    assert read_export(lab.write_chromatec_pdf(run, tmp_path / "a.pdf", 3)).injections == clean


def test_wrapped_names_and_empty_cells_in_a_pdf(tmp_path):
    page = [
        *[(30, 790, "Отчёт анализа"), (30, 760, "Проба:"), (143, 760, "Водка")],
        *[(143, 749.7, "особая"), (30, 700, "Компонент"), (245, 700, "Время")],
        *[(305, 700, "Площадь"), (317, 689.7, "(мВ*с)"), (368, 700, "Площадь")],
        *[(388, 689.7, "(%)"), (30, 670, "2-метил-1-"), (30, 659.7, "пропанол")],
        *[(246, 670, "12.860"), (315, 670, "2.500"), (373, 670, "62.500")],
        *[(30, 645, "изоамиловый"), (30, 634.7, "спирт"), (315, 639.9, "1.500")],
        *[(246, 639.9, "17.484"), (30, 620, "Сумма"), (315, 620, "4.000")],
    ]
    (tmp_path / "a.pdf").write_bytes(pdf_bytes([page]))
    (found,) = read_export(tmp_path / "a.pdf").injections
    assert found.sample == "Водка особая"
    assert peaks(found) == [
        ("Signal 1", "2-метил-1-пропанол", 12.86, 2.5),
        ("Signal 1", "изоамиловый спирт", 17.484, 1.5),
    ]


def test_pdf_limits(run, tmp_path, monkeypatch):
    path = lab.write_chromatec_pdf(run, tmp_path / "a.pdf", 3)
    whole = path.read_bytes()
    monkeypatch.setattr("gc_exports.chromatec_pdf.MAX_UNPACKED_BYTES", 1000)
    path.write_bytes(whole + b"%stream\n" + zlib.compress(bytes(2000)) + b"\n" + whole[-40:])
    with pytest.raises(ExportError, match="too complex"):
        read_export(path)
    path.write_bytes(whole)
    monkeypatch.setattr("gc_exports.chromatec_pdf.MAX_PDF_PAGES", 3)
    with pytest.raises(ExportError, match="over 3 pages"):
        read_export(path)
