import io
from dataclasses import replace
from datetime import datetime

import pytest
import xlrd

from gc_exports.records import Signal
from sample_exports import simulation as lab


def opened(path):
    return xlrd.open_workbook(path, logfile=io.StringIO())


def column(sheet, heading):
    rows = int(sheet.cell_value(1, 1))
    return sheet.col_values(sheet.row_values(0).index(heading), 1, rows + 1)


@pytest.fixture
def book(tmp_path):
    run = lab.inject("Vodka", datetime(2024, 3, 5, 9), lab.VODKA, unknown_areas={4.0: 1.0})
    run = replace(run, signals=(*run.signals, Signal("FID2 B", (), ("methanol",))))
    return opened(lab.write_xls(run, tmp_path))


def test_sheets_keys_and_headings_are_those_of_a_real_workbook(book, real_exports):
    real = opened(real_exports / "chemstation/headspace-fid/MF744.D/REPORT01.xls")
    for sheet in book.sheets():
        model = real.sheet_by_name(sheet.name)
        assert sheet.row_values(0) == model.row_values(0)
        assert set(sheet.col_values(0)) <= set(model.col_values(0))


def test_sums_are_exact(book):
    peak, integrated = book.sheet_by_name("Peak"), book.sheet_by_name("IntResults1")
    total = sum(column(peak, "Area"))
    assert column(book.sheet_by_name("Signal"), "AreaSum") == [total, 0]
    assert sum(column(integrated, "Area")) == total


def test_each_signals_rows_form_a_ring(book):
    peak = book.sheet_by_name("Peak")
    following, owners = column(peak, "NextPeakSignal"), column(peak, "Signal")
    for signal, first in enumerate(column(book.sheet_by_name("Signal"), "FirstPeak"), 1):
        rows = [row for row, owner in enumerate(owners, 1) if owner == signal]
        assert first == rows[0]
        assert [following[row - 1] for row in rows] == [*rows[1:], first]
